"""`titulka doctor`: tries the set-up, and says what works."""

from dataclasses import asdict

import click
import orjson

from titulka.cli.options import lang_option, offline_option, start
from titulka.core.messages import tr
from titulka.doctor import probes
from titulka.provider.probe import Probe

_COLOURS = {"ok": "green", "limited": "yellow", "failed": "red"}


@click.command("doctor")
@click.option("--json", "as_json", is_flag=True, help="JSON Lines: subject, outcome, message.")
@offline_option
@lang_option
def command(as_json: bool, offline: bool) -> None:
    """Try the data folder, the indexes, OCR and the model, and say what works.

    The model gets a few short requests that hold none of your records. The exit status is 1 when
    something that is set up does not work.
    """
    failed = False
    for probe in probes(start(), offline=offline):
        failed |= probe.outcome == "failed"
        click.echo(orjson.dumps(asdict(probe)).decode() if as_json else _line(probe))
    if failed:
        raise click.exceptions.Exit(1)


def _line(probe: Probe) -> str:
    word = {"ok": "OK", "limited": tr("omezeně", "limited"), "failed": tr("CHYBA", "FAILED")}
    return click.style(f"{word[probe.outcome]:9}", fg=_COLOURS[probe.outcome]) + probe.message
