"""One record of a batch, with what the cataloguer has made of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from pydantic import Field
from pymarc import Record

from titulka.batch.packing import draft_of
from titulka.batch.store import Row, Status
from titulka.core.dependencies import link
from titulka.core.errors import InputError
from titulka.core.messages import Lang, tr
from titulka.core.reading import Reading
from titulka.core.schema import Schema
from titulka.core.suggestion import Proposal, Suggestion, merge
from titulka.review import Decision, Item, Keys, ReviewState, Standing


class Amendments(Schema):
    """What a batch stores of a review beside its decisions."""

    #: Tells whether they were made for this draft; after --restart another may be in its place.
    draft_key: str
    kept: dict[str, Proposal] = Field(default_factory=dict)
    #: Without decisions; None while the proposals are those that the run made.
    revised: ReviewState | None = None


@dataclass(frozen=True)
class BatchRecord:
    """A record of a batch; its parts are decoded when first asked for."""

    row: Row = field(repr=False)
    format: str
    decisions: Mapping[str, Decision]
    amendments: Amendments | None = None
    lang: Lang = "en"

    @property
    def number(self) -> int:
        """Its place in the input, from 1. Unlike the label, it is unique."""
        return self.row.number

    @property
    def label(self) -> str:
        return self.row.label

    @property
    def status(self) -> Status:
        return self.row.status

    @property
    def is_touched(self) -> bool:
        """Whether a cataloguer has decided or revised anything."""
        return bool(self.decisions or self.amendments)

    @cached_property
    def draft(self) -> Record:
        if self.status == "unreadable":
            raise InputError(
                tr(f"Záznam {self.label} nelze přečíst.", f"Record {self.label} cannot be read.")
            )
        return draft_of(self.row, self.format)

    @cached_property
    def keys(self) -> Keys:
        fields = self.row.draft.partition(b"\n")[0] if self.row.draft else self.row.data
        return Keys(f"r{self.number}", fields or b"")

    @cached_property
    def proposed(self) -> Suggestion:
        """What the run proposed, before any revision."""
        if self.row.suggestion is None:
            return Suggestion(record=self.label, reading=Reading())
        suggestion = Suggestion.model_validate_json(self.row.suggestion)
        link(suggestion.proposals)  # version 1 stored no links
        return suggestion

    @cached_property
    def state(self) -> ReviewState:
        first, own = self.proposed, self.amendments
        if own is None or own.draft_key != self.keys.of(""):
            decisions = dict(self.decisions)
            return ReviewState(first=first, suggestion=first, lang=self.lang, decisions=decisions)
        state = own.revised or ReviewState(first=first, suggestion=first, lang=self.lang)
        return state.model_copy(update={"decisions": dict(self.decisions), "kept": own.kept})

    @property
    def suggestion(self) -> Suggestion:
        return self.state.suggestion if self.amendments else self.proposed

    @cached_property
    def standing(self) -> Standing:
        return Standing(self.draft, self.state, self.keys)

    @property
    def items(self) -> list[Item]:
        """The proposals in their order, confirmed ones too, and then the questions."""
        return [] if self.status == "unreadable" else self.standing.items

    @cached_property
    def changes(self) -> list[Proposal]:
        """What is merged: the confirmed proposals, as the decisions add to or overrule them."""
        confirmed = self.suggestion.confirmed
        if self.is_touched or any(proposal.action != "add" for proposal in confirmed):
            return self.standing.changes
        return confirmed

    def reviewed(self) -> Record:
        return merge(self.draft, self.changes)

    def in_state(self, state: ReviewState) -> "BatchRecord":
        """The same record as it is to be stored after a step of its review."""
        is_revised = bool(state.revisions) or state.first != self.proposed
        revised = state.model_copy(update={"decisions": {}, "kept": {}}) if is_revised else None
        own = Amendments(draft_key=self.keys.of(""), kept=state.kept, revised=revised)
        amendments = own if own.kept or own.revised else None
        return BatchRecord(self.row, self.format, state.decisions, amendments, self.lang)


def number_in(key: str) -> int | None:
    """The record that an item's key names."""
    digits = key.partition("-")[0].removeprefix("r")
    return int(digits) if digits.isdecimal() and len(digits) < 12 else None
