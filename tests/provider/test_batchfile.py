import json

import pytest
from pydantic import BaseModel

from tests.scripted_model import ScriptedModel, fails, prompt_of, says
from titulka.core.errors import InputError
from titulka.provider.batchfile import collect, load_results, submit
from titulka.provider.cache import ReplyCache
from titulka.provider.client import Deferred, ModelClient, ModelFault
from titulka.provider.request_files import RequestFiles


class Title(BaseModel):
    title: str


def echo(request):
    return says({"title": prompt_of(request).splitlines()[-1]})


def ask(client, title):
    return client.structured([{"role": "user", "content": title}], Title).title


def write_requests(server, folder, titles, **limits):
    with RequestFiles(folder / "requests.jsonl", **limits) as files:
        client = ModelClient(server.settings(), cache_dir=folder / "replies", defer=files)
        for title in titles:
            with pytest.raises(Deferred):
                ask(client, title)
    return files.paths


def replaying(server, folder):
    return ModelClient(server.settings(), cache_dir=folder / "replies", replay=True)


def test_requests_go_out_once_each_and_results_come_back_through_the_cache(server, tmp_path):
    server.default = echo
    (path,) = write_requests(server, tmp_path, ["Mor", "Žert", "Mor"])
    lines = [json.loads(line) for line in path.read_bytes().splitlines()]
    assert [(line["method"], line["url"]) for line in lines] == [
        ("POST", "/v1/chat/completions")
    ] * 2
    results_file = tmp_path / "results.jsonl"
    results_file.write_bytes(server.batch_results(path.read_bytes()))
    cache = ReplyCache(tmp_path / "replies")

    results = load_results(results_file, cache)

    assert (results.loaded, results.failed, results.usage.prompt_tokens) == (2, [], 200)
    assert load_results(results_file, cache).usage.calls == 0
    assert ask(replaying(server, tmp_path), "Žert") == "Žert"
    assert not server.requests


def test_files_are_split_at_the_limits(server, tmp_path):
    paths = write_requests(server, tmp_path / "a", "abcde", max_requests=2)
    assert [path.name for path in paths] == [
        "requests.jsonl",
        "requests-2.jsonl",
        "requests-3.jsonl",
    ]
    limit = paths[0].stat().st_size - 1
    paths = write_requests(server, tmp_path / "b", "abc", max_bytes=limit)
    assert [len(path.read_bytes().splitlines()) for path in paths] == [1, 1, 1]


def test_an_interrupted_round_leaves_no_request_file(tmp_path):
    with pytest.raises(KeyboardInterrupt), RequestFiles(tmp_path / "out" / "r.jsonl") as files:
        files.add("0" * 64, {})
        raise KeyboardInterrupt
    assert not list((tmp_path / "out").iterdir())


def test_failed_lines_are_reported_and_no_failure_is_cached(server, tmp_path):
    server.script(fails(400, "Invalid image"), fails(500), echo)
    (path,) = write_requests(server, tmp_path, "abc")
    expired = {
        "custom_id": "f" * 64,
        "response": None,
        "error": {"code": "batch_expired", "message": "Late"},
    }
    foreign = {"custom_id": "../../elsewhere", "response": {"status_code": 200, "body": {}}}
    extra = f"{json.dumps(expired)}\n{json.dumps(foreign)}\n" + '{"custom_id": "cut'
    results_file = tmp_path / "results.jsonl"
    results_file.write_bytes(
        b"\xef\xbb\xbf" + server.batch_results(path.read_bytes()) + extra.encode()
    )

    results = load_results(results_file, ReplyCache(tmp_path / "replies"))

    assert results.loaded == 1
    assert [line.line for line in results.failed] == [2, 3, 4, 5, 6]
    assert "Late" in results.failed[2].reason
    (again,) = write_requests(server, tmp_path, "ab")
    assert len(again.read_bytes().splitlines()) == 2


def test_a_rejection_that_the_release_stored_is_asked_again(server, tmp_path):
    (path,) = write_requests(server, tmp_path, "a")
    key = json.loads(path.read_bytes())["custom_id"]
    stored = tmp_path / "replies" / key[:2] / f"{key}.json"
    stored.parent.mkdir(parents=True)
    stored.write_text('{"version": 1, "reply": {"rejection": "HTTP 400"}}', encoding="utf-8")
    assert write_requests(server, tmp_path, "a")
    stored.write_text(
        '{"version": 1, "reply": {"text": "{\\"title\\": \\"A\\"}"}}', encoding="utf-8"
    )
    assert ask(replaying(server, tmp_path), "a") == "A"


def test_a_file_that_holds_no_results_is_refused(server, tmp_path):
    (path,) = write_requests(server, tmp_path, "a")
    with pytest.raises(InputError, match="holds no OpenAI Batch results"):
        load_results(path, ReplyCache(tmp_path))
    with pytest.raises(InputError, match="Cannot read"):
        load_results(tmp_path / "missing.jsonl", ReplyCache(tmp_path))


def test_a_batch_is_submitted_and_collected(tmp_path):
    with ScriptedModel(default=echo, batch_polls=1) as server:
        (path,) = write_requests(server, tmp_path, ["Mor", "Žert"])
        client, cache = ModelClient(server.settings()), ReplyCache(tmp_path / "replies")
        batch_id = submit(client, path)
        running, ended = collect(client, batch_id, cache), collect(client, batch_id, cache)
        with pytest.raises(ModelFault):
            collect(client, "batch_unknown", cache)
    assert (running.results, running.status, running.total) == (None, "in_progress", 2)
    assert (ended.done, ended.results.loaded) == (2, 2)
    assert ask(replaying(server, tmp_path), "Mor") == "Mor"
