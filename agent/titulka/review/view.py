"""A record under review as every renderer shows it: its fields, with the items among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from pymarc import Record

from titulka.core.fields import format_field
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.suggestion import Witness, describe_witnesses
from titulka.review.items import Item, State
from titulka.review.outcome import target
from titulka.review.quote_locations import Mark, marks_for

#: `added` and `removed` are done. `proposed` and `going` await a decision. `dropped` was proposed
#: and is not in the record.
Change = Literal["kept", "added", "removed", "proposed", "going", "dropped"]
_PRESENT = ("kept", "added", "going")


@dataclass
class Row:
    """One field that stays as it is, or one item with the fields that it concerns."""

    #: The first field; None for a question that came without one.
    line: str | None
    changes: list[tuple[Change, str]]
    item: Item | None = None
    #: Of the item, among the record's items.
    position: int | None = None
    state: State | None = None
    state_name: str = ""
    #: Who vouches for the proposal, and for each of the item's choices.
    witnesses: str = ""
    choice_witnesses: list[str] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass
class RecordView:
    rows: list[Row]
    #: Those that are about no row.
    findings: list[Finding]
    #: How many the record would be exported with.
    errors: int


def record_view(
    result: Record, items: Sequence[Item], findings: Sequence[Finding], pages: Sequence[Page] = ()
) -> RecordView:
    """`result` is the record as it would be exported, and `findings` are about it."""
    rows = [Row(line=line, changes=[("kept", line)]) for line in record_lines(result)]
    # The items that wrote a field come first, as no other may take its row.
    for position, item in sorted(enumerate(items), key=lambda pair: not pair[1].lines):
        _place(_item_row(item, position, pages), rows)
    loose: list[Finding] = []
    for finding in findings:
        at = next((row for row in rows if _holds(row, finding.field)), None)
        listed = at.findings if at else loose
        if finding not in listed:
            listed.append(finding)
    errors = sum(finding.severity == "error" for finding in findings)
    return RecordView(rows=rows, findings=loose, errors=errors)


def record_lines(record: Record) -> list[str]:
    return [f"LDR {record.leader}", *map(format_field, record.fields)]


def state_name(item: Item) -> str:
    if item.state == "reject" and item.proposal is None:
        return tr("uzavřeno", "closed")
    return {
        "open": tr("k posouzení", "to review"),
        "confirmed": tr("potvrzeno", "confirmed"),
        "accept": tr("přijato", "accepted"),
        "reject": tr("zamítnuto", "rejected"),
        "edit": tr("upraveno", "edited"),
        "waiting": tr("čeká", "waiting"),
        "withdrawn": tr("odpadá", "withdrawn"),
    }[item.state]


def _item_row(item: Item, position: int, pages: Sequence[Page]) -> Row:
    changes = _changes(item)
    row = Row(
        line=next(iter([*item.lines, *item.proposed, *(line for _, line in changes)]), None),
        changes=changes,
        item=item,
        position=position,
        state=item.state,
        state_name=state_name(item),
        choice_witnesses=[describe_witnesses(choice.witnesses) for choice in item.choices],
    )
    if proposal := item.proposal:
        is_hers = item.state == "edit"
        row.witnesses = describe_witnesses(
            [Witness(kind="cataloguer")] if is_hers else proposal.witnesses
        )
        row.marks = [mark for each in proposal.evidence for mark in marks_for(each, pages)]
        row.findings = list(proposal.findings) if item.is_open else []
    return row


def _changes(item: Item) -> list[tuple[Change, str]]:
    old, new = item.removes, item.lines
    kinds: tuple[Change, Change] = ("removed", "added")
    if item.proposal and not (old or new):
        old, new = list(filter(None, [target(item.proposal)])), item.proposed
        kinds = ("going", "proposed") if item.state in ("open", "waiting") else ("kept", "dropped")
    return [*((kinds[0], line) for line in old), *((kinds[1], line) for line in new)]


def _place(row: Row, rows: list[Row]) -> None:
    """Put an item's row in the place of its fields' rows; failing those, in tag order."""
    taken: list[int] = []
    for at, (kind, line) in enumerate(row.changes):
        if kind in _PRESENT:
            free = (n for n, other in enumerate(rows) if other.item is None and n not in taken)
            found = next((n for n in free if _is_same(rows[n].line or "", line)), None)
            if found is not None:
                taken.append(found)
            elif kind != "added":  # another item has replaced the field, or shows it
                row.changes[at] = "dropped", line
    if row.line is None:
        place = next((n for n, other in enumerate(rows) if other.line), len(rows))
    elif taken:
        place = min(taken)
    else:
        tags = ((n, (other.line or "")[:3]) for n, other in enumerate(rows))
        place = (
            max((n for n, tag in tags if tag == "LDR" or "0" < tag <= row.line[:3]), default=0) + 1
        )
    for n in sorted(taken, reverse=True):
        del rows[n]
    rows.insert(place, row)


def _holds(row: Row, line: str | None) -> bool:
    present = (each for kind, each in row.changes if kind in _PRESENT)
    return line is not None and any(_is_same(each, line) for each in present)


def _is_same(first: str, second: str) -> bool:
    """Merging sets the first indicator of 245, so that is left out of the comparison."""
    return first == second or (first[:3] == second[:3] == "245" and first[5:] == second[5:])
