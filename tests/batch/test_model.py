import json
import re
from functools import partial

import pytest

from tests.batch.drafts import asking, book, mark, suggestions_in, write
from tests.drafts import NAME, draft
from tests.live.conftest import TRANSLATED, WIKIDATA
from tests.live.servers import Endpoint
from tests.provider.imitations import OpenAI, SmallQueue
from tests.scripted_model import ScriptedModel, bad_key, calls, fails, hangs_up, reads, work
from titulka import load_settings
from titulka.batch import Batch, model_pass, rounds
from titulka.provider.faults import ModelFault

RECALLED = reads(
    work(
        "Mor",
        authors=["Albert Morel"],
        languages=["cze"],
        original_language="fre",
        original_title="La Peste",
        original_source="memory",
    )
)


def looks_up_first(request):
    return (
        RECALLED if request["messages"][-1]["role"] == "tool" else calls("find_work", title="Mor")
    )


@pytest.fixture
def server(monkeypatch):
    with ScriptedModel(default=RECALLED) as server:
        server.configure(monkeypatch)
        monkeypatch.setenv("TITULKA_RETRIES", "0")
        monkeypatch.setenv("TITULKA_REPAIRS", "0")
        yield server


@pytest.fixture
def command(tmp_path, out):
    """A batch with six different records for the model and one that does not need it."""
    records = [book("plain"), *(asking(f"r{n}", f"500 ## $a Poznámka {n}") for n in range(6))]
    return ["batch", write(tmp_path / "in.xml", records), "--out", out]


def read_by_model(out):
    return sum(s["reading"]["reader"] == "model" for s in suggestions_in(out))


def test_open_records_are_read_once_and_no_more_at_a_time_than_allowed(run, server, command, out):
    server.latency = 0.1
    assert run(*command, "--offline").exit_code == 0 and not server.requests
    result = run(*command, "--concurrency", 4)
    assert "calls 6" in result.stderr and read_by_model(out) == 6
    assert 1 < server.most_at_once <= 4
    run(*command)
    run(*command, "--restart")
    assert len(server.requests) == read_by_model(out) == 6


@pytest.mark.parametrize("fault", [bad_key(), fails(500), hangs_up()])
def test_records_that_the_service_failed_are_read_by_the_next_run(run, server, command, out, fault):
    server.script(RECALLED, RECALLED)
    server.default = fault
    result = run(*command, "--concurrency", 1)
    assert result.exit_code == 0 and "Not read by the model: 4 records" in result.stderr
    assert len(suggestions_in(out)) == 7 and read_by_model(out) == 2
    server.default, before = RECALLED, len(server.requests)
    assert "Not read" not in run(*command).stderr
    assert len(server.requests) - before == 4 and read_by_model(out) == 6
    assert not any(
        "without the model" in notice for s in suggestions_in(out) for notice in s["notices"]
    )


def test_a_service_that_is_down_is_not_tried_for_every_record(run, server, command, monkeypatch):
    monkeypatch.setattr(model_pass, "_OUTAGE_RECORDS", 1)
    server.default, server.latency = fails(503), 0.05
    assert "Not read by the model: 6 records" in run(*command, "--concurrency", 1).stderr
    assert len(server.requests) < 6


def test_each_finished_run_has_its_own_budget(run, server, command, out):
    for spent in (2, 4):
        assert "budget is used up" in run(*command, "--token-budget", 200).stderr
        assert len(server.requests) == read_by_model(out) == spent


def test_a_record_that_was_decided_is_not_given_to_the_model(run, server, command, out):
    run(*command, "--offline")
    mark(out / "review.xlsx", r0="reject")
    run("batch", "apply", out)
    run(*command)
    assert len(server.requests) == 5


def test_no_call_is_made_without_room_for_its_reply(run, server, command, monkeypatch):
    monkeypatch.setattr(model_pass, "_ROOM_BYTES", 2**60)
    result = run(*command)
    assert result.exit_code == 2 and "the disk is full" in result.stderr and not server.requests


def answered(server, requests, folder):
    results = folder / f"results-{requests.name}"
    results.write_bytes(server.batch_results(requests.read_bytes()))
    return results


def test_rounds_by_hand(run, server, command, out, tmp_path, monkeypatch):
    server.default = looks_up_first
    for _ in range(2):
        assert "Round 1 awaits its results (requests: 6)" in run(*command, "--requests").stdout
    monkeypatch.delenv("TITULKA_MODEL")
    first = answered(server, out / "requests" / "round-1.jsonl", tmp_path)
    for _ in range(2):
        assert "Round 2 awaits" in run("batch", "results", out, first).stdout
    last = run(
        "batch", "results", out, answered(server, out / "requests" / "round-2.jsonl", tmp_path)
    )
    assert last.exit_code == 0 and "Round" not in last.stdout and "calls 12," in last.stderr
    assert read_by_model(out) == 6 and not server.requests


def test_a_round_waits_for_all_its_files_and_asks_failed_lines_again(
    run, server, command, out, tmp_path, monkeypatch
):
    monkeypatch.setattr(rounds, "RequestFiles", partial(rounds.RequestFiles, max_requests=3))
    run(*command, "--requests")
    server.script(fails(500), fails(400))
    result = run(
        "batch", "results", out, answered(server, out / "requests" / "round-1.jsonl", tmp_path)
    )
    assert re.findall(r"round-[\d-]+", result.stdout) == ["round-1-2"]
    result = run(
        "batch", "results", out, answered(server, out / "requests" / "round-1-2.jsonl", tmp_path)
    )
    assert "Round 2 awaits its results (requests: 1)" in result.stdout
    result = run(
        "batch", "results", out, answered(server, out / "requests" / "round-2.jsonl", tmp_path)
    )
    assert "Round" not in result.stdout and read_by_model(out) == 5


def test_rounds_through_the_provider_are_paid_for_once(run, server, command, out):
    server.default, server.batch_polls = looks_up_first, 1
    run(*command, "--requests")
    assert "not submitted yet" in run("batch", "collect", out).stderr
    for _ in range(2):
        assert "batch_1" in run("batch", "submit", out).stdout
    assert "Requests are with the provider" in run(*command).stderr
    assert "in_progress" in run("batch", "collect", out).stderr
    server.batch_polls = 0
    assert run("batch", "collect", out, "--wait").exit_code == 0
    assert len(server.batches) == 2 and read_by_model(out) == 6 and not server.requests
    assert run("batch", "collect", out, "--wait").exit_code == 0 and len(server.batches) == 2


def test_a_submission_that_broke_off_is_not_repeated_unasked(
    run, server, command, out, monkeypatch
):
    def broken(*_):
        raise ModelFault("timeout")

    run(*command, "--requests")
    with monkeypatch.context() as patch:
        patch.setattr(rounds.batchfile, "submit", broken)
        assert run("batch", "submit", out).exit_code == 2
    assert "may have taken it" in run("batch", "submit", out).stderr and not server.batches
    assert run("batch", "submit", out, "--again").exit_code == 0 and len(server.batches) == 1


def test_rounds_keep_to_the_budget(run, server, command, out):
    run(*command, "--requests", "--token-budget", 200)
    result = run("batch", "collect", out, "--wait")
    assert "budget is used up" in result.stderr and read_by_model(out) == 2
    assert json.loads(run("batch", "status", out, "--json").stdout)["unread"] == 4


def unread(run, out):
    return json.loads(run("batch", "status", out, "--json").stdout)["unread"]


def test_a_round_keeps_under_the_token_limit(run, server, command, out, monkeypatch):
    run(*command, "--requests")
    with Batch.open(out, load_settings()) as batch:
        whole = rounds.current_round(batch).tokens
    monkeypatch.setenv("TITULKA_BATCH_TOKENS", str(whole * 5 // 12))
    assert "(requests: 2)" in run(*command, "--requests").stdout
    monkeypatch.delenv("TITULKA_BATCH_TOKENS")
    run("batch", "collect", out, "--wait")
    assert [batch["total"] for batch in server.batches.values()] == [2, 2, 2]
    assert unread(run, out) == 0


@pytest.mark.parametrize("at_once", [False, True])
def test_rounds_shrink_until_the_providers_queue_takes_them(
    run, command, out, monkeypatch, at_once
):
    with SmallQueue(default=RECALLED) as server:
        server.at_once = at_once
        server.configure(monkeypatch)
        run(*command, "--requests")
        result = run("batch", "collect", out, "--wait")
    assert result.exit_code == 0 and "batch_tokens" in result.stderr
    assert server.refused == [6] and unread(run, out) == 0


def test_a_queue_that_takes_nothing_ends_the_waiting(run, command, out, monkeypatch):
    with SmallQueue(default=RECALLED) as server:
        server.most_requests = 0
        server.configure(monkeypatch)
        run(*command, "--requests")
        result = run("batch", "collect", out, "--wait")
    assert "Enqueued token limit" in result.stderr and server.refused[-1] == 1
    assert unread(run, out) == 6


def test_a_rejected_request_ends_the_rounds_and_is_asked_by_the_next_run(run, server, command, out):
    server.script(fails(400, "No"))
    run(*command, "--requests")
    assert "rejected the request" in run("batch", "collect", out, "--wait").stderr
    assert len(server.batches) == unread(run, out) == 1
    assert "(requests: 1)" in run(*command, "--requests").stdout
    run("batch", "collect", out, "--wait")
    assert unread(run, out) == 0


def test_an_error_file_read_twice_changes_the_requests_once(
    run, command, out, tmp_path, monkeypatch
):
    with OpenAI(default=RECALLED) as server:
        server.configure(monkeypatch)
        run(*command, "--requests")
        errors = answered(server, out / "requests" / "round-1.jsonl", tmp_path)
        for _ in range(2):
            assert "Round 2 awaits" in run("batch", "results", out, errors).stdout
    request = json.loads((out / "requests" / "round-2.jsonl").read_bytes().splitlines()[0])
    assert request["url"] == "/v1/responses" and request["body"]["tools"]


def test_the_model_pass_keeps_what_a_live_source_found(run, server, out, tmp_path, monkeypatch):
    server.default = reads()
    record = draft("Skleněný most", TRANSLATED, author=f"100 1# {NAME} $7 xx0000101")
    with Endpoint(WIKIDATA) as wikidata:
        monkeypatch.setenv("TITULKA_LIVE", "wikidata")
        monkeypatch.setenv("TITULKA_WIKIDATA_URL", wikidata.url)
        run("batch", write(tmp_path / "in.xml", [record]), "--out", out)
    assert server.requests
    assert "Glass bridge" in str(suggestions_in(out)[0]["proposals"])
