"""The first pass, which runs in worker processes: each record through the pipeline, no model."""

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from uuid import uuid4

from pymarc import Record

from titulka.batch.matching import printable
from titulka.batch.packing import pack_draft, pack_page, suggested_row
from titulka.batch.store import PageRow, ProblemRow, Row
from titulka.core.errors import InputError, SettingsError, StorageError
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.reading import Reading
from titulka.core.suggestion import Suggestion
from titulka.formats import Chunk, Entry, writer_for
from titulka.formats.building import LEADER_TAGS
from titulka.formats.parallel import map_chunks
from titulka.indexes import WithDecisions
from titulka.live import open_live
from titulka.pages import pages_from_bytes, read_pages
from titulka.pipeline import Session
from titulka.settings import Settings


@dataclass(frozen=True)
class Task:
    chunk: Chunk
    #: The records up to this number were done by an earlier run.
    after: int
    page_files: dict[int, list[Path]]
    output_format: str
    #: How many records the file holds, or seems to so far.
    expected: int


@dataclass
class Done:
    expected: int
    rows: list[Row] = field(default_factory=list)
    pages: list[PageRow] = field(default_factory=list)
    problems: list[ProblemRow] = field(default_factory=list)
    #: What the output format's writer has to say to whoever loads the records.
    warnings: list[str] = field(default_factory=list)


# By run, since a small file is worked on in the caller's process, beside any other batch.
_sessions: dict[str, Session] = {}


def work_through(
    tasks: Iterable[Task], settings: Settings, started: float | None, workers: int | None = None
) -> Generator[Done, None, None]:
    """`started` is the time at which the run began; without it no live source is asked."""
    run = uuid4().hex
    try:
        yield from map_chunks(
            partial(_work, run),
            tasks,
            initializer=_open,
            initargs=(run, settings, started),
            workers=workers,
        )
    finally:
        _sessions.pop(run, None)


def _open(run: str, settings: Settings, started: float | None) -> None:
    _sessions[run] = session = Session.open(settings, offline=True)
    if isinstance(session.precedents, WithDecisions):
        session.precedents = session.precedents.if_any()
    session.live = open_live(settings, batch_started=started) if started else None


def _work(run: str, task: Task) -> Done:
    done = Done(task.expected)
    for entry, is_kept in _entries(task, _sessions[run]):
        if entry.number <= task.after:
            continue
        if entry.record is None:
            done.rows.append(Row(entry.number, entry.label, "", "unreadable", data=entry.raw))
            done.problems.append(ProblemRow("unreadable", entry.number, entry.problem or ""))
        else:
            _suggest(_sessions[run], task, entry, entry.record, done, is_kept=is_kept)
    return done


def _entries(task: Task, session: Session) -> Iterator[tuple[Entry, bool]]:
    """Each record, and whether it is kept as its own bytes; then only some fields are decoded."""
    chunk = task.chunk
    if not chunk.format == task.output_format == "iso2709":
        yield from ((entry, False) for entry in chunk.entries())
        return
    some = list(chunk.entries(session.tags | set(LEADER_TAGS)))
    kept = [not (entry.repairs or chunk.encoding) and _is_exact(entry.raw) for entry in some]
    whole = some if all(kept) else chunk.entries()
    for part, is_kept, full in zip(some, kept, whole, strict=True):
        yield (part if is_kept else full), is_kept


def _suggest(
    session: Session, task: Task, entry: Entry, draft: Record, done: Done, *, is_kept: bool
) -> None:
    number, notes = entry.number, list(entry.repairs)
    pages: list[Page] = []
    for path in task.page_files.get(number, ()):
        try:
            pages += _read(path)
        except Exception as error:  # one bad scan must not stop the other books
            notes.append(printable(_cause(error, f"{path.name}: ")))
            done.problems.append(ProblemRow("page", number, f"{entry.label}: {notes[-1]}"))
    data = entry.raw if is_kept else _encoded(entry, draft, task)
    done.warnings += writer_for(task.output_format).warnings(draft, number)
    try:
        suggestion = session.suggest(draft, pages, label=entry.label)
    except (SettingsError, StorageError):
        raise
    except Exception as error:
        notes.append(failure_notice(error))
        done.problems.append(ProblemRow("failed", number, f"{entry.label}: {notes[-1]}"))
        title = " ".join(" ".join(f.get_subfields("a")) for f in draft.get_fields("245"))
        empty = Suggestion(record=entry.label, title=title.rstrip(" /:;="), reading=Reading())
        packed = None if is_kept else pack_draft(draft)
        row = suggested_row(number, empty, notes, unread=False, draft=packed, data=data)
        done.rows.append(row._replace(status="failed"))
        return
    unread = suggestion.for_model
    packed = None
    if unread or suggestion.proposals or suggestion.questions or data is None:
        packed = None if is_kept else pack_draft(draft)
        done.pages += [pack_page(number, page) for page in pages]
    done.rows.append(
        suggested_row(number, suggestion, notes, unread=unread, draft=packed, data=data)
    )


def _read(path: Path) -> list[Page]:
    name = printable(path.name)
    if not path.is_file():
        raise InputError(tr(f"{name}: není to běžný soubor.", f"{name}: not an ordinary file."))
    return read_pages(path) if name == path.name else pages_from_bytes(path.read_bytes(), name)


def failure_notice(error: Exception) -> str:
    return tr(
        f"Záznam se nepodařilo zpracovat a je zapsán beze změny ({_cause(error)}).",
        f"The record could not be processed and is written unchanged ({_cause(error)}).",
    )


def _cause(error: Exception, where: str = "") -> str:
    return (
        str(error) if isinstance(error, InputError) else f"{where}{type(error).__name__}: {error}"
    )


def _encoded(entry: Entry, draft: Record, task: Task) -> bytes | None:
    try:
        return writer_for(task.output_format).encode(draft, entry.number)
    except InputError:
        return None


def _is_exact(raw: bytes) -> bool:
    """Whether an ISO 2709 record says UTF-8 and counts in bytes, so needs no rewriting."""
    base = raw.find(b"\x1e") + 1
    last = raw[base - 10 : base - 1]
    return (
        raw.startswith(b"%05d" % len(raw))
        and raw[9:17] == b"a22%05d" % base
        and raw[20:24] == b"4500"
        and last.isdigit()
        and base + int(last[:4]) + int(last[4:]) + 1 == len(raw)
    )
