"""Picks the pages of a whole e-book that a cataloguer would look at."""

import re
from collections.abc import Sequence

from titulka.core.page import Line
from titulka.core.text import fold

#: The title page, its verso and the contents lie within these; Czech books end in a colophon.
FIRST_PAGES = 12
LAST_PAGES = 8

_ABOUT_THE_BOOK = re.compile(
    r"\b(?:isbn|copyright|original|prelozil|preklad|translat|ubersetz|traduit|traduc|przeklad"
    r"|vydani|vydal[oy]\b|nakladatel|obsah\b|contents\b|inhalt\b)"
)
_LEAST_WORDS = 100
_LONG_LINE_WORDS = 7


def is_running_text(lines: Sequence[Line]) -> bool:
    """Whether a page is the book's own prose, with no word on its edition or translation."""
    texts = [line.text for line in lines if line.text.strip()]
    lengths = [len(fold(text).split()) for text in texts]
    in_long_lines = sum(words for words in lengths if words >= _LONG_LINE_WORDS)
    if in_long_lines < max(_LEAST_WORDS, sum(lengths) * 2 / 3):
        return False
    if sum(text.rstrip()[-1].isdigit() for text in texts) > len(texts) / 3:
        return False  # contents, with page numbers
    return not any("©" in text or _ABOUT_THE_BOOK.search(fold(text)) for text in texts)
