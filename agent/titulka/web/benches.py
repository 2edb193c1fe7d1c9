"""The workbenches in memory, one a browser tab: its records, and the chat about them."""

import hashlib
import secrets
import threading
from collections import OrderedDict, deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from titulka.chat import Conversation, Event
from titulka.chat.events import Notice, Text
from titulka.core.errors import InputError
from titulka.core.messages import current_lang, tr
from titulka.web.refusals import Refusal
from titulka.web.sessions import Sessions

MOST_BENCHES = 200
#: Of pictures and text taken in, by one bench and by all. The least recently used go first.
BENCH_BYTES, ALL_BYTES = 100_000_000, 500_000_000

_MOST_TURNS = 100
_WAIT_SECONDS = 2
#: Text is held many times over: as lines, fields, readings and proposals.
_TEXT_FACTOR = 30
#: What a decision adds to the steps that can be undone.
_STEP_BYTES = 2000


class Bench:
    """Whoever reads or changes its records does so inside `working`."""

    def __init__(self, sessions: Sessions) -> None:
        self.id = secrets.token_urlsafe(16)
        #: Ends the latest reply.
        self.stop = threading.Event()
        self._sessions = sessions
        self._lock = threading.Lock()
        self.clear()

    def clear(self) -> None:
        self.conversation = Conversation(self._sessions.current())
        self.turns: deque[tuple[str, list[Event]]] = deque(maxlen=_MOST_TURNS)
        self.notices: list[str] = []
        self.weight = 0

    @property
    def version(self) -> str:
        """Changes with whatever an action names by position, so that an outdated one is refused."""
        hand = self.conversation.in_hand
        listed = hand and (
            id(hand),
            [(each.action, each.field) for each in hand.suggestion.proposals],
            [work.title for work in hand.reading.works],
            [page.name for page in hand.pages],
        )
        return hashlib.blake2b(ascii(listed).encode(), digest_size=8).hexdigest()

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
            self._lock.release()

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

    def reply(self, message: str, stop: threading.Event, show: Callable[[Event], object]) -> None:
        """Hand each event of the reply to `show`, and keep them for a reload of the page."""
        self.count_change(len(message))
        self.notices = []
        kept: list[Event] = []
        self.turns.append((message, kept))

        def tell(event: Event) -> None:
            last = kept[-1] if kept else None
            if (
                isinstance(event, Text)
                and isinstance(last, Text)
                and event.by_model
                and last.by_model
            ):
                kept[-1] = Text(text=last.text + event.text, by_model=True)
            else:
                kept.append(event)
            show(event)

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

    def transcript(self) -> list[dict[str, Any]]:
        return [{"message": message, "events": list(events)} for message, events in self.turns]


class Benches:
    def __init__(self, sessions: Sessions) -> None:
        self._sessions = sessions
        self._benches: OrderedDict[str, Bench] = OrderedDict()
        self._lock = threading.Lock()

    def open(self, bench_id: str | None) -> Bench:
        """That bench if it is still here, else a new one."""
        with self._lock:
            return self._use(self._benches.get(bench_id or "") or Bench(self._sessions))

    def get(self, bench_id: str) -> Bench:
        with self._lock:
            if bench_id in self._benches:
                return self._use(self._benches[bench_id])
        raise Refusal(
            "not_found",
            tr(
                "Server tento pracovní stůl už nemá; nejspíš byl restartován.",
                "The server no longer has this workbench; it was probably restarted.",
            ),
        )

    def _use(self, bench: Bench) -> Bench:
        benches = self._benches
        benches[bench.id] = bench
        benches.move_to_end(bench.id)
        while len(benches) > MOST_BENCHES:
            # Empty ones go first, so that merely opening tabs costs nobody their work.
            empty = (key for key, each in benches.items() if not each.weight and each is not bench)
            del benches[next(empty, next(iter(benches)))]
        while len(benches) > 1 and sum(each.weight for each in benches.values()) > ALL_BYTES:
            benches.popitem(last=False)
        return bench
