"""Which proposals take something from the draft only because another proposal puts it back."""

from collections.abc import Sequence

from titulka.core.fields import ADDED_ENTRIES, NAME_MAIN_ENTRIES, is_analytic, parse_field
from titulka.core.suggestion import Proposal
from titulka.core.text import fold

_UNIFORM_TITLES = ("130", "240")


def link(proposals: Sequence[Proposal]) -> None:
    """Fill in each proposal's `depends_on`.

    It reads the proposals alone, so it also serves batches that were stored without links.
    """
    new = [proposal for proposal in proposals if proposal.action != "remove"]
    for proposal in proposals:
        if proposal.action != "add":
            needed = _replacements(proposal, [other for other in new if other is not proposal])
            proposal.depends_on = [other.field for other in needed]


def _replacements(proposal: Proposal, new: list[Proposal]) -> list[Proposal]:
    """The new fields that will hold what `proposal` takes away."""
    added = [other for other in new if other.tag in ADDED_ENTRIES]
    analytics = [other for other in added if is_analytic(parse_field(other.field))]
    if proposal.action == "replace":
        uncontrolled = [other for other in new if other.tag == "740"]
        return analytics + uncontrolled if _unindexes_titles(proposal) else []
    if proposal.tag in NAME_MAIN_ENTRIES:
        return [other for other in added if _name(other) == _name(proposal)] or analytics
    if proposal.tag in (*_UNIFORM_TITLES, "765"):
        return [other for other in new if other.tag in _UNIFORM_TITLES] or analytics
    return []


def _unindexes_titles(proposal: Proposal) -> bool:
    """Whether a contents note with searchable titles ($t) gives way to a plain one."""
    if proposal.tag != "505" or proposal.replaces is None:
        return False
    return "t" in parse_field(proposal.replaces) and "t" not in parse_field(proposal.field)


def _name(proposal: Proposal) -> str:
    return fold(parse_field(proposal.field).get("a") or "")
