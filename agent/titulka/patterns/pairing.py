"""Pairs the originals that a collection states with the works that it contains."""

import re
from dataclasses import replace

from titulka.core.messages import tr
from titulka.core.reading import Work
from titulka.core.text import fold
from titulka.core.uniform import title_key
from titulka.patterns.book import Book
from titulka.patterns.copyright_lines import titles_beside_copyright
from titulka.patterns.credits import is_byline
from titulka.patterns.extent import split_titles
from titulka.patterns.originals import Stated, found_title, stems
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
    for work in works if stated else ():
        own = _likeness(work, work.original.text if work.original else "")
        if work.original and any(_likeness(work, one.text) > own + 1 for one in stated):
            work.original.certainty = "unsure"
            work.original.doubt = tr(
                f"Který z uvedených originálů patří k dílu „{work.title}“?",
                f'Which of the stated originals belongs to "{work.title}"?',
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


def _likeness(work: Work, original: str) -> int:
    return len(stems(work.title) & stems(original))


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
        Stated(m[3], None, w.evidence[0], bounded=sure) for w, m in zip(works, matches, strict=True)
    ]


def _in_statements(works: list[Work], translation: Translation, book: Book) -> list[Stated]:
    """In the order given, unless each statement names its work or echoes one title."""
    sources = [s for s in translation.sources if s.title and not is_intermediate(s, translation)]
    single = {title_key(s.title.text): s for s in sources if s.title and not s.plural}
    found = [
        (Stated(s.title.text, s.language, s.evidence, s.title.sure, s.legible), s.lead)
        for s in single.values()
        if s.title
    ] or [(one, "") for one in titles_beside_copyright(book, None)]
    for source in sources:
        if (
            source.title
            and source.plural
            and (titles := split_titles(source.title.text, len(works)))
        ):
            found = [
                (Stated(t, source.language, source.evidence, True, source.legible), "")
                for t in titles
            ]
            break
    if len(found) != len(works):
        return []
    scores = [
        [10 * (fold(w.title) in lead) + _likeness(w, one.text) for one, lead in found]
        for w in works
    ]
    chosen = [
        row.index(max(row)) if max(row) and row.count(max(row)) == 1 else None for row in scores
    ]
    claimed = [place for place in chosen if place is not None]
    if len(set(claimed)) < len(claimed):
        return [one for one, _ in found]
    free = (place for place in range(len(found)) if place not in claimed)
    return [found[next(free) if place is None else place][0] for place in chosen]
