"""Events as plain text, for a terminal and for a model."""

from collections.abc import Callable, Sequence

from titulka.authority_drafts import AuthorityDraft
from titulka.chat import events
from titulka.chat.explaining import list_works, reasons
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.core.suggestion import Suggestion


def _outline(suggestion: Suggestion) -> str:
    lines = [f"{suggestion.record}  {suggestion.title}", *(suggestion.started_draft or ())]
    lines += [list_works(suggestion.reading)]
    for proposal in suggestion.proposals:
        head = f"[{proposal.status}, {proposal.action}] {proposal.field}"
        head += f" ← {proposal.replaces}" if proposal.replaces else ""
        rest = [f"? {candidate.describe()}" for candidate in proposal.candidates]
        lines += _block(head, [*reasons(proposal), *rest, f"[{', '.join(proposal.rules)}]"])
    return "\n".join([*lines, *suggestion.questions])


def as_text(event: events.Event, show: Callable[[Suggestion], str] = _outline) -> str:
    """Call it while `speaking` the conversation's language. `show` lays out a suggestion."""
    match event:
        case events.Text() | events.Notice() | events.Exported():
            return event.text
        case events.Suggested():
            # The choices are listed once, with the numbers that /choose takes.
            plain = event.suggestion.model_copy(deep=True, update={"open_points": []})
            for proposal in plain.proposals:
                proposal.alternatives = []
            return "\n".join([show(plain).rstrip(), *_choices(event), *_decisions(event)])
        case events.Checked():
            clean = tr("Kontrola nic nenašla.", "The checker found nothing.")
            return "\n".join(map(_finding, event.findings)) or clean
        case events.Found():
            rows = (f"{n}. {c.describe()}\n   {c.url}" for n, c in enumerate(event.candidates, 1))
            return "\n".join(rows) or tr(
                f"Pro „{event.query}“ se žádná autorita nenašla.",
                f'No authority was found for "{event.query}".',
            )
        case events.Cited():
            return _rule(event)
        case events.OfferedRules():
            near = _block(tr("Nejbližší pravidla:", "The nearest rules:"), _links(event.rules))
            return "\n".join(filter(None, [event.text, event.handbook, *near]))
        case events.Drafted():
            return _draft(event.draft)
        case events.Unchecked():
            return "\n  ".join([event.text, *event.items])


def _choices(event: events.Suggested) -> list[str]:
    lines, proposals = [], event.suggestion.proposals
    for point, (position, choices) in enumerate(event.choices.items(), 1):
        what = proposals[position].tag if position < len(proposals) else tr("originál", "original")
        how = tr("/vyber {}ČÍSLO", "/choose {}NUMBER").format(
            f"{point}: " * (len(event.choices) > 1)
        )
        rows = [f"{choice.describe()} {choice.url or ''}".rstrip() for choice in choices]
        lines += ["", *_block(tr(f"Možnosti ({what}), {how}", f"Choices ({what}), {how}"), rows)]
    links = [f"{k.label}: {k.url}" for point in event.suggestion.open_points for k in point.links]
    return lines + _block(tr("Kde hledat:", "Where to look:"), links)


def _decisions(event: events.Suggested) -> list[str]:
    verdicts = {
        "accepted": tr("přijato", "accepted"),
        "rejected": tr("zamítnuto", "rejected"),
        "edited": tr("upraveno", "edited"),
    }
    proposals = event.suggestion.proposals
    rows = [
        f"  {verdicts[decision.verdict]}: {decision.field or proposals[position].field}"
        for position, decision in event.decisions.items()
    ]
    return ["", *rows] if rows else []


def _finding(finding: Finding) -> str:
    severity = {"error": tr("chyba", "error"), "warning": tr("varování", "warning")}
    return f"{finding.tag} {severity.get(finding.severity, 'info')}: {finding.message} [{finding.code}]"


def _rule(event: events.Cited) -> str:
    rule = event.rule
    name = f"{rule.name} [{rule.code}]"
    if event.answer:
        lines = [event.answer, *_block(tr("Příklad:", "Example:"), event.example)]
        lines.append(tr("Pravidlo: ", "Rule: ") + name)
    else:
        lines = [name, rule.text, *_block(tr("Chybně:", "Wrong:"), rule.bad)]
        lines += _block(tr("Správně:", "Right:"), rule.good)
    lines.append(tr("Zdroj: ", "Source: ") + rule.source)
    return "\n".join([*lines, *_block(tr("Viz též:", "See also:"), _links(event.related))])


def _links(rules: list[events.Citation]) -> list[str]:
    return [f"{rule.name}: {tr('/pravidlo', '/rule')} {rule.code}" for rule in rules]


def _block(label: str, lines: Sequence[str]) -> list[str]:
    return [label, *(f"  {line}" for line in lines)] if lines else []


def _draft(draft: AuthorityDraft) -> str:
    if draft.existing:
        exists = tr("Autoritní záznam už existuje:", "The authority record exists already:")
        return f"{exists}\n  {draft.heading}\n  {draft.existing.url}"
    opening = tr("Návrh autoritního záznamu:", "A draft authority record:")
    record = "\n  ".join([opening, *draft.lines]) if draft.lines else draft.heading
    questions = (f"? {question}" for question in draft.questions)
    return "\n".join([record, *map(_finding, draft.findings), *questions, *draft.notices])
