"""No decision loses anything."""

import pytest

from tests.chat.books import TALES
from tests.review.books import (
    LINKED,
    LINKED_765,
    OLD_765,
    PESTE,
    lines_of,
    position,
    redundant,
    translation,
)
from titulka.core.errors import InputError
from titulka.core.page import Page
from titulka.core.suggestion import Alternative, OpenPoint, TitleChoice
from titulka.indexes import Decisions
from titulka.review import Decision, RecordReview
from titulka.review.notation import in_notation, ready_fields

EDITED = "240 10 $a Peste noire. $l Česky"


def lines(review):
    return lines_of(review.record())


@pytest.mark.parametrize("first", ["reject", "accept"])
def test_rejecting_a_240_withdraws_the_removal_of_its_765(take, first):
    review = take(redundant())
    steps = [lambda: review.reject(0), lambda: review.accept(1)]
    for step in steps if first == "reject" else reversed(steps):
        step()
    assert OLD_765 in lines(review) and PESTE not in lines(review)
    assert review.items[1].state == "withdrawn" and "765 stays" in review.items[1].note
    review.reopen(0)
    assert OLD_765 not in lines(review) and PESTE in lines(review)


def test_a_removal_shows_the_880_that_it_takes_along(take):
    review, alternate = take(LINKED_765), "880 0# $6 765-01/(N $t Чума"
    assert alternate in review.items[1].note
    review.accept(1)
    assert alternate not in lines(review) and review.items[1].removes[1] == alternate


def test_a_title_is_remembered_without_its_records_links(take, home):
    take(LINKED).accept(0)
    assert [each.field for each in Decisions(home).standing()] == [PESTE]


def test_a_removal_waits_for_a_replacement_that_is_under_review(take):
    review = take(redundant())
    review.suggestion.proposals[0].status = "review"
    review.accept(1)
    assert review.items[1].state == "waiting" and OLD_765 in lines(review)
    review.accept(0)
    assert OLD_765 not in lines(review)


def test_accepting_an_edited_field_keeps_the_edit(take):
    review = take(redundant())
    review.edit(0, EDITED)
    review.accept(0, 1)
    assert EDITED in lines(review) and not {PESTE, OLD_765} & set(lines(review))


def test_a_240_edited_into_a_245_replaces_the_245_and_leaves_the_765(take):
    review = take(redundant())
    review.accept(1)
    review.edit(0, "245 10 $a Nákaza")
    assert [line for line in lines(review) if line[:3] in ("240", "245", "765")] == [
        "245 10 $a Nákaza",
        OLD_765,
    ]


def test_an_edit_of_another_kind_does_not_take_out_the_field_that_was_to_be_replaced(take):
    review = take(LINKED)
    review.edit(position(review, "240"), "500 ## $a Přeloženo z francouzštiny")
    assert any(line.startswith("240 10 $6 880-02 $a La peste") for line in lines(review))


@pytest.mark.parametrize("edit", [None, EDITED])
def test_a_replaced_field_keeps_its_links(take, edit):
    review = take(LINKED)
    review.edit(0, edit) if edit else review.accept(0)
    (uniform,) = (line for line in lines(review) if line.startswith("240"))
    assert uniform == f"240 10 $6 880-02 {(edit or PESTE)[7:]} $9 5512 $0 (X)77"
    assert "880 10 $6 240-02/(N $a Чума" in lines(review) and review.items[0].lines == [uniform]


@pytest.mark.parametrize(
    "typed",
    ["24010 L $$aPeste noire.$$lČesky", "240 1 0 ‡aPeste noire.‡lČesky", "=240  10$aPeste noire.$lČesky", "240 10 $a Peste\nnoire.\u00a0$l Česky"],
)  # fmt: skip
def test_an_edit_may_be_pasted_from_a_library_system(take, typed):
    review = take(redundant())
    review.edit(0, typed)
    assert EDITED in lines(review)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("650 07 $a mor", "650 cannot be written"), ("245 10 $a A\n245 10 $a B", "only one 245"), (OLD_765, "twice"), (" ", "needs an edited")],
)  # fmt: skip
def test_a_bad_edit_changes_nothing(take, typed, cause):
    review = take(redundant())
    with pytest.raises(InputError, match=cause):
        review.edit(0, typed)
    assert not review.can_undo and PESTE in lines(review)


def test_an_edit_outlasts_the_proposal_that_it_was_made_on(take):
    review = take(translation("a"), "Název originálu: La Peste")
    review.edit(0, EDITED)
    review.reread(review.draft, [Page.from_text("Název originálu: La Chute")])
    assert [line for line in lines(review) if line.startswith("240")] == [EDITED]
    assert [item.state for item in review.items] == ["withdrawn", "edit"]
    review.reopen(1)
    assert "240 10 $a Chute. $l Česky" in lines(review)


def test_a_title_that_she_gives_later_replaces_her_edit_until_undone(take):
    review = take(redundant())
    review.edit(0, EDITED)
    review.supply_original("La Chute")
    assert "240 10 $a Chute. $l Česky" in lines(review) and EDITED not in lines(review)
    review.undo()
    assert EDITED in lines(review)


def test_a_revision_is_not_made_again_on_other_works(take):
    review = take(TALES)
    river = [work.title for work in review.reading.works].index("Řeka")
    review.supply_original("The river", river)
    assert any("River" in line for line in lines(review))
    other = take(TALES.replace("Řeka -- Starý mlýn", "Hora -- Řeka -- Starý mlýn")).draft
    review.reread(other, [])
    assert not any("River" in line for line in lines(review))
    assert "no longer holds: The river" in review.take_notices()[-1]
    assert review.take_notices() == []


def test_a_field_of_her_own_is_added_changed_and_taken_back(take):
    review = take(redundant())
    review.write("700 1# $a Malá, Eva $4 trl")
    review.write("700 1# $a Malá, Iva $4 trl", replaces="700 1# $a Malá, Eva $4 trl")
    review.write("245 10 $a Nákaza")
    assert [line for line in lines(review) if line[:3] in ("245", "700")] == [
        "245 10 $a Nákaza",
        "700 1# $a Malá, Iva $4 trl",
    ]
    review.reject(2, 3)
    assert lines(review) == lines(take(redundant()))


def test_a_heading_of_her_own_answers_the_question_and_yields_to_a_later_title(take):
    review = take(translation("a"))
    review.write(EDITED)
    assert [item.state for item in review.items] == ["withdrawn", "edit"]
    review.supply_original("La Peste")
    assert [line for line in lines(review) if line.startswith("240")] == [PESTE]


def test_she_is_told_when_an_edited_240_no_longer_repeats_the_765(take):
    review = take(redundant())
    review.edit(0, EDITED)
    assert review.items[1].note is None
    review.edit(0, "240 10 $a Chute. $l Česky")
    assert "another title than this 765" in review.items[1].note


def test_one_finding_is_fixed_and_the_others_are_left(take):
    notes = ("740 02 $a Déšť", "730 02 $a The river. $l Česky", "730 02 $a The hill. $l Česky")
    review = take(translation("a", *notes).replace("$h fre", "$h eng"))
    river, _ = (finding for finding in review.check() if finding.code == "initial-article")
    review.fix(river)
    assert "730 02 $a River. $l Česky" in lines(review) and notes[2] in lines(review)
    review.undo()
    assert notes[1] in lines(review)


def test_a_fault_in_an_edit_is_fixed_in_the_edit(take):
    review = take(redundant())
    (finding,) = (f for f in review.edit(0, "240 10 $a La chute. $l Česky") if f.fixable)
    review.fix(finding)
    assert review.items[0].lines == ["240 10 $a Chute. $l Česky"]


def test_choices_are_numbered_after_the_proposals_own_form(take):
    review = take(redundant())
    review.suggestion.proposals[0].alternatives = [Alternative(field=EDITED)]
    key = review.items[0].key
    assert [each.describe()[:23] for each in review.items[0].choices] == [
        f"1. {PESTE}"[:23],
        f"2. {EDITED}"[:23],
    ]
    review.choose(key, 2)
    assert EDITED in lines(review)
    review.choose(key, 1)
    assert PESTE in lines(review) and review.items[0].state == "accept"
    with pytest.raises(InputError, match="no choice 3"):
        review.choose(key, 3)


def test_a_known_work_answers_the_question_after_the_original(take, session):
    asked = take(translation("a"))
    (question,), choices = asked.suggestion.questions, [TitleChoice(title="La Peste")]
    points = [OpenPoint(question=question, work=0, choices=choices)]
    suggestion = asked.suggestion.model_copy(update={"open_points": points})
    review = RecordReview(session, asked.draft, suggestion=suggestion)
    review.choose(review.items[0].key, 1)
    assert PESTE in lines(review) and not review.suggestion.is_open


@pytest.mark.parametrize(
    ("question", "is_open_ended"),
    [
        ("Should this be so?", False),
        ('Is "What Maisie knew" the original?', False),
        ("Zní název opravdu „Kdo, nebo co?“?", False),
        ("Záznam neuvádí jazyk textu. Který jazyk patří do $l?", True),
        ('Is "Vicke" the title of this part, or of the whole work?', True),
        ('In "A: b", which is the title of the work, and which a subtitle?', True),
        ('Is it "Old man" or "Old Man"?', True),
        ("Název není psán latinkou. Jak zní v transliteraci?", True),
    ],
)
def test_a_question_that_is_not_yes_or_no_asks_for_words(take, question, is_open_ended):
    review = take(redundant())
    review.suggestion.proposals[0].question = question
    assert (review.items[0].asks_for == "field") == is_open_ended


def test_several_steps_are_one_to_undo_and_fail_together(take):
    review = take(redundant())
    with review.one_step():
        review.edit(0, EDITED)
        review.accept(1)
    with pytest.raises(InputError), review.one_step():
        review.reject(0)
        review.decide({"no such key": Decision(verdict="accept")})
    assert EDITED in lines(review)
    review.undo()
    assert not review.can_undo and not review.decisions


@pytest.mark.parametrize(
    "settle",
    [lambda r: r.supply_original("La Peste"), lambda r: r.edit(0, PESTE), lambda r: r.write(PESTE)],
)
def test_a_settled_title_is_remembered_for_the_next_edition_until_undone(take, home, settle):
    settle(review := take(translation("first")))
    assert PESTE in lines(take(translation("second")))
    review.undo()
    assert Decisions(home).standing() == [] and PESTE not in lines(take(translation("second")))


def test_what_she_has_not_settled_is_not_remembered(take, home):
    take(redundant()).accept(1)
    take(translation("a")).supply_original("La Peste", by_model=True)
    assert Decisions(home).standing() == []


def test_her_own_decision_does_not_come_back_as_a_precedent(take, home):
    review = take(translation("a"))
    review.edit(0, PESTE)
    review.reread(review.draft, [Page.from_text("Praha 2026")])
    assert [each.field for each in Decisions(home).standing()] == [PESTE]
    review.reopen(0)
    assert PESTE not in lines(review)


@pytest.mark.parametrize(
    ("notation", "written"),
    [
        ("line", f"{PESTE}\n{OLD_765}"),
        ("aleph", "24010 L $$aPeste.$$lČesky\n7650  L $$tPeste"),
        ("koha", "240 1 0 ‡aPeste.‡lČesky\n765 0 _ ‡tPeste"),
        ("marcedit", "=240  10$aPeste.$lČesky\n=765  0\\$tPeste"),
    ],
)
def test_fields_are_copied_in_a_systems_notation_and_read_back(take, notation, written):
    assert in_notation([PESTE, OLD_765], notation) == written
    review = take(translation("a"))
    review.write(written)
    assert {PESTE, OLD_765} <= set(lines(review))


def test_an_authority_gives_ready_fields(session):
    assert ready_fields(session.authorities.get("aun2006373422")) == [
        "240 10 $a Hamlet. $l Česky $7 aun2006373422",
        "700 12 $a Shakespeare, William, $d 1564-1616. $t Hamlet. $l Česky $7 aun2006373422",
    ]
