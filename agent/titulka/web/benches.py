"""The workbenches, one a browser tab: its records, and the chat about them."""

import logging
import secrets
import threading
from collections import OrderedDict, deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from titulka.chat import Conversation, Event
from titulka.chat.events import Notice, Suggested, Text
from titulka.core.errors import InputError, StorageError
from titulka.core.messages import current_lang, tr
from titulka.core.suggestion import describe_witnesses
from titulka.web.bench_store import BenchFolder, is_bench_id, stored_benches
from titulka.web.refusals import Refusal
from titulka.web.sessions import Sessions

log = logging.getLogger(__name__)

#: In memory; the others are read from disk when they are used again.
MOST_BENCHES = 200
#: Of pictures and text taken in, by one bench and by all. The least recently used go first.
BENCH_BYTES, ALL_BYTES = 100_000_000, 500_000_000

_MOST_TURNS = 100
_MOST_OFFERED = 5
_WAIT_SECONDS = 2
#: Text is held many times over: as lines, fields, readings and proposals.
_TEXT_FACTOR = 30
#: What a decision adds to the steps that can be undone.
_STEP_BYTES = 2000


class Bench:
    """Whoever reads or changes its records does so inside `working`."""

    def __init__(self, sessions: Sessions, bench_id: str, folder: BenchFolder | None) -> None:
        """Without `folder` it is not stored: it is the chat about a record that a batch stores."""
        self.id = bench_id
        self._folder = folder
        #: Ends the latest reply.
        self.stop = threading.Event()
        self._sessions = sessions
        self._lock = threading.Lock()
        self.clear()

    def clear(self) -> None:
        self.conversation = Conversation(self._sessions.current())
        self.turns: deque[dict[str, Any]] = deque(maxlen=_MOST_TURNS)
        self.notices: list[str] = []
        self.weight = 0
        #: Why the last change is not on disk.
        self.unsaved: str | None = None

    def load(self) -> bool:
        """Take up what was stored under its id, if anything was."""
        stored = self._folder and self._folder.load()
        if not (self._folder and stored):
            return False
        desk = self.conversation.desk
        desk.records += [self._folder.review_of(each, desk.session) for each in stored.records]
        if stored.position is not None:
            self.conversation.in_hand = desk.records[stored.position]
        desk.waiting_pages = list(map(self._folder.page_of, stored.waiting))
        self.turns.extend(stored.turns)
        pages = [*desk.waiting_pages, *(page for each in desk.records for page in each.pages)]
        self.weight = sum(_TEXT_FACTOR * len(page.text) + len(page.image or b"") for page in pages)
        self.weight += _STEP_BYTES
        return True

    @contextmanager
    def working(self) -> Iterator[None]:
        if not self._lock.acquire(timeout=_WAIT_SECONDS):
            raise Refusal(
                "busy",
                tr(
                    "Na tomto záznamu se ještě pracuje. Počkejte, nebo odpověď přerušte.",
                    "This record is still being worked on. Wait, or stop the reply.",
                ),
            )
        try:
            desk, session = self.conversation.desk, self._sessions.current()
            if desk.session is not session:
                desk.move_to(session)
            yield
        finally:
            try:
                self._save()
            finally:
                self._lock.release()

    def _save(self) -> None:
        desk = self.conversation.desk
        try:
            if self._folder:
                self._folder.save(desk.records, desk.hand, desk.waiting_pages, list(self.turns))
            self.unsaved = None
        except OSError as error:
            log.warning("The workbench could not be stored: %s", error)
            self.unsaved = error.strerror or str(error)

    def count_change(self, characters: int = 0, image_bytes: int = 0) -> None:
        weight = self.weight + _STEP_BYTES + _TEXT_FACTOR * characters + image_bytes
        if weight > BENCH_BYTES:
            raise InputError(
                tr(
                    "Pracovní stůl je plný. Stáhněte si záznam a začněte nový.",
                    "The workbench is full. Download the record and start a new one.",
                )
            )
        self.weight = weight

    def reply(self, message: str, stop: threading.Event, show: Callable[[object], object]) -> None:
        """Hand each event of the reply to `show`, and keep them for a reload of the page."""
        self.count_change(len(message))
        self.notices = []
        kept: list[object] = []
        self.turns.append({"message": message, "events": kept})

        def tell(event: Event) -> None:
            last, shown = kept[-1] if kept else None, _with_witnesses(event)
            if (
                isinstance(event, Text)
                and isinstance(last, Text)
                and event.by_model
                and last.by_model
            ):
                kept[-1] = Text(text=last.text + event.text, by_model=True)
            else:
                kept.append(shown)
            show(shown)

        # The status bar says this all the time.
        known = self.conversation.desk.session.notices()
        self.conversation.lang = current_lang()
        with closing(self.conversation.send(message, stop=stop)) as events:
            for event in events:
                if not (isinstance(event, Notice) and event.text in known):
                    tell(event)
                if stop.is_set():
                    break
        if stop.is_set():
            for event in self.conversation.cancelled():
                tell(event)
            tell(Notice(text=tr("Odpověď přerušena.", "Reply cancelled.")))


def _with_witnesses(event: Event) -> object:
    if not isinstance(event, Suggested):
        return event
    proposals = event.suggestion.proposals
    return dict(event) | {"witnesses": [describe_witnesses(each.witnesses) for each in proposals]}


class Benches:
    def __init__(self, sessions: Sessions) -> None:
        self._sessions = sessions
        self._benches: OrderedDict[str, Bench] = OrderedDict()
        self._lock = threading.Lock()

    def open(self, bench_id: str | None) -> Bench:
        """That bench if it is still here, else a new one."""
        notices = []
        try:
            if found := self._find(bench_id or ""):
                return found
        except StorageError as error:
            notices.append(str(error))
        bench = self._new(secrets.token_hex(16))
        bench.notices = notices
        with self._lock:
            return self._use(bench)

    def get(self, bench_id: str) -> Bench:
        if bench := self._find(bench_id):
            return bench
        raise Refusal(
            "not_found", tr("Tento pracovní stůl už tu není.", "This workbench is no longer here.")
        )

    def about(self, batch_id: str, number: int) -> Bench:
        """The chat about one record of a batch."""
        key = f"{batch_id}/{number}"
        with self._lock:
            return self._use(self._benches.get(key) or Bench(self._sessions, key, None))

    def turns_about(self, batch_id: str, number: int) -> list[dict[str, Any]]:
        bench = self._benches.get(f"{batch_id}/{number}")
        return list(bench.turns) if bench else []

    def unfinished(self) -> list[dict[str, Any]]:
        """The latest stored benches that hold a record."""
        home, found = self._sessions.settings.home, list[dict[str, Any]]()
        for bench_id, changed in stored_benches(home):
            with suppress(StorageError):
                if (stored := BenchFolder(home, bench_id).load()) and stored.titles:
                    found.append({"id": bench_id, "titles": stored.titles, "changed": changed})
            if len(found) == _MOST_OFFERED:
                break
        return found

    def _new(self, bench_id: str) -> Bench:
        return Bench(self._sessions, bench_id, BenchFolder(self._sessions.settings.home, bench_id))

    def _find(self, bench_id: str) -> Bench | None:
        if not is_bench_id(bench_id):
            return None
        with self._lock:
            if bench := self._benches.get(bench_id):
                return self._use(bench)
        # Reading it may ask a live source, for which the other benches must not wait.
        if not (bench := self._new(bench_id)).load():
            return None
        with self._lock:
            return self._use(self._benches.get(bench_id) or bench)

    def _use(self, bench: Bench) -> Bench:
        benches = self._benches
        benches[bench.id] = bench
        benches.move_to_end(bench.id)
        while len(benches) > MOST_BENCHES:
            # Empty ones go first, so that merely opening tabs drops no chat about a batch.
            empty = (key for key, each in benches.items() if not each.weight and each is not bench)
            del benches[next(empty, next(iter(benches)))]
        while len(benches) > 1 and sum(each.weight for each in benches.values()) > ALL_BYTES:
            benches.popitem(last=False)
        return bench
