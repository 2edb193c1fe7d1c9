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
from titulka.patterns.words.wordings import OPENER, YEAR, function_words, is_subtitle, wording

#: A full stop after these ends no title.
ABBREVIATION = re.compile(r"\b(?:[^\W\d]|\d\d?|(?i:mrs?|ms|dr|st|sv|n[or]|vol|vs|jr|bd|mt|prof))$")
_BY = ("by", "bei", "chez", "par", "por", "von", "im", "od", "u")
_LABEL = re.compile(r"(?:\w+ ){0,3}?\w+:")
# A shorter line ends by choice; a longer one may have ended with the measure.
_FULL_LINE = 40


@dataclass(frozen=True)
class Break:
    left: str
    mark: str
    #: The words up to the next comma or line break, and those up to the one after.
    right: str
    following: str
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
        if self.mark[0] == "." and ABBREVIATION.search(self.left):
            return 0.5 * ("\n" in self.mark and not self.closed)
        inside = self.right.strip("()")
        if is_one_of(inside, self.book.authors) or (self.right[0] == "(" and is_imprint(inside)):
            return 0.99
        by_word = self._before_date_or_place() or self._before_name()
        if by_word or self.mark == " " or self.right[0].islower():
            return by_word
        if self.mark == "\n" and self._dangles:
            return 0.5 * is_imprint(self.right)
        return max(self._before_imprint(), self._at_line_end() if "\n" in self.mark else 0)

    @property
    def _dangles(self) -> bool:
        """Whether the last word waits for another, as `of` does."""
        last = "".join(fold(self.left).split()[-1:])
        return last in function_words(self.language) or self.left.endswith(("'s", "’s", "&", "–"))

    def _before_date_or_place(self) -> float:
        """In `published as X in 2015` they belong to the sentence, but may be the title's too."""
        if re.match(rf"{YEAR}|\d+[-–]\d+", self.right) and self.mark.isspace():
            return 0 if self.right[:4] in self.book.statement.title or self._dangles else 0.6
        where = re.match(r"(?i)(?:in|en|ve?) (.+?)(?: (?:by|in|en|par|bei) |$)", self.right)
        if not (where and self.in_sentence) or where[1] in self.book.statement.title:
            return 0
        if re.match(YEAR, where[1]):
            return 0.99
        is_place = is_place_or_date(where[1]) or language_named(where[1].split()[0])
        is_foreign = self.right.split()[0].lower() not in function_words(self.language)
        return (0.97 if is_foreign else 0.6 * ("publi" in self.label)) if is_place else 0

    def _before_name(self) -> float:
        """`by` and its kin bring in the author or the publisher, or are words of the title."""
        word, rest = self.right.split()[0].lower(), self.right.partition(" ")[2]
        is_last = word in _BY and f" {word} " not in rest.lower()
        if not is_last or not re.match(rf"(?:the )?{OPENER}", rest):
            return 0
        name = re.split(r"(?i) (?:in|en) |\(", rest)[0]
        if is_one_of(name, self.book.authors) or (is_imprint(name) and not is_place_or_date(name)):
            return 0.98
        awaits_name = re.search("publi|titel", self.label)  # `published as X by Y`
        if self.in_sentence and awaits_name and word not in self.label.split():
            return 0.95 if word not in function_words(self.language) or word == "by" else 0.5
        return 0.5 * (word == "by" and " " in name and is_name_shaped(name))

    def _before_imprint(self) -> float:
        """`Title, Publisher, Place 1999`: the title ends before the publisher, known or not."""
        has_comma = self.book.statement.title.count(",") > self.left.count(",")
        if is_place_or_date(self.right) and not self.following and not re.search(YEAR, self.right):
            return 0.1 if has_comma else 0.5  # a title may end with a town's name too
        if is_imprint(self.right) or opening_part(self.right):
            # A wrapped title may end on the publisher's line, or with a year.
            is_mixed = " by " in self.right.lower() or self.right[:4] in self.book.statement.title
            return 0.5 if is_mixed and not opening_part(self.right) else 0.98
        if is_place_or_date(self.following) or wording("parts", "dated").fullmatch(self.following):
            return 0.5 if has_comma or len(self.right.split()) > 4 else 0.95
        if self.mark[0] != ",":
            return 0.1 * (self.mark[0] == "." and not self.closed)  # the next sentence, perhaps
        return 0.02 if has_comma or share_of_words(self.right, self.language) > 0.6 else 0.3

    def _at_line_end(self) -> float:
        line, below = self.left.rpartition("\n")[2], self.right
        is_label = _LABEL.match(below) or wording("other_rights").match(shadow(below))
        if (is_label and not self.closed) or self.mark == ".\n":
            return 0.97
        if self.mark != "\n":
            return 0
        opens_subtitle = is_subtitle(below) and not (self.closed or is_capitals(below))
        if opens_subtitle or is_capitals(line) != is_capitals(below):
            return 0.95
        if self.in_sentence and self.closed:
            return 0.02
        if fold(below).split()[0] in function_words(self.language):
            return 0.05 if is_capitals(below) else 0.5
        # A title seldom has many fewer words than its translation.
        lacks_words = len(self.left.split()) < len(self.book.statement.title.split()) - 1
        is_full = len(line) + len(self.label) * ("\n" not in self.left) >= _FULL_LINE
        return (0.8, 0.7, 0.3)[lacks_words + is_full]
