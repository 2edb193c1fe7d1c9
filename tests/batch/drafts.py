"""Drafts whose outcome is known, and ways to read and mark a batch folder."""

import json

from openpyxl import load_workbook

from titulka.core.fields import format_field, record_from_lines
from titulka.formats import dumps, read_records

MERGED_240 = "240 10 $a Peste. $l Česky"
VERSO = "Z francouzského originálu La Peste přeložila Eva Nováková\n"


def book(label, *lines, title="Mor"):
    lines = [
        f"001 {label}",
        "008 260115s2026    xr            000 f cze  ",
        "040 ## $a ABA001 $b cze $e rda",
        "100 1# $a Morel, Albert, $d 1913-1960 $4 aut",
        f"245 10 $a {title} / $c Albert Morel",
        *lines,
    ]
    return record_from_lines(sorted(lines, key=lambda line: line[:3]))


def asking(label, *lines, **more):
    """A translation that does not name its original."""
    return book(label, "041 1# $a cze $h fre", *lines, **more)


def confirmed(label, *lines, **more):
    return asking(label, "500 ## $a Název originálu: La Peste", *lines, **more)


def proposing(label, **more):
    """Its 240 is confirmed; the removal of its 765 is for review."""
    return confirmed(label, "765 0# $t Peste", **more)


def write(path, records, format="marcxml"):
    path.write_bytes(dumps(records, format))
    return path


def fields_in(path):
    """Each record's lines, by 001."""
    return {e.label: [format_field(f) for f in e.record.fields] for e in read_records(path)}


def labels_in(path):
    return [entry.label for entry in read_records(path)]


def suggestions_in(out):
    return [json.loads(line) for line in (out / "suggestions.jsonl").read_bytes().splitlines()]


def sheet_rows(path):
    head, *rows = load_workbook(path).active.iter_rows(values_only=True)
    return [dict(zip(head, row, strict=True)) for row in rows]


def mark(path, **marks):
    """Record label → a decision, or (decision, edited field)."""
    workbook = load_workbook(path)
    for row in workbook.active.iter_rows(min_row=2):
        if row[0].value in marks:
            said = marks[row[0].value]
            row[5].value, row[6].value = said if isinstance(said, tuple) else (said, None)
    workbook.save(path)
