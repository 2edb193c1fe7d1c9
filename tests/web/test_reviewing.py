"""Review in Chromium: that no decision loses anything, and that a point takes one key."""

import re
from io import BytesIO

import pytest
from PIL import Image

from tests.chat.books import CASTLE, PLAGUE, TALES
from tests.indexes.made_up import authority, saved
from tests.review.books import LINKED, OLD_765, PESTE, redundant, translation
from tests.web.books import QUIET_WATER, RIVER, answered, import_two_rivers
from tests.web.browsing import (
    copied,
    downloaded,
    edit,
    expect,
    press,
    propose,
    queue_of,
    say,
    select,
    whole_record,
)
from titulka.core.page import Line, Page
from titulka.settings import load_settings
from titulka.web import uploads

EDITED = "240 10 $a Peste noire. $l Česky"
HALF_SCREEN = (683, 650)


@pytest.fixture(params=["workbench", "queue"])
def show(request, client, visit):
    """Opens a draft for review, in each of the two views."""

    def open_draft(draft, **options):
        if request.param == "workbench":
            propose(page := visit(client, **options), draft)
            return page
        page = visit(client, queue_of(client, draft), **options)
        expect(page.locator(".item.selected")).to_be_visible()
        page.step_back = True
        return page

    return open_draft


def back_to_record(page):
    """The queue moves on from a record that is done."""
    if getattr(page, "step_back", False):
        expect(page.get_by_text("Everything is reviewed")).to_be_visible()
        page.locator(".record-list button").click()
        expect(page.locator(".item.selected")).to_be_focused()
        page.step_back = False


def test_an_original_title_is_never_lost_and_an_edit_stays(show):
    page = show(redundant(), refusals=(422,))
    page.keyboard.press("a")
    back_to_record(page)
    expect(page.locator(".item.accept")).to_contain_text(OLD_765)
    select(page, "240 10")
    page.keyboard.press("r")
    expect(page.locator(".item.withdrawn")).to_contain_text("The 765 stays")
    assert OLD_765 in whole_record(page)

    select(page, "240 10")
    edit(page, "650 07 $a mor")
    expect(page.locator(".editor")).to_contain_text("650 cannot be written")
    page.get_by_label("MARC field").fill(f"{EDITED}\n740 02 $a Nákaza")
    page.keyboard.press("Enter")
    expect(page.locator(".item.edit.selected")).to_be_focused()
    with page.expect_response(re.compile("/actions")):
        page.keyboard.press("a")
    fields = whole_record(page)
    assert {EDITED, "740 02 $a Nákaza"} <= set(fields) and not {PESTE, OLD_765} & set(fields)

    select(page, "240 10")
    edit(page, "245 10 $a Nákaza")
    expect(page.locator(".item.withdrawn")).to_be_visible()
    titles = [line for line in whole_record(page) if line[:3] in ("240", "245", "765")]
    assert titles == ["245 10 $a Nákaza", OLD_765]


def test_an_accepted_240_keeps_its_links_and_a_question_changes_nothing(show):
    page = show(LINKED)
    page.keyboard.press("a")
    back_to_record(page)
    expect(page.locator(".item.accept")).to_be_visible()
    accepted = whole_record(page)
    assert "240 10 $6 880-02 $a Peste. $l Česky $9 5512 $0 (X)77" in accepted
    page.keyboard.press("c")
    say(page, "Originál se jmenuje La Chute. Píšu do 240 celé?")
    assert whole_record(page) == accepted


def test_an_edit_made_in_the_chat_stays_when_it_is_accepted(show):
    page = show(redundant())
    page.keyboard.press("c")
    say(page, f"/edit {EDITED}")
    say(page, "/accept 240")
    expect(page.locator(".item.edit")).to_contain_text(EDITED)
    fields = whole_record(page)
    assert EDITED in fields and PESTE not in fields


def test_a_key_pressed_in_an_outdated_tab_undoes_no_edit(client, visit):
    queue = queue_of(client, redundant())
    page, outdated = visit(client, queue), visit(client, queue, refusals=(409,))
    for each in (outdated, page):
        expect(each.locator(".item.selected")).to_be_focused()
        each.keyboard.press("k")
    edit(page, EDITED)
    expect(page.locator(".item.edit")).to_be_visible()
    outdated.keyboard.press("r")
    expect(outdated.locator(".toast.error")).to_contain_text("has changed meanwhile")
    expect(outdated.locator(".item.edit")).to_contain_text(EDITED)


@pytest.mark.parametrize("more", ["", "\n© Éditions Gallimard, 1947\nTranslation © Eva Malá, 2024"], ids=["a line", "a page"])  # fmt: skip
def test_a_verso_without_a_draft_is_shown_and_waits_for_her_word(client, visit, more):
    page = visit(client)
    verso = {"name": "verso.txt", "mimeType": "text/plain", "buffer": f"Název originálu: La Peste{more}".encode()}  # fmt: skip
    page.get_by_label("Choose files…").set_input_files(verso)
    expect(page.locator(".waiting-pages")).to_contain_text("La Peste")
    propose(page, CASTLE)
    expect(page.locator(".waiting-pages")).to_contain_text('belong to "Zámek"')
    expect(page.locator(".sheet")).not_to_contain_text("240")
    press(page, "It belongs")
    expect(page.locator(".sheet")).to_contain_text("240 10 $a")
    expect(page.locator(".waiting-pages")).to_have_count(0)


def test_choices_take_one_key_and_an_open_question_has_a_box(client, visit, run, tmp_path):
    import_two_rivers(run, tmp_path)
    page = visit(client, queue_of(client, RIVER, PLAGUE))
    choice = page.locator(".choice", has_text="Quiet water").first
    expect(page.locator(".item.selected")).to_be_focused()
    expect(page.get_by_role("button", name="Accept")).to_have_count(0)
    page.keyboard.press(choice.locator("kbd").inner_text())
    expect(page.locator(".toast")).to_contain_text(QUIET_WATER)
    expect(page.get_by_role("textbox", name="Original title")).to_be_focused()
    expect(page.get_by_role("button", name=re.compile("Accept|Reject"))).to_have_count(0)
    page.keyboard.type("La Peste\n")
    expect(page.get_by_text("Everything is reviewed")).to_be_visible()

    page.get_by_role("link", name="Decisions").click()
    expect(page.locator(".rows li")).to_contain_text([PESTE, QUIET_WATER])
    press(page, "Withdraw")
    expect(page.locator(".rows li")).to_have_count(1)


def test_one_decision_settles_all_like_it_and_is_undone(client, visit):
    drafts = [redundant(f"r{n}", original=f"Peste {n}", title=f"Mor {n}") for n in range(3)]
    page = visit(client, queue_of(client, *drafts, PLAGUE))
    expect(page.locator(".item.selected")).to_be_focused()
    page.keyboard.press("s")
    expect(page.get_by_role("button", name="Accept all 3")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator(".toast")).to_contain_text("Decided: 3 records")
    expect(page.get_by_role("button", name="To review 1")).to_be_visible()
    page.locator(".toast").get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="To review 4")).to_be_visible()
    expect(page.locator(".item.selected")).to_contain_text("765 0# $t Peste 0")


def test_the_queue_has_the_treatment_switch_and_the_assistant(client, visit):
    page = visit(client, queue_of(client, TALES))
    page.get_by_role("button", name=re.compile("Unchanged|Merged")).click()
    page.get_by_role("group", name="Řeka").get_by_role("button", name="7XX").click()
    expect(page.locator(".sheet")).to_contain_text("700 12 $a Malá, Eva. $t Řeka")
    page.keyboard.press("c")
    say(page, "ber je jako samostatná díla")
    expect(page.locator(".sheet")).to_contain_text("$t Starý mlýn")
    expect(page.locator(".reply")).to_contain_text("Rests on: the cataloguer")
    page.get_by_role("button", name="Undo").first.click()
    expect(page.locator(".sheet")).not_to_contain_text("Eva. $t Starý mlýn")
    press(page, "Export…")
    (fields,) = downloaded(page, lambda: press(page, "Download")).values()
    assert [line for line in fields if line[0] == "7"] == ["700 12 $a Malá, Eva. $t Řeka"]


def test_a_record_with_an_error_is_not_done_until_it_is_fixed(client, visit):
    page = visit(client, queue_of(client, redundant()))
    expect(page.locator(".item.selected")).to_be_focused()
    page.keyboard.press("k")
    # The next key comes while the batch's counts are still on their way.
    held = []
    page.route(re.compile(r"/batches/\w+\?"), lambda route: held.append(route), times=1)
    edit(page, "240 10 $a La peste. $l Česky")
    expect(page.locator(".item.edit .finding.error")).to_be_visible()
    page.keyboard.press("a")
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    expect(page.locator(".record-list .faulty")).to_be_visible()
    expect(page.get_by_role("button", name="Reviewed")).to_have_count(0)
    page.reload()
    expect(page.get_by_text("Records with errors remain")).to_be_visible()
    press(page, "Export…")
    expect(page.get_by_role("dialog")).to_contain_text("finds an error: 1")
    page.keyboard.press("Escape")
    press(page, "With errors 1")
    press(page, "Fix")
    expect(page.get_by_text("Everything is reviewed")).to_be_visible()


def test_new_fields_are_copied_in_her_systems_notation(start, visit):
    page = visit(start(load_settings(library_system="aleph")))
    propose(page, redundant().replace("041 1# $a cze $h fre", "041 0# $a cze $h fre"))
    page.keyboard.press("Shift+A")
    expect(page.locator(".item.accept")).to_have_count(2)
    text = copied(page, lambda: page.keyboard.press("y"))
    assert text.splitlines() == ["0411  L $$acze$$hfre", "24010 L $$aPeste.$$lČesky"]
    expect(page.locator(".toast")).to_contain_text("Delete the old 041, 765")
    page.get_by_label("Notation of copied fields").select_option("koha")
    page.reload()
    select(page, "240 10")
    assert copied(page, lambda: page.keyboard.press("f")) == "240 1 0 ‡aPeste.‡lČesky"

    page.get_by_role("link", name="Authorities").click()
    search = page.get_by_label("Search the authorities")
    search.fill("aun2006373422")
    assert (
        copied(page, lambda: press(page, "Copy 240")) == "240 1 0 ‡aHamlet.‡lČesky‡7aun2006373422"
    )
    search.fill("nobody at all")
    link = page.get_by_role("link", name="Search NK ČR's authorities")
    expect(link).to_have_attribute("href", re.compile(r"aleph\.nkp\.cz.*nobody"))


def drag_over(page, first, last):
    start, end = first.bounding_box(), last.bounding_box()
    page.mouse.move(start["x"] + start["width"] * 0.76, start["y"] + start["height"] / 2)
    page.mouse.down()
    page.mouse.move(end["x"] + end["width"] * 0.1, end["y"] + end["height"] / 2, steps=3)
    page.mouse.up()


def test_in_half_a_screen_words_selected_on_a_scan_become_the_title(client, visit, monkeypatch):
    Image.new("RGB", (1000, 1500), "white").save(picture := BytesIO(), "JPEG")
    lines = (
        Line("Kniha vyšla pod jménem Chemins", box=(0.3, 0.8, 0.6, 0.812)),
        Line("perdus, v Paříži roku 1950", box=(0.3, 0.815, 0.56, 0.827)),
    )
    scan = Page("scan.png", lines, ocr=True, image=picture.getvalue())
    monkeypatch.setattr(uploads, "pages_from_bytes", lambda *_, **__: [scan])
    page = visit(client, size=HALF_SCREEN)
    page.get_by_label("MARC record").fill(translation("a"))
    page.get_by_label("Choose files…").set_input_files({"name": "scan.png", "mimeType": "image/png", "buffer": b"x"})  # fmt: skip
    first, second = (page.locator(".scan .line").nth(n) for n in (0, 1))
    expect(page.locator(".scan img")).to_have_js_property("naturalWidth", 1000)
    expect(second).to_be_in_viewport()
    assert first.bounding_box()["height"] >= 16
    drag_over(page, first, second)
    expect(page.locator(".offer b")).to_have_text("Chemins perdus")
    page.keyboard.press("o")
    heading = page.locator(".item.confirmed", has_text="240 10 $a Chemins perdus. $l Česky")
    for part in (
        heading.locator(".item-head"),
        page.get_by_role("button", name="Copy the new fields"),
    ):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= HALF_SCREEN[0]


def test_a_new_tab_takes_up_the_workbench_after_a_restart(serving, visit):
    with serving() as client:
        propose(page := visit(client), redundant())
        page.keyboard.press("a")
        expect(page.locator(".item.accept")).to_be_visible()
        page.close()
    with serving() as client:
        page = visit(client)
        press(page, "Mor")
        expect(page.locator(".item.accept")).to_contain_text(OLD_765)
        page.close()


def test_offered_rules_are_clickable(client, visit):
    page = visit(client)
    reply = say(page, "What about the title?")
    rule = reply.locator(".offered button").first
    name = rule.inner_text()
    rule.click()
    expect(page.locator(".citation").last).to_contain_text(name)


def test_batches_uploaded_while_they_are_polled_all_finish(client, visit):
    page = visit(client, "#/batches")
    expect(page.get_by_text("No batch yet")).to_be_visible()
    page.evaluate(
        """async () => {
          for (let round = 0; round < 3; round++) {
            const { id } = await (await fetch("ui/batches/example", { method: "POST" })).json();
            const poll = async () => { while ((await (await fetch(`ui/batches/${id}`)).json()).progress); };
            await Promise.all([poll(), poll(), poll()]);
          }
        }"""
    )
    batches = answered(client.get("/ui/batches"))
    assert [(each["failure"], each["summary"]["records"]) for each in batches] == [(None, 6)] * 3


def test_the_czech_is_a_cataloguers_and_a_translator_has_her_own_evidence(client, visit):
    page = visit(client, locale="cs-CZ")
    expect(page.locator(".intake")).not_to_contain_text(re.compile("návrhu? záznamu", re.I))
    draft = translation("a", "730 03 $a Tisíc a jedna noc", title="Dvě novely")
    page.get_by_label("Záznam MARC").fill(draft)
    page.keyboard.press("Control+Enter")
    expect(page.locator(".finding", has_text="730")).to_contain_text("02")
    press(page, "Více ▾")
    expect(page.locator("body")).not_to_contain_text(re.compile(r"\[2#\]|testovací"))
    page.keyboard.press("Escape")
    press(page, "Vyjmenovat obsažená díla…")
    page.get_by_role("dialog").get_by_label("Díla").fill(
        "Exil / Albert Morel ; přeložila Eva Malá\nPád"
    )
    page.keyboard.press("Control+Enter")
    page.get_by_role("group", name="Všechna díla").get_by_role("button", name="7XX").click()
    select(page, "$4 trl")
    expect(page.locator(".item.selected .grounds dd").filter(has_text="Malá")).to_be_visible()

    page.get_by_role("link", name="Periodika").click()
    page.locator(".periodical input").first.fill("Host")
    page.get_by_label("Forma").select_option("časopis")
    press(page, "Navrhnout záznam")
    expect(page.locator(".draft")).to_contain_text("Host")
    expect(page.locator(".draft .note").first).to_be_visible()
    expect(page.locator(".draft")).not_to_contain_text(re.compile(r"--\w"))


def test_a_name_is_found_in_another_transcription(client, visit, run, tmp_path):
    writer = authority("xx0000001", "100 1# $a Dostojevskij, Fedor Michajlovič, $d 1821-1881")
    run("authority", "import", saved(tmp_path / "aut.xml", [writer]))
    page = visit(client, "#/authorities")
    page.get_by_label("Search the authorities").fill("Dostojevsky")
    assert copied(page, lambda: press(page, "Copy 700")).startswith("700 1# $a Dostojevskij, Fedor")
