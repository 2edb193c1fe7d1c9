"""Starts a draft record from a title page alone."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import groupby, takewhile

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import insert_field, make_field, record_from_lines
from titulka.core.languages import initial_article
from titulka.core.lookup import AuthorityLookup
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.reading import Name
from titulka.core.text import fold, plain
from titulka.identify.creators import heading_for
from titulka.patterns.book import Book
from titulka.patterns.credits import is_byline, is_name_shaped, name_case, role_in, split_names
from titulka.patterns.layout import SERIES_NUMBER, Row, ends_title_page, rows_of
from titulka.patterns.lettercase import is_capitals
from titulka.patterns.listing import collection_kind
from titulka.patterns.own_language import worded_language
from titulka.patterns.passages import shadow
from titulka.patterns.wordings import YEAR, function_words, wording


def start_draft(pages: Sequence[Page], authorities: AuthorityLookup, today: date) -> Record:
    """008, 040, 100 and 245 from the first page that has a title on it."""
    record = record_from_lines(["040 ## $b cze $e rda"])
    book = Book(record, pages, authorities)
    for page in pages:
        rows = list(takewhile(lambda row: not _is_foot(row), rows_of(page)))
        series = {row.block for row in rows if SERIES_NUMBER.search(shadow(row.text))}
        rows = [row for row in rows if row.block not in series] or rows
        byline = _byline(rows, book)
        titles = [row for row in rows if row not in byline and not role_in(row.text)]
        if titles:
            break
    else:
        names = ", ".join(page.name for page in pages)
        raise InputError(
            tr(
                f"{names}: nenašel se název knihy. Přidejte titulní stránku nebo návrh záznamu.",
                f"{names}: no title was found. Add the title page or a draft record.",
            )
        )
    language = worded_language(" ".join(row.text for row in titles), book.context)
    title, subtitle = (plain(book.cased(text, language)[0]) for text in _title_and_subtitle(titles))
    authors = [name for row in byline for name in split_names(_without_role(row.text))]
    year = re.findall(YEAR, page.text)[-1:] or ["uuuu"]
    fixed = f"{today:%y%m%d}s{year[0]}    xx {' ' * 11}||| | {language or 'und'} d"
    insert_field(record, record_from_lines([f"008 {fixed}"]).fields[0])
    if authors:
        insert_field(record, heading_for(Name(text=authors[0]), authorities).as_field("1", "aut"))
    pieces = [
        ("a", title, ""),
        ("b", subtitle[:1].lower() + subtitle[1:], " :"),
        ("c", plain(", ".join(authors)), " /"),
    ]
    pieces = [piece for piece in pieces if piece[1]]
    marks = [mark for *_, mark in pieces[1:]] + [""]
    subfields = [(code, value + mark) for (code, value, _), mark in zip(pieces, marks, strict=True)]
    indicators = f"{int(bool(authors))}{min(len(initial_article(title, language)), 9)}"
    insert_field(record, make_field("245", indicators, subfields))
    return record


def _is_foot(row: Row) -> bool:
    """A year or a publisher's name may be a title, but not below the fourth line."""
    head = (row.evidence.line or 0) <= 3 and len(row.text.split()) == 1
    return ends_title_page(row.text) and not head


def _without_role(text: str) -> str:
    return re.sub(r"(?i)^(?:napsal[aiy]?|by|von) ", "", name_case(text))


def _byline(rows: list[Row], book: Book) -> list[Row]:
    """The authors' lines: the first run of names, unless that would leave no title."""
    named = [
        is_byline(_without_role(row.text), book) or _holds_copyright(row, book) for row in rows
    ]
    if True not in named:
        # An unknown name still shows by its shape and its place above a title in capitals.
        # In capitals it shows only by lacking the accents that two Czech words nearly always have.
        above_title = len(rows) > 1 and (
            rows[0].text.isascii()
            and len(rows[0].text.split()) == 2
            and not set(fold(rows[0].text).split()) & function_words()
            and not wording("genres").fullmatch(fold(rows[1].text))
            if is_capitals(rows[0].text) and not collection_kind(rows[1].text)
            else is_capitals(rows[1].text)
        )
        return (
            rows[:1] if above_title and " " in rows[0].text and is_name_shaped(rows[0].text) else []
        )
    # Of two lines that could be names, the one in capitals is the title.
    first = min(
        (i for i, is_name in enumerate(named) if is_name), key=lambda i: is_capitals(rows[i].text)
    )
    first = first if sum(named) == len(rows) else named.index(True)
    run = [
        row
        for row, _ in takewhile(lambda pair: pair[1], zip(rows[first:], named[first:], strict=True))
    ]
    alike = [
        row
        for row in run
        if (row.block, is_capitals(row.text)) == (run[0].block, is_capitals(run[0].text))
    ]
    others = [row for row in rows if row not in run and not role_in(row.text)]
    if first and collection_kind(rows[0].text) and sum(named) > len(run):
        return []  # each name belongs to one of the contained works
    return alike if others else alike[:1] if len(rows) > 1 else []


def _holds_copyright(row: Row, book: Book) -> bool:
    holders = (fold(line.partition("©")[2]) for line in book.context)
    return 1 < len(row.text.split()) < 5 and any(fold(row.text) in holder for holder in holders)


def _title_and_subtitle(rows: list[Row]) -> tuple[str, str]:
    first = next(list(group) for _, group in groupby(rows, lambda row: row.block))
    taken = [first[0].text]
    for row in first[1:]:
        if collection_kind(taken[-1].split()[-1]):
            break  # the works that it announces follow
        runs_on = (
            row.text[0].islower()
            or taken[-1].endswith(",")
            or fold(taken[-1]).split()[-1] in function_words()
        )
        if wording("genres").fullmatch(fold(row.text)) or not (
            (runs_on and not is_capitals(taken[-1]))
            or (is_capitals(row.text) and is_capitals(taken[-1]))
        ):
            break
        taken.append(row.text)
    following = [row.text for row in rows[len(taken) : len(taken) + 1]]
    is_subtitle = following and (
        following[0][0].islower()
        or wording("genres").fullmatch(fold(following[0]))
        or collection_kind(following[0])
    )
    return " ".join(taken), following[0] if is_subtitle else ""
