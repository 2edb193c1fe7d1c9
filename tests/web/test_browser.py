"""The page in headless Chromium. Every test also fails on a console error."""

import re

import pytest

from tests.chat.books import PESTE, PLAGUE, PLAGUE_PAGE, TRILOGY, TRILOGY_PAGE
from tests.review.books import redundant, translation
from tests.scripted_model import ScriptedModel, calls, reads, says, slowly
from tests.web.books import EXAMPLES, QUIET_WATER, RIVER, import_two_rivers
from tests.web.browsing import downloaded, press, propose, say, whole_record
from titulka.pages import ocr_available
from titulka.settings import load_settings

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.mark.skipif(not ocr_available(), reason="the ocr extra is not installed")
def test_from_a_scan_to_a_downloaded_record(client, visit):
    page = visit(client)
    page.get_by_label("MARC record").fill((EXAMPLES / "draft.txt").read_text("utf-8"))
    with page.expect_file_chooser() as chooser:
        press(page, "Choose files…")
    chooser.value.set_files(EXAMPLES / "scan.png")
    heading = "240 10 $a Old man and the sea. $l Česky"
    expect(page.locator(".item.selected")).to_contain_text(heading, timeout=80_000)
    expect(page.locator(".scan mark.current")).to_have_count(2)
    expect(page.locator(".scan img")).to_have_js_property("complete", True)

    page.keyboard.press("e")
    page.get_by_label("MARC field").fill("240 10 $a The old man and the sea. $l Česky")
    page.keyboard.press("Enter")
    expect(page.locator(".item.edit .finding.error")).to_be_visible()
    page.reload()
    expect(page.locator(".item.edit.selected")).to_contain_text("The old man")
    press(page, "Fix")
    expect(page.locator(".item .finding.error")).to_have_count(0)
    for key in "kr":
        page.keyboard.press(key)
    expect(page.locator(".item.reject")).to_contain_text("041 1#")

    press(page, "Whole record…")
    page.get_by_label("Format").select_option("iso2709")
    fields = downloaded(page, lambda: press(page, "Download"))["example-1"]
    assert heading in fields and not any(line.startswith("041") for line in fields)
    press(page, "More ▾")
    press(page, "Work authority…")
    expect(page.get_by_role("dialog")).to_contain_text("400 1# $a Hemingway, Ernest, $d 1899-1961. $t Stařec a moře")  # fmt: skip


def test_from_a_batch_to_its_reviewed_export_by_keyboard(client, visit):
    page = visit(client, "#/batches")
    drafts = [PLAGUE, translation("asks", title="Ostrov"), redundant(title="Nákaza")]
    for label, name, text in (("records", "new.txt", "\n\n".join(drafts)), ("pages", "b1.txt", PLAGUE_PAGE)):  # fmt: skip
        file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
        page.get_by_label(f"Choose the {label}…").set_input_files(file)
    press(page, "Start the batch")
    expect(page.get_by_role("button", name="Export…")).to_be_enabled()
    expect(page.locator(".item.selected")).to_contain_text("What is the original title?")

    expect(page.get_by_role("textbox", name="Original title")).to_be_focused()
    page.keyboard.type("L'île mystérieuse")
    page.keyboard.press("Enter")
    expect(page.locator(".item.selected")).to_contain_text("765 0#")
    page.reload()
    expect(page.get_by_role("button", name="To review 1")).to_be_visible()
    expect(page.locator(".item.selected")).to_be_focused()
    page.keyboard.press("a")
    expect(page.get_by_text("Everything is reviewed")).to_be_visible()

    page.keyboard.press("d")
    page.get_by_label("Format").select_option("marcxml")
    records = downloaded(page, lambda: page.keyboard.press("Control+Enter"))
    assert list(records) == ["b1", "asks", "redundant"] and PESTE in records["b1"]
    assert "240 10 $a Île mystérieuse. $l Česky" in records["asks"]
    assert not any(line.startswith("765") for line in records["redundant"])


def test_the_fields_follow_the_treatment_and_the_chat(client, visit):
    page = visit(client)
    propose(page, TRILOGY, TRILOGY_PAGE)
    sheet, every = page.locator(".sheet"), page.get_by_role("group", name="All works")
    for choice, field in (("505 $t", "505 00 $t Hordubal"), ("740", "740 02 $a Povětroň"), ("505 $a", "505 0# $a Hordubal --")):  # fmt: skip
        every.get_by_role("button", name=choice).click()
        expect(every.get_by_role("button", name=choice)).to_have_attribute("aria-pressed", "true")
        expect(sheet).to_contain_text(field)
    expect(sheet).not_to_contain_text("700 12")
    say(page, "ber je jako samostatná díla")
    expect(sheet.locator(".item", has_text="700 12")).to_have_count(3)
    expect(say(page, "When is a 765 needed?")).to_contain_text("765 0#")
    page.reload()
    expect(page.locator(".said")).to_have_count(2)
    press(page, "Undo")
    expect(sheet).not_to_contain_text("700 12")


def test_pasting_dropping_and_choosing_a_candidate(client, visit, run, tmp_path):
    import_two_rivers(run, tmp_path)
    page = visit(client)
    expect(page.locator(".readiness")).to_contain_text("Authorities: 2 records")
    page.evaluate(
        """(text) => { const clipboardData = new DataTransfer(); clipboardData.setData("text/plain", text);
        document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true })); }""",
        RIVER,
    )
    page.locator(".choice", has_text="Quiet water").click()
    expect(page.locator(".item:not(.open) .change.added")).to_contain_text(QUIET_WATER)
    dropped = page.evaluate_handle(
        """() => { const data = new DataTransfer(); data.items.add(new File(["Ada Quill"], "title.txt")); return data; }"""
    )
    page.dispatch_event(".desk", "drop", {"dataTransfer": dropped})
    expect(page.locator("figcaption")).to_contain_text("title.txt")
    assert QUIET_WATER in downloaded(page, lambda: page.keyboard.press("d"))["r1"]


def test_chat_with_a_model_revises_marks_and_stops(start, visit):
    steps = (
        reads(),
        calls("revise_reading", original_title="La Peste"),
        says("Done. <b>Also</b> add 240 10 $a Plague. $l Česky $7 aun1234567890"),
        slowly(80, says("Too late.")),
    )
    with ScriptedModel(*steps) as model:
        page = visit(start(model.settings()))
        propose(page, PLAGUE)
        reply = say(page, "in French the novel is La Peste")
        expect(reply.locator(".by-model")).to_contain_text("Done. <b>Also</b> add")
        expect(reply.locator(".unchecked")).to_contain_text("aun1234567890")
        expect(page.locator(".item.confirmed")).to_contain_text(PESTE)
        page.get_by_label("Message").fill("hello")
        with page.expect_response(re.compile("/chat")):
            page.keyboard.press("Enter")
        press(page, "Stop")
        expect(page.locator(".reply").last).to_have_text("Reply cancelled.")
        page.get_by_role("button", name="Reject").click()
        expect(page.locator(".item.reject")).to_be_visible()


def test_markup_in_records_pages_and_names_stays_text(client, visit, tmp_path):
    markup = "<img src=x onerror=alert(1)><u>x</u>"
    draft = PLAGUE.replace("Mor", markup).replace("b1", markup)
    page = visit(client)
    propose(page, draft, f"{markup}\n{PLAGUE_PAGE}")
    say(page, f"the original is called {markup}")
    for place in (".sheet", ".paper", ".works", ".said", ".reply", ".record-pane h1"):
        expect(page.locator(place)).to_contain_text("img src=x onerror=alert(1)>", ignore_case=True)
    page.get_by_role("link", name="Batches").click()
    file = {"name": f"{markup}.txt", "mimeType": "text/plain", "buffer": draft.encode()}
    page.get_by_label("Choose the records…").set_input_files(file)
    press(page, "Start the batch")
    press(page, "Merged 1")  # by the title that she has just given
    expect(page.locator(".record-list")).to_contain_text(markup)
    expect(page.locator("main img, main u")).to_have_count(0)


UNLABELLED = """() => [...document.querySelectorAll("input, select, textarea, button, a")]
  .filter((e) => !(e.labels?.length || e.ariaLabel || (e.matches("button, a") && /\\w/.test(e.textContent))))
  .map((e) => e.outerHTML)"""


def test_the_other_views_in_czech(client, visit):
    page = visit(client, locale="cs-CZ")
    press(page, "Tři romány v jedné knize")
    expect(page.locator(".item.selected")).to_contain_text("potvrzeno")
    page.keyboard.type("g3")
    page.get_by_label("Hledat v autoritách").fill("povetron")
    expect(page.locator(".results li")).to_contain_text(["aun2017967915"])
    page.get_by_role("link", name="Pravidla").click()
    page.get_by_label("Hledat v pravidlech").fill("kdy se zapisuje 765")
    expect(page.locator("article")).to_contain_text("original-title-765")
    page.get_by_role("link", name="Periodika").click()
    press(page, "Ukázka")
    expect(page.locator(".draft")).to_contain_text("130 #0 $a Včelař z Podhoří (časopis)")
    page.get_by_label("Další doplňky").fill("Jilemnice")
    press(page, "Navrhnout záznam")
    expect(page.locator(".draft")).to_contain_text("(časopis : Jilemnice)")
    (fields,) = downloaded(page, lambda: press(page, "Stáhnout")).values()
    assert "380 ## $a odborné časopisy $a měsíčníky" in fields and any(
        "$4 pbl" in f for f in fields
    )
    page.get_by_role("link", name="API").click()
    press(page, "Vyzkoušet")
    expect(page.locator(".output").first).to_contain_text(PESTE)
    assert page.evaluate(UNLABELLED) == []
    page.get_by_role("link", name="Pracovní stůl").click()
    press(page, "English")
    expect(page.locator(".item.selected")).to_contain_text("The added entries")


def test_signing_in_and_a_refused_draft(start, visit):
    page = visit(start(load_settings(token="made-up-token")), refusals=(401, 422))
    for token in ("guess", "made-up-token"):
        page.get_by_label("Token").fill(token)
        page.keyboard.press("Enter")
        expect(page.get_by_text("not the token" if token == "guess" else "Try an example")).to_be_visible()  # fmt: skip
    page.get_by_label("MARC record").fill("no record at all")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".toast.error")).to_contain_text("The draft")
    page.reload()
    expect(page.get_by_label("MARC record")).to_have_value("no record at all")


def test_a_long_record_shows_its_title_fields_first_and_exports_whole(client, visit):
    subjects = [f"650 07 $a téma {number} $2 czenas" for number in range(15)]
    page = visit(client)
    propose(page, "\n".join([PLAGUE, *subjects]), PLAGUE_PAGE)
    expect(page.get_by_text("téma 14")).to_be_hidden()
    assert whole_record(page)[-15:] == subjects
    page.get_by_role("button", name="Show the other fields").click()
    expect(page.get_by_text("téma 14")).to_be_visible()
