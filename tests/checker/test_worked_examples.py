"""NK ČR's own examples pass, and their old practice is rewritten to its RDA partner."""

import pytest

from tests.checker.samples import codes, finished, lines_of, rda, worked_examples
from titulka.checker import Checker
from titulka.core.fields import record_from_lines
from titulka.evaluation.cases import load_cases
from titulka.indexes import sample_authorities

SHAKESPEARE = "$a Shakespeare, William, $d 1564-1616"
MAIN_ENTRY = f"100 1# {SHAKESPEARE} $7 jn19981002129 $4 aut"


@pytest.mark.parametrize("case", load_cases(), ids=lambda case: case.id)
def test_expected_record_is_free_of_errors(case):
    checker = Checker(sample_authorities())
    for form in (0, -1):
        findings = checker.check(record_from_lines(finished(case, form)))
        assert [finding for finding in findings if finding.severity == "error"] == []


@pytest.mark.parametrize("case", worked_examples(), ids=lambda case: case.name)
def test_worked_example_needs_no_fix_and_passes_as_printed(case):
    record = record_from_lines(finished(case))
    assert lines_of(Checker().fix(record, upgrade=True)) == lines_of(record)
    # The guidelines mostly print neither 008 nor 041.
    printed = record_from_lines(line for line in finished(case) if line[:3] not in ("008", "041"))
    assert not codes(printed, "error")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("$p S.Z.", "$p Starý zákon"),
        ("$p N.Z.", "$p Nový zákon"),
        ("$p S.Z. $p Ester", "$p Ester"),
        ("$p S.Z. Ester", "$p Ester"),
        ("$p S.Z. $p Ester. $l Česky", "$p Ester. $l Česky"),
        ("$p N.Z. $p Efezským", "$p Efezským"),
        ("$p Nový zákon. $p Efezským", "$p Efezským"),
        ("$p N.Z. $p Apokryfní knihy", "$p Apokryfní knihy"),
        ("$l Česky. $s Svatováclavská", "$l Česky. $s Svatováclavská"),
        ("$p N.Z. $l Anglicky", "$p Nový zákon. $l Anglicky"),
        ("$p S.Z. $p Žalmy. $l Řecky. $s Septuaginta", "$p Žalmy. $l Řecky. $s Septuaginta"),
    ],
)
def test_bible_pairs(old, new):
    assert lines_of(Checker().fix(rda(f"130 0# $a Bible. {old}"))) == [f"130 0# $a Bible. {new}"]


def test_polyglot_text_becomes_one_entry_a_language():
    languages = "041 1# $a cze $a eng $a ger $a fre $a pol $a rus $h eng"
    fixed = Checker().fix(rda(languages, MAIN_ENTRY, "240 10 $a Sonnets. $l Vícejazyčný text"))
    assert lines_of(fixed) == [
        languages,
        MAIN_ENTRY,
        f"700 12 {SHAKESPEARE}. $t Sonnets",
        *(
            f"700 12 {SHAKESPEARE}. $t Sonnets. $l {name}"
            for name in ("Česky", "Německy", "Francouzsky", "Polsky", "Rusky")
        ),
    ]


def test_new_entries_get_labels_when_the_library_asks():
    record = rda(
        "041 1# $a cze $a eng $h eng", MAIN_ENTRY, "240 10 $a Sonnets. $l Česky & Anglicky"
    )
    assert lines_of(Checker(relationship_labels=True).fix(record))[2:] == [
        f"700 12 $i Obsahuje dílo: {SHAKESPEARE}. $t Sonnets",
        f"700 12 $i Obsahuje vyjádření: {SHAKESPEARE}. $t Sonnets. $l Česky",
    ]


def test_works_of_different_authors_lose_100_and_240():
    title = "$a Sonety / $c William Shakespeare. Don Juan / Molière. Yerma / Federico García Lorca"
    others = [
        "700 02 $a Molière, $d 1622-1673. $t Dom Juan. $l Česky",
        "700 12 $a García Lorca, Federico, $d 1898-1936. $t Yerma. $l Česky",
        "700 12 $a Byron, George Gordon Byron, $c Baron, $d 1788-1824. $t Lara. $l Česky",
    ]
    fixed = Checker().fix(
        rda(MAIN_ENTRY, "240 10 $a Sonnets. $l Česky", f"245 10 {title}", *others)
    )
    assert lines_of(fixed) == [
        f"245 00 {title}",
        f"700 12 {SHAKESPEARE}. $t Sonnets. $l Česky",
        *others,
    ]


def test_a_bilingual_bible_keeps_both_languages_and_leaves_no_main_entry():
    record = rda("130 0# $a Bible. $p N.Z. $l Česky & Řecky", "245 10 $a Nový zákon")
    assert lines_of(Checker().fix(record)) == [
        "245 00 $a Nový zákon",
        "730 02 $a Bible. $p Nový zákon. $l Česky",
        "730 02 $a Bible. $p Nový zákon. $l Řecky",
    ]
