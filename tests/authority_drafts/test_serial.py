"""Facts from a serial's bibliographic record."""

import pytest
from pymarc import parse_xml_to_array

from titulka.authority_drafts import PeriodicalFacts, draft_periodical, facts_from_serial
from titulka.core.errors import InputError
from titulka.core.fields import record_from_lines
from titulka.indexes import authorities_from

NONE = authorities_from([])


def serial(*lines):
    return record_from_lines(["LDR 00000nas a2200000 i 4500", *lines])


def test_a_coded_record():
    facts, questions = facts_from_serial(
        serial(
            "008 031029d18481851au-wr-n-------0---b0ger--",
            "245 04 $a Der Bote : $b ein Volksblatt",
            "246 13 $a Volksbote ...",
            "650 07 $a politika $2 czenas",
            "650 09 $a politics $2 eczenas",
            "700 1# $a Richter, Ernst, $d 1817-1870 $7 xx0000001 $4 pbl",
            "700 1# $a Autor, Jan $4 aut",
            "785 00 $t Der Freund $x 1234-5678",
        )
    )
    assert questions == []
    assert draft_periodical(facts, NONE).lines[3:] == [
        "046 ## $k 1848 $r 1851",
        "130 #0 $a Bote (noviny)",
        "370 ## $g Rakousko",
        "372 ## $a politika",
        "380 ## $a noviny $a týdeníky",
        "430 #0 $a Volksbote $0 o",
        "500 1# $w r $i Nakladatel: $a Richter, Ernst, $d 1817-1870 $7 xx0000001 $4 pbl",
        "530 #0 $a Freund (noviny)",
        "667 ## $a Úplný název: Der Bote.",
        "670 ## $a Der Bote",
    ]


@pytest.mark.parametrize(
    ("line", "years", "asks"),
    [
        ("362 0# $a Roč. 1, č. 1 (1951)-roč. 43 (1993)", (1951, 1993), False),
        ("264 #1 $c 2015-", (2015, None), False),
        ("260 ## $c [1994?]-2000", (1994, 2000), True),
        ("008 091029d191u1948xr", (None, 1948), True),
        ("008 091029c19989999xr", (1998, None), False),
        ("008 060601s1969----xr", (None, None), True),
    ],
)
def test_years(line, years, asks):
    facts, questions = facts_from_serial(serial(line, "245 00 $a Včela"))
    assert ((facts.started, facts.ended), bool(questions)) == (years, asks)


def test_310_outranks_the_code_and_772_names_the_parent():
    fixed = "008 060601c19699999xr-mr-p-------0---b0cze--"
    record = serial(fixed, "245 00 $a Včela", "310 ## $a 2x ročně", "772 0# $t Sad")
    facts, _ = facts_from_serial(record)
    assert (facts.frequency, facts.supplement_of) == (None, "Sad")


def test_a_book_is_refused():
    with pytest.raises(InputError, match="b1 is not of a serial"):
        facts_from_serial(record_from_lines(["001 b1", "245 10 $a Mor"]))


def test_every_real_serial_gives_a_clean_draft(shared_data):
    records = parse_xml_to_array(str(shared_data / "bibliographic.xml"))
    serials = [record for record in records if record.leader[7] == "s"]
    assert len(serials) > 50
    for record in serials:
        facts = PeriodicalFacts(form="časopis").with_corrections(facts_from_serial(record)[0])
        assert draft_periodical(facts, NONE).findings == []
