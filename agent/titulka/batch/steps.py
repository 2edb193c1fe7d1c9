"""Steps of a batch's review that can be undone, and one decision for all points alike."""

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import Literal

from titulka.batch.batch_record import Amendments, BatchRecord
from titulka.batch.folder import Batch
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.review import Decision, Item

MOST_STEPS = 200
#: In one transaction, for which a run in the same folder has to wait.
_RECORDS_AT_ONCE = 50


class _Stored(Schema):
    decisions: dict[str, Decision]
    amendments: Amendments | None

    @classmethod
    def of(cls, record: BatchRecord) -> "_Stored":
        return cls(decisions=dict(record.decisions), amendments=record.amendments)


class _Change(Schema):
    number: int
    before: _Stored
    after: _Stored


class _Step(Schema):
    changes: list[_Change]


def note_step(batch: Batch, changes: Sequence[tuple[BatchRecord, BatchRecord]]) -> int | None:
    """Keep records as they were before and after a step. Gives what `undo_step` takes."""
    noted = (
        _Change(number=a.number, before=_Stored.of(a), after=_Stored.of(b)) for a, b in changes
    )
    step = _Step(changes=[change for change in noted if change.before != change.after])
    if not step.changes:
        return None
    with batch.store.transaction():
        batch.store.query("INSERT INTO steps (changes) VALUES (?)", step.model_dump_json())
        number: int = batch.store.value("SELECT max(number) FROM steps")
        batch.store.query("DELETE FROM steps WHERE number <= ?", number - MOST_STEPS)
    return number


def undo_step(batch: Batch, number: int) -> tuple[list[int], list[int]]:
    """Gives the records that were put back, and those left alone as they have changed since."""
    undone, changed = [], []
    with batch.store.transaction():
        stored = batch.store.value("SELECT changes FROM steps WHERE number = ?", number)
        if stored is None:
            raise InputError(
                tr("Tento krok už nelze vrátit.", "This step can no longer be undone.")
            )
        for change in _Step.model_validate_json(stored).changes:
            record, before = batch.record(change.number), change.before
            if _Stored.of(record) != change.after:
                changed.append(change.number)
                continue
            old = BatchRecord(
                record.row, record.format, before.decisions, before.amendments, record.lang
            )
            review = batch.review_of(record)
            review.restore(old.state)
            batch.save(record, review)
            undone.append(change.number)
        batch.store.query("DELETE FROM steps WHERE number = ?", number)
    return undone, changed


def open_alike(batch: Batch, item: Item) -> Iterator[tuple[BatchRecord, list[Item]]]:
    """Each record with its open items that put the same question as `item`."""
    likeness = item.likeness
    for record in batch.each_record("review"):
        if alike := [each for each in record.items if each.is_open and each.likeness == likeness]:
            yield record, alike


def decide_alike(
    batch: Batch, item: Item, verdict: Literal["accept", "reject"], up_to: int
) -> tuple[int, int | None, list[str]]:
    """Decide all open items like `item` in the records `up_to` a number, as one step.

    Gives how many records that was, the step, and why each of the others was left open.
    """
    changes, refused = [], []
    alike = takewhile(lambda found: found[0].number <= up_to, open_alike(batch, item))
    while some := list(islice(alike, _RECORDS_AT_ONCE)):
        with batch.store.transaction():
            for record, items in some:
                decisions = {each.key: Decision(verdict=verdict) for each in items}
                try:
                    changes.append((record, batch.decide(record.number, decisions)))
                except InputError as error:
                    refused.append(f"{record.label}: {error}")
    return len(changes), note_step(batch, changes), refused
