"""The batch's database: every record's result, the decisions, and how far the work has got."""

import os
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

import orjson

from titulka.core.errors import StorageError
from titulka.core.messages import needs_newer, tr

#: Of the whole folder. Raise it whenever the tables, the facts or the making of keys change.
FORMAT_VERSION = 2

#: `merged`: every proposal was confirmed. `decided`: it has decisions, and nothing open.
#: `failed`: the pipeline failed, so it is passed on as it came.
Status = Literal["review", "decided", "merged", "unchanged", "failed", "unreadable"]
ProblemKind = Literal[
    "damaged", "unreadable", "failed", "too_long", "page", "ambiguous", "unmatched", "duplicate"
]

_VERSION_1 = """
CREATE TABLE facts (name TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
CREATE TABLE records (
    number INTEGER PRIMARY KEY, label TEXT NOT NULL, title TEXT NOT NULL, status TEXT NOT NULL,
    confirmed INTEGER NOT NULL, unread INTEGER NOT NULL, remarks INTEGER NOT NULL,
    notes BLOB, draft BLOB, suggestion BLOB, data BLOB
);
CREATE INDEX by_status ON records (status, number, confirmed);
CREATE INDEX by_label ON records (label);
CREATE INDEX for_model ON records (number) WHERE unread;
CREATE TABLE pages (number INTEGER NOT NULL, text BLOB NOT NULL, image BLOB);
CREATE INDEX pages_of ON pages (number);
CREATE TABLE problems (kind TEXT NOT NULL, number INTEGER, message TEXT NOT NULL);
CREATE TABLE decisions (
    number INTEGER, key TEXT, verdict TEXT NOT NULL, field TEXT, PRIMARY KEY (number, key)
) WITHOUT ROWID;
CREATE TABLE marks (sheet TEXT, key TEXT, mark TEXT NOT NULL, PRIMARY KEY (sheet, key))
"""
_VERSION_2 = """
ALTER TABLE records ADD COLUMN errors INTEGER NOT NULL DEFAULT 0;
UPDATE records SET errors = (
    SELECT count(*) FROM json_each(CAST(suggestion AS TEXT), '$.findings')
    WHERE json_extract(value, '$.severity') = 'error'
) WHERE remarks;
CREATE INDEX with_errors ON records (number, status, errors) WHERE errors;
CREATE TABLE amendments (number INTEGER PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE steps (number INTEGER PRIMARY KEY AUTOINCREMENT, changes TEXT NOT NULL);
INSERT INTO facts SELECT 'unsettled', CAST('true' AS BLOB) FROM decisions LIMIT 1
"""
#: Each brings the database from the version that is its position to the next.
_MIGRATIONS = (_VERSION_1, _VERSION_2)
_PAGE_OF_ROWS = 500


class Row(NamedTuple):
    number: int
    label: str
    title: str
    status: Status
    #: How many proposals are confirmed.
    confirmed: int = 0
    #: Whether a model should read it, and none has yet.
    unread: bool = False
    #: Whether it has notices, or errors that the checker found.
    remarks: bool = False
    #: What was noticed while the record and its pages were read, as a JSON list.
    notes: bytes | None = None
    #: The packed draft; kept only when something may yet be merged into it.
    draft: bytes | None = None
    #: Its line in suggestions.jsonl.
    suggestion: bytes | None = None
    #: The draft in the output format, None if that cannot hold it; if unreadable, as it came.
    data: bytes | None = None
    #: How many errors the checker finds in the record as it would be exported.
    errors: int = 0


class PageRow(NamedTuple):
    number: int
    text: bytes
    image: bytes | None


class ProblemRow(NamedTuple):
    kind: ProblemKind
    number: int | None
    message: str


class Store:
    """Safe from several threads and processes: no statement keeps the file locked for long.

    It uses SQLite's rollback journal, since a write-ahead log does not work on a shared drive.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        #: Whether it is a copy in memory, in which no change would last.
        self.is_copy = False
        self._lock = threading.RLock()
        with self._guarded():
            self._db = sqlite3.connect(
                path, timeout=30, isolation_level=None, check_same_thread=False
            )
        try:
            self._prepare()
        except StorageError:
            self.close()
            raise

    def _prepare(self) -> None:
        version = self.value("PRAGMA user_version")
        if version > FORMAT_VERSION:
            raise StorageError(needs_newer("Dávka", "batch", self.path, version))
        if version == FORMAT_VERSION:
            return
        if version and not all(os.access(each, os.W_OK) for each in (self.path, self.path.parent)):
            self._read_into_memory()
        self.query("PRAGMA page_size = 16384")
        with self.transaction():
            # Another thread or process may have done it while this one waited for the lock.
            for migration in _MIGRATIONS[self.value("PRAGMA user_version") :]:
                for statement in migration.split(";"):
                    self.query(statement)
            self.query(f"PRAGMA user_version = {FORMAT_VERSION}")

    def _read_into_memory(self) -> None:
        """An older batch on a read-only disk is brought up to date in a copy, to be read only."""
        with self._guarded(), closing(self._db) as stored:
            self._db = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
            stored.backup(self._db)
        self.is_copy = True

    def close(self) -> None:
        with self._lock:
            self._db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of the block's changes, on disk, or none of them."""
        with self._guarded():
            if self._db.in_transaction:
                yield
                return
            self._db.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._db.commit()
            finally:
                self._db.rollback()

    def query(self, statement: str, *values: object) -> list[Any]:
        with self._guarded():
            return self._db.execute(statement, values).fetchall()

    def value(self, statement: str, *values: object) -> Any:
        found = self.query(statement, *values)
        return found[0][0] if found else None

    def fact(self, name: str) -> Any:
        stored = self.value("SELECT value FROM facts WHERE name = ?", name)
        return None if stored is None else orjson.loads(stored)

    def note(self, **facts: object) -> None:
        self.put("facts", [(name, orjson.dumps(value)) for name, value in facts.items()])

    def put(self, table: str, rows: Sequence[Sequence[object]]) -> None:
        if rows:
            places = ", ".join("?" * len(rows[0]))
            with self.transaction():
                self._db.executemany(f"INSERT OR REPLACE INTO {table} VALUES ({places})", rows)

    def replace_problems(self, kinds: Iterable[ProblemKind], rows: Sequence[ProblemRow]) -> None:
        with self.transaction():
            for kind in kinds:
                self.query("DELETE FROM problems WHERE kind = ?", kind)
            self.put("problems", rows)

    def rows(
        self, where: str = "1", *values: object, after: int = 0, limit: int, offset: int = 0
    ) -> list[Row]:
        statement = (
            f"SELECT * FROM records WHERE ({where}) AND number > ? ORDER BY number LIMIT ? OFFSET ?"
        )
        return list(map(Row._make, self.query(statement, *values, after, limit, offset)))

    def each_row(self, where: str = "1", *values: object) -> Iterator[Row]:
        after = 0
        while rows := self.rows(where, *values, after=after, limit=_PAGE_OF_ROWS):
            yield from rows
            after = rows[-1].number

    @property
    def last_number(self) -> int:
        """Records are stored in order, so all up to this one are done."""
        return int(self.value("SELECT max(number) FROM records") or 0)

    @property
    def unread(self) -> int:
        return int(self.value("SELECT count(*) FROM records WHERE unread"))

    def forget_results(self) -> None:
        """Decisions stay: each counts again if its record and proposal come back unchanged."""
        with self.transaction():
            for table in ("records", "pages", "problems", "steps"):
                self.query(f"DELETE FROM {table}")
            self.note(read_through=False, model=None, stopped=None, warnings=None)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorname", "") in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
                raise StorageError(
                    tr(
                        f"Soubor {self.path} je poškozený. Smažte jej a spusťte dávku znovu; "
                        "odpovědi modelu i tabulka k posouzení zůstanou.",
                        f"{self.path} is damaged. Delete it and run the batch again; "
                        "the model's replies and the review sheet will stay.",
                    )
                ) from None
            raise unwritable(self.path, str(error)) from None


def unwritable(path: Path, cause: str) -> StorageError:
    return StorageError(
        tr(
            f"Do {path} nelze zapisovat ({cause}). Hotová práce je uložena: uvolněte místo "
            "nebo přístup a zopakujte tentýž příkaz.",
            f"Cannot write to {path} ({cause}). The work done is kept: free some space "
            "or access, and repeat the same command.",
        )
    )
