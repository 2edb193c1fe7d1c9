"""A record under review as the page shows it: its fields with the proposals among them."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel
from pymarc import Record

from titulka.batch import Item
from titulka.core.fields import format_field
from titulka.core.finding import Finding
from titulka.core.page import Line, Page
from titulka.core.reading import Evidence
from titulka.core.text import fold

#: How far below its first line a quote is looked for.
_QUOTED_LINES = 12


class Mark(BaseModel):
    """Quoted characters of one line; all positions count from 0."""

    page: int
    line: int
    start: int
    end: int


class Row(BaseModel):
    #: None for a question that came without a field.
    line: str | None
    item: Item | None = None
    state: Literal["open", "confirmed", "accept", "reject", "edit"] | None = None
    marks: list[Mark] = []
    findings: list[Finding] = []


class ShownPage(BaseModel):
    name: str
    lines: tuple[Line, ...]
    #: Names the picture in its address, so that a browser may keep it.
    image: str | None


class Sheet(BaseModel):
    label: str
    title: str
    pages: list[ShownPage]
    rows: list[Row]
    #: Those that are about no row.
    findings: list[Finding]
    #: How many the record would be exported with.
    errors: int
    notices: list[str]


def sheet_of(
    label: str,
    title: str,
    result: Record,
    items: Sequence[Item],
    pages: Sequence[Page],
    findings: Sequence[Finding],
    notices: Sequence[str],
) -> Sheet:
    """`result` is the record as it would be exported, and `findings` are about it."""
    rows = [Row(line=line) for line in record_lines(result)]
    questions = []
    for item in items:
        row = _place(item, rows) if item.proposal else Row(line=None)
        row.item = item
        undecided: Literal["confirmed", "open"] = "confirmed" if item.is_confirmed else "open"
        row.state = item.decision.verdict if item.decision else undecided
        if item.proposal is None:
            questions.append(row)
            continue
        row.marks = [mark for each in item.proposal.evidence for mark in marks_for(each, pages)]
        if row.state == "open":
            row.findings = list(item.proposal.findings)
    loose: list[Finding] = []
    for finding in findings:
        at = next((row for row in rows if row.line == finding.field), None)
        listed = at.findings if at else loose
        if finding not in listed:
            listed.append(finding)
    shown = [ShownPage(name=page.name, lines=page.lines, image=image_name(page)) for page in pages]
    return Sheet(
        label=label,
        title=title,
        pages=shown,
        rows=questions + rows,
        findings=loose,
        errors=sum(finding.severity == "error" for finding in findings),
        notices=list(dict.fromkeys(notices)),
    )


def record_lines(record: Record) -> list[str]:
    return [f"LDR {record.leader}", *map(format_field, record.fields)]


def image_name(page: Page) -> str | None:
    return hashlib.blake2b(page.image, digest_size=8).hexdigest() if page.image else None


def _place(item: Item, rows: list[Row]) -> Row:
    """The row of the field that the item wrote or would change; else a new one, in tag order."""
    assert item.proposal
    edited = item.decision and item.decision.field
    line = edited.split("\n")[0] if edited else item.proposal.field
    for wanted in (line, item.proposal.replaces):
        if row := next((row for row in rows if row.line == wanted and not row.item), None):
            return row
    tags = ((position, (row.line or "")[:3]) for position, row in enumerate(rows))
    before = [position for position, tag in tags if tag.isdigit() and tag <= line[:3]]
    rows.insert(max(before, default=0) + 1, row := Row(line=line))
    return row


def marks_for(evidence: Evidence, pages: Sequence[Page]) -> Iterator[Mark]:
    """Where a quote stands, over any line breaks; failing that, its whole first line."""
    number = next((n for n, page in enumerate(pages) if page.name == evidence.page), None)
    if number is None or not evidence.line or evidence.line > len(pages[number].lines):
        return
    first = evidence.line - 1
    lines = pages[number].lines[first : first + _QUOTED_LINES]
    letters = [
        (letter, row, column)
        for row, line in enumerate(lines, first)
        for column, character in enumerate(line.text)
        for letter in fold(character)
    ]
    quote = "".join(map(fold, evidence.quote))
    start = "".join(letter for letter, _, _ in letters).find(quote) if quote else -1
    if start < 0:
        yield Mark(page=number, line=first, start=0, end=len(lines[0].text))
        return
    columns: dict[int, list[int]] = {}
    for _, row, column in letters[start : start + len(quote)]:
        columns.setdefault(row, []).append(column)
    for row, quoted in columns.items():
        yield Mark(page=number, line=row, start=quoted[0], end=quoted[-1] + 1)
