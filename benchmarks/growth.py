"""Whether time grows in step with the size of a page and of a record, odd ones included."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count as count_from
from itertools import islice

from benchmarks.authorities import STEMS
from benchmarks.measuring import Bench, Figure
from titulka.core.fields import record_from_lines
from titulka.core.page import Page
from titulka.formats import OUTPUT_FORMATS, dumps, read_records
from titulka.indexes import sample_authorities
from titulka.pipeline import Session
from titulka.settings import Settings

#: Ten times the size may take this many times as long; a square would take a hundred.
TARGET = 15

DRAFT = [
    "040 ## $a ABA001 $b cze $e rda",
    "041 1# $a cze $h eng",
    "100 1# $a Holloway, Margaret $4 aut",
    "245 10 $a Povídky / $c Margaret Holloway ; přeložila Věra Malá",
]
STATEMENT = "Přeloženo z anglického originálu The winter garden, vydaného v Londýně roku 2019\n"

#: Makes a text with one piece for each number.
Maker = Callable[[Iterable[int]], str]


def _title(number: int) -> str:
    """Another for each number, so that no cache helps."""
    return " ".join(STEMS[number * step % len(STEMS)] for step in (1, 7, 13)).capitalize()


def _lines(form: str) -> Maker:
    return lambda numbers: "\n".join(form.format(n=n, title=_title(n)) for n in numbers)


def _run_on(opening: str, form: str) -> Maker:
    return lambda numbers: opening + _lines(form)(numbers).replace("\n", "")


# What each is made of, and how many of that the smaller of the two has.
PAGES = {
    "prose": (_lines("{title}, {title} a {title}."), 100),
    "contents": (lambda numbers: "Obsah\n" + _lines("{title} . . . . . {n}")(numbers), 50),
    "statements": (_lines("Název originálu: {title}\nCopyright © 2019 {title}"), 30),
    "one line of words": (_run_on("", "{title}, "), 500),
    "one line of dots": (_run_on("Obsah\nMor", ". "), 2500),
    "one line of commas": (_run_on("Obsah\nMor", ", "), 2500),
    "one long word": (_run_on("", "é"), 2500),
}
RECORDS = {
    "notes": (_lines("500 ## $a {title}"), 500),
    "names": (_lines("700 1# $a {title}, Jan $4 aut"), 500),
    "analytic entries": (_lines("700 12 $a Holloway, Margaret $t {title} $l Česky"), 100),
    "titles in 740": (_lines("740 02 $a The {title}"), 500),
    "originals in 765": (_lines("765 0# $t {title}"), 500),
    "a contents note": (_run_on("505 00", " $t <<The >>{title} $r Jan Novák"), 100),
    "a note and entry for each work": (
        _lines("505 0# $a {title} {n}\n700 12 $a Novák{n}, Jan. $t {n} {title}"),
        100,
    ),
    "related works": (_lines("700 1# $a Holloway, Margaret. $t {title}"), 100),
    "one entry many times": (_lines("730 02 $a Edda. $l Česky"), 500),
    "linked fields": (_lines("246 3# $6 880-{n} $a {title}\n880 3# $6 246-{n} $a {title}"), 250),
}


def figures(bench: Bench) -> Iterator[Figure]:
    session = Session(Settings(home=bench.folder), sample_authorities())
    for work, kinds, handle in (("page", PAGES, _read_page), ("record", RECORDS, _handle_record)):
        for kind, (make, count) in kinds.items():
            numbers = count_from(10)
            run = partial(_seconds, partial(handle, session), make, numbers)
            small, large = bench.race(partial(run, count), partial(run, 10 * count))
            shown, peer = f"{large * 1000:.0f} ms", f"a tenth of it {small * 1000:.1f} ms"
            yield Figure(f"large {work}: {kind}", shown, peer, large / small, TARGET, at_most=True)


def _seconds(
    handle: Callable[[str], None], make: Maker, numbers: Iterator[int], size: int
) -> float:
    text = make(islice(numbers, size))
    start = time.process_time()
    handle(text)
    return time.process_time() - start


def _read_page(session: Session, text: str) -> None:
    session.suggest(record_from_lines(DRAFT), [Page.from_text(STATEMENT + text, "page")])


def _handle_record(session: Session, text: str) -> None:
    """Read it, propose, fix, and take it through each format that can hold it."""
    [entry] = read_records("\n".join([*DRAFT, text]).encode())
    assert entry.record, entry.problem
    merged = session.suggest(entry.record).merged(entry.record)
    fixed = session.checker.fix(merged)
    for format in set(OUTPUT_FORMATS) - {"iso2709"}:
        list(read_records(dumps([fixed], format)))
