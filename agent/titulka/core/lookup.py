"""What the authority file and the precedents answer, whatever stores them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Literal, Protocol, TypeGuard
from urllib.parse import urlencode

from titulka.core.fields import format_subfields, parse_field
from titulka.core.reading import Name, NameKind, Work
from titulka.core.text import plain
from titulka.core.uniform import Pair, UniformTitle, split_heading

AuthorityKind = Literal["person", "corporate", "meeting", "place", "name-title", "title", "other"]
AuthorityStatus = Literal["established", "proposal", "superseded"]

NATIONAL_ID = re.compile(r"[a-z]{2,4}[0-9]{2,14}")

_WORD = re.compile(r"[^\W_]+(?:['-][^\W_]+)*")
_OPERATORS = frozenset({"and", "or", "not"})


def permalink(authority_id: str) -> str:
    return f"https://aleph.nkp.cz/F/?func=find-c&local_base=aut&ccl_term=ica={authority_id}"


def search_words(text: str) -> list[str]:
    """The words of a text, less the marks and words that a catalogue would take for commands."""
    return [word for word in _WORD.findall(plain(text)) if word.lower() not in _OPERATORS]


def aleph_search_link(base: Literal["aut", "skc"], text: str) -> str:
    """NK ČR's own search, in the authority file or the union catalogue."""
    query = {"func": "find-b", "local_base": base, "find_code": "WRD"}
    return "https://aleph.nkp.cz/F/?" + urlencode(query | {"request": " ".join(search_words(text))})


def authority_search_link(text: str) -> str:
    return aleph_search_link("aut", text)


@dataclass(frozen=True)
class Authority:
    id: str
    kind: AuthorityKind
    #: 100, 110, 111, 130 or 151.
    tag: str
    indicators: str
    #: The heading verbatim, without $7.
    subfields: tuple[Pair, ...]
    #: The see-references, each without control subfields.
    references: tuple[tuple[Pair, ...], ...] = ()
    #: 667, which may give a title with its article.
    notes: tuple[str, ...] = ()
    status: AuthorityStatus = "established"
    #: For a superseded record, the id of its replacement where the record gives one.
    replaced_by: str | None = None

    @property
    def name_part(self) -> list[Pair]:
        return split_heading(self.tag, self.subfields)[0]

    @property
    def title_part(self) -> list[Pair]:
        return split_heading(self.tag, self.subfields)[1]

    @property
    def language(self) -> str | None:
        """The heading's $l, without punctuation."""
        return next((value.strip(" .") for code, value in self.subfields if code == "l"), None)

    @property
    def heading(self) -> str:
        return format_subfields([*self.subfields, ("7", self.id)])


@dataclass(frozen=True)
class Creator:
    """A name to look up: a heading (`Novák, Jan`) or a printed form (`J. Novák`)."""

    name: str
    dates: str | None = None
    kind: NameKind = "person"
    #: The name's own authority id, where the draft has one.
    id: str | None = None

    @classmethod
    def from_heading(cls, tag: str, subfields: Sequence[Pair]) -> "Creator":
        """From a 1XX or 7XX; a title part and its id are left out."""
        name, title = split_heading(tag, subfields)
        kind: NameKind = "person" if tag[1:] == "00" else "corporate"
        wording = "ab" if kind == "person" else "abcdne"
        return cls(
            name=" ".join(value for code, value in name if code in wording).strip(" ,"),
            dates=dict(name).get("d", "").strip(" .,") or None if kind == "person" else None,
            kind="meeting" if tag[1:] == "11" else kind,
            id=None if title else dict(subfields).get("7"),
        )

    @classmethod
    def from_name(cls, name: Name) -> "Creator":
        """From the draft's heading for the name, else from the name as it is printed."""
        return _creator_in(name.heading) if name.heading else cls(name.text, kind=name.kind)


# One record's author is looked up several times over.
@lru_cache(maxsize=256)
def _creator_in(heading: str) -> Creator:
    field = parse_field(heading)
    return Creator.from_heading(field.tag, field.subfields)


def printed_as(work: Work) -> tuple[str, Creator | None, str | None]:
    """The title, first creator and language by which another edition of a work is recognised."""
    creator = Creator.from_name(work.creators[0]) if work.creators else None
    return work.search_title or work.title, creator, next(iter(work.languages), None)


@dataclass(frozen=True)
class Match:
    authority: Authority
    #: False for a near miss: a title or name that differs by more than accents, case,
    #: punctuation, an article, a subtitle or a qualifier.
    exact: bool
    #: Whether it was the heading that matched, or a see-reference.
    via: Literal["heading", "reference"]
    #: The wording of the title or name that matched.
    matched: str


class AuthorityLookup(Protocol):
    """Searches skip superseded records and give their replacements instead."""

    @property
    def is_sample(self) -> bool:
        """True for the built-in sample, in which a missing record proves nothing."""

    def get(self, authority_id: str) -> Authority | None:
        """The record with this id, superseded or not."""

    def names(self, creator: Creator) -> list[Match]:
        """Persons, bodies and jurisdictions that go by this name, best first."""

    def works(self, title: str, creator: Creator | None, *, near: bool = False) -> list[Match]:
        """This creator's name/title records with this title, in every language.

        With no creator, title records only. Near misses are included when `near` is set.
        """

    def works_titled(self, title: str) -> list[Match]:
        """Name/title and title records with exactly this title, whoever the creator is."""

    def works_by(self, creator: Creator) -> list[Authority]:
        """This creator's name/title records, in every language; of a prolific one's, not all."""

    def expressions(self, authority: Authority) -> list[Authority]:
        """Every record of the same work that differs in $l alone, itself included."""

    def search(self, text: str, limit: int = 20) -> list[Authority]:
        """Free search by id, name, title or their mix."""


@dataclass(frozen=True)
class Precedent:
    """An earlier record of the same translation."""

    record_id: str
    #: The original's title, cleaned of article and punctuation; without $l.
    uniform: UniformTitle
    #: The field that it came from: 130, 240, 765 or an analytic 7XX.
    tag: str
    original_language: str | None = None
    #: The $7 that the record gave; unverified.
    authority_id: str | None = None
    #: For `wikidata`, `record_id` is the item's Q number and `tag` is empty.
    source: Literal["precedent", "wikidata"] = "precedent"
    url: str | None = None
    #: A question, when the title had to be transliterated.
    doubt: str | None = None
    #: The title in another letter case, when a word of it may or may not be a name.
    rival: str | None = None
    #: Whether the catalogue has further records that were not read.
    is_from_part: bool = False


@dataclass(frozen=True)
class KnownWork:
    """A work that earlier records or Wikidata have for a creator."""

    precedent: Precedent
    #: What its translations are called.
    translations: tuple[str, ...] = ()
    #: The year in which it first came out.
    year: int | None = None


class PrecedentLookup(Protocol):
    def find(self, title: str, creator: Creator | None, language: str) -> list[Precedent]:
        """Earlier records of this creator's `title` in `language`, a MARC code."""

    def works_by(self, creator: Creator) -> list[KnownWork]:
        """This creator's works, one for each record that has one; of a prolific one's, not all."""


@dataclass(frozen=True)
class RememberedTitle:
    """The uniform title that a cataloguer gave a printed title."""

    #: What she withdraws it by; never used for another.
    number: int
    printed: str
    creator: Creator | None
    #: The MARC code of the language of her book.
    language: str | None
    original_language: str | None
    #: The title that had been read from that book, which she may have overruled.
    stated: str | None
    #: The 130, 240 or analytic 7XX that she settled on, as a line.
    field: str
    #: The label of her record.
    record: str
    decided: datetime


class DecisionLookup(Protocol):
    """What a `PrecedentLookup` can do besides, if it has the library's own decisions."""

    def decided(
        self, title: str, creator: Creator | None, language: str | None
    ) -> RememberedTitle | None:
        """The latest decision on this creator's `title` in `language`."""


def has_decisions(precedents: object) -> TypeGuard[DecisionLookup]:
    return hasattr(precedents, "decided")
