"""Conversations without a model."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from tests.chat.books import (
    CASTLE,
    CASTLE_PAGE,
    PESTE,
    PLAGUE,
    PLAGUE_PAGE,
    SCHLOSS,
    TALES,
    TRILOGY,
    TRILOGY_PAGE,
    fields,
    of_kind,
    said,
    send,
)
from titulka.chat import Conversation, Event, RecordInHand
from titulka.chat.commands import COMMANDS
from titulka.core.fields import record_from_lines
from titulka.core.page import Page
from titulka.formats import OUTPUT_FORMATS, dumps
from titulka.live import FetchedDraft

BLOCKS = PLAGUE_PAGE.split("\n\n")


@pytest.mark.parametrize(
    "messages",
    [
        [PLAGUE, PLAGUE_PAGE],
        [PLAGUE_PAGE, PLAGUE],
        [PLAGUE, *BLOCKS],
        [*BLOCKS, PLAGUE],
        [BLOCKS[2], PLAGUE, "/stránka"],
        [BLOCKS[2].replace("\n", " "), PLAGUE, "/page"],
        [PLAGUE, "proč tam není 240?", *BLOCKS],
        [f"{PLAGUE}\n\n{PLAGUE_PAGE}"],
        [f"{PLAGUE_PAGE}\n{PLAGUE}"],
        [f"Tady je záznam:\n{PLAGUE}", f"Rub titulního listu:\n{BLOCKS[2]}"],
        [PLAGUE, "Název originálu: La peste"],
        ["Název originálu: La peste", PLAGUE, "/page"],
        [f"{PLAGUE}\noriginál se jmenuje La peste"],
        [PLAGUE, PLAGUE_PAGE, PLAGUE],
    ],
)
def test_a_page_ends_up_with_its_draft(chat, messages):
    send(chat, *messages)
    assert chat.in_hand.suggestion.record == "b1" and fields(chat.in_hand) == [PESTE]


@pytest.mark.parametrize(
    "messages",
    [
        [PLAGUE, PLAGUE_PAGE, CASTLE, CASTLE_PAGE],
        [PLAGUE_PAGE, PLAGUE, CASTLE_PAGE, CASTLE],
        [*BLOCKS, PLAGUE, *CASTLE_PAGE.split("\n\n"), CASTLE],
        [PLAGUE, PLAGUE_PAGE, CASTLE_PAGE, CASTLE],
    ],
)
def test_two_books_keep_their_own_pages(chat, messages):
    send(chat, *messages)
    assert SCHLOSS in fields(chat.in_hand)
    send(chat, "/record 1")
    assert fields(chat.in_hand) == [PESTE]


@pytest.mark.parametrize("first", [[PLAGUE_PAGE], [PLAGUE, PLAGUE_PAGE]])
def test_a_new_draft_does_not_inherit_another_books_page(chat, first):
    send(chat, *first, CASTLE)
    assert not chat.in_hand.pages and not chat.in_hand.suggestion.proposals


@pytest.mark.parametrize("verso", [BLOCKS[2], "Z francouzského originálu La Peste přeložila Eva Malá", "© Franz Kafka\nZ německého originálu Der Process\npřeložil Jan Malý"])  # fmt: skip
def test_a_verso_sent_before_any_draft_does_not_go_to_a_book_that_it_does_not_name(chat, verso):
    list(chat.attach(verso.encode(), "verso.txt"))
    assert "/page" in said(chat, CASTLE)
    assert not chat.in_hand.pages and not chat.in_hand.suggestion.proposals
    assert [page.name for page in chat.desk.waiting_pages] == ["verso.txt"]
    send(chat, "/new")
    assert not chat.desk.waiting_pages


def test_a_verso_alone_is_kept_for_the_title_page(chat):
    send(chat, BLOCKS[2], "Albert Camus\n\nMOR\n\nPraha 2026")
    assert chat.in_hand.suggestion.title == "Mor"
    assert PESTE in [proposal.field for proposal in chat.in_hand.suggestion.proposals]


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_a_record_is_pasted_or_attached_in_any_format(chat, session, format):
    data = dumps([record_from_lines(PLAGUE.splitlines())], format)
    list(chat.send(data.decode(), [Page.from_text(PLAGUE_PAGE)]))
    other = Conversation(session)
    list(other.attach(PLAGUE_PAGE.encode("cp1250"), "verso.txt"))
    list(other.attach(data, "draft"))
    assert fields(chat.in_hand) == fields(other.in_hand) == [PESTE]


def test_why_is_answered_from_the_record_in_the_language_of_the_question(chat):
    text, cited = send(chat, TRILOGY, TRILOGY_PAGE, "proc ne 505 $t?")
    assert "505 0# $a Hordubal" in text.text and "Dílo má autoritní záznam" in text.text
    assert cited.rule.code == "contents-note-form" and "NK ČR" in cited.rule.source
    assert "The work has an authority record" in said(chat, "why not 505 $t?")
    assert "No 740 is proposed" in said(chat, "why is there no 740?")


def test_a_general_why_goes_to_the_rulebook(chat):
    (cited,) = send(chat, PLAGUE, "Proč se vynechává úvodní člen?")
    assert cited.rule.code == "initial-article"


def test_treatments_follow_the_cataloguer(chat):
    send(chat, TALES, "ber je jako samostatná díla")
    assert len(fields(chat.in_hand)) == 2
    send(chat, "řeku dej jen do poznámky")
    assert fields(chat.in_hand) == ["700 12 $a Malá, Eva. $t Starý mlýn"]
    assert "Starý mlýn" in of_kind(send(chat, "ber Vesnici jako samostatné dílo"), "notice")[0].text
    send(chat, "zpět")
    assert len(fields(chat.in_hand)) == 2


def test_original_then_aleph(chat):
    (output,) = of_kind(
        send(chat, PLAGUE, "originál se jmenuje La peste", "dej mi to pro Aleph"), "record"
    )
    assert "24010 L $$aPeste.$$lČesky" in output.text and output.filename == "b1.txt"


def test_what_is_under_review_is_exported_only_once_accepted(chat):
    output, warning = send(chat, PLAGUE, "the original is called La peste, I think", "export")
    assert PESTE not in output.text and "240" in warning.text
    assert PESTE in said(chat, "yes", "export")
    assert PESTE not in said(chat, "reject 240", "export")


def test_an_ambiguous_decision_is_asked_about(chat):
    assert "Which proposal?" in said(chat, TRILOGY, TRILOGY_PAGE, "reject 700")
    assert "Povětroň" in said(chat, "reject the second 700")
    assert list(chat.in_hand.decisions) == [2]


@pytest.mark.parametrize(
    ("query", "found"),
    [("Karla Čapka", "jk01021023"), ("Bozenu Nemcovou", "jk01083016"), ("Čapkův Hordubal", "aun2014808739"), ("Hamleta od Shakespeara", "aun2006373422"), ("Kalevalu", "unn2006374988"), ("unn2009541657", "unn2009541657")],
)  # fmt: skip
def test_authorities_are_found_in_any_case(chat, query, found):
    assert send(chat, f"najdi autoritu pro {query}")[0].candidates[0].id == found


def test_a_found_authority_is_chosen_by_its_place(chat):
    draft = CASTLE.replace("Kafka, Franz, $d 1883-1924", "Zola, Émile, $d 1840-1902")
    send(chat, draft, "find the authority for Assommoir", "choose the first")
    assert "240 10 $a Assommoir. $l Česky $7 aun2007401868" in fields(chat.in_hand)


def test_a_pasted_field_is_checked_and_changes_nothing(chat):
    events = send(chat, PLAGUE, PLAGUE_PAGE, "je to správně: 240 10 $a La peste. $l Česky")
    assert [finding.code for finding in events[0].findings] == ["initial-article"]
    assert len(of_kind(events, "findings")) == 1 and fields(chat.in_hand) == [PESTE]


def test_a_check_asked_with_a_record(chat):
    events = send(chat, f"zkontroluj tento záznam:\n{PLAGUE}\n765 0# $t La peste\n130 0# $a Peste")
    assert "130-with-creator" in [
        finding.code for finding in of_kind(events, "findings")[0].findings
    ]
    assert not chat.in_hand.pages


def test_authority_records_are_drafted(chat):
    (event,) = send(chat, "založ autoritu pro časopis Lesní obzor, 1921-1938")
    assert {"130 #0 $a Lesní obzor (časopis)", "046 ## $k 1921 $r 1938"} <= set(event.draft.lines)
    events = send(chat, PLAGUE, PLAGUE_PAGE, "draft an authority record for the work")
    assert events[-1].draft.heading.endswith("$t Peste. $l Česky")


@pytest.mark.parametrize(
    "question", ["Jak se zapisuje ISBN?", "jak upéct chleba", "How do I record pagination?", "ISBN"]
)
def test_another_subject_is_referred_to_the_handbook(chat, question):
    (offer,) = send(chat, question)
    assert "nenacházím" in offer.text or "did not find" in offer.text
    assert "nkp.cz" in offer.handbook


def test_an_isbn_alone_fetches_the_draft(chat, monkeypatch):
    assert 'live = "nkp"' in said(chat, "978-80-00-00001-5") and not chat.desk.waiting_pages
    fetched = FetchedDraft(record_from_lines(PLAGUE.splitlines()), "From the union catalogue.")
    monkeypatch.setattr("titulka.chat.conversation.draft_by_isbn", lambda isbn, live: fetched)
    assert fetched.notice in said(chat, "ISBN 978-80-00-00001-5")
    send(chat, PLAGUE_PAGE, "ISBN 978-80-00-00001-5")
    assert len(chat.desk.records) == 1 and fields(chat.in_hand) == [PESTE]


def test_a_path_in_a_message_is_never_opened(chat, tmp_path):
    path = tmp_path / "draft.txt"
    path.write_text(PLAGUE, encoding="utf-8")
    for message in (str(path), f"/attach {path}", f"přilož {path}", f"/page {path}"):
        assert "Camus" not in said(chat, message)


def test_every_command_answers_in_both_languages_with_or_without_a_record(session):
    for name in (name for command in COMMANDS for name in command.names):
        for before in ([], [TALES]):
            assert send(Conversation(session), *before, name), name
    assert "/check" in said(Conversation(session), "/chek")


def test_a_workbench_shares_its_record(chat, session):
    chat.in_hand = hand = RecordInHand(session, record_from_lines(PLAGUE.splitlines()))
    send(chat, "/original La peste")
    assert fields(hand) == [PESTE]


def test_a_reply_keeps_its_language_across_threads_and_is_json(chat):
    send(chat, PLAGUE)
    reply, events = chat.send("proč tam není 240?"), []
    for _ in range(2):
        with ThreadPoolExecutor(1) as pool:
            events.append(pool.submit(next, reply).result())
    assert "nenavrhuji" in events[0].text and "unifikovan" in events[1].rule.text.lower()
    assert [TypeAdapter(Event).validate_json(e.model_dump_json()) for e in events] == events


WORDS = [*"/ /treat /edit /accept /choose /original proč originál se jmenuje je ber jako 240 505 $t $a 10 7XX vše 0 2 ? ; „ <record> { najdi obsahuje".split(), "\n", "\x00", "245 10 $a X", TALES]  # fmt: skip  # noqa: SIM905


@given(
    st.lists(
        st.lists(st.sampled_from(WORDS) | st.text(max_size=5), max_size=7).map(" ".join),
        min_size=1,
        max_size=4,
    )
)
def test_any_message_gets_a_reply(session, messages):
    chat = Conversation(session)
    send(chat, TALES)
    assert all(send(chat, message) for message in messages)
