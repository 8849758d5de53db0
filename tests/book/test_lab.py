"""Chapter 1 in a real JupyterLab, with a kernel."""

import shutil
from pathlib import Path

from playwright.sync_api import expect
from project import CHAPTERS

from benchmarks.lab import opened_in_lab


def test_the_widgets_are_live(page, tmp_path):
    page.set_viewport_size({"width": 1280, "height": 900})
    with opened_in_lab(page, Path(shutil.copy(CHAPTERS[0], tmp_path))):
        solution = page.locator(".jp-RenderedMarkdown", has_text="Solution 1.1")
        expect(solution).to_be_visible()
        expect(page.get_by_text("So each round takes two steps").last).to_be_hidden()
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

        page.locator(".bb-walker [name=step]").click()
        page.locator(".bb-walker [name=reset]").click()
        page.locator(".bb-walker [name=step]").press("Enter")
        expect(page.locator(".bb-readout")).to_contain_text("t = 1, x = 1")

        explorers = page.locator(".bb-live")
        expect(explorers).to_have_count(CHAPTERS[0].read_text("utf-8").count("explore("))
        for explorer in explorers.all():
            picture = explorer.locator(".bb-stage > svg")
            for control in explorer.locator("input, select").all():
                start, before = control.input_value(), picture.inner_html()
                control.press("End" if start == "0" else "Home")
                expect(picture).not_to_have_js_property("innerHTML", before)
                control.evaluate("(c, value) => { c.value = value; c.oninput() }", start)
                expect(picture).to_have_js_property("innerHTML", before)
            expect(explorer.get_by_role("alert")).to_be_empty()
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

        diagram = page.locator(".bb-diagram").first
        expect(diagram.locator("[data-label]").first).to_be_visible()
        expect(diagram.locator("rect").first).to_have_css("fill", "rgb(255, 255, 255)")
        theme = "{theme: 'JupyterLab Dark'}"
        page.evaluate(f"jupyterapp.commands.execute('apputils:change-theme', {theme})")
        expect(diagram.locator("rect").first).to_have_css("fill", "rgb(18, 18, 18)")
