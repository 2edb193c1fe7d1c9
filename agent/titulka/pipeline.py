"""The one way through: read, identify, compose, check."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from pymarc import Record

from titulka.checker import Checker
from titulka.compose import compose
from titulka.compose.proposals import propose, quoted
from titulka.core.errors import InputError
from titulka.core.fields import format_field, is_authority, record_label
from titulka.core.finding import Finding
from titulka.core.lookup import AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.reading import Reading
from titulka.core.suggestion import Proposal, Step, Suggestion, merge
from titulka.core.text import without_nonfiling_marks
from titulka.core.uniform import bare
from titulka.identify.resource import Resource, identify_resource
from titulka.indexes import open_authorities, open_precedents, sample_notice
from titulka.patterns import read, start_draft
from titulka.settings import Settings

if TYPE_CHECKING:
    from titulka.model import ModelReader

# What the pattern reader and the composer read of a draft.
_TAGS = frozenset(
    {"008", "041", "100", "110", "111", "130", "240", "245", "246", "250", "260", "264", "490"}
    | {"500", "505", "520", "546", "600", "651", "700", "710", "711", "730", "740", "765", "830"}
)


class Session:
    """The settings, the indexes and the model, opened once for any number of records."""

    def __init__(
        self,
        settings: Settings,
        authorities: AuthorityLookup,
        precedents: PrecedentLookup | None = None,
        model: "ModelReader | None" = None,
    ) -> None:
        self.settings = settings
        self.authorities = authorities
        self.precedents = precedents
        self.model = model
        self.checker = Checker(
            authorities, settings.rules, relationship_labels=settings.relationship_labels
        )
        #: With no model, a draft's other fields make no difference to its suggestion.
        self.tags = _TAGS | self.checker.tags

    @classmethod
    def open(cls, settings: Settings, *, offline: bool = False) -> "Session":
        """Use the indexes in the data folder, and the model if one is set and allowed."""
        session = cls(settings, open_authorities(settings.home), open_precedents(settings.home))
        if settings.model and not offline:
            from titulka.model import ModelReader

            session.model = ModelReader(settings, session.authorities, session.precedents)
        return session

    def notices(self) -> list[str]:
        """What the user should know once, rather than with every record."""
        return [sample_notice()] if self.authorities.is_sample else []

    def suggest(
        self, draft: Record | None, pages: Sequence[Page] = (), *, label: str | None = None
    ) -> Suggestion:
        """Proposals for a draft, or for one started from the pages."""
        if draft is None and not pages:
            raise InputError(
                tr("Chybí návrh záznamu i stránky.", "There is neither a draft nor a page.")
            )
        record = start_draft(pages, self.authorities, date.today()) if draft is None else draft

        def conclude(reading: Reading) -> Suggestion:
            return self.conclude(record, pages, reading, label=label)

        if is_authority(record):
            notice = tr(
                "Toto je autoritní záznam, nikoli popis knihy.",
                "This is an authority record, not a book's.",
            )
            return conclude(Reading()).model_copy(update={"notices": [notice]})
        suggestion = conclude(read(record, pages, self.authorities, started=draft is None))
        suggestion.for_model = suggestion.is_open or self.settings.model_for == "all"
        if self.model and suggestion.for_model:
            suggestion = self.model.improve(record, pages, suggestion, conclude)
        if draft is None:
            suggestion.started_draft = [f"LDR {record.leader}", *map(format_field, record.fields)]
            suggestion.notices.append(
                tr(
                    "Návrh záznamu vznikl jen ze stránek; zkontrolujte v něm autora, název a jazyk.",
                    "The draft was started from the pages alone; check its author, title and language.",
                )
            )
        return suggestion

    def conclude(
        self, draft: Record, pages: Sequence[Page], reading: Reading, *, label: str | None = None
    ) -> Suggestion:
        """Identify, compose and check what a reader, or the cataloguer, found."""
        resource = identify_resource(reading, self.authorities, self.precedents)
        proposals, questions = compose(resource, draft, labels=self.settings.relationship_labels)
        proposals += self._mended(draft, proposals)
        findings = self._check(draft, proposals)
        title = draft.get("245")
        return Suggestion(
            record=label or record_label(draft),
            title=bare(without_nonfiling_marks(title.get("a") or "")) if title else "",
            proposals=proposals,
            questions=questions,
            findings=findings,
            reading=reading,
            trace=_trace(resource, proposals, len(pages)) if proposals or questions else [],
        )

    def _mended(self, draft: Record, proposals: list[Proposal]) -> list[Proposal]:
        """The checker's own fix for a 130 or 240 that nothing else has replaced."""
        drafted = draft.get_fields("130", "240")
        if len(drafted) != 1 or any(p.tag in ("130", "240") for p in proposals):
            return []
        line = format_field(drafted[0])
        faults = [f for f in self.checker.check(draft) if f.field == line and f.fixable]
        fixed = self.checker.fix(draft).get_fields("130", "240") if faults else []
        if len(fixed) != 1 or format_field(fixed[0]) == line:
            return []
        reason = " ".join(fault.message for fault in faults)
        rules = [fault.code for fault in faults]
        return [propose(fixed[0], reason, rules, [quoted(drafted[0])], replaces=drafted[0])]

    def _check(self, draft: Record, proposals: list[Proposal]) -> list[Finding]:
        """Send what fails to review, and give the findings on the record that results."""
        if not proposals:
            return self.checker.check(draft)
        findings = self.checker.check(merge(draft, proposals))
        for proposal in proposals:
            if proposal.action != "remove":
                proposal.findings = _about(proposal, findings)
                _send_to_review(proposal, _errors(proposal.findings))
        # Only confirmed proposals are applied, and holding one back may put another at fault.
        while True:
            confirmed = _confirmed(proposals)
            if len(confirmed) < len(proposals):
                findings = self.checker.check(merge(draft, confirmed))
            failing = self._failing(draft, proposals, _errors(findings))
            if not failing:
                return findings
            for proposal, errors in failing:
                proposal.findings += [error for error in errors if error not in proposal.findings]
                _send_to_review(proposal, errors)

    def _failing(
        self, draft: Record, proposals: list[Proposal], errors: list[Finding]
    ) -> list[tuple[Proposal, list[Finding]]]:
        """The confirmed proposals that are to blame for errors, each with its errors."""
        confirmed = _confirmed(proposals)
        if not errors or not confirmed:
            return []
        if faulty := [(p, own) for p in confirmed if (own := _about(p, errors))]:
            return faulty
        # A field that is right in itself may clash with another, which no proposal mends.
        before = {(finding.code, finding.tag) for finding in self.checker.check(draft)}
        pending = {p.replaces or p.field for p in proposals if p.action != "add"}
        caused = [e for e in errors if (e.code, e.tag) not in before and e.field not in pending]
        return [(proposal, caused) for proposal in confirmed] if caused else []


def _confirmed(proposals: list[Proposal]) -> list[Proposal]:
    return [proposal for proposal in proposals if proposal.status == "confirmed"]


def _errors(findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def _about(proposal: Proposal, findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.field == proposal.field]


def _send_to_review(proposal: Proposal, errors: list[Finding]) -> None:
    if errors and proposal.status == "confirmed":
        proposal.status = "review"
        proposal.question = tr(
            f"Kontrola hlásí chybu: {errors[0].message} Jak ji vyřešit?",
            f"The checker reports an error: {errors[0].message} How should it be settled?",
        )


def _trace(resource: Resource, proposals: list[Proposal], pages: int) -> list[Step]:
    steps = [
        Step(
            stage="read",
            detail=f"{resource.reading.reader}; pages: {pages}; works: {len(resource.works)}",
        )
    ]
    for each in resource.works:
        origin = each.basis.origin if each.basis else "-"
        steps.append(
            Step(stage="identify", detail=f"{each.work.title} ({each.work.treatment}): {origin}")
        )
    for proposal in proposals:
        codes = "".join(f" [{finding.code}]" for finding in proposal.findings)
        steps.append(
            Step(
                stage="check",
                detail=f"{proposal.action} {proposal.field}: {proposal.status}{codes}",
            )
        )
    return steps
