"""The `titulka` command: finds the subcommand, and turns failures into sentences."""

import atexit
import gc
import importlib
import io
import os
import sys

import click

from titulka.cli.usage import (
    HelpContext,
    errors_in_users_language,
    remember_arguments,
    translate_help,
)
from titulka.cli.verbose import offer_verbose
from titulka.core.errors import TitulkaError
from titulka.core.messages import tr

# Each command lives in the module of its name and is imported only when it runs.
_COMMANDS = {
    "suggest": "Propose title fields for draft records.",
    "check": "Check records against the rulebook, or fix them.",
    "rules": "Show the rulebook.",
    "authority": "Import, update and search the authority index.",
    "catalogue": "Import and update the index of precedents.",
    "decisions": "Show and withdraw the titles that are remembered.",
    "batch": "Process a file of new acquisitions.",
    "chat": "Talk to the assistant in the terminal.",
    "serve": "Run the web app and its JSON API.",
    "mcp": "Offer the tools to a chat program, as an MCP server.",
    "periodical": "Draft a title authority record for a periodical.",
    "work": "Draft authority records for works that have none.",
    "doctor": "Try the model and the indexes, and say what works.",
    "eval": "Score the proposals against the accepted baseline.",
}


class _Commands(click.Group):
    context_class = HelpContext

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        remember_arguments(ctx, args)
        with errors_in_users_language(ctx):
            return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"titulka.cli.{cmd_name}").command
        offer_verbose(command)
        translate_help(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        try:
            with errors_in_users_language(ctx):
                return super().invoke(ctx)
        except TitulkaError as error:
            click.echo(f"titulka: {error}", err=True)
        except BrokenPipeError:
            raise  # click ends quietly when a pager or `head` closes the pipe
        except Exception as error:
            if isinstance(error, click.ClickException | click.exceptions.Exit | click.Abort):
                raise
            if os.environ.get("TITULKA_DEBUG"):
                raise
            click.echo(f"titulka: {_unexpected(error)}", err=True)
        raise click.exceptions.Exit(2)


def _unexpected(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    cause = f"{type(error).__name__}: {error}"
    return tr(
        f"Vnitřní chyba ({cause}). Podrobnosti pro hlášení vypíše běh s TITULKA_DEBUG=1.",
        f"Internal error ({cause}). A run with TITULKA_DEBUG=1 prints the details for a report.",
    )


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--lang", type=click.Choice(["cs", "en"]), help="Language of messages.")
@click.version_option(package_name="titulka")
@click.pass_context
def cli(ctx: click.Context, lang: str | None) -> None:
    """Title fields of MARC 21 records under the Czech National Library's RDA guidelines."""
    ctx.meta["titulka.lang"] = lang


offer_verbose(cli)


def main() -> None:
    # Windows redirects output in its code page, which cannot hold most of what records contain.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # Records are many small objects without cycles; frequent collections only cost time.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)  # the last collection frees nothing that matters
    cli(prog_name="titulka")
