"""The files of a batch folder: their names, the lock, and writing that is whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from titulka.batch.store import unwritable
from titulka.core.errors import StorageError
from titulka.core.messages import tr

STATE = "state"
DATABASE = f"{STATE}/batch.sqlite"
REPLIES = f"{STATE}/replies"
REQUESTS = "requests"
SUGGESTIONS = "suggestions.jsonl"
REPORT = "report.html"
SHEET = "review.xlsx"
PROBLEMS = "problems.txt"
TOO_LONG = "too-long.xml"
RECORDS = "records"
UNREADABLE = "unreadable"
SUFFIXES = (".xml", ".mrc", ".txt", ".mrk", ".json")

#: Every name that a run may replace or remove.
OUTPUTS = (
    *(stem + suffix for stem in (RECORDS, UNREADABLE) for suffix in SUFFIXES),
    SUGGESTIONS,
    REPORT,
    PROBLEMS,
    TOO_LONG,
)

# The workers of a killed run hold its lock for a moment longer.
_LOCK_SECONDS = 1.5


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unwritable(path, error.strerror or str(error)) from None


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out. The system frees the lock when a process dies, however it dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / STATE / "lock", timeout=_LOCK_SECONDS)
    with writing(folder):
        (folder / STATE).mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except Timeout:
            raise StorageError(
                tr(
                    f"Se složkou {folder} právě pracuje jiný běh Titulky. Počkejte, až skončí.",
                    f"Another run of Titulka is working in {folder}. Wait until it ends.",
                )
            ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is whole and on disk."""
    unfinished = path.parent / STATE / f"{path.name}.part"
    try:
        with writing(path):
            with unfinished.open("wb", buffering=1 << 20) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            unfinished.replace(path)
    finally:
        with suppress(OSError):
            unfinished.unlink()


def remove(path: Path) -> None:
    with writing(path):
        path.unlink(missing_ok=True)
