"""NK ČR's Z39.50 server: which databases and indexes to ask, and others when it refuses those."""

import logging
from dataclasses import dataclass
from functools import lru_cache
from time import monotonic, time
from typing import NamedTuple

import orjson
from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import control_value
from titulka.formats import read_records
from titulka.indexes.network import client_name
from titulka.live.access import Access
from titulka.live.trouble import Refusal, SourceTrouble, nonsense
from titulka.live.z3950 import Combined, Connection, Diagnostic, Query, Term
from titulka.settings import Settings

log = logging.getLogger(__name__)

#: The most records fetched for one search.
MOST_RECORDS = 50
# Seconds for which a refused database or attribute is not asked for again.
_REFUSAL_LIFE = 3600

# Bib-1 diagnostics.
_NO_DATABASE = frozenset({29, 109, 235, 236})
_NO_ATTRIBUTE = frozenset({3, 113, 114, 121, 123})
_BAD_WORDS = frozenset({4, 5, 6, 7, 8, 9, 11, 12, 31, 125})  # stop words, too many words or hits

#: A word's spellings, of which a record must have one.
Word = tuple[str, ...]
#: The index to search, by its name in `Base.uses`, and the words that must all be in it.
Sought = dict[str, list[Word]]


@dataclass(frozen=True)
class Base:
    czech: str
    english: str
    #: The first that the server has is used.
    databases: tuple[str, ...]
    #: For each index, groups of use attributes. The first group that the server does not wholly
    #: refuse is used, and a hit under any attribute of the group counts.
    uses: dict[str, tuple[tuple[int, ...], ...]]


# Which attributes reach the $t of a name/title record or of its references is not documented, and
# a wrong guess would only find nothing. So the authority file is also searched under 1016, any word.
AUTHORITIES = Base(
    "soubor národních autorit",
    "the national authority file",
    ("AUT-UTF",),
    {
        "name": ((1003, 1016), (1, 2, 3)),
        "title": ((6, 1016), (4,)),
        "id": ((12, 1016),),
        "any": ((1016,), (1003, 1, 6, 4)),
    },
)
UNION_CATALOGUE = Base(
    "souborný katalog",
    "the union catalogue",
    ("SKC-UTF", "SKCM-UTF", "NKC-UTF", "CNB-UTF"),
    {"name": ((1003,), (1, 2, 3), (1016,)), "title": ((4,), (1016,)), "isbn": ((7,), (1016,))},
)


class Found(NamedTuple):
    records: list[Record]
    #: False when there were more hits than these.
    is_complete: bool
    #: Why the server gave no answer.
    trouble: SourceTrouble | None = None


class NationalLibrary:
    def __init__(self, settings: Settings, batch_started: float | None) -> None:
        address, name = settings.z3950_url, client_name(settings.contact)
        # The socket outlasts the time-out of `Access`, so that one place reports slowness.
        timeout = settings.live_timeout + 1
        self.access = Access(
            "nkp", address, lambda: Connection(address, name, timeout), settings, batch_started
        )
        self._timeout = settings.live_timeout
        #: When a database (with 0) or one of its use attributes was refused.
        self._refused: dict[tuple[str, int], float] = {}

    def search(self, base: Base, sought: Sought) -> Found:
        if not all(sought.values()):
            return Found([], True)
        question = _question(base, sought)

        def ask(connection: Connection) -> dict[str, bytes]:
            texts, is_complete = self._fetch(connection, base, sought)
            answers = {question: orjson.dumps((texts, is_complete))}
            # The checker and the cataloguer's choice will ask for these records by id.
            for text in texts if base is AUTHORITIES else ():
                answers.setdefault(
                    _question(base, by_id(_id_of(text))), orjson.dumps(([text], True))
                )
            return answers

        try:
            texts, is_complete = orjson.loads(self.access.answer(question, ask))
        except SourceTrouble as trouble:
            return Found([], False, trouble)
        return Found([*filter(None, map(_parsed, texts))], is_complete)

    def try_out(self, base: Base, sought: Sought) -> None:
        """Search the server itself and read one record. Raises `SourceTrouble`."""
        self._refused.clear()
        self.access.trial(lambda connection: self._fetch(connection, base, sought, most=1))

    def _fetch(
        self, connection: Connection, base: Base, sought: Sought, most: int = MOST_RECORDS
    ) -> tuple[list[str], bool]:
        """The usable records as ISO 2709, and whether they are all the hits."""
        # A long list from a busy server should end as a part of it, not as a time-out.
        until = monotonic() + self._timeout / 2
        try:
            hits = self._count(connection, base, sought)
        except Diagnostic as declined:
            if declined.code in _BAD_WORDS:
                return [], False
            raise
        delivered = [
            data for data in connection.records(min(hits, most), until) if data is not None
        ]
        texts = [text for data in delivered if (text := _usable(data, base))]
        if delivered and not texts:
            raise nonsense("MARC 21, UTF-8")
        return texts, len(texts) == hits

    def _count(self, connection: Connection, base: Base, sought: Sought) -> int:
        """Search the first database and the first attributes that the server accepts."""
        for database in base.databases:
            while not self._is_refused(database, 0) and (
                uses := self._uses(base, database, sought)
            ):
                try:
                    return connection.search(database, _query(sought, uses))
                except Diagnostic as declined:
                    if declined.code in _NO_DATABASE:
                        self._note_refusal(database, 0)
                    elif declined.code not in _NO_ATTRIBUTE or not self._find_refused(
                        connection, database, sought, uses
                    ):
                        raise
        raise Refusal(
            f"{base.czech} na něm takto nelze prohledat",
            f"{base.english} cannot be searched there in this way",
        )

    def _uses(self, base: Base, database: str, sought: Sought) -> dict[str, list[int]] | None:
        """The attributes for each index; None if the server has refused all those of one."""
        uses = {}
        for index in sought:
            groups = ([u for u in g if not self._is_refused(database, u)] for g in base.uses[index])
            uses[index] = next(filter(None, groups), [])
        return uses if all(uses.values()) else None

    def _find_refused(
        self, connection: Connection, database: str, sought: Sought, uses: dict[str, list[int]]
    ) -> bool:
        """Try each attribute alone, since a diagnostic need not say which one it is about."""
        found = False
        words = {use: sought[index][0][0] for index in sought for use in uses[index]}
        for use, word in words.items():
            try:
                connection.search(database, Term(use, word))
            except Diagnostic as declined:
                if declined.code in _NO_ATTRIBUTE:
                    self._note_refusal(database, use)
                    found = True
        return found

    def _is_refused(self, database: str, use: int) -> bool:
        return time() < self._refused.get((database, use), 0) + _REFUSAL_LIFE

    def _note_refusal(self, database: str, use: int) -> None:
        log.info("%s is refused%s", database, f" with use attribute {use}" if use else "")
        self._refused[database, use] = time()


def by_id(authority_id: str) -> Sought:
    return {"id": [(authority_id,)]}


def _question(base: Base, sought: Sought) -> str:
    return f"{base.databases[0]} {orjson.dumps(sought).decode()}"


def _query(sought: Sought, uses: dict[str, list[int]]) -> Query:
    def under(use: int, words: list[Word]) -> Query:
        each = (Combined("or", tuple(Term(use, form) for form in word)) for word in words)
        return Combined("and", tuple(each))

    indexes = (
        Combined("or", tuple(under(use, words) for use in uses[index]))
        for index, words in sought.items()
    )
    return Combined("and", tuple(indexes))


def _usable(data: bytes, base: Base) -> str | None:
    """The record as text, if it is whole, in UTF-8, and of the kind that the base holds."""
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return None
    record = _parsed(text) if text.endswith("\x1d") else None
    return text if record and ("245" in record) != (base is AUTHORITIES) else None


@lru_cache(maxsize=4 * MOST_RECORDS)
def _parsed(text: str) -> Record | None:
    """Callers share the record, and so must not change it."""
    try:
        entries = list(read_records(text.encode(), encoding="utf-8", name="Z39.50"))
    except InputError:
        return None
    return entries[0].record if [entry.format for entry in entries] == ["iso2709"] else None


def _id_of(text: str) -> str:
    record = _parsed(text)
    return control_value(record, "001").strip() if record else ""
