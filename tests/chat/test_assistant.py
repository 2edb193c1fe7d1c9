"""Conversations with the scripted model."""

import json
from contextlib import ExitStack

import pytest

from tests.chat.books import PESTE, PLAGUE, PLAGUE_PAGE, TALES, fields, of_kind, send
from tests.scripted_model import ScriptedModel, calls, fails, hangs_up, prompt_of, says
from titulka.chat import Conversation, RecordInHand
from titulka.chat.events import Found
from titulka.chat.unchecked import Vouched
from titulka.core.fields import record_from_lines
from titulka.core.page import Page
from titulka.core.suggestion import Candidate
from titulka.pipeline import Session
from titulka.provider.request import estimate_tokens


@pytest.fixture
def start(session):
    """A conversation whose record was read without the model, so that the script is the chat's."""
    with ExitStack() as stack:

        def make(*steps, draft=PLAGUE, page=None, default=None, lacks=(), **settings):
            server = stack.enter_context(ScriptedModel(*steps, default=default, lacks=lacks))
            chat = Conversation(Session.open(server.settings(retries=0, **settings)))
            pages = [Page.from_text(page)] if page else []
            chat.in_hand = RecordInHand(session, record_from_lines(draft.splitlines()), pages)
            return chat, server

        yield make


def test_a_reply_streams_and_the_model_sees_the_record(start):
    chat, server = start(
        says("Dobrý den, s tím ráda pomohu a hned se na to podívám."), page=PLAGUE_PAGE
    )
    pieces = send(chat, "ahoj")
    assert len(pieces) > 1 and all(piece.by_model for piece in pieces)
    assert "".join(piece.text for piece in pieces).startswith("Dobrý den, s tím")
    assert PESTE in prompt_of(server.requests[0]) and "Reply in Czech" in prompt_of(
        server.requests[0]
    )


@pytest.mark.parametrize(
    ("message", "certainty", "status"),
    [("ten román se francouzsky jmenuje La Peste", "supplied", "confirmed"), ("doplň originál sama", "recalled", "review")],
)  # fmt: skip
def test_a_title_is_supplied_only_if_the_cataloguer_wrote_it(start, message, certainty, status):
    chat, server = start(calls("revise_reading", original_title="La peste"), says("Hotovo."))
    assert of_kind(send(chat, message), "suggestion")
    assert chat.in_hand.reading.works[0].original.certainty == certainty
    assert fields(chat.in_hand, status) == [PESTE]
    assert PESTE in server.requests[1]["messages"][-1]["content"]


@pytest.mark.parametrize(
    "call",
    [calls("revise_reading", original_title="Étranger"), calls("add_name", name="Eva Malá", role="trl"), calls("take_page")],
)  # fmt: skip
def test_a_model_cannot_change_the_record_on_a_question(start, call):
    chat, server = start(call, says("Ano."), page=PLAGUE_PAGE)
    send(chat, "Originál se jmenuje Étranger. Píšu do 240 celé?")
    assert fields(chat.in_hand) == [PESTE] and not chat.in_hand.can_undo
    assert "A question changes nothing" in server.requests[1]["messages"][-1]["content"]


@pytest.mark.parametrize(("name", "is_added"), [("Eva Malá", True), ("Jan Veselý", True), ("Petr Smyšlený", False)])  # fmt: skip
def test_a_model_adds_only_a_name_that_she_or_the_book_gives(start, name, is_added):
    chat, _ = start(calls("add_name", name=name, role="trl"), says("Hotovo."), page=PLAGUE_PAGE)
    send(chat, "překládala to ta paní z tiráže s Janem Veselým, ať tam jsou")
    assert bool(chat.in_hand.record().get_fields("700")) == is_added


@pytest.mark.parametrize(("prose", "is_accepted"), [("Čeká na vás.", True), ("Mám hledat dál?", False)])  # fmt: skip
def test_a_plain_yes_accepts_unless_the_model_has_just_asked_something(start, prose, is_accepted):
    chat, _ = start(
        calls("revise_reading", original_title="La peste"), says(prose), says("Hledám.")
    )
    send(chat, "doplň originál sama", "ano")
    assert bool(chat.in_hand.decisions) == is_accepted


def test_the_models_own_earlier_words_supply_nothing(start):
    chat, _ = start(
        says("Asi La peste."), calls("revise_reading", original_title="La peste"), says("Hotovo.")
    )
    send(chat, "znáš originál?", "dobře, tak to tam dej")
    assert fields(chat.in_hand, "review") == [PESTE]


@pytest.mark.parametrize(
    ("asked", "status"),
    [("každá stojí sama", "confirmed"), ("udělej 700", "review"), (None, "review")],
)
def test_a_treatment_needs_the_cataloguers_words(start, asked, status):
    chat, _ = start(
        calls("revise_reading", treatment="independent", asked=asked), says("Hotovo."), draft=TALES
    )
    send(chat, "podle mě každá stojí sama")
    assert len(fields(chat.in_hand, status)) == 2


def test_an_id_that_the_model_picks_is_under_review(start):
    draft = PLAGUE.replace("Camus, Albert, $d 1913-1960", "Zola, Émile, $d 1840-1902")
    chat, _ = start(
        calls("revise_reading", authority_id="aun2007401868"), says("Hotovo."), draft=draft
    )
    send(chat, "nějak to vyřeš")
    assert not fields(chat.in_hand) and "aun2007401868" in fields(chat.in_hand, "review")[0]


def test_tools_give_events_and_vouch_for_what_they_found(start):
    steps = [
        calls("look_up", query="Hamlet"),
        calls("search_rules", query="fictitious author"),
        calls("check"),
        calls("export", format="aleph"),
    ]
    chat, _ = start(*steps, says(f"Use aun2006373422, or\n{PESTE}"), page=PLAGUE_PAGE)
    kinds = [event.kind for event in send(chat, "do all you can")]
    assert [kind for kind in kinds if kind not in ("text", "notice")] == [
        "authorities",
        "rules",
        "findings",
        "record",
    ]


def test_fields_and_ids_only_in_prose_are_marked(start):
    prose = "Zapište:\n240 10 $a Peste noire. $l Česky\nČíslo je aun2099000001."
    chat, _ = start(
        calls("look_up", query="aun2099000001"), says(prose), says("Ano, aun2099000001.")
    )
    assert send(chat, "poraď mi prosím")[-1].items == [
        "240 10 $a Peste noire. $l Česky",
        "aun2099000001",
    ]
    assert send(chat, "určitě?")[-1].items == ["aun2099000001"]
    assert not chat.in_hand.suggestion.proposals


@pytest.mark.parametrize(
    ("prose", "is_marked"),
    [
        ("`24010 $aPeste.$lČesky`", False),
        (f"Navrhuji {PESTE} a nic víc.", False),
        ("Pole 505 $t je selekční, 505 $a ne. Viz 240 $l.", False),
        ("$7 aun2006373422", False),
        (f"{PESTE} $7 aun2006373422", True),
        ("240 14 $a Peste. $l Česky", True),
        ("**130 0#** $a Peste. $l Česky", True),
        ("=765  0\\$tLa peste", True),
        ("765 0# |t La peste", True),
        ("24010 L $$aPeste.$$lNěmecky", True),
        ("| 765 | 0# | $t La peste |", True),
        ("041 1# $a cze $h eng", True),
    ],
)
def test_what_counts_as_a_field_in_prose(prose, is_marked):
    vouched = Vouched()
    vouched.add_record(record_from_lines([PESTE]))
    vouched.add_event(
        Found(
            query="",
            candidates=[Candidate(source="authority", id="", heading="$a X $7 aun2006373422")],
        )
    )
    assert bool(vouched.unchecked_in(prose)) == is_marked


def test_a_cancelled_reply_is_still_marked_and_the_talk_goes_on(start):
    chat, _ = start(says("aun2099000001 " + "slovo " * 50), says("Dál."))
    reply, text = chat.send("co s tím?"), ""
    while "slovo" not in text:
        text += next(reply).text
    reply.close()
    assert chat.cancelled()[0].items == ["aun2099000001"]
    assert "".join(event.text for event in send(chat, "a dál?")) == "Dál."


@pytest.mark.parametrize(
    "step", [fails(500), hangs_up(says("Originál doplním hned teď")), says("")]
)
def test_a_failing_model_leaves_the_answer_without_it(start, step):
    chat, _ = start(step)
    events = send(chat, "originál se jmenuje La peste")
    assert "bez modelu" in of_kind(events, "notice")[0].text
    assert fields(chat.in_hand) == [PESTE]


def test_a_model_without_tools_leaves_nothing_undone(start):
    chat, _ = start(default=says("Certainly."), lacks=["tools"])
    assert of_kind(send(chat, "give it to me for Aleph"), "record")
    assert of_kind(send(chat, "Can a fictitious character be the author?"), "rules")


def test_a_bad_call_is_explained_to_the_model_and_endless_calls_end(start):
    chat, server = start(
        calls("shell"),
        calls("export", format="pdf"),
        calls("revise_reading", work=7, original_title="X"),
        default=calls("check"),
    )
    events = send(chat, "hm, what now?")
    results = [m["content"] for m in server.requests[3]["messages"] if m["role"] == "tool"]
    assert [result[:6] for result in results] == ["Error:"] * 3
    assert "keeps calling" in of_kind(events, "notice")[-1].text


def test_decisions_and_commands_never_reach_the_model(start):
    chat, server = start(page=PLAGUE_PAGE)
    send(chat, "odmítni 240", "/check", "/export")
    assert not server.requests and chat.in_hand.decisions[0].verdict == "rejected"


def test_a_periodical_is_drafted_from_the_cataloguers_words_alone(start):
    claims = {
        "title": {"value": "Lesní obzor", "quote": "Lesní obzor"},
        "form": {"value": "časopis", "quote": "časopis"},
        "started": {"value": "1921", "quote": "od 1921"},
    }
    chat, _ = start(calls("draft_periodical"), says(claims), says("Hotovo."))
    (event,) = of_kind(send(chat, "potřebuji autoritu na časopis Lesní obzor"), "authority_draft")
    assert event.draft.heading == "130 #0 $a Lesní obzor (časopis)"
    assert "046" not in [line[:3] for line in event.draft.lines]


@pytest.mark.parametrize("context", [2000, 4000])
def test_a_long_conversation_stays_within_the_context(start, context):
    chat, server = start(
        default=says("odpověď " * 60), page="řádek stránky\n" * 2000, context_tokens=context
    )
    send(
        chat, *(f"zpráva {n}: " + "slovo " * 60 for n in range(12)), "slovo " * 5000, "a poslední?"
    )
    for request in server.requests:
        sent = json.dumps(
            [request["messages"], request["tools"]], ensure_ascii=False, separators=(",", ":")
        )
        assert estimate_tokens(sent) <= context * 0.76
        assert request["messages"][0]["content"].startswith("You are Titulka")
    assert server.requests[-1]["messages"][-1]["content"] == "a poslední?"
    assert "zpráva 0" not in prompt_of(server.requests[11])
    assert context == 2000 or "zpráva 10" in prompt_of(server.requests[11])
