import pytest

from tests.formats.samples import BOOKS, lines_of, read, saved
from titulka.formats import read_records

FIRST, SECOND, THIRD = (saved("iso2709", [book]) for book in BOOKS)


def packed(*fields, leader=b"nam a22"):
    directory, start = b"", 0
    for tag, value in fields:
        directory += b"%s%04d%05d" % (tag, len(value) + 1, start)
        start += len(value) + 1
    base = 25 + len(directory)
    head = b"%05d%s%05d i 4500" % (base + start + 1, leader, base) + directory
    return b"\x1e".join([head, *(value for _, value in fields), b"\x1d"])


@pytest.mark.parametrize(
    "second",
    [
        b"99999" + SECOND[5:],
        b"00000" + SECOND[5:],
        b"     " + SECOND[5:],
        b"abcde" + SECOND[5:],
        SECOND[:12] + b"00000" + SECOND[17:],
        SECOND[:23] + SECOND[24:],
        SECOND[:20] + SECOND[24:],
        SECOND[:24] + b" " + SECOND[24:],
        SECOND[:27] + b"0009" + SECOND[31:],
        SECOND[:43] + b"77777" + SECOND[48:],
        SECOND[:-1],
        SECOND[:-2] + b"\x1d",
        b"\r\n" + SECOND + b"\n\x00\x00",
        b"--- next ---" + SECOND,
        SECOND + b"\x1d",
    ],
)
def test_damage_that_loses_nothing_is_repaired(second):
    assert read(FIRST + second + THIRD) == BOOKS


@pytest.mark.parametrize(
    "second",
    [SECOND[:40], SECOND[:150], SECOND[:-5], SECOND[:30] + b"?!" + SECOND[32:], b"rubbish\x1d"],
)
def test_other_damage_costs_one_record(second):
    entries = list(read_records(FIRST + second + THIRD))
    assert [lines_of(entry) for entry in entries] == [BOOKS[0], None, BOOKS[2]]
    assert entries[1].raw == second


def test_a_damaged_first_record_does_not_hide_the_format():
    assert read(FIRST[100:] + SECOND) == [None, BOOKS[1]]


def test_data_may_be_stored_in_another_order_than_the_directory():
    swapped = SECOND[:48] + SECOND[60:72] + SECOND[48:60] + SECOND[72:]
    assert read(swapped) == [[BOOKS[1][index] for index in (0, 1, 3, 2, 4)]]


def test_missing_indicators_codes_and_subfields():
    [entry] = read_records(
        packed(
            (b"FMT", b"BK"),
            (b"100", b"1\x1faVerne"),
            (b"245", b"10\x1faOstrov\x1f\x1fb\x1f"),
            (b"250", b"\x1fa1. vyd."),
            (b"500", b"  Bez podpole"),
        )
    )
    assert lines_of(entry) == [
        "FMT BK",
        "100 1# $a Verne",
        "245 10 $a Ostrov $b ",
        "250 ## $a 1. vyd.",
        "500 ## $a Bez podpole",
    ]
    assert [repair[:3] for repair in entry.repairs] == ["100", "245", "250", "500"]


@pytest.mark.parametrize(
    ("value", "title"),
    [
        (b"Die Br\xe8ucke", "Die Brücke"),
        (b"\x1b(NwOJNA\x1b(B", "Война"),
        (b"T\xf8i mu\x9ei", "Tři muži"),
    ],
)
def test_a_leader_that_says_marc8_only_settles_a_close_call(value, title):
    [entry] = read_records(packed((b"245", b"10\x1fa" + value + b"\x1fc1"), leader=b"nam  22"))
    assert entry.record["245"].subfields == [("a", title), ("c", "1")]
    assert len(entry.repairs) == 1
    assert entry.repairs[0].startswith("read as")
