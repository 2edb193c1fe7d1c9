"""What a cataloguer does on the workbench, and how the workbench then looks."""

from collections.abc import Sequence
from typing import Any

from titulka.chat.desk import MOST_RECORDS, pasted_page
from titulka.chat.events import Notice
from titulka.core.errors import InputError
from titulka.core.fields import record_label
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.formats import Entry, looks_like_record, read_records
from titulka.live import draft_by_isbn
from titulka.pages.kinds import kind_of
from titulka.pipeline import Session
from titulka.review.view import record_lines
from titulka.web.benches import Bench
from titulka.web.review_actions import (
    Action,
    changed_meanwhile,
    perform,
    shown_page,
    shown_review,
    version_of,
)
from titulka.web.uploads import entries_in, named_apart, pages_in, record_of, text_page


def read_input(
    files: Sequence[tuple[str, bytes]], draft: str, page: str, found: Entry | None = None
) -> tuple[list[Entry], list[Page]]:
    """Sort files and pasted text into records and pages. This is where OCR takes its time."""
    entries, pages = [found] if found else [], []
    if draft.strip():
        entries += entries_in(draft, tr("Záznam", "The draft"), MOST_RECORDS)
    if looks_like_record(page):
        entries += entries_in(page, tr("Záznam", "The draft"), MOST_RECORDS)
    elif page.strip():
        pages += text_page(page, pasted_page("").name)
    for name, data in files:
        if _holds_records(data, name):
            entries += entries_in(data, name, MOST_RECORDS)
        else:
            pages += pages_in(data, name)
    if not entries and not pages:
        raise InputError(
            tr("Vložte záznam, stránku knihy, nebo obojí.", "Give a draft, a page, or both.")
        )
    if len(entries) == 1:
        record_of(entries[0])
    return entries, pages


def fetched(isbn: str, session: Session) -> Entry:
    """The union catalogue's record with this ISBN, as if it had been pasted."""
    if not (session.live and session.live.library):
        raise InputError(
            tr(
                "Záznam podle ISBN se stahuje ze souborného katalogu. Zapněte v Nastavení online "
                "zdroj NK ČR, nebo vložte celý záznam.",
                "A record is fetched by its ISBN from the union catalogue. Switch on the live "
                "source NK ČR in the Settings, or paste the whole record.",
            )
        )
    record, notice = draft_by_isbn(isbn, session.live)
    return Entry(1, record_label(record), record, repairs=[notice])


def _holds_records(data: bytes, name: str) -> bool:
    try:
        if kind_of(data, name) not in ("text", "alto"):
            return False
    except InputError:
        pass  # no kind of page, as an ISO 2709 file is not
    try:
        return next(read_records(data, name=name), None) is not None
    except InputError:
        return False


def take_input(bench: Bench, entries: Sequence[Entry], pages: Sequence[Page]) -> None:
    desk = bench.conversation.desk
    characters = sum(len(page.text) for page in pages) + sum(len(str(e.record)) for e in entries)
    bench.count_change(characters, sum(len(page.image or b"") for page in pages))
    pasted = pasted_page("").name
    # The desk joins pasted text into one page by its name.
    taken = {page.name for page in (desk.hand.pages if desk.hand else desk.waiting_pages)} - {
        pasted
    }
    pages = named_apart(pages, taken)
    was_empty = desk.hand is None
    events = list(desk.take_records(entries, pages) if entries else desk.take_pages(pages))
    if was_empty and desk.hand and desk.hand.is_started and "245" not in desk.hand.draft:
        # A verso alone makes no record to work on, and would hide the place for her draft.
        desk.waiting_pages = desk.records.pop().pages
        desk.turn_to(None)
    said = [event for event in events if isinstance(event, Notice)]
    if desk.waiting_pages:  # the page shows them, with buttons where the chat names commands
        said = [each for each in said if each.level != "info" or _is_repair(each, entries)]
    bench.notices = [each.text for each in said if each.text not in desk.session.notices()]


def _is_repair(notice: Notice, entries: Sequence[Entry]) -> bool:
    return any(repair in notice.text for entry in entries for repair in entry.repairs)


def perform_on_bench(action: Action, bench: Bench) -> None:
    desk = bench.conversation.desk
    if action.version != version_of(desk.hand and desk.need()):
        raise changed_meanwhile()
    bench.notices = []
    if action.kind == "clear":
        bench.clear()
        return
    if action.kind == "drop_waiting":
        desk.waiting_pages = []
        return
    review, pages = desk.need(), desk.need().pages
    bench.count_change(len(action.text))
    match action.kind:
        case "undo":
            review.undo()
        case "turn":
            bench.conversation.in_hand = desk.records[action.one_of(len(desk.records))]
        case "draft":
            entry = entries_in(action.text, tr("Záznam", "The draft"), 1)[0]
            review.reread(record_of(entry), pages)
        case "attach_waiting":
            waiting = named_apart(desk.waiting_pages, {page.name for page in pages})
            review.reread(None if review.is_started else review.draft, [*pages, *waiting])
            desk.waiting_pages = []
        case "remove_page" if review.is_started and len(pages) == 1:
            desk.records.remove(review)
            desk.turn_to(desk.records[-1] if desk.records else None)
        case _:
            perform(action, review)
    if desk.hand is review and review.pages is not pages:
        desk.turn_to(review)  # so that the desk adds the next pages to these


def bench_view(bench: Bench) -> dict[str, Any]:
    desk = bench.conversation.desk
    unsaved = bench.unsaved and tr(
        f"Pracovní stůl se nedaří uložit ({bench.unsaved}), takže nepřečká ukončení Titulky.",
        f"The workbench cannot be stored ({bench.unsaved}), so it will not outlast a restart.",
    )
    view: dict[str, Any] = {
        "id": bench.id,
        "version": version_of(None),
        "notices": [*bench.notices, *filter(None, [unsaved])],
        "waiting": list(map(shown_page, desk.waiting_pages)),
    }
    if desk.hand is None:
        return view
    review = desk.need()
    return (
        view
        | shown_review(review)
        | {
            "draft": "\n".join(record_lines(review.draft)),
            "can_undo": review.can_undo,
            "records": [each.suggestion.title or each.suggestion.record for each in desk.records],
            "position": desk.records.index(review),
        }
    )
