"""Stretches of page and draft text that can be searched and then quoted as evidence."""

import re
import unicodedata
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from pymarc import Field

from titulka.core.page import Page
from titulka.core.page_text import tidy
from titulka.core.reading import Evidence
from titulka.core.resources import code_table
from titulka.core.text import without_nonfiling_marks


class _Shadows(dict[int, str]):
    def __missing__(self, code: int) -> str:
        letter = unicodedata.normalize("NFD", chr(code).lower())[0]
        self[code] = {"ł": "l", "ø": "o", "đ": "d", "’": "'"}.get(letter, letter)
        return self[code]


_SHADOWS = _Shadows()


@lru_cache(maxsize=32)  # each test of a row asks for it again
def shadow(text: str) -> str:
    """`text` in lower case without accents, letter for letter, so that offsets carry over."""
    return text.lower() if text.isascii() else text.translate(_SHADOWS)


def instruction_in(shadowed: str) -> bool:
    """Whether this text speaks to whoever processes the page, rather than describes the book."""
    return _commands().search(shadowed) is not None


@cache
def _commands() -> re.Pattern[str]:
    commands = "|".join(code_table("instructions")["commands"])
    return re.compile(rf"\b(?:{commands})".replace(" ?", r"\s?").replace(" ", r"\s+"))


@dataclass(frozen=True)
class Passage:
    """One field of the draft, or one page with its line breaks."""

    text: str
    tag: str | None = None
    page: Page | None = None
    #: For a page, where each of its lines starts in `text`.
    line_starts: tuple[int, ...] = ()

    @cached_property
    def shadow(self) -> str:
        return shadow(self.text)

    def evidence(self, start: int, end: int) -> Evidence:
        quote = " ".join(self.text[start:end].split())
        if self.page is None:
            return Evidence(source="draft", quote=quote, tag=self.tag)
        line = bisect_right(self.line_starts, start)
        return Evidence(source="page", quote=quote, page=self.page.name, line=line)

    def is_commanded(self, start: int, end: int) -> bool:
        """Whether this stretch belongs to an instruction, which a page has no right to give."""
        before = self.shadow[max(0, start - 240) : start].rpartition("\n\n")[2]
        after = self.shadow[end : end + 240].partition("\n")[0]
        return instruction_in(before + self.shadow[start:end] + after)

    def is_sure(self, start: int, end: int) -> bool:
        """False when OCR was unsure of a line in this stretch."""
        if self.page is None:
            return True
        first = bisect_right(self.line_starts, start) - 1
        last = bisect_right(self.line_starts, max(start, end - 1))
        return all(line.sure for line in self.page.lines[first:last])


def page_passage(page: Page) -> Passage:
    """A normalised page's text, with the words that a line break divides put together again."""
    lines = [line.text for line in page.lines]
    pieces, starts, length = [], [], 0
    for line, following in zip(lines, [*lines[1:], ""], strict=False):
        piece = line + "\n"
        if following and line.endswith("-") and re.search(r"[^\W\d_]-$", line):
            divided = following[0].islower() or (line[-2].isupper() and following[:2].isupper())
            divided = divided and not re.search(r"(?i)\b(?:là|demi|self)-$", line)
            # Czech typography repeats a real hyphen at the start of the next line.
            piece = line[:-1] if divided or following[0] == "-" else line
        starts.append(length)
        pieces.append(piece)
        length += len(piece)
    return Passage("".join(pieces), page=page, line_starts=tuple(starts))


def field_text(field: Field, codes: str) -> str:
    values = [value for code, value in field.subfields if code in codes]
    return tidy(without_nonfiling_marks(" ".join(values)))


def field_evidence(field: Field, codes: str) -> Evidence:
    return Evidence(source="draft", quote=field_text(field, codes), tag=field.tag)
