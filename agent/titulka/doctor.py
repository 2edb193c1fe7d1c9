"""Tries each part of the set-up as real work uses it, for `titulka doctor` and the web app."""

import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from titulka.core.errors import TitulkaError
from titulka.core.lookup import Creator
from titulka.core.messages import tr
from titulka.core.resources import resource_dir
from titulka.formats import read_records
from titulka.indexes import open_authorities, open_precedents, sample_authorities
from titulka.indexes.folder import IndexName
from titulka.indexes.status import status_of
from titulka.live import open_live
from titulka.model import ModelReader, stored_result
from titulka.pages import ocr_available, pages_from_bytes, read_pages
from titulka.provider.probe import SPECIMEN_NUMBER, Probe, probe_model, specimen_image
from titulka.settings import Settings


def probes(settings: Settings, *, offline: bool = False) -> Iterator[Probe]:
    """One result at a time. With `offline`, nothing leaves the machine."""
    yield _folder(settings.home)
    yield _index(settings.home, "authorities")
    yield _index(settings.home, "precedents")
    yield _ocr()
    if offline:
        message = tr(
            "Online zdroj {} nebyl vyzkoušen (--offline).",
            "The live source {} was not tried (--offline).",
        )
        yield from (Probe(name, "limited", message.format(name)) for name in settings.live_sources)
    elif live := open_live(settings):
        yield from live.probes()
    if settings.model and offline:
        message = tr("Model nebyl vyzkoušen (--offline).", "The model was not tried (--offline).")
        yield Probe("model", "limited", message)
    else:
        yield from model_probes(settings)
    if settings.model:
        yield _trust(settings)


def model_probes(settings: Settings) -> Iterator[Probe]:
    """Each of the model's abilities, and then the reading of the example book."""
    if not settings.model:
        message = tr(
            "Není nastaven model (TITULKA_MODEL); stránky se čtou jen podle vzorů.",
            "No model is set (TITULKA_MODEL); pages are read by patterns alone.",
        )
        yield Probe("model", "limited", message)
        return
    trial = {"cache": False, "retries": min(settings.retries, 1), "token_budget": None}
    reader = ModelReader(settings.model_copy(update=trial), sample_authorities())
    with closing(reader.client):
        for probe in probe_model(reader.client):
            yield probe
            if probe.subject == "model" and probe.outcome == "failed":
                return
        yield _reading(reader)


def _trust(settings: Settings) -> Probe:
    """Whether the model's own reading can be confirmed, and why."""
    trusted = tr("Ověřená čtení modelu se potvrzují", "The model's verified readings are confirmed")
    adviser = tr(
        "Model jen radí: co přečte jen on, jde k posouzení",
        "The model is an adviser: what it alone reads goes to review",
    )
    if settings.model_trust != "auto":
        said = trusted if settings.model_trust == "trusted" else adviser
        return Probe("trust", "ok", f"{said} (model_trust = {settings.model_trust}).")
    if exam := stored_result(settings):
        said = f"{exam.describe()} {trusted if exam.passed else adviser}."
        return Probe("trust", "ok" if exam.passed else "limited", said)
    advice = tr("Zkoušku mu zadá", "To give it the exam, run")
    return Probe("trust", "limited", f"{adviser}. {advice} titulka doctor --qualify.")


def _reading(reader: ModelReader) -> Probe:
    """The reader's own prompt, tools and schema may be refused where short ones were not."""
    examples = resource_dir("examples")
    draft = next(read_records(examples / "draft.txt")).record
    assert draft is not None
    fault = reader.read(draft, read_pages(examples / "verso.txt")).fault
    label = tr("Ukázková kniha", "The example book")
    if fault is None:
        return Probe("reading", "ok", f"{label}: {tr('model ji přečetl.', 'the model read it.')}")
    # A poor answer tells of the model's skill, which is for the exam to judge.
    is_answered = fault.kind in ("malformed", "empty", "truncated", "refused")
    return Probe("reading", "limited" if is_answered else "failed", f"{label}: {fault}")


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
