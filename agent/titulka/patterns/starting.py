"""Starts a draft record from a title page alone."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import groupby, takewhile

from pymarc import Field, Record

from titulka.core.errors import InputError
from titulka.core.fields import insert_field, make_field, record_from_lines
from titulka.core.languages import initial_article
from titulka.core.lookup import AuthorityLookup
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.passages import shadow
from titulka.core.reading import Name
from titulka.core.text import fold, is_capitals, plain
from titulka.identify.creators import heading_for
from titulka.patterns.book import Book
from titulka.patterns.credits import is_byline, is_name_shaped, name_case, role_in, split_names
from titulka.patterns.listing import collection_kind
from titulka.patterns.own_language import worded_language
from titulka.patterns.rows import SERIES_NUMBER, Row, ends_title_page, rows_of
from titulka.patterns.wordings import YEAR, function_words, is_genre


def start_draft(pages: Sequence[Page], authorities: AuthorityLookup, today: date) -> Record:
    """008, 040, 100 and 245 from the first page that has a title on it."""
    record = record_from_lines(["040 ## $b cze $e rda"])
    book = Book(record, pages, authorities)
    page, byline, titles = _title_page(book)
    language = worded_language(" ".join(row.text for row in titles), book.context)
    title, subtitle = (plain(book.cased(text, language)[0]) for text in _title_and_subtitle(titles))
    authors = [name for row in byline for name in split_names(_without_role(row.text))]
    insert_field(record, _field_008(page, language, today))
    if authors:
        insert_field(record, heading_for(Name(text=authors[0]), authorities).as_field("1", "aut"))
    insert_field(record, _field_245(title, subtitle, authors, language))
    return record


def _title_page(book: Book) -> tuple[Page, list[Row], list[Row]]:
    """The first page with a title, its rows that name the authors, and its rows of titles."""
    for page in book.pages:
        rows = list(takewhile(lambda row: not _is_foot(row), rows_of(page)))
        series = {row.block for row in rows if SERIES_NUMBER.search(shadow(row.text))}
        rows = [row for row in rows if row.block not in series] or rows
        byline = _byline(rows, book)
        if titles := _title_rows(rows, byline):
            return page, byline, titles
    names = ", ".join(page.name for page in book.pages)
    raise InputError(
        tr(
            f"{names}: nenašel se název knihy. Přidejte titulní stránku nebo návrh záznamu.",
            f"{names}: no title was found. Add the title page or a draft record.",
        )
    )


def _title_rows(rows: list[Row], byline: list[Row]) -> list[Row]:
    return [row for row in rows if row not in byline and not role_in(row.text)]


def _field_008(page: Page, language: str | None, today: date) -> Field:
    years = re.findall(YEAR, page.text) or ["uuuu"]
    fixed = f"{today:%y%m%d}s{years[-1]}    xx {' ' * 11}||| | {language or 'und'} d"
    return record_from_lines([f"008 {fixed}"]).fields[0]


def _field_245(title: str, subtitle: str, authors: list[str], language: str | None) -> Field:
    pieces = [
        ("a", title, ""),
        ("b", subtitle[:1].lower() + subtitle[1:], " :"),
        ("c", plain(", ".join(authors)), " /"),
    ]
    pieces = [piece for piece in pieces if piece[1]]
    # ISBD puts the mark that introduces an element at the end of the subfield before it.
    marks = [mark for *_, mark in pieces[1:]] + [""]
    subfields = [(code, value + mark) for (code, value, _), mark in zip(pieces, marks, strict=True)]
    nonfiling = min(len(initial_article(title, language)), 9)
    return make_field("245", f"{int(bool(authors))}{nonfiling}", subfields)


def _is_foot(row: Row) -> bool:
    """A year or a publisher's name may be a title, but not below the fourth line."""
    head = (row.evidence.line or 0) <= 3 and len(row.text.split()) == 1
    return ends_title_page(row.text) and not head


def _without_role(text: str) -> str:
    return re.sub(r"(?i)^(?:napsal[aiy]?|by|von) ", "", name_case(text))


def _byline(rows: list[Row], book: Book) -> list[Row]:
    """The authors' lines: the first run of names, unless that would leave no title."""
    if len(rows) < 2:
        return []
    named = [r for r in rows if is_byline(_without_role(r.text), book) or _holds_copyright(r, book)]
    if not named:
        return rows[:1] if _is_name_above_title(rows[0].text, rows[1].text) else []
    # Where every line could be a name, one in capitals is the title.
    first = min(named, key=lambda row: is_capitals(row.text)) if named == rows else named[0]
    run = list(takewhile(lambda row: row in named, rows[rows.index(first) :]))
    if first is not rows[0] and collection_kind(rows[0].text) and len(named) > len(run):
        return []  # each name belongs to one of the contained works
    if not _title_rows(rows, run):
        return [first]
    setting = (first.block, is_capitals(first.text))
    return [row for row in run if (row.block, is_capitals(row.text)) == setting]


def _is_name_above_title(line: str, below: str) -> bool:
    """An unknown name still shows by its shape and its place above a title in capitals."""
    if " " not in line or not is_name_shaped(line):
        return False
    if not is_capitals(line) or collection_kind(below):
        return is_capitals(below)
    if is_genre(below) or set(fold(line).split()) & function_words():
        return False
    # In capitals it shows only by lacking the accents that two Czech words nearly always have.
    return line.isascii() and len(line.split()) == 2


def _holds_copyright(row: Row, book: Book) -> bool:
    holders = (fold(line.partition("©")[2]) for line in book.context)
    return 1 < len(row.text.split()) < 5 and any(fold(row.text) in holder for holder in holders)


def _title_and_subtitle(rows: list[Row]) -> tuple[str, str]:
    first = next(list(group) for _, group in groupby(rows, lambda row: row.block))
    taken = [first[0].text]
    for row in first[1:]:
        if not _continues_title(taken[-1], row.text):
            break
        taken.append(row.text)
    below = rows[len(taken)].text if len(rows) > len(taken) else ""
    is_subtitle = below[:1].islower() or is_genre(below) or collection_kind(below)
    return " ".join(taken), below if is_subtitle else ""


def _continues_title(line: str, following: str) -> bool:
    if collection_kind(line.split()[-1]):
        return False  # the works that it announces follow
    if is_genre(following):
        return False
    if is_capitals(line):
        return is_capitals(following)
    return (
        following[0].islower() or line.endswith(",") or fold(line).split()[-1] in function_words()
    )
