"""Whether a book is a translation, from which languages, and which title belongs to which."""

import re
from dataclasses import dataclass

from titulka.core.fields import coded_languages
from titulka.core.languages import UNSPECIFIC, adverb, drop_article, english_name, same_language
from titulka.core.messages import tr
from titulka.core.reading import Evidence, FoundTitle, Work
from titulka.core.text import fold
from titulka.core.uniform import bare, is_generic, title_key
from titulka.patterns.book import Book
from titulka.patterns.copyright_lines import other_author, titles_beside_copyright
from titulka.patterns.extent import Extent, split_titles
from titulka.patterns.listing import announced_count, collection_kind
from titulka.patterns.originals import Stated, found_title
from titulka.patterns.passages import field_evidence
from titulka.patterns.sources import (
    Relation,
    Source,
    distrusts_title,
    find_sources,
    translator_statement,
)
from titulka.patterns.wordings import guess_language, loose, wording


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
    own_title = fold(book.statement.title)
    sources = [s for s in sources if s.evidence.tag or not _is_own_title(s, own_title)]
    sources = [s for s in sources if not (book.is_serial and s.may_be_earlier_title)]
    if len(book.languages) == 1:
        # `z německého originálu` in a German book is about a manuscript or an earlier edition.
        sources = [source for source in sources if source.language not in book.languages]
    coded = [code for code in coded_languages(book.draft, "h") if code not in UNSPECIFIC]
    drafted = coded[0] if len(coded) == 1 else None
    intermediate = next(
        iter(coded_languages(book.draft, "k") or _named(sources, "translation")), None
    )
    said = [code for code in _named(sources, "original") if code != intermediate]
    titled = [s.language for s in sources if s.relation == "edition" and s.title and s.language]
    loose = [code for code in _named(sources, "edition") if code not in (intermediate, *titled)]
    stated = said or loose
    if titled and not intermediate and (stated or drafted) and titled[0] not in (stated or coded):
        intermediate = titled[0]
    elif said and not intermediate and len(loose) == 1 and not same_language(loose[0], said[0]):
        intermediate = loose[0]
    stated = stated or [code for code in titled if code != intermediate]

    original = stated[0] if len(stated) == 1 else drafted
    conflict = None
    if drafted and original and same_language(drafted, original):
        original = drafted
    elif drafted and original:
        conflict = tr(
            f"Pole 041 uvádí jazyk originálu {drafted}, kniha však {original} "
            f"({(adverb(original) or '').lower()}). Je chyba v 041, nebo jde o nepřímý překlad?",
            f"041 gives {drafted} as the original language, but the book says "
            f"{english_name(original)}. Is 041 wrong, or is the translation indirect?",
        )

    only_own = bool(coded) and set(coded) >= set(book.languages[:1]) and len(book.languages) == 1
    by_code = coding is not None and (coding.indicator1 == "1" or bool(coded)) and not only_own
    evidence = [source.evidence for source in sources if source.language][:1]
    evidence = evidence or ([field_evidence(coding, "ahk")] if coding and by_code else [])
    shown = (
        by_code or bool(credit and not only_own) or any(not s.may_be_earlier_title for s in sources)
    )
    return Translation(
        sources,
        shown or bool(sources),
        shown,
        original,
        intermediate,
        conflict,
        evidence or ([credit] if credit else []),
    )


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


def _named(sources: list[Source], relation: str) -> list[str]:
    codes = (source.language for source in sources if source.relation == relation)
    return list(dict.fromkeys(filter(None, codes)))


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
    originals: list[FoundTitle] = []
    for source in translation.sources:
        if source.title is None or (source.plural and split_titles(source.title.text, 2)):
            continue
        if (
            translation.is_beyond_doubt
            and source.may_be_earlier_title
            and guess_language(source.title.text) in book.languages
        ):
            work.other_titles.append(source.title.text)  # what the translation was called before
            continue
        indirect = is_intermediate(source, translation)
        language = translation.intermediate_language if indirect else translation.original_language
        stated = Stated(
            " ".join(source.title.text.split()),
            source.language or language,
            source.evidence,
            source.title.sure,
            source.legible,
        )
        found = found_title(stated, work.title, work.creators, book, whole=not indirect)
        if indirect:
            work.intermediate = work.intermediate or found
        else:
            originals.append(_with_doubts(found, source, translation, book))
    if not originals and work.translated and not work.intermediate:
        language = translation.original_language
        # The draft's uniform title is no statement of the original to set against a record.
        drafted = (
            [] if book.records_of(work.title, work.creators) else _in_uniform_title(book, language)
        )
        unlabelled = drafted or titles_beside_copyright(book, language)
        originals = [
            found_title(one, work.title, work.creators, book, whole=True) for one in unlabelled
        ]
    work.original = _agreed(originals)
    if work.original and not translation.is_beyond_doubt:
        _allow_for_renaming(work, work.original, book)
    if work.original and (note := distrusts_title(book.passages)):
        work.original.certainty = "doubtful"
        work.original.evidence.append(note)


def _in_uniform_title(book: Book, language: str | None) -> list[Stated]:
    """The cataloguer's own 130/240, which may still lack its $l or its $7."""
    fields = book.draft.get_fields("130", "240")
    simple = [f for f in fields if "a" in f and {code for code, _ in f.subfields} <= set("al7")]
    return [
        Stated(bare(drop_article(f["a"], None)), language, field_evidence(f, "a")) for f in simple
    ]


def _allow_for_renaming(work: Work, original: FoundTitle, book: Book) -> None:
    """An earlier title with no other sign of translation may be in the book's own language."""
    if original.language and original.language not in book.languages:
        return
    work.original_language = next(iter(book.languages), None)
    original.certainty, original.doubt = (
        "unsure",
        tr(
            f"Vyšlo dílo dříve v témže jazyce jako „{original.text}“, a je pod tímto názvem známější?",
            f'Did the work first appear in the same language as "{original.text}", and is it better known so?',
        ),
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
    title, original = found.text, translation.original_language
    selection = wording("conventions", "selection").search(
        fold(f"{book.statement.wording} {book.statement.responsibility}")
    )
    looks_english = (
        bool(re.search(r"(?i)\b(?:the|of|and|with)\b", title)) and guess_language(title) == "eng"
    )
    if translation.conflict:
        doubt = translation.conflict
    elif stranger := other_author(book, source.evidence.page):
        doubt = tr(
            f"Stránka uvádí jako autora: {stranger}. Patří k této knize?",
            f"The page names {stranger} as the author. Does it belong to this book?",
        )
    elif (
        source.plural
        or selection
        or (announced_count(book) and not collection_kind(title))
        or (is_generic(title) and source.evidence.tag == "765")
    ):
        doubt = tr(
            f"Kniha vypadá jako výbor nebo soubor. Je překladem celého díla „{title}“, a jen jeho?",
            f'The book looks like a selection or a collection. Does it translate all of "{title}", '
            "and nothing else?",
        )
    elif (
        (
            source.may_be_earlier_title
            and loose("pod naz").search(fold(source.evidence.quote))
            and guess_language(title) != original
        )
        or (
            source.relation == "edition" and source.language not in coded_languages(book.draft, "h")
        )
        or (looks_english and original not in (None, "eng"))
        or (
            translation.intermediate_language
            and not source.language
            and guess_language(title) != original
        )
    ):
        doubt = tr(
            f"Je „{title}“ název originálu, nebo překladu, z něhož kniha vznikla?",
            f'Is "{title}" the title of the original, or of a translation that the book came from?',
        )
    else:
        return found
    return found.model_copy(update={"certainty": "unsure", "doubt": doubt})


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
    key = title_key(best.text)
    keys = [(title, title_key(title.text)) for title in titles if title is not best]
    # An article may have been dropped from one, and an unsure one may run on or stop short.
    others = [
        title
        for title, other in keys
        if fold(title.text) != key
        and other != key
        and not (title.doubt and (key in other or other in key))
    ]
    evidence = [item for title in titles for item in title.evidence]
    if not others:
        return best.model_copy(update={"evidence": evidence})
    doubt = tr(
        f"Prameny uvádějí více názvů originálu: „{best.text}“ a „{others[0].text}“. Který platí, "
        "nebo kniha obsahuje několik děl?",
        f'The sources give more than one original title: "{best.text}" and "{others[0].text}". '
        "Which holds, or does the book contain several works?",
    )
    return best.model_copy(update={"certainty": "unsure", "doubt": doubt, "evidence": evidence})
