"""Which works a book contains."""

import re
from dataclasses import dataclass

from titulka.core.names import is_possessive_of
from titulka.core.reading import Name, Work
from titulka.core.text import fold
from titulka.identify.records import is_text
from titulka.patterns.book import Book
from titulka.patterns.contents.layout import listed_in_contents, listed_on_title_page
from titulka.patterns.contents.listing import (
    Item,
    Listing,
    announced_count,
    collection_kind,
    listed_in_draft,
)
from titulka.patterns.contents.pairing import stated_originals
from titulka.patterns.contents.treatment import Signs, is_apparatus, treat
from titulka.patterns.credits import credits_in
from titulka.patterns.messages import say
from titulka.patterns.originals.translation import Translation
from titulka.patterns.words.lettercase import sentence_case
from titulka.patterns.words.names import role_in
from titulka.patterns.words.wordings import OPENER, wording

#: The guideline leaves "many works of small extent" out of the record; this is where many begins.
MANY = 15

_POSSESSIVE = re.compile(rf"([^\W\d_]{{3,}}?)(ův|ova|ovo|ovy|ovi|ho|ové|in[aoy]?) ({OPENER}.+)")
# What is left of an author, a date or a page number in a row that was not understood.
_ODD = re.compile(rf"^\W|^\d+ {OPENER}|: | [/–—-] |\d\)?$|\.\.")
# A note that lists volumes with their dates and extent lists no works.
_COLLATION = re.compile(r"\d+ s\.|\. (?:1[5-9]|20)\d\d\b|^(?:\d|[IVX]+\.)")


@dataclass(frozen=True)
class Contents:
    listing: Listing
    works: list[Work]


def find_contents(book: Book, translation: Translation) -> Contents | None:
    drafted = listed_in_draft(book)
    finders = (listed_on_title_page, listed_in_contents) if book.pages else ()
    listings = [drafted] if drafted else filter(None, (finder(book) for finder in finders))
    found = [contents for listing in listings if (contents := _judged(listing, book, translation))]
    return min(found, key=lambda each: any(work.doubt for work in each.works), default=None)


def _judged(listing: Listing, book: Book, translation: Translation) -> Contents | None:
    """The listed works with their treatments; None when the list does not belong in a record."""
    items = _candidates(listing)
    if not 1 < len(items) <= MANY:
        return None
    works = [_work(item, book) for item in items]
    real = [work for work in works if listing.source == "title" or not is_apparatus(work.title)]
    signs = _signs(real, book, translation)
    if listing.source == "contents" and (signs.show_chapters or signs.show_anthology):
        return None
    for work in works:
        treat(work, listing, signs)
    return Contents(listing, works)


def _candidates(listing: Listing) -> list[Item]:
    if listing.source == "contents":
        titled = (item for item in listing.items if not is_apparatus(item.title))
        return [item for item in titled if role_in(item.responsibility or "") != "oth"]
    is_note = listing.source in ("note", "searchable note")
    if is_note and any(_COLLATION.search(item.title) for item in listing.items):
        return []
    return listing.items


def _signs(works: list[Work], book: Book, translation: Translation) -> Signs:
    kind, count = collection_kind(book.statement.wording), announced_count(book)
    stated = stated_originals(translation, len(works), book) if len(works) > 1 else []
    # Lines with no label in the plural may as well be one title with its subtitle or series.
    is_guess = not kind and any(m.kind == "original-lines" or not m.is_labelled for m in stated)
    if stated:
        kind, count = kind or "works", count or len(works)
    laws = (wording("conventions", "law").search(fold(work.title)) for work in works)
    return Signs(
        works=works,
        recorded=[work for work in works if _has_record(work, book)],
        kind=kind,
        announced=None if is_guess else count,
        legal=book.is_jurisdiction and all(laws),
        is_guess=is_guess,
    )


def _work(item: Item, book: Book) -> Work:
    names = credits_in(item.responsibility, book) if item.responsibility else []
    work = Work(
        title=item.title,
        case_guessed=_is_recased(item, book),
        numbering=item.numbering,
        responsibility=item.responsibility,
        creators=[name for name in names if name.role == "aut"],
        contributors=[name for name in names if name.role in ("trl", "edt")],
        languages=book.languages[:1],
        doubt=_doubt_of_reading(item, book),
        evidence=[item.evidence],
    )
    if not work.creators:
        _untie(work, book)
    if not work.creators and book.main_entry:
        shared = credits_in(book.statement.responsibility, book)
        others = [n for n in shared if n.role == "aut" and n.text != book.main_entry.text]
        work.creators = [book.main_entry, *others]
    return work


def _is_recased(item: Item, book: Book) -> bool:
    """Whether a title of several words is printed only in capitals."""
    if " " not in item.title or item.title.upper() not in item.evidence.quote:
        return False
    return not any(item.title in text for text in book.context)


def _doubt_of_reading(item: Item, book: Book) -> str | None:
    if item.evidence.source != "page":
        return None
    if item.title.count("(") != item.title.count(")") or _ODD.search(item.title):
        return say("whole-title", title=item.title)
    printed = re.search(re.escape(item.title), item.evidence.quote, re.IGNORECASE)
    cased = sentence_case(printed[0] if printed else item.title, book.language, book.context)
    return cased.rival and say("letter-case", title=cased.text, other=cased.rival)


def _untie(work: Work, book: Book) -> None:
    """`Novákův Déšť` is Novák's `Déšť`, if the draft or the index knows such an author."""
    match = _POSSESSIVE.fullmatch(work.title)
    if not match or _has_record(work.model_copy(update={"creators": book.names[:1]}), book):
        return
    word, title = work.title.split()[0], match[3]
    names = book.possible_authors(title)
    author = next((name for name in names if is_possessive_of(word, name.text)), None)
    if author is None and (book.main_entry or not match[2].startswith(("ův", "ov"))):
        return
    work.search_title, work.tied_to = title, "author"
    work.creators = [author or Name(text=match[1])]
    if author is None:
        work.doubt = say("possessive", word=word)


def _has_record(work: Work, book: Book) -> bool:
    title = work.search_title or work.title
    matches = book.records_of(title, work.creators)
    if not work.creators:
        matches += [m for m in book.authorities.works_titled(title) if m.authority.tag == "110"]
    return any(is_text(match.authority) for match in matches)
