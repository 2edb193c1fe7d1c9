"""How each contained work is treated ("Několik děl se společným názvem")."""

from dataclasses import dataclass
from typing import Literal

from titulka.core.messages import tr
from titulka.core.reading import Treatment, Work
from titulka.core.text import fold
from titulka.core.uniform import is_generic
from titulka.patterns.listing import Listing
from titulka.patterns.wordings import wording

# A contents page with more works or authors than this is an anthology's or an edited volume's.
_FEW = 5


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
    kinds = {"title page": "title-page-list", "contents": "contents-page"}
    work.statement = kinds.get(listing.source, "draft-list")
    work.treatment, work.reason, guess = _treatment(work, listing, signs)
    work.doubt = work.doubt or _doubt_of_list(listing, signs) or _doubt_of_work(work, guess, signs)


def is_apparatus(title: str) -> bool:
    """Whether the title is that of a preface, an index or the like."""
    key = fold(title)
    match = wording("contents", "apparatus").match(key)
    return match is not None and len(key[match.end() :].split()) <= 3


def reason_no_collective_title() -> str:
    return tr("Zdroj nemá společný název.", "The resource has no collective title.")


def reason_whole_works() -> str:
    return tr("Společný název označuje celá díla.", "The collective title names whole works.")


def reason_searchable() -> str:
    return tr(
        "Nic nesvědčí o samostatném díle, ale název má být vyhledatelný.",
        "Nothing marks it as an independent work, but its title should be searchable.",
    )


def _is_among(work: Work, works: list[Work]) -> bool:
    return any(work is other for other in works)


def _treatment(work: Work, listing: Listing, signs: Signs) -> tuple[Treatment, str, str | None]:
    """The treatment, its reason, and the question if it is a guess."""
    if not _is_among(work, signs.works):
        return "note", tr("Doprovodný aparát, nikoli dílo.", "Apparatus, not a work."), None
    if reason := _why_independent(work, listing, signs):
        return "independent", reason, None
    if listing.source == "note":
        return "note", tr("Tak je zapsáno v návrhu záznamu.", "The draft has it so."), None
    if signs.recorded and not signs.kind:
        reason = tr("Stojí vedle samostatného díla.", "It stands beside an independent work.")
        return "independent", reason, tr("Jde o samostatné dílo?", "Is this an independent work?")
    return "searchable", reason_searchable(), None


def _why_independent(work: Work, listing: Listing, signs: Signs) -> str | None:
    if listing.source == "title":
        return reason_no_collective_title()
    if _is_among(work, signs.recorded):
        return tr("Dílo má autoritní záznam.", "The work has an authority record.")
    if signs.kind == "works":
        return reason_whole_works()
    if signs.legal:
        return tr("Každý předpis je samostatné dílo.", "Each law is a work of its own.")
    if signs.authors > 1 and listing.source != "note":
        return tr(
            "Díla mají různé autory, od nichž nelze názvy oddělit.",
            "The works have different authors, from whom their titles cannot be parted.",
        )
    return None


def _doubt_of_list(listing: Listing, signs: Signs) -> str | None:
    count, found = signs.announced, len(signs.works)
    should_tally = not listing.partial and listing.source != "title"
    if should_tally and count and count != found:
        return tr(
            f"Název ohlašuje {count} díla, ale nalezený seznam jich má {found}. Která to jsou?",
            f"The title announces {count} works, but the list found has {found}. Which are they?",
        )
    if listing.source == "contents" and not count and len(signs.recorded) < found:
        return tr(
            "Jsou položky obsahu díla, která má záznam uvést, nebo jen kapitoly?",
            "Are the entries in the contents works that the record should list, or just chapters?",
        )
    if listing.source == "title page" and not _are_titles(signs):
        return tr(
            "Jsou tyto řádky titulní stránky názvy obsažených děl nebo částí?",
            "Are these lines of the title page the titles of works or parts that the book contains?",
        )
    return None


def _are_titles(signs: Signs) -> bool:
    """Whether anything but their place on the title page shows lines to be titles."""
    if signs.kind or signs.recorded or signs.legal:
        return True
    return all(work.numbering or work.responsibility for work in signs.works)


def _doubt_of_work(work: Work, guess: str | None, signs: Signs) -> str | None:
    if work.treatment != "independent" or _is_among(work, signs.recorded):
        return None
    if is_generic(work.title):
        return tr(
            f"„{work.title}“ je obecný název. Jde o samostatné dílo?",
            f'"{work.title}" is a generic title. Is it an independent work?',
        )
    if guess or work.creators:
        return guess
    return tr(f"Je dílo „{work.title}“ anonymní?", f'Is "{work.title}" anonymous?')
