"""The batches that the page may open, and the runs that it has started.

A client names a batch by an id that is looked up among the known folders, never joined to a path.
"""

import hashlib
import secrets
import shutil
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import ConfigDict, ValidationError

from titulka.batch import Batch, Job, Progress, files, run_batch
from titulka.core.atomic import replacing
from titulka.core.errors import InputError, StorageError, TitulkaError
from titulka.core.messages import Lang, current_lang, needs_newer, speaking, tr
from titulka.core.schema import Schema
from titulka.formats import read_records
from titulka.pipeline import Session
from titulka.settings import Settings
from titulka.web.guard import log_failure
from titulka.web.refusals import Refusal, refusal_for
from titulka.web.uploads import file_name

#: Of `upload/` in a batch folder, which holds what is needed to resume the batch.
FORMAT_VERSION = 1
#: Each run uses every core.
MOST_RUNS = 3

_UPLOAD = "upload"
_STOP_SECONDS = 10


class _Upload(Schema):
    model_config = ConfigDict(extra="ignore")

    version: int
    name: str = ""
    lang: Lang = "en"


@dataclass
class _Run:
    stop: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    progress: Progress = field(default_factory=lambda: Progress("records", 0, 0))
    notices: list[str] = field(default_factory=list)
    failure: str | None = None


class Batches:
    def __init__(self, settings: Settings, named: Sequence[Path], *, offline: bool) -> None:
        #: For the runs that start from now on.
        self.settings = settings
        self._offline = offline
        self._root = settings.home / "batches"
        self._named = [folder.resolve() for folder in named]
        self._runs: dict[str, _Run] = {}
        self._lock = threading.Lock()
        for folder in named:
            Batch.open(folder, settings).close()

    def folders(self) -> dict[str, Path]:
        """By id: those named on the command line, then the data folder's, newest first."""
        marks = (files.DATABASE, f"{_UPLOAD}/upload.json")
        found = self._root.iterdir() if self._root.is_dir() else ()
        own = [folder for folder in found if any((folder / mark).is_file() for mark in marks)]
        named = {_id(str(folder)): folder for folder in self._named}
        return named | {_id(folder.name): folder for folder in sorted(own, reverse=True)}

    def open(self, batch_id: str, session: Session | None = None) -> Batch:
        return Batch.open(self._folder(batch_id), self.settings, session)

    def describe(self, batch_id: str, folder: Path | None = None) -> dict[str, Any]:
        folder, run = folder or self._folder(batch_id), self._runs.get(batch_id)
        running = run is not None and not run.ended.is_set()
        view: dict[str, Any] = {
            "id": batch_id,
            "name": folder.name,
            "folder": str(folder),
            "uploaded": (folder / _UPLOAD).is_dir(),
            "failure": run and run.failure,
            "notices": run.notices if run else [],
        }
        if run and running:
            progress = run.progress
            view["progress"] = {
                "stage": progress.describe(),
                "done": progress.done,
                "total": progress.total,
                "stopping": run.stop.is_set(),
            }
        try:
            if view["uploaded"]:
                view["name"] = _upload_in(folder).name
            with Batch.open(folder, self.settings) as batch:
                summary = batch.summary()
                view |= {"summary": summary, "name": summary.input, "begun": batch.basis.begun}
                view["format"] = batch.basis.output_format
        except TitulkaError as error:
            if not (isinstance(error, InputError) and view["uploaded"]):  # not begun yet
                view["failure"] = str(error)
        return view

    def create(self, name: str, records: BinaryIO, pages: Sequence[tuple[str, BinaryIO]]) -> str:
        """Keep the uploaded files in a new folder, and start on them."""
        folder = self._root / f"{datetime.now():%Y-%m-%d-%H%M%S}-{secrets.token_hex(2)}"
        upload = folder / _UPLOAD
        try:
            with files.writing(folder):
                (upload / "pages").mkdir(parents=True)
                _keep(records, upload / "records")
                with (upload / "records").open("rb") as kept:
                    if next(read_records(kept, name=name), None) is None:
                        raise InputError(
                            tr(f"{name}: není tu žádný záznam.", f"{name}: it holds no record.")
                        )
                for page_name, content in pages:
                    _keep(content, upload / "pages" / file_name(page_name))
                facts = _Upload(version=FORMAT_VERSION, name=name, lang=current_lang())
                with replacing(upload / "upload.json") as file:
                    file.write(facts.model_dump_json().encode())
            self.start(batch_id := _id(folder.name))
        except (TitulkaError, Refusal):
            shutil.rmtree(folder, ignore_errors=True)
            raise
        return batch_id

    def start(self, batch_id: str) -> None:
        """Start or resume an uploaded batch."""
        folder = self._folder(batch_id)
        upload, pages = _upload_in(folder), folder / _UPLOAD / "pages"
        job = Job(
            folder / _UPLOAD / "records",
            folder,
            pages if any(pages.glob("*")) else None,
            offline=self._offline,
            name=upload.name,
        )
        with self._lock:
            running = [key for key, run in self._runs.items() if not run.ended.is_set()]
            if batch_id in running:
                return
            if len(running) >= MOST_RUNS:
                raise Refusal(
                    "busy",
                    tr(
                        "Právě běží několik jiných dávek. Počkejte, až některá skončí.",
                        "Several other batches are running. Wait until one of them ends.",
                    ),
                )
            self._runs[batch_id] = run = _Run()
        threading.Thread(target=self._run, args=(job, upload.lang, run), daemon=True).start()

    def stop(self, batch_id: str) -> None:
        if run := self._runs.get(batch_id):
            run.stop.set()

    def stop_all(self) -> None:
        runs = list(self._runs.values())
        for run in runs:
            run.stop.set()
        for run in runs:
            run.ended.wait(_STOP_SECONDS)

    def _run(self, job: Job, lang: Lang, run: _Run) -> None:
        def advance(progress: Progress) -> None:
            run.progress = progress

        settings = self.settings.model_copy(update={"lang": lang})
        with speaking(lang):
            try:
                run_batch(job, settings, progress=advance, notify=run.notices.append, stop=run.stop)
            except Exception as error:
                log_failure(error)
                run.failure = refusal_for(error).detail
            finally:
                run.ended.set()

    def _folder(self, batch_id: str) -> Path:
        if folder := self.folders().get(batch_id):
            return folder
        raise Refusal("not_found", tr("Taková dávka tu není.", "There is no such batch."))


def _id(name: str) -> str:
    return hashlib.blake2b(name.encode(errors="replace"), digest_size=6).hexdigest()


def _keep(content: BinaryIO, path: Path) -> None:
    if path.exists():
        raise InputError(
            tr(f"Dva soubory se jmenují {path.name}.", f"Two files are named {path.name}.")
        )
    with path.open("xb") as file:
        shutil.copyfileobj(content, file)


def _upload_in(folder: Path) -> _Upload:
    path = folder / _UPLOAD / "upload.json"
    if not path.parent.is_dir():
        raise InputError(
            tr(
                "Dávka vznikla z příkazové řádky. Zopakujte příkaz, který ji začal.",
                "The batch was begun on the command line. Repeat the command that began it.",
            )
        )
    try:
        upload = _Upload.model_validate_json(path.read_bytes())
    except (OSError, ValidationError):
        raise StorageError(tr(f"{path} nelze přečíst.", f"Cannot read {path}.")) from None
    if upload.version > FORMAT_VERSION:
        raise StorageError(needs_newer("Dávka", "batch", folder, upload.version))
    return upload
