import pytest

from tests.drafts import NAME, authority, draft, fields, pages, session
from titulka import Page
from titulka.core.page import Line

BASE = authority("aun2000000001", f"100 1# {NAME} $t Silent river")
CZECH = authority(
    "aun2000000002", f"100 1# {NAME} $t Silent river. $l Česky", f"400 1# {NAME} $t Tichá řeka"
)
HEADING = "240 10 $a Silent river. $l Česky $7 aun2000000002"
TRANSLATION = "041 1# $a cze $h eng"


def earlier(number, title, original):
    return draft(title, TRANSLATION, original, number=number)


def test_a_see_reference_gives_the_heading_verbatim():
    suggestion = session(BASE, CZECH).suggest(draft("TICHA REKA"))
    assert fields(suggestion) == [HEADING]
    assert suggestion.proposals[0].evidence[-1].url.endswith("aun2000000002")


def test_the_same_title_by_another_author_matches_nothing():
    assert (
        session(CZECH).suggest(draft("Tichá řeka", author="100 1# $a Velký, Jan")).proposals == []
    )


def test_a_base_record_gives_its_title_but_no_id():
    suggestion = session(BASE).suggest(
        draft("Řeka"), pages("Z anglického originálu THE SILENT RIVER přeložil J. N.")
    )
    assert fields(suggestion) == ["240 10 $a Silent river. $l Česky"]


def test_the_original_edition_needs_nothing():
    assert session(BASE, CZECH).suggest(draft("The silent river", language="eng")).proposals == []


def test_a_proposal_is_shown_as_one():
    proposal = authority(
        "aun2000000002",
        f"100 1# {NAME} $t Silent river. $l Česky",
        f"400 1# {NAME} $t Tichá řeka",
        "900 ## $a N-NÁVRH-VP",
    )
    assert "NÁVRH" in session(proposal).suggest(draft("Tichá řeka")).proposals[0].reason


def test_two_works_with_one_czech_title_are_candidates():
    other = authority(
        "aun2000000003", f"100 1# {NAME} $t Quiet water. $l Česky", f"400 1# {NAME} $t Tichá řeka"
    )
    opened, record = session(CZECH, other), draft("Tichá řeka")
    suggestion = opened.suggest(record)
    assert suggestion.proposals[0].status == "review"
    assert {candidate.id for candidate in suggestion.proposals[0].candidates} == {
        "aun2000000002",
        "aun2000000003",
    }
    suggestion.reading.works[0].chosen_id = "aun2000000002"
    assert fields(opened.conclude(record, (), suggestion.reading)) == [HEADING]


def test_a_stated_original_that_contradicts_the_record_is_a_question():
    suggestion = session(CZECH).suggest(
        draft("Tichá řeka"), pages("Z anglického originálu Mountain King přeložil J. N.")
    )
    assert fields(suggestion) == []
    assert "Which holds?" in suggestion.proposals[1].question


@pytest.mark.parametrize(("title", "status"), [("Tichá řeka", "confirmed"), ("Řeka", "review")])
def test_a_record_corrects_a_misread_title(title, status):
    scan = Page(
        "scan",
        (Line("Z anglického originálu The Silcnt River přeložil J. N.", sure=False),),
        ocr=True,
    )
    assert fields(session(CZECH).suggest(draft(title), [scan]), status) == [HEADING]


def test_a_film_is_not_the_book():
    film = authority("unn2000000001", "130 #0 $a Queen (film)", "430 #0 $a Královna (film)")
    assert (
        fields(session(film).suggest(draft("Královna", TRANSLATION, author=None)), "review") == []
    )


def test_agreeing_precedents_are_recomposed_and_confirmed():
    records = [
        earlier("a", "Tichá řeka", "240 10 $a The silent river $l česky"),
        earlier("b", "Tichá řeka", "765 0# $t Silent river."),
    ]
    suggestion = session(precedents=records).suggest(draft("Tichá řeka"))
    assert fields(suggestion, without=()) == [TRANSLATION, "240 10 $a Silent river. $l Česky"]
    assert {item.id for item in suggestion.proposals[1].evidence} == {"a", "b"}


@pytest.mark.parametrize(
    ("title", "second"), [("Tichá řeka", "Quiet water"), ("Povídky", "Silent river")]
)
def test_disagreeing_or_generic_precedents_go_to_review(title, second):
    records = [
        earlier("a", title, "765 0# $t Silent river"),
        earlier("b", title, f"765 0# $t {second}"),
    ]
    suggestion = session(precedents=records).suggest(draft(title))
    assert (fields(suggestion, without=()), len(fields(suggestion, "review"))) == ([], 1)


@pytest.mark.parametrize(("records", "identifier"), [((), ""), ((CZECH,), " $7 aun2000000002")])
def test_a_precedents_id_is_never_copied(records, identifier):
    precedents = [earlier("a", "Řeka", "240 10 $a Silent river. $l Česky $7 aun2000000999")]
    assert fields(session(*records, precedents=precedents).suggest(draft("Řeka"))) == [
        f"240 10 $a Silent river. $l Česky{identifier}"
    ]


def test_a_missing_id_is_offered_but_the_cataloguers_field_stays():
    record = draft("Tichá řeka", TRANSLATION, "240 10 $a Silent river. $l Česky")
    (proposal,) = session(CZECH).suggest(record).proposals
    assert (proposal.action, proposal.status, proposal.field) == ("replace", "review", HEADING)


def test_one_volume_is_offered_the_whole_works_heading():
    assert fields(session(CZECH).suggest(draft("Tichá řeka. $n 2", TRANSLATION)), "review") == [
        HEADING
    ]


def test_the_authority_file_settles_the_name_of_a_biblical_book():
    record = draft("Evangelium podle Marka", author=None)
    known = authority(
        "unn2000000002",
        "130 #0 $a Bible. $p Markovo evangelium. $l Česky",
        "430 #0 $a Evangelium podle Marka",
    )
    assert fields(session().suggest(record)) == []
    assert fields(session(known).suggest(record)) == [
        "130 0# $a Bible. $p Markovo evangelium. $l Česky $7 unn2000000002"
    ]


def test_the_drafts_own_uniform_title_never_becomes_a_765():
    suggestion = session(CZECH).suggest(
        draft("Tichá řeka", TRANSLATION, "240 10 $a The river. $l Česky")
    )
    assert (fields(suggestion), fields(suggestion, "review")) == ([], [HEADING])


def test_a_selection_is_not_confirmed_as_the_whole_work():
    assert fields(
        session(CZECH).suggest(draft("Tichá řeka : $b výbor", TRANSLATION)), "review"
    ) == [HEADING]


def test_a_precedent_from_another_language_goes_to_review():
    opened = session(precedents=[earlier("a", "Tichá řeka", "765 0# $t Silent river")])
    assert fields(opened.suggest(draft("Tichá řeka", "041 1# $a cze $h ger"))) == []
