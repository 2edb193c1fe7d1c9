"""The set-up page and the guide in headless Chromium."""

import re
import threading

import pytest

from tests.indexes.made_up import saved, translation
from tests.indexes.test_updating import library  # noqa: F401 (points every download at loopback)
from tests.scripted_model import KEY, ScriptedModel, reads
from titulka.settings import load_settings
from titulka.web import Access

expect = pytest.importorskip("playwright.sync_api").expect


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def test_from_the_first_start_to_work(client, visit, tmp_path):
    page = visit(client, refusals=[422])
    page.get_by_role("link", name="Set it up").click()
    page.get_by_label("Sigla").fill("ABA 001")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Your library")).to_contain_text("has no spaces")
    page.get_by_label("Sigla").fill("BOD001")
    page.get_by_label("Library system").select_option("koha")

    press(page, "Download the national authorities")
    expect(page.get_by_role("region", name="National authorities")).to_contain_text(
        "Downloaded: 30"
    )
    expect(page.locator(".status")).to_contain_text("30 records")
    export = saved(tmp_path / "katalog.xml", [translation(1, "Mor", "Peste")])
    page.get_by_label("Import a catalogue export…").set_input_files(export)
    expect(page.get_by_role("region", name="Earlier records")).to_contain_text("Read: 1 record.")

    press(page, "Save and start working")
    expect(page).to_have_url(re.compile("#/workbench"))
    expect(page.get_by_role("link", name="Set it up")).to_have_count(0)
    expect(page.get_by_label("Notation of copied fields")).to_have_value("koha")
    assert (load_settings().sigla, load_settings().library_system) == ("BOD001", "koha")


def test_a_model_with_its_test_and_exam(client, visit):
    page = visit(client)
    page.get_by_role("link", name="Settings", exact=True).click()
    card = page.get_by_role("region", name="Language model")
    with ScriptedModel(default=reads()) as server:
        card.get_by_label("Model name").fill("scripted")
        card.get_by_label("Address").fill(server.url)
        card.get_by_label("API key").fill(KEY)
        press(card, "Test the connection")
        expect(card.locator(".note.good").first).to_contain_text("scripted")
        expect(card.get_by_role("progressbar")).to_have_count(0)
        expect(card.get_by_label("API key")).to_have_value("")
        expect(page.locator(".chat .pane-head")).to_contain_text("scripted")

        asked = len(server.requests)
        press(card, "The model's exam…")
        expect(page.get_by_role("dialog")).to_contain_text("tokens")
        assert len(server.requests) == asked
        press(page, "Begin the exam")
        expect(card.locator(".light")).to_contain_text("exam")

    card.get_by_label("Address").fill("http://127.0.0.1:9/v1")
    expect(card.get_by_text("The saved key is not sent to a new address")).to_be_visible()
    press(card, "Save")
    expect(card.get_by_role("button", name="Remove the key")).to_have_count(0)


def test_behind_a_proxy_the_page_says_who_changes_settings(start, visit):
    client = start(access=Access(proxied=frozenset({"titulka.example.org"})))
    page = visit(client, "#/setup", refusals=[403])
    expect(page.locator("main")).to_contain_text("administrator changes its settings")


def test_the_page_quits_after_asking(start, visit):
    told = threading.Event()
    page = visit(start(quit=told.set))
    press(page, "Quit")
    assert not told.is_set()
    press(page.get_by_role("dialog"), "Quit")
    expect(page.locator("main")).to_contain_text("Titulka has quit")
    assert told.wait(10)


def test_the_guide_opens_from_the_app_with_its_pictures_and_links(client, visit):
    page = visit(client, locale="cs-CZ")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Příručka").click()
    guide = opened.value
    guide.wait_for_load_state()
    widths = guide.eval_on_selector_all("img", "all => all.map(each => each.naturalWidth)")
    assert widths and all(widths)
    targets = guide.eval_on_selector_all(
        "a",
        "all => all.map(each => document.getElementById(decodeURIComponent(each.hash.slice(1)))?.id)",
    )
    assert targets and all(targets)
