"""The text layer of one PDF page, as pieces that know where they stand."""

import ctypes
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_low
from typing import Literal, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from titulka.core.page_text import SPACING_ACCENTS, accented
from titulka.pages import limits
from titulka.pages.layout import Box, Piece

_GRID = 100_000
# PDFium's two marks for a hyphen at the end of a line, and the soft hyphen.
_HYPHENS = "\x02\ufffe\xad"
#: The characters that fonts give for an accent by itself.
_ACCENTS = {accent: accent for accent in SPACING_ACCENTS} | {
    "^": "ˆ",
    "~": "˜",
    "°": "˚",
    "ˊ": "´",
    "ˋ": "`",
    "ˉ": "¯",
}
#: In characters.
_LONGEST_LINE = 150
# In heights of the line: what a space adds to a gap, and the gap that may part two columns.
_SPACE = 0.12
_GUTTER = 1.2

#: `guessed`: PDFium inferred it from a gap, as it also does inside a letter-spaced title.
Space = Literal["none", "set", "guessed"]


class _Letter(NamedTuple):
    place: Piece
    space_before: Space


def text_pieces(page: pdfium.PdfPage, name: str) -> list[Piece]:
    """Nothing when the fonts do not say which letters they draw. The caller holds the lock."""
    letters = _with_accents_placed(list(_letters(page, name)))
    if sum(not _is_named(letter.place.text) for letter in letters) > len(letters) / 10:
        return []
    width, height = page.get_size()
    aspect = height / max(width, 1)
    runs: list[list[_Letter]] = []
    for letter in letters:
        if runs and _continues(runs[-1][-1].place, letter.place, aspect):
            runs[-1].append(letter)
        else:
            runs.append([letter])
    return [_joined(run, aspect) for run in runs]


def _with_accents_placed(letters: list[_Letter]) -> list[_Letter]:
    """TeX's older fonts draw an accent as a character of its own, over or under its letter.

    PDFium may give a raised accent anywhere in the line, so only its place tells whose it is.
    """
    accents = [n for n, letter in enumerate(letters) if letter.place.text in _ACCENTS]
    placed = set()
    for position in accents:
        mark, space = letters[position]
        nearby = range(
            max(position - _LONGEST_LINE, 0), min(position + _LONGEST_LINE, len(letters))
        )
        bearers = [n for n in nearby if _bears(letters[n].place, mark)]
        if not bearers:
            continue
        bearer = min(bearers, key=lambda n: abs(letters[n].place.bottom - mark.bottom))
        letter, before = letters[bearer]
        letters[bearer] = _Letter(
            replace(letter, text=accented(letter.text, _ACCENTS[mark.text])), before
        )
        placed.add(position)
        # The space before a word that opens with an accent stands before the accent.
        if position + 1 < len(letters) and space != "none":
            following = letters[position + 1]
            kind: Space = "set" if "set" in (space, following.space_before) else "guessed"
            letters[position + 1] = _Letter(following.place, kind)
    return [letter for position, letter in enumerate(letters) if position not in placed]


def _bears(letter: Piece, accent: Piece) -> bool:
    """Whether the accent stands on this letter. One that is typed for an apostrophe is beside it."""
    return (
        letter.left < (accent.left + accent.right) / 2 < letter.right
        and abs(accent.bottom - letter.bottom) < letter.height * 0.6
        and letter.text.isalpha()
        and letter.text not in _ACCENTS
    )


def _is_named(character: str) -> bool:
    return character.isprintable() and character != "\ufffd"


def _letters(page: pdfium.PdfPage, name: str) -> Iterator[_Letter]:
    characters = page.get_textpage()
    count = characters.count_chars()
    limits.check_page_text(name, count, limits.CHARACTERS)
    space: Space = "none"
    for index in range(count):
        character = chr(min(raw.FPDFText_GetUnicode(characters, index), 0x10FFFF))
        if character.isspace():
            guessed = space != "set" and raw.FPDFText_IsGenerated(characters, index) == 1
            space = "guessed" if guessed else "set"
            continue
        text = "-" if character in _HYPHENS else character
        box = characters.get_charbox(index, loose=True)
        if text in "lL" and space == "set" and _is_drawn_over(characters, index - 1, box):
            text, space = "ł" if text == "l" else "Ł", "guessed"
        yield _Letter(_placed(text, page, box), space)
        space = "none"
    characters.close()


def _is_drawn_over(characters: pdfium.PdfTextPage, index: int, box: Box) -> bool:
    """TeX's older fonts keep the stroke of ł where others have the space."""
    left, bottom, right, _ = characters.get_charbox(index, loose=True)
    return bool(max(abs(left - box[0]), abs(bottom - box[1])) < 0.1 < right - left)


def _placed(text: str, page: pdfium.PdfPage, box: Box) -> Piece:
    """Where a character stands on the page as shown, that is, cropped and rotated."""
    corners = []
    for point in (box[:2], box[2:]):
        x, y = ctypes.c_int(), ctypes.c_int()
        raw.FPDF_PageToDevice(page, 0, 0, _GRID, _GRID, 0, *point, x, y)
        corners.append((x.value / _GRID, y.value / _GRID))
    (left, right), (top, bottom) = (sorted(axis) for axis in zip(*corners, strict=True))
    return Piece(text, left, top, right, bottom)


def _continues(last: Piece, letter: Piece, aspect: float) -> bool:
    on_the_line = last.top <= (letter.top + letter.bottom) / 2 <= last.bottom
    return on_the_line and abs(letter.left - last.right) <= _GUTTER * last.height * aspect


def _joined(run: Sequence[_Letter], aspect: float) -> Piece:
    places = [letter.place for letter in run]
    gaps = [second.left - first.right for first, second in pairwise(places)]
    # The dots that lead to a page number are spaced widely, and say nothing of the letters.
    inner = [gap for gap, place in zip(gaps, places[1:], strict=True) if place.text != "."]
    spacing = max(median_low(inner), 0) if len(inner) > 1 else 0
    text = places[0].text
    for (place, space), gap in zip(run[1:], gaps, strict=True):
        is_wide = gap > spacing + _SPACE * place.height * aspect
        text += " " * (space == "set" or (space == "guessed" and is_wide)) + place.text
    named = "".join(filter(_is_named, text))
    return Piece(
        named,
        min(place.left for place in places),
        min(place.top for place in places),
        max(place.right for place in places),
        max(place.bottom for place in places),
        sure=named == text,
    )
