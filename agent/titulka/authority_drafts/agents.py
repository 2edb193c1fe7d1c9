"""Fields 500 and 510: the persons and bodies behind a periodical, with their ids."""

import re
from collections.abc import Sequence

from pymarc import Field

from titulka.authority_drafts.draft import named
from titulka.authority_drafts.facts import Agent, PeriodicalFacts
from titulka.core.errors import InputError
from titulka.core.fields import make_field, parse_field
from titulka.core.lookup import NATIONAL_ID, Authority, AuthorityLookup, Creator
from titulka.core.messages import tr
from titulka.core.names import parse_dates, same_creator, surname
from titulka.core.resources import code_table
from titulka.core.uniform import Pair, split_heading

_NAME_AND_DATES = re.compile(r"(.+?)(?:, *| +\(?)((?:asi )?\d{4}\??-(?:\d{4}\??)?)\)?")
_KINDS = {"person": ("person",), "corporate": ("corporate", "place")}
_YOUNGEST_EDITOR = 12


def agent_field(
    agent: Agent, facts: PeriodicalFacts, authorities: AuthorityLookup
) -> tuple[Field, str | None]:
    """The field, and the question that it leaves open, if any."""
    if NATIONAL_ID.fullmatch(agent.name):
        return _from_authority(agent, _by_id(agent, authorities)), None
    given = parse_field(agent.heading) if agent.heading else _heading_for(agent)
    creator = Creator.from_heading(given.tag, given.subfields)
    name = split_heading(given.tag, given.subfields)[0]
    if creator.id and NATIONAL_ID.fullmatch(creator.id) and authorities.get(creator.id) is None:
        # The serial's record vouches for the id; the index may be older, or only the sample.
        return _field(agent, given.indicator1, [*name, ("7", creator.id)]), None
    matches = [m for m in authorities.names(creator) if m.authority.kind in _KINDS[agent.kind]]
    possible = [match for match in matches if _lived_then(match.authority, facts)]
    exact = [match.authority for match in possible if match.exact]
    if len(exact) == 1:
        return _from_authority(agent, exact[0]), _doubt(creator, exact[0])
    if possible:
        choices = named(match.authority for match in possible)
        question = tr(
            f"Která autorita je „{agent.name}“? Zadejte místo jména její číslo: {choices}.",
            f'Which authority record is "{agent.name}"? Give its id for the name: {choices}.',
        )
    else:
        question = tr(
            f"„{agent.name}“ v indexu autorit není. Ověřte podobu jména a doplňte $7.",
            f'"{agent.name}" is not in the authority index. Verify the name and add its $7.',
        )
    return _field(agent, given.indicator1, name), question


def _doubt(creator: Creator, authority: Authority) -> str | None:
    found = Creator.from_heading(authority.tag, authority.subfields)
    if creator.id == authority.id and same_creator(creator, found):
        return None
    if creator.id != authority.id and (creator.kind != "person" or (creator.dates and found.dates)):
        return None
    return tr(
        f"Je „{creator.name}“ opravdu {named([authority])}? Životní data to nepotvrzují.",
        f'Is "{creator.name}" really {named([authority])}? No dates confirm it.',
    )


def _by_id(agent: Agent, authorities: AuthorityLookup) -> Authority:
    authority = authorities.get(agent.name)
    if authority and authority.replaced_by:
        authority = authorities.get(authority.replaced_by)
    if authority is None or authority.kind not in ("person", "corporate", "place"):
        raise InputError(
            tr(
                f"V indexu autorit není osoba ani korporace s číslem {agent.name}.",
                f"The authority index has no person or body with the id {agent.name}.",
            )
        )
    return authority


def _heading_for(agent: Agent) -> Field:
    """A name in the form of a heading, as far as that can be told without its record."""
    if agent.kind == "corporate":
        return make_field("710", "2 ", [("a", agent.name)])
    dated = _NAME_AND_DATES.fullmatch(agent.name)
    name = dated[1] if dated else agent.name
    family = surname(name)
    if "," not in name and name.endswith(f" {family}"):
        name = f"{family}, {name.removesuffix(family).strip()}"
    pairs = [("a", name + ","), ("d", dated[2])] if dated else [("a", name)]
    return make_field("700", "1 " if "," in name else "0 ", pairs)


def _lived_then(authority: Authority, facts: PeriodicalFacts) -> bool:
    dates = Creator.from_heading(authority.tag, authority.subfields).dates
    life = parse_dates(dates or "")
    if life.active:
        return True
    too_young = life.born and facts.ended and life.born + _YOUNGEST_EDITOR > facts.ended
    return not (too_young or (life.died and facts.started and life.died < facts.started))


def _from_authority(agent: Agent, authority: Authority) -> Field:
    kind = "person" if authority.kind == "person" else "corporate"
    indicator = "1" if authority.kind == "place" else authority.indicators[0]
    pairs = [*authority.subfields, ("7", authority.id)]
    return _field(agent.model_copy(update={"kind": kind}), indicator, pairs)


def _field(agent: Agent, indicator: str, name: Sequence[Pair]) -> Field:
    role = code_table("periodicals")["roles"][agent.role]
    pairs = [("w", "r"), ("i", f"{role['label']}:"), *name, ("4", role["code"])]
    return make_field("500" if agent.kind == "person" else "510", f"{indicator} ", pairs)
