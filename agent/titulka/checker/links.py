"""The rule for $6, which ties a field to the 880 that repeats it in another script."""

from collections.abc import Iterator

from titulka.checker.facts import LINKED, Facts
from titulka.checker.registry import Fault, fault, rule
from titulka.core.fields import linkage


@rule("880-link-broken", "880", LINKED)
def link_broken(facts: Facts) -> Iterator[Fault]:
    links = [(field, link) for field in facts.record.fields if (link := linkage(field))]
    made = {(field.tag, *link) for field, link in links}
    for field, (tag, number) in links:
        if "880" in (field.tag, tag) and (tag, field.tag, number) not in made:
            yield fault(field, tag=tag, link=f"{field.tag}-{number:0>2}")
