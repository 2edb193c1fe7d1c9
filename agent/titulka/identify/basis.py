"""What a work's uniform title rests on: one finding, whichever source gave it."""

from dataclasses import dataclass, field
from typing import Literal

from titulka.core.lookup import Authority
from titulka.core.reading import Evidence
from titulka.core.suggestion import Candidate
from titulka.core.uniform import Pair

Origin = Literal[
    "decision", "authority", "precedent", "wikidata", "original", "convention", "printed"
]


@dataclass(frozen=True)
class Basis:
    origin: Origin
    #: The title's subfields without $l.
    title: list[Pair]
    #: An authority record of the work, in any language.
    record: Authority | None = None
    #: Whether this finding itself shows the book to be a translation.
    shows_translation: bool = False
    original_language: str | None = None
    doubt: str | None = None
    #: Whether a record ties this author and the printed title to the work.
    is_tied: bool = False
    #: Whether the reader named the same work as that record.
    is_seconded: bool = False
    #: Whether the book names another work than that record.
    is_contested: bool = False
    evidence: list[Evidence] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)

    @property
    def main_title(self) -> str:
        """The first subfield, with any qualifier and closing mark."""
        return self.title[0][1]

    @property
    def wording(self) -> str:
        return " ".join(value for _, value in self.title)
