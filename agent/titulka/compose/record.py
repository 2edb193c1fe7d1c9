"""All the proposals for one record, and the questions that no proposal stands for."""

from pymarc import Record

from titulka.compose.contents import compose_505, compose_740
from titulka.compose.entries import (
    compose_analytics,
    compose_main_entry,
    compose_name,
    compose_related,
    has_plain_entry,
)
from titulka.compose.original import compose_041, compose_765
from titulka.compose.proposals import in_doubt, propose_removal
from titulka.compose.single import compose_uniform_title
from titulka.core.fields import ADDED_ENTRIES, is_analytic
from titulka.core.messages import tr
from titulka.core.suggestion import Proposal
from titulka.identify.resource import Resource
from titulka.identify.works import Identified


def compose(
    resource: Resource, draft: Record, *, labels: bool = False
) -> tuple[list[Proposal], list[str]]:
    """`labels` puts `$i Obsahuje …:` on analytic entries."""
    reading = resource.reading
    if len(resource.works) == 1 and not resource.related and _is_ordinary(resource.works[0]):
        return [], reading.questions
    numbered = list(enumerate(resource.works))
    contained = [(i, each) for i, each in numbered if each.work.treatment != "whole"]
    independent = [(i, each) for i, each in contained if each.work.treatment == "independent"]
    wholes = [(i, each) for i, each in numbered if each.work.treatment == "whole"][:1]
    analysed = any(map(is_analytic, draft.get_fields(*ADDED_ENTRIES)))

    proposals = compose_041(resource.works, draft)
    proposals += compose_main_entry([each for _, each in contained], reading, draft)
    entries: list[Proposal] = []
    for position, whole in wholes:
        if len(whole.expressions) > 1:
            entries += compose_analytics(wholes, "language-versions", draft, labels=labels)
        elif not (analysed and not draft.get_fields("130", "240") and not whole.work.original):
            proposals += compose_uniform_title(whole, position, draft)
            proposals += compose_765(whole, position, draft)
    rule = "independent-work-or-part" if reading.collective_title else "no-collective-title"
    entries += compose_analytics(independent, rule, draft, labels=labels)
    if entries and (not wholes or len(wholes[0][1].expressions) > 1):
        proposals += _superseded(draft, len(entries))
        if draft.get_fields("130", "240"):
            entries = [in_doubt(entry, _instead_of_uniform_title()) for entry in entries]
    proposals += compose_505([each for _, each in contained], reading, draft)
    if entries or not analysed:
        proposals += _names(resource, draft)
    proposals += entries + compose_740(contained, reading, draft)
    for relationship, related in resource.related:
        proposals += compose_related(relationship, related, draft)

    named = analysed or bool(draft.get_fields("130", "240"))
    unknown = [each for _, each in (*wholes, *independent) if each.basis is None and not named]
    questions = [
        _original_question(each.work.title, each.work.intermediate is not None) for each in unknown
    ]
    return sorted(proposals, key=lambda proposal: proposal.tag), [*reading.questions, *questions]


def _is_ordinary(each: Identified) -> bool:
    """An untranslated book under its own title, as most are."""
    basis = each.basis
    return (
        each.work.treatment == "whole"
        and not each.translated
        and basis is not None
        and basis.origin == "printed"
        and not each.work.intermediate
    )


def _instead_of_uniform_title() -> str:
    return tr(
        "Mají analytická záhlaví nahradit pole 130/240, které záznam má?",
        "Should analytic entries take the place of the draft's 130/240?",
    )


def _superseded(draft: Record, entries: int) -> list[Proposal]:
    """Analytic entries take the place of a uniform title, and of the 765s that they repeat."""
    reason = tr(
        "Několik děl nebo jazykových verzí se zapisuje do polí 7XX, nikoli sem.",
        "Several works or language versions go in 7XX fields, not here.",
    )
    originals = draft.get_fields("765")
    fields = draft.get_fields("130", "240") + (originals if len(originals) <= entries else [])
    return [propose_removal(field, reason, "analytic-entries") for field in fields]


def _names(resource: Resource, draft: Record) -> list[Proposal]:
    proposals: dict[str, Proposal] = {}
    for credit in resource.credits:
        if not has_plain_entry(credit.heading, credit.name, draft):
            work = credit.work or resource.reading.works[0]
            proposal = compose_name(credit.name, credit.heading, work.evidence[:1], work.doubt)
            proposals.setdefault(proposal.field, proposal)
    return list(proposals.values())


def _original_question(title: str, indirect: bool) -> str:
    if indirect:
        return tr(
            f"„{title}“ je nepřímý překlad. Lze zjistit název originálu?",
            f'"{title}" is an indirect translation. Can the original title be found?',
        )
    return tr(
        f"„{title}“ je překlad. Jak zní název originálu? Bývá na rubu titulního listu nebo v tiráži.",
        f'"{title}" is a translation. What is the original title? The title verso or the colophon usually gives it.',
    )
