"""How a record's review stands, and the steps from one standing to the next."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from pydantic import Field
from pymarc import Record

from titulka.checker import Checker
from titulka.core.errors import InputError
from titulka.core.fields import format_field
from titulka.core.finding import Finding
from titulka.core.messages import Lang, current_lang, tr
from titulka.core.schema import Schema
from titulka.core.suggestion import Proposal, Suggestion, merge
from titulka.review.edits import only_one_of, read_fields
from titulka.review.items import Decision, Item, Keys
from titulka.review.outcome import (
    Outcome,
    gives_heading,
    outcome_of,
    own_proposal,
    require_no_clash,
    typed_lines,
)
from titulka.review.revisions import Revision


class ReviewState(Schema):
    """All that undo restores, and that a batch or a workbench stores. It is never altered."""

    #: What was proposed before any revision, and what is proposed with them.
    first: Suggestion
    suggestion: Suggestion
    #: Of the reasons and questions.
    lang: Lang
    revisions: list[Revision] = Field(default_factory=list)
    #: By `Item.key`. A decision on a proposal that has gone counts again if it comes back.
    decisions: dict[str, Decision] = Field(default_factory=dict)
    #: The proposals behind her edits and own changes, which hold whatever is proposed later.
    kept: dict[str, Proposal] = Field(default_factory=dict)

    @classmethod
    def of(cls, suggestion: Suggestion) -> Self:
        return cls(first=suggestion, suggestion=suggestion, lang=current_lang())


@dataclass(frozen=True)
class Standing:
    """A draft in one state. Each `with_` method gives the next one, or raises InputError."""

    draft: Record
    state: ReviewState
    keys: Keys

    @cached_property
    def _outcome(self) -> Outcome:
        state = self.state
        return outcome_of(self.draft, state.suggestion, state.decisions, state.kept, self.keys)

    @property
    def items(self) -> list[Item]:
        return self._outcome.items

    @property
    def changes(self) -> list[Proposal]:
        return self._outcome.changes

    def record(self) -> Record:
        return merge(self.draft, self.changes)

    def item(self, key: str) -> Item:
        for item in self.items:
            if item.key == key:
                return item
        raise InputError(
            tr(
                "Takový návrh tu není; záznam byl možná mezitím zpracován znovu.",
                "There is no such proposal; the record may have been processed again since.",
            )
        )

    def with_decisions(self, decisions: Mapping[str, Decision | None]) -> "Standing":
        standing, kept = dict(self.state.decisions), dict(self.state.kept)
        for key, asked in decisions.items():
            item = self.item(key)
            decision = asked and _usable(asked, item)
            if decision is None or (item.is_own and decision.verdict == "reject"):
                standing.pop(key, None)
                kept.pop(key, None)
                continue
            standing[key] = decision
            if decision.field:
                answer = own_proposal(decision.field.partition("\n")[0])
                kept[key] = item.proposal or answer.model_copy(update={"work": item.work})
            elif not item.is_own:
                kept.pop(key, None)
        after = self._with(decisions=standing, kept=kept)
        if any(decisions.values()):
            require_no_clash(self.draft, after._outcome)
        return after

    def with_own_fields(self, typed: str, replaces: str | None = None) -> "Standing":
        """`replaces` is a line of the record as it stands."""
        lines = read_fields(typed, replaces and replaces[:3])
        if replaces is None and len(lines) == 1:
            replaces = next((old for old in self._typed() if _is_rival(lines[0], old)), None)
        after = self._with_change(replaces, lines, None)
        require_no_clash(self.draft, after._outcome)
        return after

    def with_fixes(
        self, changes: Sequence[tuple[str | None, str | None]], finding: Finding
    ) -> "Standing":
        """Each change is a line of the record as it stands, and the line that takes its place."""
        after = self
        for old, new in changes:
            after = after._with_change(old, [new] if new else [], finding)
        require_no_clash(self.draft, after._outcome)
        return after

    def with_revision(self, revision: Revision, suggestion: Suggestion) -> ReviewState:
        """When she gives a work's title anew, it replaces the heading that she edited before."""
        outdated = []
        if revision.kind in ("original", "authority") and revision.works and not revision.by_model:
            work = revision.works[0]
            is_whole = self.state.suggestion.reading.works[work].treatment == "whole"
            # An edit of several fields stays, as the others would be lost with it.
            single = (item for item in self.items if item.decision and len(typed_lines(item)) < 2)
            outdated = [item.key for item in single if gives_heading(item, work, is_whole)]
        state = self.with_decisions(dict.fromkeys(outdated)).state
        revisions = [*state.revisions, revision]
        return state.model_copy(update={"revisions": revisions, "suggestion": suggestion})

    def require_no_new_errors(self, before: "Standing", checker: Checker) -> None:
        """Raise InputError for an error that neither the draft nor `before` has."""

        def errors(record: Record) -> list[Finding]:
            return [each for each in checker.check(record) if each.severity == "error"]

        known, earlier = Counter[tuple[str, str]](), before.record()
        for record in (self.draft, self.state.suggestion.merged(self.draft), earlier):
            known |= Counter((error.code, error.tag) for error in errors(record))
        found = errors(self.record())
        caused = Counter((error.code, error.tag) for error in found) - known
        new = {line for item in self.items for line in item.lines}
        new -= set(map(format_field, earlier.fields))
        if faults := [e for e in found if e.field in new or (e.code, e.tag) in caused]:
            said = " ".join(fault.describe() for fault in faults)
            raise InputError(tr("Kontrola hlásí chybu. ", "The checker reports an error. ") + said)

    def _with(self, **changed: object) -> "Standing":
        return Standing(self.draft, self.state.model_copy(update=changed), self.keys)

    def _typed(self) -> list[str]:
        return [line for item in self.items if item.state == "edit" for line in item.lines]

    def _with_change(self, old: str | None, new: list[str], fixing: Finding | None) -> "Standing":
        """Change the item that wrote `old`, or else keep the change as an item of her own."""
        if writer := next((item for item in self.items if old in item.lines), None):
            lines = [each for line in writer.lines for each in (new if line == old else [line])]
            edit = Decision(verdict="edit", field="\n".join(lines))
            return self.with_decisions({writer.key: edit if lines else Decision(verdict="reject")})
        if old is not None:
            old = self._drafted(old)
        proposal = own_proposal(new[0], old) if new else own_proposal(old or "", removal=True)
        if fixing:
            proposal.reason, proposal.rules = fixing.message, [fixing.code]
        key = self.keys.of(f"own\n{proposal.field}\n{old}")
        decision = Decision(verdict="edit" if new else "accept", field="\n".join(new) or None)
        state = self.state
        return self._with(
            decisions=state.decisions | {key: decision}, kept=state.kept | {key: proposal}
        )

    def _drafted(self, line: str) -> str:
        """The draft's own wording of a line; merging may have changed an indicator of 245."""
        lines = [format_field(field) for field in self.draft.fields]
        alike = (each for each in lines if each[:3] == line[:3] and each[6:] == line[6:])
        if found := line if line in lines else next(alike, None):
            return found
        raise InputError(tr(f"Pole „{line}“ v záznamu není.", f'The record has no field "{line}".'))


def _is_rival(line: str, other: str) -> bool:
    return only_one_of(line) is not None and only_one_of(line) == only_one_of(other)


def _usable(decision: Decision, item: Item) -> Decision:
    """The decision as it is stored; InputError when it does not fit the item."""
    if decision.verdict == "edit":
        lines = read_fields(decision.field or "", item.proposal.tag if item.proposal else None)
        if lines == item.proposed and not item.is_own:
            return Decision(verdict="accept")
        return Decision(verdict="edit", field="\n".join(lines))
    if decision.verdict == "accept" and item.decision and item.decision.field:
        return item.decision  # what she accepts is the field as she edited it
    if decision.verdict == "accept" and item.proposal is None:
        raise InputError(
            tr(
                "K této otázce není navrženo žádné pole. Napište je a zvolte „upravit“, "
                "nebo otázku uzavřete volbou „zamítnout“.",
                'No field is proposed for this question. Write one and choose "edit", '
                'or close the question with "reject".',
            )
        )
    return Decision(verdict=decision.verdict)
