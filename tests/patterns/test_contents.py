import pytest

from tests.drafts import NAME, authority, draft, fields, pages, session

NOVELS = [
    "505 0# $a Kocour -- Zimní ráno",
    f"700 12 {NAME} $t Kocour",
    f"700 12 {NAME} $t Zimní ráno",
]


@pytest.mark.parametrize(
    "texts",
    [
        ["John Malý||DVA ROMÁNY||Kocour|Zimní ráno||Odeon"],
        ["JOHN MALÝ|DVA ROMÁNY|KOCOUR / ZIMNÍ RÁNO|Praha 2010"],
        [
            "DVA ROMÁNY",
            "Obsah|Předmluva ..... 5|Kocour ..... 7|Zimní ráno ..... 99|Ediční poznámka ..... 200",
        ],
        ["Obsahuje: Kocour a Zimní ráno"],
    ],
)
def test_novels_are_found_in_any_layout(texts):
    assert fields(session().suggest(draft("Dva romány / $c John Malý"), pages(*texts))) == NOVELS


def test_stories_on_the_title_page_become_searchable():
    suggestion = session().suggest(draft("Povídky"), pages("POVÍDKY||Kocour|Na vsi|a další||Odeon"))
    assert fields(suggestion) == ["505 20 $t Kocour -- $t Na vsi"]


def test_the_chapters_of_a_novel_are_left_alone():
    suggestion = session().suggest(
        draft("Kocour"), pages("KOCOUR||Odeon", "Obsah|Ráno 5|Poledne 20|Večer 40")
    )
    assert (suggestion.proposals, suggestion.questions) == ([], [])


def test_unexplained_lines_are_only_offered():
    suggestion = session().suggest(
        draft("Hory"), pages("HORY||Dějiny Krkonoš|Dějiny Šumavy||Praha 2010")
    )
    assert (fields(suggestion), fields(suggestion, "review")) == (
        [],
        ["505 00 $t Dějiny Krkonoš -- $t Dějiny Šumavy"],
    )


def test_announced_works_that_are_not_listed_get_a_question():
    assert "3 works" in session().suggest(draft("Tři hry")).questions[0]


def test_a_miscount_confirms_nothing():
    assert fields(session().suggest(draft("Tři hry"), pages("TŘI HRY||Kocour|Ráno"))) == []


def test_one_known_author_vouches_for_the_name_beside_the_other_title():
    suggestion = session().suggest(
        draft("Dvě hry", author=None), pages("DVĚ HRY||Kocour - Jan Horák|Ráno - Zikmund Lysý")
    )
    assert fields(suggestion) == ["505 0# $a Kocour / Jan Horák -- Ráno / Zikmund Lysý"]
    assert fields(suggestion, "review") == [
        "700 12 $a Horák, Jan. $t Kocour",
        "700 12 $a Lysý, Zikmund. $t Ráno",
    ]


def test_works_of_several_authors_lose_their_main_entry_only_on_review():
    record = draft("Kocour / $c John Malý. Ráno / Jan Horák")
    suggestion = session().suggest(record)
    assert [(p.action, p.status) for p in suggestion.proposals if p.tag == "100"] == [
        ("remove", "review")
    ]
    assert "100" in suggestion.merged(record)


def test_a_title_tied_to_its_author_gets_740():
    known = authority(
        "aun2000000001",
        "100 1# $a Dupont, Paul, $d 1800-1870. $t Pluie. $l Česky",
        "400 1# $a Dupont, Paul, $d 1800-1870. $t Déšť",
    )
    suggestion = session(known).suggest(
        draft("Dva romány", author=None), pages("DVA ROMÁNY||Dupontův Déšť|Jan Horák: Ráno")
    )
    assert {
        "700 12 $a Dupont, Paul, $d 1800-1870. $t Pluie. $l Česky $7 aun2000000001",
        "740 02 $a Déšť",
    } <= set(fields(suggestion))


def test_a_list_of_volumes_is_no_list_of_works():
    assert (
        session()
        .suggest(draft("Romány", "505 0# $a 1. díl. 1967. 523 s. -- 2. díl. 1974. 295 s."))
        .proposals
        == []
    )


def test_language_versions_get_an_entry_each_and_the_label_on_request():
    record = draft("Řeka = $b The river", "041 1# $a cze $a eng $h eng")
    assert fields(session(relationship_labels=True).suggest(record)) == [
        f"700 12 $i Obsahuje vyjádření: {NAME} $t River. $l Česky",
        f"700 12 $i Obsahuje dílo: {NAME} $t River",
    ]


def test_a_text_partly_in_another_language_has_no_versions():
    record = draft("Sborník", "041 1# $a cze $a eng $h cze", "546 ## $a Část. anglický text")
    assert not session().suggest(record).is_open


@pytest.mark.parametrize("division", ["díl", "část"])
def test_a_part_keeps_its_number_whatever_letter_its_word_opens_with(division):
    page = f"POVÍDKY||1. {division} Kocour|2. {division} Na vsi||Odeon"
    suggestion = session().suggest(draft("Povídky"), pages(page))
    assert fields(suggestion) == [
        f"505 00 $g 1. {division}, $t Kocour -- $g 2. {division}, $t Na vsi"
    ]
