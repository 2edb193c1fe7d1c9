"""Random sequences of decisions, on the engine and through every front."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from tests.review.books import (
    BILINGUAL,
    LINKED,
    LINKED_765,
    TWO_AUTHORS,
    lines_of,
    redundant,
    translation,
)
from titulka.batch import Batch, Job, apply_sheets, run_batch
from titulka.chat import RecordInHand
from titulka.core.errors import InputError
from titulka.core.fields import parse_field, record_from_lines
from titulka.core.page import Page
from titulka.review import RecordReview
from titulka.review.view import record_lines, record_view
from titulka.settings import load_settings
from titulka.web.review_actions import Action, perform

DRAFTS = [redundant(), translation("asks", title="Pád"), LINKED, LINKED_765, TWO_AUTHORS, BILINGUAL]
EDITS = [
    "240 10 $a Peste noire. $l Česky",
    "130 0# $a Peste. $l Česky",
    "245 10 $a Nákaza",
    "041 1# $a cze $h eng",
    "500 ## $a Přeloženo z francouzštiny",
    "650 07 $a mor",
    "700 1# $a Malá, Eva $4 trl",
    "700 12 $a Morel, Albert. $t Exil. $l Česky",
    "240 10 $a Exil. $l Česky\n765 0# $t Exil et royaume",
]
SOLE = [{"041"}, {"100", "110", "111"}, {"130", "240"}, {"245"}]

which = st.integers(0, len(DRAFTS) - 1)
steps = st.lists(
    st.tuples(
        st.sampled_from(["accept", "accept", "reject", "edit", "reopen"]),
        st.integers(0, 9),
        st.sampled_from(EDITS),
    ),
    max_size=8,
)


@pytest.fixture
def fresh(session):
    """Each draft's review, as it was before any title had been remembered."""
    drafts = [record_from_lines(draft.splitlines()) for draft in DRAFTS]
    suggestions = [session.suggest(draft) for draft in drafts]
    return lambda n, kind=RecordReview: kind(session, drafts[n], suggestion=suggestions[n])


def take_step(review, kind, place, edit):
    place %= len(review.items)
    with suppress(InputError):
        review.edit(place, edit) if kind == "edit" else getattr(review, kind)(place)
        return place
    return None


def wording(line):
    """Without the links and the indicator that merging looks after."""
    return line[:3], [pair for pair in parse_field(line).subfields if pair.code not in "690"]


def names_a_work(line):
    return line[:3] in ("130", "240", "730") or (line[:3] == "700" and "$t" in line)


def test_the_drafts_have_what_the_properties_are_about(fresh):
    proposals = [p for n in range(len(DRAFTS)) for p in fresh(n).suggestion.proposals]
    assert {p.tag for p in proposals if p.depends_on} >= {"100", "240", "765"}
    assert any(p.action == "replace" for p in proposals)


@settings(max_examples=250)
@given(which, steps)
def test_nothing_of_the_draft_goes_unless_she_said_so_and_its_replacement_stays(fresh, n, steps):
    review, said = fresh(n), {}
    for kind, place, edit in steps:
        place = take_step(review, kind, place, edit)
        if place is not None and (kind, said.get(place, "-")[0]) != ("accept", "edit"):
            said[place] = kind, edit
    result = lines_of(review.record())
    present = list(map(wording, result))
    typed = [line for kind, edit in said.values() if kind == "edit" for line in edit.split("\n")]
    proposals = review.suggestion.proposals
    for line in lines_of(review.draft):
        if line[:3] < "010" or wording(line) in present:
            continue
        if line[:3] == "880":  # it follows its field, whose own turn in this loop shows the rest
            is_there = any(wording(line)[1] == subfields for _, subfields in present)
            assert is_there or any(line in item.removes for item in review.items)
            continue
        if any({line[:3], new[:3]} <= tags for tags in SOLE for new in typed):
            continue  # she wrote the one field of that kind
        (place,) = (i for i, p in enumerate(proposals) if line in (p.field, p.replaces))
        kind, edit = said[place]
        if kind == "edit":
            assert all(wording(new) in present for new in edit.split("\n"))
            continue
        assert kind == "accept"
        if proposals[place].action == "replace":
            assert wording(proposals[place].field) in present
        else:
            assert sum(map(names_a_work, result)) >= len(proposals[place].depends_on) > 0
    assert all(sum(line[:3] in tags for line in result) <= 1 for tags in SOLE)


@settings(max_examples=120)
@given(which, steps, st.sampled_from(["nothing", "page", "language", "treatment"]))
def test_an_edit_is_never_lost(fresh, n, steps, later):
    review, edits = fresh(n), {}
    for kind, place, edit in steps:
        if (place := take_step(review, kind, place, edit)) is not None and kind != "accept":
            edits[place] = edit.split("\n") if kind == "edit" else []
    if later == "page":
        review.reread(review.draft, [Page.from_text("Název originálu: La Chute")])
    elif later == "language":
        review.supply_language("ger")
    elif later == "treatment":
        review.set_treatment("whole")
    present = list(map(wording, lines_of(review.record())))
    assert all(wording(line) in present for lines in edits.values() for line in lines)


@given(which, steps)
def test_undo_retraces_every_step_and_the_view_shows_the_record(fresh, n, steps):
    review = fresh(n)
    records = [lines_of(review.record())]
    for step in steps:
        take_step(review, *step)
        records += [lines_of(review.record())] * (len(review.history) + 1 - len(records))
        rows = record_view(review.record(), review.items, []).rows
        shown = [line for row in rows for kind, line in row.changes if kind in ("kept", "added", "going")]  # fmt: skip
        assert sorted(line[5:] for line in shown) == sorted(
            line[5:] for line in record_lines(review.record())
        )
    while review.can_undo:
        review.undo()
        assert lines_of(review.record()) == records[len(review.history)]


@pytest.fixture
def batch(tmp_path, fresh):
    (tmp_path / "in.txt").write_text("\n\n".join(DRAFTS), "utf-8")
    run_batch(Job(tmp_path / "in.txt", tmp_path / "out"), load_settings())
    with Batch.open(tmp_path / "out", load_settings()) as batch:
        yield batch


@settings(max_examples=40)
@given(which, steps)
def test_every_front_gives_the_same_record(fresh, batch, n, steps):
    chat, bench = fresh(n, RecordInHand), fresh(n)
    for table in ("decisions", "amendments"):
        batch.store.query(f"DELETE FROM {table}")
    for kind, place, edit in steps:
        take_step(chat, kind, place, edit)
        action = Action(kind=kind, version="", positions=[place % len(bench.items)], text=edit)
        with suppress(InputError):
            perform(action, bench)
        with suppress(InputError):
            perform(action, queue := batch.review_of(stored := batch.record(n + 1)))
            batch.save(stored, queue)
    expected = lines_of(chat.record())
    assert lines_of(bench.record()) == lines_of(batch.record(n + 1).reviewed()) == expected

    # The same decisions, marked in a sheet all at once.
    decided = {item.key: item.decision for item in batch.record(n + 1).items if item.decision}
    for table in ("decisions", "amendments", "marks"):
        batch.store.query(f"DELETE FROM {table}")
    book = load_workbook(batch.folder / "review.xlsx")
    book.active.delete_rows(2, 99)
    for key, each in decided.items():
        book.active.append({1: batch.record(n + 1).label, 6: each.verdict, 7: each.field, 10: key})
    book.save(sheet := batch.folder.with_name("marked.xlsx"))
    if refused := apply_sheets(batch, [sheet]).refused:
        # Nobody is there to see a new error, so the sheet holds the record back.
        assert "The checker reports an error" in refused[0] and not batch.record(n + 1).decisions
        assert any(finding.severity == "error" for finding in chat.check())
    else:
        assert lines_of(batch.record(n + 1).reviewed()) == expected
