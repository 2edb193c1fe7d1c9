"""The files of a batch folder: their names, the lock, and writing that is whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from titulka.batch.store import unwritable
from titulka.core import atomic
from titulka.core.errors import StorageError
from titulka.core.messages import tr

STATE = "state"
DATABASE = f"{STATE}/batch.sqlite"
LOCK = f"{STATE}/lock"
REPLIES = f"{STATE}/replies"
#: Says that the folder is a batch's, even when its database has been deleted.
MARK = f"{STATE}/titulka-batch"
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
#: Windows' codes for access denied, a sharing violation and a lock violation.
_IN_USE = (5, 32, 33)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Windows refuses to replace or delete a file that another program has open.
        if getattr(error, "winerror", None) in _IN_USE and path.is_file():
            raise StorageError(
                tr(
                    f"Soubor {path} je otevřený v jiném programu. Zavřete jej a zopakujte tentýž "
                    "příkaz; hotová práce je uložena.",
                    f"{path} is open in another program. Close the file and repeat the same "
                    "command; the work done is kept.",
                )
            ) from None
        raise unwritable(path, error.strerror or str(error)) from None


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out. The system frees the lock when a process dies, however it dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / LOCK, timeout=_LOCK_SECONDS)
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
        with writing(folder):
            (folder / MARK).touch()
            for unfinished in (folder / STATE).glob("*.part"):  # of a run that was killed
                unfinished.unlink()
        yield
    finally:
        lock.release()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is whole and on disk."""
    with writing(path), atomic.replacing(path, scratch=path.parent / STATE) as file:
        yield file


def remove(path: Path) -> None:
    with writing(path):
        path.unlink(missing_ok=True)
