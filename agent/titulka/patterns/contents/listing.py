"""A list of what a book contains, as 245 or 505 gives it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from pymarc import Field

from titulka.core.page_text import tidy
from titulka.core.passages import field_evidence
from titulka.core.reading import Evidence, Work
from titulka.core.text import fold, without_nonfiling_marks
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.originals.lists import split_titles
from titulka.patterns.originals.mentions import Mention
from titulka.patterns.words.wordings import OPENER, loose, word_list, wording

_DIVISION = r"(?i:část|díl|diel|svazek|sv\.|kniha|oddíl|part|book|volume|teil|band)"
_ORDINAL = r"(?:\d{1,2}|[IVX]{1,4}|(?i:první|druh[áý]|třetí|čtvrt[áý]|pát[áý]))"
#: `Část 1`, `II. díl`: what 505 keeps in $g.
NUMBERING = re.compile(
    rf"(?:{_DIVISION} {_ORDINAL}|{_ORDINAL}\.? {_DIVISION})(?!\w| (?!{OPENER})\w)"
)
_GENITIVES = ("romanu", "novel", "her", "dramat", "komedii", "tragedii", "eposu")
_COUNTED = r"(?:\d|pet|sest|sedm|soubor|vybor z|ero) (?:\w+ )?$"


@dataclass
class Listing:
    source: Literal["title-statement", "draft-list", "title-page-list", "contents-page"]
    works: list[Work] = field(default_factory=list)
    partial: bool = False
    #: Whether it is a 505 without $t.
    is_plain_note: bool = False
    #: One original for each work, if the book has that.
    originals: Sequence[Mention] = ()


@cache
def _numbers() -> dict[str, int]:
    return {word: number for number in range(2, 8) for word in word_list("numbers", str(number))}


def announced_count(book: Book) -> int | None:
    """The number of works that the title gives: Pět novel, 2 plays, trilogie."""
    words = fold(book.statement.wording).split()
    for position, word in enumerate(words):
        number = int(word) if word.isdecimal() and len(word) < 3 else _numbers().get(word)
        if number and collection_kind(" ".join(words[position : position + 4])):
            return number
    return None


def collection_kind(title: str) -> Literal["works", "pieces"] | None:
    """Whether a title is a plural of whole works (romány) or of small pieces (povídky)."""
    key = fold(title)
    # `hry` and `románu` are also genitives of one work: `rozbor románu`, `teorie her`.
    for match in wording("contents", "whole_works").finditer(key):
        if match[0] not in _GENITIVES or re.search(_COUNTED, key[: match.start()]):
            return "works"
    return "pieces" if wording("contents", "small_pieces").search(key) else None


def listed_in_draft(book: Book) -> Listing | None:
    if book.statement.works:
        evidence = field_evidence(book.record["245"], "abc")
        *first, (last, own) = book.statement.works
        pairs = [*first, *((title, own) for title in _unjoined(last, book))]
        works = [Work(title=t, responsibility=by or None, evidence=[evidence]) for t, by in pairs]
        return Listing("title-statement", works)
    if notes := book.record.get_fields("505"):
        works = [work for note in notes for work in _works_in(note)]
        partial = notes[0].indicator1 in ("1", "2")
        return Listing("draft-list", works, partial, not any("t" in note for note in notes))
    count = announced_count(book)
    places = [(book.statement.subtitle, field_evidence(book.record["245"], "ab"))] if count else []
    # A 500 that opens with `Obsahuje:` serves as the subtitle of a collection would.
    for note in book.passages if collection_kind(book.statement.wording) else ():
        if note.tag == "500" and loose(r"obsahuje(?: \w+){0,2}: ").match(note.shadow):
            places.append((note.text.partition(": ")[2], note.evidence(0, len(note.text))))
    for text, evidence in places:
        if titles := split_titles(text, count or text.count(" ; ") + 1):
            return Listing("draft-list", [Work(title=t, evidence=[evidence]) for t in titles])
    return None


def _unjoined(title: str, book: Book) -> list[str]:
    """The last two titles of a row may be joined by `a`; the pages then print each on its own."""
    pieces = re.split(rf" (?:a|and) (?={OPENER})", title)
    lines = [fold(re.split(r"\. | ?[.…\d]+$", line)[0]) for line in book.context]
    return pieces if all(fold(piece) in lines for piece in pieces) else [title]


def _punctuated(note: Field) -> str:
    """The note with the marks of ISBD, which a record may leave out between subfields."""
    text, previous = "", ""
    for code, value in note.subfields:
        if code in "agtr":
            is_marked = not text or text.endswith(("--", "/", ";", "=", ":")) or previous == "g"
            mark = "" if is_marked or code == "a" else " /" if code == "r" else " --"
            text, previous = f"{text}{mark} {tidy(without_nonfiling_marks(value))}".strip(), code
    return text


def _works_in(note: Field) -> Iterator[Work]:
    for piece in re.split(r" ?-- ?", _punctuated(note)):
        number = NUMBERING.match(piece)
        rest = piece[number.end() :].lstrip(" .,:") if number else piece
        title, _, credit = rest.partition(" / ")
        work = Work(title=bare(title), evidence=[Evidence(source="draft", quote=piece, tag="505")])
        work.numbering, work.responsibility = number[0] if number else None, bare(credit) or None
        if fold(title):
            yield work
