"""Whether a book is a translation, from which language, and through which."""

from collections.abc import Sequence
from dataclasses import dataclass

from titulka.core.fields import coded_languages
from titulka.core.languages import same_language
from titulka.core.passages import field_evidence
from titulka.core.reading import Evidence, Work
from titulka.patterns.book import Book
from titulka.patterns.originals.mentions import Mention, announced, drafted, in_cip
from titulka.patterns.parts.announcements import (
    Announcement,
    Relation,
    find_announcements,
    other_subjects,
    translator_statement,
)
from titulka.patterns.words.languages import guess_language


@dataclass(frozen=True)
class Translation:
    """What the draft and the pages say of the book as a whole."""

    announcements: Sequence[Announcement] = ()
    #: The titles that are announced as, or entered for, its source.
    mentions: Sequence[Mention] = ()
    is_translation: bool = False
    #: False when the only sign is an earlier title, which a renamed book has too.
    is_beyond_doubt: bool = False
    original_language: str | None = None
    intermediate_language: str | None = None
    #: Whether 041 and the book name different original languages.
    conflict: bool = False
    evidence: Sequence[Evidence] = ()

    def is_intermediate(self, mention: Mention) -> bool:
        """Whether the title is that of a translation which the book was made from."""
        between = self.intermediate_language
        if mention.relation == "translation" or not between:
            return mention.relation == "translation"
        language = mention.language or guess_language(mention.text)
        # 765 beside 041 $k is there for the translation that the book was made from.
        return language == between or (
            mention.evidence.tag == "765" and language != self.original_language
        )

    def give_languages(self, work: Work) -> None:
        work.translated = self.is_translation
        work.original_language = self.original_language
        work.intermediate_language = self.intermediate_language
        work.evidence = [*work.evidence, *self.evidence]


def read_translation(book: Book) -> Translation:
    found = [each for each in find_announcements(book.sources) if _shows_translation(each, book)]
    coding, coded = book.draft.get("041"), book.coded_originals
    credit = None if coding and coding.indicator1 == "0" else _translator(book)
    drafted_language = coded[0] if len(coded) == 1 else None
    titles = (announced(each, book, drafted_language) for each in found if each.kind)
    mentions = [*filter(None, titles), *in_cip(book), *drafted(book, "765", "246")]
    titled = [mention.announcement for mention in mentions]
    # A label means nothing without its title, unless it names a language.
    found = [
        each
        for each in found
        if each in titled or each.language or each.kind == "original-phrase" or each.plural
    ]
    if not (found or mentions or coding or credit):
        return Translation()
    stated, intermediate = _stated_languages(found, titled, book)
    agrees = len(stated) != 1 or (drafted_language and same_language(drafted_language, stated[0]))
    coded_as_original = len(book.languages) == 1 and book.languages[0] in coded
    is_coded = coding and (coding.indicator1 == "1" or coded)
    by_record = (
        None
        if coded_as_original
        else field_evidence(coding, "ahk")
        if coding and is_coded
        else credit
    )
    evidence = next((each.evidence for each in found if each.language), by_record)
    relations = {each.relation for each in found} | {each.relation for each in mentions}
    return Translation(
        found,
        mentions,
        is_translation=bool(by_record or found or mentions),
        is_beyond_doubt=bool(by_record) or not relations <= {"earlier"},
        original_language=drafted_language if agrees else stated[0],
        intermediate_language=intermediate,
        conflict=bool(drafted_language) and not agrees,
        evidence=[evidence] if evidence else [],
    )


def _shows_translation(announcement: Announcement, book: Book) -> bool:
    if book.is_serial and announcement.relation == "earlier":
        return False
    is_edition = announcement.relation == "edition" and not book.coded_originals
    if is_edition and len(other_subjects(announcement.lead, book.transcribed)) > 2:
        return False
    # `z německého originálu` in a German book is about a manuscript or an earlier edition.
    return book.languages != [announcement.language]


def _translator(book: Book) -> Evidence | None:
    """The words that name a translator, or else the draft's heading for one."""
    entry = next((f for f in book.draft.get_fields("700") if ("4", "trl") in f.subfields), None)
    if entry and any("b" in field for field in book.draft.get_fields("041")):
        entry = None  # the translator of the summary
    return translator_statement(book.sources, book.transcribed) or (
        field_evidence(entry, "a4") if entry else None
    )


def _stated_languages(
    found: list[Announcement], titled: list[Announcement | None], book: Book
) -> tuple[list[str], str | None]:
    """The languages that the book gives for its original, and the intermediate one."""

    def named(relation: Relation) -> list[str]:
        codes = (each.language for each in found if each.relation == relation)
        return list(dict.fromkeys(filter(None, codes)))

    coded = book.coded_originals
    intermediate = next(iter(coded_languages(book.draft, "k") or named("translation")), None)
    originals = [code for code in named("original") if code != intermediate]
    # A titled edition that is not called the original may be a translation, so it settles nothing.
    editions = [each.language for each in titled if each and each.relation == "edition"]
    untitled = [code for code in named("edition") if code not in (intermediate, *editions)]
    stated = originals or untitled
    known = stated or (coded if len(coded) == 1 else [])
    if not intermediate and editions and known and editions[0] not in known:
        return stated, editions[0]
    if (
        not intermediate
        and originals
        and len(untitled) == 1
        and not same_language(untitled[0], originals[0])
    ):
        return stated, untitled[0]
    return stated, intermediate
