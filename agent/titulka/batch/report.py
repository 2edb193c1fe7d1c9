"""report.html: one file that holds its data, and draws only the records in view."""

import base64
import hashlib
from collections.abc import Iterator
from importlib.resources import files as package_files
from typing import Any, BinaryIO, get_args

import orjson

from titulka.batch import files
from titulka.batch.batch_record import BatchRecord
from titulka.batch.folder import Batch
from titulka.batch.store import Status
from titulka.batch.summary import problem_name, status_name
from titulka.core.messages import count_records, current_lang, tr, written_day
from titulka.core.reading import Evidence
from titulka.core.suggestion import Candidate
from titulka.indexes import sample_notice
from titulka.review import TITLE_TAGS
from titulka.review.view import Row, record_view

#: What a browser opens in a few seconds. Records that need review come first, so are cut last.
MOST_BYTES = 80_000_000
_MOST_PROBLEMS = 200
_DATA_PLACE = "<!--records-->"
#: What stands before a field in the data, for the script to draw it by.
_SIGNS = {"kept": " ", "added": "+", "removed": "-", "proposed": "?", "going": "x"}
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
            elif status != "unchanged" or record.row.remarks or record.row.errors:
                entry.append(_details(record, batch))
            yield entry


def _details(record: BatchRecord, batch: Batch) -> dict[str, Any]:
    suggestion = record.suggestion
    findings = batch.checker.check(record.reviewed()) if record.is_touched else suggestion.findings
    rows = _rows(record) if record.status not in ("unchanged", "failed") else []
    details = {
        "diff": [
            _SIGNS[kind] + line for row in rows for kind, line in row.changes if kind in _SIGNS
        ],
        "items": [_item(row) for row in rows if row.item],
        "notices": suggestion.notices,
        "errors": [each.describe() for each in findings if each.severity == "error"],
        "model": suggestion.reading.peer is not None or suggestion.reading.reader == "model",
    }
    return {name: value for name, value in details.items() if value}


def _rows(record: BatchRecord) -> list[Row]:
    """The items, among the fields that bear on titles."""
    result = record.reviewed()
    result.fields = [field for field in result.fields if field.tag in TITLE_TAGS]
    return [
        row
        for row in record_view(result, record.items, []).rows
        if row.line != f"LDR {result.leader}"
    ]


def _item(row: Row) -> dict[str, Any]:
    item = row.item
    assert item
    values: dict[str, Any] = {
        "state": "review" if item.is_open else item.state,
        "name": row.state_name,
        "action": item.action_name,
        "question": item.question,
        "note": item.note,
        "edited": item.decision and item.decision.field,
        "choices": [[choice.describe(), choice.url] for choice in item.choices],
        "links": [[link.label, link.url] for link in item.links],
    }
    if proposal := item.proposal:
        values |= {
            "field": proposal.field,
            "replaces": proposal.replaces,
            "reason": proposal.reason,
            "witnesses": row.witnesses,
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
    notices += batch.export_notices()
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
        "note": tr("Poznámka", "Note"),
        "choices": tr("Možnosti", "Choices"),
        "links": tr("Kde hledat", "Where to look"),
        "witnesses": tr("Opora", "Rests on"),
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
