"""Takes the decisions marked in the review sheets into the store, and rewrites the outputs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from titulka.batch import files
from titulka.batch.folder import Batch
from titulka.batch.outputs import write_outputs
from titulka.batch.review import BatchRecord, Decision, Verdict, no_longer_proposed, number_in
from titulka.batch.sheet import Mark, cell_text, read_marks, sheet_paths
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.text import fold

_WORDS: dict[Verdict, str] = {
    "accept": "accept accepted yes ok přijmout přijato přijímám schválit schváleno potvrdit ano",
    "reject": "reject rejected no zamítnout zamítnuto zamítám odmítnout odmítnuto ne",
    "edit": "edit edited upravit upraveno úprava opravit opraveno",
}
_VERDICTS = {word: verdict for verdict, words in _WORDS.items() for word in fold(words).split()}


@dataclass
class Applied:
    #: The new and changed decisions by verdict; `withdrawn` counts the cells that were cleared.
    counts: Counter[str] = field(default_factory=Counter)
    #: One sentence for each record whose marks were not taken, with its sheet and rows.
    refused: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


class _RowError(InputError):
    def __init__(self, mark: Mark, cause: object) -> None:
        super().__init__(str(cause))
        self.mark = mark


def apply_sheets(batch: Batch, sheets: Sequence[Path] = ()) -> Applied:
    """Merge what is marked in `sheets`, by default the folder's own, and what is stored already.

    A record's marks are taken all or none. Only marks that changed since they were last taken
    count, so an old sheet does not undo what was decided elsewhere later.
    """
    applied = Applied()
    with files.locked(batch.folder):
        batch.require_complete()
        read = [(path, read_marks(path)) for path in sheets or sheet_paths(batch.folder)]
        with batch.store.transaction():
            for path, marks in read:
                _apply_sheet(batch, path, marks, applied)
        applied.notices = write_outputs(batch, sheets=False)
    return applied


def refresh_outputs(batch: Batch) -> list[str]:
    """Rewrite the folder's files after `Batch.decide`; gives any notices."""
    with files.locked(batch.folder):
        return write_outputs(batch)


def _apply_sheet(batch: Batch, path: Path, marks: list[Mark], applied: Applied) -> None:
    inside = path.resolve().parent == batch.folder.resolve()
    name = path.name if inside else path.resolve().as_uri()
    taken = dict(batch.store.query("SELECT key, mark FROM marks WHERE sheet = ?", name))
    marked = {mark.key for mark in marks if _said(mark)}
    by_record = defaultdict[object, list[Mark]](list)
    for mark in marks:
        if _said(mark) or (taken.get(mark.key) and mark.key not in marked):
            by_record[number_in(mark.key) or -mark.row].append(mark)
    for group in by_record.values():
        changed = {mark.key for mark in group if _said(mark) != taken.get(mark.key, "")}
        if not (fresh := [mark for mark in group if mark.key in changed]):
            continue
        try:
            decisions = _decide(batch, fresh)
        except InputError as error:
            at = [error.mark] if isinstance(error, _RowError) else fresh
            rows = ", ".join(str(mark.row) for mark in at)
            where = tr(f"řádek {rows}, záznam {at[0].record}", f"row {rows}, record {at[0].record}")
            applied.refused.append(f"{path.name}, {where}: {error}")
            continue
        batch.store.put("marks", [(name, mark.key, _said(mark)) for mark in fresh])
        applied.counts.update(each.verdict if each else "withdrawn" for each in decisions.values())


def _said(mark: Mark) -> str:
    return f"{mark.decision}\n{mark.edited}\n{mark.field}" if mark.decision or mark.edited else ""


def _decide(batch: Batch, marks: list[Mark]) -> dict[str, Decision | None]:
    number = number_in(marks[0].key)
    if number is None:
        raise InputError(
            tr(
                "Řádek nemá platný klíč; zkopírujte jej z řádku, k němuž rozhodnutí patří.",
                "The row has no valid key; copy it from the row that the decision belongs to.",
            )
        )
    record = batch.record(number)
    decisions: dict[str, Decision | None] = {}
    for mark in marks:
        try:
            decision = _decision(mark, record)
        except InputError as error:
            if not _said(mark):
                continue  # a cleared row of an outdated sheet
            raise _RowError(mark, error) from None
        if decisions.setdefault(mark.key, decision) != decision:
            raise InputError(
                tr(
                    "Tentýž návrh má dvě různá rozhodnutí.",
                    "One proposal has two different decisions.",
                )
            )
    if decisions:
        batch.decide(number, decisions)
    return decisions


def _decision(mark: Mark, record: BatchRecord) -> Decision | None:
    item = next((item for item in record.items if item.key == mark.key), None)
    if item is None:
        raise no_longer_proposed()
    # A spreadsheet may have made a number of a 001.
    if mark.record.lstrip("0") != cell_text(record.label).lstrip("0"):
        raise InputError(
            tr(
                f"Klíč řádku patří záznamu {record.label}. Nebyly seřazeny jen některé sloupce?",
                f"The row's key belongs to record {record.label}. Were only some columns sorted?",
            )
        )
    if not _said(mark):
        return None
    if not mark.decision.strip():
        raise InputError(
            tr(
                "Pole je upraveno, ale chybí rozhodnutí. Zvolte „upravit“.",
                'The field is edited, but the decision is missing. Choose "edit".',
            )
        )
    verdict = _VERDICTS.get(fold(mark.decision))
    if verdict is None:
        raise InputError(
            tr(
                f"„{mark.decision}“ není rozhodnutí. Napište přijmout, zamítnout, nebo upravit.",
                f'"{mark.decision}" is not a decision. Write accept, reject or edit.',
            )
        )
    proposed = cell_text(item.proposal.field).strip() if item.proposal else ""
    edited = mark.edited or (mark.field if mark.field != proposed else "")
    if verdict == "accept" and edited and edited != proposed:
        raise InputError(
            tr(
                "Pole je upravené, ale rozhodnutí zní „přijmout“. Zvolte „upravit“, nebo úpravu vraťte.",
                'The field is edited, but the decision is "accept". Choose "edit", or undo the edit.',
            )
        )
    return Decision(verdict=verdict, field=edited if verdict == "edit" else None)
