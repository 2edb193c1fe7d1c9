"""Rules for the Bible and other sacred books, laws and treaties."""

import re
from collections.abc import Iterator

from titulka.checker.facts import ANALYTIC, HEADING, Facts
from titulka.checker.heading import Heading, rebuilt, with_value
from titulka.checker.registry import Fault, fault, rule
from titulka.checker.words import opens_with
from titulka.core import bible
from titulka.core.messages import tr
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.core.uniform import bare, title_key

_TESTAMENT = re.compile(
    r"(?:(?P<short>[SN])\. ?Z\b|(?:star[ýy]|nov[ýy]) z[áa]kon(?=[.,]|$))[.,]*\s*", re.IGNORECASE
)
_TESTAMENTS = {"S": "Starý zákon", "N": "Nový zákon"}
_GENERIC_LAWS = re.compile(r"(?:zakony|smlouvy|laws|treaties) (?:atd|etc)\b")
_TREATY_DATE = re.compile(r"(\d{3,4}(?:-\d{4}|-)?)(?:,? ([^\W\d_]+)(?: (\d{1,2})\.?)?)?")


def testament(heading: Heading) -> tuple[int, re.Match[str]] | None:
    """The position and wording of a Testament that opens a Bible's first $p."""
    if not heading.is_bible:
        return None
    parts = ((i, value) for i, code, value in heading.elements if code == "p")
    position, value = next(parts, (0, ""))
    match = _TESTAMENT.match(value)
    return (position, match) if match else None


def _precedes_book(heading: Heading, match: re.Match[str]) -> bool:
    return heading.codes.count("p") > 1 or match.end() < len(match.string)


@rule("testament-before-book", "130", "730")
def testament_before_book(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if (found := testament(heading)) and _precedes_book(heading, found[1]):
            position, match = found
            field = with_value(heading.field, position, match.string[match.end() :])
            kept = (pair for i, pair in enumerate(field.subfields) if i != position or pair.value)
            yield fault(heading.field, rebuilt(field, kept))


@rule("testament-abbreviated", "130", "730")
def testament_abbreviated(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        found = testament(heading)
        if found and found[1]["short"] and not _precedes_book(heading, found[1]):
            name = _TESTAMENTS[found[1]["short"].upper()]
            closed = name if found[0] == heading.elements[-1][0] else f"{name}."
            yield fault(heading.field, with_value(heading.field, found[0], closed), name=name)


@rule("bible-book-name", "130", "730")
def bible_book_name(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if not heading.is_bible or facts.is_verbatim(heading):
            continue
        for part in (bare(value) for code, value in heading.pairs if code == "p"):
            name = bible.book_name(part)
            if name is None or fold(name) == fold(part):
                continue
            # One Czech wording cannot be held against another that is itself unconfirmed.
            if bible.is_confirmed(name) or bible.is_foreign(part):
                yield fault(heading.field, found=part, name=_with_caveat(name))


def _with_caveat(name: str) -> str:
    if bible.is_confirmed(name):
        return name
    return name + tr(" (neověřeno v souboru autorit)", " (not confirmed in the authority file)")


@rule("bible-group-title", ANALYTIC)
def bible_group_title(facts: Facts) -> Iterator[Fault]:
    books: dict[str, list[str]] = {}
    for heading in facts.analytics:
        if heading.is_bible and "p" in heading.codes:
            last_part = heading.pairs[heading.codes.rindex("p") :]
            name = " ".join(value for code, value in last_part if code in "pn")
            books.setdefault(heading.language, []).append(name)
    groups = (bible.group_title(names) for names in books.values() if len(set(names)) > 1)
    for group in dict.fromkeys(filter(None, groups)):
        yield fault("730", name=_with_caveat(group))


@rule("sacred-title-form", "130", "730")
def sacred_title_form(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if heading.name_field or heading.ids:
            continue
        key = title_key(heading.title)
        for title, others in code_table("title-words")["sacred_titles"].items():
            if key in map(title_key, others):
                yield fault(heading.field, expected=f"$a {title}")
        name = bible.book_name(heading.title)
        # A bare "Daniel" or "Exodus" may be any anonymous work.
        if name and (name in _TESTAMENTS.values() or fold(name) != key) and " " in key:
            yield fault(heading.field, expected=f"$a Bible. $p {_with_caveat(name)}")


@rule("generic-law-title", HEADING)
def generic_law_title(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if _GENERIC_LAWS.match(fold(heading.title or heading.value("k"))):
            yield fault(heading.field)


@rule("treaty-date-form", HEADING)
def treaty_date_form(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        for position, code, value in heading.elements:
            # After a meeting's $n, or before the title, $d is not a treaty's.
            if code != "d" or not value.strip() or heading.codes.startswith("d"):
                continue
            date = _treaty_date(value)
            if date is None:
                yield fault(heading.field, expected="(RRRR měsíc DD.)")
            elif value.rstrip(" .,") != date:
                closed = date if position == heading.elements[-1][0] else f"{date}."
                yield fault(
                    heading.field, with_value(heading.field, position, closed), expected=date
                )


def _treaty_date(value: str) -> str | None:
    """A $d in the prescribed form, if its parts are all there and in their order."""
    match = _TREATY_DATE.fullmatch(value.strip(" ().,"))
    if not match:
        return None
    year, month, day = match.groups()
    if month is None:
        return f"({year})"
    months = {fold(name): name for name in code_table("title-words")["months"]}
    if fold(month) not in months or not 1 <= int(day or 1) <= 31:
        return None
    return f"({year} {months[fold(month)]}{f' {day}.' if day else ''})"


@rule("treaty-date-missing", HEADING)
def treaty_date_missing(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if "d" in heading.codes or (heading.name_field and heading.name_field.tag[1:] == "00"):
            continue
        if opens_with(heading.title, "treaty_openings") and not facts.is_verbatim(heading):
            yield fault(heading.field)
