"""Near misses: titles and names that differ by a slip or by a few more words."""

from collections.abc import Sequence

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from titulka.core.lookup import Creator
from titulka.core.names import body_key, parse_name, same_dates, skeleton

_LEAST_SCORE = 82


def alike_titles(key: str, others: Sequence[str]) -> list[int]:
    """The positions of the keys that are nearly `key`, or begin with it or it with them."""
    scored = process.extract(key, others, scorer=fuzz.ratio, score_cutoff=_LEAST_SCORE, limit=None)
    opening = key + " "
    begun = (
        position
        for position, other in enumerate(others)
        if other[:4] == key[:4] and (other.startswith(opening) or key.startswith(other + " "))
    )
    return list(dict.fromkeys((*(position for _, _, position in scored), *begun)))


def alike_names(a: Creator, b: Creator) -> bool:
    """Whether one may be a misspelling or a fuller form of the other. Relatives are not."""
    if (a.kind == "person") != (b.kind == "person") or not same_dates(a.dates, b.dates):
        return False
    if a.kind != "person":
        return OSA.distance(body_key(a.name), body_key(b.name)) == 1
    first, second = parse_name(a.name), parse_name(b.name)
    given = [{word.text for word in name.given if not word.short} for name in (first, second)]
    if not (first.family and second.family and all(given)):
        return False
    if not (given[0] <= given[1] or given[1] <= given[0]):
        return False
    surnames = skeleton(first.family[-1]), skeleton(second.family[-1])
    return OSA.distance(*surnames) <= (min(map(len, surnames)) >= 6)
