"""Weighs the candidates for one work's original, and says what stays in doubt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from titulka.core.names import surname
from titulka.core.reading import FoundTitle, Work
from titulka.core.scripts import romanised
from titulka.core.text import fold, has_other_script, is_capitals
from titulka.core.uniform import is_generic, split_alternative, title_key
from titulka.patterns.book import Book
from titulka.patterns.messages import in_doubt
from titulka.patterns.originals.extent import czech_letters, sentence_resumes
from titulka.patterns.originals.mentions import Mention
from titulka.patterns.originals.subtitles import Division, divisions, likeness
from titulka.patterns.words.languages import language_of
from titulka.patterns.words.lettercase import Cased, sentence_case
from titulka.patterns.words.lexicon import WORD, has_lexicon, kind_of
from titulka.patterns.words.wordings import YEAR, function_words, is_genre, wording

# The share of the weight at which a reading is free of doubt, and at which one is still offered.
_SURE, _OFFERED = 0.88, 0.04
# How much more a candidate weighs for standing in a second place, and for having a record.
_REPEATED, _RECORDED = 12, 200
_GARBLED = re.compile(r"[^\W\d_]\d+[a-z]{2}|[a-z]\d[^\W\d_]|[a-z]I\b|[|~^\\{}<>\ufffd]")


@dataclass(eq=False)
class _Candidate:
    division: Division
    weight: float = 0
    recorded: bool = False
    #: Each place that gives it, labelled ones first, and the title as each prints it.
    mentions: list[Mention] = field(default_factory=list)
    forms: list[str] = field(default_factory=list)

    @property
    def is_labelled(self) -> bool:
        return self.mentions[0].is_labelled

    def shares_a_place(self, other: "_Candidate") -> bool:
        places = [each for each in self.mentions if each.is_labelled == self.is_labelled]
        return any(each is place for each in other.mentions for place in places)


def weigh(
    mentions: Sequence[Mention], work: Work, book: Book, language: str | None
) -> FoundTitle | None:
    """The best title that the mentions give for the work, with its rivals."""
    candidates = sorted(_candidates(mentions, work, book, language), key=lambda each: -each.weight)
    if not candidates:
        return None
    # Unlabelled words may bear out an announced title, but never outweigh it.
    best = max(candidates, key=lambda each: each.is_labelled)
    near = [each for each in candidates if best.shares_a_place(each)]
    share = best.weight / max(1, sum(each.weight for each in near))
    against = [
        each for each in candidates if each not in near and _contradicts(each, best, language)
    ]
    offered = [*against, *near] if best.is_labelled else candidates
    rivals = [
        each
        for each in offered
        if each is not best and (each in against or each.weight >= _OFFERED * best.weight)
    ]
    found, cased = _found(best, work, book, language)
    found.rivals = [_found(each, work, book, language)[0] for each in rivals[:2]]
    if cased.rival and not best.recorded:
        found.rivals.insert(
            share < _SURE, found.model_copy(update={"text": cased.rival, "rivals": []})
        )
    if against:
        return in_doubt(
            found,
            "conflict",
            other=found.rivals[0].text if not cased.rival else against[0].division.title,
        )
    doubt = None if best.recorded else _doubt(found, best, share, work, book)
    if not doubt and cased.rival and not best.recorded:
        return in_doubt(found, "letter-case", other=cased.rival)
    return in_doubt(found, doubt, other=work.title) if doubt else found


def _candidates(
    mentions: Sequence[Mention], work: Work, book: Book, language: str | None
) -> list[_Candidate]:
    found: dict[tuple[str, str | None], _Candidate] = {}
    for mention in sorted(mentions, key=lambda mention: not mention.is_labelled):
        chances: dict[_Candidate, float] = {}
        for extent in mention.extents:
            for division in divisions(extent.text, work, book):
                title = romanised(division.title, mention.language or language)
                if title is None:
                    continue  # no table gives it in the Latin alphabet
                # A title from which the article is already gone agrees with one that has it.
                key = (fold(title), division.numbering)
                key = key if key in found else (title_key(title), division.numbering)
                candidate = found.setdefault(
                    key, _Candidate(division, recorded=_is_recorded(title, division, work, book))
                )
                if candidate not in chances:
                    candidate.mentions.append(mention)
                    candidate.forms.append(division.title)
                chances[candidate] = chances.get(candidate, 0) + extent.chance * division.chance
        for candidate, chance in chances.items():
            start = _RECORDED if candidate.recorded else 1
            candidate.weight += chance * (start + _REPEATED * candidate.weight)
    return list(found.values())


def _is_recorded(title: str, division: Division, work: Work, book: Book) -> bool:
    """Whether the author has a record with this title; a whole's record is not its part's."""
    if not work.creators or division.numbering or (book.statement.parts and not division.part_of):
        return False
    return any(
        title_key(title) == title_key(m.matched) for m in book.records_of(title, work.creators)
    )


def _contradicts(other: _Candidate, best: _Candidate, language: str | None) -> bool:
    """Whether another place names a different work, rather than more or less of the same title."""
    mention, title = other.mentions[0], other.division.title
    if other.weight < 0.5 or has_other_script(title) != has_other_script(best.division.title):
        return False
    if other.is_labelled:
        ours, theirs = title_key(best.division.title), title_key(title)
        return other.weight >= _SURE or not (ours in theirs or theirs in ours)
    is_clear = mention.kind == "copyright-line" and len(mention.extents) == 1 and " " in title
    is_apart = best.is_labelled and not likeness(best.mentions[0].text, mention.text)
    return is_clear and is_apart and language_of(title, None) == language


def _found(
    candidate: _Candidate, work: Work, book: Book, language: str | None
) -> tuple[FoundTitle, Cased]:
    first, division, statement = candidate.mentions[0], candidate.division, book.statement
    # Where two places print the title, the one with the fewest capitals shows its names.
    text = min(
        candidate.forms,
        key=lambda form: (bool(_GARBLED.search(form)), sum(map(str.isupper, form)) / len(form)),
    )
    if first.announcement and "oorspronkelijke" in first.announcement.words:
        language = language or "dut"  # a label that was copied from the original
    language = language_of(text, first.language or language)
    if language == "eng" and re.search(r" [IVX]+\.$", text):
        text = text.removesuffix(".")  # English writes no full stop after an ordinal
    printed = (
        statement.part_title
        if division.part_of
        else statement.title
        if work.treatment == "whole"
        else work.title
    )
    cased = sentence_case(text, language, book.context, printed or "")
    # A treaty's title is a name, and a heading is in a record's letter case already.
    is_treaty = not work.creators and wording("conventions", "treaty").search(fold(text))
    is_heading = first.kind in ("cip", "draft") and not text.istitle()
    if (is_treaty or is_heading) and not is_capitals(text):
        cased = Cased(text)
    if cased.rival and split_alternative(cased.rival)[0] == split_alternative(cased.text)[0]:
        cased = Cased(cased.text, cased.changed)  # an alternative title is no part of a heading
    whole = division.part_of and sentence_case(division.part_of, language, (), statement.title).text
    return FoundTitle(
        text=romanised(cased.text, language) or cased.text,
        language=language,
        case_guessed=cased.changed,
        part_of=whole,
        numbering=division.numbering,
        statement=first.kind,
        evidence=[mention.evidence for mention in candidate.mentions],
    ), cased


def _doubt(found: FoundTitle, best: _Candidate, share: float, work: Work, book: Book) -> str | None:
    """The name of the first question that the reading leaves open."""
    title, words = found.text, found.text.split()
    if all(map(has_other_script, best.forms)):
        return "other-script"
    if _is_misread(found, book):
        return "misread"
    if not best.is_labelled or found.statement == "same-title":
        return "same-title" if best.is_labelled else "unlabelled"
    if share < _SURE and any(rival.numbering != found.numbering for rival in found.rivals):
        return "part-or-whole"
    if share < _SURE or (
        len(best.mentions) < 2 and _holds_other_words(best.forms[0], found.language, work, book)
    ):
        return "extent"
    if is_generic(title) and len(words) > 1:
        return "collection-title"
    if len(words) > 4 + len(work.title.split()) and work.title.istitle() and work.title in title:
        found.rivals.append(found.model_copy(update={"text": work.title, "rivals": []}))
        return "long-title"
    return None


def _holds_other_words(title: str, language: str | None, work: Work, book: Book) -> bool:
    """Whether something in it looks like a date, a person or the sentence around it."""
    if any(number not in work.title for number in re.findall(rf"{YEAR}|^\d+\. |#\d+", title)):
        return True
    has_czech = language not in (None, "cze", "slo") and (
        czech_letters(language) & set(title.lower()) or re.search(r"(?:ého|ové)\b", title)
    )
    has_author = any(
        likeness(surname(name), title) > likeness(surname(name), work.title)
        for name in book.authors
    )
    if has_czech or has_author or sentence_resumes(title, language, book.language):
        return True
    if language != "eng":
        return len(title.split()) > 2 and is_genre(title.split()[-1])
    words = WORD.findall(title)
    unknown = [
        kind_of(word, "eng") == "unknown" and not likeness(word, work.title) for word in words
    ]
    has_small_word = any(word in function_words("eng") for word in words)
    # A capital on `The` opens a title, unless every word has one.
    opens_again = re.search(r"\w The ", title) and (has_small_word or any(unknown))
    return bool(opens_again) or any(
        word.islower()
        for word, is_unknown in zip(words, unknown, strict=True)
        if is_unknown and len(word) > 2
    )


def _is_misread(found: FoundTitle, book: Book) -> bool:
    """Stray marks give a slip away; on a recognised page, so does a word that no dictionary has."""
    if _GARBLED.search(found.text) and fold(found.text) != fold(book.statement.title):
        return True
    is_recognised = any(page.ocr and page.name == found.evidence[0].page for page in book.pages)
    if len(found.evidence) > 1 or not is_recognised or not has_lexicon(found.language):
        return False
    words = (word for word in WORD.findall(found.text) if len(word) > 2)
    unknown = (word for word in words if kind_of(word, found.language) == "unknown")
    return any(not likeness(word, book.statement.title) for word in unknown)
