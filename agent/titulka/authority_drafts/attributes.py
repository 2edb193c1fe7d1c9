"""The fields that describe a periodical, and need no lookup."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from pymarc import Field

from titulka.authority_drafts.draft import note
from titulka.authority_drafts.facts import Link, PeriodicalFacts
from titulka.core.errors import InputError
from titulka.core.fields import make_field
from titulka.core.messages import tr
from titulka.core.periodicals import (
    Form,
    form_of_term,
    frequency_term,
    in_guideline_order,
    in_plural,
    is_basic_term,
)
from titulka.core.resources import code_table


def _listing(tag: str, code: str, values: Iterable[str]) -> list[Field]:
    pairs = [(code, value) for value in dict.fromkeys(values) if value]
    return [make_field(tag, "  ", pairs)] if pairs else []


def attributes(facts: PeriodicalFacts, form: Form | None) -> Iterator[Field]:
    """046 and 3XX."""
    years = (("k", facts.started), ("l", facts.started_by), ("r", facts.ended))
    if dates := [(code, str(year)) for code, year in years if year]:
        yield make_field("046", "  ", dates)
    yield from _listing("370", "g", facts.places)
    yield from _listing("372", "a", facts.topics)
    for institution in filter(None, facts.affiliations):
        yield note("373", institution)
    yield from _listing("380", "a", _form_terms(facts, form))
    yield from _listing("381", "a", facts.characteristics)


def _form_terms(facts: PeriodicalFacts, form: Form | None) -> list[str]:
    terms = [in_plural(term) for term in facts.genres]
    if facts.frequency:
        term = frequency_term(facts.frequency)
        if term is None:
            table = code_table("periodicals")["frequencies"]
            known = ", ".join(tr(entry["words"][0], key) for key, entry in table.items())
            raise InputError(
                tr(
                    f"Periodicita „{facts.frequency}“ nemá termín pro pole 380. Známé: {known}.",
                    f'The frequency "{facts.frequency}" has no term for 380. Known: {known}.',
                )
            )
        terms.append(term)
    if form and not any(is_basic_term(term) and form_of_term(term) == form for term in terms):
        terms.insert(0, in_plural(form))
    return in_guideline_order(terms)


def notes(facts: PeriodicalFacts, today: date) -> Iterator[Field]:
    """6XX and 856."""
    visited = f"cit. {today.day}. {today.month}. {today.year}"
    sources, links = _sources_and_links(facts.sources, facts.links)
    for link in links:
        site = link.site or link.url.split("/")[2].removeprefix("www.")
        sources.append(f"www({site}), {visited}")
        label = [("y", link.label)] if link.label else []
        yield make_field("856", "42", [("u", link.url), *label, ("4", "N")])
    texts = {
        "667": facts.internal_notes,
        "670": sources,
        "678": [facts.summary or ""],
        "688": facts.changes,
    }
    yield from (note(tag, text) for tag in texts for text in texts[tag] if text)
    yield from (make_field("680", "  ", [("i", text)]) for text in facts.usage_notes if text)
    for heading in filter(None, facts.confusable):
        yield make_field("680", "  ", [("i", "Nezaměňovat s"), ("a", heading)])


def _sources_and_links(
    citations: Sequence[str], given: Sequence[Link]
) -> tuple[list[str], list[Link]]:
    """An address belongs in 856, even when it was given inside a citation."""
    sources, links = [], list(given)
    for citation in citations:
        if address := re.search(r"https?://[^\s/]+\S*", citation):
            site = citation.replace(address[0], "").strip(" ,:")
            links.append(Link(url=address[0], site=site or None))
        else:
            sources.append(citation)
    return sources, links
