"""The reader on real books' front matter and on reported faults, where the shared data is present."""

from dataclasses import replace

import pytest

from tests.drafts import session
from titulka import Settings
from titulka.core.text import fold
from titulka.evaluation.cases import load_cases
from titulka.evaluation.runner import run_cases


@pytest.fixture(scope="module")
def books(shared_data):
    return load_cases(shared_data / "real-pages")


def without_041(case):
    lines = tuple(line for line in case.draft_lines if not line.startswith("041"))
    return replace(case, draft_lines=lines)


@pytest.mark.parametrize("prepare", [lambda case: case, without_041], ids=["coded", "no 041"])
def test_no_real_page_gives_a_wrong_confirmed_field(books, prepare, home):
    outcomes = run_cases(list(map(prepare, books)), Settings(home=home), ["none", "sample"])
    assert {
        o.key: o.error or o.score.wrong_confirmed
        for o in outcomes
        if o.error or o.score.wrong_confirmed
    } == {}


def author_and_title(record):
    surname = record["100"]["a"].split(",")[0] if "100" in record else ""
    return fold(surname), fold(record["245"]["a"]) if "245" in record else ""


def test_most_drafts_started_from_a_title_page_have_the_right_author_and_title(books):
    titled = [case for case in books if case.pages[0].name == "title page"]
    wrong = [
        case.name
        for case in titled
        if author_and_title(session().suggest(None, case.pages).merged())
        != author_and_title(case.draft)
    ]
    assert len(wrong) <= 0.15 * len(titled), wrong


def test_every_reported_fault_of_reading_is_mended(shared_data, home):
    folder = shared_data.parent / "faults" / "reading"
    if not folder.is_dir():
        pytest.skip("the cases in ../shared/faults/reading are not here")
    outcomes = run_cases(load_cases(folder), Settings(home=home), ["sample"])
    assert [outcome.case for outcome in outcomes if not outcome.score.passed] == []
