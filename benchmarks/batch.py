"""`titulka batch` against pymarc copying the file, at ten times the size, and with a model."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.books import write_books
from benchmarks.measuring import TITULKA, Bench, Command, Figure, rate
from tests.scripted_model import ScriptedModel, reads

LATENCY = 0.5
AT_ONCE = 32

PYMARC = {
    "iso2709": """
import sys, pymarc
with open(sys.argv[1], "rb") as source:
    writer = pymarc.MARCWriter(open(sys.argv[2], "wb"))
    for record in pymarc.MARCReader(source):
        writer.write(record)
    writer.close()
""",
    "marcxml": """
import sys, pymarc
writer = pymarc.XMLWriter(open(sys.argv[2], "wb"))
pymarc.map_xml(writer.write, sys.argv[1])
writer.close()
""",
}


def _batch(bench: Bench, books: Path, *options: str) -> Command:
    """The command, with its folder emptied so that nothing is resumed."""
    out = bench.folder / "batch"
    shutil.rmtree(out, ignore_errors=True)
    return [*TITULKA, "batch", books, "--out", out, *options]


def figures(bench: Bench) -> Iterator[Figure]:
    for format, name in (("iso2709", "ISO 2709"), ("marcxml", "MARCXML")):
        yield _against_pymarc(bench, format, name)


def _against_pymarc(bench: Bench, format: str, name: str) -> Figure:
    books, count = bench.books(format, bench.records), bench.records
    ours, theirs = bench.race(
        lambda: bench.seconds(_batch(bench, books, "--offline")),
        lambda: bench.seconds([sys.executable, "-c", PYMARC[format], books, bench.folder / "copy"]),
    )
    peer = f"pymarc copying {rate(count, theirs)}"
    return Figure(f"batch, {name}", rate(count, ours), peer, theirs / ours, 0.5)


def memory_figures(bench: Bench) -> Iterator[Figure]:
    if sys.platform == "win32":
        print("Memory is not measured on Windows.")
        return
    small, large = (
        bench.megabytes(_batch(bench, bench.books("iso2709", count), "--offline"))
        for count in (bench.records, 10 * bench.records)
    )
    work, peer = f"batch memory, {10 * bench.records:,}", f"a tenth of them {small:.0f} MB"
    yield Figure(work, f"{large:.0f} MB", peer, large / small, 1.25, at_most=True)


def model_figures(bench: Bench) -> Iterator[Figure]:
    """The whole process is timed, start-up and outputs too, and the server shares the cores."""
    # Generated, because the reply to a repeated record comes from the cache.
    books = bench.folder / "books-for-the-model.mrc"
    write_books(books, "iso2709", max(bench.records // 5, AT_ONCE))
    command = _batch(bench, books, "--model-for", "all", "--concurrency", str(AT_ONCE))
    with ScriptedModel(default=reads(), latency=LATENCY) as server:
        seconds = bench.seconds(command, server.environment)
    calls, ideal = len(server.requests) / seconds, AT_ONCE / LATENCY
    work = f"batch, model at {LATENCY * 1000:.0f} ms, {AT_ONCE} at once"
    yield Figure(work, f"{calls:.1f} calls/s", f"ideal {ideal:.0f} calls/s", calls / ideal, 0.9)
