"""Identifies everything that a Reading names."""

from dataclasses import dataclass

from titulka.core.lookup import AuthorityLookup, PrecedentLookup
from titulka.core.reading import Name, Reading, Work
from titulka.identify.creators import Heading, heading_for
from titulka.identify.works import Identified, identify, identify_related


@dataclass(frozen=True)
class Credit:
    """A co-author, translator or editor, who gets a plain added entry."""

    name: Name
    heading: Heading
    #: None for the resource as a whole.
    work: Work | None


@dataclass(frozen=True)
class Resource:
    reading: Reading
    works: list[Identified]
    #: Each with the wording of its $i.
    related: list[tuple[str, Identified]]
    credits: list[Credit]


def identify_resource(
    reading: Reading, authorities: AuthorityLookup, precedents: PrecedentLookup | None
) -> Resource:
    contained = [work for work in reading.works if work.treatment != "whole"]
    named: list[tuple[Name, Work | None]] = []
    if contained:
        named += [(name, None) for name in reading.contributors]
        named += [(name, work) for work in contained for name in _credited(work, reading)]
    return Resource(
        reading,
        [identify(work, authorities, precedents) for work in reading.works],
        [(each.relationship, identify_related(each.work, authorities)) for each in reading.related],
        [Credit(name, heading_for(name, authorities), work) for name, work in named],
    )


def _credited(work: Work, reading: Reading) -> list[Name]:
    """The people of a contained work who get plain added entries."""
    if work.treatment == "note":
        return []
    if work.treatment != "independent":
        return work.contributors
    # The name/title entry serves for the first author, except under a joint byline.
    authors = work.creators if reading.joint_byline else work.creators[1:]
    return [*authors, *work.contributors]
