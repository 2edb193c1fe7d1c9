"""Asks the configured model: through the cache, within the limits, with one layer of retries."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel
from tenacity import RetryCallState, Retrying, retry_if_exception, wait_exponential, wait_random

from titulka.core.errors import SettingsError, StorageError
from titulka.core.messages import tr
from titulka.core.suggestion import Usage
from titulka.provider.cache import ReplyCache
from titulka.provider.dialect import Dialect
from titulka.provider.faults import ModelFault
from titulka.provider.features import Feature, given_up, named_in, suspected
from titulka.provider.limits import Meter, Pace
from titulka.provider.reply import Reply, ToolCall, parse_json
from titulka.provider.request import Body, Message, Request, Tool, estimate_prompt, estimate_tokens
from titulka.provider.request_files import RequestFiles
from titulka.provider.server import Server
from titulka.settings import Settings

__all__ = ["Deferred", "Message", "ModelClient", "ModelFault", "Reply", "Tool", "ToolCall"]

log = logging.getLogger(__name__)

T = TypeVar("T", bound=BaseModel)
R = TypeVar("R")

_BACKOFF = wait_exponential(multiplier=0.5, max=20) + wait_random(0, 0.25)
#: After this many calls in a row found no server, each gets a single try until one is answered.
_DOWN_AFTER = 3


class Deferred(Exception):
    """The request went into a Batch file; ask again once its result is in the cache."""


class ModelClient:
    """Safe from any number of threads. Failures are raised as `ModelFault`, a `ServiceError`.

    Replies are kept in the data folder, unless the setting `cache` is off. `cache_dir` names a
    folder that records one run instead, unusable replies included, so that repeating the run
    costs nothing and ends the same. With `replay` or `defer` the server is never called: a
    request without a stored reply fails, or is added to `defer` and raises `Deferred`.
    """

    def __init__(
        self,
        settings: Settings,
        *,
        cache_dir: Path | None = None,
        replay: bool = False,
        defer: RequestFiles | None = None,
    ) -> None:
        if not settings.model:
            raise SettingsError(
                tr(
                    "Není nastaven žádný model; určuje ho TITULKA_MODEL.",
                    "No model is set; TITULKA_MODEL names one.",
                )
            )
        self.settings = settings
        self.model = settings.model
        self.server = Server(settings)
        #: What the server has been found to understand so far.
        self.dialect = Dialect.expected(settings, for_batch=defer is not None)
        uses_cache = cache_dir or settings.cache or replay or defer is not None
        folder = cache_dir or settings.home / "cache" / "replies"
        self.cache = ReplyCache(folder) if uses_cache else None
        self._records_run = cache_dir is not None or replay or defer is not None
        self._replay = replay
        self._defer = defer
        self._pace = Pace(settings.requests_per_minute)
        self._meter = Meter(settings.token_budget)
        self._final_fault: ModelFault | None = None
        self._unanswered = 0
        #: Everything that the user should be told once: what was given up, and why.
        self.limitations: list[str] = []
        self._told = 0
        self._learning = threading.Lock()

    @property
    def usage(self) -> Usage:
        return self._meter.usage

    @property
    def stopped(self) -> str | None:
        """Why no more calls are made: the key, the quota, the budget, the address."""
        return str(self._final_fault) if self._final_fault else None

    def notices(self) -> list[str]:
        """The `limitations` that no earlier call of this method has given."""
        with self._learning:
            new, self._told = self.limitations[self._told :], len(self.limitations)
        return new

    def count(self, usage: Usage) -> None:
        """Add to `usage`, and so to what the budget has spent: an earlier part of the run, say."""
        self._meter.add(usage)

    def structured(self, messages: Sequence[Message], schema: type[T]) -> T:
        """The model's answer as an instance of `schema`, which the prompt need not describe."""
        request = Request(messages, schema=schema)
        reply = self.complete(request)
        if fault := reply.fault:
            raise fault
        try:
            return parse_json(reply.text, schema)
        except ModelFault:
            self.forget(request)
            raise

    def stream(
        self, messages: Sequence[Message], tools: Sequence[Tool | Mapping[str, Any]] = ()
    ) -> Iterator[str | Reply]:
        """Pieces of text as they arrive, and last the whole `Reply`, with its tool calls.

        Not cached. To go on after tool calls, append `reply.as_message()` and each
        `call.result(text)`. A reply that was cut off has `finish_reason == "length"`.
        """
        request = Request(messages, tools)
        if self._replay or self._defer is not None:
            raise ModelFault("not_stored")
        with self._allowance(request):
            for event in self._send(request, self.server.stream, stream=True):
                if isinstance(event, str):
                    yield event
                else:
                    reply = self._paid(request, event)
        if (fault := reply.fault) and not (fault.kind == "truncated" and reply.text):
            raise fault
        yield reply

    def complete(self, request: Request) -> Reply:
        """One turn. A reply that was paid for is returned even if unusable: see `Reply.fault`."""
        key = self._key(request)
        if self.cache is not None and (stored := self.cache.get(key)):
            log.debug("Reply %s comes from the cache", key[:12])
            self.count(stored.usage)
            return stored
        if self._defer is not None:
            body = self.dialect.body(request, self.model, self.settings.max_output_tokens)
            self._defer.add(key, body, request.prompt_tokens)
            raise Deferred(key)
        if self._replay:
            raise ModelFault("not_stored")
        with self._allowance(request):
            reply = self._paid(request, self._send(request, self.server.complete))
        self._store(key, reply)
        return reply

    def forget(self, request: Request) -> None:
        """Drop a reply that proved useless, so that the next run asks again."""
        if self.cache is not None and not self._records_run:
            self.cache.forget(self._key(request))

    def retrying(self, call: Callable[[], R]) -> R:
        """Repeat `call` while it raises a fault that may pass."""
        retry = retry_if_exception(lambda error: isinstance(error, ModelFault) and error.may_pass)
        try:
            result = Retrying(retry=retry, stop=self._gives_up, wait=self._wait, reraise=True)(call)
        except ModelFault as fault:
            self._unanswered += fault.kind in ("connection", "timeout")
            raise
        self._unanswered = 0
        return result

    def close(self) -> None:
        self.server.close()

    def _key(self, request: Request) -> str:
        return request.key(self.model, self.settings.max_output_tokens)

    @contextmanager
    def _allowance(self, request: Request) -> Iterator[None]:
        most = estimate_prompt(request.messages) + self.settings.max_output_tokens
        try:
            with self._meter.reserving(most):
                yield
        except ModelFault as fault:
            if fault.is_final:
                self._final_fault = self._final_fault or fault
            raise

    def _send(self, request: Request, post: Callable[[Body], R], *, stream: bool = False) -> R:
        """Post the request, and again without each feature that the server rejects."""
        named: list[Feature] = []
        guessed: list[Feature] = []

        def attempt() -> R:
            while True:
                self._wait_for_turn()
                dialect = self.dialect.without(*named, *guessed)
                body = dialect.body(
                    request, self.model, self.settings.max_output_tokens, stream=stream
                )
                try:
                    return post(body)
                except ModelFault as fault:
                    log.info("%s (%s API): %s", self.server.host, dialect.api, fault)
                    if feature := named_in(fault, dialect.dispensable(body)):
                        named.append(feature)
                    elif feature := suspected(fault, dialect.dispensable(body)):
                        guessed.append(feature)
                    else:
                        raise

        result = self.retrying(attempt)
        # Only the last guess is known to have mattered. If another did, the next request shows it.
        # Earlier calls are refused when they come from a stored reply that has no signature, which
        # says nothing of the next conversation.
        self._give_up([each for each in (*named, *guessed[-1:]) if each != "tool_turns"])
        return result

    def _give_up(self, features: list[Feature]) -> None:
        with self._learning:
            new = [feature for feature in features if feature not in self.dialect.rejected]
            if new:
                log.info("From now on, requests do without: %s", ", ".join(new))
                self.dialect = self.dialect.without(*new)
                self.limitations += given_up(new)

    def _wait_for_turn(self) -> None:
        if not self._final_fault:
            self._pace.wait()
        # Another thread may have met it meanwhile. The budget spares calls that it has admitted.
        if (final := self._final_fault) and final.kind != "budget":
            raise ModelFault(final.kind, final.detail)

    def _gives_up(self, state: RetryCallState) -> bool:
        retries = 0 if self._unanswered >= _DOWN_AFTER else self.settings.retries
        if _fault_of(state).kind == "timeout":
            # The wait was long already, and the provider may charge for the answer never read.
            retries = min(retries, 1)
        return state.attempt_number > retries

    def _wait(self, state: RetryCallState) -> float:
        asked = _fault_of(state).retry_after
        if asked is None:
            return _BACKOFF(state)
        self._pace.hold(asked)
        return asked

    def _paid(self, request: Request, reply: Reply) -> Reply:
        if not reply.prompt_tokens:
            # The budget must hold with a server that does not count.
            said = reply.text + "".join(call.arguments for call in reply.tool_calls)
            reply.prompt_tokens = estimate_prompt(request.messages)
            reply.completion_tokens = estimate_tokens(said)
        log.debug("Tokens: %d in, %d out", reply.prompt_tokens, reply.completion_tokens)
        self.count(reply.usage)
        return reply

    def _store(self, key: str, reply: Reply) -> None:
        if self.cache is None or (reply.fault and not self._records_run):
            return
        try:
            self.cache.put(key, reply)
        except StorageError as error:
            if self._records_run:
                raise
            with self._learning:
                if str(error) not in self.limitations:
                    self.limitations.append(str(error))


def _fault_of(state: RetryCallState) -> ModelFault:
    fault = state.outcome.exception() if state.outcome else None
    assert isinstance(fault, ModelFault)
    return fault
