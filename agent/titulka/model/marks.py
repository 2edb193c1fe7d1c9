"""Whether the page itself marks the words that a model points at as the original's title.

The pattern reader knows whole phrases. This knows only words, in any order and in more
languages, which is enough once a model has said where to look. Every word before the title must
be a known one, so "the author's previous novel", "original cover" and any instruction all fail.
"""

import re
from dataclasses import dataclass

from titulka.core.resources import code_table
from titulka.core.text import fold, is_capitals
from titulka.model.spots import Spot
from titulka.patterns.wordings import language_named, wording

_LONGEST_LEAD = 240
_BOUNDARY = re.compile(r"(?:(?<=\w{4})[.!?]|;)\s+|\n\n|\n(?=[^\Wa-zà-ÿčďěňřšťůž\d])|\(")


@dataclass(frozen=True)
class Mark:
    #: Where the announcing words start in the passage.
    start: int
    #: The language that they name.
    language: str | None
    #: False for a label such as `Eredeti cím:`.
    in_sentence: bool


def mark_before(spot: Spot, printed_title: str) -> Mark | None:
    """The words that announce `spot` as the original title of the work printed under that title."""
    text = spot.passage.text
    earliest = max(0, spot.start - _LONGEST_LEAD)
    end = earliest + len(text[earliest : spot.start].rstrip(' \n„“"»«‚:–—-'))
    boundaries = [match.end() for match in _BOUNDARY.finditer(text, earliest, end)]
    for start in reversed([0, *boundaries] if earliest == 0 else boundaries):
        lead = " ".join(text[start:end].split())
        words = _words(lead, printed_title)
        is_label = _is_label(words)
        if is_label or _is_sentence(words):
            languages = {language_named(word) for word in words if word.islower()} - {None}
            return (
                Mark(start, languages.pop() if languages else None, not is_label)
                if len(languages) < 2
                else None
            )
        # A line that opens with a name goes on with the sentence; any other break ends the search.
        if text[start - 1 : start] != "\n" or text[start - 2 : start] == "\n\n":
            break
    return None


def precedes_copyright(spot: Spot) -> bool:
    """Whether `spot` opens the very line that goes on to a copyright: `TITLE. Copyright © …`."""
    text = spot.passage.shadow
    opens_line = spot.start == 0 or text[spot.start - 1] == "\n"
    follows = re.match(r"(?:,? by [^\n©]{3,40}?)?[ .,]*(?:copyright|©)", text[spot.end :])
    key = fold(spot.text)
    about_a_part = wording("contents", "apparatus").match(key) or _is(
        "other_rights", key.split()[0]
    )
    return bool(opens_line and follows and len(key.split()) > 1 and not about_a_part)


def _words(lead: str, printed_title: str) -> list[str]:
    """Folded words; a name after a preposition, such as a publisher's, comes back as `Name`."""
    lead = re.sub(rf"(?i)(?<!\w){re.escape(printed_title)}(?!\w)", " ", lead)
    cased = not is_capitals(lead)
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+", lead):
        key = fold(word)
        named = words and (words[-1] == "Name" or _is("before_name", words[-1]))
        is_name = cased and word[0].isupper() and named and not _is_known(key)
        words.append("Name" if is_name else key)
    return words


def _is(kind: str, word: str) -> bool:
    return re.fullmatch("|".join(code_table("original-marks")[kind]), word) is not None


def _is_known(word: str) -> bool:
    kinds = ("original", "title", "label", "filler", "published", "naming", "before_name")
    return any(_is(kind, word) for kind in kinds) or language_named(word) is not None


def _has(kind: str, words: list[str]) -> bool:
    return any(_is(kind, word) for word in words)


def _is_label(words: list[str]) -> bool:
    says_so = _has("label", words) or (_has("original", words) and _has("title", words))
    return says_so and len(words) <= 7 and all(map(_is_known, words))


def _is_sentence(words: list[str]) -> bool:
    return (
        bool(words)
        and (_is("naming", words[-1]) or _is("title", words[-1]))
        and _has("original", words)
        and _has("published", words)
        and all(word == "Name" or _is_known(word) for word in words)
    )
