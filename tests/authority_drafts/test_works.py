"""Authority records for works."""

from datetime import date

import pytest
from pymarc import parse_xml_to_array

from titulka.authority_drafts import draft_works, without_repeats
from titulka.core.fields import format_field, record_from_lines
from titulka.core.text import plain
from titulka.indexes import authorities_from

NAME = "$a Roux, Anne, $d 1950-"
BOOK = [
    "041 1# $a cze $h fre",
    f"100 1# {NAME} $7 xx01 $4 aut",
    "240 10 $a Jardin d'hiver. $l Česky",
    "245 10 $a Zimní zahrada : $b román / $c Anne Roux ; přeložil Jan Malý",
    "264 #1 $a Praha : $b Lípa, $c 2024",
]
COLLECTION = [
    "041 1# $a cze $h fre",
    f"100 1# {NAME} $4 aut",
    "245 10 $a Dva romány",
    "505 00 $t Zimní zahrada -- $t Řeka",
    f"700 12 {NAME} $t Jardin d'hiver. $l Česky",
    f"700 12 {NAME} $t Fleuve. $l Česky",
    f"700 1# {NAME} $t Suite",
]


def drafts(lines, *index, **options):
    authorities = authorities_from(record_from_lines(each.split("\n")) for each in index)
    record = record_from_lines(lines)
    return draft_works(record, authorities, sigla="XYZ001", today=date(2026, 3, 9), **options)


def tagged(results, start):
    return [line for draft in results for line in draft.lines if line.startswith(start)]


def test_a_translation_gives_the_work_and_the_expression():
    work, expression = drafts(BOOK)
    source = "670 ## $a Zimní zahrada / Anne Roux. Praha : Lípa, 2024"
    assert work.lines[3:] == [f"100 1# {NAME} $t Jardin d'hiver", source]
    assert expression.lines == [
        "LDR 00000nz  a2200000n  4500",
        "008 260309|n|aznnnaabn           n a|a      ",
        "040 ## $a XYZ001 $b cze $e rda",
        f"100 1# {NAME} $t Jardin d'hiver. $l Česky",
        f"400 1# {NAME} $t Zimní zahrada $0 o",
        source,
    ]


def test_what_the_index_has_is_not_drafted():
    base = f"100 1# {NAME} $t Jardin d'hiver $7 aun01"
    work, expression = drafts(BOOK, base)
    assert (work.existing.id, work.lines, bool(expression.lines)) == ("aun01", [], True)
    [found] = drafts(BOOK, f"100 1# {NAME} $t Jardin d'hiver. $l Česky $7 aun02")
    assert (found.existing.id, found.record) == ("aun02", None)
    assert drafts([line + " $7 aun02" * line.startswith("240") for line in BOOK]) == []


def test_a_similar_record_is_asked_about_and_the_name_is_the_authoritys():
    name = "$a Roux, Anne, $d 1950-2025"
    results = drafts(BOOK, f"100 1# {name} $7 xx01", f"100 1# {name}. $t Jardins d'hiver $7 aun03")
    assert results[0].heading == f"100 1# {name}. $t Jardin d'hiver"
    assert "aun03" in results[0].questions[0]


def test_an_anonymous_work_and_an_article():
    results = drafts(
        ["041 1# $a ger $h cze", "130 0# $a Mastičkář. $l Německy", "245 14 $a Der Salbenkrämer"]
    )
    assert results[1].lines[3:6] == [
        "130 #0 $a Mastičkář. $l Německy",
        "430 #0 $a Salbenkrämer $0 o",
        "667 ## $a Úplný název překladu: Der Salbenkrämer.",
    ]


def test_an_unchanged_title_needs_no_reference():
    lines = [*BOOK[:2], "240 10 $a Marie. $l Česky", "245 10 $a Marie"]
    assert tagged(drafts(lines), "4") == []


def test_a_heading_without_its_language_gets_no_translated_title():
    lines = [line.removesuffix(". $l Česky") for line in BOOK]
    assert tagged(drafts(lines), "4") == []


def test_a_parts_title_is_the_reference_and_a_warning_is_a_question():
    lines = [*BOOK[:2], "240 10 $a Fleuve : roman. $l Česky", "245 10 $a Sága. $n 2, $p Řeka"]
    results = drafts(lines)
    assert tagged(results, "4") == [f"400 1# {NAME} $t Řeka $0 o"]
    assert "subtitle" in results[1].questions[0]


def test_analytic_entries_are_paired_with_the_contents_under_a_question():
    results = drafts(COLLECTION)
    assert tagged(results, "4") == [f"400 1# {NAME} $t {t} $0 o" for t in ("Zimní zahrada", "Řeka")]
    assert [bool(draft.questions) for draft in results] == [False, True, False, True]


def test_contents_of_another_length_pair_nothing_unless_the_title_is_given():
    lines = [line + " -- $t Doslov" * line.startswith("505") for line in COLLECTION]
    results = drafts(lines, printed_titles={COLLECTION[5]: "Řeka"})
    assert tagged(results, "4") == [f"400 1# {NAME} $t Řeka $0 o"]
    assert "Under what title" in results[1].questions[0]
    assert "Řeka" in results[3].questions[0]


@pytest.mark.parametrize("title", ["Fleuve. $l Česky & Anglicky", "Fleuve $l Česky"])
def test_a_faulty_field_gives_a_question_and_no_record(title):
    [result] = drafts([*BOOK[:2], f"240 10 $a {title}", BOOK[3]])
    assert result.record is None and "Mend the field" in result.questions[0]


def test_two_translations_of_one_work_share_their_records():
    other = [line.replace("Zimní zahrada", "Zahrada v zimě") for line in BOOK]
    results = without_repeats(drafts(BOOK) + drafts(other))
    assert [line[:3] for line in results[1].lines[3:]] == ["100", "400", "400", "670", "670"]
    assert len(results) == 2


def test_real_expressions_are_rebuilt_from_their_books(shared_data):
    rebuilt = 0
    for real in parse_xml_to_array(str(shared_data / "authorities.xml")):
        heading = real.get("100")
        if heading and "t" in heading and heading.get("l") == "Česky":
            line = format_field(heading).partition(" $7")[0]
            name, _, title = line.partition(" $t ")
            name = name.rstrip(".") if name[-2].isdigit() else name
            book = [name, f"240 10 $a {title}", "245 10 $a Překlad"]
            result = drafts(book)[-1]
            assert result.heading == plain(line)
            rebuilt += result.record is not None
    assert rebuilt > 30
