"""What a conversation answers with. Every text is plain, and in the language of the reply."""

import re
from typing import Annotated, Literal

from pydantic import Field

from titulka.authority_drafts import AuthorityDraft
from titulka.checker.rulebook import Rule
from titulka.core.fields import control_value
from titulka.core.finding import Finding, Severity
from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.core.suggestion import Candidate, Suggestion
from titulka.formats import writer_for
from titulka.review import Choice, Decided, RecordReview

Level = Literal["info", "warning", "error"]


class Text(Schema):
    """A piece of prose; the pieces in a row make one passage."""

    kind: Literal["text"] = "text"
    text: str
    by_model: bool = False


class Notice(Schema):
    """`error`: what was asked was not done."""

    kind: Literal["notice"] = "notice"
    text: str
    level: Level = "info"


def notice(czech: str, english: str, level: Level = "info") -> Notice:
    return Notice(text=tr(czech, english), level=level)


class Suggested(Schema):
    """The proposals for the record in hand, as they now stand."""

    kind: Literal["suggestion"] = "suggestion"
    suggestion: Suggestion
    #: By position in `suggestion.proposals`.
    decisions: dict[int, Decided] = {}
    #: The numbered choices of each point that has some, by its position in the review's items.
    choices: dict[int, list[Choice]] = {}

    @classmethod
    def of(cls, hand: RecordReview) -> "Suggested":
        choices = {place: item.choices for place, item in enumerate(hand.items) if item.choices}
        return cls(suggestion=hand.suggestion, decisions=hand.decisions, choices=choices)


class Exported(Schema):
    """A record file; its bytes are `text` in UTF-8."""

    kind: Literal["record"] = "record"
    format: str
    filename: str
    text: str

    @classmethod
    def of(cls, hand: RecordReview, format: str) -> "Exported":
        text = hand.export(format).decode("utf-8")
        name = re.sub(r"[^\w-]+", "", control_value(hand.draft, "001")) or "record"
        return cls(format=format, filename=name + writer_for(format).suffix, text=text)


class Checked(Schema):
    kind: Literal["findings"] = "findings"
    findings: list[Finding]


class Found(Schema):
    """Authority records, numbered from 1 for the cataloguer to choose from."""

    kind: Literal["authorities"] = "authorities"
    query: str
    candidates: list[Candidate]


class Citation(Schema):
    code: str
    name: str
    text: str
    source: str
    severity: Severity | None = None
    bad: list[str] = []
    good: list[str] = []

    @classmethod
    def of(cls, rule: Rule) -> "Citation":
        return cls.model_validate(rule, from_attributes=True)


class Cited(Schema):
    """The rule that answers, and others that bear on the question."""

    kind: Literal["rules"] = "rules"
    rule: Citation
    related: list[Citation] = []
    #: One or two sentences on the case that was asked about, with fields that show it.
    answer: str = ""
    example: list[str] = []


class OfferedRules(Schema):
    """No rule surely answers the question. These are the nearest, if any are near."""

    kind: Literal["offered_rules"] = "offered_rules"
    text: str
    rules: list[Citation] = []
    #: The address of NK ČR's handbook, for subjects outside title fields.
    handbook: str | None = None


class Drafted(Schema):
    """A new authority record, or the one that exists."""

    kind: Literal["authority_draft"] = "authority_draft"
    draft: AuthorityDraft


class Unchecked(Schema):
    """Fields and ids in the model's prose that no composer, checker or lookup gave."""

    kind: Literal["unchecked"] = "unchecked"
    items: list[str]
    text: str


Event = Annotated[
    Text
    | Notice
    | Suggested
    | Exported
    | Checked
    | Found
    | Cited
    | OfferedRules
    | Drafted
    | Unchecked,
    Field(discriminator="kind"),
]
