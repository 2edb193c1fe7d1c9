"""The benchmarks that run by themselves: their details are shown, and their results tabled."""

import re
import subprocess
import sys
from collections.abc import Iterator

from benchmarks.measuring import Bench, Figure
from titulka.pages import ocr_available

#: Authority records for each book, so that the default size gives the national file's.
AUTHORITIES_A_BOOK = 60


def _printed(bench: Bench, module: str, *arguments: str) -> str:
    command = [sys.executable, "-m", f"benchmarks.{module}", *arguments]
    ended = subprocess.run(
        command, stdout=subprocess.PIPE, env=bench.environment(), encoding="utf-8"
    )
    print(ended.stdout)
    return ended.stdout


def _found(pattern: str, printed: str) -> list[str]:
    if not (found := re.findall(pattern, printed, re.MULTILINE)):
        sys.exit(f"The benchmark did not print a line like {pattern}")
    return found


def authority_figures(bench: Bench) -> Iterator[Figure]:
    count = AUTHORITIES_A_BOOK * bench.records
    printed = _printed(bench, "authorities", "--records", str(count))
    if sys.platform != "win32":
        memory = int(_found(r"at most (\d+) MB", printed)[-1])
        work = f"authority import memory, {count:,}"
        yield Figure(work, f"{memory} MB", "limit 500 MB", memory / 500, 1, at_most=True)
    lookups = (
        line.rsplit(None, 3) for line in _found(r"^[a-z, ]+ [\d.]+ +[\d.]+ +[\d.]+$", printed)
    )
    name, small, large, growth = max(lookups, key=lambda columns: float(columns[3]))
    peer = f"a tenth of the index {small} ms"
    yield Figure(f"worst lookup ({name})", f"{large} ms", peer, float(growth), 2, at_most=True)


def scan_figures(bench: Bench) -> Iterator[Figure]:
    from benchmarks.scans import TARGET

    if not ocr_available():
        print('The benchmark "scans" needs the ocr extra, and was left out.')
        return
    printed = _printed(bench, "scans")
    same, cases = map(int, _found(r"^same fields: (\d+ of \d+)", printed)[0].split(" of "))
    yield Figure(
        "same fields from scans", f"{same} cases", f"from text {cases}", same / cases, TARGET
    )
    wrong = int(_found(r"^wrong confirmed fields: (\d+)", printed)[0])
    yield Figure("wrong fields from scans", str(wrong), f"{cases} cases", wrong / cases, 0, True)


def photo_figures(bench: Bench) -> Iterator[Figure]:
    if not ocr_available():
        print('The benchmark "photo" needs the ocr extra, and was left out.')
        return
    from benchmarks import photo

    yield from photo.figures(bench)
