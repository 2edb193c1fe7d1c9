"""Working through chunks on every core, in order and in bounded memory."""

import gc
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice
from typing import Any, TypeVar

from titulka.core.errors import TitulkaError
from titulka.core.messages import Lang, current_lang, set_default_lang, tr

Item = TypeVar("Item")
Result = TypeVar("Result")

# Up to this many chunks are done sooner than workers would start.
_FEW_CHUNKS = 3
# One process cuts the file and takes the results, and it cannot keep more than these busy.
_MOST_WORKERS = 16

_start_failure: Exception | None = None


def worker_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_WORKERS)


def map_chunks(
    function: Callable[[Item], Result],
    chunks: Iterable[Item],
    *,
    initializer: Callable[..., object] | None = None,
    initargs: tuple[Any, ...] = (),
    workers: int | None = None,
) -> Generator[Result, None, None]:
    """`function` of each chunk, in order; `initializer` runs once in each process that works.

    Both must be importable by name. If reading the chunks fails, the results of those already
    read come first.
    """
    failures: list[TitulkaError] = []
    remaining = _until_failure(chunks, failures)
    opening = list(islice(remaining, _FEW_CHUNKS + 1))
    workers = workers or worker_count()
    if len(opening) > _FEW_CHUNKS and workers > 1:
        yield from _in_workers(function, chain(opening, remaining), workers, initializer, initargs)
    elif opening:
        if initializer:
            initializer(*initargs)
        yield from map(function, chain(opening, remaining))
    if failures:
        raise failures[0]


def _until_failure(chunks: Iterable[Item], failures: list[TitulkaError]) -> Iterator[Item]:
    try:
        yield from chunks
    except TitulkaError as error:
        failures.append(error)


def _in_workers(
    function: Callable[[Item], Result],
    chunks: Iterator[Item],
    workers: int,
    initializer: Callable[..., object] | None,
    initargs: tuple[Any, ...],
) -> Iterator[Result]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    # Forking saves each worker the imports, but is safe only on Linux and without threads.
    forkable = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if forkable else "spawn")
    start = (current_lang(), gc.get_threshold(), initializer, initargs)
    pool = ProcessPoolExecutor(workers, context, _start_worker, start)
    pending: deque[Future[Result]] = deque()
    try:
        for chunk in chunks:
            pending.append(pool.submit(_work, function, chunk))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenExecutor:
        raise TitulkaError(
            tr(
                "Pracovní proces nečekaně skončil, možná pro nedostatek paměti.",
                "A worker process ended unexpectedly, perhaps for lack of memory.",
            )
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(
    lang: Lang,
    gc_threshold: tuple[int, int, int],
    initializer: Callable[..., object] | None,
    initargs: tuple[Any, ...],
) -> None:
    global _start_failure
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    set_default_lang(lang)
    gc.set_threshold(*gc_threshold)
    try:
        if initializer:
            initializer(*initargs)
    except Exception as error:
        _start_failure = error  # raised here, it would reach the parent only as a broken pool


def _end_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(function: Callable[[Item], Result], chunk: Item) -> Result:
    if _start_failure:
        raise _start_failure
    return function(chunk)
