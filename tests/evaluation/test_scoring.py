import pytest

from titulka.core.fields import record_from_lines
from titulka.core.reading import Reading
from titulka.core.suggestion import Proposal, Suggestion
from titulka.evaluation.cases import Case, Expected
from titulka.evaluation.figures import figures, share
from titulka.evaluation.ids import KnownIds
from titulka.evaluation.scoring import Outcome, TagCounts, score, score_of_nothing
from titulka.evaluation.treatments import treatments

AUTHOR = "100 1# $a Camus, Albert, $d 1913-1960 $7 jn1 $4 aut"
DRAFT = (AUTHOR, "245 10 $a Mor")
PESTE = "240 10 $a Peste. $l Česky"
NONE = KnownIds()
AUTHORITIES = KnownIds(
    record_from_lines([line])
    for line in (
        "100 1# $a Camus, Albert, $d 1913-1960. $t Peste. $l Česky $7 aun1",
        "100 1# $a Novák, Jan. $t Peste. $l Česky $7 aun2",
    )
)


def case(*expected, draft=DRAFT, ask=None):
    kept = [AUTHOR] if AUTHOR in draft else []
    fields = (e if isinstance(e, Expected) else Expected((e,)) for e in (*kept, *expected))
    return Case("suite", "book", "test", tuple(draft), (), tuple(fields), ask)


def proposal(line, status="confirmed", action="add", **more):
    return Proposal(action=action, status=status, tag=line[:3], field=line, reason="", **more)


def suggesting(*proposals, **more):
    listed = [proposal(p) if isinstance(p, str) else p for p in proposals]
    return Suggestion(record="1", reading=Reading(), proposals=listed, **more)


def test_a_right_confirmed_field():
    result = score(case(PESTE), suggesting(PESTE), NONE)
    assert result.passed and result.exact and result.exact_confirmed
    assert result.tags == {"240": TagCounts(proposed=1, right=1, expected=1, found=1)}


def test_a_right_field_for_review_is_exact_but_not_on_confirmed_alone():
    result = score(case(PESTE), suggesting(proposal(PESTE, "review")), NONE)
    assert result.passed and result.exact and not result.exact_confirmed


@pytest.mark.parametrize(
    "wrong",
    ["240 10 $a La peste. $l Česky", "240 00 $a Peste. $l Česky", "240 10 $a Peste $l Česky"],
)
def test_wording_indicators_and_punctuation_count(wrong):
    result = score(case(PESTE), suggesting(wrong), NONE)
    assert not result.passed
    assert (result.missing, result.extra, result.wrong_confirmed) == ([PESTE], [wrong], [wrong])
    assert result.tags == {"240": TagCounts(proposed=1, expected=1)}


def test_an_extra_field_for_review_is_a_miss_but_not_wrongly_confirmed():
    result = score(case(PESTE), suggesting(PESTE, proposal("765 0# $t Peste", "review")), NONE)
    assert not result.passed and result.exact_confirmed and not result.wrong_confirmed


@pytest.mark.parametrize("line", [PESTE, AUTHOR])
def test_a_repeated_field_is_wrong(line):
    assert score(case(PESTE), suggesting(PESTE, line), NONE).wrong_confirmed == [line]


def test_a_confirmed_removal_of_an_expected_field_is_wrong():
    result = score(case(), suggesting(proposal(AUTHOR, action="remove")), NONE)
    assert result.wrong_confirmed == [f"(-) {AUTHOR}"]


def test_the_drafts_own_mistake_is_a_miss_but_nobody_confirmed_it():
    old = "240 10 $a Chute. $l Česky"
    book = case(PESTE, draft=(*DRAFT, old))
    left = score_of_nothing(book, NONE)
    assert (left.extra, left.wrong_confirmed) == ([old], [])
    assert score(book, suggesting(proposal(PESTE, "review", "replace", replaces=old)), NONE).passed


def test_041_counts_only_where_the_case_shows_it_and_in_any_order():
    assert score(case(), suggesting("041 1# $a cze $h fre"), NONE).passed
    book = case("041 1# $a cze $h bur $k ger")
    assert score(book, suggesting("041 1# $a cze $k ger $h bur"), NONE).passed
    assert not score(book, suggesting("041 1# $a cze $h ger $k bur"), NONE).passed


def test_order_is_free_for_added_entries_only():
    entries, notes = ["740 02 $a A", "740 02 $a B"], ["505 0# $a A", "505 8# $a B"]
    assert score(case(*entries), suggesting(*reversed(entries)), NONE).passed
    assert not score(case(*notes), suggesting(*reversed(notes)), NONE).passed


def test_other_forms_optional_fields_and_the_stop_after_a_question_mark():
    book = case(
        Expected(("240 10 $a Why? $l Česky", "240 10 $a How? $l Česky")),
        Expected(("740 02 $a Proč",), optional=True),
    )
    assert score(book, suggesting("240 10 $a How?. $l Česky"), NONE).passed
    assert score(book, suggesting("240 10 $a Why? $l Česky", "740 02 $a Proč"), NONE).passed


@pytest.mark.parametrize("expected", [PESTE, f"{PESTE} $7 aun1"])
@pytest.mark.parametrize(
    ("authorities", "ending", "passed", "invented"),
    [
        (AUTHORITIES, " $7 aun1", True, False),
        (AUTHORITIES, "", False, False),
        (AUTHORITIES, " $7 aun2", False, True),
        (AUTHORITIES, " $7 jn1", False, True),
        (NONE, "", True, False),
        (NONE, " $7 aun1", False, True),
    ],
)
def test_ids_are_judged_by_the_authorities_in_use(expected, authorities, ending, passed, invented):
    result = score(case(expected), suggesting(PESTE + ending), authorities)
    assert (result.passed, bool(result.invented_ids)) == (passed, invented)


def test_a_names_id_from_the_draft_does_not_belong_on_a_name_title_entry():
    entry = "700 12 $a Camus, Albert, $d 1913-1960. $t Chute"
    assert score(case(entry), suggesting(f"{entry} $7 jn1"), NONE).invented_ids
    plain = "700 1# $a Camus, Albert, $d 1913-1960 $7 jn1 $4 ill"
    assert score(case(plain), suggesting(plain), NONE).passed


@pytest.mark.parametrize(
    ("ask", "suggestion", "passed"),
    [
        (None, suggesting(questions=["?"]), False),
        ("allowed", suggesting(questions=["?"]), True),
        ("allowed", suggesting(PESTE), True),
        ("allowed", suggesting(), False),
        ("allowed", suggesting("240 10 $a Chute", questions=["?"]), False),
        ("required", suggesting(PESTE), False),
        ("required", suggesting(proposal("240 10 $a Chute", "review")), True),
        ("required", suggesting(proposal("240 10 $a Chute $7 aun9", "review")), False),
    ],
)
def test_when_asking_is_right(ask, suggestion, passed):
    assert score(case(PESTE, ask=ask), suggestion, NONE).passed is passed


def test_a_case_of_pages_only_is_scored_on_the_started_draft():
    name = "100 1# $a Camus, Albert"
    book = case(name, PESTE, draft=())
    assert score(book, suggesting(PESTE, started_draft=[name, "245 10 $a Mor"]), NONE).passed
    wrong = suggesting(PESTE, started_draft=["100 1# $a Albert, Camus"])
    assert score(book, wrong, NONE).wrong_confirmed == ["100 1# $a Albert, Camus"]


def test_doing_nothing_passes_only_where_nothing_is_needed():
    assert score_of_nothing(case(), NONE).passed
    assert not score_of_nothing(case(PESTE), NONE).passed
    assert not score_of_nothing(case(ask="required"), NONE).passed


def test_where_each_title_went():
    expected = ["505 0# $a Der Bau / Kafka -- Pád", "700 12 $a Camus. $t Pád", "740 02 $a Mor"]
    proposed = ["505 00 $t Bau / $r Kafka -- $t Pád", "700 12 $a Camus. $t Pád", "730 02 $a Edda"]
    assert sorted(treatments(expected, proposed)) == [
        ("505 $a", "505 $t"),
        ("505 $a", "505 $t"),
        ("740", "none"),
        ("7XX", "7XX"),
        ("none", "7XX"),
    ]


@pytest.mark.parametrize(
    ("count", "of", "low", "high"), [(8, 10, 0.4902, 0.9433), (0, 20, 0, 0.1611), (5, 5, 0.5655, 1)]
)
def test_wilson_intervals(count, of, low, high):
    assert (share(count, of).low, share(count, of).high) == (low, high)


def test_a_service_failure_is_in_no_other_figure():
    def outcome(*lines, **more):
        result = score(case(PESTE), suggesting(*lines), NONE)
        return Outcome(case="a/b", authorities="none", score=result, do_nothing=False, **more)

    total = figures([outcome(PESTE), outcome(), outcome("740 02 $a X", service_failure="down")])
    assert (total.passed.count, total.passed.of, total.service_failures) == (1, 2, 1)
    assert (total.tags["240"].precision.rate, total.tags["240"].recall.rate) == (1, 0.5)
    assert total.wrong_confirmed == 0
    assert figures([]).passed.rate is None
