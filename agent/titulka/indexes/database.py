"""A small SQLite file that several threads and processes read and write at once."""

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from titulka.core.errors import StorageError
from titulka.core.messages import needs_newer, tr

_WAIT_FOR_WRITER = 30.0


class SharedDatabase:
    """The file is made by the first write; until then it reads as empty."""

    def __init__(self, path: Path, schema: Sequence[str], version: int) -> None:
        self.path = path
        self._schema = schema
        self._version = version
        self._db: sqlite3.Connection | None = None
        self._lock = threading.Lock()

    def read(self, statement: str, *values: object) -> list[Any]:
        if self._db is None and not self.path.exists():
            return []
        with self._connected() as db:
            return db.execute(statement, values).fetchall()

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of the block's changes are stored, or none."""
        with self._connected() as db, db:
            db.execute("BEGIN IMMEDIATE")
            yield db

    def close(self) -> None:
        if self._db:
            self._db.close()
            self._db = None

    # Lookups are handed round without an owner, and Windows cannot delete a file that is open.
    __del__ = close

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock:
                self._db = self._db or self._open()
                yield self._db
        except (OSError, sqlite3.Error) as error:
            raise StorageError(
                tr(
                    f"Soubor {self.path} nelze číst nebo zapsat ({error}).",
                    f"Cannot read or write the file {self.path} ({error}).",
                )
            ) from None

    def _open(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(
            self.path, timeout=_WAIT_FOR_WRITER, isolation_level=None, check_same_thread=False
        )
        try:
            self._prepare(db)
        except BaseException:
            db.close()
            raise
        return db

    def _prepare(self, db: sqlite3.Connection) -> None:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > self._version:
            raise StorageError(needs_newer("Soubor", "file", self.path, version))
        if version:
            return
        with db:
            db.execute("BEGIN IMMEDIATE")
            # Another process may have made the tables while this one waited for the lock.
            if not db.execute("PRAGMA user_version").fetchone()[0]:
                for statement in (*self._schema, f"PRAGMA user_version = {self._version}"):
                    db.execute(statement)
