"""What a model may do in a conversation, and whose word each of its calls rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from titulka.authority_drafts import facts_from_description
from titulka.chat import answers
from titulka.chat.desk import Desk, pasted_page
from titulka.chat.events import Event, Notice
from titulka.chat.in_hand import RecordInHand, language_code
from titulka.chat.requests import Request
from titulka.chat.revisions import LanguageRole
from titulka.chat.vocabulary import is_language
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.reading import Treatment
from titulka.core.schema import Schema
from titulka.core.text import fold
from titulka.provider.client import ModelClient, Tool, ToolCall


class _Nothing(Schema):
    pass


class _Suggest(Schema):
    message_is_page: bool = Field(False, description="The last message is text from the book")


class _Revise(Schema):
    work: int | None = Field(None, description="Its number; null for all, or the only one")
    treatment: Treatment | None = None
    original_title: str | None = None
    language: str | None = Field(None, description="MARC code")
    language_of: LanguageRole | None = None
    authority_id: str | None = None
    contents: list[str] | None = Field(None, description="`Title` or `Title / Author`")
    asked: str | None = Field(None, description="The cataloguer's words asking for the treatment")


class _Query(Schema):
    query: str


class _Export(Schema):
    format: Literal["line", "marcxml", "iso2709", "aleph", "mrk"] = "line"


class _Periodical(Schema):
    messages: int = Field(1, description="How many of the cataloguer's last messages describe it")


TOOLS = (
    Tool("suggest", "Show the proposals for the record in hand.", _Suggest),
    Tool("revise_reading", "Change facts of the works; the fields follow.", _Revise),
    Tool("check", "Check the record in hand.", _Nothing),
    Tool("look_up", "Search authorities by name, title (nominative) or id.", _Query),
    Tool("search_rules", "Search the rulebook by a few words or a rule's code.", _Query),
    Tool("export", "Give the cataloguer the record.", _Export),
    Tool("draft_periodical", "Draft a periodical's authority record.", _Periodical),
    Tool("draft_works", "Draft authority records for the works in hand.", _Nothing),
)
#: The tool that does what each kind of request asks.
TOOL_FOR = {
    "show": "suggest",
    "check": "check",
    "lookup": "look_up",
    "export": "export",
    "periodical": "draft_periodical",
    "work": "draft_works",
    "rules": "search_rules",
    "why": "search_rules",
} | dict.fromkeys(("treat", "original", "language", "contents"), "revise_reading")


@dataclass(frozen=True)
class Toolbox:
    desk: Desk
    client: ModelClient
    #: What the cataloguer has typed about this book, the last message last; nothing pasted.
    said: Sequence[str]

    def run(self, call: ToolCall) -> Iterator[Event]:
        """Raises a TitulkaError that tells the model what was wrong with its call."""
        desk = self.desk
        match call.name:
            case "suggest" if call.parse(_Suggest).message_is_page:
                yield from desk.take_pages([pasted_page(self.said[-1])])
            case "suggest":
                yield from desk.shown()
            case "revise_reading":
                yield from self._revise(call.parse(_Revise), desk.need())
            case "check":
                yield from answers.answer(Request("check"), desk)
            case "look_up":
                yield from answers.look_up(call.parse(_Query).query, desk)
            case "search_rules":
                yield from answers.answer(Request("rules", call.parse(_Query).query), desk)
            case "export":
                yield from answers.export(call.parse(_Export).format, desk.need())
            case "draft_works":
                yield from answers.answer(Request("work"), desk)
            case "draft_periodical":
                described = "\n".join(self.said[-max(call.parse(_Periodical).messages, 1) :])
                facts, questions = facts_from_description(described, self.client)
                yield from (Notice(text=text, level="warning") for text in questions)
                yield from answers.periodical(facts, desk)
            case _:
                names = ", ".join(tool.name for tool in TOOLS)
                raise InputError(f"There is no tool {call.name}. The tools are: {names}.")

    def _revise(self, change: _Revise, hand: RecordInHand) -> Iterator[Event]:
        work = None if change.work is None else change.work - 1
        works = None if work is None else [work]
        unasked = not self._was_said(change.asked or "")
        before = hand.suggestion
        try:
            if change.contents:
                pieces = (piece for entry in change.contents for piece in entry.split(" / "))
                named = all(map(self._was_said, pieces))
                hand.name_contents(change.contents, by_model=not named)
            if change.treatment:
                hand.set_treatment(change.treatment, works, by_model=unasked)
            if change.language:
                code, role = language_code(change.language), change.language_of or "original"
                hand.supply_language(code, role, works, by_model=not self._was_named(code))
            if title := change.original_title:
                hand.supply_original(title, work, by_model=not self._was_said(title))
            if chosen := change.authority_id:
                hand.choose_authority(chosen, work, by_model=not self._was_said(chosen))
        except InputError:
            # What was done before the failure stands, so the cataloguer must see it.
            if hand.suggestion is not before:
                yield from self.desk.shown()
            raise
        if hand.suggestion is before:
            raise InputError(tr("Volání nic nemění.", "The call changes nothing."))
        yield from self.desk.shown()

    def _was_said(self, words: str) -> bool:
        return bool(fold(words)) and any(f" {fold(words)} " in f" {fold(m)} " for m in self.said)

    def _was_named(self, code: str) -> bool:
        words = (word for message in self.said for word in fold(message).split())
        return any(is_language(word) and language_code(word) == code for word in words)
