"""Tells a publisher, a place or a date from the words of a title."""

import re

from titulka.core.passages import shadow
from titulka.core.text import fold
from titulka.patterns.words.wordings import YEAR, loose, wording


def is_place_or_date(text: str) -> bool:
    rest, found = re.subn(YEAR, "", shadow(text))
    rest, places = wording("places").subn("", rest)
    return bool(found or places) and not fold(re.sub(r"\b(?:ve?|in|a|and|roku|roce)\b", "", rest))


def is_imprint(text: str) -> bool:
    """Whether the text names a publisher, or a place or year of publication."""
    shadowed = shadow(text)
    if wording("publishers", "houses").search(shadowed) or is_place_or_date(text):
        return True
    rest = re.sub(YEAR, "", wording("places").sub("", shadowed))
    known = wording("publishers", "names")
    if all(known.fullmatch(fold(name)) for name in re.split(" [/•|–] ", rest)):
        return True
    # `Book` and `company` are words of titles too, so a publisher's name must end with them.
    if loose(rf".\b(?:{wording('publishers', 'endings').pattern})[^\w,]*(?:,|$)").search(rest):
        return not loose(r"(?:the|a) |.* (?:of|the) \w+$").match(rest)
    has_more = re.search(",| [/•|] ", text) or wording("places").search(shadowed)
    return bool(has_more and re.search(YEAR, shadowed))
