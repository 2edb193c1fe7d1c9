"""The chance that a title ends at a comma, a line break or a small word."""

import re
from dataclasses import dataclass

from titulka.core.passages import shadow
from titulka.core.text import fold, is_capitals
from titulka.patterns.book import Book
from titulka.patterns.parts.sources import opening_part
from titulka.patterns.words.imprints import is_imprint, is_place_or_date
from titulka.patterns.words.languages import language_named
from titulka.patterns.words.lexicon import share_of_words
from titulka.patterns.words.names import is_name_shaped, is_one_of
from titulka.patterns.words.wordings import OPENER, YEAR, function_words, is_genre, wording

#: A full stop after these ends no title.
ABBREVIATION = re.compile(r"\b(?:[^\W\d]|\d\d?|(?i:mrs?|ms|dr|st|sv|n[or]|vol|vs|jr|bd|mt|prof))$")
_ARTICLES = ("a", "an", "the", "ein", "eine", "der", "die", "das", "un", "une", "le")
# A word that brings in a publisher, and the word of a label that makes the reader wait for it.
_BY = {"by": "publish", "bei": "titel", "chez": "titre", "par": "titre", "por": "titulo"}
# A shorter line ends by choice; a longer one may have ended with the measure.
_FULL_LINE = 40


@dataclass(frozen=True)
class Break:
    left: str
    mark: str
    #: The words up to the next comma or line break, then the further such pieces.
    right: str
    later: list[str]
    #: The words that announce the title, and whether it stands in their sentence.
    label: str
    in_sentence: bool
    #: Whether that sentence is seen to go on after the title.
    closed: bool
    language: str | None
    book: Book

    @property
    def chance(self) -> float:
        if not fold(self.right) or self.left.count("(") > self.left.count(")"):
            return 0
        if self.mark[0] == "." and ABBREVIATION.search(self.left) and not opening_part(self.right):
            return 0.5 * ("\n" in self.mark and not self.closed)
        inside = self.right.strip("()")
        if (self.mark != " " or self.right[0] == "(") and is_one_of(inside, self.book.authors):
            return 0.99
        if self.right[0] == "(" and any(map(is_imprint, [inside, *self.later])):
            return 0.99
        if by_word := self._before_date_or_place() or self._before_name():
            return by_word
        if self.mark == " " or self.right[0].islower():
            return 0
        return max(self._before_imprint(), self._at_line_end() if "\n" in self.mark else 0)

    @property
    def _dangles(self) -> bool:
        """Whether the last word waits for another, as `of` does."""
        last = "".join(fold(self.left).split()[-1:])
        return last in function_words(self.language) or self.left.endswith(("'s", "’s", "&", "–"))

    def _before_date_or_place(self) -> float:
        """In `published as X in 2015` they belong to the sentence, but may be the title's too."""
        is_published = "publi" in self.label
        if re.match(rf"{YEAR}|\d+[-–]\d+", self.right) and self.mark in (" ", "\n"):
            is_own = self.right[:4] in self.book.statement.title or self._dangles
            return 0 if is_own else 0.7 if is_published else 0.3
        where = re.match(r"(in|en|ve?) (.+?)(?: (?:by|in|en|par|bei) |$)", self.right)
        if not where or not self.in_sentence:
            return 0
        if re.match(YEAR, where[2]):
            return 0.99 * (where[2][:4] not in self.book.statement.title)
        if not (is_place_or_date(where[2]) or language_named(where[2].split()[0])):
            return 0
        return (
            0.97 if where[1][0] == "v" else is_published * (0.6 if self.language == "eng" else 0.97)
        )

    def _before_name(self) -> float:
        """`by` and its kin bring in the author or the publisher, or are words of the title."""
        word, _, rest = self.right.partition(" ")
        if word not in (*_BY, "von", "im", "od", "u") or not re.match(rf"(?:the )?{OPENER}", rest):
            return 0
        name = re.split(r" (?:in|en) |\(", rest)[0]
        if is_one_of(name, self.book.authors):
            return 0.99
        if f" {word} " in rest:
            return 0.1
        if is_imprint(name) and not is_place_or_date(name):
            return 0.98
        if (
            self.in_sentence
            and _BY.get(word, "\0") in self.label
            and word not in self.label.split()
        ):
            return 0.95
        return 0.5 * (word == "by" and (self.mark != " " or (" " in name and is_name_shaped(name))))

    def _before_imprint(self) -> float:
        """`Title, Publisher, Place 1999`: the title ends before the publisher, known or not."""
        commas = self.book.statement.title.count(",")
        following = "".join(self.later[:1])
        is_wrap = self.mark == "\n"
        if is_place_or_date(self.right) and not following and not re.search(YEAR, self.right):
            return 0.1 if commas else 0.5  # a title may end with a town's name too
        if is_imprint(self.right) or opening_part(self.right):
            return 0.5 if is_wrap and self._dangles else 0.98
        if is_place_or_date(following) or re.fullmatch(
            rf"(?:{OPENER}\w+ ){{1,2}}{YEAR}\W*", following
        ):
            if is_wrap and self._dangles:
                return 0
            return 0.5 if commas > self.left.count(",") or len(self.right.split()) > 4 else 0.95
        if self.mark[0] != ",":
            return 0.1 * (self.mark[0] == "." and not self.closed)  # the next sentence, perhaps
        return 0.02 if commas or share_of_words(self.right, self.language) > 0.6 else 0.3

    def _at_line_end(self) -> float:
        line, following = self.left.rpartition("\n")[2], self.right
        if self._dangles and self.mark == "\n":
            return 0
        is_label = re.match(r"(?:\w+ ){0,3}?\w+:", following)
        if not self.closed and (is_label or wording("other_rights").match(shadow(following))):
            return 0.98
        if self.mark != "\n":
            return 0.95 * (self.mark == ".\n")
        first = fold(following).split()[0]
        is_subtitle = is_genre(following) or (first in _ARTICLES and not is_capitals(following))
        if is_subtitle or (is_capitals(line) != is_capitals(following) and len(following) > 4):
            return 0.95
        if self.in_sentence and self.closed:
            return 0.02
        if first in function_words(self.language):
            return 0.05 if is_capitals(following) else 0.5
        # A title seldom has many fewer words than its translation.
        lacks_words = len(self.left.split()) < len(self.book.statement.title.split()) - 1
        is_full = len(line) + len(self.label) * ("\n" not in self.left) >= _FULL_LINE
        return (0.8, 0.7, 0.3)[lacks_words + is_full]
