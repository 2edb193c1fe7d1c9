import json
import socket
from datetime import date

import pytest

from tests.live.servers import Endpoint
from tests.scripted_model import KEY, ScriptedModel, bad_key, calls, fails, reads, says
from titulka.evaluation.exam import ExamResult
from titulka.indexes.folder import index_folder
from titulka.model import store_result
from titulka.pages import ocr_available
from titulka.provider.probe import SPECIMEN_NUMBER


@pytest.fixture
def no_ocr(monkeypatch):
    monkeypatch.setattr("titulka.doctor.ocr_available", lambda: False)


def outcomes(result):
    return {
        line["subject"]: line["outcome"] for line in map(json.loads, result.stdout.splitlines())
    }


def obliging(request):
    if "tools" in request and request["messages"][-1]["role"] != "tool":
        return calls("find_work", title="Mor")
    if isinstance(request["messages"][-1]["content"], list):
        return says(SPECIMEN_NUMBER)
    return says({"title": "Mor"})


def test_a_fresh_install_is_limited_but_healthy(run):
    result = run("doctor", "--json")
    assert result.exit_code == 0
    assert outcomes(result) == {
        "folder": "ok",
        "authorities": "limited",
        "precedents": "limited",
        "ocr": "ok" if ocr_available() else "limited",
        "model": "limited",
    }


@pytest.mark.parametrize(
    ("lacks", "expected"), [((), "ok"), (("tools", "vision", "json_schema"), "limited")]
)
def test_each_ability_of_the_model_is_tried(run, monkeypatch, no_ocr, lacks, expected):
    with ScriptedModel(default=obliging, lacks=lacks) as server:
        server.configure(monkeypatch)
        result = run("doctor", "--json")
    found = outcomes(result)
    assert result.exit_code == 0
    assert found["model"] == found["streaming"] == "ok"
    assert found["schema"] == found["tools"] == found["vision"] == expected


def test_a_bad_key_fails_with_advice(run, monkeypatch, server, no_ocr):
    server.script(bad_key())
    server.configure(monkeypatch)
    result = run("doctor", "--lang", "cs")
    assert result.exit_code == 1
    assert "CHYBA" in result.stdout
    assert "Zkontrolujte OPENAI_API_KEY" in result.stdout
    assert KEY not in result.output


def test_offline_sends_nothing(run, monkeypatch, server, no_ocr):
    server.configure(monkeypatch)
    assert "not tried" in run("doctor", "--offline").stdout
    assert not server.requests


def test_a_damaged_index_fails_and_the_rest_is_still_tried(run, home, no_ocr):
    path = index_folder(home) / "authorities-1.sqlite"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"not a database" * 100)
    result = run("doctor", "--json")
    assert result.exit_code == 1
    assert outcomes(result)["authorities"] == "failed"
    assert "model" in outcomes(result)


def test_a_server_that_takes_a_call_but_not_its_result_is_found_out(
    run, monkeypatch, server, no_ocr
):
    def answer(request):
        has_result = any(message["role"] == "tool" for message in request["messages"])
        return fails(400, "Function call is wrong") if has_result else obliging(request)

    server.default = answer
    server.configure(monkeypatch)
    assert outcomes(run("doctor", "--json"))["tools"] == "limited"


def test_a_server_that_takes_no_tools_in_a_stream_is_found_out(run, monkeypatch, server, no_ocr):
    def answer(request):
        is_both = "tools" in request and request.get("stream")
        return fails(400, "Cannot use tools with stream") if is_both else obliging(request)

    server.default = answer
    server.configure(monkeypatch)
    found = outcomes(run("doctor", "--json"))
    assert (found["tools"], found["streaming"]) == ("ok", "limited")


def test_a_context_too_small_for_real_work_fails(run, monkeypatch, server, no_ocr):
    too_long = fails(400, "The request exceeds the available context size")
    server.default = lambda request: too_long if len(str(request)) > 3000 else obliging(request)
    server.configure(monkeypatch)
    result = run("doctor", "--json")
    assert (outcomes(result)["tools"], outcomes(result)["reading"]) == ("ok", "failed")
    assert result.exit_code == 1


def test_the_trust_in_the_model_is_told_with_its_reason(run, monkeypatch, server, no_ocr):
    server.configure(monkeypatch)
    assert "doctor --qualify" in run("doctor", "--offline").stdout
    passed = ExamResult(
        model="scripted", passed=True, right=39, asked=40, wrong_confirmed=0, day=date(2026, 1, 2)
    )
    store_result(passed, server.settings())
    assert "passed the exam (2026-01-02: 39 of 40" in run("doctor", "--offline").stdout
    monkeypatch.setenv("TITULKA_MODEL_TRUST", "adviser")
    assert "goes to review (model_trust = adviser)" in run("doctor", "--offline").stdout


def test_the_exam_states_its_cost_and_a_model_that_reads_nothing_fails(
    run, monkeypatch, server, no_ocr
):
    assert run("doctor", "--qualify").exit_code == 2
    server.default = reads()
    server.configure(monkeypatch)
    assert run("doctor", "--qualify", "--offline").exit_code == 2 and not server.requests
    result = run("doctor", "--qualify", "--json")
    assert "It costs about" in result.stderr
    assert (result.exit_code, outcomes(result)) == (1, {"trust": "failed"})
    assert "failed the exam" in run("doctor", "--offline").stdout


def test_an_exam_that_the_service_breaks_off_leaves_no_result(run, monkeypatch, server, no_ocr):
    server.default = bad_key()
    server.configure(monkeypatch)
    result = run("doctor", "--qualify")
    assert result.exit_code == 2 and "OPENAI_API_KEY" in result.stderr
    assert "To give it the exam" in run("doctor", "--offline").stdout


def test_the_live_sources_that_are_on_are_tried(run, monkeypatch, no_ocr):
    with Endpoint("") as wikidata, socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))  # ours, and not listening
        monkeypatch.setenv("TITULKA_LIVE", "nkp,wikidata")
        monkeypatch.setenv("TITULKA_Z3950_URL", f"127.0.0.1:{silent.getsockname()[1]}")
        monkeypatch.setenv("TITULKA_WIKIDATA_URL", wikidata.url)
        monkeypatch.setenv("TITULKA_CONTACT", "library@example.org")
        assert outcomes(run("doctor", "--json", "--offline"))["nkp"] == "limited"
        result = run("doctor", "--json")
    assert (outcomes(result)["nkp"], outcomes(result)["wikidata"]) == ("failed", "ok")
    assert result.exit_code == 1
