"""A request says what it changed and can be undone; a question changes nothing."""

import pytest

from tests.chat.books import PESTE, PLAGUE, PLAGUE_PAGE, TALES, of_kind, said, send
from titulka.chat import RecordInHand, as_text
from titulka.core.fields import format_field, record_from_lines
from titulka.core.suggestion import Alternative, Link, OpenPoint, TitleChoice, Witness
from titulka.evaluation.questions import load_questions

STRANGER = "240 10 $a Étranger. $l Česky"
TRANSLATOR = "700 1# $a Malá, Eva $4 trl"


def lines(chat):
    return [format_field(field) for field in chat.in_hand.record().fields]


@pytest.mark.parametrize(
    ("message", "line"),
    [
        ("Ta 240 je špatně, správně je L'Étranger", STRANGER),
        ("240 je špatně. Má tam být Étranger. Česky", STRANGER),
        ("oprav prosím dvěstěčtyřicítku na L'Étranger, díky", STRANGER),
        ("Dobrý den, do 240 dej „L'Étranger“", STRANGER),
        ("ve 240 má být $a Étranger. $l Česky", STRANGER),
        ("Můžeš opravit 240 na L'Étranger?", STRANGER),
        ("The 240 is wrong, it should be L'Étranger", STRANGER),
        (f"Ta 240 je špatně, správně je {STRANGER}", STRANGER),
        ("změň 240 na 240 10 $a Quo vadis? $l Česky", "240 10 $a Quo vadis? $l Česky"),
        ("Oprav 240 na L'Étranger. A kdy se dělá 765?", STRANGER),
        ("240 máš špatně – správně Étranger", STRANGER),
        ("Ne, originál je L'Étranger", STRANGER),
        ("změň název originálu na L'Étranger", STRANGER),
        ("Originál se jmenuje L'Étranger. Dej to do 240. Díky moc!", STRANGER),
        ("Dobrý den, můžete prosím přidat překladatelku do 700? Děkuji", TRANSLATOR),
        ("Ta 240 je špatně, správně je: L'Étranger", STRANGER),
        ("Máš to špatně, původní název je L'Étranger", STRANGER),
        ("oprav prosím 240, správně je L'Étranger", STRANGER),
        ("240 oprav na L'Étranger", STRANGER),
        ("Překladatelku přidej do 700", TRANSLATOR),
        ("přidej Malou do 700", TRANSLATOR),
        ("ještě tam chybí překladatelka", TRANSLATOR),
        ("udělej sedmistovku pro překladatelku", TRANSLATOR),
        ("přidej do 700 Evu Malou", TRANSLATOR),
        ("přidej překladatelku do 700", TRANSLATOR),
        ("Přidej prosím překladatelku Evu Malou do sedmistovky.", TRANSLATOR),
        ("doplň Evu Malou jako překladatelku", TRANSLATOR),
        ("chybí tam překladatelka", TRANSLATOR),
        ("add the translator to 700", TRANSLATOR),
        ("přidej ilustrátora: Jan Veselý", "700 1# $a Veselý, Jan $4 ill"),
        ("/přidej ilustrátor Karel Čapek", "700 1# $a Čapek, Karel, $d 1890-1938 $7 jk01021023 $4 ill"),
        ("přidej 740 02 $a Černá smrt", "740 02 $a Černá smrt"),
        ("/uprav 041 1# $a cze $k ger $h fre", "041 1# $a cze $k ger $h fre"),
    ],
)  # fmt: skip
def test_a_request_says_what_changed_and_is_undone_in_one_step(chat, message, line):
    send(chat, PLAGUE, PLAGUE_PAGE)
    before = lines(chat)
    reply = said(chat, message)
    assert line in lines(chat) and f"+ {line}" in reply
    assert "„zpět“" in reply or '"undo"' in reply
    assert f"- {line}" in said(chat, "vrať to zpátky") and lines(chat) == before


@pytest.mark.parametrize("message", ["vymaž tu 240", "240 pryč", "tu 240 tam nechci", "není to překlad", "Originál je La chute, stačí to takhle"])  # fmt: skip
def test_a_240_that_she_refuses_or_blurs_is_not_in_the_record(chat, message):
    assert f"- {PESTE}" in said(chat, PLAGUE, PLAGUE_PAGE, message)
    assert "240" not in chat.in_hand.record()


def test_a_name_in_an_oblique_case_is_not_guessed_at(chat):
    send(chat, PLAGUE, PLAGUE_PAGE)
    assert "1. pádě" in said(chat, "přidej ilustrátora Jana Veselého do 700")
    assert not chat.in_hand.can_undo


def test_a_name_is_added_once(chat):
    assert "už v záznamu je" in said(chat, PLAGUE, PLAGUE_PAGE, *["přidej překladatelku"] * 2)
    assert lines(chat).count(TRANSLATOR) == 1
    assert f"- {TRANSLATOR}" in said(chat, "smaž tu 700")


@pytest.mark.parametrize(
    "question",
    [
        "Originál se jmenuje La peste ou la mort. Píšu do 240 celé?",
        "Originál se jmenuje Quo vadis?",
        "originál se jmenuje La peste noire, mám to dát do 240 celé",
        "Ta 240 je špatně, správně je Étranger, ne?",
        "Je to překlad z němčiny. Co mám dát do 041?",
        "The original is called The plague. Do I keep the article?",
        "Mám změnit 240 na 240 10 $a Mort. $l Česky?",
        "V tiráži je Z německého originálu Die Pest přeložil Jan Malý. Co s tím? Díky",
        "Dobrý den,\n\nv tiráži stojí Z německého originálu Die Pest přeložil Jan Malý.\nKam s tím?\n\nDěkuji\nAlena",
        "originál se jmenuje La chute mám to tam dát",
        "Originál je La chute, nebo ne",
        "originál je La chute, patří tam to La",
        "Kniha obsahuje Mor; Pád, dělá se 505",
        "zpět?",
    ],
)
def test_a_question_changes_nothing(chat, question):
    send(chat, PLAGUE, PLAGUE_PAGE, "přidej překladatelku")
    hand, state = chat.in_hand, chat.in_hand.state
    assert send(chat, question)
    assert chat.in_hand is hand and hand.state.suggestion.proposals[0].field == PESTE
    assert hand.state.revisions == state.revisions and len(hand.history) == 1
    assert [page.text for page in hand.pages] == [PLAGUE_PAGE]


def test_no_question_of_the_evals_touches_the_record(chat):
    for question in load_questions().values():
        send(chat, "/new", PLAGUE, question.text)
        hand = chat.in_hand
        assert hand.suggestion.record == "b1" and not (hand.pages or hand.can_undo), question.text


def test_several_originals_are_one_step(chat):
    send(chat, TALES, "obsahuje samostatná díla Řeka; Starý mlýn")
    steps = len(chat.in_hand.history)
    send(chat, "originály jsou River; Old mill")
    assert len(chat.in_hand.history) == steps + 1


def test_requests_strung_together_are_one_step(chat):
    send(chat, PLAGUE, "je to překlad z němčiny, originál se jmenuje Die Pest")
    assert "240 10 $a Pest. $l Česky" in lines(chat)
    send(chat, "zpět")
    assert lines(chat) == PLAGUE.splitlines()


def test_an_alternative_is_shown_with_its_witness_and_taken_by_its_number(chat, session):
    send(chat, PLAGUE, "originál se jmenuje asi La peste")
    suggestion = chat.in_hand.suggestion.model_copy(deep=True)
    other = Alternative(field=STRANGER, witnesses=[Witness(kind="memory")])
    suggestion.proposals[0].alternatives = [other]
    suggestion.proposals[0].witnesses = [Witness(kind="authority")]
    chat.in_hand = RecordInHand(session, chat.in_hand.draft, suggestion=suggestion)
    chat.lang = "en"
    shown = said(chat, "/show")
    assert f"2. {STRANGER} (the model's memory)" in shown and "Witnesses: the authority" in shown
    assert "no choice" in said(chat, "3")
    assert f"+ {STRANGER}" in said(chat, "2")


def test_the_question_after_an_original_offers_titles_and_links(chat, session):
    draft = record_from_lines(PLAGUE.splitlines())
    suggestion = session.suggest(draft)
    choices = [TitleChoice(title="La chute"), TitleChoice(title="La peste", language="fre")]
    links = [Link(label="Catalogue", url="http://127.0.0.1/find")]
    suggestion.open_points = [
        OpenPoint(question=suggestion.questions[0], work=0, choices=choices, links=links)
    ]
    chat.in_hand = RecordInHand(session, draft, suggestion=suggestion)
    shown = as_text(of_kind(send(chat, "/show"), "suggestion")[0])
    assert "2. La peste" in shown and "http://127.0.0.1/find" in shown
    send(chat, "take the second option")
    assert PESTE in lines(chat)
