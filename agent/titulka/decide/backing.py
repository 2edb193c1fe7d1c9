"""What one reader's proposal rests on: the cataloguer, records, and claims of the reader's own."""

from dataclasses import dataclass, field
from typing import Literal

from titulka.core.reading import FoundTitle, Work
from titulka.core.suggestion import Proposal, Witness
from titulka.identify.resource import Resource
from titulka.identify.works import Identified

#: The kind of statement for a language that the book names without a title.
_SOURCE_LANGUAGE = "source-language"


@dataclass(frozen=True)
class Claim:
    """A fact that only the reader vouches for."""

    statement: str | None
    #: Whether the author has an authority record with the claimed title.
    is_recorded: bool = False
    is_recalled: bool = False


@dataclass
class Backing:
    proposal: Proposal
    reader: Literal["patterns", "model"]
    #: The printed title of the one work that the field is for; empty for the book as a whole.
    subject: str = ""
    claims: list[Claim] = field(default_factory=list)
    #: Those other than the reader.
    witnesses: list[Witness] = field(default_factory=list)
    #: Whether there is a doubt that another reader's agreement cannot lift.
    is_contested: bool = False
    is_wikidata_alone: bool = False

    @property
    def is_by_cataloguer(self) -> bool:
        return any(witness.kind == "cataloguer" for witness in self.witnesses)

    @property
    def is_recalled(self) -> bool:
        return any(claim.is_recalled for claim in self.claims)

    @property
    def is_related_work(self) -> bool:
        return "related-work" in self.proposal.rules

    @property
    def names_a_work(self) -> bool:
        """Whether the field is a uniform title or an added entry for one of the book's works."""
        return self.proposal.work is not None and self.proposal.tag not in ("740", "765")


def backing_of(proposal: Proposal, resource: Resource) -> Backing:
    backing = Backing(proposal, resource.reading.read_by)
    if backing.is_related_work:
        backing.reader = "patterns"
        backing.claims = [Claim(each.work.statement) for _, each in resource.related]
    elif proposal.tag == "041":
        for each in resource.works:
            _add_languages(backing, each)
    elif proposal.work is None:
        for each in resource.works:
            _add_listing(backing, each.work)
    else:
        each = resource.works[proposal.work]
        backing.subject = "" if each.work.treatment == "whole" else each.work.title
        _add_listing(backing, each.work)
        if backing.names_a_work:
            _add_heading(backing, each)
        elif proposal.tag == "765":
            for title in (each.work.intermediate, each.work.original):
                if title and any(item in proposal.evidence for item in title.evidence):
                    _add_title(backing, title)
    return backing


def _add_listing(backing: Backing, work: Work) -> None:
    """That the book holds this work, or holds it in several languages."""
    backing.is_contested |= work.reader == "model" and work.doubt is not None
    if work.treatment == "whole" and len(work.languages) < 2:
        return
    if _has_cataloguers_word(work):
        backing.witnesses.append(Witness(kind="cataloguer"))
    else:
        backing.claims.append(Claim(work.statement))


def _add_heading(backing: Backing, each: Identified) -> None:
    work, basis = each.work, each.basis
    if basis is None:
        return
    backing.is_contested |= basis.is_contested
    if basis.origin in ("decision", "precedent", "wikidata"):
        backing.witnesses.append(Witness(kind=basis.origin))
    if basis.record:
        is_tie = basis.is_tied and basis.origin == "authority"
        backing.witnesses.append(Witness(kind="authority", detail="tie" if is_tie else "work"))
    if work.chosen_id:
        backing.witnesses.append(Witness(kind="cataloguer"))
    elif basis.is_tied:
        backing.is_wikidata_alone = basis.origin == "wikidata" and not basis.is_seconded
        if basis.is_seconded and work.original:
            backing.witnesses.append(_seconder(work, work.original))
    elif work.conventional:
        recalled = work.conventional.certainty == "recalled"
        backing.claims.append(Claim(work.statement, is_recalled=recalled))
    elif work.original:
        _add_title(backing, work.original, is_recorded=basis.record is not None)
    elif not backing.claims and not backing.is_by_cataloguer:
        backing.claims.append(Claim(work.statement))


def _seconder(work: Work, title: FoundTitle) -> Witness:
    if title.certainty == "recalled":
        return Witness(kind="memory")
    return Witness(kind=work.reader, detail=title.statement)


def _add_title(backing: Backing, title: FoundTitle, *, is_recorded: bool = False) -> None:
    backing.is_contested |= title.contested
    if title.certainty == "supplied":
        backing.witnesses.append(Witness(kind="cataloguer"))
    else:
        backing.claims.append(Claim(title.statement, is_recorded, title.certainty == "recalled"))


def _add_languages(backing: Backing, each: Identified) -> None:
    work = each.work
    if not each.translated:
        return
    if _has_cataloguers_word(work):
        backing.witnesses.append(Witness(kind="cataloguer"))
    elif work.original_language or work.intermediate_language:
        is_quoted = any(item.source in ("page", "draft") for item in backing.proposal.evidence)
        statement = work.original.statement if work.original else None
        recalled = work.reader == "model" and not is_quoted
        backing.claims.append(Claim(statement or _SOURCE_LANGUAGE, is_recalled=recalled))
    elif each.basis and each.basis.origin in ("decision", "precedent", "wikidata"):
        _add_heading(backing, each)


def _has_cataloguers_word(work: Work) -> bool:
    return any(item.source == "cataloguer" for item in work.evidence)
