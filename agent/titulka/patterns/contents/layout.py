"""A list of what a book contains, as its title page or its contents page lays it out."""

import re
from dataclasses import replace
from itertools import groupby, zip_longest

from titulka.core.passages import field_text, shadow
from titulka.core.text import fold
from titulka.patterns.book import Book
from titulka.patterns.contents.itemising import add_works
from titulka.patterns.contents.listing import NUMBERING, Listing, announced_count
from titulka.patterns.parts.sources import Row
from titulka.patterns.words.lexicon import WORD
from titulka.patterns.words.names import ROLES, role_in
from titulka.patterns.words.wordings import loose, wording

_PAGE_NUMBER = re.compile(r"(?:\s*(?:[.…·_] ?){2,}+|\s+/|\s)\s*(?:s\. ?|str\. ?)?\d{1,4}$")
_LEADING_PAGE = re.compile(r"^\d{1,4}(?: [/|])? (?=\D)")


def listed_on_title_page(book: Book) -> Listing | None:
    """What the title page prints below the title that 245 does not account for."""
    for source in book.page_sources:
        rows = _below_title(source.rows, book)
        if rows is None:
            continue
        listing = Listing("title-page-list")
        add_works(listing, list(filter(_may_be_listed, _above_imprint(rows))), book)
        # One short line too many, above the foot, is the publisher's name.
        if announced_count(book) == len(listing.works) - 1:
            last = listing.works[-1]
            if last.evidence != [rows[-1].evidence] and last.title.count(" ") < 2:
                listing.works.pop()
        return listing if len(listing.works) > 1 else None
    return None


def listed_in_contents(book: Book) -> Listing | None:
    listing = Listing("contents-page")
    for source in book.page_sources:
        if rows := _contents_rows(source.rows):
            add_works(listing, rows, book)
    return listing if len(listing.works) > 1 else None


def _contents_rows(rows: list[Row]) -> list[Row]:
    """What stands under `Obsah` or after `Obsahuje:`, else a page of numbered entries."""
    rows = [row for row in rows if row.part != "advertisement"]
    for position, row in enumerate(rows):
        heading = wording("contents", "headings").match(shadow(row.text))
        rest = row.text[heading.end() :].strip() if heading else row.text
        if heading and rest in ("", ":"):
            return _entries(rows[position + 1 :])
        if heading and rest.startswith(":"):
            text = " ".join(other.text for other in rows[position:] if other.block == row.block)
            return [replace(row, text=text.partition(":")[2].strip())]
    return _entries(rows) if _has_page_numbers(rows) else []


def _has_page_numbers(rows: list[Row]) -> bool:
    """Whether nearly every row ends with a rising number, as on a contents page with no heading."""
    endings = (re.search(r"\D \W*(\d{1,3})$", row.text) for row in rows)
    numbers = [int(ending[1]) for ending in endings if ending]
    return len(numbers) >= max(2, 0.8 * len(rows)) and numbers == sorted(set(numbers))


def _below_title(rows: list[Row], book: Book) -> list[Row] | None:
    """The rows after the title, less those that the draft transcribes; None with no title."""
    title = fold(book.statement.title)
    rows = [row for row in rows if row.part != "advertisement"]
    if not title or f" {title} " not in f" {' '.join(fold(row.text) for row in rows)} ":
        return None
    fields = book.record.get_fields("245", "246", "250", "490")
    known = " ".join(f" {fold(field_text(field, 'abcnpv'))} " for field in fields)
    if book.main_entry and book.main_entry.kind != "person":
        known += f" {fold(book.main_entry.text)} "
    found: list[Row] = []
    seen = ""
    for row in rows:
        key = fold(row.text)
        above = f" {title} " not in f" {seen} "
        seen = f"{seen} {key}"
        if f" {key} " in known:
            known = known.replace(f" {key} ", "  ", 1)
        elif not above:
            found.append(row)
    return found


def _above_imprint(rows: list[Row]) -> list[Row]:
    """The rows that may be titles or their credits: those before any other part of the page."""
    for position, (row, below) in enumerate(zip_longest(rows, rows[1:])):
        is_part = NUMBERING.match(row.text) and below and below.part != "imprint"
        is_free = is_part or row.part in ("text", "author", "title", "credit", "furniture")
        if is_free and not loose(r"original|prelozeno").search(shadow(row.text)):
            continue
        if row.part == "contents" and not position:
            return _entries(rows[1:])
        # A publisher's name heads the block with the place and the year, a series' its number.
        own = [other for other in rows[:position] if other.block == row.block]
        has_head = NUMBERING.match(row.text) or (len(own) == 1 and position > 1)
        return rows[: max(0, position - bool(has_head))]
    blocks = [len(list(group)) for _, group in groupby(rows, lambda row: row.block)]
    stands_apart = len(blocks) > 1 and blocks[-1] == 1 and max(blocks) > 1
    return rows[:-1] if stands_apart and not role_in(rows[-1].text) else rows


def _may_be_listed(row: Row) -> bool:
    """Of the credits, only one with a role that a record notes may belong to a listed work."""
    has_role = any(wording("roles", role).search(shadow(row.text)) for role in ROLES)
    return row.part != "furniture" and (row.part != "credit" or has_role)


def _entries(rows: list[Row]) -> list[Row]:
    """Contents rows without their page numbers, down to the colophon."""
    entries = []
    numbers_lead = sum(bool(_LEADING_PAGE.match(row.text)) for row in rows[:3]) >= 2
    for row in rows:
        text = (_LEADING_PAGE if numbers_lead else _PAGE_NUMBER).sub("", row.text)
        if text == row.text and row.part in ("rights", "imprint"):
            break
        if WORD.search(text) and not wording("contents", "divisions").fullmatch(fold(text)):
            entries.append(replace(row, text=text))
    return entries
