"""The review site, opened from disk in Chromium."""

import json
import shutil

import pytest

from helpers import sapflow

pytestmark = pytest.mark.xdist_group("browser")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_context(offline=True).new_page()
        browser.close()


@pytest.fixture
def page(tab):
    """Afterwards: no script failed, and nothing was asked of a network."""
    problems = []
    listeners = {
        "pageerror": lambda error: problems.append(error),
        "request": lambda request: request.url.startswith(("file:", "data:")) or problems.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert problems == []


def visit(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-ready]")


def follow(page, link):
    with page.expect_navigation():
        link.click()
    page.wait_for_selector("body[data-ready]")


def shown(page, selector):
    return page.locator(f"{selector} >> visible=true").all_inner_texts()


def lists(page):
    sections = page.locator("aside section").all()
    return {part.locator("h3").inner_text(): part.locator("a").all_inner_texts() for part in sections}


def is_all_text(page):
    return page.locator("main b, main i, aside b, img[src=x]").count() == 0 and page.evaluate("window.ran") is None


def test_from_a_search_to_a_number_to_a_subjects_derivation(page, run):
    visit(page, run / "index.html")
    page.fill("#search", "age")
    assert shown(page, "#contents tbody td:first-child") == ["Table age", "Table bysex"]
    page.fill("#search", "progression therapy")
    assert shown(page, "#contents tbody td:first-child") == ["Table pfs"]
    follow(page, page.get_by_role("link", name="Table pfs"))

    page.locator("tr.found td").first.click()
    assert lists(page) == {"Numerator: 1 subject": ["S1"], "Denominator: 3 subjects": ["S1", "S2", "S3"]}
    assert all(text in page.inner_text("aside") for text in (str(100 / 3), "ARM = 'A'", "TRTSDT is not missing"))
    follow(page, page.locator("aside a").first)

    page.wait_for_selector("[data-endpoint=PFS][open] tr.decides")
    assert "ADRS.AVALC #2" in page.inner_text("[data-endpoint=PFS] tr.decides")
    assert page.locator("[data-endpoint=PFS] tr.not-counted").count() == 3
    # 3 dates, 4 assessments, 2 results and 2 events; the assessment on day 1 is hollow.
    assert (page.locator("svg circle").count(), page.locator("svg circle[fill='#fff']").count()) == (11, 1)
    assert is_all_text(page)


def test_every_cell_opens_its_own_number(page, run):
    for output in ("age", "bysex", "ae", "pfs"):
        visit(page, run / "html" / f"{output}.html")
        cells = page.evaluate(
            """[...document.querySelectorAll("td.traced")].map((cell) => {
                cell.click();
                return [cell.parentNode.cells[0], cell, document.querySelector("aside h2")].map((n) => n.textContent);
            })"""
        )
        assert len(cells) == page.locator("[data-row] td").count() > 0
        assert [title for label, text, title in cells if not title.endswith(f"{label}: {' '.join(text.split())}")] == []


def test_a_columns_n_by_keyboard_and_a_figures_numbers(page, run, small):
    visit(page, run / "html" / "age.html")
    page.locator("th.traced").nth(1).press("Enter")
    assert lists(page) == {"Analyzed: 2 subjects": ["S4", small.odd_subject]}
    page.keyboard.press("Escape")
    assert page.locator("aside").is_hidden()

    visit(page, run / "html" / "km.html")
    page.click("summary")
    page.locator("tr", has_text="Number at risk > 50").first.locator(".traced").click()
    assert lists(page)["Numerator: 2 subjects"] == ["S1", "S2"]


def test_text_from_data_and_spec_stays_text(page, run, small):
    visit(page, run / "index.html")
    page.fill("#search", "onerror")
    assert (small.markup in page.inner_text("#contents"), is_all_text(page)) == (True, True)
    assert "Days are <i>whole</i>." in page.inner_text("ol")
    follow(page, page.get_by_role("link", name="Table ae"))
    page.locator("tr.found td").nth(1).click()
    assert (small.markup in page.inner_text("aside h2"), is_all_text(page)) == (True, True)

    follow(page, page.locator("aside a").first)
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
    page.wait_for_function("[...document.querySelectorAll('details')].every((part) => part.children.length > 1)")
    assert page.inner_text("h1") == f"Subject {small.odd_subject}"
    assert page.inner_text("main").count(small.markup) >= 2  # in the timeline's table and among the records
    assert ("PFS </script><b>bold</b>" in page.inner_text("main"), is_all_text(page)) == (True, True)


def test_search_findings_and_listings_lead_to_profiles(page, run, small):
    visit(page, run / "index.html")
    page.fill("#search", "s2")
    assert shown(page, "#subjects a") == ["S2"]
    follow(page, page.locator("[data-subject] a").first)
    assert "there is no response" in page.inner_text("main")
    visit(page, run / "html" / "list.html")
    follow(page, page.get_by_role("link", name="S3"))
    assert page.inner_text("h1") == "Subject S3"


def test_without_subjects_a_number_shows_only_its_value_and_filters(page, run_without_subjects):
    visit(page, run_without_subjects / "index.html")
    assert page.get_by_role("link", name="Listing list").count() == 0
    follow(page, page.get_by_role("link", name="Table pfs"))
    page.locator("td.traced").first.click()
    assert (lists(page), "This site leaves subjects out." in page.inner_text("aside")) == ({}, True)


def test_the_status_of_double_programming_holds_only_for_what_was_compared(page, run, tmp_path):
    copy = shutil.copytree(run, tmp_path / "run")
    visit(page, copy / "index.html")
    assert "not compared" in page.inner_text("#double-programming")

    (tmp_path / "qc").mkdir()
    for name in ("age", "ae", "pfs"):
        text = (copy / "tlf" / f"{name}.rtf").read_text()
        (tmp_path / "qc" / f"{name}.rtf").write_text(text.replace("60.8", "60.9"))
    assert sapflow("compare", copy, tmp_path / "qc", "--report", copy / "qc.json").exit_code == 1
    made_from = json.loads((copy / "manifest.json").read_text(encoding="utf-8"))["files"]["tlf/pfs.rtf"]["made_from"]
    (copy / "qc.js").write_text((copy / "qc.js").read_text().replace(made_from, "of other data"))
    visit(page, copy / "index.html")
    assert shown(page, "#contents td.qc")[:4] == ["different", "unpaired", "matched", "out of date"]
