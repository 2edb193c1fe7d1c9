"""Runs the benchmarks, all or those named, and prints each ratio against its target."""

import argparse
import compileall
import platform
import sys
import tempfile
from pathlib import Path

import titulka
from benchmarks import batch, check, growth, importing, standalone, startup
from benchmarks.books import national_bibliography, readable
from benchmarks.measuring import Bench, Figure
from titulka.core.errors import TitulkaError
from titulka.formats.parallel import worker_count

BENCHMARKS = {
    "check": check.figures,
    "batch": batch.figures,
    "memory": batch.memory_figures,
    "model": batch.model_figures,
    "startup": startup.figures,
    "growth": growth.figures,
    "import": importing.figures,
    "authorities": standalone.authority_figures,
    "scans": standalone.scan_figures,
    "photo": standalone.photo_figures,
}


def table(figures: list[Figure]) -> str:
    rows = [["work", "Titulka", "against", "ratio", "target", "met"]]
    for figure in figures:
        target = f"{'at most' if figure.at_most else 'at least'} {figure.target:g}"
        met = "yes" if figure.met else "NO"
        rows.append([figure.work, figure.ours, figure.peer, f"{figure.ratio:.2f}", target, met])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument(
        "--records",
        type=int,
        default=20_000,
        help="books (default: 20,000); memory takes 10 times as many, model a fifth, "
        f"import {importing.AUTHORITIES_A_BOOK} times, authorities {standalone.AUTHORITIES_A_BOOK} times",
    )
    parser.add_argument("--repeat", type=int, default=3, help="the best run counts (default: 3)")
    parser.add_argument("--books", type=Path, metavar="FILE", help="repeat these records instead")
    parser.add_argument("--home", type=Path, metavar="DIR", help="use this data folder's indexes")
    options = parser.parse_args()
    if unknown := set(options.names) - BENCHMARKS.keys():
        parser.error(f"no benchmark {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}")
    if options.records < 1 or options.repeat < 1:
        parser.error("--records and --repeat must be at least 1")
    # The peers were compiled when pip installed them; a checkout may not have been.
    compileall.compile_dir(Path(titulka.__file__).parent, quiet=1)
    figures: list[Figure] = []
    try:
        own = readable(options.books, options.records) if options.books else national_bibliography()
    except TitulkaError as error:
        parser.error(str(error))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        bench = Bench(Path(folder), options.records, options.repeat, own, options.home)
        for name in options.names or BENCHMARKS:
            print(f"{name}...", file=sys.stderr)
            try:
                figures += BENCHMARKS[name](bench)
            except TitulkaError as error:
                parser.error(str(error))
    books = f"{len(own):,} real ones repeated" if own else "generated"
    machine = f"{platform.system()} {platform.machine()}, {worker_count()} cores"
    print(f"{options.records:,} books, {books}; Python {platform.python_version()}, {machine}\n")
    print(table(figures))
    return int(not all(figure.met for figure in figures))


if __name__ == "__main__":
    raise SystemExit(main())
