"""Drafts, pages and suggestions as the store keeps them, and back."""

from collections.abc import Sequence

import orjson
from pymarc import Record

from titulka.batch.store import PageRow, Row, Status, Store
from titulka.core.errors import StorageError
from titulka.core.page import Line, Page
from titulka.core.suggestion import Suggestion
from titulka.formats import Chunk
from titulka.formats.building import control_field, data_field, make_record, subfield


def pack_draft(record: Record) -> bytes:
    """Unlike the output formats, this holds any record exactly."""
    fields = [
        (field.tag, field.data or "", None)
        if field.control_field
        else (field.tag, field.indicator1 + field.indicator2, field.subfields)
        for field in record.fields
    ]
    return orjson.dumps([str(record.leader), fields], default=tuple)


def draft_of(row: Row, format: str) -> Record:
    """The draft of a readable record, whose `data` is in `format`."""
    if row.draft is None:
        chunk = Chunk(row.label, format, row.number, [(0, row.data or b"")], "utf-8")
        entry = next(chunk.entries())
        if entry.record is None:
            raise StorageError(entry.problem)
        return entry.record
    leader, packed = orjson.loads(row.draft)
    fields = [
        control_field(tag, head)
        if pairs is None
        else data_field(tag, head, list(map(subfield, pairs)))
        for tag, head, pairs in packed
    ]
    return make_record(leader, fields, [])


def pack_page(number: int, page: Page) -> PageRow:
    return PageRow(number, orjson.dumps([page.name, page.ocr, page.lines]), page.image)


def pages_of(store: Store, number: int) -> list[Page]:
    pages = []
    stored = store.query("SELECT text, image FROM pages WHERE number = ? ORDER BY rowid", number)
    for text, image in stored:
        name, ocr, lines = orjson.loads(text)
        read = (Line(x["text"], x["sure"], x["box"] and tuple(x["box"])) for x in lines)
        pages.append(Page(name, tuple(read), ocr, image))
    return pages


def suggested_row(
    number: int,
    suggestion: Suggestion,
    notes: Sequence[str],
    *,
    unread: bool,
    draft: bytes | None,
    data: bytes | None,
) -> Row:
    """The row for a suggestion, to whose notices `notes` are added."""
    if notes:
        suggestion.notices = [*notes, *suggestion.notices]
    status: Status = "unchanged"
    if suggestion.proposals or suggestion.questions:
        status = "review" if suggestion.is_open else "merged"
    return Row(
        number,
        suggestion.record,
        suggestion.title,
        status,
        len(suggestion.confirmed),
        unread,
        bool(suggestion.notices) or any(f.severity == "error" for f in suggestion.findings),
        orjson.dumps(notes) if notes else None,
        draft,
        suggestion.model_dump_json(exclude={"trace"}).encode(),
        data,
    )
