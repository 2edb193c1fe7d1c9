"""Writes what a batch hands over; all of it comes from the store, so it can be written again."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from titulka.batch import files
from titulka.batch.folder import Batch, Oversize
from titulka.batch.report import write_report
from titulka.batch.sheet import write_sheets
from titulka.batch.store import ProblemRow
from titulka.batch.summary import problem_name
from titulka.core.messages import speaking, tr
from titulka.formats import writer_for, xml_records
from titulka.formats.parallel import map_chunks, worker_count
from titulka.settings import Settings

#: From this many records on, the files are written side by side in worker processes.
_MANY_RECORDS = 5000

_Part = Callable[[Batch], Sequence[str | None]]


def write_outputs(batch: Batch, *, sheets: bool = True) -> list[str]:
    """Bring the folder's files up to date, and give any notices. The caller holds the lock."""
    batch.require_complete()
    notices = _settle_decisions(batch)
    too_long = batch.problems("too_long")
    parts: list[_Part] = [write_sheets if sheets else _no_sheets, _report, _records, _rest]
    with speaking(batch.basis.lang):
        if batch.store.last_number < _MANY_RECORDS:
            kept, *names = (part(batch) for part in parts)
        else:
            workers = min(worker_count(), len(parts))
            in_worker = partial(_in_worker, batch.folder, batch.settings)
            kept, *names = map_chunks(in_worker, parts, workers=workers)
        # Which records are too long is known only once they have been written.
        if batch.problems("too_long") != too_long:
            write_report(batch)
        written = {*chain(*names), _write_problems(batch)}
    for stale in set(files.OUTPUTS) - written:
        files.remove(batch.folder / stale)
    for name in kept:
        notices.append(
            tr(
                f"Tabulka {name} byla upravena nebo je otevřená, a proto zůstává, jak je.",
                f"The sheet {name} has been edited or is open, so it stays as it is.",
            )
        )
    return notices


def _in_worker(folder: Path, settings: Settings, part: _Part) -> Sequence[str | None]:
    with Batch.open(folder, settings) as batch, speaking(batch.basis.lang):
        return part(batch)


def _no_sheets(_: Batch) -> list[str]:
    return []


def _report(batch: Batch) -> list[str]:
    write_report(batch)
    return [files.REPORT]


def _records(batch: Batch) -> list[str | None]:
    with files.replacing(batch.records_path) as file:
        oversize = batch.export(file)
    return [batch.records_path.name, _write_oversize(batch, oversize)]


def _rest(batch: Batch) -> list[str | None]:
    return [_write_suggestions(batch), _write_unreadable(batch)]


def _settle_decisions(batch: Batch) -> list[str]:
    """After --restart, a decision counts again if its record and proposal came back the same."""
    if not (lapsed := batch.settle_all()):
        return []
    return [
        tr(
            f"Záznamy, u nichž dřívější rozhodnutí už neplatí, protože se změnily: {lapsed}.",
            f"Records whose earlier decisions no longer hold, as they have changed: {lapsed}.",
        )
    ]


def _write_oversize(batch: Batch, oversize: list[Oversize]) -> str | None:
    batch.store.replace_problems(["too_long"], [_too_long(batch, each) for each in oversize])
    if not oversize:
        return None
    writer = writer_for("marcxml")
    with files.replacing(batch.folder / files.TOO_LONG) as file:
        file.write(writer.header)
        file.writelines(xml_records.encode(each.record, each.number) for each in oversize)
        file.write(writer.footer)
    return files.TOO_LONG


def _too_long(batch: Batch, oversize: Oversize) -> ProblemRow:
    main, side = batch.records_path.name, files.TOO_LONG
    if oversize.draft_written:
        where = tr(
            f"V {main} je beze změny, doplněný je v {side}.",
            f"It is unchanged in {main}, and with its new fields in {side}.",
        )
    else:
        where = tr(f"Je v {side}, nikoli v {main}.", f"It is in {side}, not in {main}.")
    return ProblemRow("too_long", oversize.number, f"{oversize.message} {where}")


def _write_suggestions(batch: Batch) -> str:
    with files.replacing(batch.folder / files.SUGGESTIONS) as file:
        file.writelines(row.suggestion + b"\n" for row in batch.store.each_row() if row.suggestion)
    return files.SUGGESTIONS


def _write_unreadable(batch: Batch) -> str | None:
    if not batch.problems("unreadable", 1):
        return None
    format = batch.basis.input_format
    name = files.UNREADABLE + (".json" if format == "json" else writer_for(format).suffix)
    ending = {"iso2709": b"", "line": b"\n\n", "mrk": b"\n\n"}.get(format, b"\n")
    with files.replacing(batch.folder / name) as file:
        for row in batch.store.each_row("status = 'unreadable'"):
            data = row.data or b""
            file.write(data if data.endswith(ending) else data + ending)
    return name


def _write_problems(batch: Batch) -> str | None:
    kinds = batch.summary().problems
    if not kinds:
        return None
    with files.replacing(batch.folder / files.PROBLEMS) as file:
        for kind, count in kinds.items():
            lines = [f"  {problem.message}\n" for problem in batch.problems(kind)]
            file.write(f"{problem_name(kind)}: {count}\n{''.join(lines)}\n".encode())
    return files.PROBLEMS
