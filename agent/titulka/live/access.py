"""Asks one live source politely: cache first, within its rate, and not again after a failure."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from time import sleep, time
from typing import Generic, TypeVar

from titulka.core.errors import StorageError
from titulka.live.ledger import Ledger
from titulka.live.trouble import Refusal, SourceTrouble
from titulka.live.turns import REST, C, Turns
from titulka.settings import Settings

log = logging.getLogger(__name__)

T = TypeVar("T")

#: Seconds after a failure until a running `serve` or `chat` tries the source again.
PAUSE = 300.0
# A batch queues behind all its other workers, each of which may be waiting out a rate limit.
_BATCH_PATIENCE = 900.0


class Access(Generic[C]):
    """A failure silences the source for everyone who was running at the time; a new run tries it."""

    def __init__(
        self,
        name: str,
        address: str,
        connect: Callable[[], C],
        settings: Settings,
        batch_started: float | None,
        per_minute: int | None = None,
    ) -> None:
        stem = settings.home / "live" / name
        self._name = name
        self._timeout = settings.live_timeout
        self._is_batch = batch_started is not None
        self._started = time() if batch_started is None else batch_started
        self._per_minute = per_minute
        self._ledger = Ledger(stem.with_suffix(".sqlite"), address)
        patience = _BATCH_PATIENCE if self._is_batch else self._timeout + REST
        self._turns = Turns(stem, connect, patience)
        #: What last kept a question from being put, and when.
        self._hindrance: tuple[float, SourceTrouble] | None = None

    def answer(self, question: str, ask: Callable[[C], dict[str, bytes]]) -> bytes:
        """The answer to `question`, or `SourceTrouble`.

        `ask` gives it under that key, along with any other answers that the reply holds.
        """
        try:
            if (kept := self._ledger.answer(question)) is not None:
                log.debug("%s: %s, from the cache", self._name, question)
                return kept
            self._check_failure()
            with self._turns.taking() as connection:
                # Whoever had the turn before may have asked the same, or have failed.
                if (kept := self._ledger.answer(question)) is None:
                    self._check_failure()
                    log.info("%s: asking %s", self._name, question)
                    answers = self._put(ask, connection)
                    self._ledger.keep(answers)
                    kept = answers[question]
            return kept
        except (SourceTrouble, StorageError) as error:
            trouble = _as_trouble(error)
            self._hindrance = time(), trouble
            raise trouble from None

    def trial(self, ask: Callable[[C], T]) -> T:
        """Ask past the cache and past a failure, unless the server asked for a wait."""
        try:
            self._check_failure(only_asked_wait=True)
            with self._turns.taking() as connection:
                return self._put(ask, connection)
        except StorageError as error:
            raise _as_trouble(error) from None

    def trouble(self) -> SourceTrouble | None:
        """Why the source is giving no answers now."""
        try:
            self._check_failure()
        except (SourceTrouble, StorageError) as error:
            return _as_trouble(error)
        at, hindrance = self._hindrance or (0.0, None)
        return hindrance if time() < at + REST + self._timeout else None

    def _check_failure(self, *, only_asked_wait: bool = False) -> None:
        if failure := self._ledger.last_failure():
            at, trouble = failure
            is_paused = at >= self._started and (self._is_batch or time() < at + PAUSE)
            if at <= time() < at + trouble.wait or (is_paused and not only_asked_wait):
                raise trouble

    def _put(self, ask: Callable[[C], T], connection: C) -> T:
        self._keep_to_rate()
        try:
            return _within(self._timeout, lambda: ask(connection))
        except SourceTrouble as trouble:
            log.info("%s failed: %s", self._name, trouble.english)
            if not isinstance(trouble, Refusal):
                self._ledger.note_failure(trouble)
            raise

    def _keep_to_rate(self) -> None:
        if self._per_minute is None:
            return
        wait = self._ledger.wait_for_request(self._per_minute)
        if wait > self._timeout and not self._is_batch:
            raise SourceTrouble(
                f"limit {self._per_minute} dotazů za minutu je vyčerpán",
                f"its limit of {self._per_minute} requests a minute is used up",
            )
        sleep(wait)
        self._ledger.note_request()


def _as_trouble(error: SourceTrouble | StorageError) -> SourceTrouble:
    if isinstance(error, SourceTrouble):
        return error
    cause = str(error).rstrip(".")
    return SourceTrouble(cause, cause)


def _within(seconds: float, work: Callable[[], T]) -> T:
    """A socket's time-out covers neither the look-up of a name nor a reply that trickles in."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        return outcome.result(seconds)
    except TimeoutError:
        raise SourceTrouble(
            f"uplynul časový limit {seconds:g} s", f"it did not answer within {seconds:g} s"
        ) from None
