"""`titulka periodical`: a draft title authority record for a magazine or a newspaper."""

import sys
from collections.abc import Callable
from itertools import islice
from typing import Any

import click

from titulka.authority_drafts import (
    Agent,
    AuthorityDraft,
    Link,
    PeriodicalFacts,
    draft_periodical,
    facts_from_description,
    facts_from_serial,
)
from titulka.checker import Checker
from titulka.cli.options import encoding_option, lang_option, notice, start
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.periodicals import Form, form_named
from titulka.formats import OUTPUT_FORMATS, dumps, export_warnings, read_records
from titulka.indexes import open_authorities, sample_notice
from titulka.settings import Settings

Command = Callable[..., None]


def _one(flag: str, name: str, metavar: str, help: str) -> Callable[[Command], Command]:
    kind = int if metavar == "YEAR" else str
    return click.option(flag, name, metavar=metavar, type=kind, help=help)


def _many(flag: str, name: str, metavar: str, help: str) -> Callable[[Command], Command]:
    return click.option(flag, name, metavar=f"{metavar}...", multiple=True, help=help)


@click.command()
@click.argument("title", required=False, default="")
@_one("--form", "form", "časopis|noviny", "A magazine or a newspaper.")
@_many("--qualifier", "qualifiers", "TEXT", "What sets it apart from a namesake: year, place.")
@_one("--from", "source", "FILE", "Take the facts from a serial's bibliographic record.")
@_one("--describe", "description", "TEXT", "Have the model take the facts from a description.")
@click.option("--to", type=click.Choice(OUTPUT_FORMATS), default="line", show_default=True)
@_one("--language", "language", "CODE", "The title's language (ger), to drop its article.")
@_one("--part-number", "part_number", "TEXT", "130 $n")
@_one("--part", "part_name", "TEXT", "130 $p: a section or a supplement of TITLE.")
@_one("--supplement-of", "supplement_of", "TITLE", "Enter TITLE under this parent.")
@_one("--started", "started", "YEAR", "046 $k")
@_one("--started-by", "started_by", "YEAR", "046 $l, when its founding took years.")
@_one("--ended", "ended", "YEAR", "046 $r")
@_many("--place", "places", "TEXT", "370: the country of origin.")
@_many("--topic", "topics", "TERM", "372: a subject.")
@_many("--affiliation", "affiliations", "NAME", "373: a connected institution.")
@_one("--frequency", "frequency", "WORD", "380: daily, weekly, fortnightly, monthly, quarterly.")
@_many("--genre", "genres", "TERM", "380: a further form term.")
@_many("--characteristic", "characteristics", "TEXT", "381")
@_many("--variant", "variants", "TITLE", "430")
@_many("--editor", "editors", "NAME", "500: an editor-in-chief, by name or id.")
@_many("--publisher", "publishers", "NAME", "510: a publishing house, by name or id.")
@_many("--person", "persons", "'ROLE: NAME'", "500 with any role.")
@_many("--body", "bodies", "'ROLE: NAME'", "510 with any role.")
@_many("--related", "related", "TITLE", "530: a predecessor or a successor, by title or id.")
@_many("--note", "internal_notes", "TEXT", "667: an internal note.")
@_many("--source", "sources", "TEXT", "670: a source consulted.")
@_many("--link", "links", "'URL [SITE]'", "670 and 856: a web page consulted today.")
@_one("--summary", "summary", "TEXT", "678: a description for the public.")
@_many("--usage", "usage_notes", "TEXT", "680: how the heading is used.")
@_many("--not-to-confuse", "confusable", "HEADING", "680: a heading that is easily confused.")
@_many("--change", "changes", "TEXT", "688: a note on a change.")
@_one("--sigla", "sigla", "CODE", "040 $a (default: from the settings).")
@encoding_option
@lang_option
def command(
    source: str | None,
    description: str | None,
    to: str,
    sigla: str | None,
    encoding: str | None,
    **flags: Any,
) -> None:
    """Draft a title authority record for a periodical, or show the one that exists.

    Flags correct and add to what --from and --describe give. Those shown with ... can be repeated.
    """
    settings = start(sigla=sigla)
    given = _from_flags(**flags)
    facts, questions = PeriodicalFacts(), list[str]()
    if source is not None:
        facts, questions = _from_record(source, encoding)
    if description is not None:
        described, doubts = _from_description(description, settings)
        facts, questions = described.with_corrections(facts), questions + doubts
    authorities = open_authorities(settings.home)
    try:
        draft = draft_periodical(
            facts.with_corrections(given),
            authorities,
            checker=Checker(authorities, settings.rules),
            sigla=settings.sigla,
        )
    except InputError:
        for question in questions if description else ():  # they may say why a fact is missing
            notice(f"? {question}")
        raise
    record = draft.record or draft.existing_record
    records = [record] if record else []
    sys.stdout.buffer.write(dumps(records, to))
    sys.stdout.buffer.flush()
    for warning in export_warnings(records, to):
        notice(warning)
    _report(draft, [] if draft.existing else questions)
    if authorities.is_sample and not draft.existing:
        notice(sample_notice())


def _from_flags(
    form: str | None,
    editors: tuple[str, ...],
    publishers: tuple[str, ...],
    persons: tuple[str, ...],
    bodies: tuple[str, ...],
    links: tuple[str, ...],
    **plain_facts: Any,
) -> PeriodicalFacts:
    agents = [
        *(Agent(name=name, role="editor-in-chief") for name in editors),
        *(Agent.parse(text, "person") for text in persons),
        *(Agent(name=name, role="publisher", kind="corporate") for name in publishers),
        *(Agent.parse(text, "corporate") for text in bodies),
    ]
    parsed = [Link.parse(text) for text in links]
    return PeriodicalFacts(form=_form(form), agents=agents, links=parsed, **plain_facts)


def _form(word: str | None) -> Form | None:
    form = form_named(word or "")
    if word is not None and form is None:
        raise InputError(
            tr(
                f"--form je časopis, nebo noviny, ne „{word}“.",
                f'--form is časopis (a magazine) or noviny (a newspaper), not "{word}".',
            )
        )
    return form


def _from_record(source: str, encoding: str | None) -> tuple[PeriodicalFacts, list[str]]:
    entries = list(islice(read_records(source, encoding=encoding), 2))
    if len(entries) != 1:
        raise InputError(
            tr(
                f"{source}: --from čte soubor s právě jedním záznamem.",
                f"{source}: --from takes a file with exactly one record.",
            )
        )
    if entries[0].record is None:
        raise InputError(entries[0].problem)
    return facts_from_serial(entries[0].record)


def _from_description(description: str, settings: Settings) -> tuple[PeriodicalFacts, list[str]]:
    from titulka.provider.client import ModelClient

    client = ModelClient(settings)
    try:
        return facts_from_description(description, client)
    finally:
        client.close()


def _report(draft: AuthorityDraft, questions: list[str]) -> None:
    if existing := draft.existing:
        notice(
            tr(
                f"Záznam už existuje ({existing.id}), nový nevznikl. Celý je na {existing.url}",
                f"The record exists already ({existing.id}), so none was drafted. "
                f"The whole of it is at {existing.url}",
            )
        )
    for finding in draft.findings:
        notice(f"{finding.tag} {finding.code}: {finding.message}")
    for question in (*draft.questions, *questions):
        notice(f"? {question}")
    for message in draft.notices:
        notice(message)
