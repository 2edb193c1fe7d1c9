"""Tries what the configured model can do, with a few tiny requests that hold no record."""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.provider.client import ModelClient
from titulka.provider.faults import ModelFault
from titulka.provider.features import given_up
from titulka.provider.prompts import render
from titulka.provider.reply import Reply
from titulka.provider.request import Message, Request, Tool, image_part

#: `limited`: Titulka does without it. `failed`: something that is set up cannot be used.
Outcome = Literal["ok", "limited", "failed"]

SPECIMEN_NUMBER = "4729"


@dataclass(frozen=True)
class Probe:
    subject: str
    outcome: Outcome
    message: str


class Title(Schema):
    title: str


_FIND_WORK = Tool("find_work", "Look up a work by its title.", Title)


def probe_model(client: ModelClient) -> Iterator[Probe]:
    """One result at a time, as a slow model gives them; the client should have no cache."""
    where = f"{client.model} ({client.server.host or '?'})"
    try:
        reply = client.complete(Request(_asking("text")))
        # Only the connection is in question here, and a small model may ramble until it is cut off.
        if reply.fault and not reply.text:
            raise reply.fault
    except ModelFault as fault:
        yield Probe("model", "failed", f"{where}: {fault}")
        return
    api = "Responses" if client.dialect.api == "responses" else "Chat Completions"
    answers = tr(
        f"Model {where} odpovídá přes {api} API.",
        f"The model {where} answers through the {api} API.",
    )
    yield Probe("model", "ok", answers)
    yield _tried("schema", tr("Strukturované odpovědi", "Structured answers"), _schema, client)
    yield _tried("tools", tr("Nástroje", "Tools"), _tools, client)
    yield _tried("vision", tr("Obrázky", "Images"), _vision, client)
    yield _tried("streaming", tr("Průběžné odpovědi", "Streaming"), _streaming, client)


def specimen_image() -> bytes:
    """A JPEG that shows `SPECIMEN_NUMBER`."""
    from PIL import Image, ImageDraw

    image = Image.new("RGB", (640, 400), "white")
    ImageDraw.Draw(image).text((200, 150), SPECIMEN_NUMBER, fill="black", font_size=96)
    encoded = io.BytesIO()
    image.save(encoded, "JPEG")
    return encoded.getvalue()


def _tried(
    subject: str,
    label: str,
    attempt: Callable[[ModelClient], str | None],
    client: ModelClient,
) -> Probe:
    """`attempt` gives None when the ability works, else how Titulka does without it."""
    try:
        limit = attempt(client)
    except ModelFault as fault:
        needed = subject == "schema" or fault.is_final
        return Probe(subject, "failed" if needed else "limited", f"{label}: {fault}")
    works = tr("fungují.", "working.")
    return Probe(subject, "limited" if limit else "ok", f"{label}: {limit or works}")


def _asking(ability: str) -> list[Message]:
    return [{"role": "user", "content": render("probe.j2", ability=ability)}]


def _schema(client: ModelClient) -> str | None:
    client.structured(_asking("schema"), Title)
    if client.dialect.json == "schema":
        return None
    return tr(
        "server schéma nevynucuje; model je dostane v zadání a odpověď se ověří.",
        "the server enforces no schema; the prompt gives it, and the answer is validated.",
    )


def _tools(client: ModelClient) -> str | None:
    """A lookup as the reader makes it."""
    return _whole_lookup(client, lambda messages: client.complete(Request(messages, [_FIND_WORK])))


def _streaming(client: ModelClient) -> str | None:
    """A lookup as the chat makes it. Whether tools work at all has a line of its own."""

    def ask(messages: list[Message]) -> Reply:
        *_, reply = client.stream(messages, [_FIND_WORK])
        assert isinstance(reply, Reply)
        return reply

    had_tools = client.dialect.tools
    _whole_lookup(client, ask)
    if had_tools and not client.dialect.tools:
        return tr(
            "server v nich nepřijímá nástroje; model nebude moci hledat v chatu.",
            "the server takes no tools with it; the model cannot search in chat.",
        )
    return None


def _whole_lookup(client: ModelClient, ask: Callable[[list[Message]], Reply]) -> str | None:
    """The model calls a tool, and then answers with the result before it."""
    messages = _asking("tools")
    reply = ask(messages)
    if reply.tool_calls:
        if any(call.name != _FIND_WORK.name for call in reply.tool_calls):
            raise ModelFault("malformed", reply.tool_calls[0].name)
        results = [call.result(render("probe.j2", ability="found")) for call in reply.tool_calls]
        if fault := ask([*messages, reply.as_message(), *results]).fault:
            raise fault
    if not client.dialect.tools:
        return tr(
            "server je nepřijímá; model uvidí jen autority vyhledané předem a chat nebude moci hledat.",
            "the server takes none; the model sees only what is looked up for it, and cannot search in chat.",
        )
    if not reply.tool_calls:
        return tr(
            "model žádný nezavolal; uvidí jen autority vyhledané předem a chat nebude moci hledat.",
            "the model called none; it sees only what is looked up for it, and cannot search in chat.",
        )
    if "reasoning_with_tools" in client.dialect.rejected:
        return given_up(["reasoning_with_tools"])[0]
    return None


def _vision(client: ModelClient) -> str | None:
    if not client.settings.vision:
        return tr("vypnuty nastavením vision.", "turned off by the setting vision.")
    question = {"type": "text", "text": render("probe.j2", ability="vision")}
    message = {"role": "user", "content": [question, image_part(specimen_image())]}
    text = client.complete(Request([message])).text
    if "images" in client.dialect.rejected:
        return tr(
            "server je nepřijímá; model pracuje jen s textem stránek.",
            "the server takes none; the model has the pages' text only.",
        )
    if SPECIMEN_NUMBER in text:
        return None
    return tr(
        "model zkušební obrázek nepřečetl; pracuje jen s textem stránek. Nastavte vision = false.",
        "the model did not read the test image; it has the pages' text only. Set vision = false.",
    )
