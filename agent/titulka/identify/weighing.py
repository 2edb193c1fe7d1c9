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
    first, second = title_key(tied.title[0][1]), title_key(stated.title[0][1])
    same_record = tied.record and stated.record and work_key(tied.record) == work_key(stated.record)
    if same_record or (first == second and not (tied.record and stated.record)):
        agreed = original.certainty in ("stated", "supplied") and not (stated.doubt and tied.doubt)
        return replace(
            tied,
            doubt=None if agreed else tied.doubt,
            evidence=both,
            candidates=[] if agreed else tied.candidates,
        )
    if original.certainty == "recalled":
        return tied
    if (
        tied.doubt
        and not stated.doubt
        and (stated.record or tied.origin == "precedent" or not _overlap(first, second))
    ):
        return stated
    if (
        tied.origin == "authority"
        and not stated.record
        and (_overlap(first, second) or _is_czech_form(tied))
    ):
        return replace(tied, evidence=both)
    doubt = tr(
        f"Kniha uvádí originál „{original.text}“, ale její název vede k dílu „{bare(tied.title[0][1])}“. Co platí?",
        f'The book states the original "{original.text}", but its title leads to '
        f'"{bare(tied.title[0][1])}". Which holds?',
    )
    records = [record for record in (tied.record, stated.record) if record]
    chosen = tied if tied.origin == "authority" else stated
    return replace(
        chosen,
        doubt=doubt,
        evidence=both,
        candidates=[*map(candidate_of, records)] or tied.candidates,
    )


def _overlap(first: str, second: str) -> bool:
    """Whether one title is a longer, a shorter or a misread form of the other."""
    from rapidfuzz import fuzz

    return (
        f" {first} " in f" {second} "
        or f" {second} " in f" {first} "
        or fuzz.ratio(first, second) >= 80
    )


def _is_czech_form(basis: Basis) -> bool:
    """Anonymous classics go under a Czech title, which no stated original resembles."""
    return basis.record is not None and basis.record.kind == "title"
