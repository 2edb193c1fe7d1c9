"""What only looks like a fault, what is not safe to fix, and the settings."""

from collections import Counter

import pytest

from tests.checker.samples import codes, lines_of, rda
from titulka.checker import Checker
from titulka.core.errors import SettingsError
from titulka.core.fields import make_field, record_from_lines
from titulka.formats import read_records
from titulka.indexes import authorities_from, sample_authorities

AUTHOR = "100 1# $a Novák, Jan $4 aut"
FROM_ENGLISH = "041 1# $a cze $h eng"


def authority(*lines):
    return record_from_lines(["LDR 00000nz  a2200000n  4500", *lines])


@pytest.mark.parametrize(
    "lines",
    [
        [FROM_ENGLISH, AUTHOR, "240 10 $a Die trying. $l Česky"],
        [FROM_ENGLISH, AUTHOR, "240 10 $a I, robot. $l Česky"],
        [FROM_ENGLISH, AUTHOR, "240 10 $a I am legend. $l Česky"],
        ["041 1# $a cze $h spa", AUTHOR, "240 10 $a Los Angeles. $l Česky"],
        ["041 1# $a cze $h swe", AUTHOR, "240 10 $a Den som gräver en grav. $l Česky"],
        ["041 1# $a cze $h ger", AUTHOR, "240 10 $a Das ist alles. $l Česky"],
        ["041 1# $a eng $h cze", AUTHOR, "240 10 $a A bude hůř. $l Anglicky"],
        ["041 1# $a cze $a eng $h cze", "505 00 $t A co ty -- $t O lidech"],
        ["505 0# $a The tempest -- Der Prozess"],
        [AUTHOR, "240 10 $a Co robią uczucia?. $l Česky"],
        [AUTHOR, "240 10 $a Co robią uczucia? $l Česky"],
        [AUTHOR, "240 10 $a To be or not to be. $l Česky"],
        ["700 12 $a Novák, Jan, $d 1949- $t Karel IV."],
        ["700 12 $a Novák, Jan. $t Dombey a spol."],
        ["700 12 $a Novák, Jan. $t Spisy. $n 1., $p Mládí. $l Česky. $k Výběr. $f 1990"],
        ["700 12 $a Novák, Jan. $t Symfonie, $n č. 9, op. 95, $r e moll ; $o arr."],
        ["700 12 $a Novák, Jan. $t Symfonie, $n č. 9"],
        [
            "730 02 $a Smlouva o přátelství $d (1943). $k Protokoly, $d (1963 listopad 27.). $l Česky"
        ],
        ["710 2# $a Bodleian Library. $k Rukopis. $n MS 1 $7 ko2000000001"],
        ["710 2# $a Společnost F. X. Šaldy $k 000052422"],
        ["711 2# $a Kongres $n (3. : $d 2005 : $c Praha, Česko). $t Sborník"],
        ["100 1# $7 kl_us_auth*0344216 $a Bauer, Luboš, $d 1954- $4 aut"],
        ["700 12 $7 kl_us_auth*0344216 $a Bauer, Luboš, $d 1954- $t Matematika"],
        ["041 1# $a gmh $h lat", "130 0# $a Physiologus. $l Německy"],
        [
            "041 1# $a cze $h lat",
            "130 0# $6 880-01 $a Physiologus. $l Česky",
            "880 0# $6 130-01 $a The x $l y.",
        ],
        ["505 00 $t Sonety = $t Sonnets ; $t Básně / $r Jan Novák"],
        ["505 00 $t Jaro / $r přeložil A. Braun -- $t Léto / $r přeložil B. Weiss"],
        [
            "505 0# $a Antigona / Sofoklés -- Antigona / Jean Anouilh",
            "700 02 $a Sofoklés. $t Antigona",
            "700 12 $a Anouilh, Jean. $t Antigona",
        ],
        [AUTHOR, "245 10 $a Komentář", "710 12 $a Česko. $t Občanský zákoník"],
        [
            FROM_ENGLISH,
            AUTHOR,
            "240 10 $a King Karl. $l Česky",
            "245 10 $a Partička. $p Král Karl",
            "765 0# $t King Karl",
        ],
        [
            "041 1# $a cze $k eng $h heb",
            AUTHOR,
            "240 10 $a Sapiens. $l Česky",
            "765 08 $i Název anglického překladu: $t Sapiens $9 Česky",
        ],
        [
            "LDR 00000nz  a2200000n  4500",
            "130 #0 $a Kalevala. $l Česky",
            "500 1# $a Lönnrot, Elias $4 x",
        ],
    ],
    ids=lambda lines: lines[-1][:50],
)
def test_no_false_alarm(lines):
    record = rda(*lines)
    assert not codes(record, "error", "warning") - {"uniform-title-missing"}
    assert lines_of(Checker().fix(record, upgrade=True)) == lines_of(record)


@pytest.mark.parametrize(
    "lines",
    [
        [FROM_ENGLISH, AUTHOR, "245 10 $a Ostrov", "765 0# $t Island : a novel"],
        [FROM_ENGLISH, AUTHOR, "245 10 $a Ostrov", "765 0# $t Island $z 0306406152"],
        [FROM_ENGLISH, AUTHOR, "245 10 $a Ostrov", "765 0# $t Selected poems"],
        [FROM_ENGLISH, AUTHOR, "245 10 $a Ostrov", "765 0# $t Is¬ land"],
        [FROM_ENGLISH, AUTHOR, "245 10 $a Ostrovy. $p Malta", "765 0# $t Islands"],
        [FROM_ENGLISH, AUTHOR, "245 10 $a Ostrov", "765 0# $t Island", "765 0# $t Sea"],
        [
            FROM_ENGLISH,
            AUTHOR,
            "245 10 $a Ostrov / $c z německého překladu přeložil A. B.",
            "765 0# $t Insel",
        ],
        [FROM_ENGLISH, "245 00 $a Ostrov / $c Jan Novák ... [et al.]", "765 0# $t Island"],
        ["041 1# $a cze $k ger $h bur", "245 00 $a Barmské pohádky", "765 0# $t Märchen aus Birma"],
        [AUTHOR, "245 10 $a Ostrov", "765 0# $t Island"],
        [AUTHOR, "240 10 $a Island. $l Česky & Anglicky"],
        [FROM_ENGLISH, AUTHOR, "240 10 $a Island. $l Vícejazyčný text"],
        [
            "100 1# $a Novák, Jan $4 trl",
            "240 10 $a Island. $l Česky",
            "700 12 $a Smith, John. $t Sea. $l Česky",
        ],
        [
            AUTHOR,
            "240 10 $a Seasons. $l Česky",
            "505 00 $t Jaro -- $t Léto",
            "700 12 $a Novák, Jan. $t Spring. $l Česky",
            "700 12 $a Novák, Jan. $t Summer. $l Česky",
        ],
    ],
)
def test_what_is_not_plain_is_not_rewritten(lines):
    assert lines_of(Checker().fix(rda(*lines), upgrade=True)) == lines


@pytest.mark.parametrize("line", ["240 10 $7 aun2014808739", "730 02 $i Obsahuje dílo"])
def test_a_heading_without_any_wording_is_reported(line):
    assert "empty-title" in codes(rda(AUTHOR, line), checker=Checker(sample_authorities()))


def test_a_non_filing_count_proves_an_article():
    assert (
        lines_of(Checker().fix(rda(AUTHOR, "240 13 $a La peste. $l Česky")))[1]
        == "240 10 $a Peste. $l Česky"
    )


def test_the_authority_files_form_outranks_the_rules_of_form():
    index = authorities_from([authority("001 unn2000000001", "130 #0 $a The Times")])
    record = rda("730 02 $a The Times $7 unn2000000001")
    assert "initial-article" in codes(record)
    assert not codes(record, checker=Checker(index))


def test_the_sample_never_makes_an_id_unknown():
    record = rda(f"{AUTHOR} $7 xx0000001", "240 10 $a Ostrov $7 aun2000000001")
    assert not codes(record, checker=Checker(sample_authorities()))
    assert codes(record, checker=Checker(authorities_from([]))) == {"id-unknown", "name-id-unknown"}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("700 12 $a Novák, Jan, $d 1900- $t Ostrov $7 aun2000000001", set()),
        (
            "700 12 $a Novák, Jan, $d 1900-1980. $t Ostrov. $l Německy $7 aun2000000001",
            {"id-of-another-heading"},
        ),
        ("700 12 $a Svoboda, Petr. $t Ostrov $7 aun2000000001", {"id-of-another-heading"}),
        (
            "700 12 $a Novák, Jan, $d 1900-1980. $t Ostrov (román) $7 aun2000000001",
            {"heading-differs-from-authority"},
        ),
        ("700 12 $a Novák, Jan, $d 1900-1980. $t Ostrov. $l Německy", set()),
        ("700 1# $a Svoboda, Petr $7 xx0000001 $4 aut", {"id-of-another-heading"}),
        ("700 1# $a Neumann, Johann $7 xx0000001 $4 aut", set()),
        ("700 1# $a Novák, Jan, $d 1900-1980 $4 aut", {"id-missing"}),
        ("700 1# $a Novák, Jan $4 aut", set()),
    ],
)
def test_ids_against_an_imported_index(line, expected):
    name = "100 1# $a Novák, Jan, $d 1900-1980"
    index = authorities_from(
        [
            authority("001 xx0000001", name, "400 1# $a Neumann, Johann"),
            authority("001 aun2000000001", f"{name}. $t Ostrov"),
        ]
    )
    assert codes(rda(line), checker=Checker(index)) == expected


def test_levels_change_a_severity_and_switch_a_rule_and_its_fix_off():
    record = rda("130 0# $a Kalevala $l česky")
    checker = Checker(levels={"title-punctuation": "info", "language-spelling": "off"})
    assert [(f.code, f.severity) for f in checker.check(record)] == [("title-punctuation", "info")]
    assert lines_of(checker.fix(record)) == ["130 0# $a Kalevala. $l česky"]


@pytest.mark.parametrize(
    ("levels", "words"),
    [
        ({"inital-article": "off"}, "initial-article"),
        ({"laws": "error"}, "no level"),
        ({"id-length": "fatal"}, "fatal"),
    ],
)
def test_unusable_levels_are_refused(levels, words):
    with pytest.raises(SettingsError, match=words):
        Checker(levels=levels)


def test_real_records_raise_only_the_errors_that_were_read(shared_data):
    records = [entry.record for entry in read_records(shared_data / "bibliographic.xml")]
    national = authorities_from(
        entry.record for entry in read_records(shared_data / "authorities.xml")
    )
    trimmed = [
        entry.record
        for entry in read_records(shared_data / "bibliographic.xml", tags=Checker().tags)
    ]
    for checker in (Checker(sample_authorities()), Checker(national)):
        findings = [checker.check_as_dicts(record) for record in records]
        errors = Counter(f["code"] for found in findings for f in found if f["severity"] == "error")
        assert errors == {
            "765-redundant": 1,
            "added-entry-indicators": 2,
            "initial-article": 2,
            "title-punctuation": 1,
        }
        assert [checker.check_as_dicts(record) for record in trimmed] == findings
    for record in records:
        once = checker.fix(record, upgrade=True)
        assert checker.fix(once, upgrade=True).fields == once.fields
        assert codes(once, "error", checker=checker) <= codes(record, "error", checker=checker)


def test_a_real_heading_with_its_own_id_raises_no_error(shared_data):
    records = [entry.record for entry in read_records(shared_data / "authorities.xml")]
    checker = Checker(authorities_from(records))
    for heading in (
        field for record in records for field in record.get_fields("100", "110", "111", "130")
    ):
        first = "0" if heading.tag == "130" else heading.indicator1
        record = rda()
        record.add_field(make_field("7" + heading.tag[1:], first + " ", heading.subfields))
        assert not codes(record, "error", checker=checker), lines_of(record)
