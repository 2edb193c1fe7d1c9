"""Steps that a cataloguer takes in the browser."""

import pytest

from tests.web.books import upload
from titulka.core.fields import format_field
from titulka.formats import read_records

expect = pytest.importorskip("playwright.sync_api").expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def propose(page, draft, text=""):
    page.get_by_label("MARC record").fill(draft)
    page.get_by_label("Or the pages' text").fill(text)
    page.keyboard.press("Control+Enter")
    expect(page.locator(".sheet")).to_be_visible()


def say(page, message):
    page.get_by_label("Message").fill(message)
    page.keyboard.press("Enter")
    expect(page.locator(".reply.pending")).to_have_count(0)
    return page.locator(".reply").last


def downloaded(page, act):
    """The fields of each record in the file."""
    with page.expect_download() as download:
        act()
    entries = read_records(download.value.path())
    return {entry.label: list(map(format_field, entry.record.fields)) for entry in entries}


def queue_of(client, *drafts):
    """Uploads a batch, and gives the view that reviews it."""
    return "#/queue/" + upload(client, "\n\n".join(drafts)).rpartition("/")[2]


def select(page, text):
    page.locator(".item", has_text=text).first.locator(".item-head").click()


def edit(page, text):
    page.keyboard.press("e")
    page.get_by_label("MARC field").fill(text)
    page.keyboard.press("Enter")


def whole_record(page):
    """The record in view, as it is downloaded."""
    press(page, "Whole record…")
    (fields,) = downloaded(page, lambda: press(page, "Download")).values()
    return fields


def copied(page, act):
    page.evaluate("navigator.clipboard.writeText('')")
    act()
    for _ in range(600):
        if text := page.evaluate("navigator.clipboard.readText()"):
            return text
        page.wait_for_timeout(50)
    raise AssertionError("nothing was copied")
