import re
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymarc import Field

from titulka.core.errors import InputError
from titulka.core.fields import format_field, is_rda, record_from_lines
from titulka.core.page import Page
from titulka.core.text import plain
from titulka.evaluation.cases import Expected, case_text, load_cases
from titulka.evaluation.ids import KnownIds
from titulka.indexes import sample_records

SHIPPED = load_cases()
MINIMAL = "version = 1\nsource = 'x'\ndraft = '245 00 $a Mor'\nexpected = ''\n"


def load(folder, text, encoding="utf-8"):
    (folder / "book.toml").write_bytes(text.encode(encoding))
    (case,) = load_cases(folder)
    return case


def test_every_numbered_example_is_shipped():
    names = " ".join(case.name for case in SHIPPED if case.suite == "guidelines")
    assert list(map(int, re.findall(r"uniform-(\d+)", names))) == list(range(1, 26))
    assert list(map(int, re.findall(r"several-(\d+)", names))) == list(range(1, 15))
    assert "several-footnote" in names
    assert Counter(case.suite for case in SHIPPED)["harder"] >= 30


def test_shipped_cases_are_credited_and_well_formed():
    for case in SHIPPED:
        assert case.labelled_by == ("NK ČR" if case.suite == "guidelines" else "model"), case.id
        if draft := case.draft:
            assert len(draft["008"].data) == 40, case.id
            assert is_rda(draft) or case.suite == "messy", case.id  # which has older records too
        for form in (form for field in case.expected for form in field.forms):
            assert form == plain(form), case.id


def test_no_worked_example_has_its_answer_in_the_draft_or_may_pass_by_asking():
    for case in (case for case in SHIPPED if case.suite == "guidelines"):
        assert case.ask is None
        assert not case.draft.get_fields("130", "240", "505", "730", "740", "765"), case.id
        assert not any("t" in field for field in case.draft.get_fields("700", "710")), case.id


def test_expected_ids_agree_with_the_sample():
    sample = KnownIds(sample_records())
    for case in SHIPPED:
        record = case.expected_record
        for field in record.fields:
            if "7" in field and format_field(field) not in case.draft_lines:
                assert sample.of(field, record) == {field["7"]}, case.id


def test_the_example_in_the_docs_loads(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "evals.md").read_text(encoding="utf-8")
    case = load(tmp_path, re.search("```toml\n(.*?)```", page, re.DOTALL)[1])
    assert case.id == f"{tmp_path.name}/book"
    assert case.expected_record["240"]["a"] == "Peste."
    assert {"041", "100", "765"} <= case.scored_tags
    assert case.pages[0].name == "verso"


def test_other_forms_and_optional_fields(tmp_path):
    lines = "'''\n740 02$aA\nor 740 02 $a B\noptional 740 02 $a C\n'''"
    case = load(tmp_path, MINIMAL.replace("''\n", lines))
    assert case.expected == (
        Expected(("740 02 $a A", "740 02 $a B")),
        Expected(("740 02 $a C",), optional=True),
    )
    assert [field["a"] for field in case.expected_record.fields] == ["A"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_case_saved_on_windows(tmp_path, encoding):
    text = MINIMAL.replace("Mor", "Příliš hlučná samota").replace("\n", "\r\n")
    assert load(tmp_path, text, encoding).draft["245"]["a"] == "Příliš hlučná samota"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2\nnovelty = 1", "needs a newer Titulka"),
        ("version = 1", "", '"version" is missing'),
        ("draft", "darft", '"darft" does not belong'),
        ("source = 'x'", "source = 'x", "Cannot read"),
        ("source = 'x'", "source = 'x'\nask = 'maybe'", '"ask" is unusable'),
        ("245 00 $a Mor", "Mor", "not a MARC field"),
        ("245 00 $a Mor", "", "needs a draft or a page"),
        ("expected = ''", "expected = 'or 740 02 $a A'", "must follow"),
    ],
)
def test_a_broken_case_names_its_file_and_the_cause(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause) as raised:
        load(tmp_path, MINIMAL.replace(old, new))
    assert "book.toml" in str(raised.value)


def test_a_folder_without_cases(tmp_path):
    with pytest.raises(InputError, match="no case"):
        load_cases(tmp_path / "absent")


def test_a_corrected_record_becomes_a_case(tmp_path):
    lines = ["100 1# $a Camus, Albert", "245 10 $a Mor", "500 ## $a Cena 5 {dollar}"]
    draft = record_from_lines(lines)
    draft.fields.append(Field("FMT", data="BK"))
    corrected = record_from_lines([*lines, "240 10 $a Peste. $l Česky"])
    page = Page("scan.png", Page.from_text("Z originálu\n\nLa Peste").lines, ocr=True)
    case = load(tmp_path, case_text(draft, [page], corrected, 'Saved "today"'))
    assert list(map(format_field, case.draft.fields)) == list(map(format_field, draft.fields[:3]))
    assert [field.forms[0] for field in case.expected] == [lines[0], "240 10 $a Peste. $l Česky"]
    assert (case.pages, case.source) == ((page,), 'Saved "today"')


@given(text=st.text("a\\'\"\t\n\x00\x7f ž", min_size=1))
def test_any_page_survives_saving(tmp_path_factory, text):
    page = Page.from_text(text, name=text)
    saved = case_text(None, [page], record_from_lines([]), text)
    case = load(tmp_path_factory.mktemp("case"), saved)
    assert (case.draft, case.pages) == (None, (page,))
