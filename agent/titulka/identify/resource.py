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
    named: list[tuple[Name, Work | None]] = [
        (name, None) for name in reading.contributors if contained
    ]
    for work in contained:
        authors = work.creators[1:] if work.treatment == "independent" else []
        # Under a joint byline each author but the first is named beside the main entry.
        if reading.joint_byline and work.treatment == "independent":
            authors = work.creators
        named += [
            (name, work) for name in (*authors, *work.contributors) if work.treatment != "note"
        ]
    return Resource(
        reading,
        [identify(work, authorities, precedents) for work in reading.works],
        [(each.relationship, identify_related(each.work, authorities)) for each in reading.related],
        [Credit(name, heading_for(name, authorities), work) for name, work in named],
    )
