"""How each contained work is treated ("Několik děl se společným názvem")."""

from dataclasses import dataclass
from typing import Literal

from titulka.core.reading import Treatment, Work
from titulka.core.text import fold
from titulka.core.uniform import is_generic
from titulka.patterns.contents.listing import Listing
from titulka.patterns.messages import say
from titulka.patterns.words.wordings import wording

# A contents page with more works or authors than this is an anthology's or an edited volume's.
_FEW = 5
_KINDS = {"title": "title-statement", "title page": "title-page-list", "contents": "contents-page"}


@dataclass(frozen=True)
class Signs:
    """What the book shows of a list as a whole."""

    #: The listed works, without prefaces, indexes and other apparatus.
    works: list[Work]
    #: Those of them that have an authority record.
    recorded: list[Work]
    #: What the collective title names, and how many.
    kind: Literal["works", "pieces"] | None
    announced: int | None
    #: Whether all are laws of the jurisdiction in the main entry.
    legal: bool
    #: Whether only lines that may be several originals suggest several works.
    is_guess: bool

    @property
    def authors(self) -> int:
        return len({work.creators[0].text if work.creators else None for work in self.works})

    @property
    def show_chapters(self) -> bool:
        by_several = self.authors > 1 and len(self.works) <= _FEW
        return not (self.kind or len(self.recorded) > 1 or by_several)

    @property
    def show_anthology(self) -> bool:
        return self.kind == "pieces" and not self.announced and self.authors > _FEW


def treat(work: Work, listing: Listing, signs: Signs) -> None:
    """Set the work's treatment, its reason, and the first question that it leaves open."""
    work.statement = _KINDS.get(listing.source, "draft-list")
    work.treatment, work.reason, guess = _treatment(work, listing, signs)
    work.doubt = work.doubt or _doubt_of_list(listing, signs) or _doubt_of_work(work, guess, signs)


def is_apparatus(title: str) -> bool:
    """Whether the title is that of a preface, an index or the like."""
    key = fold(title)
    match = wording("contents", "apparatus").match(key)
    return match is not None and len(key[match.end() :].split()) <= 3


def _is_among(work: Work, works: list[Work]) -> bool:
    return any(work is other for other in works)


def _treatment(work: Work, listing: Listing, signs: Signs) -> tuple[Treatment, str, str | None]:
    """The treatment, its reason, and the question if it is a guess."""
    if not _is_among(work, signs.works):
        return "note", say("apparatus"), None
    if reason := _why_independent(work, listing, signs):
        return "independent", reason, None
    if listing.source == "note":
        return "note", say("as-drafted"), None
    if signs.recorded and not signs.kind:
        return "independent", say("beside-independent"), say("is-independent")
    return "searchable", say("searchable"), None


def _why_independent(work: Work, listing: Listing, signs: Signs) -> str | None:
    if listing.source == "title":
        return say("no-collective-title")
    if _is_among(work, signs.recorded):
        return say("recorded")
    if signs.kind == "works":
        return say("whole-works")
    if signs.legal:
        return say("law")
    if signs.authors > 1 and listing.source != "note":
        return say("own-authors")
    return None


def _doubt_of_list(listing: Listing, signs: Signs) -> str | None:
    count, found = signs.announced, len(signs.works)
    should_tally = not listing.partial and listing.source != "title"
    if should_tally and count and count != found:
        return say("miscount", count=count, found=found)
    if listing.source == "contents" and not count and len(signs.recorded) < found:
        return say("chapters")
    if listing.source == "title page" and not _are_titles(signs):
        return say("title-page-lines")
    return None


def _are_titles(signs: Signs) -> bool:
    """Whether anything but their place on the title page shows lines to be titles."""
    if (signs.kind and not signs.is_guess) or signs.recorded or signs.legal:
        return True
    return all(work.numbering or work.responsibility for work in signs.works)


def _doubt_of_work(work: Work, guess: str | None, signs: Signs) -> str | None:
    if work.treatment != "independent" or _is_among(work, signs.recorded):
        return None
    if is_generic(work.title):
        return say("generic", title=work.title)
    if guess or work.creators:
        return guess
    return say("anonymous", title=work.title)
