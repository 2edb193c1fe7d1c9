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
        is_entered = mention.evidence.tag == "765" and language != self.original_language
        return language == between or is_entered

    def give_languages(self, work: Work) -> None:
        work.translated = self.is_translation
        work.original_language = self.original_language
        work.intermediate_language = self.intermediate_language
        work.evidence = [*work.evidence, *self.evidence]


def read_translation(book: Book) -> Translation:
    found = [each for each in find_announcements(book.sources) if _shows_translation(each, book)]
    coded = book.coded_originals[0] if len(book.coded_originals) == 1 else None
    titles = (announced(each, book, coded) for each in found if each.kind)
    mentions = [*filter(None, titles), *in_cip(book), *drafted(book, "765", "246")]
    titled = [mention.announcement for mention in mentions]
    # A label means nothing without its title, unless it names a language.
    found = [each for each in found if each in titled or each.language or each.plural]
    stated, intermediate = _stated_languages(found, titled, book)
    agrees = len(stated) != 1 or (coded and same_language(coded, stated[0]))
    by_record = _coded_or_credited(book)
    evidence = next((each.evidence for each in found if each.language), by_record)
    relations = {each.relation for each in found} | {each.relation for each in mentions}
    return Translation(
        found,
        mentions,
        is_translation=bool(by_record or relations),
        is_beyond_doubt=bool(by_record or relations - {"earlier"}),
        original_language=coded if agrees else stated[0],
        intermediate_language=intermediate,
        conflict=bool(coded) and not agrees,
        evidence=[evidence] if evidence else [],
    )


def _shows_translation(announcement: Announcement, book: Book) -> bool:
    if book.is_serial and announcement.relation == "earlier":
        return False
    subjects = other_subjects(announcement.lead, book.transcribed)
    is_coded = announcement.kind or "041" in book.record
    if announcement.relation == "edition" and len(subjects) > bool(is_coded):
        return False  # the source of the layout, the notes or another part
    # `z německého originálu` in a German book is about a manuscript or an earlier edition.
    return book.languages != [announcement.language]


def _coded_or_credited(book: Book) -> Evidence | None:
    """The 041 of a translation, else the words that name a translator, or the heading for one."""
    coding = book.record.get("041")
    if len(book.languages) == 1 and book.language in book.coded_originals:
        return None
    if coding and (coding.indicator1 == "1" or book.coded_originals):
        return field_evidence(coding, "ahk")
    if coding and coding.indicator1 == "0":
        return None
    for cue in ("translated", "licensed") if book.language in ("cze", "slo") else ("translated",):
        if found := translator_statement(book, cue):
            return found
    entry = next((f for f in book.record.get_fields("700") if ("4", "trl") in f.subfields), None)
    # With 041 $b, the translator is the summary's.
    return field_evidence(entry, "a4") if entry and not (coding and "b" in coding) else None


def _stated_languages(
    found: list[Announcement], titled: list[Announcement | None], book: Book
) -> tuple[list[str], str | None]:
    """The languages that the book gives for its original, and the intermediate one."""

    def named(relation: Relation) -> list[str]:
        codes = (each.language for each in found if each.relation == relation)
        return list(dict.fromkeys(filter(None, codes)))

    coded = book.coded_originals
    intermediate = next(iter(coded_languages(book.record, "k") or named("translation")), None)
    originals = [code for code in named("original") if code != intermediate]
    # A titled edition that is not called the original may be a translation, so it settles nothing.
    editions = [each.language for each in titled if each and each.relation == "edition"]
    untitled = [code for code in named("edition") if code not in (intermediate, *editions)]
    stated = originals or untitled
    known = stated or (coded if len(coded) == 1 else [])
    others = editions[:1] if known else []
    others += untitled if originals and len(untitled) == 1 else []
    between = (code for code in others if code and not same_language(code, known[0]))
    return stated, intermediate or next(between, None)
