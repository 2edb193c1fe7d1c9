"""Host, Origin, token and size, and the command's refusals. Nothing listens beyond loopback."""

import os
import re
import signal
import subprocess
import sys

import httpx2
import pytest

from tests.web.books import Workbench, refusal
from titulka.core.errors import SettingsError
from titulka.settings import load_settings
from titulka.web import Access, guard, listen
from titulka.web.guard import STATIC

TOKEN = "made-up-token-for-the-tests"
LOOKUP = "/api/lookup?q=capek"


def test_a_foreign_host_or_origin_is_refused(client):
    port = client.base_url.port
    for host in ("other.example", f"localhost.other.example:{port}", "other.example@localhost", "192.0.2.7", "[", ""):  # fmt: skip
        assert refusal(client.get(LOOKUP, headers={"Host": host})) == (403, "forbidden")
    for origin in ("http://other.example", "null", "http://127.0.0.1:1", f"ftp://127.0.0.1:{port}"):
        response = client.post("/ui/benches", json={}, headers={"Origin": origin})
        assert refusal(response) == (403, "forbidden")
    for host in (f"localhost:{port}", f"[::1]:{port}"):
        assert client.get(LOOKUP, headers={"Host": host, "Origin": f"http://{host}"}).is_success


def test_every_answer_carries_the_policy(client):
    for path in ("/", "/static/app.js", LOOKUP, "/nothing"):
        policy = client.get(path).headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
    assert client.get("/static/app.js").headers["Content-Type"].startswith("text/javascript")
    assert client.get("/static/%2e%2e/app.py").status_code == 404


def test_the_scripts_write_no_markup():
    scripts = list(STATIC.rglob("*.js"))
    sinks = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|\beval\(")
    assert (
        scripts and [path.name for path in scripts if sinks.search(path.read_text("utf-8"))] == []
    )


def test_an_oversized_body_is_refused_with_or_without_its_length(start, home):
    client = start(access=Access(upload_megabytes=1))
    head = b'--b\r\nContent-Disposition: form-data; name="records"; filename="a"\r\n\r\n'
    body = [head, *[b"x" * 100_000] * 11]
    form = "multipart/form-data; boundary=b"
    routes = {"/api/check": "application/json", "/ui/batches": form, f"{Workbench(client).path}/input": form}  # fmt: skip
    for path, kind in routes.items():
        for content in (b"".join(body), iter(body)):
            response = client.post(path, content=content, headers={"Content-Type": kind})
            assert refusal(response) == (413, "too_large")
    assert not (home / "batches").exists()


def test_too_many_slow_requests_are_turned_away(client, monkeypatch):
    monkeypatch.setattr(guard, "MOST_POSTS", 0)
    assert refusal(client.post("/api/check", json={})) == (503, "busy")
    assert client.get(LOOKUP).is_success


def test_beyond_loopback_a_token_is_needed():
    for host in ("0.0.0.0", "::", "", "192.0.2.7", "catalogue.example"):
        with pytest.raises(SettingsError, match="needs a token"):
            Access.of(load_settings(token=" "), host)
        assert Access.of(load_settings(token=TOKEN), host).shared
    for host in ("127.0.0.1", "::1", "localhost"):
        assert Access.of(load_settings(), host).token is None
    with pytest.raises(SettingsError, match="needs a token"):
        Access.of(load_settings(), names=["catalogue.example"])


def test_the_token_as_a_header_and_as_a_cookie(start):
    # The rules are those of a shared server, while the socket is on loopback.
    client = start(access=Access.of(load_settings(token=TOKEN), "0.0.0.0", ["catalogue.example"]))
    for path in (LOOKUP, "/openapi.json", "/ui/status", "/ui/batches", f"{LOOKUP}&token={TOKEN}"):
        assert refusal(client.get(path)) == (401, "unauthorized")
    assert client.get("/").status_code == 401
    for wrong in ("Bearer", f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer žeton".encode()):
        assert client.get(LOOKUP, headers={"Authorization": wrong}).status_code == 401
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    for host, status in (("192.0.2.7:80", 200), ("Catalogue.example", 200), ("other.example", 403)):
        assert client.get(LOOKUP, headers=bearer | {"Host": host}).status_code == status
    assert client.get(LOOKUP, headers=bearer | {"Origin": "https://catalogue.example"}).is_success
    assert client.post("/ui/sign-in", json={"token": "guess"}).status_code == 401
    assert client.post("/ui/sign-in", json={"token": "x" * 5000}).status_code == 413
    cookie = client.post("/ui/sign-in", json={"token": TOKEN}).headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=strict" in cookie and TOKEN not in cookie
    assert client.get(LOOKUP).is_success


def test_the_command_refuses_before_it_listens(run, monkeypatch, tmp_path):
    monkeypatch.setattr("titulka.cli.serve.listen", lambda *_: pytest.fail("it went on to listen"))
    for arguments, words in ((["--host", "0.0.0.0"], "needs a token"), (["--batch", tmp_path], "not a batch folder")):  # fmt: skip
        result = run("serve", *arguments)
        assert result.exit_code == 2 and words in result.stderr


def test_a_port_in_use_is_one_sentence(run):
    with listen("127.0.0.1", 0) as taken:
        port = taken.getsockname()[1]
        result = run("serve", "--port", port)
    assert result.exit_code == 2
    assert result.stderr == f"titulka: Port {port} is already in use; choose another with --port.\n"


@pytest.mark.skipif(os.name == "nt", reason="a signal stands in for Ctrl+C")
def test_the_command_serves_until_interrupted():
    command = [sys.executable, "-m", "titulka", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline())[0]
            assert httpx2.get(url + LOOKUP, trust_env=False, timeout=60).json()["authorities"]
            process.send_signal(signal.SIGINT)
            assert (process.wait(60), process.stderr.read()) == (0, "")
        finally:
            process.kill()
