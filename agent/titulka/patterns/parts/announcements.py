"""The words with which a book says what it was translated from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from titulka.core.reading import Evidence
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.patterns.book import Book
from titulka.patterns.parts.sources import Source
from titulka.patterns.words.languages import language_named
from titulka.patterns.words.names import given_names
from titulka.patterns.words.wordings import fragment, function_words, loose, wording

#: `edition` is a source that may be the original or a translation of it. `earlier` is a title
#: that the work first had, which fits a renamed book as well as a translation.
Relation = Literal["original", "edition", "translation", "earlier"]


@dataclass(frozen=True)
class Announcement:
    source: Source
    start: int
    #: Where the title would start.
    end: int
    relation: Relation
    language: str | None
    #: The kind of statement; None where the words name only a language.
    kind: str | None = None
    #: Whether several originals are named at once.
    plural: bool = False
    #: Its sentence up to it, folded; it may say which work is meant.
    lead: str = ""

    @property
    def words(self) -> str:
        return self.source.shadow[self.start : self.end]

    @property
    def evidence(self) -> Evidence:
        return self.source.passage.evidence(self.start, self.end)

    @property
    def in_sentence(self) -> bool:
        """Whether the sentence goes on after the title, as it does not after a label."""
        return self.kind != "original-label" or bool(fragment("running").search(self.words))


def find_announcements(sources: Sequence[Source]) -> list[Announcement]:
    found = []
    for source in (each for each in sources if each.has_hints):
        reached = 0
        for each in sorted(_before_titles(source), key=lambda each: (each.start, -each.end)):
            if each.end > reached:
                found.append(each)
                reached = each.end
        found += _of_languages(source)
    led = (replace(each, lead=_lead(each.source, each.start)) for each in found)
    return [each for each in led if not _is_aside(each.source, each.start, each.end)]


def translator_statement(book: Book, cue: str) -> Evidence | None:
    """Words that show a translation without naming its source."""
    for source in (each for each in book.sources if each.has_hints):
        for match in wording(cue).finditer(source.shadow):
            is_own = len(other_subjects(_lead(source, match.start()), book.transcribed)) < 3
            if is_own and not _is_aside(source, *match.span()):
                end = f"{source.shadow}\n".find("\n", match.end())
                return source.passage.evidence(match.start(), end)
    return None


def other_subjects(lead: str, known: str) -> list[str]:
    """The words that open a sentence and speak of neither the book nor anything `known`."""
    words = set(wording("subjects", "book").sub("", lead).split()) - set(known.split())
    rest = words - function_words() - given_names()
    return [word for word in rest if word.isalpha() and not language_named(word)]


def _before_titles(source: Source) -> Iterator[Announcement]:
    for pattern in code_table("wordings")["phrases"]["sources"]:
        for match in loose(pattern).finditer(source.shadow):
            if phrase := _phrase(source, match):
                yield phrase
    for match in wording("labels", "original").finditer(source.shadow):
        yield _label(source, match, "original", "original-label")
    for match in wording("labels", "earlier").finditer(source.shadow):
        yield _label(source, match, "earlier", "first-published")


def _phrase(source: Source, match: re.Match[str]) -> Announcement | None:
    (start, end), named = match.span(), {k for k, v in match.groupdict().items() if v is not None}
    language, before = _language_among(match["adjectives"] or ""), source.shadow[:start][-14:]
    relation: Relation = "translation" if "translation" in named else "edition"
    if "original" in named or loose("vodn|originaln").search(match[0]):
        relation = "original"
    if not language:
        # `Podle předlohy` and `z knihy` are as often said of a reprint or a picture.
        after = re.split(r"\.\s", source.shadow[end : end + 120])[0] * (relation == "original")
        translates = loose("prel|prekl").search(before + match[0] * ("book" in named) + after)
        is_bare = loose(r"ze? orig").match(match[0]) and not _lead(source, start)
        if relation == "translation" or not (is_bare or translates):
            return None
        relation = "original" if "book" in named else relation
    goes_on = re.match(r",?\s*(?:[a-z]|NAZV|S NÁZV|POD NÁZV)", source.passage.text[end : end + 12])
    # In `z překladu čínského originálu, který vyšel jako X` the title is the translation's.
    naming = goes_on and "prekladu" not in before and fragment("naming").match(source.shadow, end)
    kind = "original-phrase" if relation == "original" else "edition-phrase"
    end = naming.end() if naming else end
    return Announcement(source, start, end, relation, language, kind, _is_plural(source, match))


def _label(source: Source, match: re.Match[str], relation: Relation, kind: str) -> Announcement:
    start, end = match.span()
    # `Titolo originale inglese:` names the language after the label, `Die tschechische …` before.
    word = re.match(r" (\w+)( ?:|\n)?", source.shadow[end : end + 30])
    is_adjective = word and (word[2] or source.passage.text[end + 1].islower())
    before = "".join(re.findall(r"\w+ische $", source.shadow[max(0, start - 20) : start]))
    language = _language_among(before + match[0].rpartition("translation of")[2])
    if word and is_adjective and language_named(word[1]):
        language, end = language_named(word[1]), end + word.end(1)
    if language or loose(r"originalausgabe|original\b|transl").search(match[0]):
        relation = "original"
    return Announcement(source, start, end, relation, language, kind, _is_plural(source, match))


def _is_plural(source: Source, match: re.Match[str]) -> bool:
    # Only its accent tells `originálů` from the singular, and the shadow has none.
    printed = source.passage.text[match.start() : match.end()].lower()
    return "originálů" in printed or bool(fragment("plural").search(match[0]))


def _language_among(words: str) -> str | None:
    # `Published in Great Britain` and `bei Deutscher Verlag` name no language of the text.
    own = loose(r" (?:by|bei|im verlag|chez|nakladatel\w+) ").split(words)[0]
    named = (language_named(word.rstrip(",")) for word in re.split(r"[\s-]", own))
    return next(filter(None, named), None)


def _of_languages(source: Source) -> Iterator[Announcement]:
    text = source.shadow
    for match in wording("from_language").finditer(text):
        language = language_named(match[match.lastindex or 1])
        # In `z anglického vydání` the language belongs to a phrase that is read with its title.
        qualifies = loose(r" (?:prekl|vyd|verz|orig|translation|edition)").match(text, match.end())
        is_noun = match[0].endswith("iny")
        # `Z angličtiny` may as well belong to a textbook's exercises.
        translates = loose("pre[lkbv]").search(text[max(0, match.start() - 60) : match.end() + 90])
        if language and (translates if is_noun else not qualifies):
            yield Announcement(source, *match.span(), "edition", language)
    for match in loose(r"\b(\w+) translation from the (\w+)").finditer(text):
        if language_named(match[1]) and language_named(match[2]):
            yield Announcement(source, *match.span(), "translation", language_named(match[1]))
            yield Announcement(source, *match.span(), "original", language_named(match[2]))


def _lead(source: Source, start: int) -> str:
    """The sentence up to `start`. A capital letter opens a sentence, and so may a new line."""
    text = source.passage.text
    if text[start : start + 6].istitle() or loose(r"[A-Z] [a-z]").match(text, start):
        return ""
    sentence = re.split(r"(?<=\w\w)\.\s|[;|•]", text[max(0, start - 160) : start])[-1]
    *earlier, line = sentence.split("\n")
    wraps = earlier and (line or text[start])[:1].islower()
    return fold(f"{earlier[-1]} {line}" if wraps else line)


def _is_aside(source: Source, start: int, end: int) -> bool:
    """Whether the words are about a summary, a picture, a series or another book."""
    row, text = source.row_at(start), source.shadow
    label = text[start:end][-45:] + "".join(re.findall(r"^[^:\n]{0,12}:", text[end : end + 13]))
    # In a note on the author, `přeložila` tells what else she has done.
    paragraph = text[max(0, start - 300) : start].rpartition("\n\n")[2]
    places = {"other_titles": label, "biography": paragraph, "aside": _lead(source, start)}
    is_summary = text.startswith((" resume", " souhrn", " summary"), end)
    is_other = any(wording("subjects", name).search(words) for name, words in places.items())
    return is_summary or is_other or (row is not None and row.part in ("advertisement", "title"))
