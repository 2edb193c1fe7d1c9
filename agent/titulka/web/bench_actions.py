"""What a cataloguer does on the workbench, and how the workbench then looks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel

from titulka.batch import Decision, Item
from titulka.batch.review import Verdict
from titulka.chat import RecordInHand
from titulka.chat.desk import MOST_RECORDS, Desk, pasted_page
from titulka.chat.events import Notice
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Line, Page
from titulka.core.reading import Treatment
from titulka.formats import Entry, looks_like_record, read_records
from titulka.pages.kinds import kind_of
from titulka.web.benches import Bench
from titulka.web.sheet import record_lines, sheet_of
from titulka.web.uploads import entries_in, named_apart, pages_in, record_of, text_page

_VERDICTS: dict[str, Verdict] = {"accepted": "accept", "rejected": "reject", "edited": "edit"}


class Action(BaseModel):
    kind: Literal[
        "accept", "reject", "reopen", "edit", "undo", "treat", "original", "contents", "choose",
        "draft", "page", "remove_page", "turn", "clear",
    ]  # fmt: skip
    #: `Bench.version` as the cataloguer saw it.
    version: str
    #: The proposals, works, page or record that it is about.
    positions: list[int] = []
    text: str = ""
    language: str = ""
    treatment: Treatment | None = None


def read_input(
    files: Sequence[tuple[str, bytes]], draft: str, page: str
) -> tuple[list[Entry], list[Page]]:
    """Sort files and pasted text into records and pages. This is where OCR takes its time."""
    entries, pages = [], []
    if draft.strip():
        entries += entries_in(draft, tr("Návrh záznamu", "The draft"), MOST_RECORDS)
    if looks_like_record(page):
        entries += entries_in(page, tr("Návrh záznamu", "The draft"), MOST_RECORDS)
    elif page.strip():
        pages += text_page(page, pasted_page("").name)
    for name, data in files:
        if _holds_records(data, name):
            entries += entries_in(data, name, MOST_RECORDS)
        else:
            pages += pages_in(data, name)
    if not entries and not pages:
        raise InputError(
            tr("Vložte návrh záznamu, stránku knihy, nebo obojí.", "Give a draft, a page, or both.")
        )
    if len(entries) == 1:
        record_of(entries[0])
    return entries, pages


def _holds_records(data: bytes, name: str) -> bool:
    try:
        if kind_of(data, name) in ("image", "pdf"):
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
    taken = {page.name for page in desk.hand.pages} - {pasted} if desk.hand else set()
    pages = named_apart(pages, taken)
    events = list(desk.take_records(entries, pages) if entries else desk.take_pages(pages))
    known = desk.session.notices()
    bench.notices = [e.text for e in events if isinstance(e, Notice) and e.text not in known]


def perform(action: Action, bench: Bench) -> None:
    if action.kind == "clear":
        bench.clear()
        return
    desk = bench.conversation.desk
    hand, text = desk.need(), action.text
    bench.count_change(len(text))
    work = action.positions[0] if action.positions else None
    match action.kind:
        case "accept":
            hand.accept(*action.positions)
        case "reject":
            hand.reject(*action.positions)
        case "reopen":
            hand.reopen(*action.positions)
        case "edit":
            hand.edit(_one(action, hand.suggestion.proposals), text)
        case "undo":
            hand.undo()
        case "treat":
            hand.set_treatment(action.treatment or "independent", action.positions or None)
        case "original":
            hand.supply_original(text, work, language=action.language.strip() or None)
        case "contents":
            hand.name_contents(text.splitlines(), action.treatment)
        case "choose":
            hand.choose_authority(text, work)
        case "turn":
            bench.conversation.in_hand = desk.records[_one(action, desk.records)]
        case _:
            _reread(action, desk, hand)
    bench.notices = []


def _reread(action: Action, desk: Desk, hand: RecordInHand) -> None:
    draft, pages = None if hand.is_started else hand.draft, list(hand.pages)
    if action.kind == "draft":
        draft = record_of(entries_in(action.text, tr("Návrh záznamu", "The draft"), 1)[0])
    elif action.kind == "page":
        position = _one(action, pages)
        pages[position] = _corrected(pages[position], action.text)
    else:
        del pages[_one(action, pages)]
    if draft is None and not pages:
        desk.records.remove(hand)
        desk.turn_to(desk.records[-1] if desk.records else None)
        return
    hand.reread(draft, pages)
    desk.turn_to(hand)


def _corrected(page: Page, text: str) -> Page:
    """The cataloguer has read the text, so OCR's doubts about it are settled."""
    lines = tuple(line for each in text_page(text, page.name) for line in each.lines)
    boxes = [line.box for line in page.lines] if len(lines) == len(page.lines) else []
    placed = tuple(Line(line.text, box=box) for line, box in zip(lines, boxes, strict=False))
    return replace(page, lines=placed or lines, ocr=False)


def _one(action: Action, among: Sequence[object]) -> int:
    if len(action.positions) != 1 or not 0 <= action.positions[0] < len(among):
        raise InputError(tr("Taková položka tu není.", "There is no such item."))
    return action.positions[0]


def bench_view(bench: Bench) -> dict[str, Any]:
    desk = bench.conversation.desk
    view: dict[str, Any] = {"id": bench.id, "version": bench.version, "notices": bench.notices}
    if desk.hand is None:
        return view
    hand = desk.need()
    suggestion, decisions = hand.suggestion, hand.decisions
    items = [Item(key=f"q{n}", question=text) for n, text in enumerate(suggestion.questions)]
    for position, proposal in enumerate(suggestion.proposals):
        made = decisions.get(position)
        decision = Decision(verdict=_VERDICTS[made.verdict], field=made.field) if made else None
        items.append(
            Item(
                key=str(position), proposal=proposal, question=proposal.question, decision=decision
            )
        )
    notices = [*bench.notices, *suggestion.notices]
    return view | {
        "sheet": sheet_of(
            suggestion.record,
            suggestion.title,
            hand.record(),
            items,
            hand.pages,
            hand.check(),
            notices,
        ),
        "works": [
            {
                "title": work.title,
                "treatment": work.treatment,
                "reason": work.reason,
                "original": work.original and work.original.text,
            }
            for work in hand.reading.works
        ],
        "draft": "\n".join(record_lines(hand.draft)),
        "can_undo": hand.can_undo,
        "records": [each.suggestion.title or each.suggestion.record for each in desk.records],
        "position": desk.records.index(hand),
    }
