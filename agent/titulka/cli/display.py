"""A suggestion as a cataloguer reads it in a terminal."""

import shutil
import textwrap
from collections.abc import Iterator

import click

from titulka.core.messages import tr
from titulka.core.suggestion import (
    OpenPoint,
    Proposal,
    Suggestion,
    Witness,
    action_name,
    describe_witnesses,
)

_SIGNS = {"add": "+", "replace": "~", "remove": "-"}


def _labelled(label: str, text: str) -> str:
    width = min(shutil.get_terminal_size((100, 24)).columns, 110)
    lines = textwrap.wrap(text, max(width - 16, 30), break_long_words=False, break_on_hyphens=False)
    return f"    {click.style(label.ljust(11), dim=True)}" + f"\n{' ' * 15}".join(lines)


def _witnessed(text: str, witnesses: list[Witness]) -> str:
    return f"{text} ({describe_witnesses(witnesses)})" if witnesses else text


def _question(question: str, points: list[OpenPoint]) -> Iterator[tuple[str, str]]:
    yield tr("otázka", "question"), question
    for point in (point for point in points if point.question == question):
        for number, choice in enumerate(point.choices, 1):
            yield (
                tr(f"možná {number}", f"perhaps {number}"),
                _witnessed(choice.title, choice.witnesses),
            )
        yield from ((tr("hledat", "search"), f"{link.label}: {link.url}") for link in point.links)


def _proposal(proposal: Proposal) -> list[str]:
    if proposal.status == "confirmed":
        status = click.style(tr("potvrzeno", "confirmed"), fg="green")
    else:
        status = click.style(tr("k posouzení", "review"), fg="yellow")
    rows = [(tr("stav", "status"), f"{status}, {action_name(proposal.action)}")]
    if proposal.replaces:
        rows.append((tr("místo", "instead of"), proposal.replaces))
    rows.append((tr("důvod", "reason"), proposal.reason))
    if proposal.witnesses:
        rows.append((tr("dosvědčuje", "witnesses"), describe_witnesses(proposal.witnesses)))
    rows += [(tr("doklad", "evidence"), evidence.describe()) for evidence in proposal.evidence]
    rows += [
        (tr("kandidát", "candidate"), candidate.describe()) for candidate in proposal.candidates
    ]
    rows += [(tr("kontrola", "checker"), finding.describe()) for finding in proposal.findings]
    rows.append((tr("pravidla", "rules"), ", ".join(proposal.rules)))
    if proposal.question:
        rows.append((tr("otázka", "question"), proposal.question))
    rows += [
        (tr(f"nebo {number}", f"or {number}"), _witnessed(other.field, other.witnesses))
        for number, other in enumerate(proposal.alternatives, 2)
    ]
    heading = f"  {_SIGNS[proposal.action]} {click.style(proposal.field, bold=True)}"
    return ["", heading, *(_labelled(label, text) for label, text in rows)]


def show_suggestion(suggestion: Suggestion) -> str:
    lines = [click.style(f"{suggestion.record}  {suggestion.title}", bold=True, fg="cyan")]
    if suggestion.started_draft:
        lines += ["", *(f"    {line}" for line in suggestion.started_draft)]
    for proposal in suggestion.proposals:
        lines += _proposal(proposal)
    if not suggestion.proposals and not suggestion.questions:
        lines.append(tr("  Není co navrhnout.", "  Nothing to propose."))
    shown = [finding for proposal in suggestion.proposals for finding in proposal.findings]
    errors = [f for f in suggestion.findings if f.severity == "error" and f not in shown]
    rest = [
        *(row for each in suggestion.questions for row in _question(each, suggestion.open_points)),
        *((tr("chyba", "error"), finding.describe()) for finding in errors),
    ]
    if rest:
        lines += ["", *(_labelled(label, text) for label, text in rest)]
    return "\n".join(lines) + "\n"
