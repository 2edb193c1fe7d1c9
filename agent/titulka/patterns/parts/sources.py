"""A page or a field of the draft, with each row of a page named for the part that it belongs to."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

from titulka.core.page_text import tidy
from titulka.core.passages import Passage, shadow
from titulka.core.reading import Evidence
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.patterns.words.imprints import is_imprint
from titulka.patterns.words.names import is_name_shaped, is_one_of, role_in
from titulka.patterns.words.wordings import YEAR, fragment, loose, wording

#: `title` and `author` repeat the draft. `text` is what nothing explains, and so may be a title.
Part = Literal[
    "title", "author", "series", "rights", "credit", "imprint", "cip", "contents", "advertisement",
    "furniture", "text",
]  # fmt: skip

_CUED: tuple[Part, ...] = ("rights", "series", "credit", "imprint")
_PAGED = re.compile(r"\D\d{1,3}$|^\d{1,3} ")
_SPLIT_ORIGINAL = re.compile("|".join(f"{'originalu'[:n]} {'originalu'[n:]}" for n in range(1, 9)))
_LONGEST_ROW = 2000  # a longer line is no entry or title, and would take quadratic time
# Letters that OCR takes for one another.
_ALIKE = str.maketrans("l1|!t0fc5u", "iiiiioresn")


@dataclass(frozen=True)
class Row:
    text: str
    part: Part
    #: Rows between two blank lines share this number.
    block: int
    evidence: Evidence
    #: Where the row starts in the passage's text.
    start: int
    #: The height of its type, where the page gives it.
    size: float | None


@dataclass(frozen=True)
class Known:
    """What the draft says, by which rows are recognised."""

    titles: Sequence[str] = ()
    series: Sequence[str] = ()
    publishers: Sequence[str] = ()
    authors: Sequence[str] = ()


@dataclass(frozen=True)
class Source:
    passage: Passage
    known: Known

    @cached_property
    def shadow(self) -> str:
        """The passage's shadow, with OCR's slips mended in the words that announce something."""
        shadowed = self.passage.shadow.replace("_", " ")
        return mended(shadowed) if self.passage.page else shadowed

    @cached_property
    def has_hints(self) -> bool:
        """One quick test spares most fields all the patterns."""
        return bool(self.passage.page or fragment("hints").search(self.shadow))

    def row_at(self, position: int) -> Row | None:
        index = bisect_right(self.rows, position, key=lambda row: row.start)
        return self.rows[index - 1] if index else None

    @cached_property
    def rows(self) -> list[Row]:
        page, block = self.passage.page, 0
        rows: list[Row] = []
        for number, line in enumerate(page.lines if page else (), 1):
            # Transcriptions mark italics and bold type with these.
            text = tidy(line.text).strip("_¯~=")
            if page is None or not fold(text) or len(text) > _LONGEST_ROW:
                block += 1
                continue
            evidence = Evidence(source="page", quote=text, page=page.name, line=number)
            start = self.passage.line_starts[number - 1]
            size = line.box and line.box[3] - line.box[1]
            part = _part_of(text, self.known)
            if rows and part == "text" and _finishes(rows[-1], text, block):
                part = rows[-1].part
            rows.append(Row(text, part, block, evidence, start, size))
        return _in_sections(rows)


@cache
def _cue_words() -> dict[str, str]:
    return {word.translate(_ALIKE): word for word in code_table("wordings")["mended"].split()}


def mended(shadowed: str) -> str:
    """`origlnalu` → `originalu` and `orig inalu` → `originaluu`, so that offsets carry over."""
    cues, words = _cue_words(), re.findall(r"\w+", shadowed.translate(_ALIKE))
    if not cues.keys().isdisjoint(words):
        shadowed = re.sub(r"[\w|!]+", lambda w: cues.get(w[0].translate(_ALIKE), w[0]), shadowed)
    return _SPLIT_ORIGINAL.sub("originaluu", shadowed)


def opening_part(text: str) -> Part | None:
    """The part that the text's first words open, if they are a cue."""
    shadowed = mended(shadow(text[:200])).lstrip("([")
    cued = next((part for part in _CUED if wording("parts", part).match(shadowed)), None)
    return cued or ("credit" if role_in(text[:200]) else None)


def _part_of(text: str, known: Known) -> Part:
    """What a row is by its own words."""
    shadowed = mended(shadow(text[:400]))

    def is_in(drafted: Sequence[str]) -> bool:
        return any(f" {fold(text)} " in f" {each} " for each in drafted)

    if is_in(known.titles):
        return "title"
    if wording("parts", "furniture").fullmatch(shadowed):
        return "imprint" if re.fullmatch(YEAR, text) else "furniture"
    if is_one_of(re.sub(r"(?i)^(?:by|von|par) ", "", text[:400]), known.authors):
        return "author"
    if wording("parts", "rights").search(shadowed):
        return "rights"
    if part := opening_part(text):
        return part
    if wording("parts", "crediting").search(shadowed):
        return "credit"
    if is_in(known.series) or wording("parts", "numbered").search(shadowed):
        return "series"
    is_dated = wording("parts", "dated").fullmatch(shadowed)
    return "imprint" if is_dated or is_imprint(text[:400]) or is_in(known.publishers) else "text"


def _finishes(above: Row, text: str, block: int) -> bool:
    """Whether a row only finishes the one above, and so belongs to the same part."""
    waits = bool(wording("parts", "unfinished").search(shadow(above.text[-40:])))
    wraps = above.block == block and (text[0].islower() or waits)
    is_credited = above.part == "credit" and waits and is_name_shaped(text)
    return above.part in _CUED and (wraps or is_credited)


def _in_sections(rows: list[Row]) -> list[Row]:
    """A heading claims the rows under it: for the contents, an advertisement or a CIP block."""
    index = 0
    while index < len(rows):
        part, end = _section_at(rows, index)
        rows[index:end] = [replace(row, part=part) for row in rows[index:end]]
        index = end
    return rows


def _section_at(rows: list[Row], index: int) -> tuple[Part, int]:
    """The part that a row heads and where it ends; for most rows, their own part and their end."""
    row, shadowed = rows[index], shadow(rows[index].text[:200])
    if row.part == "title":
        return row.part, index + 1
    if wording("contents", "headings").fullmatch(fold(shadowed)):
        unpaged = (i for i in range(index + 1, len(rows)) if not _PAGED.search(rows[i].text))
        ends = (i for i in unpaged if rows[i].part in ("rights", "imprint"))
        return "contents", next(ends, len(rows))
    heading = wording("parts", "advertisement").search(shadowed)
    part: Part = "advertisement" if heading else "cip"
    if not heading and not wording("parts", "cip").search(shadowed):
        return row.part, index + 1
    if heading and (shadowed.startswith("*") or re.search(r'[:"“„].*\w', shadowed)):
        return part, index + 1  # a footnote, or a list on the heading's own line
    # The heading holds for its own block, and for the next if it stands alone.
    block = rows[min(index + 1, len(rows) - 1)].block
    is_page = heading and index == 0 and all(other.part != "rights" for other in rows)
    for end, below in enumerate(rows[index + 1 :], index + 1):
        is_own = below.part == "rights" or loose(r"vydal|isbn").match(shadow(below.text))
        if is_own or not (is_page or below.block == block):
            return part, end
    return part, len(rows)
