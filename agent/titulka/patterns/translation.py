"""Whether a book is a translation, from which languages, and which title belongs to which."""

import re
from dataclasses import dataclass

from titulka.core.fields import coded_languages
from titulka.core.languages import drop_article
from titulka.core.messages import tr
from titulka.core.passages import field_evidence
from titulka.core.reading import Evidence, FoundTitle, Work
from titulka.core.text import fold
from titulka.core.uniform import bare, is_generic, title_key
from titulka.patterns.book import Book
from titulka.patterns.copyright_lines import other_author, other_title, titles_beside_copyright
from titulka.patterns.extent import Extent, split_titles
from titulka.patterns.listing import announced_count, collection_kind
from titulka.patterns.originals import Stated, found_title
from titulka.patterns.source_languages import coded_originals, source_languages
from titulka.patterns.sources import (
    Relation,
    Source,
    distrusts_title,
    find_sources,
    translator_statement,
)
from titulka.patterns.wordings import guess_language, wording

_ENGLISH_WORDS = r"(?i)\b(?:the|of|and|with)\b"


@dataclass(frozen=True)
class Translation:
    """What the draft and the pages say of the book as a whole."""

    sources: list[Source]
    is_translation: bool
    #: False when the only sign is an earlier title, which a renamed book has too.
    is_beyond_doubt: bool
    original_language: str | None
    intermediate_language: str | None
    #: Set when 041 and the book name different original languages.
    conflict: str | None
    evidence: list[Evidence]


def read_translation(book: Book) -> Translation:
    sources = find_sources(book) + _drafted(book)
    coding = book.draft.get("041")
    credit = None if coding and coding.indicator1 == "0" else _translator(book)
    if not (sources or coding or credit):
        return Translation([], False, False, None, None, None, [])
    sources = [source for source in sources if _shows_translation(source, book)]
    original, intermediate, conflict = source_languages(sources, book.draft)
    coded = coded_originals(book.draft)
    coded_as_original = len(book.languages) == 1 and book.languages[0] in coded
    is_coded = coding and (coding.indicator1 == "1" or coded) and not coded_as_original
    by_code = field_evidence(coding, "ahk") if coding and is_coded else None
    by_record = bool(by_code or credit) and not coded_as_original
    by_statement = next((source.evidence for source in sources if source.language), None)
    evidence = by_statement or by_code or credit
    return Translation(
        sources,
        is_translation=by_record or bool(sources),
        is_beyond_doubt=by_record or not all(source.may_be_earlier_title for source in sources),
        original_language=original,
        intermediate_language=intermediate,
        conflict=conflict,
        evidence=[evidence] if evidence else [],
    )


def _shows_translation(source: Source, book: Book) -> bool:
    if not source.evidence.tag and _is_own_title(source, fold(book.statement.title)):
        return False
    if book.is_serial and source.may_be_earlier_title:
        return False
    # `z německého originálu` in a German book is about a manuscript or an earlier edition.
    return book.languages != [source.language]


def _translator(book: Book) -> Evidence | None:
    """The words that name a translator, or else the draft's heading for one."""
    entry = next((f for f in book.draft.get_fields("700") if ("4", "trl") in f.subfields), None)
    if entry and any("b" in field for field in book.draft.get_fields("041")):
        entry = None  # the translator of the summary
    return translator_statement(book.passages) or (field_evidence(entry, "a4") if entry else None)


def _is_own_title(source: Source, title: str) -> bool:
    """A book on translating may have the very words of a statement for its title."""
    opening = " ".join(fold(source.evidence.quote).split()[:3])
    return opening in title


def _drafted(book: Book) -> list[Source]:
    """Titles that the cataloguer put in 765, or in a 246 labelled as the original's."""
    found = []
    for field in book.draft.get_fields("765", "246"):
        label, title = fold(field.get("i") or ""), field.get("t" if field.tag == "765" else "a")
        if title and fold(title) and (field.tag == "765" or "origin" in label):
            text = bare(drop_article(" ".join(title.split()), None))
            relation: Relation = "translation" if "preklad" in label else "original"
            evidence = field_evidence(field, "iat")
            found.append(Source(relation, None, evidence, Extent(text, 0, len(text))))
    return found


def describe_whole(work: Work, translation: Translation, book: Book) -> None:
    """Fill in the languages and the titles that the book's one work was translated from."""
    take_languages(work, translation)
    if not translation.is_translation:
        return
    originals = _take_titles(work, translation, book)
    if not originals and not work.intermediate:
        originals = _unlabelled(work, translation.original_language, book)
    work.original = _agreed(originals)
    if wording("conventions", "selection").search(fold(book.statement.subtitle)) and work.creators:
        # An authority record or a precedent with this title may be for the whole work.
        work.doubt = tr(
            "Kniha je výbor. Má přesto dostat unifikovaný název celého díla?",
            "The book is a selection. Should it have the whole work's uniform title even so?",
        )
    if work.original and not translation.is_beyond_doubt:
        _allow_for_renaming(work, work.original, book)
    if work.original and (note := distrusts_title(book.passages)):
        work.original.certainty = "doubtful"
        work.original.evidence.append(note)


def _take_titles(work: Work, translation: Translation, book: Book) -> list[FoundTitle]:
    """Give the work its earlier and intermediate titles, and return the originals stated."""
    originals = []
    for source in translation.sources:
        title = source.title
        if title is None or (source.plural and split_titles(title.text, 2)):
            continue
        may_be_renamed = translation.is_beyond_doubt and source.may_be_earlier_title
        if may_be_renamed and guess_language(title.text) in book.languages:
            work.other_titles.append(title.text)  # what the translation was called before
            continue
        indirect = is_intermediate(source, translation)
        language = translation.intermediate_language if indirect else translation.original_language
        text = " ".join(title.text.split())
        stated = Stated(
            text,
            source.language or language,
            source.evidence,
            title.sure,
            source.legible,
            "draft" if source.evidence.tag in ("765", "246") else "announced",
        )
        found = found_title(stated, work.title, work.creators, book, whole=not indirect)
        if indirect:
            work.intermediate = work.intermediate or found
        else:
            originals.append(_with_doubts(found, source, translation, book))
    return originals


def _unlabelled(work: Work, language: str | None, book: Book) -> list[FoundTitle]:
    """Titles that no words announce as the original's."""
    # The draft's uniform title is no statement of the original to set against a record.
    drafted = (
        [] if book.records_of(work.title, work.creators) else _in_uniform_title(book, language)
    )
    stated = drafted or titles_beside_copyright(book, language)
    return [found_title(one, work.title, work.creators, book, whole=True) for one in stated]


def _in_uniform_title(book: Book, language: str | None) -> list[Stated]:
    """The cataloguer's own 130/240, which may still lack its $l or its $7."""
    fields = book.draft.get_fields("130", "240")
    simple = [f for f in fields if "a" in f and {code for code, _ in f.subfields} <= set("al7")]
    return [
        Stated(bare(drop_article(f["a"], None)), language, field_evidence(f, "a"), kind="draft")
        for f in simple
    ]


def _allow_for_renaming(work: Work, original: FoundTitle, book: Book) -> None:
    """An earlier title with no other sign of translation may be in the book's own language."""
    if original.language and original.language not in book.languages:
        return
    work.original_language = next(iter(book.languages), None)
    original.certainty = "unsure"
    original.doubt = tr(
        f"Vyšlo dílo dříve v témže jazyce jako „{original.text}“, a je pod tímto názvem známější?",
        f'Did the work first appear in the same language as "{original.text}", and is it better known so?',
    )


def take_languages(work: Work, translation: Translation) -> None:
    work.translated = translation.is_translation
    work.original_language = translation.original_language
    work.intermediate_language = translation.intermediate_language
    work.evidence = [*work.evidence, *translation.evidence]


def is_intermediate(source: Source, translation: Translation) -> bool:
    between = translation.intermediate_language
    if source.relation == "translation":
        return True
    if not between or not source.title:
        return False
    language = source.language or guess_language(source.title.text)
    # 765 beside 041 $k is there for the translation that the book was made from.
    return language == between or (
        source.evidence.tag == "765" and language != translation.original_language
    )


def _with_doubts(
    found: FoundTitle, source: Source, translation: Translation, book: Book
) -> FoundTitle:
    if source.distrusted:
        return found.model_copy(update={"certainty": "doubtful"})
    doubt = translation.conflict or _doubt(found.text, source, translation, book)
    return (
        found.model_copy(update={"certainty": "unsure", "doubt": doubt, "contested": True})
        if doubt
        else found
    )


def _doubt(title: str, source: Source, translation: Translation, book: Book) -> str | None:
    """Why a title that is read correctly may still not be this book's original."""
    if stranger := other_author(book, source.evidence.page):
        return tr(
            f"Stránka uvádí jako autora: {stranger}. Patří k této knize?",
            f"The page names {stranger} as the author. Does it belong to this book?",
        )
    if printed := other_title(book, source.evidence.page):
        return tr(
            f"Stránka nese název „{printed}“. Patří k této knize?",
            f'The page bears the title "{printed}". Does it belong to this book?',
        )
    if _may_be_selection(title, source, book):
        return tr(
            f"Kniha vypadá jako výbor nebo soubor. Je překladem celého díla „{title}“, a jen jeho?",
            f'The book looks like a selection or a collection. Does it translate all of "{title}", '
            "and nothing else?",
        )
    if _may_be_translated(title, source, translation, book):
        return tr(
            f"Je „{title}“ název originálu, nebo překladu, z něhož kniha vznikla?",
            f'Is "{title}" the title of the original, or of a translation that the book came from?',
        )
    return None


def _may_be_selection(title: str, source: Source, book: Book) -> bool:
    transcribed = fold(f"{book.statement.wording} {book.statement.responsibility}")
    if source.plural or wording("conventions", "selection").search(transcribed):
        return True
    if announced_count(book) and not collection_kind(title):
        return True
    return source.evidence.tag == "765" and is_generic(title)


def _may_be_translated(title: str, source: Source, translation: Translation, book: Book) -> bool:
    """Whether the title may be that of a translation rather than of the original."""
    if source.relation == "edition" and source.language not in coded_languages(book.draft, "h"):
        return True
    original, guessed = translation.original_language, guess_language(title)
    if guessed == original:
        return False
    if original and guessed == "eng" and re.search(_ENGLISH_WORDS, title):
        return True
    if source.may_be_earlier_title and "pod naz" in fold(source.evidence.quote):
        return True
    return bool(translation.intermediate_language and not source.language)


def _agreed(titles: list[FoundTitle]) -> FoundTitle | None:
    """The best of the statements, put in doubt if another gives a different title."""
    if not titles:
        return None

    def runs_on(title: FoundTitle) -> bool:
        return any(
            title_key(title.text).startswith(title_key(other.text) + " ") for other in titles
        )

    best = min(
        titles, key=lambda title: (title.certainty != "stated", runs_on(title), title.case_guessed)
    )
    others = [title for title in titles if not _agrees(title, best)]
    evidence = [item for title in titles for item in title.evidence]
    if not others:
        return best.model_copy(update={"evidence": evidence})
    doubt = tr(
        f"Prameny uvádějí více názvů originálu: „{best.text}“ a „{others[0].text}“. Který platí, "
        "nebo kniha obsahuje několik děl?",
        f'The sources give more than one original title: "{best.text}" and "{others[0].text}". '
        "Which holds, or does the book contain several works?",
    )
    return best.model_copy(
        update={
            "certainty": "unsure",
            "doubt": doubt,
            "evidence": evidence,
            "contested": True,
            "rivals": others,
        }
    )


def _agrees(title: FoundTitle, best: FoundTitle) -> bool:
    """An article may have been dropped from one, and an unsure one may run on or stop short."""
    key, wanted = title_key(title.text), title_key(best.text)
    if wanted in (key, fold(title.text)):
        return True
    return bool(title.doubt) and (wanted in key or key in wanted)
