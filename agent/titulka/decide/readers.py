"""Sets the two readers' fields side by side, and makes one list of decided proposals."""

from dataclasses import dataclass, field

from titulka.compose import Composed
from titulka.core.fields import parse_field
from titulka.core.reading import Reading
from titulka.core.suggestion import Alternative, OpenPoint, Proposal, Witness
from titulka.core.uniform import title_key
from titulka.decide.backing import Backing, backing_of
from titulka.decide.table import CONFIRMING, ModelRole, Votes, ground_for, question_for


@dataclass
class Decided:
    proposals: list[Proposal] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    open_points: list[OpenPoint] = field(default_factory=list)
    #: The pattern reader's fields that a trusted model overruled.
    dropped: list[Proposal] = field(default_factory=list)


def side_by_side(patterns: Reading, model: Reading, *, trusted: bool, started: bool) -> Reading:
    """The leading Reading, with the other as its peer; a cataloguer's corrections go to it.

    A trusted model leads. An adviser leads only where the patterns found nothing to enter.
    """
    model.related = patterns.related
    if started:
        model.questions += patterns.questions  # on the main entry that they took from the page
    found = [w for w in patterns.works if w.original or w.conventional or w.treatment != "whole"]
    lead, peer = (model, patterns) if trusted or not found else (patterns, model)
    return lead.model_copy(update={"peer": peer, "trusted": trusted})


def decide(lead: Composed, peer: Composed | None) -> Decided:
    """`lead` is composed from the suggestion's Reading, and `peer` from that Reading's peer."""
    reading = lead.resource.reading
    if not (peer or lead.proposals or lead.open_points or reading.questions):
        return Decided()
    if peer and peer.resource.reading.read_by == reading.read_by:
        peer = None  # the cataloguer has replaced what the model read
    role: ModelRole | None = None
    if peer or reading.read_by == "model":
        role = "trusted" if reading.trusted else "adviser"
    ours, theirs = _backings(lead), _backings(peer)
    twins = {_key(each): each for each in theirs}
    own_keys = set(map(_key, ours))
    others = [each for each in theirs if _key(each) not in own_keys]
    decided = Decided()
    for own in ours:
        rivals = [each for each in others if _compete(each, own) and not own.is_by_cataloguer]
        others = [each for each in others if not _compete(each, own)]
        forms = [_votes(role, own, twins.get(_key(own))), *(_votes(role, each) for each in rivals)]
        decided.proposals.append(_proposal(forms, own.proposal.work))
    unidentified = {point.work for point in lead.open_points}
    for other in others if reading.reader != "cataloguer" else ():
        position = _position(other.subject, reading) if other.proposal.work is not None else None
        if role == "trusted" and not (other.names_a_work and position in unidentified):
            decided.dropped.append(other.proposal)
        else:
            decided.proposals.append(_proposal([_votes(role, other)], position))
    decided.proposals.sort(key=lambda proposal: proposal.tag)
    heeded = peer if role == "adviser" and reading.reader != "cataloguer" else None
    _add_questions(decided, lead, heeded)
    return decided


def _backings(side: Composed | None) -> list[Backing]:
    return [backing_of(proposal, side.resource) for proposal in side.proposals] if side else []


def _key(backing: Backing) -> tuple[str, str]:
    return backing.proposal.action, backing.proposal.field


def _votes(role: ModelRole | None, own: Backing, twin: Backing | None = None) -> Votes:
    by_reader = {each.reader: each for each in (twin, own) if each}
    # The model is not asked about related works, so its silence on them is no dissent.
    heard = None if own.is_related_work else role
    return Votes(by_reader.get("patterns"), by_reader.get("model"), heard)


def _compete(first: Backing, second: Backing) -> bool:
    """Whether these are two forms of one field."""
    a, b = first.proposal, second.proposal
    if a.action != "add" or b.action != "add":
        return _target(a) == _target(b)
    if a.tag in ("041", "130", "240", "505", "765"):
        return a.tag == b.tag or {a.tag, b.tag} == {"130", "240"}
    return (
        None not in (a.work, b.work)
        and a.tag == b.tag
        and title_key(first.subject) == title_key(second.subject)
        and parse_field(a.field).get("l") == parse_field(b.field).get("l")
    )


def _target(proposal: Proposal) -> str | None:
    """The draft's field that the proposal takes away."""
    return proposal.field if proposal.action == "remove" else proposal.replaces


def _position(subject: str, reading: Reading) -> int | None:
    titles = ["" if work.treatment == "whole" else title_key(work.title) for work in reading.works]
    return titles.index(title_key(subject)) if title_key(subject) in titles else None


def _proposal(forms: list[Votes], position: int | None) -> Proposal:
    """The best of the forms with its status, and the others as its alternatives."""
    best, *rest = sorted(forms, key=_standing, reverse=True)
    ground, backers = ground_for(best), _backers(best)
    shown = backers[0].proposal
    question = None
    if ground not in CONFIRMING:
        doubts = (each.proposal.question for each in backers)
        question = next(filter(None, doubts), None) or question_for(ground, shown.tag)
    alternatives = [
        Alternative(field=other.field, witnesses=_witnesses(form), evidence=other.evidence)
        for form in rest
        if (other := _backers(form)[0].proposal).action == shown.action
    ]
    for form in (best, *rest) if question else ():
        alternatives += (a for each in _backers(form) for a in each.proposal.alternatives)
    distinct: dict[str, Alternative] = {}
    for alternative in alternatives:
        distinct.setdefault(alternative.field, alternative)
    return shown.model_copy(
        update={
            "status": "review" if question else "confirmed",
            "question": question,
            "ground": ground,
            "work": position,
            "witnesses": _witnesses(best),
            "alternatives": [a for a in distinct.values() if a.field != shown.field],
        }
    )


def _standing(votes: Votes) -> tuple[bool, ...]:
    """What is confirmed comes first, then what the patterns alone would confirm, then the model's."""
    alone = (
        votes.patterns is not None and ground_for(Votes(votes.patterns, None, None)) in CONFIRMING
    )
    is_sure = not _backers(votes)[0].proposal.question
    return ground_for(votes) in CONFIRMING, alone, is_sure, votes.model is not None


def _backers(votes: Votes) -> list[Backing]:
    """Those without a doubt first."""
    backers = (each for each in (votes.model, votes.patterns) if each)
    return sorted(backers, key=lambda each: each.proposal.question is not None)


def _witnesses(votes: Votes) -> list[Witness]:
    witnesses = [witness for each in _backers(votes) for witness in each.witnesses]
    if votes.patterns:
        witnesses += (Witness(kind="patterns", detail=c.statement) for c in votes.patterns.claims)
    if votes.model and votes.model.claims:
        witnesses.append(Witness(kind="memory" if votes.model.is_recalled else "model"))
    for witness in witnesses:
        if witness.kind == "model":
            witness.detail = votes.role
    return list({(each.kind, each.detail): each for each in witnesses}.values())


def _add_questions(decided: Decided, lead: Composed, peer: Composed | None) -> None:
    """Each reader's own questions, and one for each work that is still without a heading."""
    reading = lead.resource.reading
    points = {point.work: point for point in lead.open_points}
    questions = list(reading.questions)
    if peer:
        questions += peer.resource.reading.questions
        for point in peer.open_points:
            work = peer.resource.reading.works[point.work]
            position = _position("" if work.treatment == "whole" else work.title, reading)
            if position is not None:
                points.setdefault(position, point.model_copy(update={"work": position}))
    headed = {p.work for p in decided.proposals if p.tag not in ("740", "765")}
    decided.open_points = [point for work, point in points.items() if work not in headed]
    questions += (point.question for point in decided.open_points)
    decided.questions = list(dict.fromkeys(questions))
