"""Settles a work's uniform title from the authority file, precedents and what the book states."""

import re
from dataclasses import dataclass, field, replace

from titulka.core.languages import (
    adverb,
    code_for,
    drop_article,
    language_of_title,
    same_language,
    without_any_article,
)
from titulka.core.lookup import Authority, AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.reading import ConventionalTitle, FoundTitle, Work
from titulka.core.resources import code_table
from titulka.core.text import capitalised, fold, plain
from titulka.core.uniform import Pair, UniformTitle, bare, split_alternative, title_key
from titulka.identify import authority
from titulka.identify.basis import Basis
from titulka.identify.creators import Heading, heading_for, heading_in
from titulka.identify.precedents import by_precedents
from titulka.identify.records import candidate_of, in_language, work_key


@dataclass(frozen=True)
class Expression:
    """One language version of a work, and its own authority record if it has one."""

    title: list[Pair]
    record: Authority | None = None


@dataclass(frozen=True)
class Identified:
    work: Work
    #: None when nothing gives the work's uniform title.
    basis: Basis | None
    translated: bool
    expressions: list[Expression] = field(default_factory=list)
    #: The creator that a name/title heading goes under; None for an anonymous work.
    name: Heading | None = None


def uniform_wording(title: str, language: str | None) -> str:
    """A title as a uniform title has it: no article, no alternative title, plain characters."""
    main = split_alternative(plain(title))[0]
    return capitalised(bare(drop_article(main, language_of_title(main, language))))


def identify(
    work: Work, authorities: AuthorityLookup, precedents: PrecedentLookup | None
) -> Identified:
    if work.treatment not in ("whole", "independent"):
        return Identified(work, None, work.translated)
    basis = _basis(work, authorities, precedents)
    translated = (
        work.translated or work.original is not None or bool(basis and basis.shows_translation)
    )
    if basis is None:
        return Identified(work, None, translated)
    expressions, doubt = [], basis.doubt
    # With no language in the draft, the record that has the printed title tells it.
    recorded = basis.record.language if basis.record and basis.shows_translation else None
    languages: list[str | None] = [*work.languages] or [code_for(recorded or "")]
    for language in languages:
        source = work.original_language
        needs_language = translated and not (
            language and source and same_language(language, source)
        )
        name = adverb(language) if language and needs_language else None
        if needs_language and not name:
            doubt = doubt or _language_question(language)
        expressions.append(_expression(basis, name, authorities))
    basis = replace(basis, doubt=doubt)
    return Identified(work, basis, translated, expressions, _name(work, basis, authorities))


def identify_related(work: Work, authorities: AuthorityLookup) -> Identified:
    """A related work is named as a work, in no particular language."""
    basis = _basis(work, authorities, None)
    if basis is None:
        return Identified(work, None, False)
    expressions = [_expression(basis, None, authorities)]
    return Identified(work, basis, False, expressions, _name(work, basis, authorities))


def _expression(basis: Basis, language: str | None, authorities: AuthorityLookup) -> Expression:
    """The work with this $l: as its own record has it, else composed and without an id."""
    records = authorities.expressions(basis.record) if basis.record else []
    own = [record for record in records if record.language == language]
    if not own:
        return Expression(in_language(basis.title, language))
    record = min(own, key=lambda record: (record.status != "established", record != basis.record))
    return Expression(record.title_part, record)


def _language_question(code: str | None) -> str:
    if code:
        return tr(
            f"Jak zní v $l jazyk s kódem {code}?", f"How is the language {code} worded in $l?"
        )
    return tr(
        "Záznam neuvádí jazyk textu (008, 041). Který jazyk patří do $l?",
        "The record gives no language for the text (008, 041). Which language belongs in $l?",
    )


def _name(work: Work, basis: Basis, authorities: AuthorityLookup) -> Heading | None:
    if work.treatment == "whole" and len(work.languages) < 2:
        return None  # the main entry names the creator
    if basis.record:
        return heading_in(basis.record) if basis.record.kind == "name-title" else None
    return heading_for(work.creators[0], authorities) if work.creators else None


def _basis(
    work: Work, authorities: AuthorityLookup, precedents: PrecedentLookup | None
) -> Basis | None:
    if work.chosen_id and (chosen := authority.by_id(work.chosen_id, authorities)):
        return replace(authority.basis_in(chosen), shows_translation=chosen.language is not None)
    original = work.original if work.original and work.original.certainty != "doubtful" else None
    supplied = original is not None and original.certainty == "supplied"
    if work.conventional and not supplied:
        return _conventional(work.conventional, work, authorities)
    tied = None if supplied else authority.by_printed_title(work, authorities)
    stated = _stated(original, work, authorities) if original else None
    if tied:
        return _reconciled(tied, stated, original)
    earlier = _earlier(work, authorities, precedents) if precedents and not supplied else None
    if earlier:
        return (
            _reconciled(earlier, stated, original)
            if not (stated and stated.record and not stated.doubt)
            else stated
        )
    if work.kind == "classical_greek" and not supplied and not (stated and stated.record):
        return _czech_title(work)
    if stated:
        return stated
    title = work.search_title or work.title
    close = (
        authority.near(title, work, authorities)
        if work.translated or work.treatment != "whole"
        else []
    )
    if close:
        return _near_miss(close)
    is_classic = not work.creators and work.original_language in code_table("scripts")["classical"]
    if work.translated or work.original:
        return _czech_title(work) if is_classic and not work.intermediate_language else None
    language = next(iter(work.languages), None)
    return Basis("printed", [("a", uniform_wording(title, language))], evidence=work.evidence[:1])


def _near_miss(records: list[Authority]) -> Basis:
    doubt = tr(
        "Autoritní záznam má název podobný, ale ne stejný. Jde o totéž dílo?",
        "The authority record's title is similar, but not the same. Is it the same work?",
    )
    return replace(
        authority.basis_in(records[0]), doubt=doubt, candidates=list(map(candidate_of, records))
    )


def _stated(original: FoundTitle, work: Work, authorities: AuthorityLookup) -> Basis:
    title = uniform_wording(original.text, original.language or work.original_language)
    doubt = original.doubt
    if original.certainty not in ("stated", "supplied") and not doubt:
        doubt = tr(
            f"Název „{title}“ kniha nedokládá. Je to její originál?",
            f'The book does not bear out the title "{title}". Is it the original?',
        )
    if found := authority.by_title(title, work, authorities):
        return replace(
            found, doubt=doubt or found.doubt, evidence=[*original.evidence, *found.evidence]
        )
    close = authority.near(title, work, authorities) if original.certainty != "supplied" else []
    # Volumes of a series differ by a number or a word, and are not misprints of each other.
    close = [
        r for r in close if re.findall(r"\d+", r.title_part[0][1]) == re.findall(r"\d+", title)
    ]
    if close:
        found = _near_miss(close)
        return replace(found, evidence=[*original.evidence, *found.evidence])
    if (
        not doubt
        and not (original.language or work.original_language)
        and without_any_article(title) != title
    ):
        doubt = tr(
            f"Jazyk originálu není znám. Je první slovo názvu „{title}“ člen?",
            f'The original\'s language is unknown. Is the first word of "{title}" an article?',
        )
    if (
        not doubt
        and not work.creators
        and original.certainty == "stated"
        and work.original_language in code_table("scripts")["other_scripts"]
    ):
        doubt = tr(
            "Anonymní dílo v jiném písmu se zapisuje pod vžitým českým názvem. Má nějaký?",
            "An anonymous work in another script goes under its usual Czech title. Has it one?",
        )
    return Basis("original", [("a", title)], doubt=doubt, evidence=original.evidence)


def _reconciled(tied: Basis, stated: Basis | None, original: FoundTitle | None) -> Basis:
    """Weigh what the printed title leads to against the original that the book states."""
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


def _earlier(work: Work, authorities: AuthorityLookup, precedents: PrecedentLookup) -> Basis | None:
    basis = by_precedents(work, precedents)
    if basis is None:
        return None
    # A precedent's id is never copied: the record is found again by this author and this title.
    record = authority.by_title(" ".join(value for _, value in basis.title), work, authorities)
    if record is None:
        return basis
    return replace(
        basis,
        title=record.title,
        record=record.record,
        doubt=basis.doubt or record.doubt,
        evidence=[*basis.evidence, *record.evidence],
    )


def _conventional(convention: ConventionalTitle, work: Work, authorities: AuthorityLookup) -> Basis:
    uniform = convention.uniform
    if work.kind == "treaty" and work.original:
        uniform = replace(uniform, title=uniform_wording(uniform.title, work.original.language))
    doubt = convention.doubt
    if convention.certainty not in ("stated", "supplied") and not doubt:
        doubt = tr("Je to správný unifikovaný název?", "Is this the right uniform title?")
    # A record settles what a law or a report is called, but not whether a book is the Bible.
    official = work.kind in ("law", "treaty", "annual_report")
    tied = authority.by_printed_title(work, authorities) if official else None
    if tied and not tied.doubt:
        return tied
    found = authority.by_convention(uniform, work, authorities)
    if found is None and work.kind in ("law", "treaty"):
        found = authority.by_convention(UniformTitle(uniform.title), work, authorities) or tied
    if found is None:
        title = [(code, plain(value)) for code, value in uniform.subfields()]
        if work.kind == "manuscript":
            title[0] = ("k", title[0][1])
        return Basis("convention", title, doubt=doubt, evidence=convention.evidence)
    settled = work.kind in ("law", "treaty", "manuscript") and convention.certainty != "recalled"
    return replace(
        found,
        doubt=found.doubt or (None if settled else doubt),
        shows_translation=bool(tied and tied.shows_translation),
        evidence=[*convention.evidence, *found.evidence],
    )


def _czech_title(work: Work) -> Basis | None:
    """For Greek classics, and anonymous works in other scripts."""
    if work.languages[:1] != ["cze"] or not fold(work.title):
        return None
    doubt = tr(
        "Toto dílo se zapisuje pod vžitým českým názvem, nikoli pod názvem originálu. Je to tento?",
        "This work goes under its usual Czech title rather than the original one. Is it this?",
    )
    title = uniform_wording(work.search_title or work.title, "cze")
    return Basis("printed", [("a", title)], doubt=doubt, evidence=work.evidence)
