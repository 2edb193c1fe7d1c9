"""report.html: one file that holds its data, and draws only the records in view."""

import base64
import hashlib
from collections.abc import Iterator
from importlib.resources import files as package_files
from typing import Any, BinaryIO, get_args

import orjson

from titulka.batch import files
from titulka.batch.folder import Batch
from titulka.batch.review import TITLE_TAGS, BatchRecord, Item
from titulka.batch.sheet import item_action
from titulka.batch.store import Status
from titulka.batch.summary import problem_name, status_name
from titulka.core.fields import format_field
from titulka.core.messages import count_records, current_lang, tr, written_day
from titulka.core.reading import Evidence
from titulka.core.suggestion import Candidate
from titulka.indexes import sample_notice

#: What a browser opens in a few seconds. Records that need review come first, so are cut last.
MOST_BYTES = 80_000_000
_MOST_PROBLEMS = 200
_DATA_PLACE = "<!--records-->"
_ORDER: tuple[Status, ...] = ("review", "failed", "unreadable", "decided", "merged", "unchanged")


def write_report(batch: Batch) -> None:
    head, _, tail = _page(batch).partition(_DATA_PLACE)
    with files.replacing(batch.folder / files.REPORT) as file:
        file.write(head.encode())
        _write_records(_entries(batch), file)
        file.write(tail.encode())


def _write_records(entries: Iterator[list[Any]], file: BinaryIO) -> None:
    """One line of JSON each. With `<` escaped, no record's text can end the script element."""
    size = 0
    for entry in entries:
        size += file.write(orjson.dumps(entry).replace(b"<", b"\\u003c") + b"\n")
        if size > MOST_BYTES:
            break


def _entries(batch: Batch) -> Iterator[list[Any]]:
    """Number, status, 001, title and, where there is more to show, the details."""
    causes = {problem.number: problem.message for problem in batch.problems("unreadable")}
    for status in _ORDER:
        for record in batch.each_record(status):
            entry: list[Any] = [record.number, status, record.label, record.row.title]
            if status == "unreadable":
                entry.append({"notices": [causes.get(record.number, "")]})
            elif status != "unchanged" or record.row.remarks:
                entry.append(_details(record, batch))
            yield entry


def _details(record: BatchRecord, batch: Batch) -> dict[str, Any]:
    suggestion = record.suggestion
    findings = batch.checker.check(record.reviewed()) if record.decisions else suggestion.findings
    details = {
        "diff": _diff(record) if record.items else [],
        "items": [_item(item) for item in record.items],
        "notices": suggestion.notices,
        "errors": [each.describe() for each in findings if each.severity == "error"],
        "model": suggestion.reading.reader == "model",
    }
    return {name: value for name, value in details.items() if value}


def _diff(record: BatchRecord) -> list[str]:
    """The title fields, each after a sign: kept, `-` and `+` done, `x` and `?` awaiting review."""
    shown = TITLE_TAGS | {change.tag for change in record.changes}
    lines = {id(field): format_field(field) for field in record.draft.fields if field.tag in shown}
    before = list(lines.values())
    result = record.reviewed().fields
    after = [lines.get(id(f)) or format_field(f) for f in result if f.tag in shown]
    pending = [item.proposal for item in record.items if item.is_open and item.proposal]
    going = {p.field if p.action == "remove" else p.replaces for p in pending}
    signed = [
        ("-" if line not in after else "x" if line in going else " ") + line for line in before
    ]
    signed += ["+" + line for line in after if line not in before]
    signed += ["?" + proposal.field for proposal in pending if proposal.action != "remove"]
    return sorted(signed, key=lambda line: line[1:4])


def _item(item: Item) -> dict[str, Any]:
    decided = item.decision.verdict if item.decision else None
    values: dict[str, Any] = {
        "state": decided or ("review" if item.is_open else "confirmed"),
        "action": item_action(item),
        "question": item.question,
        "edited": item.decision and item.decision.field,
    }
    if proposal := item.proposal:
        values |= {
            "field": proposal.field,
            "replaces": proposal.replaces,
            "reason": proposal.reason,
            "rules": ", ".join(proposal.rules),
            "evidence": list(map(_linked, proposal.evidence)),
            "candidates": list(map(_linked, proposal.candidates)),
            "findings": [finding.describe() for finding in proposal.findings],
        }
    return {name: value for name, value in values.items() if value}


def _linked(source: Evidence | Candidate) -> str | list[str]:
    if not source.url:
        return source.describe()
    return [source.describe().removesuffix(source.url).rstrip(), source.url]


def _page(batch: Batch) -> str:
    from jinja2 import Environment, StrictUndefined

    template, style, script = (
        (package_files(__package__) / "assets" / name).read_text("utf-8")
        for name in ("report.html.j2", "report.css", "report.js")
    )
    summary, basis = batch.summary(), batch.basis
    notices = [sample_notice()] if basis.sample_authorities else []
    if summary.unread:
        unread = count_records(summary.unread)
        opening = tr(f"Model zatím nepřečetl: {unread}.", f"Not read by the model yet: {unread}.")
        notices.append(f"{opening} {summary.stopped or ''}")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        tr=tr,
        lang=current_lang(),
        summary=summary,
        release=basis.release,
        day=written_day(basis.begun),
        records_file=batch.records_path.name,
        statuses={status: status_name(status) for status in get_args(Status)},
        problems=[
            (problem_name(kind), count, batch.problems(kind, _MOST_PROBLEMS))
            for kind, count in summary.problems.items()
        ],
        notices=notices,
        number=lambda value: f"{value:,}".replace(",", tr("\u00a0", ",")),
        words=_words(),
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _words() -> dict[str, str]:
    """What the page's script says."""
    return {
        "review": tr("k posouzení", "to review"),
        "confirmed": tr("potvrzeno", "confirmed"),
        "accept": tr("přijato", "accepted"),
        "reject": tr("zamítnuto", "rejected"),
        "edit": tr("upraveno", "edited"),
        "edited": tr("Zapsáno", "Written"),
        "replaces": tr("Nahrazuje", "Replaces"),
        "reason": tr("Důvod", "Reason"),
        "evidence": tr("Doklady", "Evidence"),
        "candidates": tr("Kandidáti", "Candidates"),
        "findings": tr("Kontrola", "Checker"),
        "rules": tr("Pravidla", "Rules"),
        "notices": tr("Upozornění", "Notices"),
        "errors": tr("Chyby", "Errors"),
        "model": tr("četl model", "read by the model"),
        "open": tr("otevřít", "open"),
        "range": tr("{first}–{last} z {all}", "{first}–{last} of {all}"),
        "none": tr("Filtru neodpovídá žádný záznam.", "No record fits the filter."),
        "cut": tr(
            "Přehled pojme jen {shown} z {all} záznamů, přednost mají ty k posouzení. "
            "Všechny jsou v suggestions.jsonl.",
            "The report has room for {shown} of the {all} records, those to review first. "
            "All are in suggestions.jsonl.",
        ),
    }
