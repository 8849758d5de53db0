"""Formulas are set while the site is built."""

import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect
from project import PAGES, ROOT, built, visit


def build_a_page(folder, formula):
    (folder / "conf.py").write_text(
        f"import sys\nsys.path.append({str(ROOT / 'book/_ext')!r})\n"
        "extensions = ['formulas']\nhtml_math_renderer = 'built'\n"
    )
    (folder / "index.rst").write_text(f"Title\n=====\n\nHere is :math:`{formula}`.\n")
    command = [sys.executable, "-m", "sphinx", "-W", "-q", folder, folder / "html"]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_formula_is_set_with_mathml_for_screen_readers(tmp_path):
    assert build_a_page(tmp_path, r"\frac{a}{2}").returncode == 0
    page = (tmp_path / "html/index.html").read_text("utf-8")
    assert "<mjx-mfrac>" in page and "<mfrac><mi>a</mi><mn>2</mn></mfrac>" in page
    assert r"\frac" not in page


@pytest.mark.parametrize("formula", [r"\frac{1}{2", r"\velocity"])
def test_a_formula_that_cannot_be_set_fails_the_build(tmp_path, formula):
    result = build_a_page(tmp_path, formula)
    assert result.returncode != 0
    assert "index.rst:4" in result.stderr and f"cannot set the formula {formula}" in result.stderr


def test_the_style_sheet_draws_every_character_in_the_book():
    drawn = set(re.findall(r"\.(mjx-c\w+)", built("_static/formulas.css").read_text("utf-8")))
    for name in PAGES:
        page = built(f"{name}.html").read_text("utf-8")
        assert set(re.findall(r'<mjx-c class="(mjx-c\w+)', page)) <= drawn, name


def test_formulas_need_no_script(browser, site_url):
    with browser.new_context(base_url=site_url, java_script_enabled=False) as context:
        page = context.new_page()
        visit(page, "book/02-cage")
        fraction = page.locator("div.math mjx-frac").first
        expect(fraction).to_be_visible()
        above, below = (
            fraction.locator(part).first.bounding_box() for part in ("mjx-num", "mjx-den")
        )
        assert above["y"] + above["height"] <= below["y"]


@pytest.mark.parametrize("anchor", ["eq-9-16", "eq-9-3"])
def test_a_link_lands_on_its_equation(page, anchor):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"/book/09-survive.html#{anchor}", wait_until="networkidle")
    assert 40 < page.locator(f"#{anchor}").bounding_box()["y"] < 150  # just under the header


def test_the_engine_is_closed_before_python_stops_its_threads():
    """Left to the last collection of garbage, it now and then hung a finished build."""
    code = """
import atexit, typesetter
atexit.register(lambda: print(typesetter.engine()._ctx))  # the first to register is run last
typesetter.typeset("x")
"""
    words, folder = [sys.executable, "-c", code], ROOT / "book" / "_ext"
    assert subprocess.check_output(words, cwd=folder, text=True).strip() == "None"
