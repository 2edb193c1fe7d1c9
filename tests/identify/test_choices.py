from urllib.parse import parse_qs, urlsplit

import pytest

from tests.drafts import NAME, authority, draft
from tests.live.books import work
from titulka.core.lookup import KnownWork, Precedent
from titulka.core.reading import FoundTitle
from titulka.core.uniform import UniformTitle
from titulka.identify.choices import MOST_CHOICES, choices_for, links_for
from titulka.indexes import authorities_from, precedents_from

AUTHORITIES = authorities_from(
    [
        authority("aun01", f"100 1# {NAME} $t Black corsair"),
        authority("aun02", f"100 1# {NAME} $t Long river"),
        authority(
            "aun03", f"100 1# {NAME} $t Long river. $l Česky", f"400 1# {NAME} $t Dlouhá řeka"
        ),
        authority("aun04", f"100 1# {NAME} $t Theory of chaos. $l Německy"),
        authority("aun05", f"100 1# {NAME} $t Sonatas, $m piano"),
        authority("aun06", f"100 1# {NAME} $t Platform 13"),
        authority("aun07", "100 1# $a Malý, Peter. $t Corsair"),
    ]
)
EARLIER = precedents_from(
    [
        draft("Tichý dům", "041 1# $a cze $h ger", "765 0# $t Das stille Haus", number="b1"),
        draft(
            "Dlhá rieka",
            "041 1# $a slo $h eng",
            "765 0# $t The long river",
            language="slo",
            number="b2",
        ),
    ]
)


def titles(book, precedents=EARLIER, **options):
    return [choice.title for choice in choices_for(book, AUTHORITIES, precedents, **options)]


def test_each_of_the_authors_works_is_offered_once_with_what_is_known_of_it():
    choices = {choice.title: choice for choice in choices_for(work("Nic"), AUTHORITIES, EARLIER)}
    assert choices.keys() == {
        "Black corsair",
        "Long river",
        "Theory of chaos",
        "Platform 13",
        "Stille Haus",
    }
    river = choices["Long river"]
    assert (river.authority_id, river.language) == ("aun03", "eng") and river.url.endswith("aun03")
    assert [witness.kind for witness in river.witnesses] == ["authority", "precedent"]


@pytest.mark.parametrize(
    ("printed", "first"),
    [
        ("Černý korzár", "Black corsair"),
        ("Teorie zmatku", "Theory of chaos"),
        ("Nástupiště 13", "Platform 13"),
        ("Řeka bez konce", "Long river"),
        ("Dům ticha", "Stille Haus"),
    ],
)
def test_cognates_and_the_titles_of_other_translations_come_first(printed, first):
    assert titles(work(printed))[0] == first


def test_a_work_in_another_language_comes_last():
    assert titles(work("Dům ticha", original_language="eng"))[-1] == "Stille Haus"


def test_the_models_memory_comes_first_if_a_record_has_that_work():
    def recalling(text):
        return work("Pirát", original=FoundTitle(text=text, certainty="recalled"))

    first = choices_for(recalling("The Black Corsair"), AUTHORITIES, None)[0]
    assert (first.title, [w.kind for w in first.witnesses]) == (
        "Black corsair",
        ["authority", "memory"],
    )
    assert titles(recalling("Unheard of"))[0] == "Unheard of"


def test_the_latest_work_before_the_book_comes_first_and_the_list_is_short():
    class Dated:
        def works_by(self, creator):
            return [
                KnownWork(Precedent("Q1", UniformTitle(f"Of {year}"), ""), year=year)
                for year in range(1990, 2010)
            ]

    offered = titles(work("Nic"), Dated(), year=2001)
    assert offered[:2] == ["Of 2001", "Of 2000"] and len(offered) == MOST_CHOICES


def test_a_book_with_no_author_has_no_choices_but_links():
    assert titles(work("Dinosauři", None)) == []
    assert all("Dinosau" in link.url for link in links_for(work("Dinosauři", None)))


def test_links_search_for_the_words_alone():
    union = links_for(work('Být & nebýt? (or "not")#'))[0]
    assert parse_qs(urlsplit(union.url).query)["request"] == ["Malý Být nebýt"]
