"""What Titulka proposes for one record, and how proposals are merged into it."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field
from pymarc import Field as MarcField
from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import (
    MAIN_ENTRIES,
    copy_record,
    format_field,
    insert_field,
    make_field,
    parse_field,
    record_from_lines,
    replace_field,
    with_links,
)
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.core.reading import Evidence, Reading
from titulka.core.schema import Schema

Action = Literal["add", "replace", "remove"]
Status = Literal["confirmed", "review"]


def action_name(action: Action) -> str:
    return tr({"add": "přidat", "replace": "nahradit", "remove": "odstranit"}[action], action)


class Candidate(Schema):
    """An authority record or a precedent that a work might be."""

    source: Literal["authority", "precedent", "wikidata"]
    id: str
    heading: str
    url: str | None = None
    #: A record that NK ČR has not approved yet (NÁVRH).
    proposal: bool = False

    def describe(self) -> str:
        if self.source == "wikidata":
            return f"{self.heading} (Wikidata {self.id})"
        if self.source == "precedent":
            return tr(f"{self.heading} (záznam {self.id})", f"{self.heading} (record {self.id})")
        return f"{self.heading} (NÁVRH)" if self.proposal else self.heading


class Witness(Schema):
    """Who or what vouches for a field."""

    kind: Literal[
        "cataloguer",
        "decision",
        "authority",
        "precedent",
        "wikidata",
        "patterns",
        "model",
        "memory",
    ]
    #: For `patterns` the kind of statement, for `model` `trusted` or `adviser`, and for
    #: `authority` `tie` (it ties the printed title to the work) or `work` (it only has the work).
    detail: str | None = None

    def describe(self) -> str:
        if self.kind == "model":
            trusted = self.detail == "trusted"
            return tr(
                "prověřený model" if trusted else "neprověřený model",
                "the trusted model" if trusted else "the model, as an adviser",
            )
        return {
            "cataloguer": tr("katalogizátor", "the cataloguer"),
            "decision": tr("dřívější rozhodnutí", "an earlier decision"),
            "authority": tr("soubor autorit", "the authority file"),
            "precedent": tr("dřívější záznamy", "earlier records"),
            "wikidata": "Wikidata",
            "patterns": tr("čtení podle vzorů", "the pattern reader"),
            "memory": tr("paměť modelu", "the model's memory"),
        }[self.kind]


def describe_witnesses(witnesses: Iterable[Witness]) -> str:
    return ", ".join(dict.fromkeys(witness.describe() for witness in witnesses))


class Alternative(Schema):
    """Another form of a proposed field, ready to take its place."""

    field: str
    witnesses: list[Witness] = Field(default_factory=list)
    evidence: list[Evidence] = Field(default_factory=list)


class Proposal(Schema):
    action: Action
    status: Status
    tag: str
    #: The new field as a line; for `remove`, the field that goes.
    field: str
    #: For `replace`, the draft's field that gives way.
    replaces: str | None = None
    reason: str
    #: For `review`, what the cataloguer must settle.
    question: str | None = None
    rules: list[str] = Field(default_factory=list)
    evidence: list[Evidence] = Field(default_factory=list)
    findings: list[Finding] = Field(default_factory=list)
    #: The position in `Reading.works` of the work that the field is for.
    work: int | None = None
    candidates: list[Candidate] = Field(default_factory=list)
    witnesses: list[Witness] = Field(default_factory=list)
    #: The row of the decision table that set the status; see `decide/table.py`.
    ground: str | None = None
    #: Forms other than `field`, best first.
    alternatives: list[Alternative] = Field(default_factory=list)
    #: The `field` of each proposal without which this one must not be applied.
    depends_on: list[str] = Field(default_factory=list)


class TitleChoice(Schema):
    """A title that may answer the question after a work's original."""

    title: str
    language: str | None = None
    authority_id: str | None = None
    witnesses: list[Witness] = Field(default_factory=list)
    url: str | None = None


class Link(Schema):
    label: str
    url: str


class OpenPoint(Schema):
    """What helps to answer one of `Suggestion.questions`, which asks for a work's original."""

    question: str
    #: The position in `Reading.works`.
    work: int
    #: The likeliest first.
    choices: list[TitleChoice] = Field(default_factory=list)
    #: Searches that may find the answer.
    links: list[Link] = Field(default_factory=list)


class Usage(Schema):
    """What a model was asked for; replies from the cache cost no tokens."""

    calls: int = 0
    cached_calls: int = 0
    prompt_tokens: int = 0
    completion_tokens: int = 0
    #: Records for which the service gave no usable answer.
    failures: int = 0

    def describe(self) -> str:
        return tr(
            f"Model: volání {self.calls}, z mezipaměti {self.cached_calls}, selhání {self.failures}; "
            f"tokenů na vstupu {self.prompt_tokens}, na výstupu {self.completion_tokens}.",
            f"Model: calls {self.calls}, from the cache {self.cached_calls}, failures {self.failures}; "
            f"tokens in {self.prompt_tokens}, out {self.completion_tokens}.",
        )

    def __add__(self, other: "Usage") -> "Usage":
        return Usage(**{name: value + getattr(other, name) for name, value in self})


class Step(Schema):
    """One line of `--trace`."""

    stage: str
    detail: str


class Suggestion(Schema):
    #: 001, else `#n`.
    record: str
    title: str = ""
    proposals: list[Proposal] = Field(default_factory=list)
    #: Open points that no single proposal stands for.
    questions: list[str] = Field(default_factory=list)
    open_points: list[OpenPoint] = Field(default_factory=list)
    notices: list[str] = Field(default_factory=list)
    #: What the checker says of the record with the confirmed fields merged.
    findings: list[Finding] = Field(default_factory=list)
    reading: Reading
    #: When there were only pages: the draft started from them, as lines.
    started_draft: list[str] | None = None
    usage: Usage | None = None
    #: Whether the settings would have a model read this record, were one set; not in the JSON.
    for_model: bool = Field(default=False, exclude=True)
    trace: list[Step] = Field(default_factory=list)

    @property
    def confirmed(self) -> list[Proposal]:
        return [proposal for proposal in self.proposals if proposal.status == "confirmed"]

    @property
    def is_open(self) -> bool:
        """Whether anything is left for a cataloguer, or a model, to settle."""
        return bool(self.questions) or len(self.confirmed) < len(self.proposals)

    def printed_titles(self) -> dict[str, str]:
        """For each proposed added entry of a work, the title that the book gives that work."""
        works = self.reading.works
        return {
            proposal.field: works[proposal.work].search_title or works[proposal.work].title
            for proposal in self.proposals
            if proposal.work is not None and proposal.tag.startswith("7")
        }

    def merged(self, draft: Record | None = None) -> Record:
        """A copy of the draft, or the started draft, with the confirmed fields in it."""
        record = record_from_lines(self.started_draft or ()) if draft is None else draft
        return merge(record, self.confirmed)


def merge(draft: Record, proposals: Iterable[Proposal]) -> Record:
    """A copy of `draft` with the proposals applied, whatever their status."""
    record = copy_record(draft)
    main_entry_changed = False
    for proposal in proposals:
        main_entry_changed |= proposal.tag in MAIN_ENTRIES
        if proposal.action == "remove":
            replace_field(record, _field_in(record, proposal.field), None)
        elif proposal.replaces is None:
            insert_field(record, parse_field(proposal.field))
        else:
            old = _field_in(record, proposal.replaces)
            main_entry_changed |= old.tag in MAIN_ENTRIES
            replace_field(record, old, with_links(parse_field(proposal.field), old))
    if main_entry_changed:
        match_title_indicator(record)
    return record


def match_title_indicator(record: Record) -> None:
    """Set 245's first indicator: 1 beside a main entry, 0 without one."""
    first = "1" if record.get_fields(*MAIN_ENTRIES) else "0"
    record.fields = [
        make_field("245", first + field.indicator2, field.subfields)
        if field.tag == "245"
        else field
        for field in record.fields
    ]


def _field_in(record: Record, line: str) -> MarcField:
    for field in record.fields:
        if field.tag == line[:3] and format_field(field) == line:
            return field
    raise InputError(
        tr(f"Pole „{line}“ už v záznamu není.", f'The field "{line}" is no longer in the record.')
    )
