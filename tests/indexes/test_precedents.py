import pytest

from titulka.core.fields import format_subfields, name_main_entry, record_from_lines
from titulka.core.lookup import Creator, Precedent
from titulka.core.uniform import UniformTitle
from titulka.formats import read_records
from titulka.indexes import precedents_from

ANN = Creator("Ann Stoneová")
BOOK = ["001 b1", "041 1# $a cze $h eng", "100 1# $a Stone, Ann, $d 1920-"]
RIVER = "245 10 $a Řeka / $c Ann Stoneová"


def originals(lines, title="Řeka", creator=ANN, language="cze"):
    found = precedents_from([record_from_lines(lines)]).find(title, creator, language)
    return [format_subfields(precedent.uniform.subfields()) for precedent in found]


def test_a_precedent_carries_its_source():
    record = record_from_lines([*BOOK, "240 10 $a River. $l Česky $7 aun01", RIVER])
    assert precedents_from([record, record]).find("REKA", ANN, "cze") == [
        Precedent("b1", UniformTitle("River"), "240", "eng", "aun01")
    ]


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("240 10 $a The long river $l česky.", "$a Long river"),
        ("240 14 $a The long river. $l Česky", "$a Long river"),
        ("240 10 $a Long river. $l Česky & Anglicky", "$a Long river"),
        ("240 10 $a Long river", "$a Long river"),
        ("240 10 $a River (román). $n 2, $p Delta. $l Česky. $k Výběr", "$a River (román). $n 2, $p Delta. $k Výběr"),
        ("765 0# $t <<The >>long river.", "$a Long river"),
        ("765 0# $t A long river : a novel", "$a Long river"),
        ("765 0# $t [Long river, or, The flood]", "$a Long river"),
        ("765 08 $i Název originálu: $t Long river $9 Česky", "$a Long river"),
    ],
)  # fmt: skip
def test_untidy_fields_are_cleaned(field, expected):
    assert originals([*BOOK, field, RIVER]) == [expected]


@pytest.mark.parametrize(
    "lines",
    [
        [RIVER, "041 1# $a cze $k eng $h jpn", "765 0# $t River"],
        [RIVER, "041 1# $a cze $h ger", "765 0# $t River"],
        [RIVER, "765 08 $i Název anglického překladu: $t River"],
        [RIVER, "500 ## $a Přeloženo z anglického překladu", "765 0# $t River"],
        [RIVER, "765 0# $t River", "765 0# $t Hills"],
        [RIVER, "765 0# $t River ; Hills"],
        [RIVER, "765 0# $t Collected works, vol. 3"],
        ["245 10 $a Řeka. $n 2, $p Ústí", "765 0# $t Delta"],
        ["245 10 $a Řeka ; $b Kopce", "765 0# $t Hills"],
        ["245 10 $a Řeka : $b výbor z díla", "765 0# $t Works"],
        [RIVER, "240 10 $a Sonáty, $m klavír. $l Česky"],
        [RIVER, "240 10 $a Hills. $l Česky", "700 12 $a Stone, Ann. $t Valleys. $l Česky"],
    ],
)
def test_what_is_not_the_whole_books_original_is_no_precedent(lines):
    assert originals([*BOOK, *lines]) == []


def test_the_uniform_title_outranks_765():
    lines = [*BOOK, "240 10 $a River. $l Česky", RIVER, "765 0# $t True history of a river"]
    assert originals(lines) == ["$a River"]


def test_author_language_and_part_must_agree():
    lines = [*BOOK, "240 10 $a River. $l Česky", RIVER]
    assert originals(lines, creator=Creator("Stone, Bob")) == []
    assert originals(lines, creator=Creator("Stone, Ann", "1971-")) == []
    assert originals(lines, creator=None) == []
    assert originals(lines, language="slo") == []
    part = [*BOOK, "240 10 $a Delta. $l Česky", "245 10 $a Řeka. $n 2, $p Ústí /"]
    assert originals(part) == []
    assert originals(part, "Řeka. 2, Ústí") == ["$a Delta"]


def test_an_anonymous_work_and_an_untranslated_one():
    assert originals(["130 0# $a Edda. $l Česky", "245 10 $a Řeka"], creator=None) == ["$a Edda"]
    assert originals(["041 0# $a cze", BOOK[2], "240 10 $a Velká řeka", RIVER]) == []


def entry(title, name="Stone, Ann"):
    return f"700 12 $a {name}. $t {title}. $l Česky"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["505 00 $t Kopce -- $t Řeka", entry("Hills"), entry("River")], ["$a River"]),
        (["505 0# $a Kopce -- Řeka", entry("Hills"), entry("River")], ["$a River"]),
        (["505 00 $t Řeka / $r A. Stoneová -- $t Les / $r B. Wood", entry("Forest", "Wood, Bob"), entry("River")], ["$a River"]),
        (["505 00 $t Řeka -- $t Carmen", entry("Carmen"), entry("River")], ["$a River"]),
        (["505 00 $t Kopce -- $t Řeka -- $t Doslov", entry("Hills"), entry("River")], []),
        (["505 00 $t Řeka -- $t Les -- $t Kopce", entry("Forest"), entry("Hills"), entry("River")], []),
        (["505 00 $t Řeka -- $t Smrt v Benátkách, Mario", entry("Smrt w Benatkach, Mario"), entry("River")], []),
    ],
)  # fmt: skip
def test_analytic_entries_are_paired_only_when_it_is_clear(lines, expected):
    assert originals([*BOOK, "245 10 $a Romány", *lines]) == expected


def test_works_without_a_collective_title():
    lines = [*BOOK, "245 10 $a Kopce ; $b Řeka /", entry("Hills"), entry("River"), "740 02 $a Řeka"]
    assert (originals(lines), originals(lines, "Kopce")) == (["$a River"], ["$a Hills"])


def test_disagreeing_records_are_all_returned():
    records = [record_from_lines([*BOOK[1:], RIVER, f"765 0# $t {t}"]) for t in ("River", "Brook")]
    found = precedents_from(records).find("Řeka", ANN, "cze")
    assert [precedent.uniform.title for precedent in found] == ["River", "Brook"]


def test_real_translations_find_their_own_records(shared_data):
    records = [entry.record for entry in read_records(shared_data / "bibliographic.xml")]
    index = precedents_from(records)
    translations = [r for r in records if any("l" in f for f in r.get_fields("130", "240"))]
    found = 0
    for record in translations:
        main = name_main_entry(record)
        creator = main and Creator.from_heading(main.tag, main.subfields)
        found += any(
            p.record_id == record["001"].data
            for p in index.find(record["245"]["a"], creator, "cze")
        )
    assert found >= len(translations) - 1 > 10
