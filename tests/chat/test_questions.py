"""The rule questions of the evals."""

import pytest

from titulka.checker.rulebook import rulebook
from titulka.core.errors import InputError
from titulka.evaluation.questions import load_questions, score


def test_every_label_is_a_rule():
    assert {code for each in load_questions().values() for code in each.rules} <= set(rulebook())


def test_most_tuned_questions_are_answered():
    tuned = [passed for name, passed in score().items() if name.startswith("tuned/")]
    assert len(tuned) >= 40 and sum(tuned) >= 0.85 * len(tuned)


def test_a_wrong_rule_and_a_wrong_silence_fail(tmp_path):
    path = tmp_path / "questions.toml"
    rows = [
        'a = { text = "fictitious author?", rules = ["laws"] }',
        'b = { text = "fictitious author?", rules = [] }',
        'c = { text = "ISBN?", rules = ["laws"] }',
    ]
    path.write_text("\n".join(["version = 1", "[fresh]", *rows]), encoding="utf-8")
    assert score(path) == {"fresh/a": False, "fresh/b": False, "fresh/c": False}
    path.write_text("version = 2", encoding="utf-8")
    with pytest.raises(InputError, match="newer"):
        score(path)
