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
    if all(
        wording("publishers", "names").fullmatch(fold(name)) for name in re.split(" [/•|–] ", rest)
    ):
        return True
    # `Book` and `company` are words of titles too, so a publisher's name must end with them.
    firm = wording("publishers", "endings").search(rest)
    if (
        firm
        and firm.start()
        and not fold(wording("publishers", "endings").sub("", rest[firm.end() :]).split(",")[0])
    ):
        return not loose(r"(?:the|a) |.* (?:of|the) \w+$").match(rest)
    return bool(
        re.search(YEAR, shadowed) and (firm or "," in text or wording("places").search(shadowed))
    )
