"""Where the title of each contained work went: 505 $a, 505 $t, 7XX or 740."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

from pymarc import Field

from titulka.core.fields import ADDED_ENTRIES, is_analytic, parse_field
from titulka.core.uniform import split_alternative, title_key

Place = Literal["505 $a", "505 $t", "7XX", "740", "none"]
PLACES: tuple[Place, ...] = ("505 $a", "505 $t", "7XX", "740", "none")


def treatments(expected: Iterable[str], proposed: Iterable[str]) -> list[tuple[Place, Place]]:
    """(expected place, proposed place) for each title in each place, given fields as lines."""
    wanted, given = _placed_titles(expected), _placed_titles(proposed)
    pairs = [(place, place) for _, place in (wanted & given).elements()]
    unexpected = list((given - wanted).elements())
    for title, place in (wanted - given).elements():
        instead = next((other for other in unexpected if other[0] == title), None)
        if instead:
            unexpected.remove(instead)
        pairs.append((place, instead[1] if instead else "none"))
    return pairs + [("none", place) for _, place in unexpected]


def _placed_titles(lines: Iterable[str]) -> Counter[tuple[str, Place]]:
    return Counter(
        (title_key(split_alternative(title)[0].strip()), place)
        for line in lines
        for title, place in _titles(parse_field(line))
    )


def _titles(field: Field) -> Iterator[tuple[str, Place]]:
    if field.tag == "505":
        for note in field.get_subfields("a"):
            yield from ((item.partition(" / ")[0], "505 $a") for item in note.split("--"))
        yield from ((title, "505 $t") for title in field.get_subfields("t"))
    elif field.tag == "740":
        yield field.get("a") or "", "740"
    elif field.tag in ADDED_ENTRIES and is_analytic(field):
        yield field.get("a" if field.tag == "730" else "t") or "", "7XX"
