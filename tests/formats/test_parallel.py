import os
import subprocess
import sys
import threading

import pytest

from tests.formats.samples import BOOKS, saved
from titulka.core.errors import InputError, TitulkaError
from titulka.core.messages import speaking
from titulka.formats import read_chunks
from titulka.formats.parallel import map_chunks

# A worker imports these by name, also when it is spawned.
WORK = """
import os, time
from titulka.core.errors import InputError
from titulka.core.messages import current_lang

def start(word):
    global greeting
    if not word:
        raise InputError("no index")
    greeting = word

def labels(chunk):
    return [entry.label for entry in chunk.entries()], (greeting, current_lang()), os.getpid()

def wait(_):
    print("working", flush=True)
    time.sleep(60)
"""


@pytest.fixture
def work(tmp_path, monkeypatch):
    (tmp_path / "chunk_work.py").write_text(WORK, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "chunk_work", raising=False)
    return __import__("chunk_work")


@pytest.mark.parametrize("threaded", [False, True], ids=["forked", "spawned"])
def test_workers_keep_the_order_and_the_language(work, threaded, monkeypatch):
    if threaded:
        monkeypatch.setattr(threading, "active_count", lambda: 2)
    chunks = read_chunks(saved("iso2709", BOOKS * 10), size=2)
    with speaking("cs"):
        results = map_chunks(
            work.labels, chunks, initializer=work.start, initargs=("ahoj",), workers=2
        )
        labels, states, processes = zip(*results, strict=True)
    assert [label for some in labels for label in some] == ["b1", "b2", "b3"] * 10
    assert set(states) == {("ahoj", "cs")}
    assert os.getpid() not in processes


def test_a_small_file_stays_in_this_process(work):
    results = map_chunks(
        work.labels, read_chunks(saved("mrk")), initializer=work.start, initargs=("hi",)
    )
    assert list(results) == [(["b1", "b2", "b3"], ("hi", "en"), os.getpid())]


def test_only_a_few_chunks_are_read_ahead():
    numbers = iter(range(1000))
    results = map_chunks(abs, numbers, workers=2)
    assert next(results) == 0
    results.close()
    assert next(numbers) < 10


def test_results_come_before_a_failure_to_read():
    def chunks():
        yield from range(8)
        raise InputError("cut short")

    results = map_chunks(abs, chunks(), workers=2)
    assert [next(results) for _ in range(8)] == list(range(8))
    with pytest.raises(InputError, match="cut short"):
        next(results)


def test_a_failing_worker_gives_a_sentence(work):
    with pytest.raises(InputError, match="no index"):
        list(map_chunks(abs, range(8), initializer=work.start, initargs=("",), workers=2))
    with pytest.raises(TitulkaError, match="ended unexpectedly"):
        list(map_chunks(os._exit, [1] * 8, workers=2))


def test_workers_end_when_the_parent_is_killed(work, tmp_path):
    script = (
        "import chunk_work; from titulka.formats.parallel import map_chunks;"
        "list(map_chunks(chunk_work.wait, range(8), workers=2))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, stdout=subprocess.PIPE
    ) as parent:
        assert parent.stdout.readline().startswith(b"working")
        parent.kill()
        parent.communicate(timeout=30)  # the pipe closes only when no worker holds it
