import json
import logging
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import BaseModel, Field

from tests.scripted_model import (
    KEY,
    ScriptedModel,
    Step,
    bad_key,
    calls_each,
    fails,
    hangs_up,
    no_quota,
    prompt_of,
    refuses,
    says,
    slowly,
    truncated,
    web_page,
)
from titulka.core.errors import ServiceError, StorageError
from titulka.core.messages import speaking
from titulka.model.answer import Answer
from titulka.provider import limits
from titulka.provider.client import ModelClient, ModelFault, Reply, Tool
from titulka.provider.request import Request, strict_schema


class Title(BaseModel):
    title: str = Field(min_length=1)


GOOD = says({"title": "Mor"})
SEARCH = Tool("search", "Search.", Title)
IMAGE = {"type": "image_url", "image_url": {"url": "data:image/jpeg;base64,AAAA"}}


def asking(text="Which title?"):
    return [{"role": "system", "content": "Be brief."}, {"role": "user", "content": text}]


def fault_from(client):
    with pytest.raises(ServiceError) as caught:
        client.structured(asking(), Title)
    return caught.value


def test_structured_answer_is_asked_for_strictly_and_counted(server):
    server.script(GOOD)
    client = ModelClient(server.settings())
    assert client.structured(asking(), Title) == Title(title="Mor")
    assert server.requests[0]["response_format"]["json_schema"]["strict"]
    assert '"required":["title"]' in prompt_of(server.requests[0])
    assert server.headers[0]["authorization"] == f"Bearer {KEY}"
    assert (client.usage.calls, client.usage.prompt_tokens) == (1, 100)


def test_the_readers_schema_fits_azures_limits():
    def walk(node, depth):
        yield node, depth
        children = [*node.get("properties", {}).values(), *node.get("anyOf", ())]
        for child in children + ([node["items"]] if "items" in node else []):
            yield from walk(child, depth + ("anyOf" not in node))

    nodes = list(walk(strict_schema(Answer), 1))
    assert max(depth for _, depth in nodes) <= 5
    assert sum(len(node.get("properties", ())) for node, _ in nodes) <= 100
    allowed = {"type", "properties", "required", "additionalProperties", "items", "anyOf", "enum"}
    assert all(node.keys() <= allowed for node, _ in nodes)
    assert all(
        node["required"] == list(node["properties"]) for node, _ in nodes if "properties" in node
    )


def test_passing_faults_are_retried_with_backoff_or_as_the_server_asks(server, waits):
    server.script(fails(500), hangs_up(), fails(429, retry_after=7), GOOD)
    assert ModelClient(server.settings()).structured(asking(), Title).title == "Mor"
    assert 0.5 <= waits[0] < waits[1] < 2
    assert waits[2] == 7


def test_there_is_one_layer_of_retries(server, waits):
    server.default = fails(503)
    assert fault_from(ModelClient(server.settings(retries=2))).kind == "server"
    assert len(server.requests) == 3


def test_a_very_long_retry_after_is_not_waited_for(server, waits):
    server.script(fails(429, retry_after=3600))
    assert fault_from(ModelClient(server.settings())).kind == "busy"
    assert not waits


def test_a_server_that_stays_down_gets_single_tries_until_it_is_back(server, waits):
    server.default = hangs_up()
    client = ModelClient(server.settings(retries=1))
    for _ in range(5):
        fault_from(client)
    assert len(server.requests) == 3 * 2 + 2
    server.script(GOOD, fails(500), GOOD)
    assert client.structured(asking("a"), Title) == client.structured(asking("b"), Title)


@pytest.mark.parametrize(
    ("step", "kind"),
    [(bad_key(), "key"), (no_quota(), "quota"), (fails(404, "No such model"), "not_found")],
)
def test_a_final_fault_is_not_retried_and_stops_further_calls(server, step, kind):
    server.default = step
    client = ModelClient(server.settings())
    assert fault_from(client).kind == fault_from(client).kind == kind
    assert len(server.requests) == 1
    assert client.stopped == str(fault_from(client))


@pytest.mark.parametrize(
    ("step", "kind"),
    [
        (refuses(), "refused"),
        (says("", finish_reason="content_filter"), "refused"),
        (fails(400, "Filtered", code="content_filter"), "refused"),
        (truncated(), "truncated"),
        (says(""), "empty"),
        (says("The title is Mor."), "malformed"),
        (says('```json\n{"title": ""}\n```'), "malformed"),
        (web_page(), "not_api"),
        (Step(body="{}"), "not_api"),
        (Step(body='{"choices": [{"message": {"content": 5}}]}'), "not_api"),
        (Step(body='{"error": {"code": 502, "message": "Upstream"}}'), "server"),
        (fails(400, "Too many", code="context_length_exceeded"), "too_long"),
        (slowly(5, GOOD), "timeout"),
    ],
)
def test_an_unusable_answer_is_a_fault_and_is_not_remembered(server, step, kind):
    server.script(step, GOOD)
    timeout = 0.2 if kind == "timeout" else None
    fault = fault_from(ModelClient(server.settings(retries=0, timeout=timeout)))
    assert fault.kind == kind
    english = str(fault)
    with speaking("cs"):
        assert str(fault) != english
    assert ModelClient(server.settings()).structured(asking(), Title).title == "Mor"


def test_json_is_taken_out_of_a_fence_and_from_behind_reasoning(server):
    server.script(says('<think>{"a"}</think>Here:\n```json\n{"title": "Mor"}\n```'))
    assert ModelClient(server.settings()).structured(asking(), Title).title == "Mor"


@pytest.mark.parametrize(
    "lacks",
    [
        {"tools"},
        {"vision"},
        {"tools", "json_schema"},
        {"temperature", "max_tokens"},
        {"tools", "vision", "json_schema", "json_object"},
    ],
)
def test_what_a_server_lacks_is_left_out_and_remembered(lacks):
    def request(text):
        content = [{"type": "text", "text": text}, IMAGE]
        return Request([{"role": "user", "content": content}], [SEARCH], Title, True)

    with ScriptedModel(default=GOOD, lacks=lacks) as server:
        client = ModelClient(server.settings())
        client.complete(request("first"))
        assert len(server.requests) == len(lacks) + 1
        client.complete(request("second"))
        assert len(server.requests) == len(lacks) + 2
    last = server.requests[-1]
    assert ("tools" in last) == ("tools" not in lacks)
    # A schema is enforced only where no tools are offered; otherwise the prompt gives it.
    is_enforced = lacks == {"tools"}
    assert ("json_schema" in last.get("response_format", {})) == is_enforced
    assert ("JSON Schema" in prompt_of(last)) != is_enforced
    assert "second" in prompt_of(last)


def test_a_rejection_that_doing_with_less_does_not_cure_teaches_nothing(server):
    server.default = fails(400, "No")
    client = ModelClient(server.settings())
    assert fault_from(client).kind == "rejected"
    assert client.dialect.json == "schema"


def test_a_template_without_a_system_role_gets_the_instructions_from_the_user(server):
    server.script(fails(400, "System role not supported"), GOOD)
    ModelClient(server.settings()).structured(asking(), Title)
    (message,) = server.requests[1]["messages"]
    assert message["role"] == "user"
    assert message["content"].startswith("Be brief.")


def test_azure_gets_its_deployment_version_and_key_header(server):
    server.script(GOOD)
    settings = server.settings(base_url=server.url.removesuffix("/v1"), api_version="2024-10-21")
    ModelClient(settings).structured(asking(), Title)
    assert server.paths == ["/openai/deployments/scripted/chat/completions?api-version=2024-10-21"]
    assert server.headers[0]["api-key"] == KEY
    assert "max_completion_tokens" in server.requests[0]


def test_a_local_server_needs_no_key(server):
    server.script(GOOD)
    assert ModelClient(server.settings(api_key=None)).structured(asking(), Title).title == "Mor"


def test_unusable_settings_are_named_before_anything_is_sent(server):
    without_scheme = server.url.removeprefix("http://")
    assert fault_from(ModelClient(server.settings(base_url=without_scheme))).kind == "address"
    assert fault_from(ModelClient(server.settings(api_key="sk-příliš\nkey"))).kind == "key"
    assert (
        fault_from(
            ModelClient(server.settings(api_key=None, base_url=server.url[:-3], api_version="1"))
        ).kind
        == "key"
    )
    assert not server.requests


def test_the_key_reaches_no_message_log_or_cache(server, home, caplog):
    caplog.set_level(logging.DEBUG)
    server.script(says({"title": f"Bearer {KEY}"}), fails(500, f"Bad header {KEY}"), bad_key())
    client = ModelClient(server.settings(retries=0))
    shown = [client.structured(asking("echo"), Title).title]
    shown += ["".join(traceback.format_exception(fault_from(client))) for _ in range(2)]
    stored = [path.read_text(encoding="utf-8") for path in home.rglob("*.json")]
    assert stored
    assert KEY not in "".join([*shown, *stored, caplog.text, client.stopped])


def test_a_reply_is_paid_for_once_for_each_model_and_input(server):
    server.default = GOOD
    ModelClient(server.settings()).structured(asking(), Title)
    again = ModelClient(server.settings())
    again.structured(asking(), Title)
    assert (again.usage.calls, again.usage.cached_calls, again.usage.prompt_tokens) == (0, 1, 0)
    again.structured(asking("Another?"), Title)
    ModelClient(server.settings(model="other")).structured(asking(), Title)
    ModelClient(server.settings(cache=False)).structured(asking(), Title)
    assert len(server.requests) == 4


def test_replay_repeats_a_run_with_its_failures_and_never_calls(tmp_path):
    with ScriptedModel(truncated(), GOOD, lacks={"json_schema"}) as server:
        live = ModelClient(server.settings(cache=False), cache_dir=tmp_path)
        fault_from(live)
        live.structured(asking("b"), Title)
        server.requests.clear()
        replay = ModelClient(server.settings(), cache_dir=tmp_path, replay=True)
        assert fault_from(replay).kind == "truncated"
        assert replay.structured(asking("b"), Title).title == "Mor"
        with pytest.raises(ModelFault, match="No reply"):
            replay.structured(asking("c"), Title)
        assert not server.requests


def test_a_damaged_reply_is_asked_again_and_a_newer_one_refused(server, tmp_path):
    server.default = GOOD
    client = ModelClient(server.settings(), cache_dir=tmp_path / "replies")
    client.structured(asking(), Title)
    (path,) = (tmp_path / "replies").rglob("*.json")
    path.write_bytes(b'{"vers')
    client.structured(asking(), Title)
    assert len(server.requests) == 2
    path.write_text(json.dumps({"version": 99}), encoding="utf-8")
    with pytest.raises(StorageError, match="newer"):
        client.structured(asking(), Title)


def test_an_unwritable_cache_stops_only_a_run_that_depends_on_it(server, home):
    server.default = GOOD
    (home / "cache").write_bytes(b"")
    client = ModelClient(server.settings())
    assert client.structured(asking(), Title).title == "Mor"
    assert "Cannot store" in client.notices()[0]
    with pytest.raises(StorageError):
        ModelClient(server.settings(), cache_dir=home / "cache").structured(asking(), Title)


def test_thirty_two_calls_are_under_way_at_once(server):
    everyone = threading.Barrier(32, timeout=30)
    server.default = lambda _: (everyone.wait(), GOOD)[1]
    client = ModelClient(server.settings())
    with ThreadPoolExecutor(32) as pool:
        list(pool.map(lambda n: client.structured(asking(str(n)), Title), range(32)))
    assert server.most_at_once == client.usage.calls == 32


@pytest.mark.parametrize("usage", [(100, 20), None])
def test_threads_together_pass_the_budget_by_one_call_at_most(server, usage):
    server.default = says({"title": "Mor"}, usage=usage)
    client = ModelClient(server.settings(token_budget=500))
    with ThreadPoolExecutor(16) as pool:
        futures = [pool.submit(client.structured, asking(f"{n:0300}"), Title) for n in range(16)]
    assert 500 <= client.usage.prompt_tokens + client.usage.completion_tokens < 620
    assert sum(future.exception() is None for future in futures) == len(server.requests)
    assert "budget" in client.stopped


def test_requests_are_spread_over_the_minute_and_held_by_retry_after(monkeypatch):
    slept = []
    clock = type("Clock", (), {"monotonic": lambda: 100.0, "sleep": slept.append})
    monkeypatch.setattr(limits, "time", clock)
    pace = limits.Pace(120)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: pace.wait(), range(4)))
    pace.hold(30)
    pace.wait()
    assert sorted(slept) == [0.5, 1.0, 1.5, 30]


def test_a_stream_gives_pieces_and_then_the_whole_reply(server, waits):
    server.script(fails(503), says("Pole 240 se neopakuje."))
    client = ModelClient(server.settings())
    *pieces, reply = client.stream(asking())
    assert len(pieces) > 1
    assert "".join(pieces) == reply.text == "Pole 240 se neopakuje."
    assert client.usage.completion_tokens == 20


def test_streamed_tool_calls_are_put_together_and_can_be_answered(server):
    server.script(
        calls_each(("search", {"title": "Žert"}), ("search", {"title": "Mor"})), says("Ano")
    )
    client = ModelClient(server.settings())
    (reply,) = client.stream(asking(), [SEARCH])
    assert [call.parse(Title).title for call in reply.tool_calls] == ["Žert", "Mor"]
    results = [call.result("nothing") for call in reply.tool_calls]
    server.lacks = {"tools"}
    assert (
        list(client.stream([*asking(), reply.as_message(), *results], [SEARCH]))[-1].text == "Ano"
    )
    assert {message["role"] for message in server.requests[-1]["messages"]} == {
        "system",
        "user",
        "assistant",
    }


def test_a_server_that_does_not_stream_is_read_whole(server):
    server.script(Step(body='{"choices": [{"message": {"content": "Ano"}}]}'))
    piece, reply = ModelClient(server.settings()).stream(asking())
    assert isinstance(reply, Reply)
    assert piece == reply.text == "Ano"


@pytest.mark.parametrize(
    ("step", "kind"),
    [
        (hangs_up(says("Pole 240 se")), "connection"),
        (web_page(), "not_api"),
        (Step(body="data: oops\n\n", headers={"Content-Type": "text/event-stream"}), "not_api"),
        (refuses(), "refused"),
        (bad_key(), "key"),
    ],
)
def test_a_failing_stream_raises_a_fault(server, step, kind):
    server.script(step)
    with pytest.raises(ModelFault) as caught:
        list(ModelClient(server.settings()).stream(asking()))
    assert caught.value.kind == kind
