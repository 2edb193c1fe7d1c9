"""Scores the chat's answers, without a model, to the questions in evals/questions.toml."""

import tomllib
from pathlib import Path

from pydantic import ConfigDict

from titulka.chat import Conversation
from titulka.chat.events import Cited, Text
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
    #: Any of them answers it; none when the guidelines are silent.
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


def score(path: Path | None = None) -> dict[str, bool]:
    """Question's name → whether the rule cited first answers it, or none is cited if none does."""
    session = Session(Settings(home=Path()), sample_authorities())
    return {name: _passes(each, session) for name, each in load_questions(path).items()}


def _passes(question: Question, session: Session) -> bool:
    events = list(Conversation(session).send(question.text))
    if not question.rules:
        return all(isinstance(event, Text) for event in events)
    return any(isinstance(event, Cited) and event.rule.code in question.rules for event in events)
