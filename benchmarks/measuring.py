"""Times whole processes, and holds a ratio against its target."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pymarc import Record

from benchmarks.books import write_books

Command = Sequence[str | Path]
TITULKA: Command = (sys.executable, "-m", "titulka")

# A child's peak memory starts from its parent's, so a small process in between does the measuring.
_WEIGH = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak / (1e6 if sys.platform == "darwin" else 1e3))
sys.exit(status)
"""


@dataclass(frozen=True)
class Figure:
    work: str
    ours: str
    peer: str
    ratio: float
    target: float
    #: Whether the ratio must stay under the target, rather than reach it.
    at_most: bool = False

    @property
    def met(self) -> bool:
        return self.ratio <= self.target if self.at_most else self.ratio >= self.target


@dataclass(frozen=True)
class Bench:
    """What the benchmarks share: a scratch folder and the options."""

    folder: Path
    records: int
    repeat: int
    #: Records to repeat in place of the generated ones.
    own_books: Sequence[Record] = ()
    #: A data folder whose indexes to use; by default there are none.
    home: Path | None = None

    def books(self, format: str, count: int) -> Path:
        path = self.folder / f"books-{count}.{format}"
        if not path.exists():
            write_books(path, format, count, self.own_books)
        return path

    def environment(self, extra: Mapping[str, str] | None = None) -> dict[str, str]:
        """Without the user's model and settings."""
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("TITULKA_", "OPENAI_"))}
        home = self.home or self.folder / "home"
        return kept | {"TITULKA_HOME": str(home), "PYTHONUTF8": "1"} | dict(extra or {})

    def seconds(self, command: Command, extra: Mapping[str, str] | None = None) -> float:
        with tempfile.TemporaryFile(dir=self.folder) as output:
            start = time.perf_counter()
            self._run(command, output.fileno(), extra)
            return time.perf_counter() - start

    def megabytes(self, command: Command) -> float:
        """The peak of the largest process; not on Windows."""
        return float(self._run([sys.executable, "-c", _WEIGH, *command], subprocess.PIPE, None))

    def race(self, *runs: Callable[[], float]) -> list[float]:
        """The best time of each. They take turns, so that a busy moment hits all alike."""
        times = [[run() for run in runs] for _ in range(self.repeat)]
        return [min(column) for column in zip(*times, strict=True)]

    def _run(self, command: Command, output: int, extra: Mapping[str, str] | None) -> bytes:
        environment = self.environment(extra)
        ended = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, env=environment)
        # Status 1 reports findings, unless it comes from a crash.
        if ended.returncode not in (0, 1) or b"Traceback" in ended.stderr:
            sys.exit(f"{command} failed:\n{ended.stderr.decode(errors='replace')[-2000:]}")
        return ended.stdout


def rate(count: int, seconds: float) -> str:
    return f"{count / seconds:,.0f}/s"
