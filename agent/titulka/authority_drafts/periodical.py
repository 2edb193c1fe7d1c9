"""Drafts a periodical's title authority record from its facts."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from pymarc import Field

from titulka.authority_drafts.agents import agent_field
from titulka.authority_drafts.attributes import attributes, notes
from titulka.authority_drafts.draft import (
    AuthorityDraft,
    already_there,
    full_title_note,
    named,
    new_record,
    see_reference,
)
from titulka.authority_drafts.facts import PeriodicalFacts
from titulka.authority_drafts.namesakes import Found, find_periodical, is_periodical
from titulka.checker import Checker
from titulka.core.errors import InputError
from titulka.core.fields import format_field, make_field, record_from_lines
from titulka.core.languages import adverb, drop_article
from titulka.core.lookup import NATIONAL_ID, AuthorityLookup
from titulka.core.messages import tr
from titulka.core.periodicals import (
    PeriodicalTitle,
    form_named,
    generic_word,
)
from titulka.core.text import fold, similarity
from titulka.core.uniform import Pair, bare, punctuate
from titulka.identify.records import candidate_of

_RESPELT = 85
# Czech words are articles in some languages (Den, Na, Ta), so only these are asked about.
_LIKELY_ARTICLE = re.compile(r"(?:Der|Die|Das|Le|La|Les|El|Los|Las|Il|Het|An)(?= )|L'")


def draft_periodical(
    facts: PeriodicalFacts,
    authorities: AuthorityLookup,
    *,
    checker: Checker | None = None,
    sigla: str | None = None,
    today: date | None = None,
) -> AuthorityDraft:
    """The new record, or the index's own. Raises InputError for facts that cannot be used."""
    today = today or date.today()
    facts.require_usable(today.year)
    own = _own_title(facts)
    title, parts, questions = _heading_elements(facts, own, authorities)
    found = find_periodical(title, parts, authorities)
    if found.same:
        return _existing(found)
    heading = make_field("130", " 0", punctuate([("a", title.preferred), *parts]))
    questions += _namesake_questions(found, facts)
    fields = [heading, *attributes(facts, own.form), *_variants(facts, title), *notes(facts, today)]
    if own.title != (full := PeriodicalTitle.parse(bare(facts.title)).title):
        fields.append(full_title_note(full))
    linked = [agent_field(agent, facts, authorities) for agent in facts.agents if agent.name]
    related = [_related(text, facts, title, authorities) for text in facts.related if text]
    for field, question in (*linked, *related):
        fields += [field] if field else []
        questions += [question] if question else []
    lines = new_record(fields, sigla, today)
    return AuthorityDraft(
        heading=format_field(heading),
        lines=lines,
        namesakes=[candidate_of(other) for other in found.namesakes],
        questions=list(dict.fromkeys([*questions, *_gaps(facts, own)])),
        notices=list(_notices(found, sigla)),
        findings=(checker or Checker(authorities)).check(record_from_lines(lines)),
    )


def _typed(text: str, facts: PeriodicalFacts) -> PeriodicalTitle:
    """Without its article; with no language given, only `The` is certain to be one."""
    typed = PeriodicalTitle.parse(bare(text))
    language = facts.language or ("eng" if typed.title[:4].lower() == "the " else None)
    return replace(typed, title=drop_article(typed.title, language))


def _own_title(facts: PeriodicalFacts) -> PeriodicalTitle:
    """The title may come with its qualifiers already in brackets."""
    if facts.language and adverb(facts.language) is None:
        raise InputError(
            tr(
                f"„{facts.language}“ není kód jazyka podle MARC 21, jako cze nebo ger.",
                f'"{facts.language}" is not a MARC 21 language code, such as cze or ger.',
            )
        )
    typed = _typed(facts.title, facts)
    form = facts.form or typed.form or form_named(generic_word(typed.title) or "")
    if form is None:
        raise InputError(
            tr(
                f"Je „{typed.title}“ časopis, nebo noviny? Uveďte formu.",
                f'Is "{typed.title}" a magazine (časopis) or a newspaper (noviny)? Give the form.',
            )
        )
    qualifiers = list(typed.qualifiers)
    for text in facts.qualifiers:
        inside = text[1:-1] if text.startswith("(") and text.endswith(")") else text
        if inside.count("(") != inside.count(")"):
            raise InputError(
                tr(
                    f"V doplňku „{text}“ je nepárová závorka.",
                    f'The qualifier "{text}" has an unpaired bracket.',
                )
            )
        qualifiers += PeriodicalTitle.parse(f"- ({inside})").qualifiers
    return PeriodicalTitle(typed.title, form, tuple(dict.fromkeys(qualifiers)))


def _heading_elements(
    facts: PeriodicalFacts, own: PeriodicalTitle, authorities: AuthorityLookup
) -> tuple[PeriodicalTitle, list[Pair], list[str]]:
    """$a, then $n and $p, and questions. A supplement is a part of its parent's heading."""
    section = (("n", facts.part_number), ("p", facts.part_name))
    parts = [(code, bare(value)) for code, value in section if value and bare(value)]
    if not facts.supplement_of:
        return own, parts, []
    typed = _titled(facts.supplement_of, facts, authorities)
    parent = replace(typed, qualifiers=tuple(dict.fromkeys(typed.qualifiers + own.qualifiers)))
    parts.insert(0, ("p", own.title))
    # The parent's form need not be the supplement's: newspapers carry magazines.
    found = find_periodical(parent, (), authorities)
    if found.same:
        established = PeriodicalTitle.parse(bare(found.same.subfields[0][1]))
        inherited = [(code, bare(value)) for code, value in found.same.subfields[1:]]
        return established, inherited + parts, []
    parent = replace(parent, form=parent.form or own.form)
    question = tr(
        f"Hlavní periodikum „{parent.preferred}“ v indexu autorit není. Je jeho záhlaví správně?",
        f'The parent "{parent.preferred}" is not in the authority index. Is its heading right?',
    )
    return parent, parts, [question + _choices(found)]


def _titled(text: str, facts: PeriodicalFacts, authorities: AuthorityLookup) -> PeriodicalTitle:
    """Another periodical's title, from its wording or its id."""
    if NATIONAL_ID.fullmatch(text):
        authority = authorities.get(text)
        if authority is None or not is_periodical(authority):
            raise InputError(
                tr(
                    f"V indexu autorit není periodikum s číslem {text}.",
                    f"The authority index has no periodical with the id {text}.",
                )
            )
        return PeriodicalTitle.parse(bare(authority.subfields[0][1]))
    return _typed(text, facts)


def _choices(found: Found) -> str:
    if not found.namesakes:
        return ""
    listed = named(found.namesakes)
    return tr(f" Stejný název má: {listed}.", f" The same title is borne by: {listed}.")


def _existing(found: Found) -> AuthorityDraft:
    assert found.same
    draft = already_there(found.same)
    draft.namesakes = [candidate_of(other) for other in found.namesakes]
    draft.questions = [
        tr(
            "Jde-li o jiné periodikum téhož názvu, odlište je dalším doplňkem: "
            "rokem vzniku, místem nebo jiným údajem.",
            "If yours is another periodical of this title, set it apart with a further qualifier: "
            "the year it began, its place, or something else.",
        )
        + _choices(found)
    ]
    return draft


def _namesake_questions(found: Found, facts: PeriodicalFacts) -> list[str]:
    if not found.clashing:
        return []
    offered = ", ".join(map(str, filter(None, (facts.started, *facts.places))))
    hint = offered or tr("rok vzniku nebo místo", "the year it began, or its place")
    return [
        tr(
            f"Stejný název už má: {named(found.clashing)}. Je-li to totéž periodikum, použijte "
            f"jeho záznam. Jinak přidejte další doplněk, například: {hint}.",
            f"A namesake exists: {named(found.clashing)}. If it is the same periodical, use its "
            f"record. Otherwise add a further qualifier, such as: {hint}.",
        )
    ]


def _variants(facts: PeriodicalFacts, title: PeriodicalTitle) -> Iterator[Field]:
    """As in the guideline's examples, the heading's bracket goes on another spelling of the title,
    and on every variant of a title that has a namesake."""
    is_part = facts.supplement_of or facts.part_name or facts.part_number
    for text in filter(fold, facts.variants):
        variant = _typed(text, facts)
        respelt = similarity(fold(variant.title), fold(title.title)) >= _RESPELT
        is_bare = not (variant.form or variant.qualifiers)
        if is_bare and not is_part and (respelt or title.qualifiers):
            variant = replace(title, title=variant.title)
        if is_part or variant.preferred != title.preferred:
            yield see_reference("130", " 0", [("a", variant.preferred)])


def _related(
    text: str, facts: PeriodicalFacts, own: PeriodicalTitle, authorities: AuthorityLookup
) -> tuple[Field | None, str | None]:
    """A 530 and the question that it leaves open. A change of title seldom changes the form."""
    typed = _titled(text, facts, authorities)
    title = replace(typed, form=typed.form or own.form)
    found = find_periodical(title, (), authorities)
    if authority := authorities.get(text) if NATIONAL_ID.fullmatch(text) else found.same:
        return make_field("530", " 0", [*authority.subfields, ("7", authority.id)]), None
    if fold(title.preferred) == fold(own.preferred):
        return None, tr(
            f"Související periodikum se také jmenuje „{title.title}“. Jaký doplněk je odliší?",
            f'A related periodical is also called "{title.title}". What qualifier sets it apart?',
        )
    question = tr(
        f"Související „{title.preferred}“ v indexu autorit není. Ověřte záhlaví a doplňte $7.",
        f'The related "{title.preferred}" is not in the authority index. '
        "Verify its heading and add its $7.",
    )
    return make_field("530", " 0", [("a", title.preferred)]), question + _choices(found)


def _gaps(facts: PeriodicalFacts, own: PeriodicalTitle) -> Iterator[str]:
    if not facts.language and (article := _LIKELY_ARTICLE.match(own.title)):
        yield tr(
            f"Je „{article[0]}“ člen? Uveďte jazyk názvu a člen se vynechá.",
            f'Is "{article[0]}" an article? Give the title\'s language to drop it.',
        )
    if not (facts.sources or facts.links):
        yield tr(
            "Kde jste název ověřili? Zdroj patří do pole 670.",
            "Where did you verify the title? The source belongs in 670.",
        )


def _notices(found: Found, sigla: str | None) -> Iterator[str]:
    if others := [other for other in found.namesakes if other not in found.clashing]:
        yield tr(
            f"Stejný název s jiným doplňkem má: {named(others)}.",
            f"The same title, with other qualifiers, is borne by: {named(others)}.",
        )
    if not sigla:
        yield tr(
            "V poli 040 chybí $a; siglu knihovny určuje nastavení „sigla“.",
            '040 lacks $a; the setting "sigla" gives your library\'s code.',
        )
