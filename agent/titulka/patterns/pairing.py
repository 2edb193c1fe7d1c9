"""Pairs the originals that a collection states with the works that it contains."""

import re
from dataclasses import replace

from titulka.core.messages import tr
from titulka.core.reading import FoundTitle, Work
from titulka.core.text import fold
from titulka.core.uniform import title_key
from titulka.patterns.book import Book
from titulka.patterns.copyright_lines import titles_beside_copyright
from titulka.patterns.credits import is_byline
from titulka.patterns.extent import split_titles
from titulka.patterns.originals import Stated, found_title, likeness
from titulka.patterns.translation import Translation, is_intermediate, take_languages
from titulka.patterns.wordings import OPENER, guess_language

_BRACKETED = re.compile(rf"(.+) \((orig\w*\.?:? )?({OPENER}[^()]*?)(?:, \d{{4}})?\)")


def describe_contents(works: list[Work], translation: Translation, book: Book) -> None:
    """Give each work its languages, and its original where the book states one for each."""
    own_translators = [any(name.role == "trl" for name in work.contributors) for work in works]
    for work, has_translator in zip(works, own_translators, strict=True):
        # Where only some works name a translator, the others need not be translations.
        if translation.sources or has_translator or not any(own_translators):
            take_languages(work, translation)
            work.translated |= has_translator
    if not translation.is_translation:
        return
    stated = _in_brackets(works, translation, book) or _in_statements(works, translation, book)
    for work, one in zip(works, stated, strict=False):
        work.original_language = one.language or work.original_language
        one = replace(one, language=work.original_language)
        work.original = found_title(one, work.title, work.creators, book, whole=False)
        _doubt_if_mispaired(work.title, work.original, stated)


def _doubt_if_mispaired(title: str, original: FoundTitle, stated: list[Stated]) -> None:
    own = likeness(title, original.text)
    if any(likeness(title, other.text) > own + 1 for other in stated):
        original.certainty = "unsure"
        original.doubt = tr(
            f"Který z uvedených originálů patří k dílu „{title}“?",
            f'Which of the stated originals belongs to "{title}"?',
        )


def states_originals(translation: Translation, count: int) -> bool:
    """Whether the book names this many originals, which makes a list of as many titles works."""
    titled = [
        (s.title.text, s.plural)
        for s in translation.sources
        if s.title and not is_intermediate(s, translation)
    ]
    listed = any(plural and split_titles(text, count) for text, plural in titled)
    return count > 1 and (
        listed or len({title_key(text) for text, plural in titled if not plural}) == count
    )


def _in_brackets(works: list[Work], translation: Translation, book: Book) -> list[Stated]:
    """`Title (Original)` in every row of the contents; the brackets leave the titles."""
    matches = [match for work in works if (match := _BRACKETED.fullmatch(work.title))]
    if len(matches) < len(works) or all(is_byline(match[3], book) for match in matches):
        return []
    language = translation.original_language
    guessed = {guess_language(match[3]) for match in matches} - {None}
    if guessed & set(book.languages):
        return []
    sure = all(match[2] for match in matches) or language in guessed
    for work, match in zip(works, matches, strict=True):
        work.title = match[1]
    return [
        Stated(m[3], None, w.evidence[0], bounded=sure, kind="brackets")
        for w, m in zip(works, matches, strict=True)
    ]


def _in_statements(works: list[Work], translation: Translation, book: Book) -> list[Stated]:
    """In the order given, unless each statement names its work or echoes one title."""
    found = _statements(len(works), translation, book)
    if len(found) != len(works):
        return []
    chosen = [_best_place(work.title, found) for work in works]
    claimed = [place for place in chosen if place is not None]
    if len(set(claimed)) < len(claimed):
        return [one for one, _ in found]
    free = (place for place in range(len(found)) if place not in claimed)
    return [found[next(free) if place is None else place][0] for place in chosen]


def _statements(count: int, translation: Translation, book: Book) -> list[tuple[Stated, str]]:
    """The originals, each with the words before it: from one list of `count`, else one by one."""
    single: dict[str, tuple[Stated, str]] = {}
    for source in translation.sources:
        title = source.title
        if title is None or is_intermediate(source, translation):
            continue
        stated = Stated(
            title.text,
            source.language,
            source.evidence,
            title.sure,
            source.legible,
            "announced-list",
        )
        if not source.plural:
            single[title_key(title.text)] = (stated, source.lead)
        elif titles := split_titles(title.text, count):
            return [(replace(stated, text=text, bounded=True), "") for text in titles]
    return list(single.values()) or [(one, "") for one in titles_beside_copyright(book, None)]


def _best_place(title: str, found: list[tuple[Stated, str]]) -> int | None:
    """Which statement alone fits a title best; one that names the work outweighs any likeness."""
    scores = [10 * (fold(title) in lead) + likeness(title, one.text) for one, lead in found]
    best = max(scores)
    return scores.index(best) if best and scores.count(best) == 1 else None
