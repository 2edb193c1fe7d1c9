"""Reads the fields that a cataloguer types, and knows which field may stand in for which."""

import re

from titulka.core.errors import InputError
from titulka.core.fields import (
    ADDED_ENTRIES,
    MAIN_ENTRIES,
    NAME_MAIN_ENTRIES,
    format_field,
    parse_field,
)
from titulka.core.messages import tr
from titulka.core.text import plain

#: The fields that bear on titles. An edit may give no other, so a mistyped tag is caught.
TITLE_TAGS = frozenset(
    [*MAIN_ENTRIES, *ADDED_ENTRIES, "041", "240", "245", "246", "500", "505", "740", "765", "787"]
)
_ONE_A_RECORD = (("041",), NAME_MAIN_ENTRIES, ("130", "240"), ("245",))
_STARTS_A_FIELD = re.compile(r"\s*=?\d{3}[^$‡]{0,8}[$‡]")
_ALEPH = re.compile(r"(\d{3})(..) L \$\$")


def read_fields(typed: str, also: str | None = None) -> list[str]:
    """The fields in `typed` as lines; InputError unless each is a title field, or has the tag `also`.

    A line that does not begin with a tag continues the field above it.
    """
    texts: list[str] = []
    for line in filter(str.strip, typed.splitlines()):
        if texts and not _STARTS_A_FIELD.match(line):
            texts[-1] += f" {line}"
        else:
            texts.append(line.strip())
    if not texts:
        raise InputError(
            tr("K volbě „upravit“ chybí upravené pole.", 'The choice "edit" needs an edited field.')
        )
    return [_field_line(text, TITLE_TAGS.union(filter(None, [also]))) for text in texts]


def _field_line(typed: str, allowed: frozenset[str]) -> str:
    field = parse_field(plain(_in_line_notation(typed)))
    if field.tag not in allowed:
        tags = ", ".join(sorted(allowed))
        raise InputError(
            tr(
                f"Pole {field.tag} zde zapsat nelze. Přípustná jsou: {tags}.",
                f"Field {field.tag} cannot be written here. These can: {tags}.",
            )
        )
    indicators = field.indicator1 + field.indicator2
    if indicators.strip(" 0123456789") or not all(value for _, value in field.subfields):
        raise InputError(
            tr(
                f"„{typed}“ má neplatný indikátor nebo prázdné podpole.",
                f'"{typed}" has an invalid indicator or an empty subfield.',
            )
        )
    return format_field(field)


def _in_line_notation(typed: str) -> str:
    """A field copied from Aleph, Koha or MarcEdit, with `$` before its subfield codes."""
    if aleph := _ALEPH.match(typed):
        body = typed[aleph.end() - 2 :].replace("$$", "$")
        return f"{aleph[1]} {aleph[2].replace(' ', '#')} {body}"
    if "‡" in typed:
        return re.sub(r"^(\d{3} \S) (\S )", r"\1\2", typed).replace("‡", "$")
    return typed.removeprefix("=")


def only_one_of(line: str) -> tuple[str, ...] | None:
    """The tags among which a record has only one field, if this field's is one of them."""
    return next((tags for tags in _ONE_A_RECORD if line[:3] in tags), None)


def stands_in_for(new: str, old: str) -> bool:
    """Whether one field does the job of another, as a 130 does a 240's, or a 700 a 100's."""
    return job(new) == job(old) or {new[:3], old[:3]} <= set(MAIN_ENTRIES)


def job(line: str) -> str:
    """`work` for a heading with a title, `name` for one without, and else the tag."""
    tag = line[:3]
    if tag not in (*MAIN_ENTRIES, *ADDED_ENTRIES, "240"):
        return tag
    return "work" if tag in ("130", "240", "730") or " $t " in line else "name"
