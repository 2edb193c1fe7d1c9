"""Records unlike the guidelines' own: with links, invisible marks, or no punctuation."""

import json

import pytest

from tests.checker.samples import RDA, codes, lines_of, rda
from titulka.checker import Checker
from titulka.core.fields import record_from_lines
from titulka.formats import dumps

KAFKA = ["041 1# $a cze $h ger", "100 1# $a Kafka, Franz, $d 1883-1924 $4 aut"]
TITLE = "245 10 $a Zámek / $c Franz Kafka"


@pytest.mark.parametrize(
    ("lines", "tags"),
    [
        (["260 ## $6 880-02 $a Moskva", "880 ## $6 260-02/(N $a Москва"], []),
        (["260 ## $6 880-2 $a Tel Aviv", "880 ## $6 260-02/(2/r\u200f $a תל אביב"], []),
        (["880 ## $6 260-00/(N $a Москва"], []),
        (["260 ## $a Moskva", "880 ## $6 260-02/(N $a Москва"], ["880"]),
        (["260 ## $6 880-02 $a Moskva"], ["260"]),
        (["260 ## $6 880-02 $a Moskva", "880 ## $6 250-02/(N $a Изд. 2"], ["260", "880"]),
    ],
)
def test_a_link_to_any_field_is_followed(run, lines, tags):
    data = dumps([record_from_lines(["245 00 $a Mor", *lines])], "iso2709")
    findings = json.loads(run("check", "-", "--json", input=data).stdout)["findings"]
    assert [(f["code"], f["tag"]) for f in findings] == [("880-link-broken", tag) for tag in tags]


def test_an_entry_that_a_fix_moves_keeps_its_880():
    linked = [
        "700 12 $6 880-01 $a Kafka, Franz, $d 1883-1924. $t Prozess. $l Česky",
        "880 12 $6 700-01/(N $t Процесс",
    ]
    record = rda(*KAFKA, "240 10 $a Schloss. $l Česky", "245 10 $a Zámek ; $b Proces", *linked)
    fixed = lines_of(Checker().fix(record))
    assert fixed[-3:] == ["700 12 $a Kafka, Franz, $d 1883-1924. $t Schloss. $l Česky", *linked]


@pytest.mark.parametrize(
    ("field", "fixed"),
    [
        ("240 10 $a \u200eSchloss.\u200e $l Česky\u200e", None),
        ("240 10 $a Schloss\u200f $l Česky", "240 10 $a Schloss. $l Česky"),
        ("240 10 $a \u202aDas Schloss.\u202c $l Česky", "240 10 $a Schloss. $l Česky"),
    ],
)
def test_direction_marks_are_reported_and_hide_nothing(field, fixed):
    record = rda(*KAFKA, field, TITLE)
    findings = Checker().check(record)
    assert {finding.field for finding in findings} == {field}
    assert "refused-character" in codes(record) and len(findings) == 1 + bool(fixed)
    assert lines_of(Checker().fix(record))[2] == (fixed or field)


@pytest.mark.parametrize("marked", ["¬Das¬ ", "¬Das ¬", "\x98Das \x9c", "\x88Das\x89 ", "<<Das >>"])
def test_every_kind_of_non_sort_mark_is_dropped_with_its_article(marked):
    fixed = Checker().fix(rda(*KAFKA, TITLE, f"765 0# $t {marked}Schloss"))
    assert lines_of(fixed) == [*KAFKA, "240 10 $a Schloss. $l Česky", TITLE]


@pytest.mark.parametrize("form", "cn")
def test_a_record_that_omits_punctuation_gets_none(form):
    opening = [
        f"LDR 00000nam a2200000 {form} 4500",
        RDA,
        "041 1# $a cze $h ger",
        "100 1# $a Kafka, Franz $4 aut",
    ]
    for lines in (
        ["240 10 $a Schloss $l Česky", "245 10 $a Zámek $c Franz Kafka"],
        [
            "245 10 $a Romány",
            "505 00 $t Zámek $r Franz Kafka $t Proces $r Franz Kafka",
            "700 12 $i Obsahuje vyjádření $a Kafka, Franz $t Schloss $l Česky",
            "700 12 $i Obsahuje vyjádření $a Kafka, Franz $t Prozess $l Česky",
        ],
    ):
        record = record_from_lines([*opening, *lines])
        assert not codes(record, "error") and Checker().fix(record).fields == record.fields
        assert codes(record_from_lines([*opening[1:], *lines]), "error")
    moved = Checker().fix(record_from_lines([*opening, "245 10 $a Zámek", "765 0# $t Schloss"]))
    assert "240 10 $a Schloss $l Česky" in lines_of(moved)


def test_unimarc_is_named_and_left_as_it_is():
    record = rda("200 1# $a Zámek", "700 #1 $a Kafka $b Franz $4 AUT", "740 9# $a Česko")
    [finding] = Checker().check(record)
    assert finding.severity == "error" and "UNIMARC" in finding.message
    assert Checker().fix(record).fields == record.fields


def test_holdings_are_not_checked():
    record = record_from_lines(["LDR 00000nx  a22000001n 4500", "880 ## $6 852-01 $a Склад"])
    assert Checker().check(record) == []


def test_a_doubtful_encoding_is_said_with_its_record(run):
    result = run("check", "-", input=b"001 r1\n245 00 $a T\xe9ri\n")
    assert "r1: The encoding is uncertain" in result.stderr


def test_nothing_is_fixed_in_a_record_whose_encoding_is_in_doubt(run):
    data = b"100 1# $a Kafka\n240 10 $a T\xe9ri $l cze\n"
    assert "$l cze" in run("check", "-", "--fix", input=data).stdout
    assert "$l Česky" in run("check", "-", "--fix", "--encoding", "marc-8", input=data).stdout
