"""Starts a draft record from the pages alone."""

import re
from collections.abc import Sequence
from datetime import date

from pymarc import Field, Record

from titulka.core.errors import InputError
from titulka.core.fields import insert_field, make_field, parse_field, record_from_lines
from titulka.core.languages import initial_article
from titulka.core.lookup import AuthorityLookup
from titulka.core.page import Page
from titulka.core.reading import Name
from titulka.core.text import capitalised, plain
from titulka.identify.creators import heading_for
from titulka.patterns.book import Book
from titulka.patterns.credits import copyright_holders
from titulka.patterns.messages import say
from titulka.patterns.originals.translation import read_translation
from titulka.patterns.starting.title_page import TitlePage, read_title_page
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
    text = found.source.passage.text if found else pages[0].text
    year = max(re.findall(YEAR, text), default="uuuu")
    fixed = f"{today:%y%m%d}s{year}    xx {' ' * 11}||| | {language or 'und'} d"
    insert_field(record, parse_field(f"008 {fixed}"))
    if authors:
        insert_field(record, heading_for(Name(text=authors[0]), authorities).as_field("1", "aut"))
    if found:
        insert_field(record, _field_245(found, book))
    return record


def _field_245(found: TitlePage, book: Book) -> Field:
    cased = (sentence_case(t, found.language, book.context) for t in (found.title, found.subtitle))
    title, subtitle = (plain(each.text) for each in cased)
    subfields = [("a", capitalised(title))]
    rest = (found.numbering, subtitle[:1].lower() + subtitle[1:], plain(", ".join(found.authors)))
    for code, mark, value in zip("nbc", (".", " :", " /"), rest, strict=True):
        if value:  # ISBD puts an element's mark at the end of the subfield before it
            subfields[-1:] = [(subfields[-1][0], subfields[-1][1] + mark), (code, value)]
    nonfiling = min(len(initial_article(title, found.language)), 9)
    return make_field("245", f"{int(bool(found.authors))}{nonfiling}", subfields)
