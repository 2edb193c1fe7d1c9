"""Downloading a national file and importing an uploaded one, as jobs of the set-up page."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from titulka.core.errors import TitulkaError
from titulka.core.messages import count_records, tr
from titulka.indexes.folder import IndexName, index_folder
from titulka.indexes.importing import Outcome, import_records
from titulka.indexes.status import status_of
from titulka.indexes.updating import update_index
from titulka.provider.probe import Probe
from titulka.settings import Settings
from titulka.web.setup.jobs import Report

_MOST_PROBLEMS = 3


def describe_index(home: Path, name: IndexName) -> dict[str, Any]:
    try:
        downloaded = (index_folder(home) / f"{name}.download").stat().st_size
    except OSError:
        downloaded = 0
    view = {"unfinished_bytes": downloaded, "summary": None, "national": False, "failure": None}
    try:
        status = status_of(home, name)
    except TitulkaError as error:
        return view | {"failure": str(error)}
    summary = status.summary if status.imported else None
    return view | {"summary": summary, "national": status.current_to is not None}


def download(settings: Settings, name: IndexName, report: Report) -> Iterator[Probe]:
    update = update_index(settings, name, progress=report)
    changes = tr(
        f"Změněno: {update.changed}, smazáno: {update.deleted}.",
        f"Changed: {update.changed}, deleted: {update.deleted}.",
    )
    loaded = f"{tr('Staženo', 'Downloaded')}: {count_records(update.read)}."
    yield Probe(name, "ok", loaded if update.read else changes)
    if update.unfinished:
        rest = tr(
            "Co došlo, je uloženo; zbylé změny doplní příští aktualizace.",
            "What arrived is kept; the next update fetches the other changes.",
        )
        yield Probe(name, "limited", f"{update.unfinished} {rest}")
    yield from _left_out(name, update)


def import_upload(
    home: Path, name: IndexName, upload: BinaryIO, label: str, report: Report
) -> Iterator[Probe]:
    with upload:
        outcome = import_records(home, name, [upload], label=label, progress=report)
    yield Probe(name, "ok", f"{tr('Načteno', 'Read')}: {count_records(outcome.read)}.")
    yield from _left_out(name, outcome)


def _left_out(name: IndexName, outcome: Outcome) -> Iterator[Probe]:
    if outcome.set_aside:
        count = f"{tr('Vynecháno', 'Left out')}: {count_records(outcome.set_aside)}."
        yield Probe(name, "limited", " ".join([count, *outcome.problems[:_MOST_PROBLEMS]]))
