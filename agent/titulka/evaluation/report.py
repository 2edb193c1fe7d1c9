"""A run's figures and misses, as `titulka eval --json` prints them."""

from collections.abc import Sequence

from titulka.core.schema import Schema
from titulka.core.suggestion import Usage
from titulka.evaluation.baseline import Standing
from titulka.evaluation.figures import Figures, Share, figures, share_true
from titulka.evaluation.runs import Run
from titulka.evaluation.scoring import Authorities, Outcome

FORMAT_VERSION = 1


class Section(Schema):
    total: Figures
    suites: dict[str, Figures]


class CheckFigures(Schema):
    passed: Share
    failed: list[str]


class Report(Schema):
    version: int = FORMAT_VERSION
    model: str | None
    usage: Usage | None
    authorities: dict[Authorities, Section]
    #: The suites that score themselves.
    checks: dict[str, CheckFigures]
    #: None when there was no baseline to hold the run against.
    baseline: Standing | None
    #: The cases that failed, or that the model did not answer.
    misses: list[Outcome]


def make_report(run: Run, standing: Standing | None) -> Report:
    modes = dict.fromkeys(outcome.authorities for outcome in run.outcomes)
    return Report(
        model=run.model,
        usage=run.usage if run.model else None,
        authorities={
            mode: _section([outcome for outcome in run.outcomes if outcome.authorities == mode])
            for mode in modes
        },
        checks={
            suite: CheckFigures(
                passed=share_true(cases.values()),
                failed=[name for name, passed in cases.items() if not passed],
            )
            for suite, cases in run.checks.items()
        },
        baseline=standing,
        misses=[
            outcome
            for outcome in run.outcomes
            if outcome.service_failure or not outcome.score.passed
        ],
    )


def _section(outcomes: Sequence[Outcome]) -> Section:
    suites = dict.fromkeys(outcome.suite for outcome in outcomes)
    return Section(
        total=figures(outcomes),
        suites={
            suite: figures([outcome for outcome in outcomes if outcome.suite == suite])
            for suite in suites
        },
    )
