"""The model's work as OpenAI Batch files: one turn of every conversation in each round."""

import logging
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any

from titulka.batch import files
from titulka.batch.basis import digest_file
from titulka.batch.folder import Batch
from titulka.batch.model_pass import ModelPass
from titulka.batch.outputs import write_outputs
from titulka.batch.summary import OnProgress
from titulka.core.errors import InputError
from titulka.core.messages import speaking, tr
from titulka.core.schema import Schema
from titulka.core.suggestion import Usage
from titulka.provider import batchfile
from titulka.provider.batchfile import BatchState, Results
from titulka.provider.cache import ReplyCache
from titulka.provider.client import ModelClient
from titulka.provider.dialect import Dialect
from titulka.provider.faults import ModelFault
from titulka.provider.request import Body
from titulka.provider.request_files import RequestFiles, requests_in
from titulka.provider.round_limits import RoundLimits
from titulka.settings import Settings

log = logging.getLogger(__name__)

#: The settings that shape a round. A reply fits only the very request that it answers.
_ASKING = (
    *("model", "model_api", "max_output_tokens", "context_tokens", "vision", "repairs"),
    *("token_budget", "batch_tokens"),
)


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
    #: An estimate for the prompts of all its files.
    tokens: int = 0
    #: What the next round must keep to. Titulka 0.1 stored none.
    limits: RoundLimits | None = None
    #: What has changed and has not been told yet.
    notices: list[str] = []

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


def current_round(batch: Batch) -> Round | None:
    """The round whose results are awaited."""
    last = _last_round(batch)
    return last if last and last.waiting and batch.store.unread else None


def write_round(
    batch: Batch,
    progress: OnProgress,
    stop: Event,
    settings: Settings | None = None,
    limits: RoundLimits | None = None,
) -> None:
    """Take each record as far as the stored replies allow, and write what is still to be asked.

    Without the `limits` that earlier rounds met, whatever the provider rejected is asked again.
    """
    store, last = batch.store, _last_round(batch)
    settings = batch.basis.applied_to(settings or batch.settings)
    limits = limits or RoundLimits(dialect=Dialect.expected(settings, for_batch=True))
    if last and last.waiting and store.fact("model") and _stands(batch, last, settings):
        return
    if last and last.with_provider:
        store.note(model=last.settings["model"])
        return
    number = last.number + 1 if last else 1
    left = settings.token_budget and settings.token_budget - (store.fact("spent") or 0)
    first = batch.folder / files.REQUESTS / f"round-{number}.jsonl"
    most_tokens = min(settings.batch_tokens, limits.tokens or settings.batch_tokens)
    requests = RequestFiles(first, max_tokens=most_tokens, rejected=limits.faults())

    def has_room() -> bool:
        # The budget must hold before the requests are sent, so each counts with its longest reply.
        cost = requests.tokens + requests.count * settings.max_output_tokens
        return not requests.is_full and (left is None or not requests.count or cost < left)

    # With the budget gone, stored replies are still used; only new requests are dropped.
    with (
        speaking(settings.lang),
        requests,
        ModelPass(
            batch,
            settings,
            progress,
            stop,
            defer=requests,
            dialect=limits.dialect,
            has_room=has_room,
        ) as model,
    ):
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
        tokens=requests.tokens,
        limits=limits.model_copy(update={"written_in": limits.dialect}),
        notices=last.notices if last else [],
    )
    log.info("Round %d: %d requests, about %d tokens", number, new.requests, new.tokens)
    store.note(round=new.model_dump(mode="json"), **({} if names else {"spent": 0}))


def read_results(batch: Batch, paths: Sequence[Path], progress: OnProgress) -> Intake:
    """Read files that the provider gave back, and go on to the next round if this one is whole."""
    with files.locked(batch.folder):
        sent = _required_round(batch)
        cache, intake = ReplyCache(batch.folder / files.REPLIES), Intake()
        seen = set(batch.store.fact("result_files") or ())
        failed: set[str | None] = set()
        for path in paths:
            results = batchfile.load_results(path, cache)
            # A file that is read again holds an earlier round's failures, not this one's.
            if (digest := digest_file(path)) in seen:
                results.failed = []
            seen.add(digest)
            _take(batch, sent, results, intake)
            failed |= {line.custom_id for line in results.failed}
        batch.store.note(result_files=sorted(seen))
        for file in sent.waiting:
            # Nothing in a request file was in the cache when it was written.
            keys = (request["custom_id"] for request in requests_in(batch.folder / file.name))
            file.answered = any(
                key in cache or (key in failed and not intake.loaded) for key in keys
            )
        return _advance(batch, sent, intake, progress)


def submit_round(batch: Batch, *, again: bool = False) -> list[RequestFile]:
    """Hand the provider each file that it does not have yet, and give those.

    A file that it turns down at once, as too large or for another API, is written anew.
    """
    with files.locked(batch.folder):
        while True:
            sent = _required_round(batch)
            unsent = [file for file in sent.waiting if again or not file.batch_id]
            with closing(ModelClient(_settings_of(batch, sent))) as client:
                for file in unsent:
                    if file.offered and not again:
                        raise _perhaps_submitted(batch, file)
                    _submit(batch, sent, file, client)
            if sent.waiting or not unsent:
                return [file for file in unsent if file.batch_id]
            write_round(batch, lambda _: None, Event(), _settings_of(batch, sent), sent.limits)


def _submit(batch: Batch, sent: Round, file: RequestFile, client: ModelClient) -> None:
    file.offered, file.batch_id = True, None
    _save(batch, sent)
    try:
        file.batch_id = batchfile.submit(client, batch.folder / file.name)
    except ModelFault as fault:
        file.offered = fault.kind in ("connection", "timeout", "server", "not_api")
        is_about_file = fault.kind in ("rejected", "queue_full")
        if not (is_about_file and _learn_from_file(batch, sent, file, fault)):
            raise
        file.answered = True
    except InputError:
        file.offered = False
        raise
    finally:
        _save(batch, sent)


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
                _take(batch, sent, state.results, intake)
                cured = [_learn_from_file(batch, sent, file, fault) for fault in state.errors]
                if state.status != "completed" and not any(cured):
                    intake.failures += [*map(str, state.errors), f"{state.id}: {state.status}"]
                file.answered = True
        return _advance(batch, sent, intake, progress)


def _advance(batch: Batch, sent: Round, intake: Intake, progress: OnProgress) -> Intake:
    intake.notices, sent.notices = list(dict.fromkeys(sent.notices)), []
    _save(batch, sent)
    if not sent.waiting:
        write_round(batch, progress, Event(), _settings_of(batch, sent), sent.limits)
        intake.notices += write_outputs(batch)
    return intake


def _take(batch: Batch, sent: Round, results: Results, intake: Intake) -> None:
    store, cost = batch.store, results.usage
    store.note(
        usage=(Usage(**store.fact("usage") or {}) + cost).model_dump(),
        spent=(store.fact("spent") or 0) + cost.prompt_tokens + cost.completion_tokens,
    )
    intake.loaded += results.loaded
    intake.new += cost.calls
    failed = {line.custom_id: line for line in results.failed if line.fault}
    cured = set()
    for file in sent.waiting if failed else ():
        for request in requests_in(batch.folder / file.name):
            key = request["custom_id"]
            if not (key in failed and (fault := failed[key].fault)):
                continue
            if _learn(batch, sent, fault, request["body"]):
                cured.add(key)
            else:
                _limits_of(batch, sent).leave_out(key, fault)
    intake.failures += [line.reason for line in results.failed if line.custom_id not in cured]


def _learn_from_file(batch: Batch, sent: Round, file: RequestFile, fault: ModelFault) -> bool:
    first = next(requests_in(batch.folder / file.name), None)
    return first is not None and _learn(batch, sent, fault, first["body"])


def _learn(batch: Batch, sent: Round, fault: ModelFault, body: Body) -> bool:
    """Whether the next round will differ in the way that the provider's complaint asks for."""
    limits = _limits_of(batch, sent)
    if fault.kind != "queue_full":
        said = limits.do_without(fault, body)
    elif sent.requests > 1:
        said = limits.shrink(fault, sent.tokens or batch.settings.batch_tokens)
    else:
        said = None
    sent.notices += said or ()
    return said is not None


def _limits_of(batch: Batch, sent: Round) -> RoundLimits:
    if sent.limits is None:
        dialect = Dialect.expected(_settings_of(batch, sent), for_batch=True)
        sent.limits = RoundLimits(dialect=dialect, written_in=dialect)
    return sent.limits


def _save(batch: Batch, sent: Round) -> None:
    batch.store.note(round=sent.model_dump(mode="json"))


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
    # What is set for this command outranks what was set when the round was written.
    given = batch.settings.model_dump(include={"batch_tokens"}, exclude_unset=True)
    return batch.settings.model_copy(update=sent.settings | {"token_budget": budget} | given)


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
