"""The double click: one server for one data folder, which the page can quit."""

import json
import subprocess
import sys

import httpx2
import pytest

from titulka.listening import listen

PROGRAM = """
import sys, webbrowser
from titulka.cli.launcher import main
webbrowser.open = lambda url: print(url, flush=True) or True
sys.exit(main())
"""


@pytest.fixture
def click():
    """Starts the launcher; gives its process and the address that it opens."""
    started = []

    def launch():
        pipe = subprocess.PIPE
        process = subprocess.Popen(
            [sys.executable, "-c", PROGRAM], stdout=pipe, stderr=pipe, text=True
        )
        started.append(process)
        return process, process.stdout.readline().strip()

    yield launch
    for process in started:
        process.kill()
        process.communicate()


def quit_at(url):
    base = url.removesuffix("#/setup")
    httpx2.post(f"{base}ui/setup/quit", timeout=90, trust_env=False).raise_for_status()


def test_a_second_click_finds_the_first_and_the_page_quits_it(click, home):
    first, url = click()
    assert url.endswith("/#/setup")
    second, again = click()
    assert again == url and second.wait(60) == 0 and first.poll() is None
    quit_at(url)
    assert first.wait(60) == 0
    assert "has ended" in (home / "titulka.log").read_text("utf-8")


def test_after_a_crash_it_starts_on_the_same_port(click, home):
    crashed, url = click()
    crashed.kill()
    crashed.wait()
    (home / "config.toml").write_text("")
    assert click()[1] == url.removesuffix("#/setup")


def test_a_port_that_another_program_took_is_left_to_it(click, home):
    with listen("127.0.0.1", 0) as taken:
        port = taken.getsockname()[1]
        (home / "launcher.json").write_text(json.dumps({"port": port, "release": "0.0.1"}))
        url = click()[1]
    assert url.startswith("http://127.0.0.1:") and f":{port}/" not in url


def test_it_says_that_another_version_is_still_running(click, home):
    click()
    note = home / "launcher.json"
    note.write_text(json.dumps(json.loads(note.read_text()) | {"release": "0.0.1"}))
    assert "0.0.1 is still running" in click()[0].communicate(timeout=90)[1]


def test_broken_settings_are_explained(click, home):
    (home / "config.toml").write_text("sigla = ")
    process, url = click()
    said = process.communicate(timeout=60)[1]
    assert (url, process.returncode) == ("", 2)
    assert "config.toml" in said and "Traceback" not in said
