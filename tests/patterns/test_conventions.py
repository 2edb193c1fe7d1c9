import pytest

from tests.drafts import draft, fields, pages, session


@pytest.mark.parametrize(
    ("title", "language", "expected"),
    [
        ("Bible kralická", "cze", "$a Bible. $l Česky. $s Kralická"),
        ("Die Bibel", "ger", "$a Bible. $l Německy"),
        ("Výbor z Žalmů", "cze", "$a Bible. $p Žalmy. $l Česky. $k Výběr"),
        ("Korán", "cze", "$a Korán. $l Česky"),
    ],
)
def test_sacred_books(title, language, expected):
    suggestion = session().suggest(draft(title, author=None, language=language))
    assert [p.field for p in suggestion.proposals] == [f"130 0# {expected}"]


@pytest.mark.parametrize("title", ["Bible vína", "Daniel", "Nový zákon : $b komentář"])
def test_a_biblical_word_alone_confirms_nothing(title):
    assert fields(session().suggest(draft(title, author=None))) == []


def test_an_annual_report_goes_under_its_body():
    record = draft(
        "Jahresbericht 1912", author="110 2# $a Spolek zahrádkářů. $b Odbor Brno", language="ger"
    )
    assert fields(session().suggest(record)) == [
        "240 10 $a Výroční zpráva (Spolek zahrádkářů. Odbor Brno). $l Německy"
    ]


def test_a_law_without_a_record_is_offered_with_its_year():
    record = draft("Zákon č. 12/2001 Sb., o rybnících", author="110 1# $a Česko")
    assert fields(session().suggest(record), "review") == ["240 10 $a Zákon o rybnících (2001)"]


def test_a_treaty_gets_its_date_of_signing():
    page = "Z anglického originálu Treaty on rivers|podepsána v Ženevě dne 1. 12. 1959"
    suggestion = session().suggest(draft("Smlouva o řekách", author=None), pages(page))
    assert fields(suggestion) == ["130 0# $a Treaty on rivers $d (1959 prosinec 1.). $l Česky"]


def test_a_classical_greek_work_is_offered_under_its_czech_title():
    record = draft(
        "Hostina / $c z řeckého originálu Symposion přeložil J. N.", author="100 0# $a Xenofón"
    )
    assert fields(session().suggest(record), "review") == [
        "240 10 $a Hostina. $l Česky",
        "765 0# $t Symposion",
    ]


def test_a_facsimile_names_its_manuscript():
    record = draft(
        "Kodex : $b faksimile rukopisu, Národní knihovna České republiky, sign. XIV A 13",
        author=None,
    )
    assert fields(session().suggest(record), "review") == [
        "710 2# $a Národní knihovna České republiky. $k Rukopis. $n XIV A 13"
    ]


def test_an_adaptation_names_its_source():
    record = draft(
        "Kocour : $b komiks",
        "500 ## $a Podle románu Zimní ráno od Jana Horáka",
        "700 1# $a Horák, Jan, $d 1900-1980",
    )
    assert fields(session().suggest(record), "review") == [
        "700 1# $i Adaptace díla: $a Horák, Jan, $d 1900-1980. $t Zimní ráno"
    ]


def test_a_page_alone_starts_a_draft():
    suggestion = session().suggest(
        None,
        pages("Peter Stone||ŘEKA||Odeon", "Z anglického originálu The River přeložil Jan Novák"),
    )
    record = suggestion.merged()
    assert (record["100"]["a"], record["245"]["a"], record["240"]["a"]) == (
        "Stone, Peter",
        "Řeka /",
        "River.",
    )
    assert "authorised form" in suggestion.questions[0]


def test_a_started_draft_without_an_author_confirms_no_130():
    suggestion = session().suggest(
        None, pages("ŘEKA", "Z anglického originálu The River přeložil Jan Novák")
    )
    assert fields(suggestion, "review") == ["130 0# $a River. $l Česky"]
