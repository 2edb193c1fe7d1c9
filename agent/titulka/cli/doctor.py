"""`titulka doctor`: tries the set-up, and says what works."""

import sys
from collections.abc import Iterator
from dataclasses import asdict

import click
import orjson

from titulka.cli.options import lang_option, notice, offline_option, start
from titulka.core.errors import SettingsError
from titulka.core.messages import tr
from titulka.doctor import probes
from titulka.provider.probe import Probe
from titulka.settings import Settings

_COLOURS = {"ok": "green", "limited": "yellow", "failed": "red"}


@click.command("doctor")
@click.option("--qualify", is_flag=True, help="Give the model its exam; the cost is stated first.")
@click.option("--json", "as_json", is_flag=True, help="JSON Lines: subject, outcome, message.")
@offline_option
@lang_option
def command(qualify: bool, as_json: bool, offline: bool) -> None:
    """Try the data folder, the indexes, OCR, the live sources and the model, and say what works.

    The model gets a few short requests that hold none of your records. The exit status is 1 when
    something that is set up does not work, or the model fails its exam.
    """
    settings = start()
    failed = False
    for probe in _exam(settings, offline) if qualify else probes(settings, offline=offline):
        failed |= probe.outcome == "failed"
        click.echo(orjson.dumps(asdict(probe)).decode() if as_json else _line(probe))
    if failed:
        raise click.exceptions.Exit(1)


def _exam(settings: Settings, offline: bool) -> Iterator[Probe]:
    from titulka.evaluation.exam import exam_cost, run_exam

    if offline or not settings.model:
        raise SettingsError(
            tr(
                "--qualify potřebuje model (TITULKA_MODEL) a nelze je spojit s --offline.",
                "--qualify needs a model (TITULKA_MODEL) and does not go with --offline.",
            )
        )
    cost = exam_cost(settings)
    notice(cost.describe())
    if sys.stdin.isatty():
        asked = tr("Pokračovat? [A/n]", "Go on? [Y/n]")
        if click.prompt(asked, "y", show_default=False, err=True)[0].lower() not in "ya":
            return
    with click.progressbar(
        length=cost.books, file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        result = run_exam(settings, lambda done, total: bar.update(1))
    yield Probe("trust", "ok" if result.passed else "failed", result.describe())
    if settings.model_trust != "auto":
        notice(
            tr(
                f"Dokud je nastaveno model_trust = {settings.model_trust}, výsledek se nepoužije.",
                f"The result is not used while model_trust = {settings.model_trust} is set.",
            )
        )


def _line(probe: Probe) -> str:
    word = {"ok": "OK", "limited": tr("omezeně", "limited"), "failed": tr("CHYBA", "FAILED")}
    return click.style(f"{word[probe.outcome]:9}", fg=_COLOURS[probe.outcome]) + probe.message
