"""All the proposals for one record, and the questions that no proposal stands for."""

from dataclasses import dataclass

from pymarc import Record

from titulka.compose.contents import compose_505, compose_740
from titulka.compose.entries import (
    compose_analytics,
    compose_main_entry,
    compose_name,
    compose_related,
    has_plain_entry,
)
from titulka.compose.language_codes import compose_041
from titulka.compose.original import compose_765
from titulka.compose.proposals import in_doubt, propose_removal
from titulka.compose.single import compose_uniform_title
from titulka.core.fields import (
    ADDED_ENTRIES,
    format_field,
    is_analytic,
    omits_punctuation,
    parse_field,
    without_end_punctuation,
)
from titulka.core.messages import tr
from titulka.core.passages import field_evidence
from titulka.core.reading import Evidence, Work
from titulka.core.suggestion import OpenPoint, Proposal
from titulka.identify.resource import Resource
from titulka.identify.works import Identified


@dataclass(frozen=True)
class Composed:
    """The fields that follow from one reader's Reading."""

    resource: Resource
    proposals: list[Proposal]
    #: One for each work whose uniform title nothing gives.
    open_points: list[OpenPoint]


def compose(
    resource: Resource, draft: Record, *, labels: bool = False, original_labels: bool = False
) -> Composed:
    """`labels` puts `$i Obsahuje …:` on analytic entries, `original_labels` $i and $9 on 765."""
    reading = resource.reading
    if len(resource.works) == 1 and not resource.related and _is_ordinary(resource.works[0]):
        return Composed(resource, [], [])
    numbered = list(enumerate(resource.works))
    whole = [(i, each) for i, each in numbered if each.work.treatment == "whole"][:1]
    contained = [(i, each) for i, each in numbered if each.work.treatment != "whole"]
    independent = [(i, each) for i, each in contained if each.work.treatment == "independent"]
    contents = [each for _, each in contained]
    # A work in several languages is entered as several works are, with no 130/240.
    single = [(i, each) for i, each in whole if len(each.expressions) <= 1]

    rule = "independent-work-or-part" if reading.collective_title else "no-collective-title"
    entries = [] if single else compose_analytics(whole, "language-versions", draft, labels=labels)
    entries += compose_analytics(independent, rule, draft, labels=labels)

    proposals = compose_041(resource.works, draft) + compose_main_entry(contents, reading, draft)
    for position, each in single:
        proposals += _single_work(each, position, draft, original_labels)
    proposals += compose_505(contents, reading, draft)
    if entries or not _has_analytics(draft):
        proposals += _names(resource, draft)
    proposals += entries if single else _in_place_of_uniform_title(entries, draft)
    proposals += compose_740(contained, reading, draft)
    for relationship, related in resource.related:
        proposals += compose_related(relationship, related, draft)

    for proposal in proposals if omits_punctuation(draft) else ():
        if proposal.action != "remove":
            proposal.field = format_field(without_end_punctuation(parse_field(proposal.field)))
    proposals.sort(key=lambda proposal: proposal.tag)
    return Composed(resource, proposals, _missing_originals([*whole, *independent], draft))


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


def _has_analytics(draft: Record) -> bool:
    return any(map(is_analytic, draft.get_fields(*ADDED_ENTRIES)))


def _has_uniform_title(draft: Record) -> bool:
    return bool(draft.get_fields("130", "240"))


def _single_work(each: Identified, position: int, draft: Record, labels: bool) -> list[Proposal]:
    if _has_analytics(draft) and not _has_uniform_title(draft) and not each.work.original:
        return []  # the cataloguer has entered the book as several works
    original = compose_765(each, position, draft, labels=labels)
    return compose_uniform_title(each, position, draft) + original


def _in_place_of_uniform_title(entries: list[Proposal], draft: Record) -> list[Proposal]:
    """The analytic entries, with the removal of the fields that they supersede."""
    if not entries:
        return []
    if _has_uniform_title(draft):
        question = tr(
            "Mají analytická záhlaví nahradit pole 130/240, které záznam má?",
            "Should analytic entries take the place of the draft's 130/240?",
        )
        entries = [in_doubt(entry, question) for entry in entries]
    return _superseded(draft, len(entries)) + entries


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
            evidence = credit.name.evidence or _responsibility(draft)
            proposal = compose_name(credit.name, credit.heading, evidence, work.doubt)
            proposals.setdefault(proposal.field, proposal)
    return list(proposals.values())


def _responsibility(draft: Record) -> list[Evidence]:
    return [field_evidence(field, "c") for field in draft.get_fields("245") if "c" in field]


def _missing_originals(works: list[tuple[int, Identified]], draft: Record) -> list[OpenPoint]:
    """A question for each work with no uniform title, unless the draft names its works."""
    if _has_uniform_title(draft) or _has_analytics(draft):
        return []
    return [
        OpenPoint(question=_original_question(each.work), work=position)
        for position, each in works
        if each.basis is None
    ]


def _original_question(work: Work) -> str:
    title = work.title
    if work.intermediate:
        return tr(
            f"„{title}“ je nepřímý překlad. Lze zjistit název originálu?",
            f'"{title}" is an indirect translation. Can the original title be found?',
        )
    return tr(
        f"„{title}“ je překlad. Jak zní název originálu? Bývá na rubu titulního listu nebo v tiráži.",
        f'"{title}" is a translation. What is the original title? The title verso or the colophon usually gives it.',
    )
