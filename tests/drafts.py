"""Short ways to write a draft, its pages and an authority file in a test."""

from pathlib import Path

from titulka import Page, Session, Settings
from titulka.core.fields import record_from_lines
from titulka.indexes import authorities_from, precedents_from

AUTHOR = "100 1# $a Malý, John, $d 1950- $4 aut"
NAME = "$a Malý, John, $d 1950-"


def draft(title, *fields, author=AUTHOR, language="cze", number=None):
    lines = ["040 ## $a ABA001 $b cze $e rda", f"245 {int(bool(author))}0 $a {title}", *fields]
    lines += [author] if author else []
    lines += [f"001 {number}"] if number else []
    lines += [f"008 240115s2015    xr            000 f {language} d"] if language else []
    return record_from_lines(sorted(lines, key=lambda line: line[:3]))


def pages(*texts):
    """`|` stands for a line break."""
    return [Page.from_text(text.replace("|", "\n"), f"p{n}") for n, text in enumerate(texts, 1)]


def authority(identifier, heading, *fields):
    lines = [
        "LDR 00000nz  a2200000n  4500",
        f"001 {identifier}",
        f"{heading} $7 {identifier}",
        *fields,
    ]
    return record_from_lines(lines)


def session(*authorities, precedents=(), **settings):
    earlier = precedents_from(precedents) if precedents else None
    return Session(Settings(home=Path(), **settings), authorities_from(authorities), earlier)


def fields(suggestion, status="confirmed", without=("041",)):
    return [p.field for p in suggestion.proposals if p.status == status and p.tag not in without]
