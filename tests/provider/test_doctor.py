import json

import pytest

from tests.scripted_model import KEY, ScriptedModel, bad_key, calls, says
from titulka.indexes.folder import index_folder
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
    if "tools" in request:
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
