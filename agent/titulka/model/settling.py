"""Joins the pattern reader's proposals and the model's, so that the model can only add."""

from collections.abc import Callable

from titulka.core.messages import tr
from titulka.core.reading import Reading
from titulka.core.suggestion import Proposal, Suggestion
from titulka.model.answer import Complaint
from titulka.model.grounding import Grounded

_SINGLE = {"041": "041", "130": "240", "240": "240", "505": "505", "765": "765"}


def settle(
    first: Suggestion, grounded: Grounded, conclude: Callable[[Reading], Suggestion]
) -> Suggestion:
    """Only the firm Reading confirms, and none of its fields or questions is lost."""
    firm = first
    if grounded.firm.works != first.reading.works:
        verified = conclude(grounded.firm)
        firm = verified if _fields(first) <= _fields(verified) else first
    if grounded.offered.works == firm.reading.works:
        proposals, trace, questions = list(firm.proposals), firm.trace, grounded.offered.questions
    else:
        offered = conclude(grounded.offered)
        _doubt_side_effects(grounded.offered, offered, firm)
        proposals, trace, questions = _joined(firm, offered), offered.trace, offered.questions
    return firm.model_copy(
        update={
            "proposals": proposals,
            "questions": list(dict.fromkeys([*firm.questions, *questions])),
            "notices": [*first.notices, *grounded.remarks],
            "reading": grounded.offered,
            "trace": trace,
        }
    )


def complaints_about(result: Suggestion, first: Suggestion) -> list[Complaint]:
    """What the checker and the lookups have against the fields that the model brought."""
    known = {proposal.field for proposal in first.proposals}
    complaints = []
    for proposal in result.proposals:
        if proposal.field not in known:
            errors = (finding for finding in proposal.findings if finding.severity == "error")
            complaints += [Complaint("finding", f"{proposal.field}: {e.message}") for e in errors]
            if len(proposal.candidates) == 1 and proposal.status == "review":
                complaints.append(Complaint("near_record", proposal.candidates[0].heading))
    return complaints


def _fields(suggestion: Suggestion) -> set[str]:
    return {proposal.field for proposal in suggestion.confirmed}


def _doubt_side_effects(reading: Reading, offered: Suggestion, firm: Suggestion) -> None:
    """A claim about one work can bring a field for another; whoever concludes the Reading again
    must not get that confirmed."""
    for proposal in offered.confirmed:
        if proposal.field not in _fields(firm):
            for work in reading.works if proposal.work is None else [reading.works[proposal.work]]:
                work.doubt = work.doubt or _only_the_model()


def _joined(firm: Suggestion, offered: Suggestion) -> list[Proposal]:
    positions = {work.title: position for position, work in enumerate(offered.reading.works)}
    own = [
        proposal.model_copy(update={"work": positions.get(firm.reading.works[proposal.work].title)})
        if proposal.work is not None
        else proposal
        for proposal in firm.proposals
    ]
    repeated = {(proposal.action, proposal.field) for proposal in own}
    new = [_in_review(p) for p in offered.proposals if (p.action, p.field) not in repeated]
    still_offered = {proposal.field for proposal in offered.proposals}
    joined = []
    for proposal in own:
        rivals = [p for p in new if proposal.field not in still_offered and _compete(p, proposal)]
        new = [p for p in new if not any(p is rival for rival in rivals)]
        if proposal.status == "confirmed" or proposal.field in still_offered:
            joined.append(proposal)
        elif rivals:
            joined += [_instead_of(rivals[0], proposal), *rivals[1:]]
        else:
            dissent = tr("Model by tuto změnu nedělal.", "The model would not make this change.")
            joined.append(_asking(proposal, f"{proposal.question} {dissent}"))
    return sorted([*joined, *new], key=lambda proposal: proposal.tag)


def _compete(a: Proposal, b: Proposal) -> bool:
    """Whether a record can take only one of the two."""
    if _target(a) and _target(a) == _target(b):
        return True
    if "remove" in (a.action, b.action):
        return False
    if a.tag in _SINGLE or b.tag in _SINGLE:
        return _SINGLE.get(a.tag) == _SINGLE.get(b.tag)
    return a.work is not None and a.work == b.work and (a.tag == "740") == (b.tag == "740")


def _target(proposal: Proposal) -> str | None:
    return proposal.field if proposal.action == "remove" else proposal.replaces


def _in_review(proposal: Proposal) -> Proposal:
    return _asking(proposal, proposal.question or _only_the_model())


def _only_the_model() -> str:
    return tr(
        "Toto pole se opírá jen o úsudek modelu. Je správné?",
        "This field rests on the model's judgement alone. Is it right?",
    )


def _instead_of(rival: Proposal, own: Proposal) -> Proposal:
    before = tr(f"Bez modelu návrh zněl: {own.field}", f"Without the model it read: {own.field}")
    question = f"{rival.question} {before} ({own.question})"
    candidates = {each.id: each for each in (*rival.candidates, *own.candidates)}
    return rival.model_copy(update={"question": question, "candidates": [*candidates.values()]})


def _asking(proposal: Proposal, question: str) -> Proposal:
    return proposal.model_copy(update={"status": "review", "question": question})
