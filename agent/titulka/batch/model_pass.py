"""The second pass: the model reads the records that are meant for it, several at once."""

import shutil
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event, Semaphore
from time import monotonic
from typing import NamedTuple, Self

import orjson

from titulka.batch import files
from titulka.batch.folder import Batch
from titulka.batch.packing import draft_of, suggested_row
from titulka.batch.store import Row, unwritable
from titulka.batch.summary import OnProgress, Progress
from titulka.core.errors import StorageError
from titulka.core.messages import speaking, tr
from titulka.core.page import Page
from titulka.core.suggestion import Usage
from titulka.live import open_live
from titulka.model import ModelReader
from titulka.pipeline import Session
from titulka.provider.client import Deferred
from titulka.provider.dialect import Dialect
from titulka.provider.reply import Reply
from titulka.provider.request import Body
from titulka.provider.request_files import RequestFiles
from titulka.provider.server import Server
from titulka.settings import Settings

#: Faults in an answer that is paid for and stored, so asking again would change nothing.
_SETTLED = ("refused", "empty", "malformed")
_OUTAGES = ("busy", "server", "connection", "timeout", "not_api")
#: After this many records in a row met an outage, the rest wait for the next run.
_OUTAGE_RECORDS = 20
#: Room on disk for each call under way; a reply that cannot be stored is paid for again.
_ROOM_BYTES = 65_536
_SAVE_SECONDS = 0.25


class _Read(NamedTuple):
    #: None when the record stays as it is.
    row: Row | None
    fault: str = ""
    reason: str = ""


class _HaltedError(Exception):
    """The pass is ending, so no further call is begun."""


class _GatedServer(Server):
    """Limits the calls rather than the threads, so that the next request is ready in advance."""

    def __init__(self, settings: Settings, halted: Callable[[], bool]) -> None:
        super().__init__(settings)
        self._slots, self._halted = Semaphore(settings.concurrency), halted

    def complete(self, body: Body) -> Reply:
        with self._slots:
            if self._halted():
                raise _HaltedError
            return super().complete(body)


class ModelPass:
    """Threads only ask the model; the caller's thread feeds them and stores what they give.

    Every reply is on disk before it is used, so results lost in a kill cost nothing to redo.
    """

    def __init__(
        self,
        batch: Batch,
        settings: Settings,
        progress: OnProgress,
        stop: Event,
        *,
        notify: Callable[[str], object] = lambda _: None,
        defer: RequestFiles | None = None,
        dialect: Dialect | None = None,
        has_room: Callable[[], bool] = lambda: True,
    ) -> None:
        self._batch, self._store, self._settings = batch, batch.store, settings
        self._progress, self._stop, self._has_room = progress, stop, has_room
        self._session = session = Session.open(settings, offline=True)
        if started := self._store.fact("run_started"):  # an offline run notes none
            session.live = open_live(settings, batch_started=started)
        session.model = self._reader = ModelReader(
            settings,
            session.authorities,
            session.precedents,
            cache_dir=batch.folder / files.REPLIES,
            defer=defer,
        )
        self._notify, self._told = notify, 0
        self._ending = Event()
        self._reader.client.dialect = dialect or self._reader.client.dialect
        self._reader.client.server = _GatedServer(settings, self._ending.is_set)
        # Requests that queued for a slot would leave in a burst, which a rate limit forbids.
        spare = 0 if settings.requests_per_minute else settings.concurrency // 4
        self._threads = settings.concurrency + spare if defer is None else 1
        self._window = 8 * self._threads if defer is None else 1
        self._pool = ThreadPoolExecutor(self._threads, "titulka-model")
        self._running: set[Future[_Read]] = set()
        self._unsaved: list[Row] = []
        self._saved_at = monotonic()
        self._fed_to = self._done = self._outages = 0
        self._reason: str | None = None
        #: How many records are for the model; the first pass adds to it.
        self.total = self._store.unread
        # An interrupted run and its resumption share one budget.
        self._earlier = Usage(**self._store.fact("usage") or {})
        self._spent = int(self._store.fact("spent") or 0)
        self._reader.client.count(Usage(prompt_tokens=self._spent))
        self._store.note(model=settings.model)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        # Calls under way are paid for, so their replies are waited for even on Ctrl+C.
        self._ending.set()
        self._pool.shutdown(cancel_futures=True)
        self._reader.client.close()
        try:
            self._gather()
            self._save()
            for message in self._reader.notices():
                self._notify(message)
        except StorageError:
            if error_type is None:
                raise

    def tend(self) -> None:
        """Store what has come and keep the threads supplied, without waiting."""
        self._gather()
        self._feed()
        if monotonic() - self._saved_at > _SAVE_SECONDS:
            self._save()
        self._progress(Progress("model", self._done, self.total))

    def finish(self) -> None:
        """Wait until each record has been read, or no more can be."""
        self.tend()
        while self._running and not self._stop.is_set():
            wait(self._running, _SAVE_SECONDS, FIRST_COMPLETED)
            self.tend()

    @property
    def _halted(self) -> bool:
        told = self._stop.is_set() or self._ending.is_set()
        return told or bool(self._reader.stopped) or self._outages >= _OUTAGE_RECORDS

    def _feed(self) -> None:
        room = self._window - len(self._running)
        if room < self._threads or self._halted or not self._has_room():
            return
        for row in self._store.rows("unread", after=self._fed_to, limit=room):
            self._running.add(self._pool.submit(self._read, row, self._batch.pages(row.number)))
            self._fed_to = row.number

    def _read(self, row: Row, pages: list[Page]) -> _Read:
        if self._halted:
            return _Read(None)
        folder = self._batch.folder
        with speaking(self._settings.lang):
            if shutil.disk_usage(folder).free < _ROOM_BYTES * (self._threads + 2):
                raise unwritable(folder, tr("disk je plný", "the disk is full"))
            draft = draft_of(row, self._batch.basis.output_format)
            try:
                suggestion = self._session.suggest(draft, pages, label=row.label)
            except (Deferred, _HaltedError):
                return _Read(None)
            except StorageError:
                self._ending.set()  # more replies would be paid for and lost as well
                raise
            except Exception as error:  # the patterns' result stands, and the others go on
                return _Read(None, "internal", f"{row.label}: {type(error).__name__}: {error}")
        faults = (step.detail for step in suggestion.trace if step.stage == "fault")
        fault, _, reason = next(faults, "").partition(": ")
        unread = bool(fault) and fault not in _SETTLED
        notes = orjson.loads(row.notes or b"[]")
        new = suggested_row(
            row.number, suggestion, notes, unread=unread, draft=row.draft, data=row.data
        )
        return _Read(new, fault, reason if unread else "")

    def _gather(self) -> None:
        for limitation in self._reader.client.limitations[self._told :]:
            self._told += 1
            self._notify(limitation)
        for future in [future for future in self._running if future.done()]:
            self._running.remove(future)
            if future.cancelled():
                continue
            read = future.result()
            self._done += 1
            self._reason = read.reason or self._reason
            if read.row:
                self._unsaved.append(read.row)
                self._outages = self._outages + 1 if read.fault in _OUTAGES else 0

    def _save(self) -> None:
        used = self._reader.usage
        with self._store.transaction(), speaking(self._settings.lang):
            # A record that a cataloguer has decided on meanwhile is no longer the model's.
            still = "SELECT unread FROM records WHERE number = ?"
            rows = [row for row in self._unsaved if self._store.value(still, row.number)]
            self._store.put("records", rows)
            self._store.note(
                usage=(self._earlier + used + Usage(prompt_tokens=-self._spent)).model_dump(),
                spent=used.prompt_tokens + used.completion_tokens,
                stopped=self._reader.stopped or self._reason,
            )
        self._unsaved, self._saved_at = [], monotonic()
