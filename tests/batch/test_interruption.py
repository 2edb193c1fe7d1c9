"""Real processes, really killed."""

import json
import os
import signal
import subprocess
import sys
from collections import Counter
from itertools import islice
from threading import Event

import pytest

from benchmarks.books import generated
from tests.batch.drafts import asking, labels_in, suggestions_in, write
from tests.scripted_model import ScriptedModel, reads, slowly

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")
OUTPUTS = ("records.mrc", "suggestions.jsonl", "report.html")

# Ends the process with no clean-up at the nth call of a function.
DYING = """
import itertools, os, sys
from unittest.mock import patch
import titulka.batch.running
from titulka.cli import main
titulka.batch.running._TASK_SIZE = 20
patcher = patch(sys.argv.pop(1), lambda *a: os.kill(os.getpid(), 9) if next(calls) == last else real(*a))
real, calls, last = patcher.get_original()[0], itertools.count(1), int(sys.argv.pop(1))
patcher.start()
main()
"""


def start(*arguments, code=None, environment=None, **options):
    program = ["-c", code] if code else ["-m", "titulka"]
    command = [sys.executable, *program, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen(command, env=os.environ | (environment or {}), **pipes, **options)


@pytest.fixture
def books(run, tmp_path):
    """A file, and the outputs of an undisturbed run on it."""
    source = write(tmp_path / "books.mrc", islice(generated(), 300), "iso2709")
    run("batch", source, "--out", tmp_path / "whole")
    return source, [(tmp_path / "whole" / name).read_bytes() for name in OUTPUTS]


def test_killed_within_a_transaction_and_while_writing_files(run, books, out):
    source, expected = books
    for function, call in (
        ("titulka.batch.store.Store.put", 17),
        ("titulka.batch.store.Store.put", 9),
        ("os.fsync", 3),
    ):
        process = start(function, call, "batch", source, "--out", out, code=DYING)
        process.communicate()
        assert process.returncode in (-9, 9)
        assert not (out / "records.mrc").exists()
        assert json.loads(run("batch", "status", out, "--json").stdout)["records"] > 0
    assert run("batch", source, "--out", out).exit_code == 0
    assert [(out / name).read_bytes() for name in OUTPUTS] == expected


@posix_only
def test_a_write_that_fails_as_on_a_full_disk_is_resumed(run, books, out):
    import resource

    source, expected = books
    code = "from titulka.batch import running; running._TASK_SIZE = 20; from titulka.cli import main; main()"
    process = start(
        "batch", source, "--out", out, code=code,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (600_000, 600_000)),
    )  # fmt: skip
    errors = process.communicate()[1]
    assert (
        process.returncode == 2 and "The work done is kept" in errors and "Traceback" not in errors
    )
    assert "Resuming after record" in run("batch", source, "--out", out).stderr
    assert [(out / name).read_bytes() for name in OUTPUTS] == expected


@pytest.mark.parametrize("gently", [False, pytest.param(True, marks=posix_only)])
def test_only_calls_that_a_kill_cut_off_are_made_again(run, tmp_path, out, monkeypatch, gently):
    source = write(tmp_path / "in.xml", [asking(n, f"500 ## $a Poznámka {n}") for n in range(30)])
    command, halfway = ["batch", source, "--out", out, "--concurrency", 4], Event()

    def answer(_):
        if len(server.requests) >= 15:
            halfway.set()
        return slowly(0.05, reads())

    with ScriptedModel(default=answer) as server:
        server.configure(monkeypatch)
        process = start(
            *command,
            preexec_fn=(lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) if gently else None,
        )
        assert halfway.wait(60)
        process.send_signal(signal.SIGINT) if gently else process.kill()
        errors = process.communicate()[1]
        assert not gently or (process.returncode == 130 and "The same command resumes" in errors)
        assert run(*command).exit_code == 0
    times = Counter(map(json.dumps, server.requests))
    assert len(times) == 30 and times.total() <= 30 + (0 if gently else 5)
    assert labels_in(out / "records.xml") == labels_in(source)
    assert all(suggestion["usage"] for suggestion in suggestions_in(out))
