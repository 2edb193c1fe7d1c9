"""Three small records, and ways to save and compare them."""

import json
import re

from titulka.core.fields import format_field, record_from_lines
from titulka.formats import OUTPUT_FORMATS, dumps, read_records

FORMATS = (*OUTPUT_FORMATS, "json")
BOOKS = [
    [
        f"001 {identifier}",
        "008 250101s2025    xr            000 f cze  ",
        f"100 1# $a {author} $4 aut",
        f"245 10 $a {title} / $c přeložila Žofie Šťastná",
        "655 #7 $a romány $2 czenas",
    ]
    for identifier, author, title in [
        ("b1", "Lagerlöf, Selma", "Císař z Portugalie"),
        ("b2", "Böll, Heinrich", "Biliár o půl desáté"),
        ("b3", "Verne, Jules", "Tajuplný ostrov"),
    ]
]


def saved(form, books=BOOKS):
    records = [record_from_lines(book) for book in books]
    if form == "json":
        return json.dumps([record.as_dict() for record in records], ensure_ascii=False).encode()
    # Aleph's writer adds FMT, which the other formats would lack.
    return re.sub(rb"(?m)^\d{9} FMT .*\n", b"", dumps(records, form))


def lines_of(entry):
    return entry.record and [format_field(field) for field in entry.record.fields]


def read(source, **options):
    """Each record's fields as lines, or None for a broken one."""
    return [lines_of(entry) for entry in read_records(source, **options)]


def contents(record):
    """All that a writer must keep: the leader without its lengths, and every field but FMT exactly."""
    leader = str(record.leader)
    fields = [
        (f.tag, f.data, f.indicators, list(f.subfields)) for f in record.fields if f.tag != "FMT"
    ]
    return leader[5:10], leader[17:20], fields
