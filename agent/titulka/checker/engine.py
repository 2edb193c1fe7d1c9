"""Runs the rules on a record, and applies their safe fixes."""

import importlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pymarc import Field, Record

from titulka.checker.facts import TAGS, Facts
from titulka.checker.registry import CHECKS, Change, Check, Fault
from titulka.checker.rulebook import UNREADABLE, rulebook, validate_levels
from titulka.core.decoding import encoding_doubt
from titulka.core.fields import (
    copy_record,
    format_field,
    insert_field,
    is_authority,
    is_passed_through,
    is_unimarc,
    omits_punctuation,
    replace_field,
    unimarc_refusal,
    with_links,
    without_end_punctuation,
)
from titulka.core.finding import Finding
from titulka.core.lookup import AuthorityLookup
from titulka.core.messages import tr

# Fixes are tried in this order: an article goes before its non-filing count is reset, and
# wording is mended before a field is moved.
_RULE_MODULES = (
    "articles",
    "sacred_and_legal",
    "title_form",
    "title_language",
    "ids",
    "contents",
    "added_entries",
    "title_choice",
    "originals",
    "names",
    "links",
    "periodicals",
)
for _module in _RULE_MODULES:
    importlib.import_module(f"titulka.checker.{_module}")


# Each fix removes a fault, so a few rounds settle any record; the limit guards against a bug.
_MOST_ROUNDS = 100


class Checker:
    """Checks records against the rulebook; safe from several threads.

    `levels` maps a rule's code to a severity or to `off`. With `relationship_labels`, the
    analytic entries that a fix makes get $i.
    """

    def __init__(
        self,
        authorities: AuthorityLookup | None = None,
        levels: Mapping[str, str] | None = None,
        *,
        relationship_labels: bool = False,
    ) -> None:
        self._authorities = authorities
        self._levels = dict(levels or {})
        self._labels = relationship_labels
        validate_levels(self._levels)
        self._checks = [check for check in CHECKS if self._levels.get(check.code) != "off"]
        self._plans: dict[tuple[bool, bool, frozenset[str]], list[Check]] = {}
        self._triggers = frozenset[str]().union(*(check.when for check in self._checks))
        #: The only fields that the rules read, so the only ones that need decoding.
        self.tags: frozenset[str] = TAGS.union(*(check.reads for check in self._checks))

    def check(self, record: Record) -> list[Finding]:
        """The findings, in the order of their tags."""
        return [Finding(**finding) for finding in self.check_as_dicts(record)]

    def check_as_dicts(self, record: Record) -> list[dict[str, Any]]:
        """`check` without the cost of pydantic, for whole catalogues."""
        facts = Facts(record, self._authorities, self._labels)
        if facts.title_field is None and is_unimarc(record):
            cause = unimarc_refusal()
            return [unreadable(tr(f"Záznam {cause}.", f"The record cannot be checked: {cause}."))]
        findings = []
        # A long contents note may have a fault in each title, and is written out only once.
        lines: dict[Field | None, str | None] = {None: None}
        for check in self._plan(facts):
            for fault in check.find(facts):
                if fault.field is not None and fault.field not in lines:
                    lines[fault.field] = format_field(facts.as_recorded(fault.field))
                findings.append(self._finding(check.code, fault, facts, lines[fault.field]))
        if len(findings) > 1:
            findings.sort(key=lambda finding: finding["tag"])
        return findings

    def fix(self, record: Record, *, upgrade: bool = False) -> Record:
        """A copy with the safe fixes; `upgrade` also rewrites old practice in non-RDA records."""
        fixed = copy_record(record)
        if is_unimarc(record) or encoding_doubt(record):
            return fixed
        for _ in range(_MOST_ROUNDS):
            facts = Facts(fixed, self._authorities, self._labels, upgrade)
            fixes = next(self._fixes(facts), None)
            if fixes is None:
                break
            _apply(fixes, facts)
        return fixed

    def _fixes(self, facts: Facts) -> Iterator[list[Sequence[Change]]]:
        """Rule by rule, the fixes that are due."""
        for check in self._plan(facts):
            fixes = [fault.changes for fault in check.find(facts) if fault.changes]
            if fixes and (facts.rewrites_old_practice or not rulebook()[check.code].old_practice):
                yield fixes

    def _plan(self, facts: Facts) -> list[Check]:
        record = facts.record
        if facts.title_field is None and is_passed_through(record):
            return []
        authority, unpunctuated = is_authority(record), omits_punctuation(record)
        present = self._triggers.intersection(facts.by_tag).union(facts.traits)
        plan = self._plans.get((authority, unpunctuated, present))
        if plan is None:
            plan = self._plans[authority, unpunctuated, present] = [
                check
                for check in self._checks
                if check.for_authorities == authority
                and check.when & present
                and not (check.is_punctuation and unpunctuated)
            ]
        return plan

    def _finding(self, code: str, fault: Fault, facts: Facts, line: str | None) -> dict[str, Any]:
        rule = rulebook()[code]
        excused = rule.old_practice and not facts.is_rda
        return {
            "code": code,
            "severity": self._levels.get(code) or ("info" if excused else rule.severity),
            "tag": fault.tag,
            "message": rule.message.format_map(fault.details),
            "field": line,
            "fixable": bool(fault.changes) and not (excused or encoding_doubt(facts.record)),
        }


def unreadable(problem: str | None) -> dict[str, Any]:
    """The finding for a record that the rules cannot be run on."""
    return {
        "code": UNREADABLE,
        "severity": "error",
        "tag": "LDR",
        "message": problem,
        "field": None,
        "fixable": False,
    }


def _apply(fixes: list[Sequence[Change]], facts: Facts) -> None:
    """Make all the changes of each fix, or none if an earlier one has taken one of its fields."""
    record, taken = facts.record, set[int]()
    # Most fixes mend or drop a field where it stands, and those are made in one pass at the end.
    mended: dict[int, Field | None] = {}
    for changes in fixes:
        olds = {id(old) for old, _ in changes if old is not None}
        if not taken.isdisjoint(olds):
            continue
        taken |= olds
        moved = olds.intersection(id(new) for _, new in changes)
        for old, new in changes:
            if old is not None and (
                new.tag == old.tag if new else len(changes) == 1 and "6" not in old
            ):
                mended[id(facts.as_recorded(old))] = new
                continue
            if new is not None and id(new) not in moved and omits_punctuation(record):
                new = without_end_punctuation(new)
            if old is None:
                assert new is not None
                insert_field(record, facts.as_recorded(new))
            elif id(old) in moved:  # it comes back further on, so its 880 stays
                record.fields.remove(facts.as_recorded(old))
            else:
                replace_field(record, facts.as_recorded(old), new and with_links(new, old))
    record.fields = [kept for field in record.fields if (kept := mended.get(id(field), field))]
