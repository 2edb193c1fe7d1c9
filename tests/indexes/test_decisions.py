import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.drafts import NAME, authority
from tests.live.books import work
from titulka.core.errors import StorageError
from titulka.core.reading import FoundTitle
from titulka.identify.precedents import by_decision
from titulka.indexes import Decisions, WithDecisions, authorities_from
from titulka.indexes.decisions import setting_aside

FIELD = "240 10 $a Long river. $l Česky"
RIVER = work("Dlouhá řeka", original_language="eng")


@pytest.fixture
def decisions(home):
    return Decisions(home)


@pytest.fixture
def found(home):
    """What is decided for a work, through a lookup that was opened before any decision."""
    lookup = WithDecisions(home, None)
    return lambda work, *records: by_decision(work, authorities_from(records), lookup)


def test_a_decision_serves_the_next_edition(decisions, found, home):
    assert found(RIVER) is None and list(home.iterdir()) == []
    decisions.remember(RIVER, ["041 1# $a cze $h eng", FIELD, "765 0# $t Other"], "b1")
    basis = found(work("DLOUHÁ ŘEKA", "100 1# $a Malý, John, $d 1950-2024", translated=False))
    assert (basis.origin, basis.wording, basis.doubt) == ("decision", "Long river", None)
    assert basis.shows_translation and basis.original_language == "eng"
    assert "decision no. 1" in basis.evidence[0].quote and basis.evidence[0].id == "b1"


@pytest.mark.parametrize(
    "other",
    [
        work("Dlouhá řeka. 2"),
        work("Dlouhá řeka", language="slo"),
        work("Dlouhá řeka", "100 1# $a Malý, Peter"),
        work("Dlouhá řeka", "100 1# $a Malý, John, $d 1801-1870"),
        work("Dlouhá řeka", None),
    ],
)
def test_it_serves_no_other_book(decisions, found, other):
    decisions.remember(RIVER, [FIELD], "b1")
    assert found(other) is None


@pytest.mark.parametrize(
    ("field", "title"),
    [
        ("240 10 $a A to Z, or, Rivers : a life. $l Česky", [("a", "A to Z, or, Rivers : a life")]),
        ("240 14 $a The long river. $l Česky $9 77", [("a", "Long river")]),
        ("240 10 $a Rivers. $n 2, $p Delta. $l Česky. $k Výběr", [("a", "Rivers."), ("n", "2,"), ("p", "Delta."), ("k", "Výběr")]),
        (f"700 12 $i Obsahuje: {NAME} $t Long river. $l Česky", [("t", "Long river")]),
    ],
)  # fmt: skip
def test_her_wording_stands(decisions, found, field, title):
    decisions.remember(RIVER, [field], "b1")
    assert found(RIVER).title == title


def test_the_authority_file_adds_its_record_but_changes_no_title(decisions, found):
    first = authority("aun01", f"100 1# {NAME} $t Long river")
    other = authority("aun02", f"100 1# {NAME} $t Short brook", f"400 1# {NAME} $t Long river")
    decisions.remember(RIVER, [f"{FIELD} $7 aun02"], "b1")
    assert found(RIVER, first).record.id == "aun01"
    assert (found(RIVER, other).wording, found(RIVER, other).record) == ("Long river", None)


def test_the_record_that_she_chose_among_namesakes_is_kept(decisions, found):
    undated = work("Dlouhá řeka", "100 1# $a Malý, John")
    records = [
        authority(f"aun0{n}", f"100 1# $a Malý, John, $d 19{n}0- $t Long river") for n in (1, 2)
    ]
    decisions.remember(undated, [f"{FIELD} $7 aun02"], "b1")
    assert (found(undated, *records).record.id, found(undated, *records).doubt) == ("aun02", None)


def test_a_heading_that_she_put_under_another_name_is_not_put_under_this_one(decisions, found):
    decisions.remember(RIVER, ["700 12 $a Stone, Ann. $t Long river. $l Česky"], "b1")
    assert found(RIVER) is None


def test_a_book_that_states_another_original_is_asked_about_unless_she_overruled_that(
    decisions, found
):
    def stating(text, **facts):
        return work("Dlouhá řeka", original=FoundTitle(text=text, **facts))

    decisions.remember(stating("Long river first published"), [FIELD], "b1")
    assert found(stating("Long river first published")).doubt is None
    assert found(stating("The Long River")).doubt is None
    assert found(stating("Short brook", certainty="recalled")).doubt is None
    assert "Short brook" in found(stating("Short brook")).doubt


@pytest.mark.parametrize(
    ("book", "field"),
    [(work("Povídky"), FIELD), (work("Dinosauři", None), "130 0# $a Dinosaurs. $l Česky")],
)
def test_a_title_that_many_books_have_is_offered_but_asked_about(decisions, found, book, field):
    decisions.remember(book, [field], "b1")
    assert "identifies no work" in found(book).doubt


def test_the_latest_stands_and_undoing_it_brings_back_the_one_before(decisions, found):
    decisions.remember(RIVER, [FIELD], "b1")
    decisions.remember(RIVER, ["240 10 $a Wrong. $l Česky"], "b2")
    for _ in range(2):
        decisions.remember(RIVER, ["240 10 $a Longest river. $l Česky"], "b2")
    assert found(RIVER).wording == "Longest river"
    assert [(d.number, d.record) for d in decisions.standing()] == [(3, "b2")]
    with setting_aside([3]):
        assert found(RIVER).wording == "Long river"
    assert found(RIVER).wording == "Longest river"
    decisions.remember(RIVER, [], "b2")
    assert found(RIVER).wording == "Long river"


def test_withdrawing_forgets_every_decision_on_that_book(decisions, found):
    for record in ("b1", "b2"):
        decisions.remember(RIVER, [FIELD], record)
    decisions.remember(work("Kopce"), ["240 10 $a Hills. $l Česky"], "b3")
    assert decisions.withdraw(2).record == "b2"
    assert found(RIVER) is None and found(work("Kopce"))
    assert decisions.withdraw(2) is decisions.withdraw(10**30) is None


def test_many_may_write_first_at_once(home):
    with ThreadPoolExecutor(12) as pool:
        list(
            pool.map(lambda n: Decisions(home).remember(work(f"Řeka {n}"), [FIELD], "b"), range(24))
        )
    assert len(Decisions(home).standing()) == 24


def test_a_newer_or_damaged_store_is_refused_and_left_alone(decisions, home):
    path = home / "decisions.sqlite"
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 2")
    with pytest.raises(StorageError, match="newer Titulka"):
        decisions.standing()
    path.write_bytes(b"damaged" * 99)
    with pytest.raises(StorageError, match=r"decisions\.sqlite"):
        decisions.remember(RIVER, [FIELD], "b1")
    assert path.read_bytes() == b"damaged" * 99


def test_the_command_shows_and_withdraws(decisions, run):
    assert "No decision is remembered" in run("decisions").stderr
    decisions.remember(RIVER, [FIELD], "b1")
    decisions.remember(work("Kopce"), ["240 10 $a Hills. $l Česky"], "b2")
    assert "1  Dlouhá řeka / Malý, John (record b1" in run("decisions").stdout
    (line,) = run("decisions", "list", "reka", "maly", "--json").stdout.splitlines()
    assert json.loads(line)["field"] == FIELD
    refused = run("decisions", "withdraw", 1, 7)
    assert refused.exit_code == 2 and "no. 7" in refused.stderr and len(decisions.standing()) == 2
    assert FIELD in run("decisions", "withdraw", 1).stdout
    assert [decision.printed for decision in decisions.standing()] == ["Kopce"]
