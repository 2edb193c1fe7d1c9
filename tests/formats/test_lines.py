import pytest

from tests.formats.samples import BOOKS, lines_of, read, saved
from titulka.formats import read_text


def fields(text):
    [entry] = read_text(text)
    assert entry.problem is None
    return lines_of(entry)


@pytest.mark.parametrize(
    "text",
    [
        "100 1# $a Verne, Jules, $d 1828-1905\n655 #7 $a romány $2 czenas",
        "100 1_ $aVerne, Jules,$d1828-1905\n655 _7 $aromány$2czenas",
        "100 1\\$aVerne, Jules,$d1828-1905\n655 \\7$aromány$2czenas",
        "100 1^ $$aVerne, Jules,$$d1828-1905\n655 ^7 $$aromány$$2czenas",
        "100 1- |a Verne, Jules, |d 1828-1905\n655 -7 |a romány |2 czenas",
        "100 1 _ ‡aVerne, Jules,‡d1828-1905\n655 _ 7 ‡aromány‡2czenas",
        "100 1 |a Verne, Jules,  |d 1828-1905 \n655 7 |a romány  |2 czenas ",
        "1001 |a Verne, Jules, |d 1828-1905\n655 7 |a romány |2 czenas",
        "1001\t|a Verne, Jules, |d 1828-1905\n6557\t|a romány |2 czenas",
        "100\t1\t \t|a Verne, Jules, |d 1828-1905\n655\t\t7\t|a romány |2 czenas",
        "100\xa01\xa0\xa0$a\xa0Verne, Jules,\xa0$d\xa01828-1905\n655\xa0\xa07\xa0$a romány $2 czenas",
        "100 1 $aVerne, Jules,$d1828-1905\n655  7$aromány$2czenas",
        "100 1  Verne, Jules,|d1828-1905\n655  7 romány|2czenas\n245 10 Ostrov",
        "100 1  Verne, Jules, ǂd 1828-1905\n655  7 romány ǂ2 czenas\n245 10 Ostrov",
        "100 1# _aVerne, Jules,\n  _d1828-1905\n655 #7 _aromány\n  _2czenas",
        "100 1# $a Verne, Jules,$d 1828-1905\n655 #7 $a romány $2czenas",
        "Ostrov / Verne\n\n  100 1# $a Verne,\n      Jules, $d\n 1828-1905\n\n  655 #7 $a romány\n$2 czenas\n\nZpět",
        "```\n100 1# $a Verne, Jules, $d 1828-1905\n655 #7 $a romány $2 czenas\n```",
        "1001\n|a Verne, Jules, |d \n1828-1905\n\n655 7\n|a romány |2 czenas",
    ],
)
def test_catalogue_views(text):
    assert fields(text)[:2] == [
        "100 1# $a Verne, Jules, $d 1828-1905",
        "655 #7 $a romány $2 czenas",
    ]


@pytest.mark.parametrize("blank", "#_^-\\\xa0")
def test_blanks_in_the_leader_and_008(blank):
    leader, fixed = "00000nam a2200000 i 4500", BOOKS[0][1][4:]
    [entry] = read_text(f"LDR {leader.replace(' ', blank)}\n008 {fixed.replace(' ', blank)}")
    assert (str(entry.record.leader), entry.record["008"].data) == (leader, fixed)


@pytest.mark.parametrize(
    ("line", "leader"),
    [
        ("", "00000nam a2200000 i 4500"),
        ("LEADER 01234cas a2200301 i 4500", "01234cas a2200301 i 4500"),
        ("000 -----nam-a22------i-4500", "     nam a22      i 4500"),
        ("LDR      nam a22      i 4500", "     nam a22      i 4500"),
        ("LDR nam a22 i 4500", "00000nam a2200000 i 4500"),
        ("LDR 00000nz a2200000n 4500", "00000nz  a2200000n  4500"),
        ("LDR 00000nas", "00000nas a2200000 i 4500"),
    ],
)
def test_leaders(line, leader):
    [entry] = read_text(f"{line}\n245 00 $a Ostrov")
    assert str(entry.record.leader) == leader


@pytest.mark.parametrize(
    "value", ["250101s2025    xr            000 f cze", "250101s2025 xr 000 f cze"]
)
def test_a_trimmed_or_collapsed_008_gets_its_positions_back(value):
    assert fields(f"008 {value}") == [BOOKS[0][1]]


def test_codes_of_a_collapsed_008_that_cannot_be_placed_are_not_guessed():
    [entry] = read_text("008 930906s1993 xr a f 000 m cze d")
    assert entry.record["008"].data == "930906s1993    xr |||||||||||000 m cze d"
    assert "930906s1993 xr a f 000 m cze d" in entry.repairs[0]


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("020 ## $a 0141439513 $c $25.00", "$25.00"),
        ("020 ## $a 0141439513 $c US$5 each", "US$5 each"),
        ("020 ## $a0141439513$c$25.00", "$25.00"),
        ("020 ## $a0141439513$cUS$25", "US$25"),
        ("020 ## $a0141439513$cabout $25", "about $25"),
        ("020 ## |a 0141439513 |c $5", "$5"),
        ("020 ## $$a0141439513$$c25 $", "25 $"),
    ],
)
def test_a_price_stays_text(line, value):
    [entry] = read_text(line)
    assert entry.record["020"].subfields == [("a", "0141439513"), ("c", value)]


def test_a_pasted_authority_record():
    [entry] = read_text("001 unn1\n1300 |a Edda\n430 0 |a Starší Edda\n670 |a Slovník")
    assert str(entry.record.leader)[6] == "z"
    assert lines_of(entry)[1:] == ["130 #0 $a Edda", "430 #0 $a Starší Edda", "670 ## $a Slovník"]
    assert fields("1300 |a Edda\n24510 |a Edda")[0] == "130 0# $a Edda"


def test_local_fields_ids_and_nonfiling_marks_stay():
    text = "FMT BK\n100 1  \x1f7kl_us_auth*p01\x1faBöll\n7650 |t <<Der >>Engel\nCAT |a JN |b 20\nSYS 000000121"
    assert fields(text) == [
        "FMT BK",
        "100 1# $7 kl_us_auth*p01 $a Böll",
        "765 0# $t <<Der >>Engel",
        "CAT ## $a JN $b 20",
        "SYS 000000121",
    ]


@pytest.mark.parametrize("rest", ["320 stran", "USA a Kanada", "1984", "100 let", "LAB a syn"])
def test_a_wrapped_line_that_resembles_a_field(rest):
    assert fields(f"500 ## $a Viz\n{rest}\n700 1# $a Verne")[0] == f"500 ## $a Viz {rest}"


def test_a_wrapped_date_is_not_a_tag():
    assert fields("1001 |a Novák, Jan, |d\n1960- |4 aut") == [
        "100 1# $a Novák, Jan, $d 1960- $4 aut"
    ]


@pytest.mark.parametrize("start", [0, 1, 2, 3])
@pytest.mark.parametrize(
    ("within", "between"),
    [("\n", "\n\n"), ("\n\n", "\n\n"), ("\n", "\n###\n"), ("\n", "\n\nDalší\n")],
)
def test_records_without_leaders_are_told_apart(start, within, between):
    books = [book[start:] for book in BOOKS]
    assert read(between.join(within.join(book) for book in books).encode()) == books


@pytest.mark.parametrize("opening", ["", "FMT BK\n"])
def test_records_need_no_blank_line_before_a_leader(opening):
    text = saved("line").decode().replace("\n\n", "\n").replace("LDR", f"{opening}LDR")
    assert read(text.encode()) == [opening.splitlines() + book for book in BOOKS]


def test_a_blank_line_a_misplaced_field_or_a_second_245_does_not_split_a_record():
    lines = ["100 1# $a Verne", "245 10 $a Ostrov", "245 10 $a Moře", "", "041 1# $a cze"]
    assert fields("\n".join(lines)) == [line for line in lines if line]


def test_a_field_typed_without_its_code_is_not_joined_to_the_title():
    assert fields("245 10 $a Ostrov\n250 1. vydání")[1] == "250 ## $a 1. vydání"


@pytest.mark.parametrize("rest", ["USA a Kanada", "USA $7 ge1"])
def test_a_wrapped_acronym_is_not_a_letter_tag(rest):
    text = f"LDR 00000nam a2200000 i 4500\n651 #7 $a Západ\n{rest}"
    assert fields(text) == [f"651 #7 $a Západ {rest}"]


@pytest.mark.parametrize("shape", ["> > {}", "\u200b{}", "\x1b[32m{}\x1b[0m"])
def test_text_from_mail_or_a_terminal(shape):
    assert fields("\n".join(map(shape.format, BOOKS[0]))) == BOOKS[0]


def test_a_field_after_stray_characters_is_not_joined_to_the_one_above():
    [entry] = read_text("100 1# $a Verne\n*245 10 $a Ostrov")
    assert 'the line "*245 10 $a Ostrov" is not a MARC field' in entry.problem


@pytest.mark.parametrize(
    "leader", ["00300cjm a2200097 a 4500", "     cjm a22      a 4500", "00300cjm 2200097 a 4500"]
)
@pytest.mark.parametrize("between", ["\n", ""])
def test_a_leader_with_no_tag_as_yaz_marcdump_prints_it(leader, between):
    text = (
        f"{leader}\n001 cd1\n245 10 $a Zámek\n{between}00200nas a2200073 i 4500\n245 00 $a Listy\n"
    )
    entries = list(read_text(text))
    assert [str(entry.record.leader)[5:8] for entry in entries] == ["cjm", "nas"]
    assert [entry.record["245"]["a"] for entry in entries] == ["Zámek", "Listy"]
