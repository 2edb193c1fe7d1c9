"""A real server on loopback, a client for it, and Chromium."""

import shutil
import threading
from contextlib import ExitStack, contextmanager

import httpx2
import pytest

from titulka.settings import load_settings
from titulka.web import create_app, listen
from titulka.web.serving import http_server


@contextmanager
def _serving(settings, access, options):
    server = http_server(create_app(settings or load_settings(), access, **options))
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        try:
            # Plain HTTP needs no certificates, and loading them takes longer than most tests.
            with httpx2.Client(base_url=url, timeout=90, trust_env=False, verify=False) as client:
                client.get("/static/icon.svg")
                yield client
        finally:
            server.should_exit = True
            thread.join(30)


@pytest.fixture
def serving():
    """`with serving() as client:` runs a server for the length of the block."""
    return lambda settings=None, access=None, **options: _serving(settings, access, options)


@pytest.fixture
def start(serving):
    """Starts a server that runs until the test ends, and gives its client."""
    with ExitStack() as stack:
        yield lambda *given, **options: stack.enter_context(serving(*given, **options))


@pytest.fixture
def client(start):
    return start()


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]  # fmt: skip
    api.expect.set_options(timeout=30_000)
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Opens the app. The test fails on a console error, or on a request to anywhere else.

    `refusals` are the HTTP statuses that it provokes, which Chromium logs as errors too.
    """
    faults = []
    with ExitStack() as stack:

        def open_page(client, view="", *, locale="en-GB", refusals=(), size=(1366, 768)):
            viewport = {"width": size[0], "height": size[1]}
            clipboard = ["clipboard-read", "clipboard-write"]
            context = browser.new_context(viewport=viewport, locale=locale, permissions=clipboard)
            stack.callback(context.close)
            page, url = context.new_page(), str(client.base_url)

            def log(message):
                provoked = any(f"status of {status}" in message.text for status in refusals)
                if message.type == "error" and not provoked:
                    faults.append(message.text)

            page.on("console", log)
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("request", lambda sent: url in sent.url or faults.append(sent.url))
            page.goto(f"{url}/{view}")
            return page

        yield open_page
    assert faults == []
