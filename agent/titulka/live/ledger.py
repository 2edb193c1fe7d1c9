"""What all processes know of one live source: its answers, its last failure and our requests."""

from pathlib import Path
from time import time

from titulka.indexes.database import SharedDatabase
from titulka.live.trouble import SourceTrouble

FORMAT_VERSION = 1

#: Seconds for which an answer is kept.
ANSWER_LIFE = 24 * 3600

_SCHEMA = (
    "CREATE TABLE answers (address TEXT, question TEXT, at REAL, answer BLOB, "
    "PRIMARY KEY (address, question))",
    "CREATE INDEX by_age ON answers (at)",
    "CREATE TABLE failures (address TEXT PRIMARY KEY, at REAL, wait REAL, czech TEXT, english TEXT)",
    "CREATE TABLE requests (address TEXT, at REAL)",
)


class Ledger:
    """Kept by address, so that one server's answers are never taken for another's."""

    def __init__(self, path: Path, address: str) -> None:
        self._db = SharedDatabase(path, _SCHEMA, FORMAT_VERSION)
        self._address = address

    def answer(self, question: str) -> bytes | None:
        rows = self._db.read(
            "SELECT answer FROM answers WHERE address = ? AND question = ? AND at > ?",
            self._address,
            question,
            time() - ANSWER_LIFE,
        )
        return rows[0][0] if rows else None

    def keep(self, answers: dict[str, bytes]) -> None:
        now = time()
        rows = [(self._address, question, now, answer) for question, answer in answers.items()]
        with self._db.writing() as db:
            db.execute("DELETE FROM answers WHERE at <= ?", (now - ANSWER_LIFE,))
            db.executemany("INSERT OR REPLACE INTO answers VALUES (?, ?, ?, ?)", rows)

    def last_failure(self) -> tuple[float, SourceTrouble] | None:
        """When it happened, and its cause."""
        statement = "SELECT at, wait, czech, english FROM failures WHERE address = ?"
        for at, wait, czech, english in self._db.read(statement, self._address):
            return at, SourceTrouble(czech, english, wait=wait)
        return None

    def note_failure(self, trouble: SourceTrouble) -> None:
        row = (self._address, time(), trouble.wait, trouble.czech, trouble.english)
        with self._db.writing() as db:
            db.execute("INSERT OR REPLACE INTO failures VALUES (?, ?, ?, ?, ?)", row)

    def wait_for_request(self, per_minute: int) -> float:
        """Seconds until one more request keeps within this many in any minute."""
        statement = "SELECT at FROM requests WHERE address = ? ORDER BY at DESC LIMIT 1 OFFSET ?"
        rows = self._db.read(statement, self._address, per_minute - 1)
        return min(60.0, max(0.0, rows[0][0] + 60 - time())) if rows else 0.0

    def note_request(self) -> None:
        with self._db.writing() as db:
            db.execute("DELETE FROM requests WHERE at < ?", (time() - 60,))
            db.execute("INSERT INTO requests VALUES (?, ?)", (self._address, time()))
