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
from titulka.patterns.originals.extent import sentence_resumes
from titulka.patterns.originals.mentions import Mention
from titulka.patterns.originals.subtitles import Division, divisions, likeness, weighty_words
from titulka.patterns.words.languages import language_of
from titulka.patterns.words.lettercase import Cased, sentence_case
from titulka.patterns.words.lexicon import WORD, has_lexicon, kind_of
from titulka.patterns.words.wordings import is_genre, wording

# The share of the weight at which a reading is free of doubt, and at which one is still offered.
_SURE, _OFFERED = 0.88, 0.04
# How much more a candidate weighs for standing in a second place, and for having a record.
_REPEATED, _RECORDED = 12, 200
_MARKS = re.compile(r"\d+|[^\w\s'’.!?&-]|\b(?i:by|von|of|the|and)$|\bA THE\b")
_SLIP = re.compile(r"[^\W\d_]\d+[a-z]{2}|[a-z]\d[^\W\d_]|[a-z]I\b|^II |[|~^\\{}<>\[\ufffd]")


@dataclass(eq=False)
class _Candidate:
    division: Division
    is_labelled: bool
    recorded: bool
    weight: float = 0
    #: Each place that gives it, labelled ones first, and the title as each prints it.
    mentions: list[Mention] = field(default_factory=list)
    forms: list[str] = field(default_factory=list)


def weigh(
    mentions: Sequence[Mention], work: Work, book: Book, language: str | None
) -> FoundTitle | None:
    """The best title that the mentions give for the work, with its rivals."""
    candidates = sorted(_candidates(mentions, work, book, language), key=lambda each: -each.weight)
    if not candidates:
        return None
    # Unlabelled words may bear out an announced title, but never outweigh it.
    best = max(candidates, key=lambda each: each.is_labelled)
    places = [each for each in best.mentions if each.is_labelled == best.is_labelled]
    near = [each for each in candidates if any(mention in places for mention in each.mentions)]
    share = best.weight / max(1, sum(each.weight for each in near))
    against = [c for c in candidates if c not in near and _contradicts(c, best, language)]
    offered = near if best.is_labelled else candidates
    rivals = [c for c in offered if c is not best and c.weight >= _OFFERED * best.weight]
    found, other_case = _found(best, work, book, language)
    found.rivals = [_found(each, work, book, language)[0] for each in (*against, *rivals)[:2]]
    if against:
        return in_doubt(found, "conflict", other=found.rivals[0].text)
    if best.recorded:
        return found
    if other_case:
        recased = found.model_copy(update={"text": other_case, "rivals": []})
        found.rivals.insert(share < _SURE, recased)
    doubt = _doubt(found, best, share, work, book) or (other_case and "letter-case")
    return in_doubt(found, doubt, other=other_case) if doubt else found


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
                is_recorded = _is_recorded(title, division, work, book)
                new = _Candidate(division, mention.is_labelled, is_recorded)
                candidate = found.setdefault((title_key(title), division.numbering), new)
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
    matches = book.records_of(title, work.creators)
    return any(title_key(title) == title_key(match.matched) for match in matches)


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
) -> tuple[FoundTitle, str | None]:
    """The title in a record's letter case, and the other way to case it if that is unclear."""
    first, division, statement = candidate.mentions[0], candidate.division, book.statement
    # Where two places print the title, the one with the fewest capitals shows its names.
    forms = [form for form in candidate.forms if not _SLIP.search(form)] or candidate.forms
    text = min(forms, key=lambda form: sum(map(str.isupper, form)) / len(form))
    if "oorspronkelijke" in first.evidence.quote.lower():
        language = language or "dut"  # a label that was copied from the original
    language = language_of(text, first.language or language)
    printed = statement.title if work.treatment == "whole" else work.title
    own = (division.part_of and statement.part_title) or printed
    # A treaty's title is a name.
    is_name = not work.creators and wording("conventions", "treaty").search(fold(text))
    is_kept = is_name and not is_capitals(text)
    cased = Cased(text) if is_kept else sentence_case(text, language, book.context, own)
    # An alternative title is no part of a heading.
    is_open = cased.rival and split_alternative(cased.rival)[0] != split_alternative(cased.text)[0]
    return FoundTitle(
        text=romanised(cased.text, language) or cased.text,
        language=language,
        case_guessed=cased.text != text,
        part_of=division.part_of and sentence_case(division.part_of, language, (), printed).text,
        numbering=division.numbering,
        statement="part-title" if division.part_of else first.kind,
        evidence=[mention.evidence for mention in candidate.mentions],
    ), cased.rival if is_open else None


def _doubt(found: FoundTitle, best: _Candidate, share: float, work: Work, book: Book) -> str | None:
    """The name of the first question that the reading leaves open."""
    title, is_sure = split_alternative(found.text)[0], share >= _SURE
    printed = split_alternative(best.forms[0])[0]
    is_odd = not best.mentions[1:] and _holds_other_words(printed, found.language, work, book)
    is_long = len(weighty_words(title)) > len(weighty_words(work.title)) + 1
    doubts = {
        "other-script": all(map(has_other_script, best.forms)),
        "misread": _is_misread(found, book),
        "same-title": found.statement == "same-title",
        "unlabelled": not best.is_labelled,
        "part-or-whole": not is_sure and any(r.numbering != found.numbering for r in found.rivals),
        "extent": not is_sure or is_odd,
        "collection-title": is_generic(title) and (" " in title or found.statement == "draft"),
        "long-title": is_long and not book.record.get_fields("130", "240"),
    }
    return next((name for name, holds in doubts.items() if holds), None)


def _holds_other_words(title: str, language: str | None, work: Work, book: Book) -> bool:
    """Whether something in it looks like a number, a list, a person or the sentence around it."""
    has_marks = set(_MARKS.findall(title)) - set(_MARKS.findall(work.title))
    surnames = " ".join(map(surname, book.authors))
    has_author = likeness(surnames, title) > likeness(surnames, work.title)
    if has_marks or has_author or sentence_resumes(title.lower(), language, book.language):
        return True
    if language != "eng":
        return is_genre(title.split()[-1]) or (is_capitals(title) and "A" in title.split())
    words = (word for word in WORD.findall(title) if len(word) > 2)
    is_strange = any(kind_of(w, "eng") == "unknown" and not likeness(w, work.title) for w in words)
    # A capital on `The` opens a title, unless every word has one.
    return is_strange or bool(re.search(r"\w The ", title) and not title.istitle())


def _is_misread(found: FoundTitle, book: Book) -> bool:
    """Stray marks give a slip away; on a recognised page, so does a word that no dictionary has."""
    if _SLIP.search(found.text) and fold(found.text) != fold(book.statement.title):
        return True
    is_recognised = any(page.ocr and page.name == found.evidence[0].page for page in book.pages)
    if len(found.evidence) > 1 or not is_recognised or not has_lexicon(found.language):
        return False
    words = (word for word in WORD.findall(found.text) if len(word) > 2)
    unknown = (word for word in words if kind_of(word, found.language) == "unknown")
    return any(not likeness(word, book.statement.title) for word in unknown)
