"""Plays the conversations in evals/conversations.toml with a model's stored replies.

Replies are replayed in order, whatever the prompt, so a reworded reason or question breaks nothing.
`python -m titulka.evaluation.conversations` stores new ones from the model in the settings.
"""

import json
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from pydantic import ConfigDict

from titulka.chat import Conversation, Event
from titulka.chat.events import Cited, Notice, Unchecked
from titulka.core.atomic import replacing
from titulka.core.fields import format_field
from titulka.core.resources import resource_dir
from titulka.core.schema import Schema
from titulka.evaluation.stored import validated
from titulka.indexes import sample_authorities
from titulka.pipeline import Session
from titulka.provider.client import Message, ModelClient, ModelFault, Reply, Tool
from titulka.provider.request import Request
from titulka.settings import Settings, load_settings

FORMAT_VERSION = 1
_NO_REPLY = "the model gave no reply"


class Turn(Schema):
    """A message, and what must hold after the reply."""

    model_config = ConfigDict(extra="forbid")

    #: `{name}` stands for one of the file's `texts`.
    says: str
    #: Beginnings of lines that the record has, that it lacks, and that wait for review.
    has: list[str] = []
    lacks: list[str] = []
    review: list[str] = []
    unchanged: bool = False
    #: Kinds of event that the reply has, and rules of which it cites one.
    shows: list[str] = []
    cites: list[str] = []


class _Scripts(Schema):
    version: int
    texts: dict[str, str]
    conversations: dict[str, list[Turn]]


class _Replies(Schema):
    version: int
    #: For each conversation, the model's replies in each turn.
    replies: dict[str, list[list[Reply]]]


class _Client(ModelClient):
    """Gives the replies in `stored`; with None, asks the model and keeps its replies in `given`."""

    stored: list[Reply] | None = None
    given: list[Reply]
    failed = False

    def stream(
        self, messages: Sequence[Message], tools: Sequence[Tool | Mapping[str, Any]] = ()
    ) -> Iterator[str | Reply]:
        reply = self.complete(Request(messages, tools))
        yield from (reply.text, reply)

    def complete(self, request: Request) -> Reply:
        self.failed = True
        if self.stored == []:
            raise ModelFault("not_stored")
        reply = self.stored.pop(0) if self.stored else super().complete(request)
        if fault := reply.fault:
            raise fault
        self.failed = False
        self.given.append(Reply(text=reply.text, tool_calls=reply.tool_calls))
        return reply


def load_scripts() -> dict[str, list[Turn]]:
    path = resource_dir("evals") / "conversations.toml"
    file = validated(_Scripts, tomllib.loads(path.read_text("utf-8")), path, FORMAT_VERSION)
    for turn in (turn for turns in file.conversations.values() for turn in turns):
        turn.says = turn.says.format_map(file.texts)
    return file.conversations


def faults() -> dict[str, list[str]]:
    """For each conversation, what went wrong in its replay."""
    path = _replies_path()
    stored = validated(_Replies, json.loads(path.read_bytes()), path, FORMAT_VERSION).replies
    found: dict[str, list[str]] = {}
    for name, turns in load_scripts().items():
        with TemporaryDirectory() as home:
            settings = Settings(home=Path(home), model="replayed", cache=False)
            played = play(turns, settings, stored.get(name, []))
            found[name] = [
                f"{n}: {fault}" for n, turn in enumerate(played, 1) for fault in turn.faults
            ]
    return found


def score() -> dict[str, bool]:
    return {name: not found for name, found in faults().items()}


class Played(NamedTuple):
    events: list[Event]
    replies: list[Reply]
    faults: list[str]


def play(
    turns: Sequence[Turn], settings: Settings, stored: Sequence[Sequence[Reply]] | None = None
) -> Iterator[Played]:
    """The patterns read the books and the model only talks. Ends where the model gives no reply."""
    client = _Client(settings)
    chat = Conversation(Session(settings, sample_authorities()), lang="cs", client=client)
    for number, turn in enumerate(turns):
        client.given, before = [], _lines(chat)
        if stored is not None:
            client.stored = list(stored[number]) if number < len(stored) else []
        events = list(chat.send(turn.says))
        if client.failed:
            yield Played(events, client.given, [_NO_REPLY])
            return
        yield Played(events, client.given, list(_faults(turn, events, before, chat)))


def _lines(chat: Conversation) -> list[str]:
    return list(map(format_field, chat.in_hand.record().fields)) if chat.in_hand else []


def _faults(
    turn: Turn, events: list[Event], before: list[str], chat: Conversation
) -> Iterator[str]:
    def among(start: str, lines: list[str]) -> bool:
        return any(line.startswith(start) for line in lines)

    lines, hand = _lines(chat), chat.in_hand
    waiting = [hand.suggestion.proposals[i].field for i in hand.undecided] if hand else []
    yield from (f"missing: {line}" for line in turn.has if not among(line, lines))
    yield from (f"unwanted: {line}" for line in turn.lacks if among(line, lines))
    yield from (f"not under review: {line}" for line in turn.review if not among(line, waiting))
    yield from (f"no {kind}" for kind in turn.shows if all(e.kind != kind for e in events))
    if turn.unchanged and lines != before:
        yield "the record changed"
    cited = {r.code for e in events if isinstance(e, Cited) for r in (e.rule, *e.related)}
    if turn.cites and not cited & {*turn.cites}:
        yield f"cites none of {turn.cites}"
    for event in events:
        if isinstance(event, Unchecked):
            yield f"unchecked: {event.items}"
        elif isinstance(event, Notice) and event.level == "error":
            yield event.text


def record(settings: Settings) -> list[str]:
    """Ask the model and store its replies. Gives the conversations that it left unfinished."""
    replies, unfinished = {}, []
    for name, turns in load_scripts().items():
        with TemporaryDirectory() as home:
            played = list(play(turns, settings.model_copy(update={"home": Path(home)})))
        replies[name] = [turn.replies for turn in played]
        unfinished += [name] if _NO_REPLY in played[-1].faults else []
    stored = _Replies(version=FORMAT_VERSION, replies=replies)
    with replacing(_replies_path()) as file:
        file.write(stored.model_dump_json(indent=1, exclude_defaults=True).encode() + b"\n")
    return unfinished


def _replies_path() -> Path:
    return resource_dir("evals") / "conversations-replies.json"


if __name__ == "__main__":
    print("Unfinished:", ", ".join(record(load_settings())) or "none")
