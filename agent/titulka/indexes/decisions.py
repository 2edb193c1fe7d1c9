"""The uniform titles that cataloguers settled, kept for the next edition of the same book."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path

import orjson

from titulka.core.fields import ADDED_ENTRIES, is_analytic, parse_field
from titulka.core.languages import same_language
from titulka.core.lookup import (
    Creator,
    KnownWork,
    Precedent,
    PrecedentLookup,
    RememberedTitle,
    printed_as,
)
from titulka.core.names import same_creator
from titulka.core.reading import Work
from titulka.core.text import fold
from titulka.core.uniform import split_heading
from titulka.indexes.database import SharedDatabase

log = logging.getLogger(__name__)

FORMAT_VERSION = 1

_SCHEMA = (
    # `title_key` is the folded printed title; `data` is JSON, with RememberedTitle's other fields.
    "CREATE TABLE decisions (number INTEGER PRIMARY KEY AUTOINCREMENT, title_key TEXT NOT NULL, "
    "data BLOB NOT NULL)",
    "CREATE INDEX by_title ON decisions (title_key)",
)
_WITH_TITLE = "SELECT number, data FROM decisions WHERE title_key = ? ORDER BY number DESC"
_DELETE = "DELETE FROM decisions WHERE number = ?"

_set_aside: ContextVar[frozenset[int]] = ContextVar("set_aside", default=frozenset())


@contextmanager
def setting_aside(numbers: Iterable[int]) -> Iterator[None]:
    """In this thread or task, look titles up as if these decisions had not been made."""
    token = _set_aside.set(frozenset(numbers))
    try:
        yield
    finally:
        _set_aside.reset(token)


class Decisions:
    """The decisions in a data folder. The latest one on a book stands; earlier ones wait behind it."""

    def __init__(self, home: Path) -> None:
        self.path = home / "decisions.sqlite"
        self._db = SharedDatabase(self.path, _SCHEMA, FORMAT_VERSION)

    def remember(self, work: Work, fields: Iterable[str], record: str) -> None:
        """Note the fields, as lines, that the cataloguer of `record` now has accepted for `work`.

        This replaces what the same record said of the work before, so no fields undo it. Fields
        other than a 130, 240 or analytic 7XX are passed over.
        """
        headings = [line for line in fields if _names_the_work(line)]
        # Of a work in two languages, the translation's heading says more.
        field = max(headings, key=lambda line: "l" in parse_field(line), default=None)
        title, creator, language = printed_as(work)
        own = [d for d in self._on(title, creator, language) if d.record == record]
        if not fold(title) or [d.field for d in own] == ([field] if field else []):
            return
        data = {
            "printed": title,
            "creator": creator,
            "language": language,
            "original_language": work.original_language,
            "stated": work.original.text if work.original else None,
            "field": field,
            "record": record,
            "decided": datetime.now(UTC).replace(microsecond=0),
        }
        with self._db.writing() as db:
            db.executemany(_DELETE, [(decision.number,) for decision in own])
            if field:
                row = (fold(title), orjson.dumps(data))
                db.execute("INSERT INTO decisions (title_key, data) VALUES (?, ?)", row)
        log.info("Decision of record %s on %r: %s", record, title, field or "undone")

    def decided(
        self, title: str, creator: Creator | None, language: str | None
    ) -> RememberedTitle | None:
        found = self._on(title, creator, language)
        return next((each for each in found if each.number not in _set_aside.get()), None)

    def standing(self) -> list[RememberedTitle]:
        """The decision that stands for each book, the latest first."""
        found, by_title = [], dict[str, list[RememberedTitle]]()
        for decision in self._read("SELECT number, data FROM decisions ORDER BY number DESC"):
            later = by_title.setdefault(fold(decision.printed), [])
            if not any(_is_on(other, decision.creator, decision.language) for other in later):
                later.append(decision)
                found.append(decision)
        return found

    def withdraw(self, number: int) -> RememberedTitle | None:
        """Forget this decision and the others on its book. None if there is no such number."""
        statement = "SELECT number, data FROM decisions WHERE number = ?"
        found = self._read(statement, number) if 0 < number < 2**63 else []
        if not found:
            return None
        (decision,) = found
        alike = self._on(decision.printed, decision.creator, decision.language)
        with self._db.writing() as db:
            db.executemany(_DELETE, [(each.number,) for each in (decision, *alike)])
        log.info("Withdrew decision %d on %r", number, decision.printed)
        return decision

    def _on(
        self, title: str, creator: Creator | None, language: str | None
    ) -> list[RememberedTitle]:
        return [d for d in self._read(_WITH_TITLE, fold(title)) if _is_on(d, creator, language)]

    def _read(self, statement: str, *values: object) -> list[RememberedTitle]:
        return [_loaded(*row) for row in self._db.read(statement, *values)]


class WithDecisions:
    """A `PrecedentLookup` that is a `DecisionLookup` too, and sees each decision once it is made."""

    def __init__(self, home: Path, precedents: PrecedentLookup | None) -> None:
        self._precedents = precedents
        self._decisions = Decisions(home)
        self.decided = self._decisions.decided

    def if_any(self) -> PrecedentLookup | None:
        """The precedents alone while there are no decisions, which spares looking for the file."""
        return self if self._decisions.path.exists() else self._precedents

    def find(self, title: str, creator: Creator | None, language: str) -> list[Precedent]:
        return self._precedents.find(title, creator, language) if self._precedents else []

    def works_by(self, creator: Creator) -> list[KnownWork]:
        return self._precedents.works_by(creator) if self._precedents else []


def _names_the_work(line: str) -> bool:
    field = parse_field(line)
    is_heading = field.tag in ("130", "240") or (field.tag in ADDED_ENTRIES and is_analytic(field))
    return is_heading and bool(split_heading(field.tag, field.subfields)[1])


def _is_on(decision: RememberedTitle, creator: Creator | None, language: str | None) -> bool:
    if not same_language(language or "", decision.language or ""):
        return False
    if creator is None or decision.creator is None:
        return creator is decision.creator
    return same_creator(decision.creator, creator)


def _loaded(number: int, data: bytes) -> RememberedTitle:
    values = orjson.loads(data)
    values["creator"] = values["creator"] and Creator(**values["creator"])
    values["decided"] = datetime.fromisoformat(values["decided"])
    return RememberedTitle(number, **values)
