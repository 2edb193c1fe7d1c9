"""Finds words in the book, whatever their letter case, accents, punctuation and line breaks."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice

from titulka.core.passages import Passage
from titulka.core.reading import Evidence
from titulka.core.text import fold, has_other_script

_MOST_PLACES = 20
#: One letter in this many may be a slip.
_LETTERS_A_SLIP = 8
#: Letters that OCR takes for one another, which count as the same.
_LOOK_ALIKES = {"rn": "(?:rn|m)", "m": "(?:m|rn)", "o": "[o0]", "i": "[i1l]", "l": "[l1i]"}


@dataclass(frozen=True)
class Location:
    passage: Passage
    start: int
    end: int
    #: Whether some letters differ from the words that were looked for.
    slipped: bool = False

    @property
    def text(self) -> str:
        return " ".join(self.passage.text[self.start : self.end].split())

    @property
    def evidence(self) -> Evidence:
        return self.passage.evidence(self.start, self.end)

    @property
    def is_legible(self) -> bool:
        return self.passage.is_sure(self.start, self.end)


def whole(passage: Passage) -> Location:
    return Location(passage, 0, len(passage.text))


def locate(words: str, places: list[Location]) -> list[Location]:
    """Where `words` stand within these places; with slips only if they stand nowhere exactly."""
    wanted = _letters(words)[0]
    if not wanted:
        return []
    alike = re.sub("rn|[moil]", lambda letters: _LOOK_ALIKES[letters[0]], wanted)
    for pattern in (wanted, alike):
        matches = (found for place in places for found in _matching(pattern, place))
        if locations := list(islice(matches, _MOST_PLACES)):
            return locations
    return [found for place in places if (found := _with_slips(wanted, place))]


def with_printed_accents(words: str, location: Location) -> str:
    """`words` with the accents that the book prints and the reader left out."""
    printed = [letter for letter in location.text if letter.isalnum()]
    if location.slipped or len(printed) != sum(map(str.isalnum, words)):
        return words
    letters = iter(printed)

    def restored(own: str) -> str:
        theirs = next(letters) if own.isalnum() else own
        accented = (
            own.isascii()
            and fold(own) == fold(theirs)
            and len(unicodedata.normalize("NFD", theirs)) > 1
        )
        return (theirs.upper() if own.isupper() else theirs.lower()) if accented else own

    return "".join(map(restored, words))


@cache
def _folded(character: str) -> str:
    return fold(character).replace(" ", "")


@lru_cache(maxsize=64)
def _letters(text: str) -> tuple[str, list[int]]:
    """The folded letters and digits of `text`, and the position that each came from."""
    pieces = list(map(_folded, text))
    return "".join(pieces), [position for position, piece in enumerate(pieces) for _ in piece]


def _matching(pattern: str, place: Location) -> Iterator[Location]:
    text = place.passage.text
    letters, positions = _letters(text[place.start : place.end])
    for first, after in _spans(pattern, letters):
        start = place.start + positions[first]
        end = place.start + positions[after - 1] + 1
        splits_word = text[start - 1 : start].isalpha() or text[end : end + 1].isalpha()
        # Chinese and Japanese put no spaces between words.
        if not splits_word or has_other_script(pattern):
            yield Location(place.passage, start, end)


def _spans(pattern: str, letters: str) -> Iterator[tuple[int, int]]:
    """Overlapping ones too. Plain letters are looked for without compiling a pattern for them."""
    if not pattern.isalnum():
        yield from (found.span(1) for found in re.finditer(f"(?=({pattern}))", letters))
        return
    start = -1
    while (start := letters.find(pattern, start + 1)) >= 0:
        yield start, start + len(pattern)


def _with_slips(wanted: str, place: Location) -> Location | None:
    from rapidfuzz import fuzz

    text = place.passage.text
    letters, positions = _letters(text[place.start : place.end])
    if len(wanted) < _LETTERS_A_SLIP or len(letters) < len(wanted) * 3 // 4:
        return None
    best = fuzz.partial_ratio_alignment(wanted, letters, score_cutoff=100 - 100 / _LETTERS_A_SLIP)
    if best is None or best.src_end - best.src_start < len(wanted) * 0.9:
        return None
    start, end = (place.start + positions[i] for i in (best.dest_start, best.dest_end - 1))
    # A slip at either end leaves part of a word out.
    start -= len(re.findall(r"\w*$", text[max(place.start, start - 30) : start])[0])
    end += len(re.findall(r"^\w*", text[end : place.end])[0])
    return Location(place.passage, start, end, slipped=True)
