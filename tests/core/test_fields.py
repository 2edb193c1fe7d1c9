import pytest

from titulka.core.errors import InputError
from titulka.core.fields import (
    format_field,
    insert_field,
    is_passed_through,
    make_field,
    parse_field,
    record_from_lines,
    replace_field,
    with_links,
    without_end_punctuation,
)
from titulka.core.uniform import UniformTitle, split_alternative


def test_a_field_typed_without_spaces_reads_as_the_spaced_one():
    assert format_field(parse_field("24010$aNázev.$lČesky")) == "240 10 $a Název. $l Česky"


@pytest.mark.parametrize("price", ["US$ 5", "$5 a piece", "$25"])
def test_a_price_survives_the_line_form(price):
    field = make_field("020", "  ", [("c", price)])
    assert parse_field(format_field(field)).subfields == field.subfields


def test_text_that_is_no_field_is_named_in_the_error():
    with pytest.raises(InputError, match="just words"):
        parse_field("just words")


def test_a_new_field_finds_its_place_past_a_misplaced_one():
    record = record_from_lines(
        ["001 x", "910 ## $a L", "040 ## $a A", "100 1# $a B", "245 10 $a C"]
    )
    insert_field(record, parse_field("240 10 $a D"))
    assert [field.tag for field in record.fields] == ["001", "910", "040", "100", "240", "245"]


@pytest.mark.parametrize(
    ("uniform", "expected"),
    [
        (
            UniformTitle("Název", "doplněk", language="Česky", form="Výběr", date="1990"),
            "$a Název (doplněk). $l Česky. $k Výběr. $f 1990",
        ),
        (
            UniformTitle("Název", parts=(("n", "Díl 1"), ("p", "Část")), language="Česky"),
            "$a Název. $n Díl 1, $p Část. $l Česky",
        ),
        (
            UniformTitle("Smlouva", treaty_date="1990 leden 2.", language="Česky"),
            "$a Smlouva $d (1990 leden 2.). $l Česky",
        ),
        (UniformTitle("Proč?", language="Česky", version="Nová"), "$a Proč? $l Česky. $s Nová"),
    ],
)
def test_a_uniform_title_is_ordered_and_punctuated(uniform, expected):
    assert format_field(make_field("130", "0 ", uniform.subfields())) == f"130 0# {expected}"


def test_only_an_alternative_title_is_split_off():
    assert split_alternative("Dům, aneb, Co se stalo") == ("Dům", "Co se stalo")
    assert split_alternative("Now or never") == ("Now or never", None)


LINKED = [
    "240 10 $6 880-02 $a Vojna i mir $9 5512 $0 (X)77",
    "245 10 $6 880-01 $a Vojna a mír",
    "880 10 $6 245-01/(N $a Война а мир",
    "880 10 $6 240-02/(N $a Война и мир",
]


@pytest.mark.parametrize(
    ("new", "field", "alternate"),
    [
        ("240 10 $a V. $l Česky", "240 10 $6 880-02 $a V. $l Česky $9 5512 $0 (X)77", LINKED[3]),
        ("240 10 $a V $9 1", "240 10 $6 880-02 $a V $9 1 $0 (X)77", LINKED[3]),
        (
            "130 0# $a V",
            "130 0# $6 880-02 $a V $9 5512 $0 (X)77",
            "880 0# $6 130-02/(N $a Война и мир",
        ),
        ("100 1# $a T. $t V", "100 1# $a T. $t V", "880 10 $6 240-00/(N $a Война и мир"),
    ],
)
def test_a_replaced_field_keeps_its_links_and_its_880(new, field, alternate):
    record = record_from_lines(LINKED)
    replace_field(record, record["240"], with_links(parse_field(new), record["240"]))
    assert list(map(format_field, record.fields)) == [field, *LINKED[1:3], alternate]


def test_a_removed_field_takes_only_its_own_880_along():
    record = record_from_lines(LINKED)
    replace_field(record, record["240"], None)
    assert list(map(format_field, record.fields)) == LINKED[1:3]


@pytest.mark.parametrize(
    ("lines", "passed"),
    [
        (["LDR 00000nx  a22000001n 4500", "852 0# $a ABA001"], True),
        (["LDR 00000dam a2200000 i 4500", "001 gone"], True),
        (["LDR 00000dam a2200000 i 4500", "245 00 $a Mor"], False),
        (["001 draft"], False),
    ],
)
def test_holdings_and_deletion_stubs_are_passed_through(lines, passed):
    assert is_passed_through(record_from_lines(lines)) is passed


def test_punctuation_is_taken_off_the_ends_of_subfields():
    for line, expected in [
        (
            "700 12 $a Poe, E. A., $d 1809-1849. $t Raven. $l Česky",
            "700 12 $a Poe, E. A. $d 1809-1849 $t Raven $l Česky",
        ),
        ("505 00 $t Proč? / $r Jan Novák -- $t Mor", "505 00 $t Proč? $r Jan Novák $t Mor"),
    ]:
        assert format_field(without_end_punctuation(parse_field(line))) == expected
