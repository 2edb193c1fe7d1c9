"""The agent: the model reads and looks up, code verifies and checks, the model repairs."""

from collections.abc import Callable, Sequence
from pathlib import Path

from pymarc import Record

from titulka.core.lookup import AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.reading import Reading
from titulka.core.suggestion import Step, Suggestion, Usage
from titulka.model.answer import Answer, Complaint
from titulka.model.briefing import brief
from titulka.model.grounding import ground
from titulka.model.lookups import TOOLS, Lookups
from titulka.model.settling import complaints_about, settle
from titulka.patterns.book import Book
from titulka.provider.batchfile import RequestFiles
from titulka.provider.client import ModelClient
from titulka.provider.faults import ModelFault
from titulka.provider.prompts import render
from titulka.provider.reply import Reply, parse_json
from titulka.provider.request import Request, estimate_prompt
from titulka.settings import Settings

#: After this many turns of lookups for one record, the tools are taken away.
MOST_LOOKUP_TURNS = 3
_MOST_LOOKUPS_A_TURN = 12


class ModelReader:
    """Safe from several threads. `cache_dir`, `replay` and `defer` are `ModelClient`'s."""

    def __init__(
        self,
        settings: Settings,
        authorities: AuthorityLookup,
        precedents: PrecedentLookup | None = None,
        *,
        cache_dir: Path | None = None,
        replay: bool = False,
        defer: RequestFiles | None = None,
    ) -> None:
        self.client = ModelClient(settings, cache_dir=cache_dir, replay=replay, defer=defer)
        self.authorities = authorities
        self.precedents = precedents

    @property
    def usage(self) -> Usage:
        return self.client.usage

    @property
    def stopped(self) -> str | None:
        """Why no more calls are made; stored replies are still used."""
        return self.client.stopped

    def improve(
        self,
        draft: Record,
        pages: Sequence[Page],
        first: Suggestion,
        conclude: Callable[[Reading], Suggestion],
    ) -> Suggestion:
        """`first` with what the model adds; a failing service leaves it, with a notice.

        Raises `Deferred` when a request went into a Batch file.
        """
        if not first.reading.works:
            return first  # not a book, or one without a title
        book = Book(draft, pages, self.authorities)
        return _Conversation(self.client, Lookups(book, self.precedents), first, conclude).run()


class _Conversation:
    """All that is said about one record."""

    def __init__(
        self,
        client: ModelClient,
        lookups: Lookups,
        first: Suggestion,
        conclude: Callable[[Reading], Suggestion],
    ) -> None:
        self.client, self.lookups, self.first, self.conclude = client, lookups, first, conclude
        candidates = lookups.candidates(first.reading.works)
        self.briefing = brief(lookups.book, first, candidates, client.settings)
        self.messages = list(self.briefing.messages)
        self.requests: list[Request] = []
        self.lookup_turns = 0
        self.usage = Usage()
        self.steps: list[Step] = []
        self.result: Suggestion | None = None

    def run(self) -> Suggestion:
        size = f"about {estimate_prompt(self.messages)} tokens; images: {self.briefing.images}"
        self._note("prompt", f"{self.client.model}; {size}")
        notices = []
        try:
            self._read_and_repair()
        except ModelFault as fault:
            self._note("fault", f"{fault.kind}: {fault}")
            notices.append(f"{fault} {self._consequence()}")
            if self.result is None:
                self.usage.failures = 1
                self.client.count(Usage(failures=1))
        if self.briefing.cut and self.result:
            notices.append(
                tr(
                    "Model dostal jen část textu stránek; víc dovolí nastavení context_tokens.",
                    "The model got only part of the pages' text; context_tokens allows more.",
                )
            )
        notices += filter(None, [self.client.cache_problem])
        result = self.result or self.first
        after = [] if result.trace == self.first.trace else result.trace
        return result.model_copy(
            update={
                "notices": [*result.notices, *notices],
                "usage": self.usage,
                "trace": [*self.first.trace, *self.steps, *after],
            }
        )

    def _consequence(self) -> str:
        if self.result:
            return tr("Platí jeho předchozí odpověď.", "Its earlier answer stands.")
        return tr("Návrhy vznikly bez modelu.", "The proposals were made without the model.")

    def _read_and_repair(self) -> None:
        earlier: list[Complaint] = []
        for repairs_left in range(self.client.settings.repairs, -1, -1):
            reply = self._answer()
            complaints = self._verify(reply)
            # The same complaints twice mean that another paid call would not help either.
            if not complaints or complaints == earlier or not repairs_left:
                break
            self._note("repair", f"complaints sent back: {len(complaints)}")
            repair = render("repair.j2", complaints=complaints)
            self.messages += [reply.as_message(), {"role": "user", "content": repair}]
            earlier = complaints
        if self.result is None:
            for request in self.requests:
                self.client.forget(request)
            raise ModelFault("malformed", complaints[0].subject)

    def _answer(self) -> Reply:
        """Let the model look things up until it answers."""
        while True:
            may_look_up = self.lookup_turns < MOST_LOOKUP_TURNS
            tools = TOOLS if may_look_up else ()
            self.requests.append(Request(list(self.messages), tools, Answer, schema_explained=True))
            reply = self.client.complete(self.requests[-1])
            self.usage += reply.usage
            tokens = f"tokens: {reply.prompt_tokens} in, {reply.completion_tokens} out"
            self._note("model", "from the cache" if reply.cached else tokens)
            if fault := reply.fault:
                raise fault
            if not reply.tool_calls or not may_look_up:
                return reply.model_copy(update={"tool_calls": []})
            self.lookup_turns += 1
            reply.tool_calls = reply.tool_calls[:_MOST_LOOKUPS_A_TURN]
            self.messages.append(reply.as_message())
            for call in reply.tool_calls:
                found = self.lookups.answer(call)
                self._note("lookup", f"{call.name} {call.arguments} → {found}")
                self.messages.append(call.result(found))

    def _verify(self, reply: Reply) -> list[Complaint]:
        try:
            answer = parse_json(reply.text, Answer)
        except ModelFault as fault:
            complaints = [Complaint("malformed", fault.detail)]
        else:
            self._note("answer", answer.model_dump_json(exclude_defaults=True))
            saw_images = self.briefing.images > 0
            grounded = ground(answer, self.lookups.book, self.first, saw_images=saw_images)
            self.result = settle(self.first, grounded, self.conclude)
            complaints = [*grounded.complaints, *complaints_about(self.result, self.first)]
        for complaint in complaints:
            self._note("verify", f"{complaint.kind}: {complaint.subject}")
        return complaints

    def _note(self, stage: str, detail: str) -> None:
        printable = "".join(letter if letter.isprintable() else " " for letter in detail)
        self.steps.append(Step(stage=stage, detail=printable))
