"""Makes proposals, each with any doubt as its question. `decide` gives them their status."""

from collections.abc import Iterable, Sequence

from pymarc import Field

from titulka.core.fields import format_field, with_links
from titulka.core.messages import tr
from titulka.core.reading import Evidence
from titulka.core.suggestion import Candidate, Proposal


def propose(
    field: Field,
    reason: str,
    rules: Iterable[str],
    evidence: Iterable[Evidence] = (),
    *,
    doubt: str | None = None,
    replaces: Field | None = None,
    work: int | None = None,
    candidates: Sequence[Candidate] = (),
) -> Proposal:
    """Add `field`, or put it in the place of one that the cataloguer wrote."""
    distinct = {(item.source, item.quote, item.id): item for item in evidence}
    return Proposal(
        action="add" if replaces is None else "replace",
        status="review",
        tag=field.tag,
        field=format_field(field if replaces is None else with_links(field, replaces)),
        replaces=None if replaces is None else format_field(replaces),
        reason=reason,
        question=doubt,
        rules=list(dict.fromkeys(rules)),
        evidence=list(distinct.values()),
        work=work,
        candidates=list(candidates),
    )


def in_doubt(proposal: Proposal, question: str) -> Proposal:
    return proposal.model_copy(update={"question": proposal.question or question})


def propose_removal(field: Field, reason: str, rule: str) -> Proposal:
    return Proposal(
        action="remove",
        status="review",
        tag=field.tag,
        field=format_field(field),
        reason=reason,
        question=tr(
            f"Má se toto pole {field.tag} odstranit?", f"Should this {field.tag} be removed?"
        ),
        rules=[rule],
        evidence=[quoted(field)],
    )


def quoted(field: Field) -> Evidence:
    """A data field of the draft as evidence: its line after the tag and the indicators."""
    return Evidence(source="draft", quote=format_field(field)[len("240 10 ") :], tag=field.tag)
