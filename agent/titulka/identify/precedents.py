"""Finds a translation's original among earlier records of the same translation."""

from collections import Counter
from dataclasses import replace

from titulka.core.languages import same_language
from titulka.core.lookup import AuthorityLookup, Precedent, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.reading import Evidence, Work
from titulka.core.suggestion import Candidate
from titulka.core.text import fold
from titulka.core.uniform import is_generic
from titulka.identify import authority
from titulka.identify.basis import Basis
from titulka.identify.creators import creator_of

_SHOWN = 3


def wording_of(precedent: Precedent) -> str:
    return " ".join(value for _, value in precedent.uniform.subfields())


def by_precedents(
    work: Work, authorities: AuthorityLookup, precedents: PrecedentLookup
) -> Basis | None:
    basis = _majority(work, precedents)
    if basis is None:
        return None
    # A precedent's id is never copied: the record is found again by this author and this title.
    record = authority.by_title(basis.wording, work, authorities)
    if record is None:
        return basis
    return replace(
        basis,
        title=record.title,
        record=record.record,
        doubt=basis.doubt or record.doubt,
        evidence=[*basis.evidence, *record.evidence],
    )


def _majority(work: Work, precedents: PrecedentLookup) -> Basis | None:
    """What most precedents say."""
    title = work.search_title or work.title
    creator = creator_of(work.creators[0]) if work.creators else None
    found = precedents.find(title, creator, work.languages[0]) if work.languages else []
    if not found:
        return None
    votes = Counter(fold(wording_of(precedent)) for precedent in found)
    agreeing = [p for p in found if fold(wording_of(p)) == votes.most_common(1)[0][0]]
    # A uniform title was written with more care than a 765.
    best = min(agreeing, key=lambda precedent: precedent.tag == "765")
    earlier, own = best.original_language, work.original_language
    doubt = None
    if len(votes) > 1:
        doubt = tr(
            "Dřívější záznamy tohoto překladu uvádějí různé originály. Který platí?",
            "Earlier records of this translation give different originals. Which holds?",
        )
    elif earlier and own and not same_language(earlier, own):
        doubt = tr(
            f"Dřívější záznam uvádí jazyk originálu {earlier}, tento {own}. Jde o tentýž překlad?",
            f"An earlier record gives {earlier} as the source language, this one {own}. Is it the same translation?",
        )
    elif is_generic(title) or is_generic(best.uniform.title) or creator is None:
        doubt = tr(
            f"Název „{title}“ sám dílo neurčuje. Je kniha dalším vydáním téhož překladu?",
            f'The title "{title}" alone identifies no work. Is the book a reissue of that translation?',
        )
    distinct = {fold(wording_of(precedent)): precedent for precedent in found}.values()
    return Basis(
        "precedent",
        best.uniform.subfields(),
        shows_translation=True,
        original_language=best.original_language,
        doubt=doubt,
        evidence=[
            Evidence(source="precedent", quote=wording_of(p), id=p.record_id, tag=p.tag)
            for p in agreeing[:_SHOWN]
        ],
        candidates=[
            Candidate(source="precedent", id=p.record_id, heading=wording_of(p))
            for p in (distinct if doubt else ())
        ],
    )
