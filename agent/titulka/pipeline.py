"""The one way through: read, verify, identify, compose, decide, check."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from pymarc import Record

from titulka.checker import Checker
from titulka.compose import Composed, compose
from titulka.compose.proposals import propose, quoted
from titulka.core.decoding import encoding_doubt
from titulka.core.dependencies import link
from titulka.core.draft import Draft
from titulka.core.errors import InputError
from titulka.core.fields import (
    control_value,
    format_field,
    is_authority,
    is_passed_through,
    is_unimarc,
    record_label,
    unimarc_refusal,
)
from titulka.core.lookup import AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.page_text import normalised
from titulka.core.reading import Reading
from titulka.core.suggestion import Proposal, Step, Suggestion
from titulka.core.text import without_nonfiling_marks
from titulka.core.uniform import bare
from titulka.decide.alternatives import add_alternatives
from titulka.decide.asking import may_hide_translation, needs_live_sources, needs_model
from titulka.decide.checking import check_proposals, hold
from titulka.decide.readers import Decided, decide, side_by_side
from titulka.identify.choices import choices_for, links_for
from titulka.identify.resource import Resource, identify_resource
from titulka.indexes import WithDecisions, open_authorities, open_precedents, sample_notice
from titulka.patterns import read, start_draft
from titulka.settings import Settings
from titulka.verify import verify

if TYPE_CHECKING:
    from titulka.live.sources import LiveSources
    from titulka.model import Answer, ModelReader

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
        self.live: LiveSources | None = None
        self.checker = self._checker(authorities)
        #: With no model, a draft's other fields make no difference to its suggestion.
        self.tags = _TAGS | self.checker.tags

    @classmethod
    def open(cls, settings: Settings, *, offline: bool = False) -> "Session":
        """Use the indexes in the data folder and, unless `offline`, the model and live sources."""
        precedents = WithDecisions(settings.home, open_precedents(settings.home))
        session = cls(settings, open_authorities(settings.home), precedents)
        if settings.model and not offline:
            from titulka.model import ModelReader

            session.model = ModelReader(settings, session.authorities, session.precedents)
        if settings.live_sources and not offline:
            from titulka.live import open_live

            session.live = open_live(settings)
        return session

    def notices(self) -> list[str]:
        """What the user should know once, rather than with every record."""
        lacks_file = self.authorities.is_sample and not self._has_only_live_authorities
        sample = [sample_notice()] if lacks_file else []
        return sample + (self.model.notices() if self.model else [])

    @property
    def _has_only_live_authorities(self) -> bool:
        return bool(self.live and self.live.library and self.authorities.is_sample)

    def suggest(
        self,
        draft: Record | None,
        pages: Sequence[Page] = (),
        *,
        label: str | None = None,
        answer: "Answer | None" = None,
    ) -> Suggestion:
        """Proposals for a draft, or for one started from the pages.

        `answer` is another program's reading of the book. It takes the place of the model's, and
        counts as an adviser's.
        """
        if draft is None and not pages:
            raise InputError(tr("Chybí záznam i stránky.", "There is neither a draft nor a page."))
        pages = [normalised(page) for page in pages]
        record = start_draft(pages, self.authorities, date.today()) if draft is None else draft
        if is_unimarc(record):
            raise InputError(f"{label or record_label(record)}: {unimarc_refusal()}.")
        if is_authority(record) or is_passed_through(record):
            suggestion = self.conclude(record, pages, Reading(), label=label)
            notice = tr(
                "Toto je autoritní záznam, nikoli popis knihy.",
                "This is an authority record, not a book's.",
            )
            suggestion.notices = [notice] if is_authority(record) else []
            return suggestion
        suggestion = self._read(record, pages, label, answer, started=draft is None)
        suggestion.notices += dict.fromkeys(page.doubt for page in pages if page.doubt)
        if draft is None:
            suggestion.started_draft = [f"LDR {record.leader}", *map(format_field, record.fields)]
            suggestion.notices.append(
                tr(
                    "Záznam vznikl jen ze stránek; zkontrolujte v něm autora, název a jazyk.",
                    "The draft was started from the pages alone; check its author, title and language.",
                )
            )
        return suggestion

    def read_by_patterns(
        self, draft: Record, pages: Sequence[Page], *, started: bool = False
    ) -> Reading:
        """The pattern reader's verified Reading, for `conclude`."""
        return self._by_patterns(draft, [normalised(page) for page in pages], started=started)

    def _by_patterns(self, draft: Record, pages: Sequence[Page], *, started: bool) -> Reading:
        reading = read(draft, pages, self.authorities, started=started)
        verify(reading, draft, pages)
        return reading

    def _read(
        self,
        draft: Record,
        pages: Sequence[Page],
        label: str | None,
        answer: "Answer | None",
        *,
        started: bool,
    ) -> Suggestion:
        """The pattern reader's suggestion, weighed again with the model's reading if there is one."""
        own = self._by_patterns(draft, pages, started=started)
        first = self.conclude(draft, pages, own, label=label)
        if answer is not None and own.works:
            from titulka.model import verified_reading

            result, trusted = verified_reading(answer, Draft(draft), pages, started=started), False
        elif self.model and first.for_model:
            result, trusted = self.model.read(draft, pages, started=started), self.model.is_trusted
        else:
            return first
        suggestion = first
        if result.reading:
            both = side_by_side(own, result.reading, trusted=trusted, started=started)
            suggestion = self.conclude(draft, pages, both, label=label)
        suggestion.notices += result.notices
        suggestion.usage = result.usage if answer is None else None
        suggestion.trace[:0] = result.steps
        return suggestion

    def conclude(
        self, draft: Record, pages: Sequence[Page], reading: Reading, *, label: str | None = None
    ) -> Suggestion:
        """Identify, compose, decide and check what the readers, or the cataloguer, found."""
        authorities, precedents, checker = self.authorities, self.precedents, self.checker
        resource, decided = self._decide(draft, reading, authorities, precedents)
        is_needed = self.live and (
            needs_live_sources(resource, decided)
            or (self._has_only_live_authorities and may_hide_translation(draft))
        )
        live = self.live if is_needed else None
        if live:
            # The catalogue's copy of this very record is no witness for what the draft says itself.
            own = control_value(draft, "001") if draft.get_fields("130", "240", "765") else ""
            authorities, precedents = live.widen(authorities, precedents, own)
            resource, decided = self._decide(draft, reading, authorities, precedents)
            checker = self._checker(authorities)
        for point in decided.open_points:
            work = reading.works[point.work]
            point.choices = choices_for(work, authorities, precedents, _year(draft))
            point.links = links_for(work)
        proposals = decided.proposals
        if doubt := encoding_doubt(draft):
            for proposal in proposals:
                hold(proposal, "doubt", doubt)
        findings = check_proposals(draft, proposals, checker)
        link(proposals)
        title = draft.get("245")
        return Suggestion(
            record=label or record_label(draft),
            title=bare(without_nonfiling_marks(title.get("a") or "")) if title else "",
            proposals=proposals,
            questions=decided.questions,
            open_points=decided.open_points,
            notices=live.notices() if live else [],
            findings=findings,
            reading=reading,
            for_model=needs_model(self.settings.model_for, resource, decided, bool(pages)),
            trace=_trace(resource, decided, len(pages)),
        )

    def _decide(
        self,
        draft: Record,
        reading: Reading,
        authorities: AuthorityLookup,
        precedents: PrecedentLookup | None,
    ) -> tuple[Resource, Decided]:
        def composed(each: Reading) -> Composed:
            return compose(
                identify_resource(each, authorities, precedents),
                draft,
                labels=self.settings.relationship_labels,
                original_labels=self.settings.original_labels,
            )

        lead, peer = composed(reading), composed(reading.peer) if reading.peer else None
        for side in filter(None, (lead, peer)):
            add_alternatives(side, composed)
            side.proposals.extend(self._mended(draft, side.proposals))
        return lead.resource, decide(lead, peer)

    def _checker(self, authorities: AuthorityLookup) -> Checker:
        labels = self.settings.relationship_labels
        return Checker(authorities, self.settings.rules, relationship_labels=labels)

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


def _year(draft: Record) -> int | None:
    year = control_value(draft, "008")[7:11]
    return int(year) if year.isdecimal() else None


def _trace(resource: Resource, decided: Decided, pages: int) -> list[Step]:
    if not (decided.proposals or decided.questions or decided.dropped):
        return []
    steps = [("read", f"{resource.reading.reader}; pages: {pages}; works: {len(resource.works)}")]
    for each in resource.works:
        origin = each.basis.origin if each.basis else "-"
        steps.append(("identify", f"{each.work.title} ({each.work.treatment}): {origin}"))
    steps += (
        ("decide", f"dropped, as the model reads otherwise: {p.field}") for p in decided.dropped
    )
    for proposal in decided.proposals:
        codes = "".join(f" [{finding.code}]" for finding in proposal.findings)
        outcome = f"{proposal.status} ({proposal.ground}){codes}"
        steps.append(("check", f"{proposal.action} {proposal.field}: {outcome}"))
    return [Step(stage=stage, detail=detail) for stage, detail in steps]
