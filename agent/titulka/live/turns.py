"""One connection to a source at a time, among all threads and processes with one data folder."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from filelock import FileLock, Timeout

from titulka.live.trouble import SourceTrouble

#: Seconds for which an unused connection is kept for the next question.
REST = 1.0
_POLL = 0.01


class Closable(Protocol):
    def close(self) -> None: ...


C = TypeVar("C", bound=Closable)


class Turns(Generic[C]):
    """Whoever has the connection holds one file lock, and whoever is next holds another."""

    def __init__(self, stem: Path, connect: Callable[[], C], patience: float) -> None:
        self._connect = connect
        self._connection: C | None = None
        self._folder = stem.parent
        self._turn, self._next = (
            FileLock(stem.with_suffix(suffix), timeout=patience, thread_local=False)
            for suffix in (".turn", ".next")
        )
        self._threads = threading.Lock()
        self._resting: threading.Timer | None = None

    @contextmanager
    def taking(self) -> Iterator[C]:
        """The connection; it is closed if the block fails, or once it has rested."""
        with self._threads:
            if self._resting:
                self._resting.cancel()
            try:
                self._wait_for_turn()
                self._connection = self._connection or self._connect()
                yield self._connection
            except BaseException:
                self._give_up_turn()
                raise
            self._resting = threading.Timer(REST, self._end_rest)
            self._resting.daemon = True
            self._resting.start()

    def _wait_for_turn(self) -> None:
        if self._turn.is_locked and not self._is_awaited():
            return
        self._give_up_turn()
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with self._next.acquire(poll_interval=_POLL):
                self._turn.acquire(poll_interval=_POLL)
        except Timeout:
            raise SourceTrouble(
                "právě jej používá jiný běh Titulky", "another run of Titulka is using it"
            ) from None
        except OSError as error:
            raise SourceTrouble(
                f"do složky {self._folder} nelze zapisovat: {error.strerror}",
                f"the folder {self._folder} cannot be written to: {error.strerror}",
            ) from None

    def _is_awaited(self) -> bool:
        try:
            with self._next.acquire(timeout=0):
                return False
        except OSError:  # Timeout is one
            return True

    def _end_rest(self) -> None:
        with self._threads:
            if self._resting is threading.current_thread():
                self._give_up_turn()

    def _give_up_turn(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            connection.close()
        self._turn.release()
