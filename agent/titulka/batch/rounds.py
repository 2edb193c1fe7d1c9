"""The model's work as OpenAI Batch files: one turn of every conversation in each round."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any

import orjson

from titulka.batch import files
from titulka.batch.folder import Batch
from titulka.batch.model_pass import ModelPass
from titulka.batch.outputs import write_outputs
from titulka.batch.summary import OnProgress
from titulka.core.errors import InputError
from titulka.core.messages import speaking, tr
from titulka.core.schema import Schema
from titulka.core.suggestion import Usage
from titulka.provider import batchfile
from titulka.provider.batchfile import BatchState, RequestFiles, Results
from titulka.provider.cache import ReplyCache
from titulka.provider.client import ModelClient
from titulka.provider.faults import ModelFault
from titulka.provider.request import estimate_prompt
from titulka.settings import Settings

#: The settings that go into a request. A reply fits only the very request that it answers.
_ASKING = ("model", "max_output_tokens", "context_tokens", "vision", "repairs", "token_budget")


class RequestFile(Schema):
    #: Relative to the batch folder.
    name: str
    #: Set before submitting: with no `batch_id`, nobody knows whether the provider took it.
    offered: bool = False
    batch_id: str | None = None
    answered: bool = False


class Round(Schema):
    number: int
    requests: int
    files: list[RequestFile]
    settings: dict[str, Any]

    @property
    def waiting(self) -> list[RequestFile]:
        return [file for file in self.files if not file.answered]

    @property
    def with_provider(self) -> bool:
        return any(file.batch_id for file in self.waiting)


@dataclass
class Intake:
    """What came of reading results."""

    loaded: int = 0
    #: Of those, the replies that the folder did not have.
    new: int = 0
    #: Why requests, or a whole file, got no answer.
    failures: list[str] = field(default_factory=list)
    #: The provider's batches that have not ended.
    running: list[BatchState] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


class _CountedFiles(RequestFiles):
    """Estimates what the requests will cost, since the budget must hold before they are sent."""

    tokens = 0

    def add(self, key: str, body: dict[str, Any]) -> None:
        super().add(key, body)
        self.tokens += estimate_prompt(body["messages"]) + body.get("max_completion_tokens", 0)


def current_round(batch: Batch) -> Round | None:
    """The round whose results are awaited."""
    last = _last_round(batch)
    return last if last and last.waiting and batch.store.unread else None


def write_round(
    batch: Batch, progress: OnProgress, stop: Event, settings: Settings | None = None
) -> None:
    """Take each record as far as the stored replies allow, and write what is still to be asked."""
    store, last = batch.store, _last_round(batch)
    settings = batch.basis.applied_to(settings or batch.settings)
    if last and last.waiting and store.fact("model") and _stands(batch, last, settings):
        return
    if last and last.with_provider:
        store.note(model=last.settings["model"])
        return
    number = last.number + 1 if last else 1
    left = settings.token_budget and settings.token_budget - (store.fact("spent") or 0)
    first = batch.folder / files.REQUESTS / f"round-{number}.jsonl"
    with speaking(settings.lang), _CountedFiles(first) as requests:

        def has_room() -> bool:
            return left is None or not requests.count or requests.tokens < left

        # With the budget gone, stored replies are still used; only new requests are dropped.
        with ModelPass(batch, settings, progress, stop, defer=requests, has_room=has_room) as model:
            model.finish()
    names = [path.relative_to(batch.folder).as_posix() for path in requests.paths]
    if names and left is not None and left <= 0:
        for path in requests.paths:
            files.remove(path)
        names = []
        store.note(stopped=str(ModelFault("budget", f"token_budget = {settings.token_budget}")))
    new = Round(
        number=number if names else number - 1,
        requests=requests.count,
        files=[RequestFile(name=name) for name in names],
        settings={key: getattr(settings, key) for key in _ASKING},
    )
    store.note(round=new.model_dump(), **({} if names else {"spent": 0}))


def read_results(batch: Batch, paths: Sequence[Path], progress: OnProgress) -> Intake:
    """Read files that the provider gave back, and go on to the next round if this one is whole."""
    with files.locked(batch.folder):
        sent = _required_round(batch)
        cache, intake, failed = (
            ReplyCache(batch.folder / files.REPLIES),
            Intake(),
            set[str | None](),
        )
        for path in paths:
            results = batchfile.load_results(path, cache)
            _take(batch, results, intake)
            failed |= {line.custom_id for line in results.failed}
        for file in sent.waiting:
            # Nothing in a request file was in the cache when it was written.
            keys = _keys_in(batch.folder / file.name)
            file.answered = any(
                key in cache or (key in failed and not intake.loaded) for key in keys
            )
        return _advance(batch, sent, intake, progress)


def submit_round(batch: Batch, *, again: bool = False) -> list[RequestFile]:
    """Hand the provider each file that it does not have yet, and give those."""
    with files.locked(batch.folder):
        sent = _required_round(batch)
        unsent = [file for file in sent.waiting if again or not file.batch_id]
        with closing(ModelClient(_settings_of(batch, sent))) as client:
            for file in unsent:
                if file.offered and not again:
                    raise _perhaps_submitted(batch, file)
                file.offered, file.batch_id = True, None
                batch.store.note(round=sent.model_dump())
                try:
                    file.batch_id = batchfile.submit(client, _existing(batch.folder / file.name))
                except ModelFault as fault:
                    file.offered = fault.kind in ("connection", "timeout", "server", "not_api")
                    raise
                except InputError:
                    file.offered = False
                    raise
                finally:
                    batch.store.note(round=sent.model_dump())
        return unsent


def collect_round(batch: Batch, progress: OnProgress) -> Intake:
    """Ask the provider once; read what has ended, and go on if the round is whole."""
    with files.locked(batch.folder):
        sent = _required_round(batch)
        if sent.waiting and not sent.with_provider:
            raise InputError(
                tr(
                    f"Požadavky ještě nebyly odeslány. Odešle je: titulka batch submit {batch.folder}",
                    f"The requests are not submitted yet. To do so: titulka batch submit {batch.folder}",
                )
            )
        cache, intake = ReplyCache(batch.folder / files.REPLIES), Intake()
        with closing(ModelClient(_settings_of(batch, sent))) as client:
            for file in sent.waiting:
                if not file.batch_id:
                    continue
                state = batchfile.collect(client, file.batch_id, cache)
                if state.results is None:
                    intake.running.append(state)
                    continue
                _take(batch, state.results, intake)
                intake.failures += state.errors
                if state.status != "completed":
                    intake.failures.append(f"{state.id}: {state.status}")
                file.answered = True
        return _advance(batch, sent, intake, progress)


def _advance(batch: Batch, sent: Round, intake: Intake, progress: OnProgress) -> Intake:
    batch.store.note(round=sent.model_dump())
    if not sent.waiting:
        write_round(batch, progress, Event(), _settings_of(batch, sent))
        intake.notices = write_outputs(batch)
    return intake


def _take(batch: Batch, results: Results, intake: Intake) -> None:
    store, cost = batch.store, results.usage
    store.note(
        usage=(Usage(**store.fact("usage") or {}) + cost).model_dump(),
        spent=(store.fact("spent") or 0) + cost.prompt_tokens + cost.completion_tokens,
    )
    intake.loaded += results.loaded
    intake.new += cost.calls
    intake.failures += [line.reason for line in results.failed]


def _stands(batch: Batch, sent: Round, settings: Settings) -> bool:
    """Whether the files written earlier are still what is to be asked."""
    same = all(getattr(settings, key) == value for key, value in sent.settings.items())
    return same and all((batch.folder / file.name).is_file() for file in sent.waiting)


def _last_round(batch: Batch) -> Round | None:
    stored = batch.store.fact("round")
    return Round.model_validate(stored) if stored else None


def _required_round(batch: Batch) -> Round:
    batch.require_complete()
    if last := _last_round(batch):
        return last
    raise InputError(
        tr(
            f"Dávka ve složce {batch.folder} nemá žádné požadavky. Zapíše je běh s --requests.",
            f"The batch in {batch.folder} has no requests. A run with --requests writes them.",
        )
    )


def _settings_of(batch: Batch, sent: Round) -> Settings:
    budget = batch.settings.token_budget or sent.settings["token_budget"]
    return batch.settings.model_copy(update=sent.settings | {"token_budget": budget})


def _keys_in(path: Path) -> list[str]:
    with _existing(path).open("rb") as lines:
        return [orjson.loads(line)["custom_id"] for line in lines if line.strip()]


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise InputError(
            tr(
                f"Soubor {path} chybí. Znovu jej zapíše běh s --requests.",
                f"{path} is missing. A run with --requests writes it again.",
            )
        )
    return path


def _perhaps_submitted(batch: Batch, file: RequestFile) -> InputError:
    return InputError(
        tr(
            f"Odesílání souboru {file.name} se přerušilo a poskytovatel jej možná přijal. Je-li "
            f"mezi jeho dávkami, stáhněte výsledky a načtěte je příkazem titulka batch results "
            f"{batch.folder} SOUBOR. Jinak jej odešlete s --again.",
            f"Submitting {file.name} broke off, and the provider may have taken it. If it is "
            f"among the provider's batches, download its results and read them with titulka batch "
            f"results {batch.folder} FILE. If not, submit with --again.",
        )
    )
