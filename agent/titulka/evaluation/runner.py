"""Runs the cases through the pipeline, the same way on every machine."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from titulka.core.errors import StorageError
from titulka.core.messages import speaking, tr
from titulka.evaluation.cases import Case
from titulka.evaluation.ids import KnownIds
from titulka.evaluation.scoring import Authorities, Outcome, Score, score, score_of_nothing
from titulka.indexes import authorities_from, sample_authorities, sample_records
from titulka.pipeline import Session
from titulka.settings import Settings

if TYPE_CHECKING:
    from titulka.provider.client import ModelClient

#: The settings that change what a model is asked, and what its answer counts for.
_REQUEST_SETTINGS = {
    "lang",
    "model_for",
    "model_trust",
    "vision",
    "repairs",
    "max_output_tokens",
    "context_tokens",
}


@dataclass(frozen=True)
class Replies:
    """Where a model's replies are kept, and whether they alone are to be used."""

    folder: Path
    replay: bool = False


def request_settings(settings: Settings) -> dict[str, Any]:
    """With the trust that the model has now, so that a replay needs no exam."""
    recorded = settings.model_dump(include=_REQUEST_SETTINGS)
    if settings.model and settings.model_trust == "auto":
        from titulka.model import stored_result

        exam = stored_result(settings)
        recorded["model_trust"] = "trusted" if exam and exam.passed else "adviser"
    return recorded


def as_recorded(settings: Settings, model: str | None, recorded: dict[str, Any]) -> Settings:
    """The settings under which a stored run asks its questions again."""
    known = {key: value for key, value in recorded.items() if key in _REQUEST_SETTINGS}
    return settings.model_copy(update={**known, "model": model})


def run_cases(
    cases: Sequence[Case],
    settings: Settings,
    modes: Sequence[Authorities],
    replies: Replies | None = None,
    on_done: Callable[[], None] = lambda: None,
) -> list[Outcome]:
    """Each case with each kind of authorities; the model is used when `replies` is given."""
    settings = settings.with_default_style()
    with ExitStack() as stack:
        client = stack.enter_context(closing(_client(settings, replies))) if replies else None
        pool = ThreadPoolExecutor(settings.concurrency if client else 1)
        stack.callback(pool.shutdown, cancel_futures=True)
        benches = [_Bench(settings, mode, client) for mode in modes]
        outcomes = []
        for future in [pool.submit(bench.try_case, case) for bench in benches for case in cases]:
            outcomes.append(future.result())
            on_done()
        return outcomes


def _client(settings: Settings, replies: Replies) -> "ModelClient":
    from titulka.provider.client import ModelClient

    return ModelClient(settings, cache_dir=replies.folder, replay=replies.replay)


class _Bench:
    """A session with the sample authorities or none, and never with the user's indexes."""

    def __init__(self, settings: Settings, mode: Authorities, client: "ModelClient | None") -> None:
        authorities = sample_authorities() if mode == "sample" else authorities_from([])
        reader = None
        if client:
            from titulka.model import ModelReader

            reader = ModelReader(settings, authorities)
            # One client for both passes, so that they share the budget and the rate limit.
            reader.client = client
        self._mode = mode
        self._session = Session(settings, authorities, model=reader)
        self._ids = KnownIds(sample_records() if mode == "sample" else ())

    def try_case(self, case: Case) -> Outcome:
        nothing = score_of_nothing(case, self._ids)
        outcome = Outcome(
            case=case.id, authorities=self._mode, score=Score(), do_nothing=nothing.passed
        )
        try:
            with speaking(self._session.settings.lang):
                suggestion = self._session.suggest(case.draft, case.pages, label=case.name)
            outcome.score = score(case, suggestion, self._ids)
        except StorageError:
            raise
        except Exception as error:  # one broken case must not hide the results of the others
            outcome.error = f"{type(error).__name__}: {error}"
            failed = dict.fromkeys(("passed", "exact", "exact_confirmed", "finished"), False)
            outcome.score = nothing.model_copy(update=failed)
            return outcome
        outcome.usage = suggestion.usage
        if suggestion.usage and suggestion.usage.failures:
            outcome.service_failure = " ".join(suggestion.notices) or tr(
                "Model neodpověděl.", "The model gave no answer."
            )
        return outcome
