"""Stops waiting for a model at once, though a read from the network cannot be broken off."""

from collections.abc import Callable, Generator, Iterator
from contextvars import copy_context
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import TypeVar

Piece = TypeVar("Piece")

_POLL_SECONDS = 0.05


class Interrupted(Exception):
    """The cataloguer stopped the reply."""


def until_stopped(stream: Callable[[], Iterator[Piece]], stop: Event) -> Iterator[Piece]:
    """The pieces of `stream`, read in a thread that is left to end alone once `stop` is set."""
    pieces: SimpleQueue[list[Piece] | Exception] = SimpleQueue()
    left = Event()

    def read() -> None:
        try:
            source = stream()
            for piece in source:
                if left.is_set() and isinstance(source, Generator):
                    source.close()
                pieces.put([piece])
            pieces.put([])
        except Exception as error:
            pieces.put(error)

    Thread(target=copy_context().run, args=(read,), daemon=True).start()
    try:
        while not stop.is_set():
            try:
                taken = pieces.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if isinstance(taken, Exception):
                raise taken
            if not taken:
                return
            yield taken[0]
        raise Interrupted
    finally:
        left.set()
