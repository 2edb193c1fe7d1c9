"""Which works a book contains."""

import re

from titulka.core.names import is_possessive_of
from titulka.core.reading import Name, Work
from titulka.patterns.book import Book
from titulka.patterns.contents.layout import listed_in_contents, listed_on_title_page
from titulka.patterns.contents.listing import Listing, listed_in_draft
from titulka.patterns.contents.pairing import stated_originals
from titulka.patterns.contents.treatment import Signs, has_record, is_apparatus
from titulka.patterns.credits import credits_in
from titulka.patterns.messages import say
from titulka.patterns.originals.translation import Translation
from titulka.patterns.words.lettercase import sentence_case
from titulka.patterns.words.names import role_in
from titulka.patterns.words.wordings import OPENER

#: The guideline leaves "many works of small extent" out of the record; this is where many begins.
MANY = 15

_POSSESSIVE = re.compile(rf"([^\W\d_]{{3,}}?)(ův|ova|ovo|ovy|ovi|ho|ové|in[aoy]?) ({OPENER}.+)")
# What is left of an author, a date or a page number in a row that was not understood.
_ODD = re.compile(rf"^\W|^\d+ {OPENER}|: | [/–—-] |\d\)?$|\.\.")
# A note that lists volumes with their dates and extent lists no works.
_COLLATION = re.compile(r"\d+ s\.|\. (?:1[5-9]|20)\d\d\b|^(?:\d|[IVX]+\.)")


def find_contents(book: Book, translation: Translation) -> Listing | None:
    """The draft's own list, else the first on the pages that leaves no doubt."""
    drafted = listed_in_draft(book)
    listings = [drafted] if drafted else (listed_on_title_page(book), listed_in_contents(book))
    found = [each for each in listings if each and _judge(each, book, translation)]
    return min(found, key=lambda each: any(work.doubt for work in each.works), default=None)


def _judge(listing: Listing, book: Book, translation: Translation) -> bool:
    """Give the works their creators and treatments; False if they do not belong in a record."""
    is_titled = listing.source == "title-statement"
    real = [work for work in listing.works if is_titled or not is_apparatus(work.title)]
    if listing.source == "contents-page":
        listing.works = real = [w for w in real if role_in(w.responsibility or "") != "oth"]
    is_collation = any(w.evidence[0].tag == "505" and _COLLATION.search(w.title) for w in real)
    if is_collation or not 1 < len(listing.works) <= MANY:
        return False
    for work in listing.works:
        _describe(work, book)
    listing.originals = stated_originals(translation, len(real), book) if len(real) > 1 else []
    signs = Signs(book, listing, real)
    for work in listing.works:
        signs.treat(work)
    return listing.source != "contents-page" or not signs.show_no_works


def _describe(work: Work, book: Book) -> None:
    names = credits_in(work.responsibility, book) if work.responsibility else []
    work.creators = [name for name in names if name.role == "aut"]
    work.contributors = [name for name in names if name.role in ("trl", "edt")]
    work.languages = book.languages[:1]
    if work.evidence[0].source == "page":
        work.case_guessed = not any(work.title in text for text in book.context)
        work.doubt = _doubt_of_reading(work.title, work.evidence[0].quote, book)
    if not work.creators:
        _untie(work, book)
    if not work.creators and book.main_entry:
        shared = credits_in(book.statement.responsibility, book)
        others = [n for n in shared if n.role == "aut" and n.text != book.main_entry.text]
        work.creators = [book.main_entry, *others]


def _doubt_of_reading(title: str, quote: str, book: Book) -> str | None:
    if title.count("(") != title.count(")") or _ODD.search(title):
        return say("whole-title", title=title)
    printed = re.search(re.escape(title), quote, re.IGNORECASE)
    cased = sentence_case(printed[0] if printed else title, book.language, book.context)
    return cased.rival and say("letter-case", title=cased.text, other=cased.rival)


def _untie(work: Work, book: Book) -> None:
    """`Novákův Déšť` is Novák's `Déšť`, if the draft or the index knows such an author."""
    match = _POSSESSIVE.fullmatch(work.title)
    if not match or has_record(work.model_copy(update={"creators": book.names[:1]}), book):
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
