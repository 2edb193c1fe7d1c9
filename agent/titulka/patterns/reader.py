"""Puts the patterns' findings together as one Reading."""

import re
from collections.abc import Sequence

from pymarc import Record

from titulka.core.fields import ADDED_ENTRIES, is_analytic
from titulka.core.lookup import AuthorityLookup
from titulka.core.names import same_name
from titulka.core.page import Page
from titulka.core.reading import Reading, Work
from titulka.identify.creators import creator_of
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import Listing, announced_count
from titulka.patterns.contents.pairing import describe_contents
from titulka.patterns.contents.works import find_contents
from titulka.patterns.conventions.official import describe_official
from titulka.patterns.conventions.related import find_related
from titulka.patterns.conventions.sacred import describe_sacred
from titulka.patterns.conventions.versions import describe_versions
from titulka.patterns.credits import credits_in
from titulka.patterns.messages import say
from titulka.patterns.originals.translation import Translation, read_translation
from titulka.patterns.originals.whole import describe_whole
from titulka.patterns.words.lexicon import kind_of
from titulka.patterns.words.wordings import YEAR


def read(
    draft: Record, pages: Sequence[Page], authorities: AuthorityLookup, *, started: bool = False
) -> Reading:
    """What the draft and the pages say of the works; `started` marks a draft from `start_draft`."""
    book = Book(draft, pages, authorities)
    if not (book.statement.title or started):
        return Reading(questions=[say("no-title")])
    if str(draft.leader)[6:7] not in "at ":
        return Reading()  # music, maps and recordings have guidelines of their own
    translation = read_translation(book)
    whole = _whole_work(book, translation)
    if not book.statement.title:
        # What a verso gives is kept for review until the title page comes.
        whole.doubt = say("verso")
        return Reading(works=[whole], questions=[whole.doubt])
    reading = Reading(works=[whole], related=find_related(book))
    # No cataloguer has checked the main entry of a draft that was started from the pages.
    if started and not (book.main_entry or whole.conventional):
        whole.doubt = say("no-author")
    elif started and book.main_entry and not creator_of(book.main_entry).id:
        reading.questions.append(say("unchecked-author", name=book.main_entry.text))
    contents = find_contents(book, translation)
    if contents and _takes_precedence(whole, contents, translation):
        # Chapters and stories of one work are listed beside its uniform title, if they are sure.
        parts = [work for work in contents.works if work.treatment != "independent"]
        if not (whole.translated or whole.conventional) or not any(work.doubt for work in parts):
            reading.works += parts
            reading.partial_contents = contents.partial
    elif contents:
        _add_contents(reading, contents, translation, book)
    elif not whole.original and (count := announced_count(book)):
        has_entries = any(map(is_analytic, draft.get_fields(*ADDED_ENTRIES)))
        if not (has_entries or draft.get_fields("505", "740")):
            reading.questions.append(say("unlisted", count=count))
    return reading


def _takes_precedence(whole: Work, contents: Listing, translation: Translation) -> bool:
    """Whether the book is one work, so that what it lists are that work's parts."""
    is_plural = any(each.plural for each in translation.announcements)
    # Beside unexplained lines, the pieces of one statement are a title and its subtitle.
    is_unexplained = contents.works[0].doubt == say("title-page-lines")
    is_paired = any(m.kind != "original-lines" or not is_unexplained for m in contents.originals)
    if contents.source == "title-statement" or is_plural or is_paired:
        return False
    if not any(work.treatment == "independent" for work in contents.works):
        return True
    unsure = any(work.doubt for work in contents.works)
    settled = whole.original is not None and whole.original.certainty == "stated"
    return settled or (unsure and bool(whole.conventional or whole.original))


def _add_contents(
    reading: Reading, contents: Listing, translation: Translation, book: Book
) -> None:
    works = [work for work in contents.works if work.treatment != "note"]
    describe_contents(works, translation, book)
    for work in works:
        if work.original and work.treatment == "searchable" and translation.mentions:
            work.treatment = "independent"
            work.reason = say("own-original")
        _describe_kind(work, book)
        if not work.doubt and _may_be_translated(work, book):
            work.doubt = say("no-041", title=work.title)
    shared = credits_in(book.statement.responsibility, book)
    main = book.main_entry
    is_credited = main and any(n.role == "aut" and same_name(n.text, main.text) for n in shared)
    reading.works = contents.works
    reading.collective_title = contents.source != "title-statement"
    reading.partial_contents = contents.partial
    reading.joint_byline = reading.collective_title and bool(is_credited)
    if reading.collective_title or not any(work.responsibility for work in works):
        reading.contributors = [name for name in shared if name.role in ("trl", "edt")]


def _may_be_translated(work: Work, book: Book) -> bool:
    """With no 041, silent pages do not show that a foreign author wrote in the book's language."""
    author = next((name.text for name in work.creators[:1] if name.kind == "person"), None)
    if not author or work.translated or work.treatment != "independent" or "041" in book.record:
        return False
    if book.records_of(work.search_title or work.title, work.creators):
        return False
    if book.language not in ("cze", "slo"):
        return True
    is_czech = re.search("(?i)[čďěľňřšťůýž]|ová", author)
    return not is_czech and kind_of(re.split("[ ,]", author)[0], book.language) == "unknown"


def _whole_work(book: Book, translation: Translation) -> Work:
    work = book.whole_work()
    describe_whole(work, translation, book)
    statement = book.statement
    # A translated volume with only a number may have the record of its whole.
    is_volume = work.translated and statement.parts and not (statement.part_title or work.original)
    if is_volume and book.records_of(statement.title, work.creators):
        work.other_titles = [statement.title]
        work.doubt = say("one-volume")
    describe_versions(work, book)
    _describe_kind(work, book)
    return work


def _describe_kind(work: Work, book: Book) -> None:
    if not work.creators and describe_sacred(work, book):
        return
    describe_official(work, book)
    if work.original_language == "gre" and (author := next(iter(work.creators), None)):
        # `Z řeckého originálu` does not say which Greek; the author's heading does.
        dates = creator_of(author).dates or ""
        if not re.search(YEAR, dates) and (dates or "," not in author.text):
            work.original_language = "grc"
    if work.kind == "ordinary" and work.original_language == "grc":
        work.kind = "classical_greek"
