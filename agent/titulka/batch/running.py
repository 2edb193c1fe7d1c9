"""Runs a batch from wherever it stands to its outputs."""

import shutil
import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import cast

from titulka.batch import files
from titulka.batch.basis import SHAPING, Basis, describe_indexes, digest_file, digest_pages
from titulka.batch.folder import MOST_WARNINGS, Batch
from titulka.batch.matching import holders_in, list_page_files, match_pages, printable
from titulka.batch.outputs import write_outputs
from titulka.batch.pattern_pass import Task, work_through
from titulka.batch.store import ProblemRow, Store
from titulka.batch.summary import OnProgress, Progress, Summary
from titulka.core.errors import InputError, SettingsError
from titulka.core.messages import speaking, tr
from titulka.formats import Chunk, output_format_for, read_chunks, writer_for
from titulka.formats.parallel import map_chunks, worker_count
from titulka.live import open_live
from titulka.settings import Settings

# Records in one task, which is also what a kill can undo. Recognising a scan takes seconds,
# and a model should get its first records at once.
_TASK_SIZE, _TASK_SIZE_MODEL, _TASK_SIZE_SCANS = 250, 50, 4
# Each worker loads its own OCR engine, which itself uses several cores.
_MOST_SCAN_WORKERS = 4


@dataclass(frozen=True)
class Job:
    #: A file of drafts; `-` is standard input.
    source: str | Path
    out: Path
    pages: Path | None = None
    encoding: str | None = None
    #: One of `OUTPUT_FORMATS`; by default the input's.
    to: str | None = None
    offline: bool = False
    #: Write the model's requests as OpenAI Batch files rather than send them.
    requests: bool = False
    #: Process every record again. Decisions and the model's replies are kept.
    restart: bool = False
    #: What messages call the source, when its path would not do.
    name: str | None = None


def run_batch(
    job: Job,
    settings: Settings,
    *,
    progress: OnProgress = lambda _: None,
    notify: Callable[[str], object] = lambda _: None,
    stop: Event | None = None,
) -> Summary:
    """Start or resume the batch in `job.out`; the callbacks run in the caller's thread.

    Once `stop` is set it returns as soon as the work under way is stored, without writing outputs.
    """
    if job.requests and (job.offline or not settings.model):
        raise SettingsError(
            tr(
                "--requests potřebuje model (TITULKA_MODEL) a nelze je spojit s --offline.",
                "--requests needs a model (TITULKA_MODEL) and does not go with --offline.",
            )
        )
    stop = stop or Event()
    with ExitStack() as stack:
        source = _Input(job, stack)
        basis = source.basis(settings)
        _refuse_to_overwrite(job, source.path)
        stack.enter_context(files.locked(job.out))
        store = stack.enter_context(closing(Store(job.out / files.DATABASE)))
        _agree(store, basis, job, settings, notify)
        store.note(provenance={"sigla": settings.sigla} if settings.provenance else None)
        store.note(run_started=(started := None if job.offline else time.time()))
        batch = Batch(job.out, store, settings)
        asks_model = bool(settings.model) and not job.offline and _may_call(batch, job, notify)
        with speaking(batch.basis.lang):
            _process(batch, source, asks_model, progress, notify, stop)
        if started and (live := open_live(settings, batch_started=started)):
            for message in live.notices():
                notify(message)
        if job.requests and not stop.is_set():
            from titulka.batch.rounds import write_round

            write_round(batch, progress, stop)
        if not stop.is_set():
            progress(Progress("outputs", 0, 1))
            for message in write_outputs(batch):
                notify(message)
            progress(Progress("outputs", 1, 1))
        return batch.summary()


class _Input:
    """The file of drafts and the folder of pages, found usable before anything is written."""

    def __init__(self, job: Job, stack: ExitStack) -> None:
        self.job = job
        self.path = Path(job.source)
        self.name = printable(job.name or str(job.source))
        if job.source == "-" or self.path.is_fifo():
            # A pipe can be read only once, and resuming needs its digest first.
            copy = Path(stack.enter_context(TemporaryDirectory())) / "input"
            pipe = (
                sys.stdin.buffer if job.source == "-" else stack.enter_context(self.path.open("rb"))
            )
            with files.writing(copy), copy.open("wb") as file:
                shutil.copyfileobj(pipe, file)
            self.path = copy
        self.format = next(self._opening()).format
        self._stamp = self._stat()
        skip = {job.out.resolve(), self.path.resolve()}
        self.page_names = list_page_files(job.pages, skip) if job.pages else []
        #: Why the file could not be read to its end.
        self.damage: str | None = None

    def basis(self, settings: Settings) -> Basis:
        job = self.job
        indexes, sample = describe_indexes(settings.home)
        output_format = job.to or output_format_for(self.format)
        writer_for(output_format)
        return Basis(
            input_name=Path(self.name).name,
            input_digest=digest_file(self.path),
            input_format=self.format,
            encoding=job.encoding,
            output_format=output_format,
            pages_digest=digest_pages(job.pages, self.page_names) if job.pages else None,
            settings={key: getattr(settings, key) for key in SHAPING},
            lang=settings.lang,
            indexes=indexes,
            sample_authorities=sample and (job.offline or "nkp" not in settings.live_sources),
            release=version("titulka"),
            begun=date.today(),
        )

    def chunks(self, size: int) -> Iterator[tuple[Chunk, int]]:
        """Each with the number of records that the whole file seems to hold."""
        with self.path.open("rb") as file:
            try:
                for chunk in read_chunks(
                    file, encoding=self.job.encoding, name=self.name, size=size
                ):
                    last = chunk.first + len(chunk) - 1
                    yield chunk, max(last, last * self._stamp[0] // max(file.tell(), 1))
            except InputError as error:
                self.damage = str(error)

    @property
    def changed(self) -> bool:
        return self._stat() != self._stamp

    def _opening(self) -> Iterator[Chunk]:
        return read_chunks(self.path, encoding=self.job.encoding, name=self.name, size=1)

    def _stat(self) -> tuple[int, int]:
        stat = self.path.stat()
        return stat.st_size, stat.st_mtime_ns


def _refuse_to_overwrite(job: Job, source: Path) -> None:
    out = job.out
    if out.exists() and not out.is_dir():
        raise InputError(tr(f"{out} je soubor, ne složka.", f"{out} is a file, not a folder."))
    if job.pages and job.pages.resolve() == out.resolve():
        raise InputError(
            tr(
                "--out a --pages musí být různé složky.",
                "--out and --pages must be different folders.",
            )
        )
    ours = any((out / name).exists() for name in (files.MARK, files.DATABASE, files.LOCK))
    for path in (out / name for name in files.OUTPUTS):
        if path.exists() and (not ours or path.samefile(source)):
            raise InputError(
                tr(
                    f"Dávka by přepsala soubor {path}. Zvolte pro --out jinou složku.",
                    f"The batch would overwrite {path}. Choose another folder for --out.",
                )
            )


def _agree(
    store: Store, new: Basis, job: Job, settings: Settings, notify: Callable[[str], object]
) -> None:
    """Carry on only with what the batch began with, unless told to start again."""
    if job.restart or not (done := store.last_number):
        with store.transaction():
            store.forget_results()
            store.note(basis=new.model_dump(mode="json"))
        return
    old = Basis.model_validate(store.fact("basis"))
    if changes := ", ".join(old.differences(new, settings.model_fields_set)):
        raise InputError(
            tr(
                f"Ve složce {job.out} je dávka ze souboru {old.input_name} a od té doby se změnilo: "
                f"{changes}. Zvolte jinou složku, nebo přidejte --restart: záznamy se zpracují "
                "znovu, rozhodnutí a odpovědi modelu zůstanou.",
                f"{job.out} holds a batch of {old.input_name}, and this has changed since: "
                f"{changes}. Choose another folder, or add --restart: the records are processed "
                "again, while decisions and the model's replies are kept.",
            )
        )
    if not store.fact("read_through"):
        notify(tr(f"Pokračuji za záznamem {done}.", f"Resuming after record {done}."))
    if changes := ", ".join(old.drift(new)):
        notify(
            tr(
                f"Od začátku dávky se změnilo: {changes}. Na hotové záznamy to má vliv jen "
                "s --restart.",
                f"Changed since the batch began: {changes}. This bears on finished records only "
                "with --restart.",
            )
        )


def _may_call(batch: Batch, job: Job, notify: Callable[[str], object]) -> bool:
    from titulka.batch.rounds import current_round

    earlier = batch.store.fact("model")
    if earlier and earlier != batch.settings.model:
        notify(
            tr(
                f"Dávka dosud používala model {earlier}. Co přečetl, přečte nový jen s --restart.",
                f"The batch has used the model {earlier} so far. The new one rereads what that "
                "has read only with --restart.",
            )
        )
    if not job.requests and (sent := current_round(batch)) and sent.with_provider:
        notify(
            tr(
                "Požadavky jsou u poskytovatele, model se proto nevolá. "
                f"Výsledky vyzvedne: titulka batch collect {job.out}",
                "Requests are with the provider, so the model is not called. "
                f"To fetch the results: titulka batch collect {job.out}",
            )
        )
        return False
    return not job.requests


def _process(
    batch: Batch,
    source: _Input,
    asks_model: bool,
    progress: OnProgress,
    notify: Callable[[str], object],
    stop: Event,
) -> None:
    settings = batch.basis.applied_to(batch.settings)
    first_pass = _first_pass(batch, source, settings, asks_model, progress, stop)
    with closing(first_pass):
        # The workers start before any thread does, so that they can be forked.
        next(first_pass, None)
        if not asks_model:
            for _ in first_pass:
                pass
            return
        from titulka.batch.model_pass import ModelPass

        with ModelPass(
            batch, settings, progress, stop, notify=cast("Callable[[str], None]", notify)
        ) as model:
            model.tend()
            for unread in first_pass:
                model.total += unread
                model.tend()
            model.finish()
    if not stop.is_set():
        batch.store.note(spent=0)


def _first_pass(
    batch: Batch,
    source: _Input,
    settings: Settings,
    asks_model: bool,
    progress: OnProgress,
    stop: Event,
) -> Generator[int, None, None]:
    """Store each task's results as they come, giving how many of them are for a model."""
    store = batch.store
    if store.fact("read_through"):
        return
    after = store.last_number
    page_files = _page_files(store, source, progress)
    scans = any(not name.lower().endswith((".txt", ".xml", ".epub")) for name in source.page_names)
    is_slow = asks_model or (settings.live_sources and store.fact("run_started"))
    size = _TASK_SIZE_SCANS if scans and page_files else _TASK_SIZE_MODEL if is_slow else _TASK_SIZE

    def tasks() -> Iterator[Task]:
        for chunk, expected in source.chunks(size):
            numbers = range(chunk.first, chunk.first + len(chunk))
            if numbers[-1] > after:
                own = {number: page_files[number] for number in numbers if number in page_files}
                yield Task(chunk, after, own, batch.basis.output_format, expected)

    workers = min(worker_count(), _MOST_SCAN_WORKERS) if scans else None
    with closing(work_through(tasks(), settings, store.fact("run_started"), workers)) as results:
        for done in results:
            with store.transaction():
                store.put("records", done.rows)
                store.put("pages", done.pages)
                store.put("problems", done.problems)
                if done.warnings:
                    warnings = dict.fromkeys([*(store.fact("warnings") or ()), *done.warnings])
                    store.note(warnings=list(warnings)[:MOST_WARNINGS])
            progress(Progress("records", done.rows[-1].number, done.expected))
            yield sum(row.unread for row in done.rows)
            if stop.is_set():
                return
    if source.changed:
        store.forget_results()
        raise InputError(
            tr(
                f"{source.name}: soubor se během zpracování změnil. Spusťte dávku znovu.",
                f"{source.name}: the file changed while it was being read. Run the batch again.",
            )
        )
    damage = [ProblemRow("damaged", None, source.damage)] if source.damage else []
    with store.transaction():
        store.replace_problems(("damaged", "duplicate"), [*damage, *_duplicates(store)])
        store.note(read_through=True)
    progress(Progress("records", store.last_number, store.last_number))


def _page_files(store: Store, source: _Input, progress: OnProgress) -> dict[int, list[Path]]:
    folder = source.job.pages
    if folder is None or not source.page_names:
        return {}

    def chunks() -> Iterator[Chunk]:
        for chunk, expected in source.chunks(2 * _TASK_SIZE):
            progress(Progress("pages", chunk.first + len(chunk) - 1, expected))
            yield chunk

    holders = (holder for found in map_chunks(holders_in, chunks()) for holder in found)
    matches = match_pages(source.page_names, holders)
    store.replace_problems(("ambiguous", "unmatched"), matches.problems)
    return {number: [folder / name for name in names] for number, names in matches.files.items()}


def _duplicates(store: Store) -> Iterator[ProblemRow]:
    repeated = "SELECT label, group_concat(number) FROM records GROUP BY label HAVING count(*) > 1"
    for label, listed in store.query(repeated):
        numbers = sorted(map(int, listed.split(",")))
        places = ", ".join(map(str, numbers[:10])) + (", ..." if len(numbers) > 10 else "")
        message = tr(
            f"{label}: stejné pole 001 mají záznamy {places}.",
            f"{label}: records {places} have the same 001.",
        )
        yield ProblemRow("duplicate", numbers[0], message)
