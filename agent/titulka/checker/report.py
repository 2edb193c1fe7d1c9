"""Findings as a cataloguer reads them: record by record, counted by rule, or as a diff."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pymarc import Record

from titulka.checker.rulebook import rulebook
from titulka.core.fields import format_field
from titulka.core.messages import count_records, counted, tr
from titulka.core.uniform import bare

SEVERITIES = ("error", "warning", "info")

# Record text must not be able to steer a terminal.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")


def severity_name(severity: str | None) -> str:
    czech = {"error": "chyba", "warning": "varování", "info": "doporučení", None: "pokyn"}
    return tr(czech[severity], severity or "guidance")


def _block(lines: Iterable[str]) -> str:
    return "".join(_CONTROLS.sub(" ", line) + "\n" for line in lines) + "\n"


def _header(label: str, record: Record | None) -> str:
    title = record.get("245") if record is not None else None
    words = bare(title.get("a") or "") if title else ""
    return f"{label}  {words if len(words) <= 80 else words[:79] + '…'}".rstrip()


def findings_text(label: str, record: Record | None, findings: Iterable[Mapping[str, Any]]) -> str:
    """Each field at fault once, with what is wrong with it beneath."""
    by_field: dict[str, list[str]] = {}
    for finding in findings:
        place = finding["field"] or finding["tag"] + tr(" (chybí)", " (missing)")
        mark = tr(" (opraví --fix)", " (--fix mends it)") if finding["fixable"] else ""
        by_field.setdefault("" if record is None else f"  {place}", []).append(
            f"    {severity_name(finding['severity'])}: {finding['message']} [{finding['code']}]{mark}"
        )
    lines = (line for place, faults in by_field.items() for line in (place, *faults) if line)
    return _block([_header(label, record), *lines])


def diff_text(label: str, before: Record, after: Record) -> str:
    from difflib import unified_diff

    old, new = ([format_field(field) for field in record.fields] for record in (before, after))
    changes = list(unified_diff(old, new, n=0, lineterm=""))[2:]
    lines = (f"{line[0]} {line[1:]}" for line in changes if not line.startswith("@@"))
    return _block([_header(label, before), *lines])


@dataclass
class Tally:
    records: int = 0
    changed: int = 0
    fixable: int = 0
    #: By (severity, code).
    findings: Counter[tuple[str, str]] = field(default_factory=Counter)
    #: What reading had to put right, with the number of records.
    repairs: Counter[str] = field(default_factory=Counter)

    def count(self, findings: Sequence[Mapping[str, Any]], repairs: Sequence[str] = ()) -> None:
        """Add one record."""
        self.records += 1
        for finding in findings:
            self.findings[finding["severity"], finding["code"]] += 1
            self.fixable += finding["fixable"]
        if repairs:
            self.repairs.update(repairs)

    def add(self, other: "Tally") -> None:
        self.records += other.records
        self.changed += other.changed
        self.fixable += other.fixable
        self.findings.update(other.findings)
        self.repairs.update(other.repairs)

    def total(self, severity: str) -> int:
        return sum(count for (level, _), count in self.findings.items() if level == severity)

    def rows(self) -> list[dict[str, Any]]:
        """The gravest first, and among those the commonest."""
        ordered = sorted(
            self.findings.items(), key=lambda i: (SEVERITIES.index(i[0][0]), -i[1], i[0])
        )
        return [{"code": code, "severity": level, "count": n} for (level, code), n in ordered]

    def table(self) -> str:
        width = max((len(code) for _, code in self.findings), default=0)
        return "".join(
            f"{row['count']:>7}  {severity_name(row['severity']):<8}  {row['code']:<{width}}  "
            f"{rulebook()[row['code']].name}\n"
            for row in self.rows()
        )

    def _totals(self) -> str:
        errors, warnings, notes = map(self.total, SEVERITIES)
        return ", ".join(
            [
                counted(errors, ("chyba", "chyby", "chyb"), ("error", "errors")),
                counted(warnings, ("varování",) * 3, ("warning", "warnings")),
                counted(notes, ("doporučení", "doporučení", "doporučení"), ("info", "info")),
            ]
        )

    def after_check(self) -> str:
        hint = tr(f" Volba --fix jich opraví {self.fixable}.", f" --fix mends {self.fixable}.")
        return f"{count_records(self.records)}: {self._totals()}.{hint if self.fixable else ''}"

    def after_fix(self) -> str:
        return tr(
            f"{count_records(self.records)}, z toho s opravou {self.changed}. Zbývá: {self._totals()}.",
            f"{count_records(self.records)}, {self.changed} with fixes. Remaining: {self._totals()}.",
        )

    def repair_notices(self) -> list[str]:
        return [
            tr("Při čtení: ", "On reading: ") + f"{repair} ({count_records(count)})"
            for repair, count in self.repairs.most_common(10)
        ]
