"""`titulka mcp`: the tools for another chat program, on standard input and output."""

from importlib.util import find_spec

import click

from titulka.cli.options import lang_option, offline_option, start
from titulka.core.errors import SettingsError
from titulka.core.messages import tr
from titulka.pipeline import Session


@click.command("mcp")
@offline_option
@lang_option
def command(offline: bool) -> None:
    """Offer suggest, check, authority lookup and the rulebook to a chat program.

    This is an MCP server on standard input and output; the chat program starts it.
    """
    settings = start()
    if find_spec("mcp") is None:
        raise SettingsError(
            tr(
                'Server MCP potřebuje doplněk: pip install "titulka[mcp]"',
                'The MCP server needs an extra: pip install "titulka[mcp]"',
            )
        )
    from titulka.mcp_server import serve

    serve(Session.open(settings, offline=offline))
