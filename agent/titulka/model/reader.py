"""The agent: the model reads and looks up, the verifier objects, the model repairs."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pymarc import Record

from titulka.core.draft import Draft
from titulka.core.lookup import AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.reading import Reading
from titulka.core.suggestion import Step, Usage
from titulka.model.answer import Answer
from titulka.model.briefing import brief
from titulka.model.claims import reading_of
from titulka.model.lookups import TOOLS, Lookups
from titulka.model.trust import stored_result
from titulka.provider.client import ModelClient
from titulka.provider.faults import ModelFault
from titulka.provider.prompts import render
from titulka.provider.reply import Reply, parse_json
from titulka.provider.request import Request, estimate_prompt
from titulka.provider.request_files import RequestFiles
from titulka.settings import Settings
from titulka.verify import Objection, verify

#: After this many turns of lookups for one record, the tools are taken away.
MOST_LOOKUP_TURNS = 3
_MOST_LOOKUPS_A_TURN = 12

_log = logging.getLogger(__name__)


@dataclass
class ModelResult:
    #: Verified; None when the model gave no usable answer.
    reading: Reading | None = None
    fault: ModelFault | None = None
    usage: Usage = field(default_factory=Usage)
    steps: list[Step] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def verified_reading(
    answer: Answer, draft: Draft, pages: Sequence[Page], *, started: bool
) -> ModelResult:
    """For an answer that another program hands in: there is no repair, so objections are notices."""
    reading = reading_of(answer, draft, started=started)
    objections = verify(reading, draft.record, pages)
    notices = [render("repair.j2", objections=objections)] if objections else []
    return ModelResult(reading if reading.works else None, notices=notices)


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
        by_exam = settings.model_trust == "auto"
        exam = stored_result(settings) if by_exam else None
        self.is_trusted = exam.passed if exam else settings.model_trust == "trusted"
        self._is_unexamined = by_exam and exam is None

    @property
    def usage(self) -> Usage:
        return self.client.usage

    @property
    def stopped(self) -> str | None:
        """Why no more calls are made; stored replies are still used."""
        return self.client.stopped

    def notices(self) -> list[str]:
        """What the exam would gain, once a model that has not sat it has read something."""
        if not (self._is_unexamined and self.usage.calls + self.usage.cached_calls):
            return []
        return [
            tr(
                "Model zatím jen radí: co přečte jen on, jde k posouzení. Když složí zkoušku "
                "(titulka doctor --qualify), budou se jeho ověřená čtení potvrzovat.",
                "The model is only an adviser: what it alone reads goes to review. Once it passes "
                "the exam (titulka doctor --qualify), its verified readings are confirmed.",
            )
        ]

    def read(self, draft: Record, pages: Sequence[Page], *, started: bool = False) -> ModelResult:
        """A failing service gives no Reading, and a notice.

        Raises `Deferred` when a request went into a Batch file.
        """
        lookups = Lookups(Draft(draft), self.authorities, self.precedents)
        return _Conversation(self.client, lookups, pages, started).run()


class _Conversation:
    """All that is said about one record."""

    def __init__(
        self, client: ModelClient, lookups: Lookups, pages: Sequence[Page], started: bool
    ) -> None:
        self.client, self.lookups, self.pages, self.started = client, lookups, pages, started
        self.briefing = brief(lookups.draft, pages, lookups.beforehand(), client.settings)
        self.messages = list(self.briefing.messages)
        self.requests: list[Request] = []
        self.lookup_turns_left = MOST_LOOKUP_TURNS
        self.has_answered = False
        self.result = ModelResult()

    def run(self) -> ModelResult:
        size = f"about {estimate_prompt(self.messages)} tokens; images: {self.briefing.images}"
        self._note("prompt", f"{self.client.model}; {size}")
        result = self.result
        try:
            self._read_and_repair()
        except ModelFault as fault:
            result.fault = fault
            self._note("fault", f"{fault.kind}: {fault}")
            result.notices.append(f"{fault} {self._consequence()}")
            if not self.has_answered:
                result.usage.failures = 1
                self.client.count(Usage(failures=1))
        if self.briefing.cut and self.has_answered:
            result.notices.append(
                tr(
                    "Model dostal jen část textu stránek; víc dovolí nastavení context_tokens.",
                    "The model got only part of the pages' text; context_tokens allows more.",
                )
            )
        result.notices += self.client.notices()
        return result

    def _consequence(self) -> str:
        if self.has_answered:
            return tr("Platí jeho předchozí odpověď.", "Its earlier answer stands.")
        return tr("Návrhy vznikly bez modelu.", "The proposals were made without the model.")

    def _read_and_repair(self) -> None:
        earlier: list[Objection] = []
        for repairs_left in range(self.client.settings.repairs, -1, -1):
            reply = self._answer()
            objections = self._verify(reply)
            # The same objections twice mean that another paid call would not help either.
            if not objections or objections == earlier or not repairs_left:
                break
            self._note("repair", f"objections sent back: {len(objections)}")
            repair = render("repair.j2", objections=objections)
            self.messages += [reply.as_message(), {"role": "user", "content": repair}]
            earlier, self.lookup_turns_left = objections, 0
        if not self.has_answered:
            for request in self.requests:
                self.client.forget(request)
            raise ModelFault("malformed", objections[0].subject)

    def _answer(self) -> Reply:
        """Let the model look things up until it answers.

        Many servers call no tool while they enforce a schema, so the client enforces it only
        once the tools are gone: after the lookups, and for a repair.
        """
        while True:
            tools = TOOLS if self.lookup_turns_left else ()
            self.requests.append(Request(list(self.messages), tools, Answer, schema_explained=True))
            reply = self.client.complete(self.requests[-1])
            self.result.usage += reply.usage
            tokens = f"tokens: {reply.prompt_tokens} in, {reply.completion_tokens} out"
            self._note("model", "from the cache" if reply.cached else tokens)
            # A small model that rambles on until it is cut off may still manage under the schema.
            rambles = bool(tools and reply.text) and '"works"' not in reply.text
            if (fault := reply.fault) and not (fault.kind == "truncated" and rambles):
                raise fault
            if not reply.tool_calls or not tools:
                return reply.model_copy(update={"tool_calls": []})
            self.lookup_turns_left -= 1
            reply.tool_calls = reply.tool_calls[:_MOST_LOOKUPS_A_TURN]
            self.messages.append(reply.as_message())
            for call in reply.tool_calls:
                found = self.lookups.answer(call)
                self._note("lookup", f"{call.name} {call.arguments} → {found}")
                self.messages.append(call.result(found))

    def _verify(self, reply: Reply) -> list[Objection]:
        try:
            answer = parse_json(reply.text, Answer)
        except ModelFault as fault:
            objections = [Objection("form", fault.detail)]
        else:
            self._note("answer", answer.model_dump_json(exclude_defaults=True))
            reading = reading_of(answer, self.lookups.draft, started=self.started)
            objections = verify(reading, self.lookups.draft.record, self.pages)
            self.has_answered = True
            self.result.reading = reading if reading.works else None
        for objection in objections:
            self._note("verify", f"{objection.fault}: {objection.subject}")
        return objections

    def _note(self, stage: str, detail: str) -> None:
        printable = "".join(letter if letter.isprintable() else " " for letter in detail)
        _log.debug("%s: %s", stage, printable)
        self.result.steps.append(Step(stage=stage, detail=printable))
