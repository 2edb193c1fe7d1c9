"""What there is to decide about a record, and the cataloguer's decision on each point."""

import hashlib
import re
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from titulka.core.dependencies import link
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.core.suggestion import (
    Link,
    Proposal,
    Suggestion,
    Witness,
    action_name,
    describe_witnesses,
)

Verdict = Literal["accept", "reject", "edit"]
#: `waiting`: accepted, but a field that is to replace it is still undecided.
#: `withdrawn`: out of effect, because of the decision on another item.
State = Literal["open", "confirmed", "accept", "reject", "edit", "waiting", "withdrawn"]

# Questions are stored as text, in Czech or English, so their kind is told from their words.
_QUOTED = re.compile(r"„[^“]*“|\"[^\"]*\"")
_NOT_YES_OR_NO = re.compile(
    r"(?i)(?:^|[.!:] |, a |, and |„“, )(?:jak|jak[ýáéo]\w*|kter\w+|co|kdo|kdy|what|which|who|how|when)"
    r" [^.?]*\?|[,“] (?:nebo|or) [^.?]*\?"
)
_ASKS_FOR_WORKS = re.compile(r"(?i)která díla|která to jsou|which works|which are they")


class Decision(Schema):
    verdict: Verdict
    #: For `edit`: the field to use instead, as a line; several lines give several fields.
    field: str | None = None


class Decided(Schema):
    """A decision as the chat reports it."""

    verdict: Literal["accepted", "rejected", "edited"]
    #: For `edited`: the cataloguer's field as a line, and what the checker says of it.
    field: str | None = None
    findings: list[Finding] = Field(default_factory=list)


class Choice(Schema):
    """A ready answer: a form of the field, an authority record, or a work's original title."""

    number: int
    kind: Literal["field", "authority", "title"]
    text: str
    witnesses: list[Witness] = Field(default_factory=list)
    url: str | None = None
    authority_id: str | None = None
    language: str | None = None

    def describe(self) -> str:
        witnesses = describe_witnesses(self.witnesses)
        return f"{self.number}. {self.text}" + (f" ({witnesses})" if witnesses else "")


class Item(Schema):
    """One thing to decide: a proposal, or a question that came without one."""

    #: Stays the same as long as the record and the proposal do.
    key: str
    proposal: Proposal | None = None
    question: str | None = None
    decision: Decision | None = None
    state: State = "open"
    #: Why it is `waiting` or `withdrawn`, or what another decision has changed about it.
    note: str | None = None
    #: The fields that it puts in the record as things stand, and the draft's that it takes out.
    lines: list[str] = Field(default_factory=list)
    removes: list[str] = Field(default_factory=list)
    #: The position in `Reading.works` of the work that it is about.
    work: int | None = None
    #: What answers the question, when yes or no does not.
    asks_for: Literal["original", "contents", "field"] | None = None
    choices: list[Choice] = Field(default_factory=list)
    links: list[Link] = Field(default_factory=list)
    #: Whether no current proposal stands behind it, so that it lasts only as long as its decision.
    is_own: bool = False

    @property
    def is_confirmed(self) -> bool:
        return self.proposal is not None and self.proposal.status == "confirmed"

    @property
    def is_open(self) -> bool:
        return self.state == "open"

    @property
    def proposed(self) -> list[str]:
        """The field that the proposal would put in the record, if any."""
        return [self.proposal.field] if self.proposal and self.proposal.action != "remove" else []

    @property
    def action_name(self) -> str:
        return action_name(self.proposal.action) if self.proposal else tr("otázka", "question")

    @property
    def likeness(self) -> tuple[object, ...]:
        """Equal for items that put the same question for the same reason, whatever the title."""
        question = _QUOTED.sub("", self.question or "")
        if (proposal := self.proposal) is None:
            return (question,)
        return question, proposal.action, proposal.tag, proposal.ground, *proposal.rules


@dataclass(frozen=True)
class Keys:
    """Makes the keys of one record's items. Batches store them, so the recipe must not change."""

    prefix: str = "k"
    salt: bytes = b""

    def of(self, subject: Proposal | str) -> str:
        if isinstance(subject, Proposal):
            subject = f"{subject.action}\n{subject.field}\n{subject.replaces}"
        digest = hashlib.blake2b(self.salt + subject.encode(), digest_size=5)
        return f"{self.prefix}-{digest.hexdigest()}"


def items_of(suggestion: Suggestion, keys: Keys) -> list[Item]:
    """The proposals in their order, confirmed ones too, and then the questions; none decided."""
    link(suggestion.proposals)  # a program may hand in a suggestion that the release made
    items = [proposal_item(keys.of(proposal), proposal) for proposal in suggestion.proposals]
    for question in dict.fromkeys(suggestion.questions):
        items.append(_question_item(keys.of(question), question, suggestion))
    return items


def proposal_item(key: str, proposal: Proposal) -> Item:
    question = proposal.question if proposal.action != "remove" else None
    needs_words = question and _NOT_YES_OR_NO.search(_QUOTED.sub("„“", question))
    return Item(
        key=key,
        proposal=proposal,
        question=proposal.question,
        work=proposal.work,
        asks_for="field" if needs_words else None,
        choices=_forms(proposal),
    )


def _forms(proposal: Proposal) -> list[Choice]:
    """The proposal's own form, its alternatives, and the candidates that neither stands for."""
    if not proposal.alternatives and len(proposal.candidates) < 2:
        return []
    forms = [(proposal.field, proposal.witnesses)]
    forms += [(other.field, other.witnesses) for other in proposal.alternatives]
    choices = [
        Choice(number=number, kind="field", text=field, witnesses=witnesses)
        for number, (field, witnesses) in enumerate(forms, 1)
    ]
    for candidate in proposal.candidates:
        same = next((each for each in choices if f"$7 {candidate.id} " in f"{each.text} "), None)
        if same:
            same.url = candidate.url
        elif candidate.source == "authority" and len(proposal.candidates) > 1:
            choices.append(
                Choice(
                    number=len(choices) + 1,
                    kind="authority",
                    text=candidate.describe(),
                    url=candidate.url,
                    authority_id=candidate.id,
                )
            )
    return choices if len(choices) > 1 else []


def _question_item(key: str, question: str, suggestion: Suggestion) -> Item:
    item = Item(key=key, question=question, asks_for="field")
    if point := next((each for each in suggestion.open_points if each.question == question), None):
        item.work, item.links = point.work, point.links
        item.choices = [
            Choice(number=number, kind="title", text=choice.title, **choice.model_dump())
            for number, choice in enumerate(point.choices, 1)
        ]
    else:
        openings = (
            (f"„{work.title}“ je", f'"{work.title}" is') for work in suggestion.reading.works
        )
        named = (n for n, opening in enumerate(openings) if question.startswith(opening))
        item.work = next(named, None) if "origin" in question else None
    if item.work is not None:
        item.asks_for = "original"
    elif _ASKS_FOR_WORKS.search(question):
        item.asks_for = "contents"
    return item
