"""Each row of the decision table, from Readings made by hand."""

import pytest

from tests.model.books import CAMUS, CAPEK, LARSSON, draft, translation
from titulka.core.draft import Draft
from titulka.core.reading import Evidence, FoundTitle, Reading
from titulka.core.resources import code_table
from titulka.decide.readers import side_by_side
from titulka.indexes import precedents_from, sample_authorities
from titulka.pipeline import Session
from titulka.settings import load_settings

PLAIN = code_table("statements")["plain"][0]
PESTE, CHUTE = "240 10 $a Peste. $l Česky", "240 10 $a Chute. $l Česky"
UNSURE = {"certainty": "unsure", "doubt": "Is all of it the title?"}
RECALLED = {"certainty": "recalled", "doubt": "Is it the original?"}


def reading(record, reader, title=None, translated=True, **more):
    work = Draft(record).whole_work()
    work.reader, work.translated = reader, translated
    if title:
        evidence = [Evidence(source="page", quote=title, page="verso", line=1)]
        work.original = FoundTitle(text=title, language="fre", evidence=evidence, **more)
    return Reading(reader=reader, works=[work])


def decided(patterns, model=None, *, trusted=False, record=None, precedents=None):
    """`patterns` and `model` are the keywords of each reader's `reading`."""
    record = record or translation()
    found = reading(record, "patterns", **patterns)
    if model is not None:
        found = side_by_side(
            found, reading(record, "model", **model), trusted=trusted, started=False
        )
    return Session(load_settings(), sample_authorities(), precedents).conclude(record, [], found)


def peste(**more):
    return {"title": "La peste", **more}


def chute(**more):
    return {"title": "La chute", **more}


@pytest.mark.parametrize(
    ("patterns", "model", "trusted", "status", "ground", "field", "others"),
    [
        (peste(certainty="supplied"), chute(), False, "confirmed", "cataloguer", PESTE, []),
        (peste(statement="odd"), peste(), False, "confirmed", "both-readers", PESTE, []),
        (peste(**UNSURE), peste(), False, "confirmed", "both-readers", PESTE, []),
        ({}, peste(), True, "confirmed", "trusted-model", PESTE, []),
        (chute(statement=PLAIN), peste(), True, "confirmed", "trusted-model", PESTE, [CHUTE]),
        (peste(statement=PLAIN), None, False, "confirmed", "plain-statement", PESTE, []),
        (peste(statement="odd"), None, False, "review", "patterns-alone", PESTE, []),
        (peste(statement=PLAIN, **UNSURE), None, False, "review", "doubt", PESTE, []),
        ({}, peste(), False, "review", "adviser", PESTE, []),
        (peste(statement=PLAIN), chute(), False, "review", "disagreement", PESTE, [CHUTE]),
        (chute(**UNSURE), peste(), False, "review", "adviser", PESTE, [CHUTE]),
        (peste(statement=PLAIN), {}, False, "review", "disagreement", PESTE, []),
        (peste(statement=PLAIN), {}, True, "review", "disagreement", PESTE, []),
        ({}, peste(**RECALLED), True, "review", "memory", PESTE, []),
        (peste(statement=PLAIN), chute(**RECALLED), True, "review", "disagreement", PESTE, [CHUTE]),
        (peste(contested=True, **UNSURE), peste(), False, "review", "doubt", PESTE, []),
        (
            peste(statement=PLAIN),
            peste(contested=True, **UNSURE),
            True,
            "review",
            "doubt",
            PESTE,
            [],
        ),
    ],
)
def test_the_witnesses_of_a_uniform_title(patterns, model, trusted, status, ground, field, others):
    result = decided(patterns, model, trusted=trusted)
    (proposal,) = result.proposals
    assert (proposal.status, proposal.ground, proposal.field) == (status, ground, field)
    assert [alternative.field for alternative in proposal.alternatives] == others
    assert (proposal.question is None) == (status == "confirmed")
    assert proposal.witnesses
    assert not result.questions


def test_witnesses_are_named():
    (proposal,) = decided(peste(statement="odd"), peste()).proposals
    named = [(witness.kind, witness.detail) for witness in proposal.witnesses]
    assert named == [("patterns", "odd"), ("model", "adviser")]


@pytest.mark.parametrize("trusted", [True, False])
def test_only_a_trusted_model_drops_a_translation(trusted):
    record = draft(CAMUS, "245 10 $a Mor")
    result = decided(peste(statement=PLAIN), {"translated": False}, trusted=trusted, record=record)
    assert [proposal.status for proposal in result.proposals] == ([] if trusted else ["review"])
    assert (
        any("dropped" in step.detail and PESTE in step.detail for step in result.trace) == trusted
    )


def test_a_record_that_ties_the_title_needs_no_reader_and_outweighs_memory():
    record = translation("Muži, kteří nenávidí ženy", "swe", LARSSON)
    for model in (None, chute(**RECALLED)):
        result = decided({}, model, trusted=True, record=record)
        (proposal,) = result.confirmed
        assert (proposal.ground, proposal.witnesses[0].detail) == ("record", "tie")
        assert not result.for_model


def test_a_record_against_the_page_offers_both():
    record = translation("Muži, kteří nenávidí ženy", "swe", LARSSON)
    (proposal,) = decided({}, chute(), trusted=True, record=record).proposals
    assert (proposal.status, proposal.field[:32]) == ("review", "240 10 $a Män som hatar kvinnor.")
    assert [alternative.field for alternative in proposal.alternatives] == [CHUTE]


def test_a_record_of_the_work_confirms_the_patterns_but_not_a_memory():
    record, title = translation("Nenávist", "swe", LARSSON), "Män som hatar kvinnor"
    (read,) = decided({"title": title, "statement": "odd"}, record=record).proposals
    (recalled,) = decided({}, {"title": title, **RECALLED}, trusted=True, record=record).proposals
    assert (read.status, read.ground) == ("confirmed", "patterns-and-record")
    assert (recalled.status, recalled.ground, recalled.field) == ("review", "memory", read.field)


def test_precedents_confirm_a_memory():
    earlier = precedents_from([translation("Mor", "fre", CAMUS, PESTE)])
    (proposal,) = decided({}, peste(**RECALLED), precedents=earlier).confirmed
    assert {witness.kind for witness in proposal.witnesses} == {"precedent", "memory"}


def test_an_adviser_cannot_make_a_recorded_czech_novel_a_translation():
    record = draft(CAPEK, "245 10 $a Hordubal")
    assert not decided({"translated": False}, {}, record=record).confirmed


def test_a_change_to_the_cataloguers_field_is_review_and_keeps_its_links():
    record = translation("Mor", "fre", CAMUS, "240 10 $6 880-01 $a Fléau $9 77", "765 0# $t Peste")
    change, removal = decided(peste(), peste(), trusted=True, record=record).proposals
    assert (change.status, change.ground) == ("review", "own-field")
    assert change.field == "240 10 $6 880-01 $a Peste. $l Česky $9 77"
    assert removal.depends_on == [change.field]


def test_rivals_become_ready_fields():
    rivals = [FoundTitle(text="La chute", language="fre", **UNSURE)]
    (proposal,) = decided(peste(rivals=rivals, **UNSURE)).proposals
    assert [alternative.field for alternative in proposal.alternatives] == [CHUTE]
