"""Authority records that a cataloguer could submit: for periodicals, and for works."""

from titulka.authority_drafts.described import facts_from_description
from titulka.authority_drafts.draft import AuthorityDraft
from titulka.authority_drafts.facts import Agent, Link, PeriodicalFacts
from titulka.authority_drafts.periodical import draft_periodical
from titulka.authority_drafts.serial import facts_from_serial
from titulka.authority_drafts.works import draft_works, without_repeats

__all__ = [
    "Agent",
    "AuthorityDraft",
    "Link",
    "PeriodicalFacts",
    "draft_periodical",
    "draft_works",
    "facts_from_description",
    "facts_from_serial",
    "without_repeats",
]
