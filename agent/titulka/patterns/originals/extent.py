"""The stretches of text after an announcement that may be the title, each with its chance."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from titulka.core.passages import shadow
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.originals.breaks import ABBREVIATION, Break
from titulka.patterns.parts.announcements import Announcement
from titulka.patterns.parts.sources import opening_part
from titulka.patterns.words.names import is_name_shaped, is_one_of
from titulka.patterns.words.wordings import YEAR, function_words, loose, wording

QUOTED = re.compile(
    r"„([^“”\"]{1,300})[“”\"]|[“\"]([^”\"]{1,300})[”\"]|»([^«]{1,300})«|«([^»]{1,300})»"
    r"|‚([^‘]{1,300})‘|‘((?:[^’]|’(?=\w)){1,300})’|_([^_]{1,300})_|›([^‹]{1,300})‹"
)
# What no title runs on past: an omission, a copyright, a dated bracket or the punctuation of ISBD.
_STOP = (
    r"(?<=\S) (?:\.\.\.|…)|(?<=\S)(?:\.\.\.|…)(?=\s*\S)|©|\(c\)| [;/|•] |[\[\]]|\n\n"
    r"|\((?=[^)]*(?:\b[l12][05-9][\do]{2}\b|publish))"
)
_BREAK = re.compile(
    r"[,.;:]?\n|[,;.] | [–—-] "
    rf"| (?=\(|(?i:by|von|bei|im|chez|par|por|od|in|en|ve?|u) |{YEAR}|\d+[-–]\d+\b)"
)
# `z překladu Jana Nováka The River`
_GENITIVE = re.compile(r"(?:[A-Z]\w+(?:[aey]|ho|ové)\s){2}(?=(?:The|An?|Der|Die|Das|Les?|La)\s)")
_PIECES = re.compile(r",?\n|[,;] |(?<=\w\w)\. | [–—-] ")


@dataclass(frozen=True)
class Extent:
    text: str
    #: Where it ends in its passage.
    end: int = 0
    chance: float = 1.0


def extents_after(found: Announcement, language: str | None, book: Book) -> list[Extent]:
    """The titles, subtitle and all, that may follow an announcement; none if it was left out."""
    text = found.source.passage.text
    gap = re.split(r"(?=[^ ,:–—\n-])|\n{3}", text[found.end : found.end + 12])[0]
    start = found.end + len(gap)
    start += _author_before(text[start : start + 120], book.authors)
    if found.relation == "translation" and (translator := _GENITIVE.match(text, start)):
        start = translator.end()
    rest = text[start : start + 500]
    if quoted := QUOTED.match(rest):
        return [Extent(trimmed(quoted[quoted.lastindex or 1]), start + quoted.end())]
    if not re.match(r"[\w¿¡'’#]", rest) or (rest[0].islower() and ":" not in gap):
        return []
    stop = stop_in(rest, found.source.shadow[start : start + 500])
    closed = _goes_on(rest, stop)
    place = Break("", "", "", "", found.words, found.in_sentence, closed, language, book)
    extents = _extents(rest[:stop].rstrip(), start, place)
    return [each for extent in extents for each in _without_translator(extent, found)]


def _extents(span: str, start: int, place: Break) -> Iterator[Extent]:
    """Each break ends the title by its own chance, if no earlier one has."""
    remaining = 1.0
    marks = {match.start(): match[0] for match in _BREAK.finditer(span)}
    resumed = sentence_resumes(span, place.language, place.book.language)
    for position in sorted({*marks, resumed} - {0}):
        mark = marks.get(position, " ")
        right, following, *_ = *_PIECES.split(span[position + len(mark) :]), ""
        place = replace(place, left=span[:position], mark=mark, right=right, following=following)
        chance = max(place.chance, 0.8 * (position == resumed))
        if chance and (title := trimmed(span[: position + (mark[0] == ".")])):
            yield Extent(title, start + position, remaining * chance)
            remaining *= 1 - chance
        if remaining < 0.02:
            return
    if title := trimmed(span):
        yield Extent(title, start + len(span), remaining)


def _without_translator(extent: Extent, found: Announcement) -> list[Extent]:
    """In `přeložil z originálu X Jan Novák` nothing but the translator's name ends the title."""
    words = extent.text.split()
    follows_verb = loose(r"prelozil[aiy]?$").search(found.lead)
    if not follows_verb or len(words) < 3 or found.source.shadow.startswith(",", extent.end):
        return [extent]
    share = 0.92 if is_name_shaped(" ".join(words[-2:])) else 0.3
    shorter = Extent(trimmed(" ".join(words[:-2])), extent.end, extent.chance * share)
    return [shorter, replace(extent, chance=extent.chance * (1 - share))]


def sentence_resumes(text: str, language: str | None, own: str | None) -> int:
    """Where a Czech word in small letters follows a title in another language, or 0."""
    if own not in ("cze", "slo") or language in (None, "cze"):
        return 0
    shared = code_table("wordings")["shared_letters"].get(language, "áéíýčšžňě")
    letters = set("ěřůčšžňýáíé") - set(shared)
    small = function_words(own) - function_words(language) if function_words(language) else {"dle"}
    for word in re.finditer(r",?(?:\s[a-z])?\s([^\W\d_]{2,})", text):
        if word[1].islower() and (word[1] in small or letters & set(word[1])):
            return word.start()
    return 0


def stop_in(rest: str, shadowed: str) -> int:
    """Where the words that can be a title are over, at the latest."""
    if unopened := re.match(r"(?:[^()]|\([^()]*\))*+(?=\))", rest):
        shadowed = shadowed[: unopened.end()]
    matches = (loose(_STOP).search(shadowed), wording("endings").search(shadowed))
    stop = min((match.start() for match in matches if match), default=len(shadowed))
    # A line that opens another part of the page ends them too, unless the one above waits for it.
    for line in re.finditer(r"\b(\w+)[^\w\n]*(?=\n([^\n]+))", rest):
        waits = fold(line[1]) in function_words("eng")
        if line.end() < stop and not waits and line[2][0].isupper() and opening_part(line[2]):
            return line.end()
    return stop


def _goes_on(rest: str, stop: int) -> bool:
    """Whether the sentence is seen to go on at the stop, so that all before it is of one piece."""
    following = rest[stop : stop + 16]
    opens_sentence = rest[:stop].endswith("\n") and following[:2].istitle()
    is_rights = wording("parts", "rights").match(shadow(following))
    return following[:1] not in ("", "\n") and not (is_rights or opens_sentence)


def _author_before(text: str, authors: Sequence[str]) -> int:
    """The length of `Author: ` before a title; a surname alone may be the title's own word."""
    for mark in reversed(list(re.finditer(r"(?:[:,.]| [–—/-])\s|\n", text))):
        name = text[: mark.start()]
        is_whole = mark[0][0] != "." or not ABBREVIATION.search(name)
        if (" " in name or mark[0][0] == ":") and is_whole and is_one_of(name, authors):
            return mark.end()
    return 0


def without_author(text: str, authors: Sequence[str]) -> str:
    """`Author: Title`, `Title by Author` and `Title, Author` → `Title`."""
    text = text[_author_before(text[:120], authors) :]
    for match in re.finditer(r"(?i),? (?:by|von|par|od) |(?:[,.]| [–—/-]) | \(", text[:300]):
        if is_one_of(re.split(r"[,)]", text[match.end() :])[0], authors):
            return text[: match.start()]
    return text


def trimmed(text: str) -> str:
    """Without trade marks, an unclosed bracket, and what only joins it to the next words."""
    text = " ".join(re.sub("[®™·]", "", text).split())
    if text.count("(") > text.count(")"):
        text = text.rpartition("(")[0]
    return bare(text.rstrip(" ,;:(–—-").removesuffix(" a")) if fold(text) else ""
