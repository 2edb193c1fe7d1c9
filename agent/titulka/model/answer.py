"""The form that the model fills in: claims, none of which is believed until it is verified.

It is flat and small so that every server's strict mode takes it. `prompts/reader.j2` explains it.
"""

from typing import Literal, NamedTuple

from titulka.core.reading import Treatment, WorkKind
from titulka.core.schema import Schema


class WorkAnswer(Schema):
    title: str
    nominative_title: str | None = None
    numbering: str | None = None
    responsibility: str | None = None
    authors: list[str] = []
    translators: list[str] = []
    editors: list[str] = []
    kind: WorkKind = "ordinary"
    languages: list[str] = []
    original_language: str | None = None
    intermediate_language: str | None = None
    # A model writes in this order, so the quote comes before the title and the reason before
    # the choice.
    quote: str | None = None
    original_title: str | None = None
    original_source: Literal["text", "image", "lookup", "memory"] | None = None
    intermediate_title: str | None = None
    conventional_title: str | None = None
    reason: str = ""
    treatment: Treatment = "whole"


class Answer(Schema):
    works: list[WorkAnswer]
    question: str | None = None


class Complaint(NamedTuple):
    """What is wrong with an answer; `prompts/repair.j2` words each kind for the model."""

    kind: Literal[
        "malformed",
        "quote_not_found",
        "title_not_found",
        "not_an_original",
        "title_extent",
        "name_not_found",
        "language_unknown",
        "language_not_found",
        "lookup_failed",
        "near_record",
        "finding",
    ]
    subject: str
