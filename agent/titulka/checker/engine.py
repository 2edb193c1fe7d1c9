"""Runs the rules on a record, and applies their safe fixes."""

import importlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pymarc import Record

from titulka.checker.facts import TAGS, Facts
from titulka.checker.registry import CHECKS, Change, Check, Fault
from titulka.checker.rulebook import rulebook, validate_levels
from titulka.core.fields import copy_record, format_field, insert_field, is_authority
from titulka.core.finding import Finding
from titulka.core.lookup import AuthorityLookup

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
        self._plans: dict[tuple[bool, frozenset[str]], list[Check]] = {}
        self._triggers = frozenset[str]().union(*(check.when for check in self._checks))
        #: The only fields that the rules read, so the only ones that need decoding.
        self.tags: frozenset[str] = TAGS.union(*(check.reads for check in self._checks))

    def check(self, record: Record) -> list[Finding]:
        """The findings, in the order of their tags."""
        return [Finding(**finding) for finding in self.check_as_dicts(record)]

    def check_as_dicts(self, record: Record) -> list[dict[str, Any]]:
        """`check` without the cost of pydantic, for whole catalogues."""
        facts = Facts(record, self._authorities, self._labels)
        findings = [
            self._finding(check.code, fault, facts.is_rda)
            for check in self._plan(facts)
            for fault in check.find(facts)
        ]
        if len(findings) > 1:
            findings.sort(key=lambda finding: finding["tag"])
        return findings

    def fix(self, record: Record, *, upgrade: bool = False) -> Record:
        """A copy with the safe fixes; `upgrade` also rewrites old practice in non-RDA records."""
        fixed = copy_record(record)
        for _ in range(_MOST_ROUNDS):
            fixes = next(self._fixes(fixed, upgrade), None)
            if fixes is None:
                break
            for changes in fixes:
                _apply(changes, fixed)
        return fixed

    def _fixes(self, record: Record, upgrade: bool) -> Iterator[list[Sequence[Change]]]:
        """Rule by rule, the fixes that are due."""
        facts = Facts(record, self._authorities, self._labels)
        for check in self._plan(facts):
            fixes = [fault.changes for fault in check.find(facts) if fault.changes]
            if fixes and (upgrade or facts.is_rda or not rulebook()[check.code].old_practice):
                yield fixes

    def _plan(self, facts: Facts) -> list[Check]:
        key = authority, present = is_authority(facts.record), facts.present() & self._triggers
        plan = self._plans.get(key)
        if plan is None:
            plan = self._plans[key] = [
                check
                for check in self._checks
                if check.for_authorities == authority and check.when & present
            ]
        return plan

    def _finding(self, code: str, fault: Fault, is_rda: bool) -> dict[str, Any]:
        rule = rulebook()[code]
        excused = rule.old_practice and not is_rda
        return {
            "code": code,
            "severity": self._levels.get(code) or ("info" if excused else rule.severity),
            "tag": fault.tag,
            "message": rule.message.format_map(fault.details),
            "field": None if fault.field is None else format_field(fault.field),
            "fixable": bool(fault.changes) and not excused,
        }


def _apply(changes: Sequence[Change], record: Record) -> None:
    """Make all of the changes, or none if an earlier fix has replaced one of their fields."""
    present = set(map(id, record.fields))
    if any(old is not None and id(old) not in present for old, _ in changes):
        return
    for old, new in changes:
        if old is not None:
            position = next(i for i, field in enumerate(record.fields) if field is old)
            if new is not None and new.tag == old.tag:
                record.fields[position] = new
                continue
            del record.fields[position]
        if new is not None:
            insert_field(record, new)
