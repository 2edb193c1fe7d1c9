"""Reading files of records into an index, on all cores."""

import dataclasses
import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.formats import Chunk, Source, read_chunks
from titulka.formats.parallel import map_chunks
from titulka.indexes import authority_rows, precedent_rows
from titulka.indexes.folder import IndexName, building, index_path, sole_builder
from titulka.indexes.store import Row, Writer

#: Told what is going on, how much of it is done, and out of how much if that is known.
Progress = Callable[[str, int, int | None], None]

_MOST_PROBLEMS = 20
_SYSTEM_NUMBER = re.compile(r"(?:^|doc_number=)(\d{9})(?:$|&)")


def no_progress(stage: str, done: int, total: int | None) -> None:
    pass


@dataclasses.dataclass
class Outcome:
    """What an import or an update did."""

    read: int = 0
    #: Records in the index afterwards.
    total: int = 0
    set_aside: int = 0
    #: Why, for the first few.
    problems: list[str] = dataclasses.field(default_factory=list)

    def put_aside(self, problem: str) -> None:
        self.set_aside += 1
        if len(self.problems) < _MOST_PROBLEMS:
            self.problems.append(problem)


class _Batch(NamedTuple):
    rows: list[Row]
    problems: list[str]
    #: Why the last record cannot be read; at the end of a file, a sign that it was cut short.
    broken_end: str | None


def row_for(name: IndexName, record: Record, label: str) -> Row:
    """Raises InputError, naming the record, when it has no place in this index."""
    try:
        if name == "authorities":
            return authority_rows.authority_row(record)
        return precedent_rows.precedent_row(record)
    except InputError as error:
        raise InputError(
            tr(f"Záznam {label} byl vynechán: {error}.", f"Record {label} was left out: {error}.")
        ) from None


def _convert(name: IndexName, national: bool, chunk: Chunk) -> _Batch:
    tags = authority_rows.TAGS if name == "authorities" else precedent_rows.TAGS
    rows, problems, broken = [], [], None
    for entry in _trimmed(chunk, tags).entries(tags):
        if entry.record is None:
            problems.append(broken := entry.problem or entry.label)
            continue
        broken = None
        try:
            row = row_for(name, entry.record, entry.label)
        except InputError as error:
            problems.append(str(error))
            continue
        rows.append(_numbered(row, entry.record) if national else row)
    return _Batch(rows, problems, broken)


def _trimmed(chunk: Chunk, tags: frozenset[str]) -> Chunk:
    """MARCXML without its other data fields, which cost less to cut out than to parse.

    Only a plain, well-formed field is cut, so a damaged one cannot take its neighbour along.
    """
    if chunk.format != "marcxml":
        return chunk
    unwanted = re.compile(
        rb'<datafield (?:ind[12]="." )*+tag="(?!%b)\d\d\d"(?: ind[12]=".")*+>'
        rb'(?:\s*+<subfield code=".">[^<]*+</subfield>)*+\s*+</datafield>'
        % "|".join(sorted(tags)).encode()
    )
    pieces = [(position, unwanted.sub(b"", raw)) for position, raw in chunk.pieces]
    return dataclasses.replace(chunk, pieces=pieces)


def _numbered(row: Row, record: Record) -> Row:
    """With Aleph's system number, where the dump gives one in 998."""
    for local in record.get_fields("998"):
        if match := _SYSTEM_NUMBER.search(local.get("a") or ""):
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
    batches = map_chunks(partial(_convert, name, national), chunks)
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
            f"{source} neobsahuje žádný použitelný autoritní záznam (bibliografické záznamy načítá "
            "titulka catalogue import). Index se nezměnil.",
            f"{source} holds no usable authority record (bibliographic records are for "
            "titulka catalogue import). The index is unchanged.",
        )
    return tr(
        f"{source} neobsahuje žádný použitelný bibliografický záznam (autoritní záznamy načítá "
        "titulka authority import). Index se nezměnil.",
        f"{source} holds no usable bibliographic record (authority records are for "
        "titulka authority import). The index is unchanged.",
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
    progress: Progress = no_progress,
) -> Outcome:
    """Add the sources' records to the index, all or none; `replace` starts afresh."""
    outcome = Outcome()
    with sole_builder(home, name), building(home, name, "empty" if replace else "copy") as writer:
        for source in sources:
            cut = add_source(writer, name, source, outcome, progress, encoding=encoding)
            if cut and replace and index_path(home, name):
                raise InputError(
                    tr(
                        f"{cut} Soubor je zřejmě neúplný, a proto index nenahradil.",
                        f"{cut} The file seems cut short, so it did not replace the index.",
                    )
                )
        finish(writer, outcome, progress)
    return outcome
