"""Tells from its bytes that an ISO 2709 record is one of the many that no rule can object to.

Most of a catalogue is original works with no uniform title, and decoding them would take longer
than checking the rest. A record that is not cleared here is simply checked, so these patterns may
be too strict but never too lax. The tests hold them against every rule's bad example.
"""

import re
from functools import cache
from itertools import groupby

from titulka.checker.facts import NAME_ID, TAGS
from titulka.checker.words import opens_with
from titulka.core.resources import code_table
from titulka.formats.iso2709 import undecoded_fields


def clean_record_id(raw: bytes) -> str | None:
    """The 001 of a record that is sure to have no findings, if no names are to be looked up."""
    fields = undecoded_fields(raw, TAGS)
    found = _plain_record().fullmatch(fields)
    if not found or raw[6:7] == b"z" or b"880-" in raw or b"\x1b" in raw:
        return None
    # A second work in 245 $c, a translation, and the note that an original's title is not given.
    if (
        b" / " in fields
        or b"origin\xc3\xa1lu" in fields
        or (b"uveden" in fields and b"rig" in fields.lower())
    ):
        return None
    try:
        raw.decode()
    except UnicodeDecodeError:
        return None
    is_by_a_body = not found["main"] and b"\x1e710\x1e" in fields
    if is_by_a_body and opens_with(found["title"].decode(), "annual_reports"):
        return None
    return found["id"].decode()


@cache
def _plain_record() -> re.Pattern[bytes]:
    """Matches `undecoded_fields`. A field that the rules read and this lacks fails the match."""
    roles = code_table("relators")
    known = set(roles["codes"].split())
    # Latin and Cyrillic text in UTF-8, with no control character or loose accent.
    text = r"[ -~\x80-\xbf\xc2-\xcb\xd0\xd1]*+"
    # No $t, $6 or $k that is more than a local number; a name's national id, or a local one.
    name = rf"[a-jl-su-z0-3589]{text}|k\d{text}|7(?:{NAME_ID.pattern}(?![ -~])|\w*[*_]{text})"
    main_role = _any_of(known.difference(roles["contributors"], roles["publishers"]))
    # In an RDA record a name needs a role, and an author needs a main entry.
    has_role = r"(?(rda)(?=[^\x1e]*\x1f4))"
    no_lone_author = r"(?(rda)(?(main)|(?![^\x1e]*\x1f4aut)))"
    fields = (
        r"001\x1e(?P<id>[!-~]++)\x1e008\x1e[ -~]{35}(?P<language>[ -~]{3})[ -~]*+\x1e"
        rf"(?:040\x1e  (?:\x1f(?:[a-d9]{text}|(?P<rda>erda)))+\x1e)?"
        rf"(?:041\x1e[0 ] \x1fa(?P=language)(?:\x1f[abdefgj]{text})*+\x1e)?"
        rf"(?P<main>1(?:00|10|11)\x1e[0-3] {has_role}(?:\x1f(?:{name}|4{main_role}))++\x1e)?"
        rf"245\x1e\d\d\x1fa(?P<title>{text})(?<![; \xa0])(?:\x1f[bchnp]{text})*+\x1e"
        rf"(?:(?:246|500)\x1e[ \d]{{2}}(?:\x1f[a-z]{text})++\x1e)*+"
        rf"(?:7(?:00|10|11)\x1e[0-3] {has_role}{no_lone_author}"
        rf"(?:\x1f(?:{name}|4{_any_of(known)}))++\x1e)*+"
    )
    return re.compile(fields.encode())


def _any_of(codes: set[str]) -> str:
    """A pattern for these codes, grouped by their first letters so that few are tried."""
    groups = groupby(sorted(codes), key=lambda code: code[0])
    branches = (f"{first}(?:{'|'.join(code[1:] for code in group)})" for first, group in groups)
    return f"(?:{'|'.join(branches)})"
