"""`titulka check --json` against PyPI's marc-lint, whole processes on one ISO 2709 file."""

import shutil
import sys
import sysconfig
from collections.abc import Iterator

from benchmarks.measuring import TITULKA, Bench, Figure, rate


def figures(bench: Bench) -> Iterator[Figure]:
    peer = shutil.which("marc-lint", path=sysconfig.get_path("scripts")) or shutil.which(
        "marc-lint"
    )
    if peer is None:
        sys.exit('The benchmark "check" needs its peer: pip install marc-lint')
    books, count = bench.books("iso2709", bench.records), bench.records
    ours, theirs = bench.race(
        lambda: bench.seconds([*TITULKA, "check", books, "--json"]),
        lambda: bench.seconds([peer, "--format", "json", books]),
    )
    yield Figure(
        "check --json", rate(count, ours), f"marc-lint {rate(count, theirs)}", theirs / ours, 12
    )
