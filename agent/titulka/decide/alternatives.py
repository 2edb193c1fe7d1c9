"""The other forms that a doubted field may take: rival titles, and candidate records."""

from collections.abc import Callable, Iterator

from titulka.compose import Composed
from titulka.core.fields import parse_field
from titulka.core.reading import FoundTitle, Reading, Work
from titulka.core.suggestion import Alternative, Proposal, Witness

_MOST_ALTERNATIVES = 4


def add_alternatives(side: Composed, compose: Callable[[Reading], Composed]) -> None:
    """Compose the record again with each other form of a work, and offer the field that results."""
    reading = side.resource.reading
    for proposal in side.proposals:
        if proposal.work is None or proposal.tag == "740":
            continue
        for work, witness in _other_forms(reading.works[proposal.work], proposal):
            works = [work if i == proposal.work else old for i, old in enumerate(reading.works)]
            again = compose(reading.model_copy(update={"works": works}))
            proposal.alternatives += [
                Alternative(field=other.field, witnesses=[witness], evidence=other.evidence)
                for other in again.proposals
                if _has_same_place(other, proposal)
            ]
        del proposal.alternatives[_MOST_ALTERNATIVES:]


def _other_forms(work: Work, proposal: Proposal) -> Iterator[tuple[Work, Witness]]:
    name = "intermediate" if proposal.tag == "765" and work.intermediate else "original"
    title: FoundTitle | None = getattr(work, name)
    for rival in title.rivals[:_MOST_ALTERNATIVES] if title else ():
        kind = "memory" if rival.certainty == "recalled" else work.reader
        yield work.model_copy(update={name: rival}), Witness(kind=kind, detail=rival.statement)
    for candidate in proposal.candidates[: _MOST_ALTERNATIVES + 1]:
        if candidate.source == "authority":
            yield work.model_copy(update={"chosen_id": candidate.id}), Witness(kind="authority")
        else:
            chosen = FoundTitle(text=candidate.heading, certainty="supplied")
            yield work.model_copy(update={"original": chosen}), Witness(kind=candidate.source)
    if proposal.candidates and work.original and work.original.certainty != "recalled":
        # What the book says, against the record that its title leads to.
        printed = work.original.model_copy(update={"certainty": "supplied"})
        yield work.model_copy(update={"original": printed}), Witness(kind=work.reader)


def _has_same_place(other: Proposal, proposal: Proposal) -> bool:
    place, language = (other.work, other.tag, other.action), parse_field(other.field).get("l")
    own = (proposal.work, proposal.tag, proposal.action)
    return place == own and language == parse_field(proposal.field).get("l")
