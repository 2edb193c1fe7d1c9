"""Makes contained works of those that a model lists, from the book's own words only."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from titulka.core.messages import tr
from titulka.core.names import is_possessive_of, same_name, surname
from titulka.core.passages import Passage, field_text
from titulka.core.reading import Evidence, Name, Work
from titulka.core.text import fold
from titulka.core.uniform import bare, is_generic, title_key
from titulka.identify.records import is_text
from titulka.model.answer import Complaint, WorkAnswer
from titulka.model.spots import Spot, find_spots, printed_spots
from titulka.patterns.book import Book
from titulka.patterns.credits import name_case, person
from titulka.patterns.listing import announced_count

_ADVERTISES = re.compile(
    r"tehoz autora|stejneho autora|teze autorky|dale vys|dosud vys|jiz vys|uz vys|pripravujeme"
    r"|dalsi (?:knih|dil|titul)|v (?:teto |teze )?edici|also by|same author|other (?:books|titles)"
    r"|autor\w* (?:\w+ )?(?:knih|romanu|bestseller)|author of"
)


@dataclass
class Lister:
    book: Book
    saw_images: bool
    complaints: list[Complaint] = field(default_factory=list)

    def __post_init__(self) -> None:
        fields = self.book.draft.get_fields("245", "505")
        own = [Passage(field_text(each, "abgnprt"), each.tag) for each in fields]
        self._passages = [*self.book.passages, *own]

    def work(self, claim: WorkAnswer) -> Work | None:
        """The work, in doubt; None when its title is nowhere in the book."""
        language = next(iter(self.book.languages), None)
        if spot := self._title_spot(claim.title):
            title, evidence = self.book.cased(bare(spot.text), language)[0], spot.evidence
        elif self.saw_images and not find_spots(claim.title, self._passages) and fold(claim.title):
            title, evidence = bare(claim.title), Evidence(source="model", quote=claim.title)
        else:
            self.complaints.append(Complaint("title_not_found", claim.title))
            return None
        creators = self._names(claim.authors, "aut")
        main_entry = self.book.main_entry
        work = Work(
            title=title,
            numbering=self._printed(claim.numbering),
            responsibility=self._printed(claim.responsibility),
            creators=creators or ([main_entry] if main_entry else []),
            contributors=self._names(claim.translators, "trl") + self._names(claim.editors, "edt"),
            languages=self.book.languages[:1],
            treatment="independent" if claim.treatment == "whole" else claim.treatment,
            reason=reason_of(claim),
            doubt=tr(
                "Seznam děl a způsob jejich zápisu zvolil model. Odpovídá knize?",
                "The model chose the list of works and their treatment. Does it fit the book?",
            ),
            evidence=[evidence],
        )
        untie(work, claim)
        return work

    def bears_out(self, works: Sequence[Work]) -> bool:
        """Whether the evidence alone shows these to be the book's works, all of them, in order.

        The title must announce that many, one passage must name just these of the author's
        recorded works, and nothing in them may rest on the model.
        """
        author = self.book.main_entry
        spots = [spot for work in works if (spot := self._title_spot(work.title))]
        if not author or not len({fold(w.title) for w in works}) == len(spots) == len(works):
            return False
        passage = spots[0].passage
        pieces = re.split(r"[\n,;:•·*/–—]|\.\.+| a | and ", passage.text)
        recorded = {title_key(piece.strip(" .")) for piece in pieces if self._is_recorded(piece)}
        return (
            announced_count(self.book) == len(works)
            and all(s.passage is passage and s.legible and s.stands_alone for s in spots)
            and [spot.start for spot in spots] == sorted(spot.start for spot in spots)
            and not _ADVERTISES.search(passage.shadow)
            and recorded
            <= {title_key(w.title) for w in works} | {title_key(self.book.statement.title)}
            and all(self._is_recorded(work.title) and _is_plain(work, author) for work in works)
        )

    def _is_recorded(self, title: str) -> bool:
        author, title = self.book.main_entry, title.strip(" .")
        matches = self.book.records_of(title, [author]) if author and fold(title) else []
        return not is_generic(title) and any(m.exact and is_text(m.authority) for m in matches)

    def _title_spot(self, title: str) -> Spot | None:
        spots = printed_spots(title, self._passages)
        return min(spots, key=lambda spot: not spot.stands_alone, default=None)

    def _printed(self, words: str | None) -> str | None:
        spots = printed_spots(words or "", self._passages)
        return name_case(spots[0].text) if spots else None

    def _names(self, claimed: Sequence[str], role: str) -> list[Name]:
        names = []
        for name in filter(fold, claimed):
            if self._is_named(name):
                names.append(person(name_case(name), role, self.book))
            else:
                self.complaints.append(Complaint("name_not_found", name))
        return list({name.text: name for name in names}.values())

    def _is_named(self, name: str) -> bool:
        """Czech inflects names and title pages shorten them, so the surname's stem is enough."""
        if any(same_name(name, known.text) for known in self.book.names):
            return True
        family = fold(surname(name)).rpartition(" ")[2]
        stem = family[: max(4, len(family) - 2)]
        words = {word for passage in self._passages for word in fold(passage.text).split()}
        return bool(family) and any(
            (word.startswith(stem) and len(word) <= len(family) + 3) or is_possessive_of(word, name)
            for word in words
        )


def untie(work: Work, claim: WorkAnswer) -> bool:
    """Take the model's base form of an inflected title; says whether there was one."""
    nominative = bare(claim.nominative_title or "")
    printed = {word[:3] for word in fold(work.title).split()}
    stems = {word[:3] for word in fold(nominative).split()}
    if not stems & printed or fold(nominative) == fold(work.search_title or work.title):
        return False
    by_author = any(is_possessive_of(w, c.text) for w in work.title.split() for c in work.creators)
    work.search_title, work.tied_to = nominative, "author" if by_author else "titles"
    return True


def reason_of(claim: WorkAnswer) -> str:
    said = claim.reason or tr("bez zdůvodnění.", "no reason given.")
    return tr(f"Podle modelu: {said}", f"In the model's view: {said}")


def _is_plain(work: Work, author: Name) -> bool:
    return (
        work.treatment == "independent"
        and [name.text for name in work.creators] == [author.text]
        and not (work.numbering or work.responsibility or work.contributors or work.search_title)
    )
