"""What a model may do, in our chat or in an MCP host's, and whose word each call rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, Field

from titulka.authority_drafts import facts_from_description
from titulka.chat import answers, changes
from titulka.chat.desk import Desk, pasted_page
from titulka.chat.events import Event, Notice
from titulka.chat.requests import Request, only_asks
from titulka.chat.vocabulary import is_language, nominatives
from titulka.core.errors import InputError
from titulka.core.reading import Treatment
from titulka.core.schema import Schema
from titulka.core.text import fold
from titulka.provider.client import ModelClient, Tool
from titulka.review import LanguageRole, RecordReview, language_code


class Nothing(Schema):
    pass


class Revise(Schema):
    work: int | None = Field(None, description="Its number; null for all, or the only one")
    treatment: Treatment | None = None
    original_title: str | None = None
    intermediate_title: str | None = Field(None, description="Of the translation translated (765)")
    language: str | None = Field(None, description="MARC code")
    language_of: LanguageRole | None = None
    authority_id: str | None = None
    contents: list[str] | None = Field(None, description="`Title` or `Title / Author`")
    asked: str | None = Field(None, description="The cataloguer's words asking for the treatment")


class AddName(Schema):
    name: str = Field(description="In the nominative")
    role: Literal["trl", "ill", "edt", "aut"]


class Query(Schema):
    query: str


class Number(Schema):
    number: int


class Export(Schema):
    format: Literal["line", "marcxml", "iso2709", "aleph", "mrk"] = "line"


class Periodical(Schema):
    messages: int = Field(1, description="How many of the cataloguer's last messages describe it")


TOOLS = (
    Tool("suggest", "Propose the record's title fields, with evidence.", Nothing),
    Tool("check", "Check the record against the rulebook.", Nothing),
    Tool("look_up", "Search national authorities by name, title (nominative) or id.", Query),
    Tool("search_rules", "Search NK ČR's rules by a question or a rule's code.", Query),
    Tool("take_page", "Take the last message as text from the book.", Nothing),
    Tool("revise_reading", "Change facts of the works; the fields follow.", Revise),
    Tool("add_name", "Give a 700 to a person that she or the book names.", AddName),
    Tool("undo", "Take back the last change.", Nothing),
    Tool("turn_to", "Take another of the books in hand.", Number),
    Tool("export", "Give the cataloguer the record.", Export),
    Tool("draft_periodical", "Draft a periodical's authority record.", Periodical),
    Tool("draft_works", "Draft authority records for the works in hand.", Nothing),
)
#: The tool that does what each kind of request asks.
TOOL_FOR = {
    "show": "suggest",
    "records": "turn_to",
    "check": "check",
    "lookup": "look_up",
    "export": "export",
    "periodical": "draft_periodical",
    "work": "draft_works",
    "rules": "search_rules",
    "why": "search_rules",
} | dict.fromkeys(("treat", "original", "language", "contents"), "revise_reading")
_CHANGING = ("take_page", "revise_reading", "add_name", "undo")


def tool_named(name: str) -> Tool:
    tools = {tool.name: tool for tool in TOOLS}
    if name not in tools:
        raise InputError(f"There is no tool {name}. The tools are: {', '.join(tools)}.")
    return tools[name]


@dataclass(frozen=True)
class Toolbox:
    desk: Desk
    #: What the cataloguer has typed about this book, the last message last; nothing pasted.
    said: list[str] = field(default_factory=list)
    client: ModelClient | None = None

    def run(self, name: str, given: BaseModel) -> Iterator[Event]:
        """Raises a TitulkaError that tells the model what was wrong with its call."""
        desk = self.desk
        if name in _CHANGING and only_asks(self.said[-1]):
            raise InputError("A question changes nothing. Answer it, and say what she can ask for.")
        match given:
            case Revise():
                return changes.reported(desk, lambda hand: self._revise(given, hand))
            case AddName(name=person, role=role):
                typed = self._was_inflected(person)
                return changes.reported(
                    desk, lambda hand: changes.add_names(hand, role, person, nominative=typed)
                )
            case Number():
                del self.said[:-1]  # the rest was said of another book
            case Periodical() if self.client:
                return self._periodical(self.said[-max(given.messages, 1) :], self.client)
        if name == "take_page":
            return desk.take_pages([pasted_page(self.said[-1])])
        kind = next((kind for kind, tool in TOOL_FOR.items() if tool == name), name)
        slots = {key: str(value) for key, value in given}
        return answers.answer(Request(kind, slots.get("query", ""), slots), desk)

    def _periodical(self, messages: Sequence[str], client: ModelClient) -> Iterator[Event]:
        facts, questions = facts_from_description("\n".join(messages), client)
        yield from (Notice(text=text, level="warning") for text in questions)
        yield from answers.periodical(facts, self.desk)

    def _revise(self, change: Revise, hand: RecordReview) -> None:
        work = None if change.work is None else change.work - 1
        works, before = None if work is None else [work], hand.state
        if change.contents:
            entries = (entry.partition(" / ") for entry in change.contents)
            hers = all(
                self._was_said(title) and self._was_inflected(by) for title, _, by in entries
            )
            hand.name_contents(change.contents, by_model=not hers)
        if change.treatment:
            hand.set_treatment(change.treatment, works, by_model=not self._was_said(change.asked))
        if change.language:
            code, role = language_code(change.language), change.language_of or "original"
            hand.supply_language(code, role, works, by_model=not self._was_named(code))
        if title := change.original_title:
            hand.supply_original(title, work, by_model=not self._was_said(title))
        if title := change.intermediate_title:
            hand.supply_intermediate(title, work, by_model=not self._was_said(title))
        chosen = change.authority_id
        if chosen and not any(p.field.endswith(chosen) for p in hand.suggestion.confirmed):
            hand.choose_authority(chosen, work, by_model=not self._was_said(chosen))
        if hand.state is before:
            raise InputError("The call changes nothing.")

    def _was_said(self, words: str | None) -> bool:
        key = fold(words or "")
        return bool(key) and any(f" {key} " in f" {fold(message)} " for message in self.said)

    def _was_inflected(self, name: str) -> bool:
        """Whether she typed each word of a name, in any case of its declension."""
        return {*fold(name).split()} <= {form for w in self._words() for form in nominatives(w)}

    def _was_named(self, code: str) -> bool:
        return any(is_language(word) and language_code(word) == code for word in self._words())

    def _words(self) -> list[str]:
        return fold(" ".join(self.said)).split()
