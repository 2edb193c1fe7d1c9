"""`titulka serve`: the web app and its JSON API."""

import webbrowser
from pathlib import Path
from threading import Thread

import click

from titulka.cli.options import lang_option, notice, offline_option, start
from titulka.config_file import is_first_start
from titulka.core.messages import tr
from titulka.web import Access, create_app, listen, serve
from titulka.web.access import SHORTEST_TOKEN, UPLOAD_MEGABYTES


@click.command("serve")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="N",
    help="Default: 8000; 0 takes any free port.",
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="ADDRESS",
    help="Default: 127.0.0.1. Any address but loopback needs the token setting.",
)
@click.option(
    "--allow-host",
    "names",
    multiple=True,
    metavar="NAME",
    help="A further host name that clients use; needs the token setting. Repeatable.",
)
@click.option(
    "--batch",
    "batch_folders",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Offer this folder of `titulka batch` for review. Repeatable.",
)
@click.option(
    "--max-upload",
    type=click.IntRange(1),
    default=UPLOAD_MEGABYTES,
    metavar="MB",
    help=f"The largest request (default: {UPLOAD_MEGABYTES}).",
)
@click.option("--open", "open_browser", is_flag=True, help="Open the page in the browser.")
@offline_option
@lang_option
def command(
    port: int,
    host: str,
    names: tuple[str, ...],
    batch_folders: tuple[Path, ...],
    max_upload: int,
    open_browser: bool,
    offline: bool,
) -> None:
    """Run the web app: workbench, chat, review queue, authorities, rulebook and a JSON API."""
    settings = start()
    access = Access.of(settings, host, names, max_upload)
    app = create_app(settings, access, batch_folders=batch_folders, offline=offline)
    with listen(host, port) as listener:
        shown = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        url = f"http://{f'[{shown}]' if ':' in shown else shown}:{listener.getsockname()[1]}/"
        notice(
            tr(
                f"Titulka běží na {url} (ukončí ji Ctrl+C)",
                f"Titulka is at {url} (Ctrl+C stops it)",
            )
        )
        for warning in _warnings(access):
            notice(warning)
        if open_browser:
            view = "#/setup" if is_first_start(settings.home) and not names else ""
            Thread(target=webbrowser.open, args=(url + view,), daemon=True).start()
        serve(app, listener)


def _warnings(access: Access) -> list[str]:
    unencrypted = tr(
        "Server je dostupný z jiných počítačů a spojení není šifrované; mimo důvěryhodnou síť "
        "použijte proxy s HTTPS.",
        "Other computers can reach the server, unencrypted; outside a trusted network, put it "
        "behind an HTTPS proxy.",
    )
    weak = tr(
        f"Token je kratší než {SHORTEST_TOKEN} znaků a lze jej uhodnout.",
        f"The token is under {SHORTEST_TOKEN} characters and could be guessed.",
    )
    return [text for text, due in ((unencrypted, access.shared), (weak, access.is_weak)) if due]
