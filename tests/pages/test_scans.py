"""Scans of the guidelines' examples give the fields that their text gives."""

import pytest

from benchmarks.scans import compare, guideline_cases
from tests.pages.samples import needs_ocr, picture
from titulka.core.resources import resource_dir
from titulka.indexes import sample_authorities
from titulka.pages import read_pages
from titulka.pipeline import Session
from titulka.settings import load_settings

pytestmark = needs_ocr


@pytest.mark.parametrize("position", [0, 1, 2], ids=["first", "middle", "last"])
def test_a_scan_gives_the_same_fields(position):
    picture()  # skips where there is no font
    session = Session(load_settings(), sample_authorities())
    cases = [case for case in guideline_cases() if "240" in case.expected_record]
    case = cases[position * (len(cases) - 1) // 2]
    assert session.suggest(case.draft, case.pages).proposals
    result = compare(case, session)
    assert (result.lost, result.gained, result.wrong) == (set(), set(), set())


def test_the_example_scan_reads_as_the_example_page():
    examples = resource_dir("examples")
    assert read_pages(examples / "scan.png")[0].text == read_pages(examples / "verso.txt")[0].text
