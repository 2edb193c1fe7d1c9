"""A suggestion as a cataloguer reads it in a terminal."""

import shutil
import textwrap

import click

from titulka.core.messages import tr
from titulka.core.suggestion import Proposal, Suggestion, action_name

_SIGNS = {"add": "+", "replace": "~", "remove": "-"}


def _labelled(label: str, text: str) -> str:
    width = min(shutil.get_terminal_size((100, 24)).columns, 110)
    lines = textwrap.wrap(text, max(width - 16, 30), break_long_words=False, break_on_hyphens=False)
    return f"    {click.style(label.ljust(11), dim=True)}" + f"\n{' ' * 15}".join(lines)


def _proposal(proposal: Proposal) -> list[str]:
    if proposal.status == "confirmed":
        status = click.style(tr("potvrzeno", "confirmed"), fg="green")
    else:
        status = click.style(tr("k posouzení", "review"), fg="yellow")
    rows = [(tr("stav", "status"), f"{status}, {action_name(proposal.action)}")]
    if proposal.replaces:
        rows.append((tr("místo", "instead of"), proposal.replaces))
    rows.append((tr("důvod", "reason"), proposal.reason))
    rows += [(tr("doklad", "evidence"), evidence.describe()) for evidence in proposal.evidence]
    rows += [
        (tr("kandidát", "candidate"), candidate.describe()) for candidate in proposal.candidates
    ]
    rows += [(tr("kontrola", "checker"), finding.describe()) for finding in proposal.findings]
    rows.append((tr("pravidla", "rules"), ", ".join(proposal.rules)))
    if proposal.question:
        rows.append((tr("otázka", "question"), proposal.question))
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
        *((tr("otázka", "question"), question) for question in suggestion.questions),
        *((tr("chyba", "error"), finding.describe()) for finding in errors),
    ]
    if rest:
        lines += ["", *(_labelled(label, text) for label, text in rest)]
    return "\n".join(lines) + "\n"
