"""Drafts, pages and suggestions as the store keeps them, and back."""

from collections.abc import Sequence

import orjson
from pymarc import Field, Record

from titulka.batch.store import PageRow, Row, Status, Store
from titulka.core.decoding import encoding_doubt, with_encoding_doubt
from titulka.core.errors import StorageError
from titulka.core.page import Line, Page
from titulka.core.suggestion import Suggestion
from titulka.formats import Chunk
from titulka.formats.aleph import AlephField
from titulka.formats.building import control_field, data_field, make_record, subfield


def pack_draft(record: Record) -> bytes:
    """Unlike the output formats, this holds any record exactly.

    A second line has what rides on the record beside its fields. Keys are made from the first.
    """
    fields = [
        (field.tag, field.data or "", None)
        if field.control_field
        else (field.tag, field.indicator1 + field.indicator2, field.subfields)
        for field in record.fields
    ]
    packed = orjson.dumps([str(record.leader), fields], default=tuple)
    aleph = [
        (position, field.system_number, field.script)
        for position, field in enumerate(record.fields)
        if isinstance(field, AlephField)
    ]
    doubt = encoding_doubt(record)
    return packed + b"\n" + orjson.dumps([aleph, doubt]) if aleph or doubt else packed


def unpack_draft(packed: bytes, system_number: str | None = None) -> Record:
    """`system_number` is Aleph's, for a record that was packed without it."""
    first, _, second = packed.partition(b"\n")
    leader, stored = orjson.loads(first)
    aleph, doubt = orjson.loads(second) if second else ([], None)
    if system_number and not aleph:
        aleph = [(position, system_number, "L") for position in range(len(stored))]
    marks = {position: rest for position, *rest in aleph}
    fields = []
    for position, (tag, head, pairs) in enumerate(stored):
        kind = AlephField if position in marks else Field
        if pairs is None:
            fields.append(field := control_field(tag, head, kind))
        else:
            fields.append(field := data_field(tag, head, list(map(subfield, pairs)), kind))
        if isinstance(field, AlephField):
            field.system_number, field.script = marks[position]
    return with_encoding_doubt(make_record(leader, fields, []), doubt)


def draft_of(row: Row, format: str) -> Record:
    """The draft of a readable record, whose `data` is in `format`."""
    if row.draft is not None:
        # Version 1 kept Aleph's system number only in `data`, where it may also be a made-up one.
        number = (row.data or b"")[:9].decode() if format == "aleph" else ""
        return unpack_draft(row.draft, number if number != f"{row.number:09}" else None)
    chunk = Chunk(row.label, format, row.number, [(0, row.data or b"")], "utf-8")
    entry = next(chunk.entries())
    if entry.record is None:
        raise StorageError(entry.problem)
    return entry.record


def pack_page(number: int, page: Page) -> PageRow:
    return PageRow(number, orjson.dumps([page.name, page.ocr, page.lines, page.doubt]), page.image)


def unpack_page(text: bytes, image: bytes | None) -> Page:
    name, ocr, lines, *doubt = orjson.loads(text)
    read = (Line(x["text"], x["sure"], x["box"] and tuple(x["box"])) for x in lines)
    return Page(name, tuple(read), ocr, image, *doubt)


def pages_of(store: Store, number: int) -> list[Page]:
    stored = store.query("SELECT text, image FROM pages WHERE number = ? ORDER BY rowid", number)
    return [unpack_page(text, image) for text, image in stored]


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
    errors = sum(finding.severity == "error" for finding in suggestion.findings)
    return Row(
        number,
        suggestion.record,
        suggestion.title,
        status,
        len(suggestion.confirmed),
        unread,
        bool(suggestion.notices or errors),
        orjson.dumps(notes) if notes else None,
        draft,
        suggestion.model_dump_json(exclude={"trace"}).encode(),
        data,
        errors,
    )
