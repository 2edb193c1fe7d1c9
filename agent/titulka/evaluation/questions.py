"""Scores the chat's answers, without a model, to the questions in evals/questions.toml.

`python -m titulka.evaluation.questions` prints the figures.
"""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from pydantic import ConfigDict

from titulka.chat import Conversation
from titulka.chat.events import Cited, OfferedRules
from titulka.core.resources import resource_dir
from titulka.core.schema import Schema
from titulka.evaluation.stored import validated
from titulka.indexes import sample_authorities
from titulka.pipeline import Session
from titulka.settings import Settings

FORMAT_VERSION = 1


class Question(Schema):
    model_config = ConfigDict(extra="forbid")

    text: str
    #: Any of them answers it; none when the question is out of scope.
    rules: list[str]


class _QuestionFile(Schema):
    model_config = ConfigDict(extra="forbid")

    version: int
    tuned: dict[str, Question] = {}
    fresh: dict[str, Question] = {}


def load_questions(path: Path | None = None) -> dict[str, Question]:
    """By name, which begins with `tuned/` or `fresh/`."""
    path = path or resource_dir("evals") / "questions.toml"
    values = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    file = validated(_QuestionFile, values, path, FORMAT_VERSION)
    sets = {"tuned": file.tuned, "fresh": file.fresh}
    return {f"{key}/{name}": each for key, held in sets.items() for name, each in held.items()}


@dataclass(frozen=True)
class Reply:
    """The rules that the chat named, best first, and whether it gave the first as the answer."""

    question: Question
    codes: list[str]
    answered: bool

    @property
    def is_first(self) -> bool:
        return bool({*self.codes[:1]} & {*self.question.rules})

    @property
    def is_offered(self) -> bool:
        return bool({*self.codes[:3]} & {*self.question.rules})

    @property
    def passes(self) -> bool:
        return self.is_first if self.question.rules else not self.answered


def ask(path: Path | None = None) -> dict[str, Reply]:
    """Put each question to a new conversation."""
    session = Session(Settings(home=Path()), sample_authorities())
    return {name: _reply(each, session) for name, each in load_questions(path).items()}


def score(path: Path | None = None) -> dict[str, bool]:
    """Question's name → whether a right rule came first, or none was the answer if none is right."""
    return {name: reply.passes for name, reply in ask(path).items()}


def _reply(question: Question, session: Session) -> Reply:
    for event in Conversation(session).send(question.text):
        if isinstance(event, Cited):
            return Reply(question, [rule.code for rule in (event.rule, *event.related)], True)
        if isinstance(event, OfferedRules):
            return Reply(question, [rule.code for rule in event.rules], False)
    return Reply(question, [], False)


def summary(replies: Sequence[Reply]) -> str:
    inside = [reply for reply in replies if reply.question.rules]
    outside = [reply for reply in replies if not reply.question.rules]
    answered = [reply for reply in inside if reply.answered]
    return (
        f"of {len(inside)}: first {sum(reply.is_first for reply in inside)}, "
        f"offered {sum(reply.is_offered for reply in inside)}, answered outright {len(answered)} "
        f"({sum(not reply.is_first for reply in answered)} wrongly); "
        f"of {len(outside)} out of scope: answered {sum(reply.answered for reply in outside)}"
    )


if __name__ == "__main__":
    for part, named in groupby(ask().items(), lambda item: item[0].partition("/")[0]):
        print(part, summary([reply for _, reply in named]))
