"""Every imitated provider through every front: a lookup must reach the model's answer."""

import json

import pytest

from tests.batch.drafts import asking, write
from tests.provider.imitations import PROVIDERS, BareVllm, DeepSeek, Gateway
from tests.scripted_model import calls_each, prompt_of, reads, says
from titulka.provider.probe import SPECIMEN_NUMBER


class Diligent:
    """A model that looks two things up whenever it can, and then answers."""

    def __init__(self, answer):
        self.answer = answer
        #: For each answer, the results of lookups that it had before it.
        self.results_seen = []

    def __call__(self, request):
        results = [m["content"] for m in request["messages"] if m["role"] == "tool"]
        offered = {tool["function"]["name"]: tool["function"] for tool in request.get("tools", ())}
        if offered and not results:
            name = next(name for name in offered if name.startswith(("find_", "search_")))
            asked = offered[name]["parameters"]["properties"]
            return calls_each(
                *(
                    (name, dict.fromkeys(asked) | {next(iter(asked)): title})
                    for title in ("Mor", "Cizinec")
                )
            )
        self.results_seen.append(results)
        return self.answer(request)


@pytest.fixture(params=PROVIDERS, ids=lambda row: row[0].__name__)
def provider(request, monkeypatch):
    imitation, path, notice = request.param
    with imitation(default=Diligent(lambda _: reads())) as server:
        server.configure(monkeypatch)
        monkeypatch.setenv("TITULKA_MODEL_FOR", "all")
        server.path, server.notice = path, notice
        yield server


@pytest.fixture
def drafts(tmp_path):
    return write(
        tmp_path / "in.xml", [asking(f"r{n}", f"500 ## $a Poznámka {n}") for n in range(3)]
    )


def assert_lookups_reached(server, answers):
    lookups = 0 if isinstance(server, BareVllm) else 2
    assert [len(results) for results in server.default.results_seen] == [lookups] * answers


def assert_told_once(server, output):
    if server.notice:
        assert " ".join(output.split()).count(server.notice) == 1
    else:
        assert not any(words in output for words in ("takes no", "is off"))


def unread(run, out):
    return json.loads(run("batch", "status", out, "--json").stdout)["unread"]


def test_suggest(run, provider, drafts):
    result = run("suggest", drafts)
    assert result.exit_code == 0
    assert_lookups_reached(provider, 3)
    assert_told_once(provider, result.output)
    assert provider.paths[-1].partition("?")[0] == provider.path


def test_chat(run, provider):
    provider.default.answer = lambda _: says("Camus wrote it.")
    result = run("chat", input="Who wrote that novel about a plague?\n")
    assert result.stdout.count("Camus wrote it.") == 1
    assert_lookups_reached(provider, 1)
    assert_told_once(provider, result.output)
    assert all(request["stream"] for request in provider.requests)


def test_batch(run, provider, drafts, tmp_path):
    result = run("batch", drafts, "--out", tmp_path / "out")
    assert result.exit_code == 0 and not unread(run, tmp_path / "out")
    assert_lookups_reached(provider, 3)
    assert_told_once(provider, result.output)


def test_batch_files(run, provider, drafts, tmp_path):
    run("batch", drafts, "--out", tmp_path / "out", "--requests")
    result = run("batch", "collect", tmp_path / "out", "--wait")
    assert result.exit_code == 0 and not unread(run, tmp_path / "out")
    assert_lookups_reached(provider, 3)
    assert_told_once(provider, result.output)
    assert not provider.requests


def test_doctor(run, provider, monkeypatch):
    def answer(request):
        if any(isinstance(message["content"], list) for message in request["messages"]):
            return says(SPECIMEN_NUMBER)
        return says({"title": "Mor"}) if len(prompt_of(request)) < 1000 else reads()

    monkeypatch.setattr("titulka.doctor.ocr_available", lambda: False)
    provider.default.answer = answer
    result = run("doctor", "--json")
    lines = [json.loads(line) for line in result.stdout.splitlines()][4:-1]
    assert [line["subject"] for line in lines] == [
        "model",
        "schema",
        "tools",
        "vision",
        "streaming",
        "reading",
    ]
    limited = {Gateway: ["tools"], BareVllm: ["tools"], DeepSeek: ["schema"]}.get(
        type(provider), []
    )
    assert [line["subject"] for line in lines if line["outcome"] != "ok"] == limited
    assert result.exit_code == 0
