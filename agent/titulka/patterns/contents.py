"""Which works a book contains, and how each is to be treated ("Několik děl se společným názvem")."""

import re
from dataclasses import dataclass

from titulka.core.lookup import Creator
from titulka.core.messages import tr
from titulka.core.names import is_possessive_of
from titulka.core.reading import Name, Treatment, Work
from titulka.core.text import fold
from titulka.core.uniform import is_generic
from titulka.identify.records import is_text
from titulka.patterns.book import Book
from titulka.patterns.credits import credits_in, role_in
from titulka.patterns.layout import listed_in_contents, listed_on_title_page
from titulka.patterns.listing import (
    Item,
    Listing,
    announced_count,
    collection_kind,
    listed_in_draft,
)
from titulka.patterns.pairing import states_originals
from titulka.patterns.translation import Translation
from titulka.patterns.wordings import OPENER, wording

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


def _is_apparatus(title: str) -> bool:
    match = wording("contents", "apparatus").match(fold(title))
    return match is not None and len(fold(title)[match.end() :].split()) <= 3


def _judged(listing: Listing, book: Book, translation: Translation) -> Contents | None:
    items = listing.items
    if listing.source == "contents":
        items = [
            i
            for i in items
            if not _is_apparatus(i.title) and role_in(i.responsibility or "") != "oth"
        ]
    drafted = listing.source in ("note", "searchable note")
    if not 1 < len(items) <= MANY or (drafted and any(_COLLATION.search(i.title) for i in items)):
        return None
    works = [_work(item, book) for item in items]
    real = [work for work in works if listing.source == "title" or not _is_apparatus(work.title)]
    recorded = [work for work in real if _has_record(work, book)]
    authors = {tuple(name.text for name in work.creators[:1]) for work in real}
    kind = collection_kind(book.statement.wording)
    count = announced_count(book)
    if states_originals(translation, len(real)):
        kind, count = kind or "works", count or len(real)
    legal = book.is_jurisdiction and all(
        wording("conventions", "law").search(fold(w.title)) for w in real
    )

    if listing.source == "contents" and not (
        kind or len(recorded) > 1 or (len(authors) > 1 and len(real) < 6)
    ):
        return None  # the chapters of one work
    if listing.source == "contents" and kind == "pieces" and not count and len(authors) > 5:
        return None  # an anthology
    doubt = None
    if count and count != len(real) and not listing.partial and listing.source != "title":
        doubt = tr(
            f"Název ohlašuje {count} díla, ale nalezený seznam jich má {len(real)}. Která to jsou?",
            f"The title announces {count} works, but the list found has {len(real)}. Which are they?",
        )
    elif listing.source == "contents" and not count and len(recorded) < len(real):
        doubt = tr(
            "Jsou položky obsahu díla, která má záznam uvést, nebo jen kapitoly?",
            "Are the entries in the contents works that the record should list, or just chapters?",
        )
    elif (
        listing.source == "title page"
        and real
        and not (
            kind or recorded or legal or all(work.numbering or work.responsibility for work in real)
        )
    ):
        doubt = tr(
            "Jsou tyto řádky titulní stránky názvy obsažených děl nebo částí?",
            "Are these lines of the title page the titles of works or parts that the book contains?",
        )

    for work in works:
        apparatus = not any(work is other for other in real)
        signs = _Signs(
            kind, any(work is other for other in recorded), bool(recorded), len(authors) > 1, legal
        )
        work.treatment, work.reason, unsure = _treatment(listing, signs, apparatus)
        if work.treatment == "independent" and not (work.creators or signs.has_record):
            unsure = unsure or tr(
                f"Je dílo „{work.title}“ anonymní?", f'Is "{work.title}" anonymous?'
            )
        if work.treatment == "independent" and is_generic(work.title) and not signs.has_record:
            unsure = tr(
                f"„{work.title}“ je obecný název. Jde o samostatné dílo?",
                f'"{work.title}" is a generic title. Is it an independent work?',
            )
        work.doubt = work.doubt or doubt or unsure
    return Contents(listing, works)


@dataclass(frozen=True)
class _Signs:
    kind: str | None
    has_record: bool
    beside_record: bool
    several_authors: bool
    legal: bool


def _treatment(
    listing: Listing, signs: _Signs, apparatus: bool
) -> tuple[Treatment, str, str | None]:
    """The treatment, its reason, and the question if it is a guess."""
    question = tr("Jde o samostatné dílo?", "Is this an independent work?")
    in_note = listing.source == "note"
    if apparatus:
        return "note", tr("Doprovodný aparát, nikoli dílo.", "Apparatus, not a work."), None
    if listing.source == "title":
        reason = tr("Zdroj nemá společný název.", "The resource has no collective title.")
    elif signs.has_record:
        reason = tr("Dílo má autoritní záznam.", "The work has an authority record.")
    elif signs.kind == "works":
        reason = tr("Společný název označuje celá díla.", "The collective title names whole works.")
    elif signs.legal:
        reason = tr("Každý předpis je samostatné dílo.", "Each law is a work of its own.")
    elif signs.several_authors and not in_note:
        reason = tr(
            "Díla mají různé autory, od nichž nelze názvy oddělit.",
            "The works have different authors, from whom their titles cannot be parted.",
        )
    elif signs.beside_record and not signs.kind and not in_note:
        reason = tr("Stojí vedle samostatného díla.", "It stands beside an independent work.")
        return "independent", reason, question
    elif in_note:
        return "note", tr("Tak je zapsáno v návrhu záznamu.", "The draft has it so."), None
    else:
        reason = tr(
            "Nic nesvědčí o samostatném díle, ale název má být vyhledatelný.",
            "Nothing marks it as an independent work, but its title should be searchable.",
        )
        return "searchable", reason, None
    return "independent", reason, None


def _work(item: Item, book: Book) -> Work:
    names = credits_in(item.responsibility, book) if item.responsibility else []
    work = Work(
        title=item.title,
        case_guessed=" " in item.title
        and item.title.upper() in item.evidence.quote
        and not any(item.title in text for text in book.context),
        numbering=item.numbering,
        responsibility=item.responsibility,
        creators=[name for name in names if name.role == "aut"],
        contributors=[name for name in names if name.role in ("trl", "edt")],
        languages=book.languages[:1],
        evidence=[item.evidence],
    )
    if not item.legible:
        work.doubt = tr(
            f"OCR si není jisto řádkem „{item.evidence.quote}“. Je přečten správně?",
            f'OCR was unsure of the line "{item.evidence.quote}". Is it read correctly?',
        )
    elif item.evidence.source == "page" and (
        item.title.count("(") != item.title.count(")") or _ODD.search(item.title)
    ):
        work.doubt = tr(
            f"Je „{item.title}“ celý název, a nic víc?",
            f'Is "{item.title}" the whole title, and nothing else?',
        )
    if not work.creators:
        _untie(work, book)
    if not work.creators and book.main_entry:
        shared = credits_in(book.statement.responsibility, book)
        others = [n for n in shared if n.role == "aut" and n.text != book.main_entry.text]
        work.creators = [book.main_entry, *others]
    return work


def _untie(work: Work, book: Book) -> None:
    """`Novákův Déšť` is Novák's `Déšť`, if the draft or the index knows such an author."""
    match = _POSSESSIVE.fullmatch(work.title)
    if not match or _has_record(work.model_copy(update={"creators": book.names[:1]}), book):
        return
    word, title = work.title.split()[0], match[3]
    records = (found.authority for found in book.authorities.works_titled(title))
    listed = [Creator.from_heading(r.tag, r.subfields).name for r in records if r.tag == "100"]
    names = [*book.names, *(Name(text=name) for name in listed)]
    author = next((name for name in names if is_possessive_of(word, name.text)), None)
    if author is None and (book.main_entry or not match[2].startswith(("ův", "ov"))):
        return
    work.search_title, work.tied_to = title, "author"
    work.creators = [author or Name(text=match[1])]
    if author is None:
        work.doubt = tr(
            f"Označuje „{word}“ autora, a jak zní jeho jméno?",
            f'Does "{word}" name the author, and what is the name?',
        )


def _has_record(work: Work, book: Book) -> bool:
    title = work.search_title or work.title
    matches = book.records_of(title, work.creators)
    if not work.creators:
        matches += [m for m in book.authorities.works_titled(title) if m.authority.tag == "110"]
    return any(is_text(match.authority) for match in matches)
