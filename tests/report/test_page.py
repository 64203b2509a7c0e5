"""The page in a real browser."""

import pytest

from tests.report.studies import HOSTILE_ESTIMATORS, HOSTILE_SOURCES
from tests.requirements import require

sync_api = pytest.importorskip("playwright.sync_api")

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    chromium = require("chromium", "chromium-browser", "chrome")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a report; any error, dialog or request for another file fails the test."""
    page, events, opened = browser.new_page(viewport={"width": 1400, "height": 900}), [], []
    page.on("request", lambda request: events.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(str(what)))

    def open_(folder):
        opened.append((folder / "report.html").as_uri())
        page.goto(opened[-1])
        return page

    yield open_
    page.close()
    assert events == opened


def column(page, table, number):
    return page.locator(f"{table} tbody tr:visible > :nth-child({number})").all_inner_texts()


def test_it_opens_with_the_answer_and_ends_with_the_command(visit, ordinary, ordinary_folder):
    page = visit(ordinary_folder)
    headings = page.locator("main h2").all_inner_texts()
    assert headings[:2] == ["Leaderboard", "Intervals"]
    assert column(page, "#leaderboard", 1) == list(ordinary.leaderboard.estimator)
    assert page.locator("main section:last-child pre").inner_text().startswith("entbench run")
    assert page.locator("section.source .plot").count() == 5
    dangling = """() => [...document.querySelectorAll("[*|href], [clip-path]")]
        .map((e) => e.getAttribute("href") ?? e.getAttribute("xlink:href")
            ?? e.getAttribute("clip-path").slice(4, -1))
        .filter((id) => document.querySelectorAll(`[id="${id.slice(1)}"]`).length !== 1)"""
    assert page.evaluate(dangling) == []


def test_tables_sort_by_number_with_missing_values_last(visit, ordinary, ordinary_folder):
    page, table = visit(ordinary_folder), "section.source table"
    for ascending in (True, False):
        page.locator(table).get_by_role("button", name="bias").click()
        expected = ordinary.summary.sort_values("bias", ascending=ascending, kind="stable")
        assert column(page, table, 1) == [str(n) for n in expected.n]
        assert column(page, table, 2) == list(expected.estimator)
    for first in ("cocky", "steady"):
        page.locator(table).get_by_role("button", name="coverage").click()
        assert column(page, table, 2)[0] == first
        assert column(page, table, 7)[6:] == ["-"] * 6


def test_an_estimator_can_be_hidden_everywhere_and_brought_back(visit, ordinary_folder):
    page = visit(ordinary_folder)
    cocky, steady = (page.locator(f"main [data-estimator={key}]:visible") for key in ("e1", "e0"))
    before = cocky.count(), steady.count()
    assert page.locator(".plot [data-estimator=e1]:visible").count() >= 5
    page.get_by_role("checkbox", name="cocky").uncheck()
    assert (cocky.count(), steady.count()) == (0, before[1])
    assert "cocky" not in column(page, "#leaderboard", 1)
    assert page.locator("#hidden-note").is_visible()
    page.get_by_role("button", name="All", exact=True).click()
    assert (cocky.count(), steady.count()) == before


def test_pointing_at_an_estimator_dims_the_others(visit, ordinary_folder):
    page = visit(ordinary_folder)
    page.locator(".legend li", has_text="cocky").hover()
    lines = page.locator("section.source .plot").last.locator("[data-role=sound]")
    opacities = lines.evaluate_all(
        "(lines) => lines.map((e) => [e.dataset.estimator, +getComputedStyle(e).opacity])"
    )
    assert [key for key, opacity in opacities if opacity == 1] == ["e1"]
    assert len(opacities) == 4


def test_hostile_names_stay_text_and_the_page_fits_a_phone(visit, hostile_folder):
    page = visit(hostile_folder)
    assert set(column(page, "#leaderboard", 1)) == {*HOSTILE_ESTIMATORS, "broken"}
    assert page.locator("section.source h2").all_inner_texts() == HOSTILE_SOURCES
    assert HOSTILE_ESTIMATORS[2] in page.locator("#cost text").all_text_contents()
    assert "<b>no</b> luck" in page.locator("#failures").inner_text()
    assert (page.locator("script").count(), page.locator("img, b").count()) == (1, 0)
    for width in (1400, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.locator("section.source .plot").first.bounding_box()["width"] > 300
