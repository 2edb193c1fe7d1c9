"""A record under review: what there is to decide, and what the decisions make of the record."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from pymarc import Record

from titulka.batch.packing import draft_of
from titulka.batch.store import Row, Status
from titulka.checker import Checker
from titulka.core.errors import InputError
from titulka.core.fields import (
    ADDED_ENTRIES,
    MAIN_ENTRIES,
    NAME_MAIN_ENTRIES,
    format_field,
    make_field,
    parse_field,
)
from titulka.core.messages import tr
from titulka.core.reading import Reading
from titulka.core.schema import Schema
from titulka.core.suggestion import Proposal, Suggestion, merge
from titulka.core.text import plain

Verdict = Literal["accept", "reject", "edit"]

#: The fields that bear on titles. An edit may give no other, so a mistyped tag is caught.
TITLE_TAGS = frozenset(
    [*MAIN_ENTRIES, *ADDED_ENTRIES, "041", "240", "245", "246", "500", "505", "740", "765", "787"]
)
_ONE_A_RECORD = (("041",), NAME_MAIN_ENTRIES, ("130", "240"), ("245",))


class Decision(Schema):
    verdict: Verdict
    #: For `edit`: the field to use instead, as a line; several lines give several fields.
    field: str | None = None


class Item(Schema):
    """One thing to decide: a proposal, or a question that came without one."""

    #: Stays the same as long as the record, its place in the file and the proposal do.
    key: str
    proposal: Proposal | None = None
    question: str | None = None
    decision: Decision | None = None

    @property
    def is_confirmed(self) -> bool:
        return self.proposal is not None and self.proposal.status == "confirmed"

    @property
    def is_open(self) -> bool:
        return self.decision is None and not self.is_confirmed


@dataclass(frozen=True)
class BatchRecord:
    """A record of a batch; its parts are decoded when first asked for."""

    row: Row = field(repr=False)
    format: str
    decisions: Mapping[str, Decision]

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

    @cached_property
    def draft(self) -> Record:
        if self.status == "unreadable":
            raise InputError(
                tr(f"Záznam {self.label} nelze přečíst.", f"Record {self.label} cannot be read.")
            )
        return draft_of(self.row, self.format)

    @cached_property
    def suggestion(self) -> Suggestion:
        if self.row.suggestion is None:
            return Suggestion(record=self.label, reading=Reading())
        return Suggestion.model_validate_json(self.row.suggestion)

    @cached_property
    def items(self) -> list[Item]:
        """The proposals in their order, confirmed ones too, and then the questions."""
        items = []
        for proposal in self.suggestion.proposals:
            key = self._key(f"{proposal.action}\n{proposal.field}\n{proposal.replaces}")
            decision = self.decisions.get(key)
            items.append(
                Item(key=key, proposal=proposal, question=proposal.question, decision=decision)
            )
        for question in dict.fromkeys(self.suggestion.questions):
            key = self._key(question)
            items.append(Item(key=key, question=question, decision=self.decisions.get(key)))
        return items

    @cached_property
    def changes(self) -> list[Proposal]:
        """What is merged: the confirmed proposals, as the decisions add to or overrule them."""
        if not self.decisions:
            return self.suggestion.confirmed
        changes: list[Proposal] = []
        for item in self.items:
            is_edit = item.decision is not None and item.decision.verdict == "edit"
            for change in _changes(item):
                changes.append(_displacing(change, self.draft, changes) if is_edit else change)
        return changes

    def reviewed(self) -> Record:
        return merge(self.draft, self.changes)

    def _key(self, text: str) -> str:
        digest = hashlib.blake2b(
            (self.row.draft or self.row.data or b"") + text.encode(), digest_size=5
        )
        return f"r{self.number}-{digest.hexdigest()}"


def number_in(key: str) -> int | None:
    """The record that an item's key names."""
    digits = key.partition("-")[0].removeprefix("r")
    return int(digits) if digits.isdecimal() and len(digits) < 12 else None


def _changes(item: Item) -> list[Proposal]:
    proposal, decision = item.proposal, item.decision
    if decision is None or decision.verdict != "edit":
        taken = decision.verdict == "accept" if decision else item.is_confirmed
        return [proposal] if proposal and taken else []
    replaces = proposal and (proposal.field if proposal.action == "remove" else proposal.replaces)
    changes = []
    for line in (decision.field or "").split("\n"):
        changes.append(
            Proposal(
                action="replace" if replaces else "add",
                status="confirmed",
                tag=line[:3],
                field=line,
                replaces=replaces or None,
                reason=tr("Pole zapsal katalogizátor.", "The cataloguer wrote the field."),
            )
        )
        replaces = None
    return changes


def _displacing(change: Proposal, draft: Record, earlier: list[Proposal]) -> Proposal:
    """A field that a record has only one of takes the place of the one that is there."""
    rivals = next((tags for tags in _ONE_A_RECORD if change.tag in tags), ())
    present = merge(draft, earlier).get_fields(*rivals) if rivals and not change.replaces else []
    if len(present) != 1:
        return change
    return change.model_copy(update={"action": "replace", "replaces": format_field(present[0])})


def with_decisions(
    record: BatchRecord, decisions: Mapping[str, Decision | None], checker: Checker
) -> BatchRecord:
    """The record as it would stand; InputError when the decisions would put an error in it."""
    items = {item.key: item for item in record.items}
    standing = dict(record.decisions)
    for key, decision in decisions.items():
        if key not in items:
            raise no_longer_proposed()
        if decision is None:
            standing.pop(key, None)
        else:
            standing[key] = _usable(decision, items[key])
    decided = BatchRecord(record.row, record.format, standing)
    result = decided.reviewed()
    written = Counter(map(format_field, result.fields))
    for change in decided.changes:
        if change.action != "remove" and written[change.field] > 1:
            raise InputError(
                tr(
                    f"Pole „{change.field}“ by v záznamu bylo dvakrát.",
                    f'The field "{change.field}" would be in the record twice.',
                )
            )
    before = (record.draft, record.suggestion.merged(record.draft))
    known = Counter[tuple[str, str]]()
    for each in before:
        known |= Counter((f.code, f.tag) for f in checker.check(each) if f.severity == "error")
    errors = [finding for finding in checker.check(result) if finding.severity == "error"]
    caused = Counter((error.code, error.tag) for error in errors) - known
    new = {change.field for change in decided.changes if change.action != "remove"}
    if faults := [e for e in errors if e.field in new or (e.code, e.tag) in caused]:
        said = " ".join(f"{fault.tag}: {fault.message} [{fault.code}]" for fault in faults)
        raise InputError(tr("Kontrola hlásí chybu. ", "The checker reports an error. ") + said)
    return decided


def no_longer_proposed() -> InputError:
    return InputError(
        tr(
            "Takový návrh v dávce není; záznam byl možná mezitím zpracován znovu.",
            "The batch holds no such proposal; the record may have been processed again since.",
        )
    )


def _usable(decision: Decision, item: Item) -> Decision:
    if decision.verdict == "accept" and item.proposal is None:
        raise InputError(
            tr(
                "K této otázce není navrženo žádné pole. Napište je a zvolte „upravit“, "
                "nebo otázku uzavřete volbou „zamítnout“.",
                'No field is proposed for this question. Write one and choose "edit", '
                'or close the question with "reject".',
            )
        )
    if decision.verdict != "edit":
        return Decision(verdict=decision.verdict)
    lines = [
        _field_line(line, item) for line in (decision.field or "").splitlines() if line.strip()
    ]
    if not lines:
        raise InputError(
            tr("K volbě „upravit“ chybí upravené pole.", 'The choice "edit" needs an edited field.')
        )
    return Decision(verdict="edit", field="\n".join(lines))


def _field_line(typed: str, item: Item) -> str:
    parsed = parse_field(plain(typed))
    allowed = TITLE_TAGS | ({item.proposal.tag} if item.proposal else set())
    if parsed.tag not in allowed:
        tags = ", ".join(sorted(allowed))
        raise InputError(
            tr(
                f"Pole {parsed.tag} zde zapsat nelze. Přípustná jsou: {tags}.",
                f"Field {parsed.tag} cannot be written here. These can: {tags}.",
            )
        )
    indicators = parsed.indicator1 + parsed.indicator2
    if indicators.strip(" 0123456789") or not all(value for _, value in parsed.subfields):
        raise InputError(
            tr(
                f"„{typed}“ má neplatný indikátor nebo prázdné podpole.",
                f'"{typed}" has an invalid indicator or an empty subfield.',
            )
        )
    return format_field(make_field(parsed.tag, indicators, parsed.subfields))
