"""The request rate and the token budget, shared by every thread of a run."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from titulka.core.suggestion import Usage
from titulka.provider.faults import ModelFault


class Pace:
    """Spreads requests evenly, because providers enforce a minute's limit over seconds."""

    def __init__(self, per_minute: int | None) -> None:
        self._interval = 60 / per_minute if per_minute else 0.0
        self._next = 0.0
        self._lock = threading.Lock()

    def wait(self) -> None:
        with self._lock:
            now = time.monotonic()
            turn = max(now, self._next)
            self._next = turn + self._interval
        if turn > now:
            time.sleep(turn - now)

    def hold(self, seconds: float) -> None:
        """Give no thread a turn for this long: a Retry-After is meant for them all."""
        with self._lock:
            self._next = max(self._next, time.monotonic() + seconds)


class Meter:
    """Counts what is used, and lets a run pass its budget by one call at most."""

    def __init__(self, budget: int | None) -> None:
        self.usage = Usage()
        self._budget = budget
        self._reserved = 0
        self._changed = threading.Condition()

    def add(self, usage: Usage) -> None:
        with self._changed:
            self.usage += usage

    @contextmanager
    def reserving(self, tokens: int) -> Iterator[None]:
        """Hold room for a call; near the budget's end, wait to see what those under way cost."""
        with self._changed:
            while self._budget and self._spent + self._reserved >= self._budget:
                if self._spent >= self._budget:
                    raise ModelFault("budget", f"token_budget = {self._budget}")
                self._changed.wait()
            self._reserved += tokens
        try:
            yield
        finally:
            with self._changed:
                self._reserved -= tokens
                self._changed.notify_all()

    @property
    def _spent(self) -> int:
        return self.usage.prompt_tokens + self.usage.completion_tokens
