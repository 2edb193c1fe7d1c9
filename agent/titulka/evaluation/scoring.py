"""The score of one suggestion on one case."""

from collections import defaultdict
from typing import Literal

from titulka.core.fields import record_from_lines
from titulka.core.reading import Reading
from titulka.core.schema import Schema
from titulka.core.suggestion import Suggestion, Usage, merge
from titulka.evaluation.cases import Ask, Case
from titulka.evaluation.ids import KnownIds
from titulka.evaluation.matching import Matcher, Pairing
from titulka.evaluation.treatments import Place, treatments


class TagCounts(Schema):
    """Fields that the draft lacked: a field left as it was earns nothing."""

    proposed: int = 0
    right: int = 0
    expected: int = 0
    found: int = 0


class Backed(Schema):
    """A proposed field: the row of the decision table that it fell under, and whether it is right."""

    ground: str
    #: The pattern reader's kinds of statement, where it had no other witness.
    statements: list[str] = []
    right: bool


class Score(Schema):
    passed: bool = False
    #: With every proposal merged.
    exact: bool = False
    #: With only the confirmed proposals merged.
    exact_confirmed: bool = False
    #: Exact on confirmed fields, with nothing left to review or ask.
    finished: bool = False
    ask: Ask | None = None
    #: Whether anything was left for review or asked.
    asked: bool = False
    missing: list[str] = []
    extra: list[str] = []
    wrong_confirmed: list[str] = []
    invented_ids: list[str] = []
    questions: list[str] = []
    tags: dict[str, TagCounts] = {}
    treatments: list[tuple[Place, Place]] = []
    backed: list[Backed] = []


#: The built-in sample, or no authority records at all.
Authorities = Literal["sample", "none"]


class Outcome(Schema):
    case: str
    authorities: Authorities
    score: Score
    #: Whether the draft, left alone, would have passed.
    do_nothing: bool
    #: What stopped Titulka on this case; it counts as a miss.
    error: str | None = None
    #: Why the model gave no answer; such a case is neither right nor wrong.
    service_failure: str | None = None
    usage: Usage | None = None

    @property
    def suite(self) -> str:
        return self.case.rpartition("/")[0]

    @property
    def key(self) -> str:
        return f"{self.case}@{self.authorities}"


def score(case: Case, suggestion: Suggestion, authorities: KnownIds) -> Score:
    matcher = Matcher(case, authorities)
    draft = record_from_lines(case.draft_lines)
    start = draft if case.draft_lines else record_from_lines(suggestion.started_draft or ())
    merged = merge(start, suggestion.proposals)
    before = matcher.pair(draft)
    confirmed = matcher.pair(merge(start, suggestion.confirmed))
    after = matcher.pair(merged)

    lost = [line for line, expected in before.right if expected in confirmed.missing]
    wrong_confirmed = confirmed.wrong_additions + [f"(-) {line}" for line in lost]
    invented = matcher.invented_ids(merged)
    answered = after.is_exact and case.ask != "required"
    abstained = suggestion.is_open and case.ask is not None
    questions = [*suggestion.questions, *(proposal.question for proposal in suggestion.proposals)]
    return Score(
        passed=(answered or abstained) and not wrong_confirmed and not invented,
        exact=answered,
        exact_confirmed=confirmed.is_exact and case.ask != "required",
        finished=confirmed.is_exact and case.ask != "required" and not suggestion.is_open,
        ask=case.ask,
        asked=suggestion.is_open,
        missing=[expected.forms[0] for expected in after.missing],
        extra=after.extra,
        wrong_confirmed=wrong_confirmed,
        invented_ids=invented,
        questions=list(dict.fromkeys(filter(None, questions))),
        tags=_tag_counts(before, after),
        treatments=_treatments(before, after),
        backed=_backed(suggestion, after, case),
    )


def score_of_nothing(case: Case, authorities: KnownIds) -> Score:
    """The score for proposing nothing and asking nothing."""
    return score(case, Suggestion(record=case.name, reading=Reading()), authorities)


def _backed(suggestion: Suggestion, after: Pairing, case: Case) -> list[Backed]:
    backed = []
    for proposal in suggestion.proposals:
        if proposal.action == "add" and proposal.tag in case.scored_tags:
            is_alone = proposal.ground in ("plain-statement", "patterns-alone")
            kinds = [
                w.detail or "?" for w in proposal.witnesses if is_alone and w.kind == "patterns"
            ]
            right = proposal.field not in after.extra
            backed.append(Backed(ground=proposal.ground or "?", statements=kinds, right=right))
    return backed


def _tag_counts(before: Pairing, after: Pairing) -> dict[str, TagCounts]:
    counts: defaultdict[str, TagCounts] = defaultdict(TagCounts)
    for line, _ in after.right_additions:
        counts[line[:3]].proposed += 1
        counts[line[:3]].right += 1
    for line in after.wrong_additions:
        counts[line[:3]].proposed += 1
    for expected in before.missing:
        tag = expected.forms[0][:3]
        counts[tag].expected += 1
        counts[tag].found += expected not in after.missing
    return dict(counts)


def _treatments(before: Pairing, after: Pairing) -> list[tuple[Place, Place]]:
    # A right field stands for itself, in whichever of its accepted forms it came.
    right = [line for line, _ in after.right_additions]
    missed = [expected.forms[0] for expected in after.missing if expected in before.missing]
    return treatments(right + missed, right + after.wrong_additions)
