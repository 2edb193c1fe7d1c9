"""The original's title as a source states it, made ready for a record, with what is in doubt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from titulka.core.languages import without_any_article
from titulka.core.messages import tr
from titulka.core.passages import field_text
from titulka.core.reading import Evidence, FoundTitle, Name
from titulka.core.resources import code_table
from titulka.core.text import fold, has_other_script, is_capitals
from titulka.core.uniform import bare, is_generic, split_alternative, title_key
from titulka.patterns.book import Book
from titulka.patterns.extent import looks_like_subtitle, split_subtitle
from titulka.patterns.wordings import function_words, guess_language, wording

_VOLUME = re.compile(
    r"(?i)(?:#|\b(?:vol(?:ume)?|book|part|band|bd|teil|tome?|tomo|livre|část|díl|no)\b\.? ?)"
    r"(?:\d+|[IVX]+|one|two|three|four|five)\b[,.: –—-]*"
)
_ROMANCE = ("fre", "ita", "por", "spa")
_GARBLED = re.compile(
    r"[^\W\d_]\d+[a-z]{2}|[a-z]\d[^\W\d_]|[|~^\\{}<>\ufffd\u2190-\u2bff\U0001f000-\U0001faff]"
)


@dataclass(frozen=True)
class Stated:
    """A title in the words of its source."""

    text: str
    language: str | None
    evidence: Evidence
    #: False when it is uncertain where the title begins or ends.
    bounded: bool = True
    legible: bool = True
    kind: str = "unlabelled"


def found_title(
    stated: Stated, printed: str, creators: Sequence[Name], book: Book, *, whole: bool
) -> FoundTitle:
    """`printed` is the translation's title; `whole` says that 245 describes this very work."""
    language = stated.language or guess_language(stated.text)
    stated = _trimmed(stated, language, book)
    recorded = _recorded_form(stated.text, creators, book)
    doubt, part_of = None, None
    if whole and book.statement.parts:
        text, part_of, doubt = _as_part(stated.text, book)
    elif recorded:
        text = recorded
    else:
        text, doubt = _without_subtitle(stated.text, printed, book, whole)
    text, guessed = _cased(text, language, printed, creators, book)
    if part_of:
        part_of = book.cased(part_of, language)[0]
    if has_other_script(text):
        text, guessed = _transliterated(text), False
        recorded = _recorded_form(text, creators, book)
        if not (recorded or doubt):
            doubt = tr(
                "Název není psán latinkou. Jak zní v transliteraci?",
                "The title is not in the Latin alphabet. What is its transliteration?",
            )
    if not recorded:
        doubt = _doubt_of_wording(stated, text) or doubt
    return FoundTitle(
        text=text,
        language=language,
        certainty="unsure" if doubt else "stated",
        doubt=doubt,
        case_guessed=guessed,
        part_of=part_of,
        statement=stated.kind,
        contested=not stated.legible,
        evidence=[stated.evidence],
    )


def _trimmed(stated: Stated, language: str | None, book: Book) -> Stated:
    """Without the end of the sentence that the title stands in, where that shows."""
    text = stated.text
    if language == "eng" and re.search(r" [IVX]+\.$", text):
        text = text.removesuffix(".")  # English writes no full stop after an ordinal
    if remark := _czech_remark(text, language, book):
        return replace(stated, text=bare(text[:remark]), bounded=False)
    bounded = stated.bounded and not _has_words_of_the_page(text, language, book)
    return replace(stated, text=text, bounded=bounded)


def _cased(
    text: str, language: str | None, printed: str, creators: Sequence[Name], book: Book
) -> tuple[str, bool]:
    """The title in a record's letter case, and whether that took a guess."""
    # A treaty's title is a name, and keeps the capitals that it is printed with.
    is_treaty = not creators and wording("conventions", "treaty").search(fold(text))
    guessed = False
    if is_capitals(text) or not is_treaty:
        text, guessed = book.cased(text, language)
    if language not in _ROMANCE or not printed[1:].islower():
        return text, guessed
    # French and its kin capitalise freely after an article; the translation shows no name.
    rest = without_any_article(text)
    if rest == text or not all(word[0].isupper() for word in rest.split() if len(word) > 3):
        return text, guessed
    lowered = text[: len(text) - len(rest) + 1] + rest[1:].lower()
    return lowered, guessed or lowered != text


def _czech_remark(text: str, language: str | None, book: Book) -> int | None:
    """Where Czech words follow a title in a language that has none of their letters."""
    letters = _czech_letters(language, book)
    if not letters:
        return None
    word = re.search(rf" (?:[a-z]{{1,2}} )?(?=[a-z{letters}])\w*[{letters}]", text)
    return word.start() if word else None


def _czech_letters(language: str | None, book: Book) -> str:
    """The letters that give a Czech word away in a title in this language."""
    if language in ("eng", "ger", "fre", "ita"):
        return "ěřůčšžňýáí"
    if language in ("por", "spa", "dut", "swe", "nor", "dan"):
        return "ěřůčšžňý"
    # A Czech transliteration of Cyrillic has them too.
    return "ěřů" if book.languages == ["cze"] and language not in ("cze", "rus", "ukr") else ""


def _has_words_of_the_page(text: str, language: str | None, book: Book) -> bool:
    """A small word of the book's own language suggests that the title took in the sentence."""
    own = function_words(language) if language else frozenset()
    if not own or not book.languages or {language, book.languages[0]} <= {"cze", "slo", "pol"}:
        return False
    foreign = function_words(book.languages[0]) - own
    return any(word.islower() and len(word) > 1 and fold(word) in foreign for word in text.split())


def _doubt_of_wording(stated: Stated, text: str) -> str | None:
    if not stated.legible or _GARBLED.search(text):
        return tr(
            f"Text nemusí být správně rozpoznán. Zní název originálu opravdu „{text}“?",
            f'The text may be misread. Is the original title really "{text}"?',
        )
    if not stated.bounded:
        return tr(
            f"Není jisté, kde název originálu začíná a končí. Zní celý „{text}“?",
            f'It is unclear where the original title starts and ends. Is all of it "{text}"?',
        )
    if is_generic(text) and len(text.split()) > 1:
        return tr(
            f"„{text}“ je název souboru děl. Je kniha překladem celého souboru?",
            f'"{text}" is the title of a collection. Does the book translate all of it?',
        )
    return None


def _recorded_form(text: str, creators: Sequence[Name], book: Book) -> str | None:
    """The whole of `text`, or what precedes its subtitle, if an authority record has that title."""
    head, _, tail = split_subtitle(text)
    for form in (text, head) if tail and not book.records_of(tail, creators) else (text,):
        matches = book.records_of(form, creators) if creators else []
        if any(title_key(form) == title_key(match.matched) for match in matches):
            return form
    return None


def _without_subtitle(text: str, printed: str, book: Book, whole: bool) -> tuple[str, str | None]:
    if split_alternative(printed)[1] and not split_alternative(text)[1]:
        text = re.split(r"(?i) (?:or|oder|ou) ", text)[0]  # an alternative title with no comma
    head, mark, tail = split_subtitle(text)
    if not tail or (looks_like_subtitle(tail) and not head.isdigit()) or split_alternative(text)[1]:
        return head, None
    if mark == " (":
        return head, None
    if split_subtitle(printed)[2]:
        return text, None  # the translation's title proper has two parts too
    is_series = _names_series(head, tail, book) or likeness(printed, tail) > likeness(printed, head)
    has_subtitle = whole and book.statement.subtitle
    if not is_series and (has_subtitle or likeness(printed, head) > likeness(printed, tail)):
        return head, None
    rest = _VOLUME.sub("", tail, 1) if _VOLUME.match(tail) else tail
    return (rest if is_series and rest else head), tr(
        f"Co je v „{text}“ název díla, a co podnázev nebo název cyklu?",
        f'In "{text}", which is the title of the work, and which a subtitle or a series?',
    )


def _names_series(head: str, tail: str, book: Book) -> bool:
    if _VOLUME.search(head) or re.search(r" (?:\d{1,2}|[IVX]{1,4})$", head) or _VOLUME.match(tail):
        return True
    series = (field_text(field, "a") for field in book.draft.get_fields("490", "830"))
    return title_key(head) in map(title_key, series)


def likeness(title: str, original: str) -> int:
    """How many word beginnings they share, as names and loan words show through a translation."""
    return len(_stems(title) & _stems(original))


def _stems(title: str) -> set[str]:
    return {word[:4].replace("k", "c") for word in fold(title).split() if len(word) > 3}


def _as_part(text: str, book: Book) -> tuple[str, str | None, str | None]:
    """With $n or $p in 245: (the part's own title, the whole's, a doubt)."""
    volume = _VOLUME.search(text)
    head, _, tail = split_subtitle(text)
    if volume and volume.start():
        head, tail = text[: volume.start()].rstrip(" ,.:–—-"), text[volume.end() :]
    if book.statement.part_title and tail and not looks_like_subtitle(tail):
        return split_subtitle(tail)[0], bare(head), None
    return (
        head,
        None,
        tr(
            f"Záznam popisuje část celku. Je „{head}“ název této části, nebo celého díla?",
            f'The record describes a part. Is "{head}" the title of this part, or of the whole work?',
        ),
    )


def _transliterated(text: str) -> str:
    table: dict[str, str] = code_table("scripts")["cyrillic"]
    letters = []
    for before, letter in zip(f" {text.lower()}", text, strict=False):
        latin = table.get(letter.lower(), letter)
        if letter in "еЕ" and before in " аеёиоуыэюяъь":
            latin = "je"
        letters.append(latin.capitalize() if letter.isupper() else latin)
    return "".join(letters)
