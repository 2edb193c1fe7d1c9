"""Keeping an index level with NK ČR: the dump now and then, its changes in between."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import chain
from typing import Any

import httpx2
from pymarc import Record

from titulka.core.errors import InputError, ServiceError
from titulka.core.messages import tr
from titulka.formats import read_records
from titulka.indexes.download import Download
from titulka.indexes.folder import IndexName, building, index_folder, open_store, sole_builder
from titulka.indexes.importing import Outcome, Progress, add_source, finish, no_progress, row_for
from titulka.indexes.network import connect
from titulka.indexes.oai import Change, ExpiredToken, Page, harvest
from titulka.indexes.store import Writer
from titulka.settings import Settings

# The server forgets deletions, so only a fresh dump is sure to drop every deleted record.
RELOAD_AFTER = timedelta(days=90)
# The dumps are weekly, and it is not known how long before its date one is drawn.
_DUMP_LAG = timedelta(days=7)
# A record saved while a harvest begins must not fall between two harvests, whatever time zone
# the server stamps it in. Applying a change twice does no harm.
_OVERLAP = timedelta(hours=3)
_SETS = {"authorities": "AUT", "precedents": "CNB"}


@dataclass
class Update(Outcome):
    """`read` counts the dump's records, when it was loaded."""

    changed: int = 0
    deleted: int = 0
    #: Deletions of records that the index does not hold, or not by their system number.
    unmatched: int = 0
    #: Why the changes are not all in. What did arrive is, and the next update goes on from there.
    unfinished: str | None = None


def update_index(
    settings: Settings,
    name: IndexName,
    *,
    full: bool = False,
    replace: bool = False,
    progress: Progress = no_progress,
) -> Update:
    """`full` reloads the dump even if none is due; `replace` also drops what was imported."""
    update = Update()
    url = settings.authority_url if name == "authorities" else settings.catalogue_url
    with sole_builder(settings.home, name), connect(settings.timeout) as client:
        facts = {} if replace else _facts(settings, name)
        if full or _dump_is_due(facts, url):
            _load_dump(settings, name, url, client, update, progress, keep=bool(facts))
        try:
            _apply_changes(settings, name, client, update, progress)
        except ServiceError as error:
            if not update.read:
                raise ServiceError(f"{error} {_unchanged()}") from None
            update.unfinished = str(error)
    return update


def _unchanged() -> str:
    return tr(
        "Index se nezměnil; další pokus naváže tam, kde tento skončil.",
        "The index is unchanged; the next try goes on where this one stopped.",
    )


def _facts(settings: Settings, name: IndexName) -> dict[str, Any]:
    store = open_store(settings.home, name)
    if store is None:
        return {}
    facts = store.facts()
    store.close()
    return facts


def _dump_is_due(facts: dict[str, Any], url: str) -> bool:
    if facts.get("dump_url") != url:
        return True
    return datetime.now(UTC) - datetime.fromisoformat(facts["dump_loaded"]) > RELOAD_AFTER


def _load_dump(
    settings: Settings,
    name: IndexName,
    url: str,
    client: httpx2.Client,
    update: Update,
    progress: Progress,
    *,
    keep: bool,
) -> None:
    download = Download(url, index_folder(settings.home) / f"{name}.download")
    try:
        made = download.fetch(client, settings.retries, progress)
    except ServiceError as error:
        raise ServiceError(f"{error} {_unchanged()}") from None
    try:
        with building(settings.home, name, "beside" if keep else "empty") as writer:
            add_source(writer, name, download.path, update, progress, label=url, national=True)
            if keep:
                writer.keep_imported()
            finish(
                writer,
                update,
                progress,
                dump_url=url,
                dump_loaded=datetime.now(UTC).isoformat(),
                current_to=(made - _DUMP_LAG).isoformat(),
            )
    except InputError:
        download.discard()
        raise
    download.discard()


def _apply_changes(
    settings: Settings, name: IndexName, client: httpx2.Client, update: Update, progress: Progress
) -> None:
    """Raises ServiceError when not even one page comes."""
    facts = _facts(settings, name)
    since = datetime.fromisoformat(facts["current_to"]) - _OVERLAP

    def pages_from(token: str | None) -> Iterator[Page]:
        return harvest(client, settings.oai_url, _SETS[name], since, token, settings.retries)

    stage = tr("Načítání změn", "Fetching changes")
    progress(stage, 0, None)
    token, began = facts.get("harvest_token"), facts.get("harvest_began")
    try:
        page = next(pages := pages_from(token))
    except ExpiredToken:
        page, began = next(pages := pages_from(None)), None
    began = began or page.answered.isoformat()
    with building(settings.home, name, "copy") as writer:
        try:
            for changes, following, _ in chain([page], pages):
                for change in changes:
                    _apply(change, name, writer, update)
                token = following
                progress(stage, update.changed + update.deleted + update.unmatched, None)
        except ServiceError as error:
            update.unfinished = str(error)
            finish(writer, update, progress, harvest_token=token, harvest_began=began)
        else:
            finish(
                writer, update, progress, harvest_token=None, harvest_began=None, current_to=began
            )


def _apply(change: Change, name: IndexName, writer: Writer, update: Update) -> None:
    if change.deleted:
        deleted = writer.delete(change.system_number)
        update.deleted += deleted
        update.unmatched += not deleted
        return
    label = change.system_number
    try:
        row = row_for(name, _record_of(change), label)
    except InputError as error:
        update.put_aside(str(error))
        return
    writer.add([row._replace(system_number=label)], national=True)
    update.changed += 1


def _record_of(change: Change) -> Record:
    name = tr(
        f"Změna záznamu {change.system_number}", f"The change to record {change.system_number}"
    )
    entry = next(read_records((change.marc or "").encode(), encoding="utf-8", name=name))
    if entry.record is None:
        raise InputError(entry.problem)
    return entry.record
