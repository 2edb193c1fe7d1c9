"""Finds a work in the authority file, and says how firmly the record is tied to the book."""

import re
from dataclasses import replace

from titulka.core.languages import adverb
from titulka.core.lookup import Authority, AuthorityLookup, Match
from titulka.core.messages import tr
from titulka.core.reading import Work
from titulka.core.text import fold
from titulka.core.uniform import UniformTitle, is_generic, split_alternative, title_key
from titulka.identify.basis import Basis
from titulka.identify.creators import creators_of
from titulka.identify.records import candidate_of, evidence_of, in_language, is_text, work_key

# Records that replace each other in a ring must not hold the search up.
_MOST_REPLACEMENTS = 5


def basis_in(record: Authority) -> Basis:
    return Basis(
        "authority", in_language(record.title_part, None), record, evidence=[evidence_of(record)]
    )


def by_id(authority_id: str, authorities: AuthorityLookup) -> Authority | None:
    """The work's record with this id, or what replaced it."""
    record = authorities.get(authority_id)
    for _ in range(_MOST_REPLACEMENTS):
        if record and record.status == "superseded":
            record = authorities.get(record.replaced_by or "")
    usable = record and record.status != "superseded" and record.kind in ("name-title", "title")
    return record if usable else None


def by_printed_title(work: Work, authorities: AuthorityLookup) -> Basis | None:
    """The record that ties this author and the title on the book to a work."""
    title = work.search_title or work.title
    forms = [
        title,
        split_alternative(title)[0],
        re.sub(r" \([^)]*\)$", "", title),
        *work.other_titles,
    ]
    for form in dict.fromkeys(forms):
        matches = _matches(form, work, authorities)
        if not matches and not work.creators and work.treatment != "whole":
            matches = [m for m in authorities.works_titled(form) if is_text(m.authority)]
        if matches:
            return _tied(matches, form, work)
    return None


def by_title(title: str, work: Work, authorities: AuthorityLookup) -> Basis | None:
    """The record for an original's title."""
    matches = _matches(title, work, authorities)
    return _one_of(_direct(matches) or matches, title, work) if matches else None


def by_uniform_title(
    uniform: UniformTitle, work: Work, authorities: AuthorityLookup
) -> Basis | None:
    wording = " ".join(value for _, value in uniform.subfields())
    matches = _matches(wording, work, authorities)
    return _one_of(matches, wording, work) if matches else None


def near(title: str, work: Work, authorities: AuthorityLookup) -> list[Authority]:
    """Records of this creator whose title differs by a few letters."""
    matches = _matches(title, work, authorities, fuzzy=True) if work.creators else []
    return _one_for_each_work(matches)


def _one_for_each_work(matches: list[Match]) -> list[Authority]:
    """The first record of each work."""
    records = {work_key(match.authority): match.authority for match in reversed(matches)}
    return list(reversed(records.values()))


def _direct(matches: list[Match]) -> list[Match]:
    """Those that have the title as the work's own, not as what a translation of it is called."""
    return [m for m in matches if m.via == "heading" or not m.authority.language]


def _matches(
    title: str, work: Work, authorities: AuthorityLookup, *, fuzzy: bool = False
) -> list[Match]:
    for creator in creators_of(work.creators):
        found = authorities.works(title, creator, near=fuzzy)
        if matches := [m for m in found if is_text(m.authority) and m.exact != fuzzy]:
            return matches
    return []


def _tied(matches: list[Match], title: str, work: Work) -> Basis:
    """Prefer the record of the translation in hand, then the work's own, then any other."""
    language = _language_in_hand(matches, work)
    own = [match for match in matches if language and match.authority.language == language]
    direct = _direct(matches)
    is_this_translation = bool(own) and not _is_namesake(own, direct, work)
    is_other_translation = not (own or direct)
    basis = _one_of(own if is_this_translation else direct or matches, title, work)
    is_translation = is_this_translation or is_other_translation
    basis = replace(basis, is_tied=True, shows_translation=is_translation)
    if basis.doubt:
        return basis
    if is_generic(title) and (work.translated or own):
        doubt = tr(
            f"„{title}“ je obecný název. Obsahuje kniha právě toto dílo?",
            f'"{title}" is a generic title. Does the book hold this very work?',
        )
    elif is_other_translation:
        doubt = tr(
            "Tento název má v souboru autorit překlad do jiného jazyka. Jde o totéž dílo?",
            "In the authority file this title belongs to another language's translation. "
            "Is it the same work?",
        )
    elif not work.creators and basis.record and basis.record.tag == "100":
        doubt = tr(
            "Kniha u díla neuvádí autora. Je to tento?",
            "The book names no author for the work. Is it this one?",
        )
    else:
        return basis
    return replace(basis, doubt=doubt)


def _language_in_hand(matches: list[Match], work: Work) -> str | None:
    """As $l has it: the draft's language, else that of the one translation with this title."""
    if work.languages:
        return adverb(work.languages[0])
    named = {match.authority.language for match in matches if match.via == "reference"}
    return named.pop() if len(named) == 1 else None


def _is_namesake(translations: list[Match], direct: list[Match], work: Work) -> bool:
    """An untranslated book has its own record's title, though another work's translation shares it."""
    if work.translated or not any(m.via == "heading" and not m.authority.language for m in direct):
        return False
    translated_works = {work_key(match.authority) for match in translations}
    return translated_works.isdisjoint(work_key(match.authority) for match in direct)


def _one_of(matches: list[Match], title: str, work: Work) -> Basis:
    """The best match, in doubt when there are several works or an unmet qualifier."""
    whole = [match for match in matches if title_key(match.matched) == title_key(title)]
    qualifier = work.conventional.uniform.qualifier if work.conventional else None
    years = set(re.findall(r"\d{4}", f"{title} {qualifier or ''}"))
    dated = [m for m in matches if years and years == set(re.findall(r"\d{4}", m.matched))]
    ranked = dated or whole or matches
    # Of a record and a proposal for the same heading, the approved one counts.
    ranked = sorted(ranked, key=lambda match: match.authority.status != "established")
    works = _one_for_each_work(ranked)
    basis = basis_in(ranked[0].authority)
    doubt = None
    if len(works) > 1:
        doubt = tr(
            "Názvu odpovídá několik autoritních záznamů. Který z nich je ten pravý?",
            "Several authority records have this title. Which is the right one?",
        )
    elif not dated and _has_qualifier(ranked[0], title):
        doubt = tr(
            "Autoritní záhlaví má doplněk, který kniha nedokládá. Jde o totéž dílo?",
            "The authority heading has a qualifier that the book does not bear out. Is it the same work?",
        )
    candidates = [candidate_of(record) for record in works] if doubt else []
    return replace(basis, doubt=doubt, candidates=candidates)


def _has_qualifier(match: Match, title: str) -> bool:
    """A date of signing in $d tells no two works apart; a bracket in the title does."""
    own = match.authority.title_part[0][1] if match.via == "heading" else match.matched
    qualifier = re.search(r" \((.*)\)\.?$", own)
    is_treaty = any(code == "d" for code, _ in match.authority.title_part)
    return qualifier is not None and not is_treaty and fold(qualifier[1]) not in fold(title)
