"""Set-up through its routes: settings with no restart, the key, the indexes, who may do it."""

import gzip
import logging
import sys
import threading
import time

import pytest
from starlette.requests import HTTPConnection

from tests.indexes.made_up import person, translation
from tests.indexes.test_updating import library  # noqa: F401 (points every download at loopback)
from tests.scripted_model import KEY, ScriptedModel, reads, says
from titulka.formats import dumps
from titulka.settings import load_settings
from titulka.web import Access

TOKEN = "a-token-of-some-length"


@pytest.fixture(autouse=True)
def no_real_live_source(monkeypatch):
    monkeypatch.setenv("TITULKA_Z3950_URL", "127.0.0.1:9")
    monkeypatch.setenv("TITULKA_WIKIDATA_URL", "http://127.0.0.1:9/sparql")


def save(client, **values):
    return client.post("/ui/setup/settings", json={"values": values})


def finished(client, subject):
    """The outcomes and messages of the job, once it has ended."""
    for _ in range(2400):
        job = client.get("/ui/setup").json()["jobs"][subject]
        if not job["running"]:
            return [(each["outcome"], each["message"]) for each in job["results"]]
        time.sleep(0.05)
    raise AssertionError("the job did not end")


def refusal(response):
    return response.json()["error"]["message"]


def upload(client, index, data, name="export.xml"):
    return client.post("/ui/setup/import", params={"index": index, "name": name}, content=data)


def test_a_setting_applies_at_once_and_is_kept(client):
    assert client.get("/ui/setup-status").json()["first_start"]
    assert (
        save(client, sigla=" bod001 ", library_system="koha").json()["values"]["sigla"] == "BOD001"
    )
    draft = client.post("/ui/periodical", json={"title": "Zvon", "form": "časopis"})
    assert "BOD001" in draft.text
    assert (load_settings().sigla, load_settings().library_system) == ("BOD001", "koha")
    assert not client.get("/ui/setup-status").json()["first_start"]
    save(client, sigla="")
    assert load_settings().sigla is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_file_written_by_hand_keeps_its_comments_and_other_keys(start, home, encoding):
    text = '# Městská knihovna\r\nretries = 1\r\n[rules]\r\nrole-code-missing = "off"'
    (home / "config.toml").write_bytes(text.encode(encoding))
    save(start(), sigla="ABA001", original_labels=True).raise_for_status()
    settings = load_settings()
    assert (settings.sigla, settings.original_labels) == ("ABA001", True)
    assert settings.rules == {"role-code-missing": "off"}
    assert "# Městská knihovna\nretries = 1" in (home / "config.toml").read_text("utf-8")


@pytest.mark.parametrize("text", ["sigla = ", "version = 99"])
def test_a_file_that_cannot_be_read_is_not_overwritten(client, home, text):
    (home / "config.toml").write_text(text)
    assert "config.toml" in refusal(save(client, sigla="ABA001"))
    assert (home / "config.toml").read_text() == text
    assert client.get("/ui/setup").json()["values"]["sigla"] is None


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"sigla": "ABA 001"}, "sigla"),
        ({"library_system": "papír"}, "library_system"),
        ({"live": "nkp,jinde"}, "live"),
        ({"contact": "paní Nováková"}, "contact"),
        ({"base_url": "127.0.0.1:9"}, "must begin"),
        ({"base_url": "http://eva:heslo@127.0.0.1:9"}, "no password"),
        ({"api_key": "sk-abc def"}, "stray character"),
        ({"model": "two\nlines"}, "model"),
        ({"model": True}, "model"),
        ({"token": "x"}, "cannot be changed here"),
        ({"authority_url": "http://127.0.0.1:9"}, "cannot be changed here"),
    ],
)
def test_a_bad_value_is_named_and_nothing_is_saved(client, home, values, cause):
    response = save(client, provenance=True, **values)
    assert response.status_code == 422 and cause in refusal(response)
    assert not (home / "config.toml").exists()


def test_a_model_is_turned_on_tested_and_turned_off(client):
    with ScriptedModel(default=says("OK")) as server:
        save(client, model="scripted", base_url=server.url, api_key=KEY).raise_for_status()
        assert client.get("/ui/status").json()["model"]["name"] == "scripted"
        client.post("/ui/setup/test-model").raise_for_status()
        outcome, message = finished(client, "model")[0]
    assert outcome == "ok" and "scripted" in message
    assert "model" not in save(client, model="").json()["jobs"]
    assert client.get("/ui/status").json()["model"] is None
    assert "model's name" in refusal(client.post("/ui/setup/test-model"))


def test_the_key_is_never_shown(client, home, caplog):
    caplog.set_level(logging.DEBUG, "titulka")
    saved = save(client, model="m", base_url="http://127.0.0.1:9/v1", api_key=KEY)
    assert saved.json()["values"]["api_key"] is True
    shown = saved.text + client.get("/ui/setup").text + client.get("/ui/status").text
    assert KEY not in shown + caplog.text
    assert sys.platform == "win32" or (home / "config.toml").stat().st_mode & 0o077 == 0


def test_the_key_goes_to_a_new_address_only_when_typed_again(client):
    with ScriptedModel(default=says("OK")) as old, ScriptedModel(default=says("OK")) as new:
        save(client, model="scripted", base_url=old.url, api_key=KEY)
        assert save(client, model="other", base_url=old.url + "/").json()["values"]["api_key"]

        assert not save(client, base_url=new.url).json()["values"]["api_key"]
        assert load_settings().api_key is None
        client.post("/ui/setup/test-model")
        finished(client, "model")
        assert new.headers and KEY not in str(new.headers)

        save(client, api_key=KEY)
        client.post("/ui/setup/test-model")
        finished(client, "model")
        assert KEY in str(new.headers[-1])


def test_clearing_the_address_does_not_send_the_key_to_openai(client):
    save(client, base_url="http://127.0.0.1:9/v1", api_key=KEY)
    assert not save(client, base_url="").json()["values"]["api_key"]
    assert load_settings().api_key is None


def test_a_key_put_in_the_file_meanwhile_does_not_follow_the_address(client, home):
    save(client, base_url="http://127.0.0.1:9/first")
    (home / "config.toml").write_text(f'base_url = "http://127.0.0.1:9/second"\napi_key = "{KEY}"')
    save(client, base_url="http://127.0.0.1:9/first")
    assert load_settings().api_key is None


def test_a_key_from_the_environment_fixes_the_address(start, monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    client = start()
    assert client.get("/ui/setup").json()["fixed"]["base_url"] == "OPENAI_API_KEY"
    assert "OPENAI_API_KEY" in refusal(save(client, base_url="http://127.0.0.1:9/v1"))


def test_a_download_that_broke_off_is_resumed_after_a_restart(serving, library):  # noqa: F811
    library.cuts = [300, 0, 0]
    with serving() as client:
        client.post("/ui/setup/download", json={"index": "authorities"})
        assert finished(client, "authorities")[0][0] == "failed"
    library.cuts = []
    with serving() as client:
        assert client.get("/ui/setup").json()["indexes"]["authorities"]["unfinished_bytes"] == 300
        client.post("/ui/setup/download", json={"index": "authorities"})
        assert finished(client, "authorities") == [("ok", "Downloaded: 30 records.")]
        assert library.starts[-1] == 299
        assert not client.get("/api/lookup", params={"q": "autor7"}).json()["sample"]


def test_a_job_shows_progress_runs_once_and_can_be_stopped(client, monkeypatch):
    reported, go_on = threading.Event(), threading.Event()

    def update_slowly(settings, name, progress):
        progress("Downloading", 3, 10)
        reported.set()
        go_on.wait(30)
        progress("Downloading", 4, 10)

    monkeypatch.setattr("titulka.web.setup.index_jobs.update_index", update_slowly)
    client.post("/ui/setup/download", json={"index": "authorities"})
    reported.wait(30)
    assert upload(client, "authorities", b"x").status_code == 409
    job = client.post("/ui/setup/stop", json={"subject": "authorities"}).json()["jobs"][
        "authorities"
    ]
    assert (job["done"], job["total"], job["stopping"]) == (3, 10, True)
    go_on.set()
    assert finished(client, "authorities") == [("limited", "Stopped.")]


def test_an_export_may_exceed_the_upload_limit(start, home):
    client = start(access=Access(upload_megabytes=1))
    export = dumps([translation(1, "Mor", "Peste"), person(2)], "marcxml") + b" " * 1_100_000
    upload(client, "precedents", export).raise_for_status()
    read, left_out = finished(client, "precedents")
    assert read == ("ok", "Read: 1 record.") and "Left out: 1 record." in left_out[1]
    assert client.get("/ui/status").json()["precedents"]["records"] == 1
    assert [path.name for path in home.iterdir() if path.is_file()] == []


@pytest.mark.parametrize(
    "data",
    [b"", b"PK\3\4 a spreadsheet", gzip.compress(b"<collection>")[:-9]],
    ids=["empty", "spreadsheet", "cut gzip"],
)
def test_a_useless_upload_is_named(client, data):
    upload(client, "precedents", data, "přírůstky.xlsx")
    ((outcome, message),) = finished(client, "precedents")
    assert outcome == "failed" and "přírůstky.xlsx" in message


def test_the_exam_states_its_cost_first_and_its_result_is_kept(serving):
    with ScriptedModel(default=reads()) as server, serving() as client:
        save(client, model="scripted", base_url=server.url)
        assert "tokens" in client.get("/ui/setup/exam").json()["cost"] and server.requests == []
        client.post("/ui/setup/exam").raise_for_status()
        assert finished(client, "model") == [] and server.requests
    with serving() as client:
        assert client.get("/ui/setup").json()["exam"]["passed"] is False
        assert save(client, model="another").json()["exam"] is None


def test_live_sources_say_what_they_send_and_can_be_tested(client):
    state = save(client, live="nkp").json()
    assert state["values"]["live"] == ["nkp"] and all(each["sends"] for each in state["live"])
    client.post("/ui/setup/test-live")
    assert finished(client, "live")[0][0] == "failed"


def test_an_offline_server_connects_to_nothing(start, library):  # noqa: F811
    response = start(offline=True).post("/ui/setup/download", json={"index": "authorities"})
    assert "--offline" in refusal(response) and library.starts == []


@pytest.mark.parametrize(
    ("access", "headers"),
    [
        (Access(TOKEN), {"X-Forwarded-For": "127.0.0.2"}),
        (Access(TOKEN), {"Forwarded": "for=127.0.0.2"}),
        (Access(TOKEN, shared=True, names=frozenset({"knihovna"})), {"Host": "knihovna"}),
        (Access(TOKEN, proxied=frozenset({"titulka.example.org"})), {}),
    ],
)
def test_only_the_machine_itself_may_set_up(start, home, access, headers):
    client = start(access=access, quit=lambda: pytest.fail("it was told to quit"))
    client.headers.update({"Authorization": f"Bearer {TOKEN}", **headers})
    assert not any(client.get("/ui/setup-status").json().values())
    answers = [client.get("/ui/setup"), save(client, sigla="ABA001"), client.post("/ui/setup/quit")]
    answers.append(upload(client, "precedents", b"x"))
    assert [answer.status_code for answer in answers] == [403] * 4
    assert not (home / "config.toml").exists()


def test_a_client_from_elsewhere_is_not_local_whatever_it_calls_the_server():
    def request(address):
        headers = [(b"host", b"127.0.0.1:8000")]
        return HTTPConnection({"type": "http", "headers": headers, "client": (address, 50000)})

    assert Access().is_local(request("127.0.0.1")) and not Access().is_local(request("192.0.2.7"))


def test_another_site_cannot_save_settings(client):
    client.headers["Origin"] = "https://example.org"
    assert save(client, sigla="ABA001").status_code == 403


def test_the_page_cannot_quit_a_server_that_was_started_by_a_command(client):
    assert client.post("/ui/setup/quit").status_code == 403
