"""Which words of a stated title are the work's own, and which a subtitle, a series or a volume."""

import re
from dataclasses import dataclass, replace

from rapidfuzz.fuzz import ratio

from titulka.core.passages import field_text
from titulka.core.reading import Work
from titulka.core.text import fold, has_other_script
from titulka.core.uniform import bare, split_alternative, title_key
from titulka.patterns.book import Book
from titulka.patterns.originals.breaks import ABBREVIATION
from titulka.patterns.words.wordings import OPENER, function_words, is_genre, word_list, wording

_WORD = r"\b(?i:vol(?:ume|umen)?|book|part|band|bd|teil|tom[eo]?|livre|libro|bok|bind|deel|kniga|díl|no)\b"
_VOLUME = re.compile(
    rf"(?:(?:#|{_WORD}\.? ?)(\w+)|(?<=[.,:–] )(\w+)\.? {_WORD}(?!\.? ?\d))\b[,.: –—-]*"
)
_MARK = re.compile(rf" ?: | [–—-] |\. |(?<=[?!]) (?={OPENER})| \(")


@dataclass(frozen=True)
class Division:
    """One way to take the work's title out of a stated one."""

    title: str
    chance: float
    #: The whole that it is a part of, or its own number in the whole.
    part_of: str | None = None
    numbering: str | None = None


def split_subtitle(text: str) -> tuple[str, str, str]:
    """(title, separator, rest) at the first mark that may open a subtitle or a part's title."""
    for match in _MARK.finditer(text):
        before, rest = text[: match.start()], text[match.end() :]
        if match[0] != ". " or not ABBREVIATION.search(before) or re.search(r"\w \d+$", before):
            return before, match[0], rest.removesuffix(")") if "(" in match[0] else rest
    genre = re.search(r", ([^,]+)$", text)
    return (
        (text[: genre.start()], ", ", genre[1]) if genre and is_genre(genre[1]) else (text, "", "")
    )


def likeness(title: str, original: str) -> int:
    """How many words they share, as names, numbers and loan words show through a translation."""
    ours, theirs = (_weighty_words(text) for text in (title, original))
    return sum(
        any(word[:4] == other[:4] or ratio(word, other) > 75 for other in theirs) for word in ours
    )


def _weighty_words(title: str) -> set[str]:
    words = fold(title).replace("k", "c").replace("ph", "f").split()
    return {
        word for word in words if (len(word) > 3 or word.isdigit()) and word not in function_words()
    }


def divisions(text: str, work: Work, book: Book) -> list[Division]:
    main = re.split(r"(?i) (?:or|oder|ou) ", text)[0]
    if (
        main != text
        and not split_alternative(text)[1]
        and not re.search(" (?:a?nebo|či) ", work.title)
    ):
        # An alternative title may follow with no comma.
        share = (
            0.97 if split_alternative(work.title)[1] else 0.7 if likeness(work.title, main) else 0.3
        )
        return [
            *(replace(each, chance=each.chance * share) for each in divisions(main, work, book)),
            Division(text, 1 - share),
        ]
    head, mark, tail = split_subtitle(text)
    if has_other_script(head) and re.search("[a-zA-Z]", tail) and mark == " (":
        return divisions(tail.partition(")")[0], work, book)  # the book's own romanisation
    if work.treatment == "whole" and book.statement.parts:
        return _of_a_part(text, book)
    series, number, own = _around_volume(text)
    if number and series and not own and not split_subtitle(series)[2]:
        share = 0.95 if number in work.title.split() else 0.4
        return [Division(series, share, numbering=number), Division(series, 1 - share)]
    if not tail:
        return [Division(text, 1)]
    weights = _weights(head, mark, tail, work, book)
    forms = zip((head, split_subtitle(own or tail)[0], text), weights, strict=True)
    return [Division(form, weight / sum(weights)) for form, weight in forms if fold(form)]


def _around_volume(text: str, number: str | None = None) -> tuple[str, str | None, str]:
    """The words before a volume's number, that number, and the words after it."""
    bare_number = re.finditer(rf"(?<= )({number})()\b[,.: –—-]*", text) if number else ()
    for match in (*_VOLUME.finditer(text), *bare_number):
        if found := _number_in(match[1] or match[2]):
            return bare(text[: match.start()].rstrip(" ,.:–—-")), found, text[match.end() :]
    return text, None, ""


def _weights(head: str, mark: str, tail: str, work: Work, book: Book) -> tuple[float, ...]:
    """For the words before the mark, those after it, and both together."""
    text, printed = head + mark + tail, work.title
    if (_is_subtitle(tail) and not head.isdigit()) or mark == " (" or split_alternative(text)[1]:
        return 60, 1, 1
    of_head, of_tail = 4.0, 3.0 if mark.strip() in "–—-" else 1.5
    subtitle = book.statement.subtitle
    if work.treatment == "whole" and subtitle and not is_genre(subtitle):
        of_head *= 10
    series = [field_text(field, "a") for field in book.draft.get_fields("490", "830")]
    if any(likeness(name, head) or title_key(name) == title_key(head) for name in series):
        of_tail *= 8
    if (
        _around_volume(head)[1]
        or not _around_volume(tail)[0]
        or re.search(r" (?:\d{1,2}|[IVX]{1,4})$", head)
    ):
        of_tail *= 6
    lead = likeness(printed, head) - likeness(printed, tail)
    # A translation keeps about the length of its title.
    before, after = (
        abs(len(_weighty_words(printed)) - len(_weighty_words(each))) for each in (head, tail)
    )
    of_head *= (8 if lead > 0 else 1) * (5 if before + 1 < after else 1)
    of_tail *= (8 if lead < 0 else 1) * (2 if after < before else 1)
    # The translation's title proper may have two parts too.
    return of_head, of_tail, 60 if split_subtitle(printed)[2] else 1


def _is_subtitle(text: str) -> bool:
    return is_genre(text) or bool(wording("subtitles").match(fold(text)))


def _of_a_part(text: str, book: Book) -> list[Division]:
    """With $n or $p in 245, the stated title may be the whole's, the part's, or both."""
    whole, part = book.statement.title, book.statement.part_title
    own = _number_in(dict(book.statement.parts).get("n", ""))
    head, mark, tail = split_subtitle(text)
    if mark == " (" and part and _around_volume(tail)[1]:
        return [Division(head, 1)]  # the brackets name the whole
    series, number, rest = _around_volume(head if mark == " (" else text, own)
    if number and series:
        head, tail = series, rest
    if part and tail and mark != " (" and not _is_subtitle(tail):
        title = split_subtitle(tail)[0]
        is_turned = likeness(whole, title) > likeness(whole, head) or likeness(
            part, head
        ) > likeness(part, title)
        return (
            [Division(head, 0.6, title), Division(title, 0.4, head)]
            if is_turned
            else [Division(title, 1, bare(head))]
        )
    if part and likeness(part, head) > likeness(whole, head) and not number:
        return [Division(head, 1)]
    # Volumes of a serial comic are the original's; those of a novel may be this edition's.
    is_serial = book.is_comic or "jpn" in book.coded_originals
    share = (
        0.7
        if number
        or (part and likeness(whole, head))
        or (is_serial and not part)
        or "jpn" in book.coded_originals
        else 0.3
    )
    if number and number == own and not part:
        share = 0.97
    return [Division(head, share, numbering=number or own), Division(head, 1 - share)]


def _number_in(numbering: str) -> str | None:
    """`Díl 2`, `II` and `kniha druhá` → `2`."""
    words = fold(numbering).split()
    digits = (word.lstrip("0") for word in words if word.isdigit())
    worded = (str(n) for n in range(1, 11) if word_list("ordinals", str(n)) & set(words))
    return next(digits, None) or next(worded, None)
