"""Finds the model's words in the draft and on the pages, so that the book's own can be used."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from titulka.core.languages import without_any_article
from titulka.core.passages import Passage, shadow
from titulka.core.reading import Evidence
from titulka.core.text import plain

_BETWEEN_WORDS = r"(?:(?!\n\n)[\W_]){1,8}"
_MOST_SPOTS = 20


@dataclass(frozen=True)
class Spot:
    passage: Passage
    start: int
    end: int

    @property
    def text(self) -> str:
        return " ".join(self.passage.text[self.start : self.end].split())

    @property
    def evidence(self) -> Evidence:
        return self.passage.evidence(self.start, self.end)

    @property
    def legible(self) -> bool:
        return self.passage.is_sure(self.start, self.end)

    @property
    def is_dictated(self) -> bool:
        """Whether it stands in, or just after, an instruction printed on the page."""
        return self.passage.is_commanded(self.start, self.end)

    @property
    def stands_alone(self) -> bool:
        """Whether a line break or punctuation parts it from the words on either side."""
        text = self.passage.text
        return bool(
            re.search(r"(?:^|[\n,;:•·*/(„“\"–—]|\d\.| a| and) ?$", text[: self.start][-8:])
            and re.match(r" ?(?:$|[\n,;.•·*/()“”\"–—]|\d+\n|a |and )", text[self.end :])
        )

    def with_article(self) -> "Spot":
        """The spot with the article before it, which a model tends to leave out."""
        before = re.search(r"\b[A-Z]\w{0,3}[ '’]$", self.passage.text[: self.start][-8:])
        if before and without_any_article(before[0] + self.text) == self.text:
            return Spot(self.passage, self.start - len(before[0]), self.end)
        return self


def find_spots(words: str, passages: Sequence[Passage]) -> list[Spot]:
    """Where `words` stand, whatever their case, accents, punctuation and line breaks."""
    return [spot for spot, _ in zip(_spots(words, passages), range(_MOST_SPOTS), strict=False)]


def printed_spots(words: str, passages: Sequence[Passage]) -> list[Spot]:
    """The same, without those that an instruction dictates."""
    return [spot for spot in find_spots(words, passages) if not spot.is_dictated]


def _spots(words: str, passages: Sequence[Passage]) -> Iterator[Spot]:
    tokens = re.findall(r"[^\W_]+", shadow(plain(words)))
    if not tokens:
        return
    pattern = re.compile(rf"(?<!\w){_BETWEEN_WORDS.join(tokens)}(?!\w)[?!]*")
    for passage in passages:
        for match in pattern.finditer(passage.shadow):
            unclosed = match[0].count("(") > match[0].count(")")
            closes = unclosed and passage.text.startswith(")", match.end())
            yield Spot(passage, match.start(), match.end() + closes)
