"""Where on the pages the words stand that a proposal quotes."""

from collections.abc import Iterator, Sequence

from titulka.core.page import Page
from titulka.core.reading import Evidence
from titulka.core.schema import Schema
from titulka.core.text import fold

#: How far below its first line a quote is looked for.
_QUOTED_LINES = 12


class Mark(Schema):
    """Quoted characters of one line; all positions count from 0."""

    page: int
    line: int
    start: int
    end: int


def marks_for(evidence: Evidence, pages: Sequence[Page]) -> Iterator[Mark]:
    """Where a quote stands, over any line breaks; failing that, its whole first line."""
    number = next((n for n, page in enumerate(pages) if page.name == evidence.page), None)
    if number is None or not evidence.line or evidence.line > len(pages[number].lines):
        return
    first = evidence.line - 1
    lines = pages[number].lines[first : first + _QUOTED_LINES]
    letters = [
        (letter, row, column)
        for row, line in enumerate(lines, first)
        for column, character in enumerate(line.text)
        for letter in fold(character)
    ]
    quote = "".join(map(fold, evidence.quote))
    start = "".join(letter for letter, _, _ in letters).find(quote) if quote else -1
    if start < 0:
        yield Mark(page=number, line=first, start=0, end=len(lines[0].text))
        return
    columns: dict[int, list[int]] = {}
    for _, row, column in letters[start : start + len(quote)]:
        columns.setdefault(row, []).append(column)
    for row, quoted in columns.items():
        yield Mark(page=number, line=row, start=quoted[0], end=quoted[-1] + 1)
