"""The built site, in a browser, with no kernel."""

from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from project import PAGES, built, visit

PLOTTED = "root => JSON.stringify(root.sources.map(({data}) => [data.x, data.y]))"
OPEN_SOLUTIONS = "document.querySelectorAll('article details').forEach(d => d.open = true)"


def soup(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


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


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize(("theme", "width"), [("light", 1280), ("dark", 390)])
def test_pages_are_accessible_and_fit(page, name, theme, width):
    page.emulate_media(color_scheme=theme, reduced_motion="reduce")
    page.set_viewport_size({"width": width, "height": 900})
    visit(page, name)
    page.evaluate(OPEN_SOLUTIONS)
    assert page.locator("mjx-merror, mjx-mtext[style*=red]").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    overflow = "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent)"
    assert page.locator("article div.math").evaluate_all(overflow) == []
    found = (
        Axe()
        .run(page, "article.bd-article", {"preload": False, "resultTypes": ["violations"]})
        .response["violations"]
    )
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    assert [(v["id"], [node["html"][:120] for node in v["nodes"][:3]]) for v in serious] == []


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
    for element in article.select(".math, pre, code, script, style"):
        element.extract()
    assert not [mark for mark in ("$", "**", "```", "\\") if mark in article.get_text()]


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
