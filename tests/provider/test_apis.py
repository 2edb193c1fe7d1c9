"""The choice of API, the Responses API, and what is sent back with an assistant's turn."""

import json

import pytest
from openai.types.responses import Response
from openai.types.responses.response_create_params import ResponseCreateParamsNonStreaming
from pydantic import TypeAdapter

from tests.provider import responses_wire
from tests.provider.imitations import DeepSeek, Gemini, OpenAI
from tests.provider.test_client import GOOD, IMAGE, SEARCH, Title, asking
from tests.scripted_model import (
    KEY,
    Step,
    calls,
    calls_each,
    fails,
    hangs_up,
    refuses,
    says,
    truncated,
)
from titulka.provider import chat_api
from titulka.provider.client import ModelClient, ModelFault
from titulka.provider.dialect import Dialect
from titulka.provider.request import Request
from titulka.settings import load_settings

TWO_CALLS = calls_each(("search", {"title": "Žert"}), ("search", {"title": "Mor"}))


def after(reply):
    results = [call.result("nothing") for call in reply.tool_calls]
    return Request([*asking(), reply.as_message(), *results], [SEARCH])


def looked_up(client):
    return client.complete(Request(asking(), [SEARCH]))


@pytest.mark.parametrize(
    ("settings", "api"),
    [
        ({}, "responses"),
        ({"model_api": "chat"}, "chat"),
        ({"base_url": "https://library.openai.azure.com/openai/v1"}, "responses"),
        (
            {"base_url": "https://library.openai.azure.com", "api_version": "2025-04-01-preview"},
            "responses",
        ),
        ({"base_url": "https://library.openai.azure.com", "api_version": "2024-10-21"}, "chat"),
        ({"base_url": "http://localhost:11434/v1"}, "chat"),
        ({"base_url": "http://localhost:11434/v1", "model_api": "responses"}, "responses"),
    ],
)
def test_the_api_is_chosen_from_the_settings_alone(settings, api):
    assert Dialect.expected(load_settings(model="any", **settings)).api == api


def test_requests_and_the_scripted_answers_fit_the_sdks_types(server):
    server.script(TWO_CALLS, says("Ano"), GOOD)
    client = ModelClient(server.settings(model_api="responses"))
    client.complete(after(looked_up(client)))
    client.structured([{"role": "user", "content": [{"type": "text", "text": "?"}, IMAGE]}], Title)
    for request in server.requests:
        TypeAdapter(ResponseCreateParamsNonStreaming).validate_python(request)
        assert request.keys() <= ResponseCreateParamsNonStreaming.__annotations__.keys()
        assert request["store"] is False
    assert server.requests[2]["text"]["format"]["strict"]
    assert client.usage.prompt_tokens == 300
    for step in (TWO_CALLS, GOOD, refuses(), truncated()):
        Response.model_validate(responses_wire.response(step, server.requests[0]))


@pytest.mark.parametrize("streamed", [False, True])
@pytest.mark.parametrize(
    ("step", "kind"),
    [
        (refuses(), "refused"),
        (says("", finish_reason="length"), "truncated"),
        (says(""), "empty"),
        (hangs_up(says("Pole 240 se")), "connection"),
        (Step(body='{"output": 5}'), "not_api"),
        (
            Step(
                body='{"status": "failed", "error": {"code": "rate_limit_exceeded", "message": "Wait"}}'
            ),
            "busy",
        ),
    ],
)
def test_an_unusable_response_is_a_fault(server, step, kind, streamed):
    server.script(step)
    client = ModelClient(server.settings(model_api="responses", retries=0))
    with pytest.raises(ModelFault) as caught:
        list(client.stream(asking())) if streamed else client.structured(asking(), Title)
    assert caught.value.kind == kind


@pytest.mark.parametrize(
    "event",
    [
        {"type": "error", "code": "insufficient_quota", "message": KEY},
        {"type": "error", "error": {"code": "insufficient_quota", "message": KEY}},
        {"type": "response.failed", "response": {"error": {"code": "insufficient_quota"}}},
    ],
)
def test_an_error_inside_a_stream_is_told_by_its_kind(server, event):
    server.script(
        Step(body=f"data: {json.dumps(event)}\n\n", headers={"Content-Type": "text/event-stream"})
    )
    with pytest.raises(ModelFault, match="no credit"):
        list(ModelClient(server.settings(model_api="responses")).stream(asking()))


def test_a_model_without_reasoning_is_asked_for_none_back(server):
    server.script(
        fails(400, "Encrypted content is not supported with this model."), TWO_CALLS, says("Ano")
    )
    client = ModelClient(server.settings(model_api="responses"))
    assert client.complete(after(looked_up(client))).text == "Ano"
    kinds = [item.get("type") for item in server.requests[-1]["input"][2:]]
    assert kinds == ["function_call"] * 2 + ["function_call_output"] * 2
    assert not client.notices()


def test_a_call_that_is_left_unanswered_is_not_sent_back(server):
    server.script(TWO_CALLS, says("Ano"))
    client = ModelClient(server.settings(model_api="responses"))
    reply = looked_up(client)
    reply.tool_calls = reply.tool_calls[:1]
    client.complete(after(reply))
    kinds = [item["type"] for item in server.requests[-1]["input"][2:]]
    assert kinds == ["reasoning", "function_call", "function_call_output"]


def test_a_chosen_api_is_kept_when_the_server_asks_for_the_other():
    with OpenAI(TWO_CALLS) as server:
        client = ModelClient(server.settings(model_api="chat"))
        assert looked_up(client).tool_calls
    assert set(server.paths) == {"/v1/chat/completions"}


def test_a_conversation_stored_through_one_api_replays_through_the_other(server, tmp_path):
    server.script(TWO_CALLS, says("Ano"))
    client = ModelClient(server.settings(model_api="responses"), cache_dir=tmp_path)
    client.complete(after(looked_up(client)))
    replay = ModelClient(server.settings(model_api="chat"), cache_dir=tmp_path, replay=True)
    bare = looked_up(replay).model_copy(update={"attached": {}})
    assert replay.complete(after(bare)).text == "Ano"


@pytest.mark.parametrize("imitation", [Gemini, DeepSeek, OpenAI])
def test_a_stored_reply_keeps_what_was_attached(imitation):
    with imitation(TWO_CALLS, says("Ano")) as server:
        looked_up(ModelClient(server.settings()))
        client = ModelClient(server.settings())
        reply = looked_up(client)
        assert reply.cached and client.complete(after(reply)).text == "Ano"
    assert responses_wire.as_chat(server.requests[-1])["messages"][-1]["role"] == "tool"


@pytest.mark.parametrize("imitation", [Gemini, DeepSeek])
def test_a_reply_stored_without_its_attachments_costs_no_feature(imitation):
    with imitation(TWO_CALLS, says("Ano")) as server:
        client = ModelClient(server.settings())
        bare = looked_up(client).model_copy(update={"attached": {}})
        assert client.complete(after(bare)).text == "Ano"
    assert "tools" in server.requests[-1] and not client.dialect.rejected


def test_attachments_that_the_server_will_not_take_back_are_left_out(server):
    called = calls("search", title="Mor")
    thought = Step(called.message | {"reasoning": "Hm."}, "tool_calls")
    server.script(
        thought,
        fails(400, "'messages.2' : for 'role:assistant' property 'reasoning' is unsupported"),
        says("Ano"),
    )
    client = ModelClient(server.settings())
    client.complete(after(looked_up(client)))
    assert ["reasoning" in request["messages"][2] for request in server.requests[1:]] == [
        True,
        False,
    ]
    assert client.dialect.rejected == {"attachments"}


def test_a_guess_that_did_not_help_is_not_kept(server):
    server.default = lambda request: fails(400, "No") if "tools" in request else says("Ano")
    client = ModelClient(server.settings())
    client.complete(Request([{"role": "user", "content": [IMAGE]}], [SEARCH]))
    assert client.dialect.rejected == {"tools"}
    assert ["takes no tools" in notice for notice in client.notices()] == [True]
    assert not client.notices()


def piece(name=None, arguments="", **keys):
    return {"function": {"name": name, "arguments": arguments}, **keys}


@pytest.mark.parametrize(
    "pieces",
    [
        [piece("a", "{}", index=0, id="1"), piece("b", '{"x":1}', index=0, id="2")],
        [piece("a", "{}", index=0, id=""), piece("b", '{"x":1}', index=0, id="")],
        [piece("a", "{}"), piece("b"), piece(arguments='{"x":1}')],
        [
            piece("a", index=0, id="1"),
            piece("b", '{"x"', index=1, id="2"),
            piece(arguments="{}", index=0),
            piece(arguments=":1}", index=1),
        ],
        [
            piece("a", "{", index=0, id="1"),
            piece("a", "}", index=0, id="1"),
            piece("a", index=0, id="1"),
            piece("b", {"x": 1}, index=1, id="1"),
        ],
    ],
)
def test_parallel_calls_are_told_apart_however_they_are_streamed(pieces):
    chunks = [
        {"choices": [{"delta": {"tool_calls": [each]}, "finish_reason": "stop"}]} for each in pieces
    ]
    [reply] = chat_api.read_stream(chunks)
    assert [(call.name, call.arguments) for call in reply.tool_calls] == [
        ("a", "{}"),
        ("b", '{"x":1}'),
    ]
    assert len({call.id for call in reply.tool_calls}) == 2


def test_an_unknown_model_is_not_taken_for_a_missing_api(server):
    server.default = fails(404, "The model `scripted` does not exist")
    client = ModelClient(server.settings())
    client.dialect = Dialect("responses")
    with pytest.raises(ModelFault, match="does not know this model"):
        looked_up(client)
    assert server.paths == ["/v1/responses"]
