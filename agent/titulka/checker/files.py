"""Checking and fixing a file chunk by chunk, in whichever process is handed the chunk."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import orjson

from titulka.checker.engine import Checker, unreadable
from titulka.checker.report import SEVERITIES, Tally, diff_text, findings_text
from titulka.checker.screening import clean_record_id
from titulka.core.decoding import encoding_doubt
from titulka.core.errors import InputError
from titulka.core.lookup import AuthorityLookup
from titulka.formats import Chunk, Entry, writer_for


@dataclass(frozen=True)
class Job:
    """What to do with each record. It goes to every worker, so it holds no open index."""

    open_authorities: Callable[[], AuthorityLookup]
    levels: Mapping[str, str]
    relationship_labels: bool = False
    #: How findings are written, and the least severe that are.
    style: Literal["text", "json", "none"] = "text"
    least: str = "info"
    name_files: bool = False
    upgrade: bool = False
    diff: bool = False


@dataclass
class Outcome:
    """What came of one chunk."""

    tally: Tally = field(default_factory=Tally)
    #: Findings or a diff, in UTF-8.
    report: list[bytes] = field(default_factory=list)
    records: list[bytes] = field(default_factory=list)
    #: Why a record could not be written, and the record as it was read.
    set_aside: list[tuple[str, bytes]] = field(default_factory=list)
    #: What to know before trusting the findings or loading the records.
    warnings: list[str] = field(default_factory=list)


_job: Job
_checker: Checker
_looks_names_up: bool


def prepare(job: Job) -> None:
    """Set this process up for `check_chunk` and `fix_chunk`."""
    global _job, _checker, _looks_names_up
    authorities = job.open_authorities()
    _job, _looks_names_up = job, not authorities.is_sample
    _checker = Checker(authorities, job.levels, relationship_labels=job.relationship_labels)


def check_chunk(chunk: Chunk) -> Outcome:
    outcome = Outcome()
    shown = SEVERITIES[: SEVERITIES.index(_job.least) + 1]
    file = {"file": chunk.name} if _job.name_files else {}

    def json_line(label: str, findings: list[dict[str, Any]]) -> bytes:
        line = {"record": label, "findings": findings, **file}
        return orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE)

    clean = _clean_ids(chunk)
    lines = [json_line(label, []) if label and _job.style == "json" else b"" for label in clean]
    others = [index for index, label in enumerate(clean) if not label]
    outcome.tally.records += len(chunk) - len(others)
    # All are decoded first: one job at a time suits the processor's caches.
    for index, entry in list(zip(others, chunk.entries(_checker.tags, others), strict=True)):
        record = entry.record
        findings = (
            [unreadable(entry.problem)] if record is None else _checker.check_as_dicts(record)
        )
        if findings and shown != SEVERITIES:
            findings = [finding for finding in findings if finding["severity"] in shown]
        outcome.tally.count(findings, entry.repairs)
        if entry.repairs:
            outcome.warnings += _doubts(entry, chunk)
        if _job.style == "json":
            lines[index] = json_line(entry.label, findings)
        elif findings and _job.style == "text":
            lines[index] = findings_text(_label(entry, chunk), record, findings).encode()
    outcome.report.append(b"".join(lines))
    return outcome


def _clean_ids(chunk: Chunk) -> list[str | None]:
    """For each record, its 001 if it needs no checking."""
    if chunk.format != "iso2709" or chunk.encoding not in (None, "utf-8") or _looks_names_up:
        return [None] * len(chunk)
    return [clean_record_id(raw) for _, raw in chunk.pieces]


def fix_chunk(task: tuple[Chunk, int, str | None]) -> Outcome:
    """Fix (a chunk, the number of records before it, the format to write or None for none)."""
    chunk, before, format = task
    outcome = Outcome()
    for number, entry in enumerate(chunk.entries(), before + 1):
        if entry.record is None:
            outcome.tally.count([unreadable(entry.problem)], entry.repairs)
            outcome.set_aside.append((entry.problem or "", entry.raw))
            continue
        outcome.warnings += _doubts(entry, chunk)
        fixed = _checker.fix(entry.record, upgrade=_job.upgrade)
        outcome.tally.count(_checker.check_as_dicts(fixed), entry.repairs)
        if format:
            try:
                outcome.records.append(writer_for(format).encode(fixed, number))
            except InputError as error:
                outcome.set_aside.append((str(error), entry.raw))
                continue
            outcome.warnings += writer_for(format).warnings(fixed, number)
        if fixed.fields != entry.record.fields:
            outcome.tally.changed += 1
            if _job.diff:
                outcome.report.append(diff_text(_label(entry, chunk), entry.record, fixed).encode())
    return outcome


def _doubts(entry: Entry, chunk: Chunk) -> list[str]:
    doubt = encoding_doubt(entry.record) if entry.record is not None else None
    return [f"{_label(entry, chunk)}: {doubt}"] if doubt else []


def _label(entry: Entry, chunk: Chunk) -> str:
    return f"{chunk.name}: {entry.label}" if _job.name_files else entry.label
