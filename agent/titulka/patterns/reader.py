"""Puts the patterns' findings together as one Reading."""

import re
from collections.abc import Sequence

from pymarc import Record

from titulka.core.fields import ADDED_ENTRIES, is_analytic
from titulka.core.lookup import AuthorityLookup
from titulka.core.messages import tr
from titulka.core.names import same_name
from titulka.core.page import Page
from titulka.core.passages import field_text
from titulka.core.reading import Name, Reading, Work
from titulka.core.text import fold
from titulka.identify.creators import creator_of
from titulka.patterns.book import Book
from titulka.patterns.contents import Contents, find_contents
from titulka.patterns.credits import credits_in
from titulka.patterns.listing import announced_count
from titulka.patterns.official import describe_official
from titulka.patterns.pairing import describe_contents
from titulka.patterns.related import find_related
from titulka.patterns.sacred import describe_sacred
from titulka.patterns.translation import (
    Translation,
    describe_whole,
    read_translation,
)
from titulka.patterns.versions import describe_versions


def read(
    draft: Record, pages: Sequence[Page], authorities: AuthorityLookup, *, started: bool = False
) -> Reading:
    """What the draft and the pages say of the works; `started` marks a draft from `start_draft`."""
    book = Book(draft, pages, authorities)
    if not book.statement.title:
        question = tr(
            "Záznam nemá název (245 $a). Jak zní?", "The record has no title (245 $a). What is it?"
        )
        return Reading(questions=[question])
    if str(draft.leader)[6:7] not in "at ":
        return Reading()  # music, maps and recordings have guidelines of their own
    translation = read_translation(book)
    whole = _whole_work(book, translation)
    reading = Reading(works=[whole], related=find_related(book))
    if started:
        _ask_about_author(reading, whole, book)
    contents = find_contents(book, translation)
    if contents and _takes_precedence(whole, contents, translation):
        _add_parts(reading, whole, contents)
    elif contents:
        _add_contents(reading, contents, translation, book)
    elif not whole.original and not _lists_works(draft) and (count := announced_count(book)):
        reading.questions.append(
            tr(
                f"Název ohlašuje několik děl ({count}). Která to jsou? Stačí přidat stránku s obsahem.",
                f"The title announces {count} works. Which are they? The contents page would tell.",
            )
        )
    return reading


def _ask_about_author(reading: Reading, whole: Work, book: Book) -> None:
    """No cataloguer has checked the main entry of a draft that was started from the pages."""
    author = book.main_entry
    if author is None and not whole.conventional:
        whole.doubt = tr(
            "Na titulní stránce se nepodařilo rozpoznat autora. Je dílo anonymní?",
            "No author was recognised on the title page. Is the work anonymous?",
        )
    elif author and not creator_of(author).id:
        name = author.text
        reading.questions.append(
            tr(
                f"Jméno „{name}“ v poli 100 je jen opsáno ze stránky. Jak zní jeho autorizovaná podoba?",
                f'The name "{name}" in 100 is only copied from the page. What is its authorised form?',
            )
        )


def _lists_works(draft: Record) -> bool:
    entries = draft.get_fields(*ADDED_ENTRIES)
    return bool(draft.get_fields("505", "740")) or any(map(is_analytic, entries))


def _takes_precedence(whole: Work, contents: Contents, translation: Translation) -> bool:
    """Whether the book is one work, so that what it lists are that work's parts."""
    titled = {fold(source.title.text) for source in translation.sources if source.title}
    if contents.listing.source == "title":
        return False
    if len(titled) == len(contents.works) or any(source.plural for source in translation.sources):
        return False
    if not any(work.treatment == "independent" for work in contents.works):
        return True
    unsure = any(work.doubt for work in contents.works)
    settled = whole.original is not None and whole.original.certainty == "stated"
    return settled or (unsure and bool(whole.conventional or whole.original))


def _add_parts(reading: Reading, whole: Work, contents: Contents) -> None:
    """Chapters and stories of one work are listed beside its uniform title, if they are sure."""
    parts = [work for work in contents.works if work.treatment != "independent"]
    if (whole.translated or whole.conventional) and any(work.doubt for work in parts):
        return
    reading.works += parts
    reading.partial_contents = contents.listing.partial


def _add_contents(
    reading: Reading, contents: Contents, translation: Translation, book: Book
) -> None:
    works = [work for work in contents.works if work.treatment != "note"]
    describe_contents(works, translation, book)
    for work in works:
        if work.original and work.treatment == "searchable" and translation.sources:
            work.treatment = "independent"
            work.reason = tr("Dílo má vlastní originál.", "The work has an original of its own.")
        _describe_kind(work, book)
    shared = credits_in(book.statement.responsibility, book)
    authors = [name for name in shared if name.role == "aut"]
    reading.works = contents.works
    reading.collective_title = contents.listing.source != "title"
    reading.partial_contents = contents.listing.partial
    reading.joint_byline = reading.collective_title and bool(
        book.main_entry and any(same_name(name.text, book.main_entry.text) for name in authors)
    )
    if reading.collective_title or not any(work.responsibility for work in works):
        reading.contributors = [name for name in shared if name.role in ("trl", "edt")]


def _whole_work(book: Book, translation: Translation) -> Work:
    statement = book.statement
    variants = [
        field_text(field, "a") for field in book.draft.get_fields("246") if field.indicator2 == "1"
    ]
    work = Work(
        title=statement.title,
        creators=[book.main_entry] if book.main_entry else [],
        languages=book.languages[:1],
        other_titles=list(dict.fromkeys([*statement.parallel, *variants])),
        evidence=book.title_evidence,
    )
    if statement.parts:
        # The title proper alone names the whole, which the book is not.
        full = ". ".join([statement.title, *(value for _, value in statement.parts)])
        work.title, work.other_titles = full, [statement.part_title] if statement.part_title else []
    describe_whole(work, translation, book)
    if _is_volume_of_recorded_work(work, book):
        work.other_titles = [statement.title]
        work.doubt = tr(
            "Záznam popisuje jeden svazek. Má dostat unifikovaný název celého díla?",
            "The record describes one volume. Should it have the uniform title of the whole work?",
        )
    describe_versions(work, book)
    _describe_kind(work, book)
    return work


def _is_volume_of_recorded_work(work: Work, book: Book) -> bool:
    """A translated volume with only a number, whose whole has an authority record."""
    statement = book.statement
    if not (work.translated and statement.parts) or statement.part_title or work.original:
        return False
    return bool(book.records_of(statement.title, work.creators))


def _describe_kind(work: Work, book: Book) -> None:
    if not work.creators and describe_sacred(work, book):
        return
    describe_official(work, book)
    if work.original_language == "gre" and work.creators and _is_ancient(work.creators[0]):
        work.original_language = "grc"
    if work.kind == "ordinary" and work.original_language == "grc":
        work.kind = "classical_greek"


def _is_ancient(author: Name) -> bool:
    """`Z řeckého originálu` does not say which Greek; the author's heading does."""
    dates = creator_of(author).dates or ""
    return not re.search(r"1[5-9]\d\d|20\d\d", dates) and (bool(dates) or "," not in author.text)
