"""The chat's tools as an MCP server, for chat programs that bring their own model."""

import logging
from collections.abc import Generator, Iterator
from importlib.metadata import version
from typing import Any

import anyio
from mcp import types
from mcp.server.lowlevel import Server
from mcp.server.stdio import stdio_server
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pymarc import Record

from titulka.chat import Event, as_text
from titulka.chat.conversation import LONGEST_MESSAGE
from titulka.chat.desk import Desk
from titulka.chat.events import Checked, Exported, Notice, Text
from titulka.chat.tools import Export, Nothing, Toolbox, tool_named
from titulka.core.errors import InputError, TitulkaError
from titulka.core.messages import current_lang, speaking, tr
from titulka.core.page import Page
from titulka.formats import export_warnings, read_text
from titulka.model import Answer, instructions
from titulka.pipeline import Session
from titulka.provider.request import Tool
from titulka.review import RecordReview

log = logging.getLogger(__name__)

_INSTRUCTIONS = (
    "Titulka proposes and checks the title fields (130/240, 765, 505, 7XX, 740) of MARC 21 records "
    "under the Czech National Library's guidelines. Pass records and pages on exactly as the user "
    "gave them. Write no field or authority id of your own. A proposal marked `review` is not in "
    "the record: put its question to the user. Commands such as /choose in a result belong to "
    "Titulka's own chat; a rule's code can be given to search_rules."
)
_RECORD = "One MARC 21 record as text: lines, Aleph sequential, MarcEdit, MARCXML or JSON"


class _Book(Export):
    model_config = ConfigDict(extra="forbid")

    record: str | None = Field(None, max_length=LONGEST_MESSAGE, description=_RECORD)
    pages: list[str] = Field(
        [], max_length=50, description="The text of the title page, its verso, the colophon…"
    )
    reading: Answer | None = Field(
        None,
        description="Optional: your own reading of the pages, made as how_to_read says. It is "
        "checked against them and weighed with Titulka's own; by itself it confirms nothing.",
    )


class _Record(BaseModel):
    record: str = Field(max_length=LONGEST_MESSAGE, description=_RECORD)


#: A host has no record in hand, so `suggest` and `check` take one as an argument.
_TOOLS = {
    tool.name: tool
    for tool in (
        Tool("suggest", tool_named("suggest").description, _Book),
        Tool("check", tool_named("check").description, _Record),
        tool_named("look_up"),
        tool_named("search_rules"),
        Tool("how_to_read", "Say how to fill in the `reading` argument of suggest.", Nothing),
    )
}


def build_server(session: Session) -> Server[Any]:
    lang, one_at_a_time = current_lang(), anyio.CapacityLimiter(1)

    async def list_tools(context: object, params: object) -> types.ListToolsResult:
        return types.ListToolsResult(tools=list(map(_described, _TOOLS.values())))

    async def call_tool(_: object, call: types.CallToolRequestParams) -> types.CallToolResult:
        def run() -> types.CallToolResult:
            with speaking(lang):
                return _result(call.name, call.arguments or {}, session)

        return await anyio.to_thread.run_sync(run, limiter=one_at_a_time)

    return Server(
        "titulka",
        version=version("titulka"),
        instructions=_INSTRUCTIONS,
        on_list_tools=list_tools,
        on_call_tool=call_tool,
    )


def serve(session: Session) -> None:
    """Answer on standard input and output until the host closes them."""

    async def run() -> None:
        server = build_server(session)
        async with stdio_server() as (requests, replies):
            await server.run(requests, replies, server.create_initialization_options())

    anyio.run(run)


def _described(tool: Tool) -> types.Tool:
    return types.Tool(
        name=tool.name,
        description=tool.description,
        input_schema=tool.arguments.model_json_schema(),
        annotations=types.ToolAnnotations(read_only_hint=True),
    )


def _result(name: str, arguments: dict[str, Any], session: Session) -> types.CallToolResult:
    """The events as text, and their fields as one JSON object."""
    log.info("MCP tool %s", name)
    try:
        if name not in _TOOLS:
            raise InputError(f"There is no tool {name}. The tools are: {', '.join(_TOOLS)}.")
        events = list(_events(name, _TOOLS[name].arguments.model_validate(arguments), session))
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())
        return _failure("; ".join(faults))
    except TitulkaError as error:
        return _failure(str(error))
    fields = {"notices": [event.text for event in events if isinstance(event, Notice)]}
    for event in events:
        if not isinstance(event, Notice):
            fields |= event.model_dump(mode="json", exclude={"kind", "decisions", "by_model"})
    text = types.TextContent(text="\n\n".join(map(as_text, events)))
    return types.CallToolResult(content=[text], structured_content=fields)


def _failure(text: str) -> types.CallToolResult:
    return types.CallToolResult(content=[types.TextContent(text=text)], is_error=True)


def _events(name: str, given: BaseModel, session: Session) -> Iterator[Event]:
    desk = Desk(session)
    if isinstance(given, _Book):
        draft = (yield from _read(given.record)) if given.record else None
        texts = enumerate(given.pages, 1)
        pages = [Page.from_text(text, tr(f"stránka {n}", f"page {n}")) for n, text in texts]
        suggestion = session.suggest(draft, pages, answer=given.reading)
        desk.turn_to(hand := RecordReview(session, draft, pages, suggestion=suggestion))
        yield from Toolbox(desk).run(name, Nothing())
        yield Exported.of(hand, given.format)
        yield from (Notice(text=text) for text in export_warnings([hand.record()], given.format))
    elif isinstance(given, _Record):
        record = yield from _read(given.record)
        yield Checked(findings=session.checker.check(record))
    elif name == "how_to_read":
        yield Text(text=instructions(current_lang()))
    else:
        yield from Toolbox(desk).run(name, given)


def _read(text: str) -> Generator[Notice, None, Record]:
    """The one record in `text`, after a notice for each repair that reading it took."""
    entries = read_text(text)
    if len(entries) != 1:
        raise InputError(
            tr(
                f"Zadejte právě jeden záznam; nalezeno: {len(entries)}.",
                f"Give exactly one record; found: {len(entries)}.",
            )
        )
    if entries[0].record is None:
        raise InputError(entries[0].problem or entries[0].label)
    yield from (Notice(text=repair) for repair in entries[0].repairs)
    return entries[0].record
