"""A list of what a book contains, as 245 or 505 gives it."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from pymarc import Field

from titulka.core.page_text import tidy
from titulka.core.passages import field_evidence
from titulka.core.reading import Evidence
from titulka.core.resources import code_table
from titulka.core.text import fold, without_nonfiling_marks
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.originals.lists import split_titles
from titulka.patterns.words.wordings import OPENER, loose, wording

_DIVISION = r"(?i:část|díl|diel|svazek|sv\.|kniha|oddíl|part|book|volume|teil|band)"
_ORDINAL = r"(?:\d{1,2}|[IVX]{1,4}|(?i:první|druh[áý]|třetí|čtvrt[áý]|pát[áý]))"
#: `Část 1`, `II. díl`: what 505 keeps in $g.
NUMBERING = re.compile(rf"(?:{_DIVISION} {_ORDINAL}|{_ORDINAL}\.? {_DIVISION})(?!\w)")
_GENITIVES = ("romanu", "novel", "her", "dramat", "komedii", "tragedii", "eposu")
_COUNTED = r"(?:\d|pet|sest|sedm|soubor|vybor z|ero) (?:\w+ )?$"


@dataclass
class Item:
    title: str
    evidence: Evidence
    numbering: str | None = None
    responsibility: str | None = None


@dataclass
class Listing:
    source: Literal["title", "subtitle", "note", "searchable note", "title page", "contents"]
    items: list[Item] = field(default_factory=list)
    partial: bool = False


@cache
def _numbers() -> dict[str, int]:
    table = code_table("wordings")["numbers"]
    return {word: int(number) for number, words in table.items() for word in words.split()}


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
        evidence = field_evidence(book.draft["245"], "abc")
        *first, (last, own) = book.statement.works
        works = [*first, *((title, own) for title in _unjoined(last, book))]
        items = [Item(name, evidence, None, own or None) for name, own in works]
        return Listing("title", items)
    if notes := book.draft.get_fields("505"):
        searchable = any("t" in note for note in notes)
        items = [item for note in notes for item in _items_of(note)]
        partial = notes[0].indicator1 in ("1", "2")
        return Listing("searchable note" if searchable else "note", items, partial)
    count = announced_count(book)
    if count and (titles := split_titles(book.statement.subtitle, count)):
        evidence = field_evidence(book.draft["245"], "ab")
        return Listing("subtitle", [Item(name, evidence) for name in titles])
    return _in_general_note(book, count)


def _unjoined(title: str, book: Book) -> list[str]:
    """The last two titles of a row may be joined by `a`; the pages then print each on its own."""
    pieces = re.split(rf" (?:a|and) (?={OPENER})", title)
    lines = [fold(re.split(r"\. | ?[.…\d]+$", line)[0]) for line in book.context]
    return pieces if all(fold(piece) in lines for piece in pieces) else [title]


def _in_general_note(book: Book, count: int | None) -> Listing | None:
    """A 500 that opens with `Obsahuje:` serves as the subtitle of a collection would."""
    for note in book.passages:
        opening = note.tag == "500" and loose(r"obsahuje(?: \w+){0,2}: ").match(note.shadow)
        if not opening or not (count or collection_kind(book.statement.wording)):
            continue
        rest = note.text[opening.end() :]
        if titles := split_titles(rest, count or rest.count(" ; ") + 1):
            evidence = note.evidence(0, len(note.text))
            return Listing("subtitle", [Item(name, evidence) for name in titles])
    return None


def _punctuated(note: Field) -> str:
    """The note with the marks of ISBD, which a record may leave out between subfields."""
    text, previous = "", ""
    for code, value in note.subfields:
        if code in "agtr":
            is_marked = not text or text.endswith(("--", "/", ";", "=", ":")) or previous == "g"
            mark = "" if is_marked or code == "a" else " /" if code == "r" else " --"
            text, previous = f"{text}{mark} {tidy(without_nonfiling_marks(value))}".strip(), code
    return text


def _items_of(note: Field) -> list[Item]:
    items = []
    for piece in re.split(r" ?-- ?", _punctuated(note)):
        evidence = Evidence(source="draft", quote=piece, tag="505")
        numbering = NUMBERING.match(piece)
        rest = piece[numbering.end() :].lstrip(" .,:") if numbering else piece
        title, _, responsibility = rest.partition(" / ")
        if fold(title):
            number = numbering[0] if numbering else None
            items.append(Item(bare(title), evidence, number, bare(responsibility) or None))
    return items
