"""`titulka suggest` on one record and its page, against importing its two main libraries."""

import sys
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.measuring import TITULKA, Bench, Figure
from titulka.core.resources import resource_dir


def figures(bench: Bench) -> Iterator[Figure]:
    examples = resource_dir("examples")
    suggest = [*TITULKA, "suggest", examples / "draft.txt", "--page", examples / "verso.txt"]
    ours, imports = replace(bench, repeat=5 * bench.repeat).race(
        lambda: bench.seconds([*suggest, "--offline"]),
        lambda: bench.seconds([sys.executable, "-c", "import pymarc, pydantic"]),
    )
    peer = f"import pymarc, pydantic {imports * 1000:.0f} ms"
    yield Figure("suggest, one record", f"{ours * 1000:.0f} ms", peer, ours / imports, 5, True)
