"""The text layer of one PDF page, as pieces that know where they stand."""

import ctypes
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median_low
from typing import Literal, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from titulka.pages import limits
from titulka.pages.layout import Piece

_GRID = 100_000
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
# PDFium's two marks for a hyphen at the end of a line, and the soft hyphen.
_HYPHENS = "\x02\ufffe\xad"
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
    letters = list(_letters(page, name))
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
        yield _Letter(_placed(text, page, characters.get_charbox(index, loose=True)), space)
        space = "none"
    characters.close()


def _placed(text: str, page: pdfium.PdfPage, box: tuple[float, float, float, float]) -> Piece:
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
    spacing = max(median_low(gaps), 0) if len(gaps) > 1 else 0
    text = places[0].text
    for (place, space), gap in zip(run[1:], gaps, strict=True):
        is_wide = gap > spacing + _SPACE * place.height * aspect
        text += " " * (space == "set" or (space == "guessed" and is_wide)) + place.text
    named = "".join(filter(_is_named, text))
    return Piece(
        unicodedata.normalize("NFC", named.translate(_LIGATURES)),
        min(place.left for place in places),
        min(place.top for place in places),
        max(place.right for place in places),
        max(place.bottom for place in places),
        sure=named == text,
    )
