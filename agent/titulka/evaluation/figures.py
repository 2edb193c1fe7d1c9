"""Totals over many cases, each share with its 95% interval."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from titulka.core.schema import Schema
from titulka.evaluation.scoring import Outcome, Score
from titulka.evaluation.treatments import PLACES, Place

_Z_95 = 1.959964


class Share(Schema):
    count: int
    of: int
    #: The share and the ends of its Wilson interval; None when there was nothing to count.
    rate: float | None = None
    low: float | None = None
    high: float | None = None


def share(count: int, of: int) -> Share:
    if not of:
        return Share(count=0, of=0)
    rate, spread = count / of, _Z_95**2 / of
    centre = (rate + spread / 2) / (1 + spread)
    half = _Z_95 * math.sqrt(rate * (1 - rate) / of + spread / (4 * of)) / (1 + spread)
    low, high = max(0.0, centre - half), min(1.0, centre + half)
    return Share(count=count, of=of, rate=round(rate, 4), low=round(low, 4), high=round(high, 4))


def share_true(verdicts: Iterable[bool]) -> Share:
    listed = list(verdicts)
    return share(sum(listed), len(listed))


class TagFigures(Schema):
    precision: Share
    recall: Share


class Figures(Schema):
    passed: Share
    #: These three leave out the cases in which only a question is right.
    exact: Share
    exact_confirmed: Share
    finished: Share
    do_nothing: Share
    wrong_confirmed: int
    books_wrongly_confirmed: int
    invented_ids: int
    errors: int
    #: Cases that the model did not answer; they are in no other figure.
    service_failures: int
    tags: dict[str, TagFigures]
    #: Precision by the row of the decision table, and by the kind of statement that stood alone.
    grounds: dict[str, Share]
    statements: dict[str, Share]
    #: Expected place → proposed place → titles.
    confusion: dict[Place, dict[Place, int]]


def figures(outcomes: Sequence[Outcome]) -> Figures:
    scored = [outcome for outcome in outcomes if outcome.service_failure is None]
    scores = [outcome.score for outcome in scored]
    answerable = [score for score in scores if score.ask != "required"]
    places = Counter(pair for score in scores for pair in score.treatments)
    tags = sorted({tag for score in scores for tag in score.tags})
    backed = [each for score in scores for each in score.backed]
    return Figures(
        passed=share_true(score.passed for score in scores),
        exact=share_true(score.exact for score in answerable),
        exact_confirmed=share_true(score.exact_confirmed for score in answerable),
        finished=share_true(score.finished for score in answerable),
        do_nothing=share_true(outcome.do_nothing for outcome in scored),
        wrong_confirmed=sum(len(score.wrong_confirmed) for score in scores),
        books_wrongly_confirmed=sum(bool(score.wrong_confirmed) for score in scores),
        invented_ids=sum(len(score.invented_ids) for score in scores),
        errors=sum(outcome.error is not None for outcome in scored),
        service_failures=len(outcomes) - len(scored),
        tags={tag: _tag_figures(tag, scores) for tag in tags},
        grounds=_precision((each.ground, each.right) for each in backed),
        statements=_precision((kind, each.right) for each in backed for kind in each.statements),
        confusion={row: {column: places[row, column] for column in PLACES} for row in PLACES},
    )


def _precision(verdicts: Iterable[tuple[str, bool]]) -> dict[str, Share]:
    counts = Counter(verdicts)
    kinds = sorted({kind for kind, _ in counts})
    return {k: share(counts[k, True], counts[k, True] + counts[k, False]) for k in kinds}


def _tag_figures(tag: str, scores: Sequence[Score]) -> TagFigures:
    counts = [score.tags[tag] for score in scores if tag in score.tags]
    return TagFigures(
        precision=share(sum(c.right for c in counts), sum(c.proposed for c in counts)),
        recall=share(sum(c.found for c in counts), sum(c.expected for c in counts)),
    )
