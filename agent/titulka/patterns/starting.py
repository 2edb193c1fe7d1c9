"""Starts a draft record from the pages alone."""

import re
from collections.abc import Sequence
from datetime import date

from pymarc import Field, Record

from titulka.core.errors import InputError
from titulka.core.fields import insert_field, make_field, record_from_lines
from titulka.core.languages import initial_article
from titulka.core.lookup import AuthorityLookup
from titulka.core.page import Page
from titulka.core.reading import Name
from titulka.core.text import plain
from titulka.identify.creators import heading_for
from titulka.patterns.book import Book
from titulka.patterns.credits import copyright_holders
from titulka.patterns.messages import say
from titulka.patterns.originals.translation import read_translation
from titulka.patterns.parts.title_page import TitlePage, read_title_page
from titulka.patterns.words.lettercase import sentence_case
from titulka.patterns.words.wordings import YEAR


def start_draft(pages: Sequence[Page], authorities: AuthorityLookup, today: date) -> Record:
    """008, 040, 100 and 245 from the title page; a verso alone gives all but 245."""
    record = record_from_lines(["040 ## $b cze $e rda"])
    book = Book(record, pages, authorities)
    found = read_title_page(book)
    if found is None and not read_translation(book).mentions:
        names = ", ".join(page.name for page in pages)
        raise InputError(say("no-title-page", names=names))
    language = found.language if found else book.language
    authors = found.authors if found else copyright_holders(book.context)
    insert_field(record, _field_008(found.page if found else pages[0], language, today))
    if authors:
        insert_field(record, heading_for(Name(text=authors[0]), authorities).as_field("1", "aut"))
    if found:
        insert_field(record, _field_245(found, book))
    return record


def _field_008(page: Page, language: str | None, today: date) -> Field:
    year = max(re.findall(YEAR, page.text), default="uuuu")
    fixed = f"{today:%y%m%d}s{year}    xx {' ' * 11}||| | {language or 'und'} d"
    return record_from_lines([f"008 {fixed}"]).fields[0]


def _field_245(found: TitlePage, book: Book) -> Field:
    title, subtitle = (
        plain(sentence_case(text, found.language, book.context).text)
        for text in (found.title, found.subtitle)
    )
    pieces = [
        ("a", title, ""),
        ("n", found.numbering, "."),
        ("b", subtitle[:1].lower() + subtitle[1:], " :"),
        ("c", plain(", ".join(found.authors)), " /"),
    ]
    pieces = [piece for piece in pieces if piece[1]]
    # ISBD puts the mark that introduces an element at the end of the subfield before it.
    marks = [mark for *_, mark in pieces[1:]] + [""]
    subfields = [(code, value + mark) for (code, value, _), mark in zip(pieces, marks, strict=True)]
    nonfiling = min(len(initial_article(title, found.language)), 9)
    return make_field("245", f"{int(bool(found.authors))}{nonfiling}", subfields)
