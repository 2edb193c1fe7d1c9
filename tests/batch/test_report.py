import re
import shutil

import pytest

from tests.batch.drafts import MERGED_240, asking, book, confirmed, mark, proposing, write
from titulka.batch import report

MARKUP = "</script><img src=x onerror=alert(1)><!--records-->"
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
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


def test_the_page_loads_nothing_and_holds_no_markup_of_a_record(run, tmp_path, out):
    source = write(tmp_path / "in.xml", [asking(MARKUP, title=MARKUP)] * 2)
    run("batch", source, "--out", out)
    page = (out / "report.html").read_text("utf-8")
    assert "<img" not in page and page.count("</script>") == 2
    assert not re.search(r"<link|<script[^>]* src|url\(|@import", page)


def test_filters_pages_and_diffs_in_a_browser(browser, run, tmp_path, out):
    records = [
        *map(book, range(60)),
        confirmed("sure"),
        proposing("old", title="Žízeň"),
        asking("x", title=MARKUP),
    ]
    run("batch", write(tmp_path / "in.xml", records), "--out", out, "--lang", "cs")
    page = browser.new_page()
    page.goto((out / "report.html").as_uri())
    assert page.locator(".title").all_inner_texts()[:2] == ["Žízeň", MARKUP]
    assert page.inner_text("#range") == "1–50 z 63" and not page.locator("img").count()
    page.click("#next")
    assert page.locator(".record").count() == 13
    page.select_option("#tag", "240")
    assert page.locator(".diff .added").all_inner_texts() == [MERGED_240] * 2
    page.click("[data-status=merged]")
    assert page.locator(".record").count() == 1
    page.click("[data-status='']")
    page.fill("#search", "zizen")
    page.locator("#range", has_text="1–1 z 1").wait_for()
    assert page.inner_text(".diff .going") == "765 0# $t Peste"

    mark(out / "review.xlsx", old="přijmout")
    run("batch", "apply", out)
    page.reload()
    page.click("[data-status=decided]")
    assert page.inner_text(".diff .removed") == "765 0# $t Peste"
    assert not page.locator(".badge.errors").count()


def test_a_report_that_is_cut_keeps_what_needs_review(browser, run, drafts, out, monkeypatch):
    monkeypatch.setattr(report, "MOST_BYTES", 1)
    run("batch", drafts, "--out", out)
    page = browser.new_page()
    page.goto((out / "report.html").as_uri())
    assert "room for 1 of the 4 records" in page.inner_text("#cut")
    assert page.locator(".head .badge.review").count() == 1
