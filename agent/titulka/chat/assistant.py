"""A model's side of a conversation: it streams its reply, and acts only through tools."""

import threading
from collections.abc import Generator, Iterator, Sequence
from functools import partial

from titulka.chat.desk import Desk
from titulka.chat.events import Event, Notice, OfferedRules, Suggested, Text, Unchecked, notice
from titulka.chat.history import History, clipped, tokens_in
from titulka.chat.interrupting import until_stopped
from titulka.chat.requests import Request, is_question
from titulka.chat.rule_search import search_rules
from titulka.chat.tools import TOOL_FOR, TOOLS, Toolbox, tool_named
from titulka.chat.transcript import as_text
from titulka.chat.unchecked import Vouched
from titulka.core.errors import ServiceError, TitulkaError
from titulka.core.fields import format_field
from titulka.core.messages import current_lang, tr
from titulka.provider.client import Message, ModelClient, Reply, ToolCall
from titulka.provider.prompts import render
from titulka.review import TITLE_TAGS

MOST_ROUNDS = 6
_REMEMBERED_TOKENS = 600
_WITHOUT_MODEL = {"accept", "reject", "edit", "choose", "add", "undo", "new", "help", "works"}


class Assistant:
    def __init__(self, client: ModelClient, desk: Desk) -> None:
        self._client = client
        self._desk = desk
        self._history = History()
        self._vouched = Vouched()
        self._used: set[str] = set()
        self._prose = ""
        #: Whether its last reply put a question, which a plain yes or no then answers.
        self._has_asked = False
        settings = client.settings
        reply = min(settings.max_output_tokens, settings.context_tokens // 4)
        tools = tokens_in([tool.definition for tool in TOOLS])
        self._room = settings.context_tokens - reply - tools

    def remember(self, message: str, events: Sequence[Event]) -> None:
        """Keep a turn, whoever answered it."""
        for event in events:
            self._vouched.add_event(event)
        self._has_asked = any(isinstance(e, Text) and e.by_model and "?" in e.text for e in events)
        pieces = (
            event.text if isinstance(event, Text) else f"\n{as_text(event)}\n"
            for event in events
            if not isinstance(event, Suggested)  # the system message has the current one
        )
        reply = "".join(pieces).strip() or tr("(Návrhy zobrazeny.)", "(Proposals shown.)")
        self._history.add(clipped(message, _REMEMBERED_TOKENS), clipped(reply, _REMEMBERED_TOKENS))

    def takes(self, kinds: set[str]) -> bool:
        """Whether a message with these requests goes to the model. Deciding is the cataloguer's."""
        hand = self._desk.hand
        if kinds & {"yes", "no"} and hand and hand.undecided:
            return self._has_asked
        return not kinds & _WITHOUT_MODEL

    def left_undone(self, requests: list[Request], words: str, *, answered: bool) -> list[Request]:
        """A model that only talks must not leave a plain request undone, or a rule uncited."""
        if answered and not requests and is_question(words) and search_rules(words).sure:
            requests = [Request("rules", words)]
        talk = ("greeting", "thanks", "yes", "no") if answered else ()
        return [
            r for r in requests if TOOL_FOR.get(r.kind) not in self._used and r.kind not in talk
        ]

    def reply(self, said: list[str], stop: threading.Event | None) -> Generator[Event, None, bool]:
        """Answer the last of the cataloguer's messages. Returns False if the model failed."""
        self._used, self._prose = set(), ""
        try:
            yield from self._rounds(said, stop)
        except ServiceError as error:
            yield from self.unchecked()
            yield notice(
                f"{error} Odpovídám bez modelu.", f"{error} Answering without the model.", "warning"
            )
            return False
        yield from self.unchecked()
        return True

    def unchecked(self) -> Iterator[Event]:
        """The mark for what the model has written since the last one."""
        if self._desk.hand:
            self._vouched.add_record(self._desk.hand.draft)
            self._vouched.add_record(self._desk.hand.record())
        items, self._prose = self._vouched.unchecked_in(self._prose), ""
        if items:
            text = tr(
                "Neověřeno: toto uvádí jen model; neprošlo to kontrolou ani souborem autorit.",
                "Unchecked: only the model says this; no checker or authority lookup gave it.",
            )
            yield Unchecked(items=items, text=text)

    def _rounds(self, said: list[str], stop: threading.Event | None) -> Iterator[Event]:
        toolbox = Toolbox(self._desk, said, self._client)
        turn: list[Message] = [{"role": "user", "content": said[-1]}]
        for _ in range(MOST_ROUNDS):
            reply = Reply()
            messages = self._history.fitted(self._system(), turn, self._room)
            stream = partial(self._client.stream, messages, TOOLS)
            for piece in until_stopped(stream, stop) if stop else stream():
                if isinstance(piece, Reply):
                    reply = piece
                elif piece:
                    self._prose += piece
                    yield Text(text=piece, by_model=True)
            self._prose += "\n"
            yield from (Notice(text=text) for text in self._client.notices())
            if reply.finish_reason == "length":
                cut = tr("Odpověď modelu je useknutá.", "The model's reply was cut off.")
                yield Notice(text=cut, level="warning")
            if reply.finish_reason == "length" or not reply.tool_calls:
                return
            turn.append(reply.as_message())
            for call in reply.tool_calls:
                result = yield from self._run(call, toolbox)
                turn.append(call.result(result))
        raise ServiceError(
            tr(
                "Model volá nástroje a neodpovídá.",
                "The model keeps calling tools without answering.",
            )
        )

    def _run(self, call: ToolCall, toolbox: Toolbox) -> Generator[Event, None, str]:
        results = []
        try:
            for event in toolbox.run(call.name, call.parse(tool_named(call.name).arguments)):
                self._vouched.add_event(event)
                results.append(as_text(event))
                if isinstance(event, OfferedRules) and event.rules:
                    results.append("Search for the code of the one that fits, to read and show it.")
                else:
                    yield event
            self._used.add(call.name)
        except TitulkaError as error:
            results.append(f"Error: {error}")
        return "\n".join(results)

    def _system(self) -> Message:
        desk, state, draft, pages = self._desk, "", "", ""
        if desk.hand:
            self._vouched.add_event(shown := Suggested.of(hand := desk.need()))
            fields = (field for field in hand.record().fields if field.tag in TITLE_TAGS)
            state = clipped(as_text(shown), self._room // 3)
            draft = clipped("\n".join(map(format_field, fields)), self._room // 8)
            pages = clipped("\n\n".join(page.text for page in hand.pages), self._room // 6)
        books = [(each.suggestion.title, each is desk.hand) for each in desk.records]
        content = render(
            "chat.j2", lang=current_lang(), state=state, draft=draft, pages=pages, books=books
        )
        return {"role": "system", "content": content}
