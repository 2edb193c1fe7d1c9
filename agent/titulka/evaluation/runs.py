"""A run's results as they are stored, and two runs compared case by case."""

from pathlib import Path
from typing import Any

from titulka.core.schema import Schema
from titulka.core.suggestion import Usage
from titulka.evaluation.scoring import Outcome
from titulka.evaluation.stored import read_json, write_json

FORMAT_VERSION = 1
RESULTS_FILE = "run.json"
REPLIES_FOLDER = "replies"


class Run(Schema):
    version: int
    #: None for the pattern reader alone.
    model: str | None = None
    #: The settings that shaped the model's requests, which a replay must repeat.
    settings: dict[str, Any] = {}
    outcomes: list[Outcome] = []
    #: The suites that score themselves: suite → case → passed.
    checks: dict[str, dict[str, bool]] = {}

    @property
    def usage(self) -> Usage:
        return sum((outcome.usage for outcome in self.outcomes if outcome.usage), Usage())

    @property
    def service_failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.service_failure is not None]

    @property
    def verdicts(self) -> dict[str, bool]:
        """Whether each case passed, under its key; those without an answer are left out."""
        scored = (outcome for outcome in self.outcomes if outcome.service_failure is None)
        return {outcome.key: outcome.score.passed for outcome in scored} | {
            f"{suite}/{name}": passed
            for suite, cases in self.checks.items()
            for name, passed in cases.items()
        }


def load_run(folder: Path) -> Run:
    return read_json(Run, folder if folder.is_file() else folder / RESULTS_FILE, FORMAT_VERSION)


def save_run(run: Run, folder: Path) -> None:
    write_json(run, folder / RESULTS_FILE)


class Comparison(Schema):
    """Cases by their keys."""

    version: int = FORMAT_VERSION
    first_model: str | None
    second_model: str | None
    both_pass: list[str]
    both_fail: list[str]
    only_first_passes: list[str]
    only_second_passes: list[str]
    #: Absent from one run, or unanswered in one.
    not_compared: list[str]


def compare(first: Run, second: Run) -> Comparison:
    one, other = first.verdicts, second.verdicts
    common = sorted(one.keys() & other.keys())
    every = {outcome.key for outcome in first.outcomes + second.outcomes}.union(one, other)

    def with_verdicts(*verdicts: bool) -> list[str]:
        return [key for key in common if (one[key], other[key]) == verdicts]

    return Comparison(
        first_model=first.model,
        second_model=second.model,
        both_pass=with_verdicts(True, True),
        both_fail=with_verdicts(False, False),
        only_first_passes=with_verdicts(True, False),
        only_second_passes=with_verdicts(False, True),
        not_compared=sorted(every.difference(common)),
    )
