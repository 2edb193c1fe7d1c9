"""Takes the decisions marked in the review sheets into the store, and rewrites the outputs."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from titulka.batch import files
from titulka.batch.batch_record import BatchRecord, number_in
from titulka.batch.folder import Batch
from titulka.batch.outputs import write_outputs
from titulka.batch.sheet import Mark, cell_text, filled_sheets, read_marks
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.text import fold
from titulka.review import Decision, Item, RecordReview, Verdict
from titulka.review.edits import job

_WORDS: dict[Verdict, str] = {
    "accept": "accept accepted yes ok přijmout přijato přijímám schválit schváleno potvrdit ano",
    "reject": "reject rejected no zamítnout zamítnuto zamítám odmítnout odmítnuto ne",
    "edit": "edit edited upravit upraveno úprava opravit opraveno",
}
_NUMBER = re.compile(r"[0-9]{1,3}(\.0?)?")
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
        paths, others = (sheets, []) if sheets else filled_sheets(batch.folder)
        read = [(path, read_marks(path)) for path in paths]
        applied.notices += [
            tr(
                f"Soubor {path.name} se nečetl. Jsou-li v něm rozhodnutí, zadejte jej volbou --sheet.",
                f"{path.name} was not read. If it holds decisions, name it with --sheet.",
            )
            for path in others
        ]
        with batch.store.transaction():
            for path, marks in read:
                _apply_sheet(batch, path, marks, applied)
        applied.notices += write_outputs(batch, sheets=False)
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
            decisions, record = _decide(batch, fresh, taken)
        except InputError as error:
            at = [error.mark] if isinstance(error, _RowError) else fresh
            rows = ", ".join(str(mark.row) for mark in at)
            where = tr(f"řádek {rows}, záznam {at[0].record}", f"row {rows}, record {at[0].record}")
            applied.refused.append(f"{path.name}, {where}: {error}")
            continue
        batch.store.put("marks", [(name, mark.key, _said(mark)) for mark in fresh])
        applied.counts.update(each.verdict if each else "withdrawn" for each in decisions.values())
        applied.notices += [
            f"{record.label}: {item.note}"
            for item in record.items
            if item.note and item.decision and item.key in decisions
        ]


def _said(mark: Mark) -> str:
    return f"{mark.decision}\n{mark.edited}\n{mark.field}" if mark.decision or mark.edited else ""


def _decide(
    batch: Batch, marks: list[Mark], taken: dict[str, str]
) -> tuple[dict[str, Decision | None], BatchRecord]:
    number = number_in(marks[0].key)
    if number is None:
        raise InputError(
            tr(
                "Řádek nemá platný klíč; zkopírujte jej z řádku, k němuž rozhodnutí patří.",
                "The row has no valid key; copy it from the row that the decision belongs to.",
            )
        )
    record = batch.record(number)
    review = batch.review_of(record)
    decisions: dict[str, Decision | None] = {}
    for mark in marks:
        try:
            decision = _decision(mark, record.label, review)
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
    # Accepting keeps an edit, but not the one that this very row held until she rubbed it out.
    erased = [key for key in decisions if _verdict(taken.get(key, "")) in ("edit", "choice")]
    with review.one_step():
        review.decide(dict.fromkeys(erased))
        review.decide(decisions, allow_errors=False)
    return decisions, batch.save(record, review) if decisions else record


def _verdict(said: str) -> Verdict | Literal["choice"] | None:
    word = said.partition("\n")[0]
    return "choice" if _NUMBER.fullmatch(word) else _VERDICTS.get(fold(word))


def _chosen(item: Item, number: int, review: RecordReview) -> Decision:
    """A choice as an edit, so that changing or clearing its cell works as for any other."""
    review.choose(item.key, number)
    lines = [line for now in review.items if now.work == item.work for line in now.proposed]
    decision = next((now.decision for now in review.items if now.key == item.key), None)
    if review.can_undo:
        review.undo()
    if decision and item.choices[number - 1].kind == "field":
        return decision
    return Decision(verdict="edit", field="\n".join(line for line in lines if job(line) == "work"))


def _decision(mark: Mark, label: str, review: RecordReview) -> Decision | None:
    item = review.item(mark.key)
    # A spreadsheet may have made a number of a 001.
    if mark.record.lstrip("0") != cell_text(label).lstrip("0"):
        raise InputError(
            tr(
                f"Klíč řádku patří záznamu {label}. Nebyly seřazeny jen některé sloupce?",
                f"The row's key belongs to record {label}. Were only some columns sorted?",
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
    verdict = _verdict(mark.decision)
    if verdict is None:
        raise InputError(
            tr(
                f"„{mark.decision}“ není rozhodnutí. Napište přijmout, zamítnout, upravit, nebo číslo možnosti.",
                f'"{mark.decision}" is not a decision. Write accept, reject, edit or the number of a choice.',
            )
        )
    proposed = cell_text(item.proposal.field).strip() if item.proposal else ""
    edited = mark.edited or (mark.field if mark.field != proposed else "")
    if verdict in ("accept", "choice") and edited and edited != proposed:
        raise InputError(
            tr(
                f"Pole je upravené, ale rozhodnutí zní „{mark.decision}“. Zvolte „upravit“, nebo úpravu vraťte.",
                f'The field is edited, but the decision is "{mark.decision}". Choose "edit", or undo the edit.',
            )
        )
    if verdict == "choice":
        return _chosen(item, int(mark.decision.partition(".")[0]), review)
    return Decision(verdict=verdict, field=edited if verdict == "edit" else None)
