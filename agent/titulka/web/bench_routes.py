"""The page's routes for the workbench and its chat."""

import asyncio
import threading
from collections.abc import AsyncIterator
from contextlib import suppress
from contextvars import copy_context
from typing import Annotated, Any

from fastapi import APIRouter, Body, Form, Response, UploadFile
from fastapi.responses import StreamingResponse
from pydantic_core import to_json

from titulka.chat.answers import answer
from titulka.chat.conversation import LONGEST_MESSAGE
from titulka.chat.events import Notice
from titulka.chat.requests import Request
from titulka.core.errors import TitulkaError
from titulka.core.messages import tr
from titulka.core.resources import resource_dir
from titulka.formats import read_records, writer_for
from titulka.pages import ocr_available, read_pages
from titulka.web.answers import download, json_answer, page_image, save_case
from titulka.web.api_schema import OutputFormat
from titulka.web.bench_actions import Action, bench_view, perform, read_input, take_input
from titulka.web.guard import log_failure
from titulka.web.refusals import Refusal, refusal_for
from titulka.web.shared import Shared
from titulka.web.uploads import file_name

router = APIRouter(prefix="/benches")


@router.post("")
def open_bench(shared: Shared, id: Annotated[str | None, Body(embed=True)] = None) -> Response:
    bench = shared.benches.open(id)
    with bench.working():
        return json_answer(bench_view(bench) | {"turns": bench.transcript()})


@router.post("/{bench_id}/input")
def add_input(
    bench_id: str,
    shared: Shared,
    files: list[UploadFile] | None = None,
    draft: Annotated[str, Form()] = "",
    page: Annotated[str, Form()] = "",
) -> Response:
    bench = shared.benches.get(bench_id)
    uploaded = [(file_name(each.filename), each.file.read()) for each in files or ()]
    entries, pages = read_input(uploaded, draft, page)
    with bench.working():
        take_input(bench, entries, pages)
        return json_answer(bench_view(bench))


@router.post("/{bench_id}/example")
def add_example(
    bench_id: str, shared: Shared, collection: Annotated[bool, Body(embed=True)]
) -> Response:
    bench, examples = shared.benches.get(bench_id), resource_dir("examples")
    if collection:
        page = examples / "pages" / "example-3.txt"
        entries = [e for e in read_records(examples / "acquisitions.txt") if e.label == page.stem]
    else:
        page = examples / ("scan.png" if ocr_available() else "verso.txt")
        entries = list(read_records(examples / "draft.txt"))
    pages = read_pages(page)
    with bench.working():
        take_input(bench, entries, pages)
        return json_answer(bench_view(bench))


@router.post("/{bench_id}/actions")
def act(bench_id: str, action: Action, shared: Shared) -> Response:
    bench = shared.benches.get(bench_id)
    with bench.working():
        if action.version != bench.version:
            raise Refusal(
                "conflict",
                tr(
                    "Záznam se mezitím změnil. Prohlédněte si jej a krok zopakujte.",
                    "The record has changed meanwhile. Look it over and repeat the step.",
                ),
            )
        perform(action, bench)
        return json_answer(bench_view(bench))


@router.get("/{bench_id}/images/{name}")
def image(bench_id: str, name: str, shared: Shared) -> Response:
    hand = shared.benches.get(bench_id).conversation.in_hand
    return page_image(hand.pages if hand else [], name)


@router.get("/{bench_id}/export")
def export(bench_id: str, format: OutputFormat, shared: Shared) -> Response:
    bench = shared.benches.get(bench_id)
    with bench.working():
        hand = bench.conversation.desk.need()
        name = hand.suggestion.record.strip("#") if "001" in hand.draft else hand.suggestion.title
        return download([hand.export(format)], (name[:60] or "record") + writer_for(format).suffix)


@router.post("/{bench_id}/work-authorities")
def work_authorities(bench_id: str, shared: Shared) -> Response:
    bench = shared.benches.get(bench_id)
    with bench.working():
        return json_answer(list(answer(Request("work", ""), bench.conversation.desk)))


@router.post("/{bench_id}/case")
def case(bench_id: str, shared: Shared) -> Response:
    bench = shared.benches.get(bench_id)
    with bench.working():
        hand = bench.conversation.desk.need()
        return save_case(
            shared.sessions.settings.home,
            None if hand.is_started else hand.draft,
            hand.pages,
            hand.record(),
            settled=not hand.undecided,
        )


@router.post("/{bench_id}/chat")
async def chat(
    bench_id: str,
    message: Annotated[str, Body(embed=True, max_length=2 * LONGEST_MESSAGE)],
    shared: Shared,
) -> Response:
    """The reply's events, one JSON a line, and last the workbench as the reply has left it."""
    bench = shared.benches.get(bench_id)
    bench.stop = stop = threading.Event()
    loop, lines = asyncio.get_running_loop(), asyncio.Queue[bytes]()

    def show(event: Any) -> None:
        with suppress(RuntimeError):  # the server has shut down
            loop.call_soon_threadsafe(lines.put_nowait, to_json(event) + b"\n" if event else b"")

    def reply() -> None:
        try:
            with bench.working():
                bench.reply(message, stop, show)
                view = bench_view(bench)
            show({"kind": "bench", "bench": view})
        except Exception as error:
            if not isinstance(error, TitulkaError | Refusal):
                log_failure(error)
            show(Notice(text=refusal_for(error).detail, level="error"))
        finally:
            show(None)

    async def stream() -> AsyncIterator[bytes]:
        threading.Thread(target=copy_context().run, args=(reply,), daemon=True).start()
        try:
            while line := await lines.get():
                yield line
        finally:
            stop.set()  # nobody is listening any more

    return StreamingResponse(
        stream(), media_type="application/x-ndjson", headers={"X-Accel-Buffering": "no"}
    )


@router.post("/{bench_id}/stop")
async def stop_reply(bench_id: str, shared: Shared) -> Response:
    shared.benches.get(bench_id).stop.set()
    return json_answer({})
