"""The exam parts a capable model from wrong ones, and its result holds for one set-up only."""

import random

import pytest

from tests.model.books import fields, pages, session_for, translation
from tests.model.wrong_model import any_answer
from tests.scripted_model import ScriptedModel, prompt_of, reads, says, work
from titulka.core.resources import resource_dir
from titulka.evaluation.exam import exam_cases, exam_cost, run_exam, stored_result
from titulka.evaluation.runner import as_recorded
from titulka.evaluation.runs import REPLIES_FOLDER, load_run
from titulka.indexes import authorities_from
from titulka.model import ModelReader, store_result, trust
from titulka.provider.request import estimate_tokens, to_json
from titulka.settings import load_settings

BLIND_RUN = resource_dir("evals") / "blind-run"


@pytest.fixture
def server():
    with ScriptedModel() as scripted:
        yield scripted


def examine_blind_model():
    stored = load_run(BLIND_RUN)
    settings = as_recorded(load_settings(), stored.model, stored.settings)
    replies = BLIND_RUN / REPLIES_FOLDER
    reader = ModelReader(settings, authorities_from([]), cache_dir=replies, replay=True)
    return settings, run_exam(settings, reader=reader)


def test_a_capable_model_passes():
    settings, result = examine_blind_model()
    assert (result.passed, result.asked, result.wrong_confirmed) == (True, len(exam_cases()), 0)
    assert stored_result(settings) == result


def test_a_result_holds_only_for_its_model_server_and_prompt(monkeypatch):
    settings, _ = examine_blind_model()
    for other in ({"model": "another"}, {"base_url": "http://127.0.0.1:1/v1"}):
        assert stored_result(settings.model_copy(update=other)) is None
    monkeypatch.setattr(trust, "_prompt", lambda: ("reworded",))
    assert stored_result(settings) is None


@pytest.mark.parametrize("seed", range(3))
def test_the_seeded_wrong_model_fails_before_the_whole_exam_is_paid_for(server, seed):
    def answer(request):
        book = prompt_of(request | {"messages": request["messages"][1:2]})
        return says(any_answer(random.Random(f"{seed}{book}"), book, ["Kniha"]).model_dump_json())

    server.default = answer
    result = run_exam(server.settings(concurrency=1, repairs=0))
    assert not result.passed
    assert len(server.requests) < len(exam_cases()) / 2


def test_the_stated_cost_is_near_what_is_sent(server):
    cost = exam_cost(server.settings())
    assert not server.requests
    server.default = reads()
    reader = ModelReader(server.settings(cache=False), authorities_from([]))
    for case in exam_cases():
        reader.read(case.draft, case.pages)
    sent = estimate_tokens(to_json(server.requests).decode())
    assert cost.books == len(server.requests)
    assert sent <= cost.prompt_tokens < 1.5 * sent


def test_a_pass_confirms_what_only_the_model_reads_unless_the_setting_says_otherwise(server):
    line = "Kniha, kterou Francouzi znají jako La peste, u nás vychází potřetí."
    claims = {"original_title": "La peste", "original_source": "text", "quote": line}
    server.default = reads(work("Mor", translated=True, original_language="fre", **claims))

    def confirmed(**settings):
        session = session_for(server.settings(**settings), authorities_from([]))
        found = fields(session.suggest(translation(), pages(line)), "confirmed")
        return found, any("--qualify" in notice for notice in session.notices())

    assert confirmed() == ([], True)
    store_result(examine_blind_model()[1], server.settings())
    assert confirmed() == (["240 10 $a Peste. $l Česky"], False)
    assert confirmed(model_trust="adviser") == ([], False)
