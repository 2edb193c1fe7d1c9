"""`titulka doctor`: tries the data folder, the indexes, OCR and the model, and says what works."""

import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import click
import orjson

from titulka.cli.options import lang_option, offline_option, start
from titulka.core.errors import TitulkaError
from titulka.core.lookup import Creator
from titulka.core.messages import tr
from titulka.indexes import open_authorities, open_precedents
from titulka.indexes.folder import IndexName
from titulka.indexes.status import status_of
from titulka.pages import ocr_available, pages_from_bytes
from titulka.provider.client import ModelClient
from titulka.provider.probe import SPECIMEN_NUMBER, Probe, probe_model, specimen_image
from titulka.settings import Settings

_COLOURS = {"ok": "green", "limited": "yellow", "failed": "red"}


@click.command("doctor")
@click.option("--json", "as_json", is_flag=True, help="JSON Lines: subject, outcome, message.")
@offline_option
@lang_option
def command(as_json: bool, offline: bool) -> None:
    """Try the data folder, the indexes, OCR and the model, and say what works.

    The model gets five short requests that hold none of your records. The exit status is 1 when
    something that is set up does not work.
    """
    failed = False
    for probe in _probes(start(), offline):
        failed |= probe.outcome == "failed"
        click.echo(orjson.dumps(asdict(probe)).decode() if as_json else _line(probe))
    if failed:
        raise click.exceptions.Exit(1)


def _line(probe: Probe) -> str:
    word = {"ok": "OK", "limited": tr("omezeně", "limited"), "failed": tr("CHYBA", "FAILED")}
    return click.style(f"{word[probe.outcome]:9}", fg=_COLOURS[probe.outcome]) + probe.message


def _probes(settings: Settings, offline: bool) -> Iterator[Probe]:
    yield _folder(settings.home)
    yield _index(settings.home, "authorities")
    yield _index(settings.home, "precedents")
    yield _ocr()
    if not settings.model:
        message = tr(
            "Není nastaven model (TITULKA_MODEL); stránky se čtou jen podle vzorů.",
            "No model is set (TITULKA_MODEL); pages are read by patterns alone.",
        )
        yield Probe("model", "limited", message)
    elif offline:
        message = tr("Model nebyl vyzkoušen (--offline).", "The model was not tried (--offline).")
        yield Probe("model", "limited", message)
    else:
        trial = {"cache": False, "retries": min(settings.retries, 1), "token_budget": None}
        yield from probe_model(ModelClient(settings.model_copy(update=trial)))


def _folder(home: Path) -> Probe:
    label = tr(f"Datová složka {home}", f"Data folder {home}")
    try:
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=home):
            return Probe("folder", "ok", label)
    except OSError as error:
        cause = tr("nelze do ní zapisovat", "cannot be written to")
        return Probe("folder", "failed", f"{label}: {cause} ({error.strerror}).")


def _index(home: Path, name: IndexName) -> Probe:
    try:
        status = status_of(home, name)
        # A damaged index may open and fail only when it is searched.
        if name == "authorities":
            open_authorities(home).works("Název", Creator("Novák, Jan"), near=True)
        elif precedents := open_precedents(home):
            precedents.find("Název", Creator("Novák, Jan"), "cze")
    except TitulkaError as error:
        return Probe(name, "failed", str(error))
    return Probe(name, "ok" if status.imported else "limited", status.summary)


def _ocr() -> Probe:
    if not ocr_available():
        message = tr(
            'OCR není nainstalováno, skeny tedy nelze číst: pip install ".[ocr]"',
            'OCR is not installed, so scans cannot be read: pip install ".[ocr]"',
        )
        return Probe("ocr", "limited", message)
    try:
        pages = pages_from_bytes(specimen_image(), "OCR")
    except TitulkaError as error:
        return Probe("ocr", "failed", str(error))
    if SPECIMEN_NUMBER in pages[0].text:
        return Probe("ocr", "ok", tr("OCR přečetlo zkušební obrázek.", "OCR read a test image."))
    return Probe(
        "ocr", "failed", tr("OCR čte zkušební obrázek chybně.", "OCR misread a test image.")
    )
