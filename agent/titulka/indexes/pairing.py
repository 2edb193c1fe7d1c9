"""Which printed title in a record belongs to which of its analytic entries."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pymarc import Field, Record
from rapidfuzz import fuzz

from titulka.core.lookup import Creator
from titulka.core.names import parse_name
from titulka.core.text import fold, without_nonfiling_marks
from titulka.core.uniform import bare, title_key

#: An analytic entry's title and creator.
Entry = tuple[str, Creator | None]


class Printed(NamedTuple):
    title: str
    responsibility: str = ""


def printed_lists(record: Record) -> list[list[Printed]]:
    """The contained works' titles as 505, 245 and 740 each list them."""
    contents = [item for field in record.get_fields("505") for item in _contents(field)]
    added = [
        Printed(_tidy(field.get("a") or ""))
        for field in record.get_fields("740")
        if field.indicator2 == "2"
    ]
    title = record["245"]
    text = " ".join(title.get_subfields("a", "b"))
    strung = [Printed(_tidy(piece)) for piece in text.split(" ; ")] if " ; " in text else []
    # With no collective title, 245 $a is the first work's title and 740 has the others.
    continued = [Printed(_tidy(title["a"])), *added] if added and not contents else []
    return [listed for listed in (contents, strung, added, continued) if listed]


def _tidy(title: str) -> str:
    return bare(without_nonfiling_marks(title).strip().removesuffix("--"))


def _contents(field: Field) -> Iterator[Printed]:
    text = " ".join(value for code, value in field.subfields if code in "atr")
    if "t" in field:
        marked = (
            (" -- " if code == "t" else " / ") + value
            for code, value in field.subfields
            if code in "tr"
        )
        text = "".join(marked)
    for item in re.split(r"\s*--\s+|\s+--\s*", text):
        title, _, responsibility = item.partition(" / ")
        if fold(title):
            yield Printed(_tidy(title), responsibility)


def pair_titles(printed: Sequence[Printed], entries: Sequence[Entry]) -> list[tuple[str, int]]:
    """Printed titles, each with the position of its entry; those in doubt are left out."""
    keys = [title_key(title) for title, _ in entries]
    sure: dict[int, int] = {}
    for place, item in enumerate(printed):
        same_title = [i for i, key in enumerate(keys) if key == title_key(item.title)]
        named = [i for i, (_, creator) in enumerate(entries) if _names(item, creator)]
        if len(same_title) > 1 and named:
            same_title = [i for i in same_title if i in named]
        if len(same_title) == 1:
            sure[place] = same_title[0]
        elif len(named) == 1 and sum(_names(p, entries[named[0]][1]) for p in printed) == 1:
            sure[place] = named[0]
    if len(printed) == len(entries):
        if _follows_order(printed, entries, keys, sure):
            sure = {place: place for place in range(len(printed))}
        elif len(set(sure.values())) == len(sure) == len(entries) - 1 > 0:
            places = set(range(len(entries)))
            sure[min(places - sure.keys())] = min(places - set(sure.values()))
    return [(printed[place].title, position) for place, position in sure.items()]


def _names(item: Printed, creator: Creator | None) -> bool:
    family = parse_name(creator.name).family if creator and item.responsibility else ()
    words = fold(item.responsibility).split()
    return bool(family) and (family[-1] in words or family[-1] + "ova" in words)


def _follows_order(
    printed: Sequence[Printed], entries: Sequence[Entry], keys: Sequence[str], sure: dict[int, int]
) -> bool:
    """Cataloguers enter works in the book's order; look for any sign that these are not."""
    if len(entries) == 1 or any(place != position for place, position in sure.items()):
        return False
    filed = [(fold(c.name) if c else "", key) for (_, c), key in zip(entries, keys, strict=True)]
    if len(entries) - len(sure) > 2 and filed == sorted(filed):
        return False  # Some systems sort repeated fields.
    for place, item in enumerate(printed):
        scores = [fuzz.ratio(title_key(item.title), key) for key in keys]
        if max(scores) >= 60 and max(scores) > scores[place] + 15:
            return False
    return True
