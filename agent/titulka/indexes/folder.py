"""Where the indexes lie, and how a new one takes the old one's place.

Each build is a new numbered file, and the highest number is the index. Nothing is overwritten,
so a killed build harms nothing, and Windows does not mind that a server has the old file open.
"""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Literal

from titulka.core.errors import StorageError
from titulka.core.messages import tr
from titulka.indexes.store import SCHEMA, Store, Writer, read_only_uri

IndexName = Literal["authorities", "precedents"]


def index_folder(home: Path) -> Path:
    return home / "indexes"


def _builds(home: Path, name: IndexName) -> list[tuple[int, Path]]:
    paths = index_folder(home).glob(f"{name}-*.sqlite")
    numbered = ((path.stem.removeprefix(f"{name}-"), path) for path in paths)
    return sorted((int(number), path) for number, path in numbered if number.isdecimal())


def index_path(home: Path, name: IndexName) -> Path | None:
    builds = _builds(home, name)
    return builds[-1][1] if builds else None


def open_store(home: Path, name: IndexName) -> Store | None:
    path = index_path(home, name)
    try:
        return Store.open(path) if path else None
    except StorageError:
        if index_path(home, name) == path:
            raise
        return open_store(home, name)  # A build was swapped in at this very moment.


@contextmanager
def sole_builder(home: Path, name: IndexName) -> Iterator[None]:
    """Keep other imports and updates of this index out, and explain a failing disk."""
    from filelock import FileLock, Timeout

    folder = index_folder(home)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / f"{name}.lock", timeout=0):
            yield
    except Timeout:
        raise StorageError(
            tr(
                f"Index ve složce {folder} právě sestavuje jiný běh. Počkejte, až skončí.",
                f"Another run is building the index in {folder}. Wait for it to finish.",
            )
        ) from None
    except (OSError, sqlite3.Error) as error:
        raise StorageError(
            tr(
                f"Index ve složce {folder} nelze zapsat ({error}). Dosavadní index se nezměnil.",
                f"Cannot write the index in {folder} ({error}). The old index is unchanged.",
            )
        ) from None


@contextmanager
def building(
    home: Path, name: IndexName, start: Literal["empty", "beside", "copy"]
) -> Iterator[Writer]:
    """A writer on a new file, which becomes the index if the block ends without an error.

    The file starts empty, empty `beside` the old index for the writer to read, or as a copy of
    that. The caller is the `sole_builder`, and calls the writer's `finish`.
    """
    builds = _builds(home, name)
    number, old = builds[-1] if builds else (0, None)
    draft = index_folder(home) / f"{name}.building"
    draft.unlink(missing_ok=True)
    try:
        if old and start != "empty":
            Store.open(old).close()  # Refuses a newer or a broken one.
        if old and start == "copy":
            shutil.copyfile(old, draft)
        with closing(sqlite3.connect(str(draft.absolute()), uri=True)) as connection:
            # The file is thrown away on any failure, so it needs no journal.
            connection.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -48000;"
                + ("" if old and start == "copy" else SCHEMA)
            )
            if old and start != "empty":
                connection.execute("ATTACH ? AS old", (read_only_uri(old),))
            yield Writer(connection)
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(draft.with_name(f"{name}-{number + 1}.sqlite"))
    finally:
        draft.unlink(missing_ok=True)
    for _, path in builds:
        with suppress(OSError):  # Open on Windows; the next build clears it away.
            path.unlink()
