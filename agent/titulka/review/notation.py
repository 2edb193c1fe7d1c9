"""Single fields as a library system's editor writes them, for the clipboard."""

from collections.abc import Iterable
from typing import Literal

from pymarc import Field

from titulka.core.fields import format_field, make_field, parse_field, record_from_lines
from titulka.core.lookup import Authority
from titulka.core.text import plain
from titulka.formats import dumps

Notation = Literal["line", "aleph", "koha", "marcedit"]


def in_notation(lines: Iterable[str], notation: Notation) -> str:
    """The fields, one a line."""
    fields = [parse_field(line) for line in lines]
    if notation in ("line", "koha"):
        return "\n".join(map(_koha if notation == "koha" else format_field, fields))
    record = record_from_lines([])
    record.fields = fields
    written = dumps([record], "aleph" if notation == "aleph" else "mrk").decode().split("\n")
    # Aleph's editor has no system number before the tag.
    written = [line.partition(" ")[2] if notation == "aleph" else line for line in written]
    added = ("LDR", "=LDR", "FMT")
    return "\n".join(line for line in written if line and not line.startswith(added))


def _koha(field: Field) -> str:
    if field.control_field:
        return format_field(field)
    indicators = (mark.replace(" ", "_") for mark in (field.indicator1, field.indicator2))
    subfields = "".join(f"‡{code}{value}" for code, value in field.subfields)
    return " ".join([field.tag, *indicators, subfields])


def ready_fields(authority: Authority) -> list[str]:
    """An authority's heading as the fields of a book's record that can hold it."""
    identifier = ("7", authority.id)
    whole = [*((code, plain(value)) for code, value in authority.subfields), identifier]
    kind, first = authority.tag[1:], authority.indicators[0]
    if authority.status == "superseded" or authority.kind == "other":
        return []
    if authority.kind == "title":
        fields = [("130", "0 ", whole), ("730", "02", whole)]
    elif authority.kind == "name-title":
        title = [
            ("a" if code == "t" else code, plain(value)) for code, value in authority.title_part
        ]
        fields = [("240", "10", [*title, identifier]), (f"7{kind}", f"{first}2", whole)]
    elif authority.kind == "place":
        fields = [("110", "1 ", whole), ("710", "1 ", whole)]
    else:
        fields = [(f"1{kind}", f"{first} ", whole), (f"7{kind}", f"{first} ", whole)]
    return [format_field(make_field(*field)) for field in fields]
