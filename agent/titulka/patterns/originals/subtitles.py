"""Which words of a stated title are the work's own, and which a subtitle, a series or a volume."""

import re
from dataclasses import dataclass

from titulka.core.reading import Work
from titulka.core.text import fold, has_other_script, similarity
from titulka.core.uniform import bare, split_alternative
from titulka.patterns.book import Book
from titulka.patterns.originals.breaks import ABBREVIATION
from titulka.patterns.words.wordings import OPENER, function_words, is_genre, is_subtitle, word_list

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
    before, mark, rest = text.rpartition(", ")
    return (before, mark, rest) if mark and is_genre(rest) else (text, "", "")


def likeness(title: str, original: str) -> int:
    """How many words they share, as names, numbers and loan words show through a translation."""
    ours, theirs = (weighty_words(text) for text in (title, original))
    return sum(
        any(word[:4] == other[:4] or similarity(word, other) > 75 for other in theirs)
        for word in ours
    )


def weighty_words(title: str) -> set[str]:
    words = set(fold(title).replace("k", "c").replace("ph", "f").split()) - function_words()
    return {word for word in words if len(word) > 3 or word.isdigit()}


def divisions(text: str, work: Work, book: Book) -> list[Division]:
    head, mark, tail = split_subtitle(text)
    if has_other_script(head) and re.search("[a-zA-Z]", tail) and mark == " (":
        return divisions(tail.partition(")")[0], work, book)  # the book's own romanisation
    if work.treatment == "whole" and book.statement.parts:
        return _of_a_part(text, book)
    main = re.split(r"(?i) (?:or|oder|ou) ", text)[0]
    if main != text and not (tail or split_alternative(text)[1] or " nebo " in work.title):
        # An alternative title may follow with no comma.
        share = 0.97 if split_alternative(work.title)[1] else 0.7
        return [Division(main, share), Division(text, 1 - share)]
    series, number, own = _around_volume(text)
    if number and series and not own and not split_subtitle(series)[2]:
        share = 0.95 if number in work.title.split() else 0.4
        return [Division(series, share, numbering=number), Division(series, 1 - share)]
    if not tail:
        return [Division(text, 1)]
    weights = _weights(head, mark, tail, work.title, book)
    forms = zip((head, split_subtitle(own or tail)[0], text), weights, strict=True)
    return [Division(form, weight / sum(weights)) for form, weight in forms if fold(form)]


def _around_volume(text: str, number: str | None = None) -> tuple[str, str | None, str]:
    """The words before a volume's number, that number, and the words after it."""
    bare_number = re.finditer(rf"(?<= )({number})()\b[,.: –—-]*", text) if number else ()
    for match in (*_VOLUME.finditer(text), *bare_number):
        if found := _number_in(match[1] or match[2]):
            return bare(text[: match.start()].rstrip(" ,.:–—-")), found, text[match.end() :]
    return text, None, ""


def _weights(head: str, mark: str, tail: str, printed: str, book: Book) -> tuple[float, ...]:
    """For the words before the mark, those after it, and both together."""
    if is_subtitle(tail) or mark == " (" or split_alternative(head + mark + tail)[1]:
        return 60, 1, 1
    has_subtitle = book.statement.subtitle and not is_genre(book.statement.subtitle)
    is_series = any(likeness(each.value(), head) for each in book.record.get_fields("490", "830"))
    is_numbered = _around_volume(f"{head} {tail}")[1] or re.search(r" (?:\d\d?|[IVX]+)$", head)
    lead = likeness(printed, head) - likeness(printed, tail)
    # A translation keeps about the length of its title.
    length, before, after = (len(weighty_words(each)) for each in (printed, head, tail))
    is_nearer = abs(length - before) + 1 < abs(length - after)
    of_head = 4 * (10 if has_subtitle else 1) * (8 if lead > 0 else 1) * (5 if is_nearer else 1)
    of_tail = (2 if ":" in mark else 3) * 8 ** sum(map(bool, (is_series, is_numbered, lead < 0)))
    # The translation's title proper may have two parts too.
    return of_head, of_tail, 60 if split_subtitle(printed)[2] else 1


def _of_a_part(text: str, book: Book) -> list[Division]:
    """With $n or $p in 245, the stated title may be the whole's, the part's, or both."""
    whole, part = book.statement.title, book.statement.part_title
    own = _number_in(dict(book.statement.parts).get("n", ""))
    text = text.partition(" (")[0]
    head, _, tail = split_subtitle(text)
    series, number, rest = _around_volume(text, own)
    if number and series:
        head, tail = series, rest
    if part and tail and not is_subtitle(tail):
        title = split_subtitle(tail)[0]
        if max(likeness(whole, title), likeness(part, head)) > likeness(whole, head):
            return [Division(head, 0.6, title), Division(title, 0.4, head)]
        return [Division(title, 1, bare(head))]
    if part and likeness(part, head) > likeness(whole, head) and not number:
        return [Division(head, 1)]
    # Volumes of a manga are the original's; those of a novel may be this edition's.
    is_numbered = number or "jpn" in book.coded_originals or (part and likeness(whole, head))
    share = 0.97 if number and number == own and not part else 0.7 if is_numbered else 0.3
    return [Division(head, share, numbering=number or own), Division(head, 1 - share)]


def _number_in(numbering: str) -> str | None:
    """`Díl 2`, `II` and `kniha druhá` → `2`."""
    words = fold(numbering).split()
    digits = (word.lstrip("0") for word in words if word.isdigit())
    worded = (str(n) for n in range(1, 11) if word_list("ordinals", str(n)) & set(words))
    return next(digits, None) or next(worded, None)
