"""The SQLite layout that both indexes share: records, their keys and their words."""

import sqlite3
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from titulka.core.errors import StorageError
from titulka.core.messages import needs_newer, tr

#: Raise it whenever the tables, the stored facts or the making of keys change.
FORMAT_VERSION = 1

_LAST = "\U0010ffff"

SCHEMA = f"""
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE facts (name TEXT PRIMARY KEY, value) WITHOUT ROWID;
CREATE TABLE records (
    n INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    national INTEGER NOT NULL,
    system_number TEXT,
    text TEXT NOT NULL,
    data BLOB NOT NULL
);
CREATE TABLE keys (key TEXT, n INTEGER, PRIMARY KEY (key, n)) WITHOUT ROWID;
CREATE VIRTUAL TABLE words USING fts5(
    text, content=records, content_rowid=n, detail=none, columnsize=0, tokenize=ascii
);
"""


class Row(NamedTuple):
    """A record as it is stored. One without data removes the record with its id."""

    id: str
    data: bytes | None
    keys: Sequence[str] = ()
    #: Folded words for free search.
    text: str = ""
    #: Aleph's number, by which OAI-PMH announces a deletion.
    system_number: str | None = None


class Writer:
    """Adds rows to a database; they can be found once `finish` has filed them."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection
        self._filed: int = connection.execute("SELECT max(n) FROM records").fetchone()[0] or 0
        self._last = self._filed
        # Keys arrive in no order, and one sort at the end is far cheaper than millions of seeks.
        connection.execute("CREATE TEMP TABLE unfiled (key TEXT, n INTEGER)")

    def add(self, rows: Iterable[Row], *, national: bool = False) -> None:
        latest = {row.id: row for row in rows}.values()
        kept = list(enumerate((row for row in latest if row.data), self._last + 1))
        self._last += len(kept)
        self._db.executemany(
            "DELETE FROM records WHERE id = ?", [(row.id,) for row in latest if not row.data]
        )
        self._db.executemany(
            "INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?, ?, ?)",
            [(n, row.id, national, row.system_number, row.text, row.data) for n, row in kept],
        )
        self._db.executemany(
            "INSERT INTO unfiled VALUES (?, ?)", [(key, n) for n, row in kept for key in row.keys]
        )

    def delete(self, system_number: str) -> int:
        """Remove the national record with this number, and say how many there were."""
        statement = "DELETE FROM main.records WHERE system_number = ?"
        return self._db.execute(statement, (system_number,)).rowcount

    def keep_imported(self) -> None:
        """Take over the records that were imported by hand into the attached `old` index."""
        wanted = "NOT o.national AND o.id NOT IN (SELECT id FROM main.records WHERE n <= :shift)"
        shift = {"shift": self._last}
        taken = self._db.execute(
            "INSERT INTO main.records SELECT o.n + :shift, o.id, 0, NULL, o.text, o.data "
            f"FROM old.records o WHERE {wanted}",
            shift,
        )
        if taken.rowcount:
            self._db.execute(
                "INSERT INTO unfiled SELECT key, n + :shift FROM old.keys "
                "WHERE n + :shift IN (SELECT n FROM main.records)",
                shift,
            )
            self._last = self._db.execute("SELECT max(n) FROM main.records").fetchone()[0]

    def finish(self, facts: dict[str, Any]) -> int:
        """File keys and words, note `facts`, and count the records."""
        run = self._db.execute
        count: int = run("SELECT count(*) FROM main.records").fetchone()[0]
        run("INSERT OR IGNORE INTO main.keys SELECT key, n FROM unfiled ORDER BY key, n")
        run("DROP TABLE unfiled")
        gone = "n NOT IN (SELECT n FROM main.records)"
        if count < self._last:
            run(f"DELETE FROM main.keys WHERE {gone}")
        if self._filed:
            run(
                "INSERT INTO main.words (words, rowid, text) "
                f"SELECT 'delete', n, text FROM old.records WHERE text != '' AND {gone}"
            )
        run(
            "INSERT INTO main.words (rowid, text) "
            "SELECT n, text FROM main.records WHERE n > ? AND text != ''",
            (self._filed,),
        )
        if not self._filed:
            run("INSERT INTO main.words (words) VALUES ('optimize')")
        run(
            "CREATE INDEX IF NOT EXISTS main.by_system_number ON records (system_number) "
            "WHERE system_number IS NOT NULL"
        )
        self._db.executemany(
            "INSERT OR REPLACE INTO main.facts VALUES (?, ?)", (facts | {"records": count}).items()
        )
        self._db.commit()
        return count


class Store:
    """Reads a finished index, from any thread."""

    def __init__(self, connection: sqlite3.Connection, path: Path | None = None) -> None:
        self._db = connection
        self._path = path
        self._lock = threading.Lock()

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Store":
        """An index in memory."""
        connection = sqlite3.connect(":memory:", check_same_thread=False)
        connection.executescript(SCHEMA)
        writer = Writer(connection)
        writer.add(rows)
        writer.finish({})
        return cls(connection)

    @classmethod
    def open(cls, path: Path) -> "Store":
        try:
            connection = sqlite3.connect(read_only_uri(path), uri=True, check_same_thread=False)
        except sqlite3.Error as error:
            raise _unreadable(path, str(error)) from None
        store = cls(connection, path)
        version = store._rows("PRAGMA user_version")[0][0]
        if version > FORMAT_VERSION:
            raise StorageError(needs_newer("Index", "index", path, version))
        if version < FORMAT_VERSION:
            raise _unreadable(path, tr("není to index Titulky", "it is no index of Titulka's"))
        return store

    def close(self) -> None:
        self._db.close()

    # Lookups are handed round without an owner, and Windows cannot delete a file that is open.
    __del__ = close

    def facts(self) -> dict[str, Any]:
        return dict(self._rows("SELECT name, value FROM facts"))

    def get(self, record_id: str) -> bytes | None:
        rows = self._rows("SELECT data FROM records WHERE id = ?", record_id)
        return rows[0][0] if rows else None

    def load(self, number: int) -> bytes:
        data: bytes = self._rows("SELECT data FROM records WHERE n = ?", number)[0][0]
        return data

    def scan(self, pattern: str, limit: int) -> list[tuple[str, int]]:
        """Keys that match a pattern with `*`, in order, each with its record's number."""
        prefix = pattern.partition("*")[0]
        # The plus keeps SQLite from planning the statement anew for every pattern.
        return self._rows(
            "SELECT key, n FROM keys WHERE key >= ? AND key < ? AND +key GLOB +? LIMIT ?",
            prefix,
            prefix + _LAST,
            pattern,
            limit,
        )

    def has_key(self, prefix: str) -> bool:
        statement = "SELECT 1 FROM keys WHERE key >= ? AND key < ? LIMIT 1"
        return bool(self._rows(statement, prefix, prefix + _LAST))

    def around(self, prefix: str, rest: str, reach: int) -> list[tuple[str, int]]:
        """The keys with this prefix that file just before and just after `prefix + rest`."""
        between = "SELECT key, n FROM keys WHERE key >= ? AND key < ? ORDER BY key"
        before = self._rows(f"{between} DESC LIMIT ?", prefix, prefix + rest, reach)
        return before + self._rows(f"{between} LIMIT ?", prefix + rest, prefix + _LAST, reach)

    def with_words(self, words: Sequence[str], limit: int, *, prefix: bool = False) -> list[int]:
        """Records that have all these folded words, or words that begin with them."""
        query = " ".join(f'"{word}"' + "*" * (prefix and len(word) > 2) for word in words)
        rows = self._rows("SELECT rowid FROM words WHERE words MATCH ? LIMIT ?", query, limit)
        return [number for (number,) in rows]

    def _rows(self, statement: str, *values: object) -> list[Any]:
        try:
            with self._lock:
                return self._db.execute(statement, values).fetchall()
        except sqlite3.DatabaseError as error:
            raise _unreadable(self._path, str(error)) from None
        except UnicodeEncodeError:
            return []  # Half a surrogate pair, from a console: no record has one.


def read_only_uri(path: Path) -> str:
    """A finished index never changes, so SQLite need not lock it."""
    # An empty authority, so that the server of a Windows network path stays in the path.
    location = path.absolute().as_uri().removeprefix("file:")
    return f"file:{'' if location.startswith('///') else '//'}{location}?mode=ro&immutable=1"


def _unreadable(path: Path | None, cause: str) -> StorageError:
    return StorageError(
        tr(
            f"Index {path} nelze přečíst ({cause}). Sestavte jej znovu příkazem import nebo "
            "update s volbou --replace.",
            f"Cannot read the index {path} ({cause}). Build it anew with import or update "
            "and the option --replace.",
        )
    )
