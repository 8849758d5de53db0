"""The built site, in a browser, with no kernel."""

import pytest
from playwright.sync_api import expect
from project import PAGES, built, visit

PLOTTED = "root => JSON.stringify(root.sources.map(({data}) => [data.x, data.y]))"


@pytest.mark.parametrize("name", PAGES)
def test_every_control_changes_the_plot(page, name):
    visit(page, name)
    explorers = page.locator(".bb-explorer").all()
    assert explorers or not name.removeprefix("book/")[0].isdigit()
    data = page.locator(".bb-explorer script").all_text_contents()
    assert sum(len(text.encode()) for text in data) <= 1_500_000
    for explorer in explorers:
        expect(explorer.locator("canvas").first).to_be_visible()
        expect(explorer.locator(".bb-still")).to_be_hidden()
        for control in explorer.locator(".bb-controls :is(input, select)").all():
            start, seen = control.input_value(), set()
            for key in ("Home", "End"):
                control.press(key)
                seen.add(explorer.evaluate(PLOTTED))
            assert len(seen) == 2
            control.evaluate("(c, value) => { c.value = value; c.oninput() }", start)
    page.emulate_media(media="print")
    for explorer in explorers:
        expect(explorer.locator(".bb-still")).to_be_visible()
        expect(explorer.locator(".bb-live")).to_be_hidden()


def test_a_page_opened_as_a_file_is_live(page):
    page.goto(built("book/01-walker.html").as_uri())
    expect(page.locator(".bb-explorer canvas").first).to_be_visible()
    expect(page.locator(".bb-walker")).to_be_visible()
    expect(page.locator("mjx-container").first).to_be_visible()


def test_search_finds_a_chapter(page):
    visit(page, "book/welcome")
    page.locator(".search-button__button:visible").first.click()
    page.keyboard.type("collagenase")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results")).to_contain_text("A walker that burns its bridges")


def test_the_phone_menu_opens_and_leads_somewhere(page):
    page.set_viewport_size({"width": 390, "height": 750})
    visit(page, "book/welcome")
    page.locator(".primary-toggle:visible").click()
    page.locator("a.reference:visible", has_text="1. A walker that burns").first.click()
    expect(page.locator("article h1")).to_contain_text("A walker that burns")
    solution = page.locator("details.solution").first
    expect(solution.locator("p").first).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("p").first).to_be_visible()
