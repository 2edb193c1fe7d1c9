"""Finds a work's uniform title in the library's decisions, in earlier records and in Wikidata."""

from collections import Counter
from dataclasses import replace

from pymarc import Field

from titulka.core.fields import parse_field
from titulka.core.languages import same_language
from titulka.core.lookup import (
    Authority,
    AuthorityLookup,
    Creator,
    Precedent,
    PrecedentLookup,
    RememberedTitle,
    has_decisions,
    printed_as,
)
from titulka.core.messages import tr, written_day
from titulka.core.names import same_creator
from titulka.core.reading import Evidence, Work
from titulka.core.suggestion import Candidate
from titulka.core.text import capitalised, fold
from titulka.core.uniform import Pair, bare, is_generic, split_heading, title_key
from titulka.identify import authority
from titulka.identify.basis import Basis
from titulka.identify.records import in_language
from titulka.identify.stated import uniform_wording

_SHOWN = 3
# So many must agree when there are records that were not read.
_ENOUGH = 3


def wording_of(precedent: Precedent) -> str:
    return " ".join(value for _, value in precedent.uniform.subfields())


def by_decision(
    work: Work, authorities: AuthorityLookup, precedents: PrecedentLookup | None
) -> Basis | None:
    """The title that a cataloguer gave another edition, weighed against what this book states."""
    if not has_decisions(precedents):
        return None
    title, creator, language = printed_as(work)
    decision = precedents.decided(title, creator, language)
    if decision is None:
        return None
    field = parse_field(decision.field)
    day = written_day(decision.decided.astimezone())
    made = tr(
        f"rozhodnutí č. {decision.number} z {day}", f"decision no. {decision.number} of {day}"
    )
    quote = f"{decision.field[7:]} ({made})"
    basis = Basis(
        "decision",
        in_language(_decided_title(field), None),
        shows_translation="l" in field,
        original_language=decision.original_language,
        evidence=[Evidence(source="precedent", quote=quote, id=decision.record, tag=field.tag)],
    )
    if record := _record_of(basis, field.get("7"), work, authorities):
        basis = _with_record(basis, authority.basis_in(record))
    elif _is_under_another_name(field, creator):
        return None  # Her title under this book's name would be a heading that she never made.
    return replace(basis, doubt=_doubt_of_decision(decision, basis, work))


def _decided_title(field: Field) -> list[Pair]:
    """The title part as she worded it, but for the characters that she marked as not filing."""
    (code, title), *rest = split_heading(field.tag, field.subfields)[1]
    skipped = {"240": field.indicator2, "130": field.indicator1, "730": field.indicator1}
    count = skipped.get(field.tag, "0")
    if count in "123456789" and title[: int(count)].endswith((" ", "'", "-")):
        title = capitalised(title[int(count) :]) or title
    return [(code, title), *rest]


def _record_of(
    basis: Basis, authority_id: str | None, work: Work, authorities: AuthorityLookup
) -> Authority | None:
    """The record whose heading is the decided title: the one that she chose, else the only one."""

    def is_hers(record: Authority | None) -> bool:
        heading = authority.basis_in(record).wording if record else None
        return heading is not None and title_key(heading) == title_key(basis.wording)

    if authority_id and is_hers(chosen := authority.by_id(authority_id, authorities)):
        return chosen
    found = authority.by_title(basis.wording, work, authorities)
    return found.record if found and not found.doubt and is_hers(found.record) else None


def _is_under_another_name(field: Field, creator: Creator | None) -> bool:
    if field.tag == "240":
        return False
    if field.tag[1:] == "30" or creator is None:
        return (field.tag[1:] == "30") != (creator is None)
    return not same_creator(Creator.from_heading(field.tag, field.subfields), creator)


def _doubt_of_decision(decision: RememberedTitle, basis: Basis, work: Work) -> str | None:
    """Why this book may hold another work than the one that she decided on."""
    original = work.original
    if original and original.certainty != "recalled":
        seen = (basis.main_title, decision.stated or "")
        if title_key(original.text) in map(title_key, seen):
            return None
        if original.certainty == "stated" and not original.doubt:
            return tr(
                f"Kniha uvádí originál „{original.text}“, ale dříve bylo pro tento název rozhodnuto "
                f"„{bare(basis.main_title)}“. Co platí?",
                f'The book states the original "{original.text}", but "{bare(basis.main_title)}" was '
                "decided for this title before. Which holds?",
            )
    return _doubt_of_edition(basis, work, is_named=bool(work.creators or work.conventional))


def by_precedents(
    work: Work, authorities: AuthorityLookup, precedents: PrecedentLookup
) -> Basis | None:
    """What most earlier records of this translation say, or else Wikidata."""
    title, creator, language = printed_as(work)
    found = precedents.find(title, creator, language) if language else []
    if not found:
        return None
    votes = Counter(fold(wording_of(precedent)) for precedent in found)
    agreeing = [p for p in found if fold(wording_of(p)) == votes.most_common(1)[0][0]]
    # A uniform title was written with more care than a 765.
    best = min(agreeing, key=lambda precedent: precedent.tag == "765")
    basis = Basis(
        best.source,
        best.uniform.subfields(),
        shows_translation=True,
        original_language=best.original_language,
        evidence=[_evidence_of(precedent) for precedent in agreeing[:_SHOWN]],
    )
    doubt = _disagreement(best) if len(votes) > 1 else _too_few(agreeing)
    doubt = doubt or _doubt_of_edition(basis, work, is_named=creator is not None)
    if doubt:
        distinct = {fold(wording_of(precedent)): precedent for precedent in found}.values()
        basis = replace(basis, doubt=doubt, candidates=[*map(_candidate_of, distinct)])
    # A precedent's id is never copied: the record is found again by this author and this title.
    if recorded := authority.by_title(basis.wording, work, authorities):
        return _with_record(basis, recorded)
    basis = replace(basis, doubt=doubt or best.doubt)
    return _in_settled_case(basis, best, work) if best.source == "wikidata" else basis


def _in_settled_case(basis: Basis, precedent: Precedent, work: Work) -> Basis:
    """Wikidata has English title case; a reader who has the same title tells its names."""
    original, title = work.original, precedent.uniform.title
    if original and not original.case_guessed:
        wording = uniform_wording(original.text, original.language or precedent.original_language)
        if wording.casefold() == title.casefold():
            return replace(basis, title=[("a", wording)])
    if precedent.rival is None:
        return basis
    question = tr(
        f"Je originálem „{title}“, nebo se píše „{precedent.rival}“?",
        f'Is the original "{title}", or is it written "{precedent.rival}"?',
    )
    return replace(basis, doubt=basis.doubt or question)


def _with_record(basis: Basis, recorded: Basis) -> Basis:
    return replace(
        basis,
        title=recorded.title,
        record=recorded.record,
        doubt=basis.doubt or recorded.doubt,
        evidence=[*basis.evidence, *recorded.evidence],
    )


def _evidence_of(precedent: Precedent) -> Evidence:
    return Evidence(
        source=precedent.source,
        quote=wording_of(precedent),
        id=precedent.record_id,
        tag=precedent.tag or None,
        url=precedent.url,
    )


def _candidate_of(precedent: Precedent) -> Candidate:
    return Candidate(
        source=precedent.source,
        id=precedent.record_id,
        heading=wording_of(precedent),
        url=precedent.url,
    )


def _disagreement(precedent: Precedent) -> str:
    if precedent.source == "wikidata":
        return tr(
            "Wikidata vedou od tohoto názvu k několika originálům. Který platí?",
            "In Wikidata this title leads to several originals. Which holds?",
        )
    return tr(
        "Dřívější záznamy tohoto překladu uvádějí různé originály. Který platí?",
        "Earlier records of this translation give different originals. Which holds?",
    )


def _too_few(agreeing: list[Precedent]) -> str | None:
    if len(agreeing) >= _ENOUGH or not agreeing[0].is_from_part:
        return None
    return tr(
        "Ze záznamů s tímto názvem byla přečtena jen část a ostatní mohou uvádět jiný originál. Platí tento?",
        "Only some of the records with this title were read; the rest may give another original. Is it this one?",
    )


def _doubt_of_edition(basis: Basis, work: Work, *, is_named: bool) -> str | None:
    """Why a book with the same title may be another translation; `is_named`: it has an author."""
    title = work.search_title or work.title
    earlier, own = basis.original_language, work.original_language
    if earlier and own and not same_language(earlier, own):
        if basis.origin == "wikidata":
            return tr(
                f"Wikidata uvádějí jazyk originálu {earlier}, záznam {own}. Jde o totéž dílo?",
                f"Wikidata gives {earlier} as the source language, the record {own}. Is it the same work?",
            )
        return tr(
            f"Dřívější záznam uvádí jazyk originálu {earlier}, tento {own}. Jde o tentýž překlad?",
            f"An earlier record gives {earlier} as the source language, this one {own}. Is it the same translation?",
        )
    is_generic_original = basis.origin != "decision" and is_generic(bare(basis.main_title))
    if is_generic(title) or is_generic_original or not is_named:
        return tr(
            f"Název „{title}“ sám dílo neurčuje. Je kniha dalším vydáním téhož překladu?",
            f'The title "{title}" alone identifies no work. Is the book a reissue of that translation?',
        )
    return None
