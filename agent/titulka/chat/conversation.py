"""One conversation: a message goes in, and events come out."""

import re
import threading
import unicodedata
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice

from titulka.chat.answers import answer, check_fields
from titulka.chat.assistant import Assistant
from titulka.chat.commands import introduction, is_command, is_czech_command, read_command
from titulka.chat.desk import MOST_RECORDS, Desk, pasted_page
from titulka.chat.events import Checked, Event, Notice, Text, notice
from titulka.chat.interrupting import Interrupted
from titulka.chat.pasting import Message, take_apart
from titulka.chat.requests import Request, is_question, requests_in
from titulka.chat.vocabulary import language_of
from titulka.core.errors import InputError, TitulkaError
from titulka.core.fields import is_authority
from titulka.core.messages import Lang, current_lang, speaking
from titulka.core.page import Page
from titulka.formats import Entry, read_records, read_text
from titulka.live import draft_by_isbn, isbn_in
from titulka.pipeline import Session
from titulka.provider.client import ModelClient
from titulka.review import RecordReview

LONGEST_MESSAGE = 200_000
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1c\x7f\ufeff\ud800-\udfff]")

Events = Generator[Event, None, None]


class Conversation:
    """Serves one cataloguer, one reply at a time. It opens no file, whatever a message says.

    A reply is made as it is iterated, from any thread; closing it cancels the rest. What goes
    wrong comes as a Notice, not as an exception.
    """

    def __init__(
        self, session: Session, *, lang: Lang | None = None, client: ModelClient | None = None
    ) -> None:
        """`client` is the model to talk with, if it is not the session's."""
        #: The language of the last reply; a message in the other one changes it.
        self.lang: Lang = lang or current_lang()
        #: The records, for a workbench to share.
        self.desk = Desk(session)
        self._said: list[str] = []
        self._mid_paste = False
        self._stop: threading.Event | None = None
        client = client or (session.model.client if session.model else None)
        self._assistant = Assistant(client, self.desk) if client else None

    @property
    def in_hand(self) -> RecordReview | None:
        """The record being talked about. A workbench sets its own here, to share it."""
        return self.desk.hand

    @in_hand.setter
    def in_hand(self, hand: RecordReview | None) -> None:
        if hand is not self.desk.hand:
            self.desk.turn_to(hand)
            self._said = []

    def send(
        self, text: str, pages: Sequence[Page] = (), *, stop: threading.Event | None = None
    ) -> Events:
        """The reply to a message: words, a command, records, text of a page, or a mix.

        Another thread may set `stop` to end a model's reply, even before its first word.
        """
        self._stop = stop
        text = unicodedata.normalize("NFC", _UNPRINTABLE.sub("", text))
        text = re.sub("\r\n?", "\n", text).strip(" \t\n\xa0")
        if len(text) > LONGEST_MESSAGE:
            return self._turn("", _too_long())
        if is_command(text):
            self.lang = "cs" if is_czech_command(text) else self.lang
            return self._turn(text.split()[0], self._command(text, pages))
        if (isbn := isbn_in(text)) and (self.desk.session.live or not self._mid_paste):
            return self._turn(text, self._fetched(isbn, pages))
        title = self.in_hand.suggestion.title if self.in_hand else None
        message = take_apart(text, mid_paste=self._mid_paste and not pages, title=title)
        self.lang = language_of(message.words) or self.lang
        # A book's text must not come back to the model as the cataloguer's words.
        pasted = "[pasted a record or a page] " if message.records or message.page else ""
        return self._turn(pasted + message.words, self._reply(message, pages))

    def attach(self, data: bytes, name: str, *, encoding: str | None = None) -> Events:
        """The reply to a file's content: records in any format, or pages."""
        return self._turn(f"[{name}]", self._attached(data, name, encoding))

    def cancelled(self) -> list[Event]:
        """What must still be shown after a reply was cut short: the mark on unchecked prose."""
        with speaking(self.lang):
            return list(self._assistant.unchecked()) if self._assistant else []

    def _turn(self, message: str, reply: Events) -> Events:
        events: list[Event] = []
        try:
            with closing(reply):
                # The language is set anew for each step, as the caller may change threads.
                while event := self._next(reply):
                    events.append(event)
                    yield event
        finally:
            if self._assistant and message:
                with speaking(self.lang):
                    self._assistant.remember(message, events)

    def _next(self, reply: Events) -> Event | None:
        try:
            with speaking(self.lang):
                return next(reply, None)
        except Interrupted:
            return None
        except TitulkaError as error:
            return Notice(text=str(error), level="error")

    def _command(self, text: str, pages: Sequence[Page]) -> Events:
        yield from self._take([], pages)
        request = read_command(text)
        self._mid_paste = request.kind == "page"
        if request.kind in ("new", "records"):
            self._said = []
        yield from answer(request, self.desk)

    def _reply(self, message: Message, pages: Sequence[Page]) -> Events:
        if message == Message() and not pages:
            yield Text(text=introduction())
        entries = read_text(message.records) if message.records else []
        pasted = [pasted_page(message.page)] if message.page else []
        yield from self._take(entries, [*pages, *pasted])
        is_fragment = len(entries) == 1 and "245" not in (entries[0].record or ())
        if is_fragment and all(each.kind == "check" for each in requests_in(message.words)):
            return  # checking the fields was the answer
        if message.words:
            yield from self._respond(message.words, beside_paste=bool(entries or pages or pasted))

    def _fetched(self, isbn: str, pages: Sequence[Page]) -> Events:
        draft = draft_by_isbn(isbn, self.desk.session.live)
        yield Notice(text=draft.notice)
        yield from self._take([Entry(1, isbn, draft.record)], pages)

    def _attached(self, data: bytes, name: str, encoding: str | None) -> Events:
        from titulka.pages import pages_from_bytes

        entries: list[Entry] = []
        with suppress(InputError):
            records = read_records(data, name=name, encoding=encoding)
            entries = list(islice(records, MOST_RECORDS + 1))
        pages = [] if entries else pages_from_bytes(data, name, encoding=encoding)
        yield from self._take(entries, pages)

    def _take(self, entries: Sequence[Entry], pages: Sequence[Page]) -> Iterator[Event]:
        desk, before = self.desk, self.desk.hand
        record = entries[0].record if len(entries) == 1 else None
        if record is not None and is_authority(record) and len(record.fields) > 2:
            yield Checked(findings=desk.session.checker.check(record))
        elif record is not None and "245" not in record:
            yield from check_fields(record, desk)
        elif entries:
            yield from desk.take_records(entries, pages)
            pages = ()
        if pages:
            yield from desk.take_pages(pages)
        self._mid_paste |= bool(entries or pages)
        if before and desk.hand is not before:
            self._said = []

    def _respond(self, words: str, *, beside_paste: bool) -> Iterator[Event]:
        requests = requests_in(words)
        kinds = {request.kind for request in requests}
        if beside_paste and kinds == {"show"}:
            return
        self._mid_paste = False
        self._said = [] if "new" in kinds else [*self._said[-50:], words]
        steps = {hand: len(hand.history) for hand in self.desk.records}
        answered = False
        if self._assistant and self._assistant.takes(kinds):
            answered = yield from self._assistant.reply(self._said, self._stop)
            requests = self._assistant.left_undone(requests, words, answered=answered)
        for request in requests:
            yield from answer(request, self.desk)
        for hand, count in steps.items():
            del hand.history[count + 1 :]  # all that one message changed is one step to undo
        if kinds or answered or (beside_paste and not is_question(words)):
            return
        yield from answer(Request("rules", words), self.desk)
        if self.in_hand and not is_question(words):
            yield notice(
                "Záznam se nezměnil. Pokyny ukáže /nápověda; text z knihy přidá /stránka TEXT.",
                "The record is unchanged. /help lists the requests; /page TEXT adds the book's text.",
            )


def _too_long() -> Events:
    yield notice(
        f"Zpráva má přes {LONGEST_MESSAGE} znaků. Velký soubor zpracuje `titulka batch`.",
        f"The message is over {LONGEST_MESSAGE} characters; `titulka batch` takes large files.",
        "error",
    )
