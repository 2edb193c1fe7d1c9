"""`titulka authority import` against pymarc only parsing the same MARCXML."""

import re
import sys
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from benchmarks.authorities import STEMS, write_records
from benchmarks.books import REAL_DATA
from benchmarks.measuring import TITULKA, Bench, Figure, rate

AUTHORITIES_A_BOOK = 5
_FIRST_WORD = re.compile(r'tag="[145]\d\d"[^>]*>\s*<subfield code="a">[^\W\d]+')
PYMARC = "import sys, pymarc; pymarc.map_xml(lambda record: None, sys.argv[1])"


def figures(bench: Bench) -> Iterator[Figure]:
    count, path = AUTHORITIES_A_BOOK * bench.records, bench.folder / "authorities.xml"
    real = REAL_DATA / "authorities.xml"
    if real.is_file():
        _write_repeated(path, count, real)
    else:
        write_records(path, count)
    home = {"TITULKA_HOME": str(bench.folder / "imported")}
    ours, theirs = bench.race(
        lambda: bench.seconds([*TITULKA, "authority", "import", "--replace", path], home),
        lambda: bench.seconds([sys.executable, "-c", PYMARC, path]),
    )
    work = f"authority import, {count:,} {'real' if real.is_file() else 'generated'}"
    yield Figure(
        work, rate(count, ours), f"pymarc parsing {rate(count, theirs)}", theirs / ours, 2.5
    )


def _write_repeated(path: Path, count: int, real: Path) -> None:
    """The records as the National Library wrote them, each time under a new id and new names."""
    records = re.findall(r"<record>.*?</record>", real.read_text("utf-8"), re.DOTALL)
    with path.open("w", encoding="utf-8") as file:
        file.write('<collection xmlns="http://www.loc.gov/MARC21/slim">\n')
        for number, record in zip(range(count), cycle(records)):
            old, prefix = re.findall(r'tag="001">(([a-z]*)[^<]*)', record)[0]
            # With the same names again, the caches would flatter the import.
            renamed = _FIRST_WORD.sub(rf"\g<0>{STEMS[number // len(records) % len(STEMS)]}", record)
            file.write(renamed.replace(old, f"{prefix}{number:010}") + "\n")
        file.write("</collection>\n")
