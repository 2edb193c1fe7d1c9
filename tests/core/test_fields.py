import pytest

from titulka.core.errors import InputError
from titulka.core.fields import (
    format_field,
    insert_field,
    make_field,
    parse_field,
    record_from_lines,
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
