"""Several titles in one statement, and the marks that part them."""

import re
from collections.abc import Sequence
from itertools import takewhile

from titulka.core.passages import shadow
from titulka.core.text import fold
from titulka.patterns.originals.extent import QUOTED, Extent, stop_in, trimmed, without_author
from titulka.patterns.parts.announcements import Announcement
from titulka.patterns.words.imprints import is_imprint, is_place_or_date
from titulka.patterns.words.wordings import OPENER

# The sentence has one conjunction; the titles may hold another language's.
_CZECH, *_OTHERS = (rf",?\s+{word}\s+(?={OPENER})" for word in ("a", "and", "und", "et", "[yei]"))
_COMMA = rf",\s+(?={OPENER})"
_SEPARATORS = (r"[;•·][\s,]*|\s/\s", f"{_CZECH}|{_COMMA}", _CZECH, _COMMA, r"\n")
_LAST_RESORTS = (*(f"{other}|{_COMMA}" for other in _OTHERS), *_OTHERS)


def list_after(found: Announcement, authors: Sequence[str]) -> Extent | None:
    """Several titles after an announcement, line breaks kept, for `split_titles` to part."""
    text = found.source.passage.text[found.end : found.end + 900]
    start = found.end + len(text) - len(text.lstrip(" :\n"))
    # Each title may have its own imprint, which ends it; blanks keep the offsets.
    imprints = rf"\([^)]*[l12][05-9][\dO]{{2}}\b[^)]*\)|,? vydan\w+\s[^;]*?(?=,?\sa\s{OPENER}[^,]*,?\svydan)"
    imprints += r"|©[^\n]*(?=\n[^\n©]+©)"
    rest = re.sub(imprints, lambda match: "·".ljust(len(match[0])), text.lstrip(" :\n"))
    # Between titles, a semicolon or a slash does not end the statement.
    masked = re.sub(rf"(?<=\s)[;/•](?=\s{OPENER})", ",", rest)
    lines = rest[: stop_in(masked, shadow(masked))].rstrip().split("\n")
    listed = "\n".join(takewhile(lambda line: not line.endswith(":"), lines))
    pieces = re.split(rf"(\n|\sa\s(?={OPENER}))", listed)
    titles = "".join(without_author(piece, authors) for piece in pieces)
    return Extent(titles, start + len(listed)) if fold(titles) and not titles[0].islower() else None


def split_titles(text: str, count: int) -> list[str] | None:
    """Part a list into exactly `count` titles by the plainest separator that gives that many."""
    text = text.rstrip(" ·,.\n")
    quoted = [match[match.lastindex or 1] for match in QUOTED.finditer(text)]
    lines = [_before_imprint(line) for line in text.split("\n")]
    forms, separators = (text, _before_imprint(text)), (*_SEPARATORS, *_LAST_RESORTS)
    ways = (re.split(separator, form) for form in forms for separator in separators)
    for pieces in (quoted, lines if lines != text.split("\n") else [], *ways):
        titles = [re.sub(rf"^(?:a|and|und|\d\.) (?={OPENER})", "", trimmed(p)) for p in pieces]
        if len(titles) == count and all(map(_may_be_title, titles)):
            return titles
    return None


def _may_be_title(text: str) -> bool:
    return bool(text) and not text[0].islower() and not is_imprint(text)


def _before_imprint(text: str) -> str:
    pieces = text.split(", ")
    first = next((i for i, piece in enumerate(pieces) if i and is_imprint(piece)), len(pieces))
    # A bare place or year follows the publisher's name, so that goes too.
    follows_publisher = 1 < first < len(pieces) and is_place_or_date(pieces[first])
    return ", ".join(pieces[: first - follows_publisher])
