"""Settles a work's uniform title from the authority file, precedents and what the book states."""

from dataclasses import dataclass, field, replace

from titulka.core.languages import (
    adverb,
    code_for,
    same_language,
)
from titulka.core.lookup import Authority, AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.reading import Work
from titulka.core.resources import code_table
from titulka.core.uniform import Pair
from titulka.identify import authority
from titulka.identify.basis import Basis
from titulka.identify.conventions import by_convention, by_czech_title
from titulka.identify.creators import Heading, heading_for, heading_in
from titulka.identify.precedents import by_decision, by_precedents
from titulka.identify.records import in_language
from titulka.identify.stated import by_stated_original, near_miss, uniform_wording
from titulka.identify.weighing import reconciled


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
        needs_language = translated and not _is_original_language(language, work)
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


def _is_original_language(language: str | None, work: Work) -> bool:
    original = work.original_language
    return bool(language and original and same_language(language, original))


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
    """The cataloguer's word first, then her earlier decision, convention, authority file, precedents and the book."""
    if work.chosen_id and (chosen := authority.by_id(work.chosen_id, authorities)):
        return replace(authority.basis_in(chosen), shows_translation=chosen.language is not None)
    original = work.original if work.original and work.original.certainty != "doubtful" else None
    if original and original.certainty == "supplied":
        return by_stated_original(original, work, authorities)
    if decided := by_decision(work, authorities, precedents):
        return replace(decided, is_tied=True)
    if work.conventional:
        return by_convention(work.conventional, work, authorities)
    stated = by_stated_original(original, work, authorities) if original else None
    if stated and original and (original.numbering or original.selection):
        return stated  # the printed title may lead to the whole work, which the book is not
    if tied := authority.by_printed_title(work, authorities):
        return reconciled(tied, stated, original)
    is_recorded = stated is not None and stated.record is not None
    if stated and is_recorded and not stated.doubt:
        return stated
    if precedents and (earlier := by_precedents(work, authorities, precedents)):
        return reconciled(replace(earlier, is_tied=True), stated, original)
    if work.kind == "classical_greek" and not is_recorded:
        return by_czech_title(work)
    return stated or _by_printed_title_alone(work, authorities)


def _by_printed_title_alone(work: Work, authorities: AuthorityLookup) -> Basis | None:
    """With no record, precedent or stated original to go by."""
    title = work.search_title or work.title
    needs_heading = work.translated or work.treatment != "whole"
    if needs_heading and (close := authority.near(title, work, authorities)):
        return near_miss(close)
    if work.translated or work.original:
        return by_czech_title(work) if _is_anonymous_classic(work) else None
    language = next(iter(work.languages), None)
    return Basis("printed", [("a", uniform_wording(title, language))], evidence=work.evidence[:1])


def _is_anonymous_classic(work: Work) -> bool:
    if work.creators or work.intermediate_language:
        return False
    return work.original_language in code_table("scripts")["classical"]
