"""Foreign words that may be the original's title, though nothing on the page says so."""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile

from titulka.core.languages import initial_article
from titulka.core.passages import shadow
from titulka.core.text import fold, has_other_script
from titulka.patterns.book import Book
from titulka.patterns.credits import is_byline
from titulka.patterns.originals.extent import Extent, trimmed, without_author
from titulka.patterns.originals.mentions import Mention, is_no_title
from titulka.patterns.originals.subtitles import likeness, split_subtitle
from titulka.patterns.parts.sources import Row, opening_part
from titulka.patterns.words.imprints import is_imprint
from titulka.patterns.words.languages import guess_language
from titulka.patterns.words.lexicon import has_lexicon, share_of_words
from titulka.patterns.words.wordings import loose, wording

_COPYRIGHT = r"\b(?:text )?copyright\b|©|\(c\)"
_BETWEEN = re.compile(r"(?i)by |(?:first |originally )?published|\w+ edition|\d+ \w+ \w+,")
_AFTER_COPYRIGHT = re.compile(r"(?<=\()[^()]{3,}(?=\)\W*$)|(?<=© \d{4}\. ).+(?= by )")
#: The kind of statement, the readings with the likeliest first, and the rows that hold them.
_Place = tuple[str, list[str], list[Row]]


def in_brackets(printed: str, book: Book, language: str | None) -> Iterator[Mention]:
    """`Title (Original)`, on one line or on two."""
    words = r"\W+".join(map(re.escape, fold(printed).split()))
    pattern = rf"\b{words}[^\w(\[]{{0,6}}[(\[]([^()\[\]]{{2,150}})[)\]]"
    for source in book.page_sources if words else ():
        for match in re.finditer(pattern, source.shadow):
            text = trimmed(source.passage.text[slice(*match.span(1))].strip('_“”„"«»'))
            if _may_be_original(text, book, language, "brackets"):
                yield Mention("brackets", [Extent(text)], source.passage.evidence(*match.span()))


def unlabelled(book: Book, language: str | None) -> list[Mention]:
    """Foreign words beside a copyright, under the author's name, or after it on its line."""
    found: dict[str, Mention] = {}
    for page in (source.rows for source in book.page_sources):
        for kind, texts, rows in (*_beside_copyrights(page, book), *_beside_author(page, book)):
            titles = [_cleaned(text, book) for text in texts]
            if _may_be_original(titles[0], book, language, kind):
                quote = " ".join(row.text for row in rows)
                evidence = rows[0].evidence.model_copy(update={"quote": quote})
                extents = [Extent(title, 0, 0.6**place) for place, title in enumerate(titles)]
                found.setdefault(fold(titles[0]), Mention(kind, extents, evidence))
    return list(found.values())


def _beside_copyrights(rows: list[Row], book: Book) -> Iterator[_Place]:
    """The words before a copyright, on its line or above it, and those set off after it."""
    for index, row in enumerate(rows):
        mark = loose(_COPYRIGHT).search(shadow(row.text)) if row.part == "rights" else None
        before = row.text[: mark.start()] if mark else ""
        if not mark or wording("other_rights").search(shadow(without_author(before, book.authors))):
            continue
        if beside := [before] if fold(before) else _AFTER_COPYRIGHT.findall(row.text):
            yield "copyright-line", beside, [row]
        if not fold(before) and (above := _title_rows(rows[max(0, index - 6) : index], book)):
            yield "copyright-line", _readings(above), above


def _title_rows(above: list[Row], book: Book) -> list[Row]:
    """The nearest run of foreign rows above a copyright, past a byline, an edition or an address."""
    while above and (above[-1].part == "author" or _BETWEEN.match(above[-1].text)):
        above = above[:-1]

    def is_foreign(row: Row) -> bool:
        is_free = row.part == "text" or (row.part == "title" and row is above[-1])
        is_near = is_free and row.block == above[-1].block
        return is_near and not _is_own_language(_cleaned(row.text, book), book)

    return list(takewhile(is_foreign, reversed(above)))[:4][::-1]


def _readings(rows: list[Row]) -> list[str]:
    """The first row alone and with the second, the likelier first; then the last row."""
    first, last = rows[0].text, rows[-1].text
    both = "\n".join(row.text for row in rows[:2])
    wraps = re.search(r"(?i:(?:\b(?:the|of|and|in|to)|[:,])\n|\n(?:of|and|in|to) )|\n[a-z]", both)
    return list(dict.fromkeys([both, first, last] if wraps else [first, both, last]))


def _beside_author(rows: list[Row], book: Book) -> Iterator[_Place]:
    for row in (row for row in rows if row.part in ("text", "imprint")):
        if (title := without_author(row.text, book.authors)) != row.text:
            yield "bare-line", [title if row.part == "text" else title.split(", ")[0]], [row]
    for above, below in pairwise(rows):
        if above.part == "author" and below.part == "text":
            yield "bare-line", [below.text], [below]


def _cleaned(text: str, book: Book) -> str:
    text = re.sub(r"(?i)^tit(?:le|el|re): |^by (?=\w\. )", "", text.strip())
    text = without_author(text, book.authors)
    return trimmed(re.sub(r"^\((.*)\)$|,? [Bb]y \w+\.? \w.*", r"\1", text).strip('“”„"«»‹›'))


def _is_own_language(text: str, book: Book) -> bool:
    is_english = book.language != "eng" and share_of_words(text, "eng") > 0.7
    return not is_english and share_of_words(text, book.language) > 0.7


def _may_be_original(text: str, book: Book, language: str | None, kind: str) -> bool:
    """Nothing announces these words, so they must read as a title in another language."""
    if not text or text[0].islower() or len(split_subtitle(text)[0].split()) > 14:
        return False
    if opening_part(text) or is_imprint(text) or is_no_title(text, book):
        return False
    if has_other_script(text):
        return book.language not in ("rus", "ukr", "bul")
    is_marked = language and (guess_language(text) == language or initial_article(text, language))
    if not is_marked and any(_is_own_language(t, book) for t in (text, split_subtitle(text)[0])):
        return False
    if fold(text.partition(" [")[0]) in fold(book.statement.wording):
        return kind == "copyright-line"
    if is_marked or likeness(text, " ".join([book.statement.title, *dict(book.statement.works)])):
        return True
    is_worded = " " in text and (not has_lexicon(language) or share_of_words(text, language) >= 0.4)
    return (is_worded or kind == "copyright-line") and not is_byline(text, book)
