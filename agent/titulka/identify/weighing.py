"""Weighs what the printed title leads to against the original that the book states."""

from dataclasses import replace

from titulka.core.messages import tr
from titulka.core.reading import FoundTitle
from titulka.core.uniform import bare, title_key
from titulka.identify.basis import Basis
from titulka.identify.records import candidate_of, work_key


def reconciled(tied: Basis, stated: Basis | None, original: FoundTitle | None) -> Basis:
    """`tied` comes from the authority file or from precedents, `stated` from `original`."""
    if stated is None or original is None:
        return tied
    both = [*original.evidence, *tied.evidence]
    if _same_work(tied, stated):
        agreed = original.certainty in ("stated", "supplied") and not (stated.doubt and tied.doubt)
        return replace(
            tied,
            doubt=None if agreed else tied.doubt,
            is_seconded=True,
            evidence=both,
            candidates=[] if agreed else tied.candidates,
        )
    if original.certainty == "recalled":
        return tied
    if _outweighs(stated, tied):
        return stated
    if _is_authorised_form(tied, stated):
        return replace(tied, evidence=both)
    doubt = tr(
        f"Kniha uvádí originál „{original.text}“, ale její název vede k dílu „{bare(tied.main_title)}“. Co platí?",
        f'The book states the original "{original.text}", but its title leads to '
        f'"{bare(tied.main_title)}". Which holds?',
    )
    records = [record for record in (tied.record, stated.record) if record]
    chosen = tied if tied.origin == "authority" else stated
    return replace(
        chosen,
        doubt=doubt,
        is_contested=True,
        evidence=both,
        candidates=[*map(candidate_of, records)] or tied.candidates,
    )


def _same_work(tied: Basis, stated: Basis) -> bool:
    if tied.record and stated.record:
        return work_key(tied.record) == work_key(stated.record)
    return title_key(tied.main_title) == title_key(stated.main_title)


def _outweighs(stated: Basis, tied: Basis) -> bool:
    """A sure statement beats a doubtful tie, unless it may be that record's title reworded."""
    if stated.doubt or not tied.doubt:
        return False
    return stated.record is not None or tied.origin == "precedent" or not _overlap(tied, stated)


def _is_authorised_form(tied: Basis, stated: Basis) -> bool:
    """Whether the authority file only words the stated original differently."""
    if tied.origin != "authority" or stated.record:
        return False
    return _overlap(tied, stated) or _is_czech_form(tied)


def _overlap(tied: Basis, stated: Basis) -> bool:
    """Whether one title is a longer, a shorter or a misread form of the other."""
    from rapidfuzz import fuzz

    first, second = title_key(tied.main_title), title_key(stated.main_title)
    return (
        f" {first} " in f" {second} "
        or f" {second} " in f" {first} "
        or fuzz.ratio(first, second) >= 80
    )


def _is_czech_form(basis: Basis) -> bool:
    """Anonymous classics go under a Czech title, which no stated original resembles."""
    return basis.record is not None and basis.record.kind == "title"
