"""How each contained work is treated ("Několik děl se společným názvem")."""

from dataclasses import dataclass
from functools import cached_property

from titulka.core.reading import Work
from titulka.core.text import fold
from titulka.core.uniform import is_generic
from titulka.identify.records import is_text
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import Listing, announced_count, collection_kind
from titulka.patterns.messages import say
from titulka.patterns.words.wordings import wording

# A contents page with more works or authors than this is an anthology's or an edited volume's.
_FEW = 5


@dataclass(frozen=True)
class Signs:
    """What the book shows of a list as a whole."""

    book: Book
    listing: Listing
    #: The listed works, without prefaces, indexes and other apparatus.
    works: list[Work]

    @cached_property
    def kind(self) -> str | None:
        named = collection_kind(self.book.statement.wording)
        return named or ("works" if self.listing.originals else None)

    @cached_property
    def count(self) -> int | None:
        """How many works the book says that it holds."""
        # Lines with no label in the plural may as well be one title with its subtitle or series.
        originals = self.listing.originals
        is_guess = any(each.kind == "original-lines" or not each.is_labelled for each in originals)
        is_told = collection_kind(self.book.statement.wording) or not is_guess
        return announced_count(self.book) or (len(originals) if is_told else None)

    @cached_property
    def recorded(self) -> list[Work]:
        return [work for work in self.works if has_record(work, self.book)]

    @property
    def authors(self) -> int:
        return len({work.creators[0].text if work.creators else None for work in self.works})

    @property
    def show_no_works(self) -> bool:
        """Whether a contents page lists chapters, or the many pieces of an anthology."""
        if self.kind == "pieces":
            return not self.count and self.authors > _FEW
        is_by_several = self.authors > 1 and len(self.works) <= _FEW
        return not (self.kind or is_by_several or len(self.recorded) > 1)

    def why_independent(self, work: Work) -> str | None:
        is_law = wording("conventions", "law").search(fold(work.title))
        reasons = {
            "no-collective-title": self.listing.source == "title-statement",
            "recorded": work in self.recorded,
            "whole-works": self.kind == "works",
            "law": is_law and self.book.is_jurisdiction,
            "own-authors": self.authors > 1 and not self.listing.is_plain_note,
        }
        return next((name for name, holds in reasons.items() if holds), None)

    def treat(self, work: Work) -> None:
        """Set the work's treatment, its reason, and the first question that it leaves open."""
        work.doubt = work.doubt or self._doubt_of_list()
        if work not in self.works:
            work.treatment, reason = "note", "apparatus"
        elif why := self.why_independent(work):
            work.treatment, reason = "independent", why
        elif self.listing.is_plain_note:
            work.treatment, reason = "note", "as-drafted"
        elif self.recorded and not self.kind:
            work.treatment, reason = "independent", "beside-independent"
            work.doubt = work.doubt or say("is-independent")
        else:
            work.treatment, reason = "searchable", "searchable"
        work.statement, work.reason = self.listing.source, say(reason)
        is_unproven = work.treatment == "independent" and work not in self.recorded
        if is_unproven and not work.doubt and (is_generic(work.title) or not work.creators):
            work.doubt = say("generic" if is_generic(work.title) else "anonymous", title=work.title)

    def _doubt_of_list(self) -> str | None:
        source, found = self.listing.source, len(self.works)
        is_complete = not self.listing.partial and source != "title-statement"
        if is_complete and self.count and self.count != found:
            return say("miscount", count=self.count, found=found)
        if source == "contents-page" and not self.count and len(self.recorded) < found:
            return say("chapters")
        # Something besides their place on the title page must show that lines are titles.
        is_announced = self.count or collection_kind(self.book.statement.wording)
        is_marked = self.recorded or all(w.numbering or w.responsibility for w in self.works)
        is_shown = is_announced or is_marked or self.book.is_jurisdiction
        return say("title-page-lines") if source == "title-page-list" and not is_shown else None


def is_apparatus(title: str) -> bool:
    """Whether the title is that of a preface, an index or the like."""
    match = wording("contents", "apparatus").match(fold(title))
    return match is not None and len(fold(title)[match.end() :].split()) <= 3


def has_record(work: Work, book: Book) -> bool:
    title = work.search_title or work.title
    matches = book.records_of(title, work.creators)
    if not work.creators:
        matches += [m for m in book.authorities.works_titled(title) if m.authority.tag == "110"]
    return any(is_text(match.authority) for match in matches)
