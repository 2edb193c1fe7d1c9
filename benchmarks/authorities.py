"""Weighs `authority import`, and times lookups in an index against one a tenth its size.

Run it as `python -m benchmarks.authorities [--records N]`. The records are generated, with common
surnames and titles that grow commoner with the file, as they do in the national one.
"""

import argparse
import gzip
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from titulka.core.lookup import AuthorityLookup, Creator
from titulka.indexes import open_authorities
from titulka.indexes.importing import import_workers

SYLLABLES = "ba bře ča do dvo ha hru je ko krá li ma mi ně no pa pro ru se sto ši tu va ze"
COMMON_SURNAMES = ["Novák", "Svoboda", "Novotný", "Dvořák", "Černý", "Smith", "Müller", "Ivanov"]
FIRST_NAMES = ["Jan", "Josef", "Jiří", "Karel", "Petr", "Pavel", "Václav", "John", "Hans", "Ivan"]
COMMON_TITLES = ["Básně", "Povídky", "Paměti", "Dopisy"]
STEMS = ["".join(parts) for parts in product(SYLLABLES.split(), repeat=3)]
SURNAMES = [stem.title() + end for stem in STEMS for end in ("k", "l", "r", "n", "š", "ský", "nek")]

# What the national file's records carry besides headings; it makes them about as long as those.
FILLER = [
    ("040", [("a", "ABA001"), ("b", "cze"), ("e", "rda"), ("d", "ABA001")]),
    ("046", [("f", "1901"), ("g", "1980")]),
    ("370", [("a", "Praha, Česko"), ("c", "Česko")]),
    ("372", [("a", "literatura"), ("a", "překlady")]),
    ("377", [("a", "cze")]),
    ("670", [("a", "Slovník spisovatelů, cit. 5. 10. 2020"), ("b", "biografické údaje")]),
    ("670", [("a", "www(Wikipedie, otevřená encyklopedie), cit. 5. 10. 2020")]),
    ("678", [("a", "Prozaik a překladatel, autor prací z oboru literární historie.")]),
]

IMPORT = """
import atexit, sys
from titulka.cli import main

def report():
    import resource
    unit = 1e6 if sys.platform == "darwin" else 1e3
    for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN):
        print(resource.getrusage(who).ru_maxrss / unit)

if sys.platform != "win32":
    atexit.register(report)
main()
"""


class Heading(NamedTuple):
    id: str
    creator: Creator
    #: The other form of a name, or the translation's title.
    variant: str
    title: str | None = None


def headings() -> Iterator[Heading]:
    """Endless and always the same: 80% persons, 10% their works, 8% bodies, 2% annual reports."""
    chance = random.Random(1)
    pick = chance.choice

    def phrase(words: int) -> str:
        return " ".join(chance.choices(STEMS, k=words)).capitalize()

    person = body = Creator("")
    for number in range(sys.maxsize):
        place = number % 50
        if place < 4:
            body = Creator(f"Spolek {phrase(2)}", kind="corporate")
            yield Heading(f"ko{number:010}", body, phrase(3))
        elif place == 4:
            yield Heading(f"kon{number:010}", body, phrase(3), f"Výroční zpráva ({body.name})")
        elif place % 9 == 0:
            title = pick(COMMON_TITLES) if chance.random() < 0.1 else phrase(3)
            yield Heading(f"aun{number:010}", person, phrase(3), title)
        else:
            family = pick(COMMON_SURNAMES if chance.random() < 0.03 else SURNAMES)
            given, born = pick(FIRST_NAMES), chance.randrange(1700, 2000)
            person = Creator(f"{family}, {given}", f"{born}-{born + 70 if born < 1940 else ''}")
            yield Heading(f"xx{number:07}", person, f"{family}, {given} {pick(FIRST_NAMES)}")


def datafield(tag: str, pairs: list[tuple[str, str]], first: str = " ") -> str:
    subfields = "".join(f'<subfield code="{code}">{value}</subfield>' for code, value in pairs)
    return f'<datafield tag="{tag}" ind1="{first}" ind2=" ">{subfields}</datafield>'


def write_records(path: Path, count: int) -> None:
    filler = "".join(datafield(tag, pairs) for tag, pairs in FILLER)
    with (
        gzip.open(path, "wt", 1, "utf-8") if path.suffix == ".gz" else path.open("w", -1, "utf-8")
    ) as file:
        file.write('<collection xmlns="http://www.loc.gov/MARC21/slim">\n')
        for heading in islice(headings(), count):
            dates = [("d", heading.creator.dates)] if heading.creator.dates else []
            kind = "00" if dates else "10"
            name = [("a", heading.creator.name), *dates]
            main, variant = name, [("a", heading.variant), *dates]
            if heading.title:
                main = [*name, ("t", heading.title + "."), ("l", "Česky")]
                variant = [*name, ("t", heading.variant)]
            file.write(
                "<record><leader>     nz  a22     n  4500</leader>"
                f'<controlfield tag="001">{heading.id}</controlfield>'
                '<controlfield tag="003">CZ PrNK</controlfield>'
                '<controlfield tag="005">20201005083136.0</controlfield>'
                '<controlfield tag="008">201005|n|aznnnaabn           n a|a      </controlfield>'
                f"{datafield('1' + kind, [*main, ('7', heading.id)], '1')}"
                f"{datafield('4' + kind, [*variant, ('0', 'o')], '1')}{filler}</record>\n"
            )
        file.write("</collection>\n")


def timed(code: str, *arguments: object, home: Path) -> tuple[float, list[str]]:
    """The seconds that a whole Python process takes, and the lines that it prints."""
    start = time.perf_counter()
    result = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        env=os.environ | {"TITULKA_HOME": str(home)},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if result.returncode:
        sys.exit(result.stderr)
    return time.perf_counter() - start, result.stdout.splitlines()


def time_import(path: Path, home: Path, count: int) -> None:
    seconds, lines = timed(IMPORT, "authority", "import", path, home=home)
    memory = "memory not measured on Windows"
    if sys.platform != "win32":
        own, worker = map(float, lines[-2:])
        memory = f"at most {own + worker * import_workers():.0f} MB in all processes"
    size = sum(file.stat().st_size for file in home.rglob("*.sqlite")) / 1e6
    print(f"import {count:>9,}: {count / seconds:,.0f} a second, {memory}, index {size:.0f} MB")


Lookup = Callable[[AuthorityLookup], object]


def lookups(count: int) -> dict[str, list[Lookup]]:
    """Questions about records that both indexes hold."""
    known = list(islice(headings(), min(count, 30_000)))
    people = [h for h in known if h.id.startswith("xx")][:200]
    works = [h for h in known if h.id.startswith("aun")]
    reports = [h for h in known if h.id.startswith("kon")][:200]
    common = [h for h in works if h.creator.name.partition(",")[0] in COMMON_SURNAMES][:200]
    works = works[:200]

    def printed(heading: Heading) -> Creator:
        return Creator(" ".join(reversed(heading.creator.name.split(", "))))

    def each(
        items: list[Heading], ask: Callable[[AuthorityLookup, Heading], object]
    ) -> list[Lookup]:
        return [lambda index, item=item: ask(index, item) for item in items]  # type: ignore[misc]

    def near(index: AuthorityLookup, heading: Heading) -> object:
        return index.works(heading.variant[:-1] + "x", heading.creator, near=True)

    return {
        "id": each(people, lambda index, h: index.get(h.id)),
        "name": each(people, lambda index, h: index.names(h.creator)),
        "printed name": each(people, lambda index, h: index.names(printed(h))),
        "common printed name": each(common, lambda index, h: index.names(printed(h))),
        "translation": each(works, lambda index, h: index.works(h.variant, h.creator)),
        "translation, common name": each(common, lambda i, h: i.works(h.variant, printed(h))),
        "near miss": each(works, near),
        "near miss, common name": each(common, near),
        "near miss, printed name": each(
            common, lambda i, h: i.works(h.variant[:-1] + "x", printed(h), near=True)
        ),
        "annual report": each(reports, lambda i, h: i.works("Výroční zpráva", h.creator)),
        "common title, any author": each(reports, lambda i, _: i.works_titled("Výroční zpráva")),
        "search": each(works, lambda i, h: i.search(f"{printed(h).name} {h.variant}")),
        "search, common surname": each(common, lambda i, h: i.search(h.creator.name.split(",")[0])),
    }


def compare_lookups(small: Path, large: Path, count: int) -> None:
    indexes = [open_authorities(home) for home in (small, large)]
    print(f"\n{'median lookup, ms':<28}{count // 10:>10,}{count:>11,}  ratio (target: 2 at most)")
    for name, questions in lookups(count // 10).items():
        times: list[list[float]] = [[], []]
        for turn, ask in enumerate(questions):
            # Whichever goes first fills the caches of folded text, so they take turns.
            for side in (turn % 2, 1 - turn % 2):
                start = time.perf_counter()
                answer = ask(indexes[side])
                times[side].append(time.perf_counter() - start)
                if not answer:
                    sys.exit(f"A lookup found nothing: {name}")
        if questions:
            first, second = (statistics.median(side) * 1000 for side in times)
            print(f"{name:<28}{first:>10.3f}{second:>11.3f}  {second / first:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_200_000, help="in the large index")
    count = max(parser.parse_args().records, 1000)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        small, large = folder / "small.xml", folder / "large.xml.gz"
        write_records(small, count // 10)
        write_records(large, count)
        time_import(small, folder / "small", count // 10)
        time_import(large, folder / "large", count)
        compare_lookups(folder / "small", folder / "large", count)


if __name__ == "__main__":
    main()
