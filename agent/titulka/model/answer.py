"""The form that the model fills in: claims, none of which is believed until it is verified.

It is flat and small so that every server's strict mode takes it. `prompts/reader.j2` explains it.
"""

from typing import Literal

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
    languages: list[str] = []
    translated: bool | None = None
    original_language: str | None = None
    intermediate_language: str | None = None
    # A model writes in this order, so a quote comes before its title and the reason before
    # the choice.
    quote: str | None = None
    original_title: str | None = None
    original_source: Literal["text", "romanised", "image", "lookup", "memory"] | None = None
    original_number: str | None = None
    original_whole: str | None = None
    usual_title: str | None = None
    rival_originals: list[str] = []
    selection: bool = False
    intermediate_quote: str | None = None
    intermediate_title: str | None = None
    kind: WorkKind = "ordinary"
    conventional_title: str | None = None
    version: str | None = None
    reason: str = ""
    treatment: Treatment = "whole"
    doubt: str | None = None


class Answer(Schema):
    works: list[WorkAnswer]
    partial_contents: bool = False
    question: str | None = None
