"""A page as rows of words in blocks, and the row at which a title page ends."""

import re
from dataclasses import dataclass

from titulka.core.page import Page
from titulka.core.passages import shadow, tidy
from titulka.core.reading import Evidence
from titulka.core.text import fold
from titulka.patterns.credits import role_in
from titulka.patterns.extent import is_imprint
from titulka.patterns.wordings import YEAR, loose

SERIES_NUMBER = re.compile(r"\b(?:svazek|sv\.|zvazok|cislo) \d+$")
# Where a title page ends, when the verso or colophon follows in the same file.
_VERSO = (
    r"©|\bisbn\b|copyright|original|\bvydal[aoi]?\b|\bvydani\b|prelozeno|\bedice\b|\bedition\b"
    r"|vsechna prava|\bnakladem\b"
)


@dataclass(frozen=True)
class Row:
    text: str
    block: int
    evidence: Evidence
    legible: bool


def rows_of(page: Page) -> list[Row]:
    """The page's lines that hold words, each with the number of its block."""
    rows, block = [], 0
    for number, line in enumerate(page.lines, 1):
        text = tidy(line.text)
        if not fold(text):
            block += 1
            continue
        evidence = Evidence(source="page", quote=text, page=page.name, line=number)
        rows.append(Row(text, block, evidence, line.sure))
    return rows


def ends_title_page(text: str) -> bool:
    if role_in(text) and "orig" not in shadow(text):
        return False
    dated = re.fullmatch(rf"(?:[vV] )?(?:[^\W\d_]+,? ){{0,2}}{YEAR}|M[MDCLXVI]{{3,}}", text)
    return bool(dated or is_imprint(text) or loose(_VERSO).search(shadow(text)))
