"""The checker on authority records."""

import pytest
from pymarc import parse_xml_to_array

from titulka.checker import Checker
from titulka.checker.periodicals import is_periodical
from titulka.core.fields import format_field, record_from_lines
from titulka.indexes import sample_records


def authority(text):
    return record_from_lines(["LDR 00000nz  a2200000n  4500", *text.split(" | ")])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("130 #0 $a Duch novin | 380 ## $a odborné časopisy", "qualifier-missing"),
        ("130 #0 $a Včela (Brno) | 380 ## $a časopisy", "qualifier-missing"),
        ("130 #0 $a Prager Zeitung (noviny : 1900)", "qualifier-redundant"),
        ("130 #0 $a Včela (časopisy)", "qualifier-miswritten"),
        ("130 #0 $a Včela (Časopis)", "qualifier-miswritten"),
        ("130 #0 $a Včela(časopis)", "qualifier-miswritten"),
        ("130 #0 $a Včela (časopis: Brno)", "qualifier-miswritten"),
        ("130 #0 $a Včela (časopis, Brno)", "qualifier-miswritten"),
        ("130 #0 $a Včela (Brno : časopis)", "qualifier-miswritten"),
        ("130 #0 $a Včela (Brno) (časopis)", "qualifier-miswritten"),
        ("130 #0 $a Včela (časopis). $a Úl", "part-miswritten"),
        ("046 ## $k 1990 $r 1980 | 130 #0 $a Včela (časopis)", "dates-invalid"),
        ("046 ## $k 1928-1948 | 130 #0 $a Včela (časopis)", "dates-invalid"),
        ("130 #0 $a Včela (časopis) | 380 ## $a časopis", "form-terms"),
        ("130 #0 $a Včela (časopis) | 380 ## $a měsíčníky", "form-terms"),
        ("130 #0 $a Prager Zeitung | 430 #0 $a Pražské noviny", "reference-unmarked"),
    ],
)
def test_faults(text, code):
    assert [finding.code for finding in Checker().check(authority(text))] == [f"periodical-{code}"]


@pytest.mark.parametrize(
    "text",
    [
        "130 #0 $a Svobodné listy | 380 ## $a noviny",
        "130 #0 $a Svobodné listy (noviny) | 380 ## $a noviny $a týdeníky (periodika)",
        "130 #0 $a Včela (časopis : Praha, Česko) | 430 #0 $a Bee (Magazine) $0 o",
        "130 #0 $a Včela (časopis : Kolín (Česko : okres))",
        "130 #0 $a Včela (časopis) | 380 ## $a hudební časopisy $a měsíčníky",
        "130 #0 $a Noviny (film) | 430 #0 $a Paper | 670 ## $a www(ČSFD)",
        "130 #0 $a Žurnál | 380 ## $a filmové týdeníky | 430 #0 $a Journal",
        "130 #0 $a Journal d'un bourgeois | 670 ## $a BNF $u https://example.org",
        "100 1# $a Novák, Jan | 380 ## $a časopisy | 670 ## $a www(NK) $u https://example.org",
    ],
)
def test_no_false_alarm(text):
    assert Checker().check(authority(text)) == []


def test_a_fix_mends_the_fields_but_never_the_heading():
    record = authority("130 #0 $a Včela (časopisy) | 380 ## $a měsíčník | 430 #0 $a Úl")
    assert list(map(format_field, Checker().fix(record).fields)) == [
        "130 #0 $a Včela (časopisy)",
        "380 ## $a časopisy $a měsíčníky",
        "430 #0 $a Úl $0 o",
    ]


def test_the_guidelines_headings_are_clean():
    headings = [format_field(record["130"]) for record in sample_records() if "130" in record]
    assert [finding for line in headings for finding in Checker().check(authority(line))] == []


def test_real_authority_records_are_clean(shared_data):
    records = parse_xml_to_array(str(shared_data / "authorities.xml"))
    assert [record["130"]["a"] for record in records if is_periodical(record)] == [
        "Full Moon (časopis)"
    ]
    checker = Checker()
    assert [finding for record in records for finding in checker.check(record)] == []
