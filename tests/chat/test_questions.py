"""The rule questions of the evals."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.chat.books import said, send
from titulka.chat.rule_search import search_rules
from titulka.checker.rulebook import rulebook
from titulka.core.errors import InputError
from titulka.core.messages import speaking
from titulka.evaluation.questions import load_questions, score


def test_every_label_is_a_rule():
    assert {code for each in load_questions().values() for code in each.rules} <= set(rulebook())


def test_most_tuned_questions_are_answered():
    tuned = [passed for name, passed in score().items() if name.startswith("tuned/")]
    assert len(tuned) >= 40 and sum(tuned) >= 0.85 * len(tuned)


def test_a_wrong_rule_and_an_answer_out_of_scope_fail(tmp_path):
    path = tmp_path / "questions.toml"
    rows = [
        'a = { text = "Can a fictitious character be the author?", rules = ["laws"] }',
        'b = { text = "Can a fictitious character be the author?", rules = [] }',
        'c = { text = "ISBN?", rules = ["laws"] }',
    ]
    path.write_text("\n".join(["version = 1", "[fresh]", *rows]), encoding="utf-8")
    assert score(path) == {"fresh/a": False, "fresh/b": False, "fresh/c": False}
    path.write_text("version = 2", encoding="utf-8")
    with pytest.raises(InputError, match="newer"):
        score(path)


def test_an_answer_opens_with_its_case_and_goes_on_to_the_example_and_the_source(chat):
    question = "Dobrý den, mám tu finský román, ale překládali ho z němčiny. Co s tím německým názvem? Díky"
    with speaking("cs"):
        answer, label, *rest = said(chat, question).splitlines()
    assert answer.startswith("Název překladu, z něhož se překládalo, patří do pole 765.")
    assert label == "Příklad:" and rest[0] == "  041 1# $a cze $h bur $k ger"
    assert any(line.startswith("Zdroj: NK ČR") for line in rest)


@pytest.mark.parametrize(
    ("question", "code"),
    [
        ("Ten francouzský název má na začátku Les, mám ho tam nechat?", "initial-article"),
        ("Ve výboru je asi padesát básní, to je mám vypisovat všechny?", "independent-work-or-part"),
        ("ahoj, muze byt editor ve stovce? dik", "contributor-as-main-entry"),
    ],
)  # fmt: skip
def test_a_question_is_understood_in_the_cataloguers_words(question, code):
    assert search_rules(question).rules[0].code == code


def test_an_answer_names_no_rule_that_is_far_from_the_question():
    found = search_rules("Ve výboru je asi padesát básní, to je mám vypisovat všechny?")
    assert found.sure and [rule.code for rule in found.rules] == ["independent-work-or-part"]


@pytest.mark.parametrize("question", ["Jak zapsat ISBN u překladu?", "Kde se platí předplatné časopisu?", "What subject heading does a translated novel get?"])  # fmt: skip
def test_a_word_of_the_rules_does_not_make_another_subject_theirs(question):
    assert not search_rules(question).sure


def test_when_unsure_three_rules_are_offered_and_each_can_be_asked_for(chat):
    (offer,) = send(chat, "A co ten název?")
    assert offer.kind == "offered_rules" and len(offer.rules) == 3 and "mlčí" not in offer.text
    assert offer.rules[1].text in said(chat, f"/pravidlo {offer.rules[1].code}")


@given(st.text(max_size=40) | st.sampled_from(['"', "NEAR(a b)", "a OR", "-", "*", "names: x"]))
def test_any_text_can_be_searched_for(text):
    assert len(search_rules(text).rules) <= 3
