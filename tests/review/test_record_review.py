"""Revising a Reading, deciding on proposals, and exporting."""

import pytest

from tests.chat.books import CASTLE, FIXED, PESTE, PLAGUE, PLAGUE_PAGE, TALES, TRILOGY, fields
from titulka.core.errors import InputError
from titulka.core.fields import format_field
from titulka.core.page import Line, Page
from titulka.formats import OUTPUT_FORMATS, read_records


def lines(hand):
    return [format_field(field) for field in hand.record().fields]


def test_a_supplied_original_is_confirmed_on_the_cataloguers_evidence(take):
    hand = take(PLAGUE)
    assert hand.suggestion.questions
    suggestion = hand.supply_original("La peste")
    assert fields(hand) == [PESTE] and not suggestion.questions
    assert hand.reading.reader == "cataloguer"
    assert hand.reading.works[0].original.certainty == "supplied"
    assert [item.source for item in suggestion.proposals[0].evidence] == ["cataloguer"]


@pytest.mark.parametrize("how", [{"by_model": True}, {"sure": False}])
def test_a_recalled_or_hedged_original_stays_under_review(take, how):
    hand = take(PLAGUE)
    hand.supply_original("La peste", **how)
    assert fields(hand, "review") == [PESTE] and PESTE not in lines(hand)


def test_a_supplied_language_completes_041(take):
    hand = take(CASTLE)
    hand.supply_original("Das Schloss")
    hand.supply_language("němčina")
    assert fields(hand) == ["041 1# $a cze $h ger", "240 10 $a Schloss. $l Česky"]


def test_all_works_change_treatment_but_the_afterword(take):
    hand = take(TALES)
    hand.set_treatment("independent")
    assert fields(hand) == ["700 12 $a Malá, Eva. $t Řeka", "700 12 $a Malá, Eva. $t Starý mlýn"]
    hand.set_treatment("note", [1])
    assert fields(hand) == ["700 12 $a Malá, Eva. $t Řeka"]
    assert hand.reading.works[1].evidence[-1].source == "cataloguer"


def test_a_translated_part_made_independent_gets_no_heading_under_its_czech_title(take):
    hand = take(TALES.replace("100 1#", "041 1# $a cze $h eng\n100 1#"))
    hand.set_treatment("independent")
    assert not [field for field in fields(hand) if field.startswith("700")]
    with pytest.raises(InputError, match="Řeka"):
        hand.set_treatment("note", [9])
    river = [work.title for work in hand.reading.works].index("Řeka")
    hand.supply_original("The river", river)
    assert "700 12 $a Malá, Eva. $t River. $l Česky" in fields(hand)


def test_a_treatment_settles_the_doubt_about_treatment_but_not_that_about_ocr(take):
    draft = TALES.rpartition("\n")[0]
    texts = ["Eva Malá", "", "U VODY", "", "Řeka", "Starý mlýn"]
    hand = take(draft, Page("scan", tuple(Line(text, text != "Řeka") for text in texts), ocr=True))
    assert all(work.doubt for work in hand.reading.works if work.treatment != "whole")
    hand.set_treatment("independent")
    assert "700 12 $a Malá, Eva. $t Starý mlýn" in fields(hand)
    assert "700 12 $a Malá, Eva. $t Řeka" in fields(hand, "review")


def test_naming_the_works_answers_the_question_and_finds_their_authorities(take):
    hand = take(TRILOGY)
    assert hand.suggestion.questions
    hand.name_contents(["Hordubal", "Povětroň", "Obyčejný život"])
    assert not hand.suggestion.is_open
    assert fields(hand)[:2] == [
        "505 0# $a Hordubal -- Povětroň -- Obyčejný život",
        "700 12 $a Čapek, Karel, $d 1890-1938. $t Hordubal $7 aun2014808739",
    ]
    hand.set_treatment("whole")
    assert not hand.suggestion.proposals


def test_named_works_keep_their_own_authors(take):
    hand = take(f"{FIXED}\n245 00 $a Z venkova")
    hand.name_contents(
        ["Její pastorkyňa / Gabriela Preissová", "Naši furianti / Ladislav Stroupežnický"]
    )
    assert [field[-13:] for field in fields(hand)[1:]] == ["aun2015876290", "aun2014833218"]


def test_a_chosen_authority_gives_its_heading(take):
    hand = take(
        f"{FIXED}\n041 1# $a cze $h eng\n100 1# $a Shakespeare, William, $d 1564-1616 $4 aut\n245 10 $a Truchlohra o princi"
    )
    with pytest.raises(InputError, match="jn19981002129"):
        hand.choose_authority("jn19981002129")
    hand.choose_authority("aun2006373422")
    assert fields(hand) == ["240 10 $a Hamlet. $l Česky $7 aun2006373422"]


def test_another_authors_work_is_not_confirmed(take):
    hand = take(PLAGUE)
    hand.choose_authority("aun2006373422")
    assert not fields(hand) and fields(hand, "review")


def test_decisions_govern_the_record_and_can_be_undone(take):
    hand = take(PLAGUE)
    hand.supply_original("La peste", by_model=True)
    assert hand.undecided == [0]
    hand.accept(0)
    assert PESTE in lines(hand) and not hand.undecided
    hand.reject(0)
    assert PESTE not in lines(hand)
    hand.undo()
    assert hand.decisions[0].verdict == "accepted"
    hand.reopen(0)
    assert hand.undecided == [0]
    with pytest.raises(InputError):
        hand.accept(1)


def test_an_edit_is_rechecked_at_once(take):
    hand = take(PLAGUE, PLAGUE_PAGE)
    assert [finding.code for finding in hand.edit(0, "240 10 $a La peste. $l Česky")] == [
        "initial-article"
    ]
    assert hand.edit(0, "240 10 $a Peste (román). $l Česky") == []
    assert "240 10 $a Peste (román). $l Česky" in lines(hand) and PESTE not in lines(hand)
    with pytest.raises(InputError):
        hand.edit(0, "Peste")
    assert hand.decisions[0].field == "240 10 $a Peste (román). $l Česky"


def test_a_revision_outlasts_a_page_that_comes_later(take):
    hand = take(PLAGUE)
    hand.supply_original("Peste noire")
    hand.reread(hand.draft, [Page.from_text("Praha 2026")])
    assert fields(hand) == ["240 10 $a Peste noire. $l Česky"]


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_every_export_reads_back(take, format):
    (entry,) = read_records(take(PLAGUE, PLAGUE_PAGE).export(format))
    assert format_field(entry.record["240"]) == PESTE


def test_the_title_of_an_intermediate_translation_goes_in_765(take):
    hand = take(PLAGUE)
    hand.supply_original("La peste")
    hand.supply_language("ger", "intermediate")
    hand.supply_intermediate("Die Pest")
    assert {PESTE, "765 0# $t Pest"} <= set(lines(hand))
