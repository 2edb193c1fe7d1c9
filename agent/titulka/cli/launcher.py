"""What a double click runs: starts Titulka with no console, or finds the one that is running."""

import json
import logging
import os
import socket
import sys
import threading
import time
import webbrowser
from http.client import HTTPConnection, HTTPException
from importlib.metadata import version
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from titulka.config_file import configured_lang, data_folder, is_first_start
from titulka.core.atomic import replacing
from titulka.core.errors import SettingsError, StorageError, TitulkaError
from titulka.core.messages import set_default_lang, tr
from titulka.listening import listen
from titulka.logs import log_to, without_secrets

#: Of launcher.json.
FORMAT_VERSION = 1

_HOST = "127.0.0.1"
_LOG_NAME = "titulka.log"
#: A first start, with an antivirus reading every file, is slow.
_PATIENCE_SECONDS = 120
#: Its one user has no command line to turn to with a batch of many scans.
_UPLOAD_MEGABYTES = 1000
_log = logging.getLogger("titulka.cli.launcher")


class _LastStart(NamedTuple):
    port: int = 0
    release: str = ""


def main() -> int:
    set_default_lang(configured_lang())
    home = data_folder()
    try:
        launch(home)
    except Exception as error:
        _log.exception("Titulka could not start")
        cause = str(error)
        if not isinstance(error, TitulkaError):
            details = tr("Podrobnosti jsou v souboru", "The details are in")
            cause = f"{type(error).__name__}: {error}\n\n{details} {home / _LOG_NAME}"
        _tell(f"{tr('Titulku nelze spustit.', 'Titulka cannot start.')} {without_secrets(cause)}")
        return 2
    return 0


def launch(home: Path) -> None:
    """Returns at once if Titulka is already running, and else when it is told to quit."""
    try:
        home.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(
            tr(
                f"Datovou složku {home} nelze vytvořit ({error.strerror}).",
                f"Cannot create the data folder {home} ({error.strerror}).",
            )
        ) from None
    # The system frees this lock when its holder dies, so a crash leaves nothing to clear away.
    lock = FileLock(home / "launcher.lock")
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            held = lock.acquire(timeout=0.3)
        except Timeout:
            if _answers((running := _last_start(home)).port):
                _show_running(home, running)
                return
        else:
            with held:
                _serve(home)
            return
    raise TitulkaError(
        tr(
            "Titulka už běží, ale neodpovídá. Odhlaste se z počítače a znovu se přihlaste.",
            "Titulka is already running, but does not answer. Sign out of the computer and in again.",
        )
    )


def _serve(home: Path) -> None:
    log_file = RotatingFileHandler(home / _LOG_NAME, "a", 1_000_000, 1, encoding="utf-8")
    log_to(log_file, logging.DEBUG if "--verbose" in sys.argv else logging.INFO)

    from titulka.settings import load_settings

    settings = load_settings()
    with _listen(_last_start(home).port) as listener:
        port, release = listener.getsockname()[1], version("titulka")
        with replacing(home / "launcher.json") as file:
            facts = {"version": FORMAT_VERSION, "port": port, "release": release}
            file.write(json.dumps(facts).encode())
        _log.info("Titulka %s is starting on port %d", release, port)
        # Opened before the slow imports, so that the click is seen to work. The browser waits.
        threading.Thread(target=_open_browser, args=(home, port), daemon=True).start()

        from titulka.web import Access, create_app
        from titulka.web.serving import http_server, run

        def quit_server() -> None:
            server.should_exit = True

        access = Access.of(settings, upload_megabytes=_UPLOAD_MEGABYTES)
        server = http_server(create_app(settings, access, quit=quit_server))
        run(server, listener)
    _log.info("Titulka has ended")


def _listen(last_port: int) -> socket.socket:
    """On the last port if it is free, as open tabs and the browser's memory are tied to it."""
    try:
        return listen(_HOST, last_port)
    except SettingsError:
        return listen(_HOST, 0)


def _last_start(home: Path) -> _LastStart:
    try:
        facts = json.loads((home / "launcher.json").read_bytes())
        return _LastStart(int(facts["port"]) % 65536, str(facts["release"]))
    except (OSError, ValueError, KeyError, TypeError):
        return _LastStart()


def _answers(port: int) -> bool:
    connection = HTTPConnection(_HOST, port, timeout=2)
    try:
        connection.request("HEAD", "/static/icon.svg")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


def _show_running(home: Path, running: _LastStart) -> None:
    _open_browser(home, running.port)
    if running.release != (own := version("titulka")):
        _tell(
            tr(
                f"Ještě běží Titulka {running.release}. Ukončete ji tlačítkem Ukončit "
                f"a potom spusťte verzi {own} znovu.",
                f"Titulka {running.release} is still running. End it with its Quit button, "
                f"then start version {own} again.",
            )
        )


def _open_browser(home: Path, port: int) -> None:
    url = f"http://{_HOST}:{port}/{'#/setup' if is_first_start(home) else ''}"
    if not webbrowser.open(url):
        _tell(tr(f"Otevřete v prohlížeči adresu {url}", f"Open {url} in a browser."))


def _tell(message: str) -> None:
    if sys.platform == "win32":
        import ctypes

        information, in_front = 0x40, 0x10000
        ctypes.windll.user32.MessageBoxW(None, message, "Titulka", information | in_front)
    else:
        print(message, file=sys.stderr)


if __name__ == "__main__":
    # pythonw.exe has no standard streams, and libraries write to them unasked.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    sys.exit(main())
