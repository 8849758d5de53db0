"""The markup of every page: its links, and that it is free of debris."""

import re
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import pytest
import yaml
from bs4 import BeautifulSoup
from project import PAGES, ROOT, built


def soup(path):
    # The strokes of the pictures are most of a page, and hold no link or text.
    markup = re.sub(r"<(path|use|g)\b[^<>]*>|</(path|use|g)>", "", path.read_text(encoding="utf-8"))
    markup = re.sub(r"<mjx-math .*?</mjx-math>", "", markup)  # nor do the formulas' glyphs
    return BeautifulSoup(markup, "html.parser")


@pytest.mark.parametrize("name", PAGES)
def test_no_dead_link_raw_markup_or_stray_output(name):
    path = built(f"{name}.html")
    html = soup(path)
    for link in html.select("a[href]"):
        url = urlparse(link["href"])
        if not url.scheme:
            target = path.parent / url2pathname(url.path) if url.path else path
            assert target.exists(), link
            assert not url.fragment or f'id="{unquote(url.fragment)}"' in target.read_text("utf-8")
    article = html.select_one("article")
    assert not article.select(".stderr, .traceback, .output.text_plain, .problematic")
    assert all(len(image.get("alt", "").split()) > 5 for image in article.select("img"))
    assert all(len(svg["aria-label"].split()) > 5 for svg in article.select(".bb-diagram svg"))
    for formula in article.select(":not(.unbroken) > span.math"):
        assert not re.match("[.,:;)]", str(formula.next_sibling)), "it could start a line"
    for element in article.select(".math, pre, code, script, style, dl.py .sig, dl.py strong"):
        element.extract()
    assert not [mark for mark in ("$", "**", "```", "\\") if mark in article.get_text()]


@pytest.mark.parametrize("name", PAGES)
def test_every_mention_is_a_link_to_the_thing_that_it_names(name):
    path = built(f"{name}.html")
    article = soup(path).select_one("article")
    for link in article.select("a:has(.std-ref)"):
        if number := re.search(r"(\w+)\.(\d+)", link.get_text()):
            kind = "eq" if link.get_text().startswith("(") else "(figure|exercise)"
            assert re.search(f"#{kind}-{number[1].lower()}-{number[2]}$", link["href"]), link
    for element in article.select(
        "a, .math, pre, code, script, style, h3, summary, .figure-caption > strong:first-child"
    ):
        element.extract()
    unlinked = r"\((?:[1-9]\d?|A)\.\d\d?\)|(?:Eq\.|Fig\.|Figure|Exercise|Solution)s?\s\w+\.\d"
    assert re.findall(unlinked, article.get_text()) == []


@pytest.mark.parametrize("name", PAGES)
def test_each_link_lands_on_its_own_equation_or_picture(name):
    article = soup(built(f"{name}.html")).select_one("article")
    for link in article.select(".moved"):
        link.extract()
    for target in article.find_all(id=re.compile(r"^(eq|figure)-(\d+|a)-\d+$")):
        kind, chapter, count = target["id"].split("-")
        number = f"{chapter.upper()}.{count}"
        if kind == "eq":
            equation = target if "math" in target.get("class", []) else target.find_next("div")
            assert f"({number})" in [tag.get_text() for tag in equation.select("mlabeledtr mtext")]
        else:
            caption = target.find_next(class_="figure-caption")
            assert caption.get_text().startswith(f"Figure {number}.")
            assert caption.find_previous_sibling("div").select("img, svg")


def test_every_address_that_was_ever_released_leads_somewhere():
    released = yaml.safe_load((ROOT / "tests/book/addresses.yml").read_text("utf-8"))
    for name, anchors in released.items():
        page = built(f"book/{name}.html").read_text("utf-8")
        assert [one for one in anchors.split() if page.count(f' id="{one}"') != 1] == [], name
