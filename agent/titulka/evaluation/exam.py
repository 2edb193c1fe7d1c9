"""The exam that makes a model trusted: shipped books with traps, read with no authority record."""

import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from functools import cache

from titulka.core.draft import Draft
from titulka.core.errors import ServiceError
from titulka.core.messages import speaking, tr
from titulka.core.resources import resource_dir
from titulka.evaluation.cases import Case, read_case
from titulka.evaluation.ids import KnownIds
from titulka.evaluation.scoring import Score, score
from titulka.indexes import authorities_from
from titulka.model import ExamResult, ModelReader, prompt_tokens, store_result, stored_result
from titulka.pipeline import Session
from titulka.settings import Settings

__all__ = ["ExamCost", "ExamResult", "exam_cost", "run_exam", "stored_result"]

#: The pass mark: no more books than these may be missed, or get a wrong field confirmed.
MOST_MISSES = 4
MOST_WRONG = 1
_ANSWER_TOKENS = 250
#: Faults of the model itself. Any other is the service's, and ends the exam with no result.
_OWN_FAULTS = ("malformed", "refused", "empty", "truncated")


@dataclass(frozen=True)
class ExamCost:
    books: int
    prompt_tokens: int
    completion_tokens: int

    def describe(self) -> str:
        books, sent, received = self.books, self.prompt_tokens, self.completion_tokens
        return tr(
            f"Zkouška pošle modelu {books} ukázkových knih a žádný váš záznam. Stojí asi {books} volání, "
            f"{sent} tokenů na vstupu a {received} na výstupu; opravy a uvažování modelu cenu zvýší.",
            f"The exam sends the model {books} sample books and none of your records. It costs about {books} "
            f"calls, {sent} tokens in and {received} out; repairs and a model's reasoning add to that.",
        )


@cache
def exam_cases() -> list[Case]:
    folder = resource_dir("evals")
    names = tomllib.loads((folder / "exam.toml").read_text(encoding="utf-8"))["cases"]
    return [read_case(folder / "cases" / f"{name}.toml", name.partition("/")[0]) for name in names]


def exam_cost(settings: Settings) -> ExamCost:
    """An estimate; no request is made."""
    cases = exam_cases()
    sent = sum(prompt_tokens(Draft(c.draft), c.pages, settings) for c in cases if c.draft)
    return ExamCost(len(cases), round(sent, -3), round(len(cases) * _ANSWER_TOKENS, -3))


def run_exam(
    settings: Settings,
    progress: Callable[[int, int], None] = lambda done, total: None,
    *,
    reader: ModelReader | None = None,
) -> ExamResult:
    """Examine the model that is set, and store the result. It ends as soon as the model has failed.

    A failing service raises `ServiceError`; that, or an exception from `progress`, stores nothing.
    """
    session = Session(settings.with_default_style(), authorities_from([]))
    # Stored replies are not kept by server, so they prove nothing of this one.
    model = reader or ModelReader(settings.model_copy(update={"cache": False}), session.authorities)
    cases, right, wrong, asked = exam_cases(), 0, 0, 0
    with closing(model.client), ThreadPoolExecutor(settings.concurrency) as pool:
        try:
            for marks in pool.map(lambda case: _marks(case, model, session), cases):
                asked += 1
                right += marks.passed
                wrong += bool(marks.wrong_confirmed or marks.invented_ids)
                progress(asked, len(cases))
                if asked - right > MOST_MISSES or wrong > MOST_WRONG:
                    break
        finally:
            pool.shutdown(cancel_futures=True)
    result = ExamResult(
        model=model.client.model,
        passed=asked - right <= MOST_MISSES and wrong <= MOST_WRONG,
        right=right,
        asked=asked,
        wrong_confirmed=wrong,
        day=date.today(),
    )
    store_result(result, settings)
    return result


def _marks(case: Case, model: ModelReader, session: Session) -> Score:
    """The score of the model's reading alone, as if it were trusted: the patterns give no help."""
    draft = case.draft
    assert draft is not None
    with speaking("en"):
        read = model.read(draft, case.pages)
    if read.reading is None:
        if read.fault and read.fault.kind not in _OWN_FAULTS:
            raise ServiceError(str(read.fault))
        return Score()
    read.reading.trusted = True
    return score(case, session.conclude(draft, case.pages, read.reading), KnownIds(()))
