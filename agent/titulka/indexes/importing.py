"""Reading files of records into an index, on all cores."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.formats import Chunk, Source, read_chunks
from titulka.formats.parallel import map_chunks, worker_count
from titulka.indexes import authority_rows, precedent_rows
from titulka.indexes.folder import IndexName, building, index_path, sole_builder
from titulka.indexes.skimming import Skimmed, for_index, skim
from titulka.indexes.store import Row, Writer

#: Told what is going on, how much of it is done, and out of how much if that is known.
Progress = Callable[[str, int, int | None], None]

_MOST_PROBLEMS = 20
_LOST_CHARACTER = "\ufffd".encode()
_SYSTEM_NUMBER = re.compile(r"(?:^|doc_number=)(\d{9})(?:$|&)")


def import_workers() -> int:
    """One process writes the index, and more than four readers would only wait in memory."""
    return min(worker_count(), 4)


def no_progress(stage: str, done: int, total: int | None) -> None:
    pass


@dataclass
class Outcome:
    """What an import or an update did."""

    read: int = 0
    #: Records in the index afterwards.
    total: int = 0
    set_aside: int = 0
    #: Why, for the first few.
    problems: list[str] = field(default_factory=list)

    def put_aside(self, problem: str) -> None:
        self.set_aside += 1
        if len(self.problems) < _MOST_PROBLEMS:
            self.problems.append(problem)


class _Batch(NamedTuple):
    rows: list[Row]
    problems: list[str]
    #: Why the last record cannot be read; at the end of a file, a sign that it was cut short.
    broken_end: str | None


def row_for(name: IndexName, record: Record | Skimmed, label: str) -> Row:
    """Raises InputError, naming the record, when it has no place in this index."""
    try:
        if isinstance(record, Skimmed):
            row = authority_rows.skimmed_row(record)
        elif name == "authorities":
            row = authority_rows.authority_row(record)
        else:
            row = precedent_rows.precedent_row(record)
        # Headings are taken from the index verbatim, so it must hold no garbled one.
        if row.data and _LOST_CHARACTER in row.data:
            raise InputError(tr("obsahuje nečitelný znak", "it holds an unreadable character"))
        return row
    except InputError as error:
        raise InputError(
            tr(f"Záznam {label} byl vynechán: {error}.", f"Record {label} was left out: {error}.")
        ) from None


def _convert(name: IndexName, national: bool, chunk: Chunk) -> _Batch:
    rows, problems, broken = [], [], None
    for item in skim(chunk, authority_rows.TAGS) if name == "authorities" else _books(chunk):
        if isinstance(item, str):
            problems.append(broken := item)
            continue
        (label, record), broken = item, None
        try:
            row = row_for(name, record, label)
        except InputError as error:
            problems.append(str(error))
            continue
        rows.append(_numbered(row, record) if national and row.data else row)
    return _Batch(rows, problems, broken)


def _books(chunk: Chunk) -> Iterator[tuple[str, Record] | str]:
    for entry in chunk.entries(precedent_rows.TAGS):
        read = for_index(entry)
        yield read if isinstance(read, str) else (entry.label, read)


def _numbered(row: Row, record: Record | Skimmed) -> Row:
    """With Aleph's system number, where the dump gives one in 998."""
    for tag, _, pairs in (record if isinstance(record, Skimmed) else Skimmed.of(record)).fields:
        if tag == "998" and (match := _SYSTEM_NUMBER.search(dict(pairs).get("a", ""))):
            return row._replace(system_number=match[1])
    return row


def add_source(
    writer: Writer,
    name: IndexName,
    source: Source,
    outcome: Outcome,
    progress: Progress,
    *,
    encoding: str | None = None,
    label: str | None = None,
    national: bool = False,
) -> str | None:
    """Add a source's records, and say why its last one cannot be read if that is so.

    Raises InputError when the source gives nothing that belongs in this index.
    """
    chunks = read_chunks(source, encoding=encoding, name=label, size=1000)
    batches = map_chunks(partial(_convert, name, national), chunks, workers=import_workers())
    before, first_problem, broken_end = outcome.read, "", None
    for batch in batches:
        rows, problems, broken_end = batch
        writer.add(rows, national=national)
        outcome.read += len(rows)
        for problem in problems:
            outcome.put_aside(problem)
            first_problem = first_problem or problem
        progress(tr("Načítání záznamů", "Reading records"), outcome.read, None)
    if outcome.read == before:
        shown = label or (str(source) if isinstance(source, str | Path) else "-")
        raise InputError(f"{_nothing_usable(name, shown)} {first_problem}".strip())
    return broken_end


def _nothing_usable(name: IndexName, source: str) -> str:
    if name == "authorities":
        return tr(
            f"{source} neobsahuje žádný použitelný autoritní záznam (bibliografické záznamy patří "
            "mezi precedenty). Index se nezměnil.",
            f"{source} holds no usable authority record (bibliographic records belong "
            "among the precedents). The index is unchanged.",
        )
    return tr(
        f"{source} neobsahuje žádný použitelný bibliografický záznam (autoritní záznamy patří "
        "mezi autority). Index se nezměnil.",
        f"{source} holds no usable bibliographic record (authority records belong "
        "among the authorities). The index is unchanged.",
    )


def finish(writer: Writer, outcome: Outcome, progress: Progress, **facts: str | None) -> None:
    progress(tr("Řazení indexu", "Sorting the index"), outcome.read, None)
    outcome.total = writer.finish({"updated": datetime.now(UTC).isoformat(), **facts})


def import_records(
    home: Path,
    name: IndexName,
    sources: Sequence[Source],
    *,
    replace: bool = False,
    encoding: str | None = None,
    label: str | None = None,
    progress: Progress = no_progress,
) -> Outcome:
    """Add the sources' records to the index, all or none; `replace` starts afresh.

    Messages call a source `label`, or else by its own name.
    """
    outcome = Outcome()
    with sole_builder(home, name), building(home, name, "empty" if replace else "copy") as writer:
        for source in sources:
            cut = add_source(
                writer, name, source, outcome, progress, encoding=encoding, label=label
            )
            if cut and replace and index_path(home, name):
                raise InputError(
                    tr(
                        f"{cut} Soubor je zřejmě neúplný, a proto index nenahradil.",
                        f"{cut} The file seems cut short, so it did not replace the index.",
                    )
                )
        finish(writer, outcome, progress)
    return outcome
