"""The public JSON API's requests and answers. Fields may be added, never changed or removed."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from titulka.core.finding import CheckResult, Finding
from titulka.core.lookup import AuthorityKind, AuthorityStatus
from titulka.core.reading import Treatment
from titulka.core.suggestion import OpenPoint, Proposal

VERSION = "1"
MOST_CHECKED = 1000

OutputFormat = Literal["line", "marcxml", "iso2709", "aleph", "mrk"]

_DRAFT = "041 1# $a cze $h fre\n100 1# $a Camus, Albert $4 aut\n245 10 $a Mor / $c Albert Camus"
_RECORD = "MARC as text (MARCXML, lines, Aleph sequential, MRK, ISO 2709) or MARC-in-JSON"


class PageInput(BaseModel):
    """A page's text, or a file of pages."""

    model_config = ConfigDict(extra="forbid")

    name: str | None = Field(None, max_length=200, description="What evidence calls the page")
    text: str | None = Field(None, description="The page's text; give either text or data")
    data: str | None = Field(None, description="A scan, photo, PDF, ALTO or text file in base64")

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        return {"text": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _one_content(self) -> Self:
        if (self.text is None) == (self.data is None):
            raise ValueError("give either text or data")
        return self


class SuggestRequest(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={
            "examples": [
                {"record": _DRAFT, "pages": [{"text": "Z francouzského originálu La Peste"}]}
            ]
        },
    )

    record: str | dict[str, Any] | None = Field(
        None, description=f"One draft: {_RECORD}. Without it, one is started from the pages"
    )
    pages: list[PageInput] = Field(
        [],
        max_length=100,
        description="Title page, verso, contents: each with its text, or a file as base64 data",
    )
    to: OutputFormat | None = Field(
        None, description="The merged record's format; by default the draft's, else MARCXML"
    )
    offline: bool = Field(False, description="Call no model and no live source")


class FoundWork(BaseModel):
    title: str
    treatment: Treatment = Field(
        description="whole: 130/240; independent: 7XX; searchable: 505 $t; note: 505 $a; extra: 740"
    )


class SuggestResponse(BaseModel):
    record: str = Field(description="The draft's 001, else #1")
    title: str
    needs_review: bool = Field(description="Whether a proposal or a question awaits a cataloguer")
    proposals: list[Proposal] = Field(description="Fields to add, replace or remove")
    questions: list[str] = Field(description="Open points that no proposal stands for")
    open_points: list[OpenPoint] = Field(
        description="For a question after an original: ready choices, and links to search by"
    )
    works: list[FoundWork] = Field(description="A proposal's `work` is a position in this list")
    findings: list[Finding] = Field(description="What the checker says of the merged record")
    notices: list[str]
    format: OutputFormat
    merged: str = Field(description="The draft with only the confirmed fields merged, in `format`")
    merged_json: dict[str, Any] = Field(description="The same record as MARC-in-JSON")


class CheckRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"records": _DRAFT}]})

    records: str | dict[str, Any] | list[str] | list[dict[str, Any]] = Field(
        description=f"From 1 to {MOST_CHECKED} records: {_RECORD}"
    )


class CheckResponse(BaseModel):
    results: list[CheckResult] = Field(
        description="One a record, in order; a broken one has the finding `unreadable-record`"
    )
    notices: list[str]


class FoundAuthority(BaseModel):
    id: str
    kind: AuthorityKind
    status: AuthorityStatus = Field(description="`proposal` is a record that NK ČR marks NÁVRH")
    field: str = Field(description="The heading as a line, with its $7")
    fields: list[str] = Field(description="The heading as fields of a book's record: 240, 700, …")
    references: list[str] = Field(description="The subfields of each see-reference")
    notes: list[str]
    replaced_by: str | None
    url: str


class LookupResponse(BaseModel):
    authorities: list[FoundAuthority] = Field(description="Best first")
    sample: bool = Field(description="Only the built-in sample was searched: a miss proves nothing")
    search_url: str = Field(description="The same search in NK ČR's catalogue")


class Failure(BaseModel):
    code: str = Field(description="Stable: bad_request, invalid_request, unusable_input, …")
    message: str = Field(description="A sentence for the user; its wording may change")


class ErrorResponse(BaseModel):
    error: Failure
