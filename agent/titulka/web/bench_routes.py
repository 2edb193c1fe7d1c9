"""The page's routes for the workbench and its chat."""

from collections.abc import Callable
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, Body, Form, Response, UploadFile

from titulka.chat.answers import answer
from titulka.chat.requests import Request
from titulka.core.resources import resource_dir
from titulka.formats import read_records
from titulka.live import isbn_in
from titulka.pages import ocr_available, read_pages
from titulka.web.answers import json_answer, page_image, record_file, save_case
from titulka.web.api_schema import OutputFormat
from titulka.web.bench_actions import bench_view, fetched, perform_on_bench, read_input, take_input
from titulka.web.replies import Message, streamed_reply
from titulka.web.review_actions import Action
from titulka.web.shared import Shared
from titulka.web.uploads import file_name

router = APIRouter(prefix="/benches")


@router.get("")
def list_unfinished(shared: Shared) -> Response:
    """On a server with a token, a workbench is only for the browser that knows its id."""
    return json_answer([] if shared.access.token else shared.benches.unfinished())


@router.post("")
def open_bench(shared: Shared, id: Annotated[str | None, Body(embed=True)] = None) -> Response:
    bench = shared.benches.open(id)
    with bench.working():
        return json_answer(bench_view(bench) | {"turns": list(bench.turns)})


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
    isbn = isbn_in(draft or page)
    draft, page = ("", page if draft else "") if isbn else (draft, page)
    entries, pages = read_input(
        uploaded, draft, page, fetched(isbn, shared.sessions.current()) if isbn else None
    )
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
        perform_on_bench(action, bench)
        return json_answer(bench_view(bench))


@router.get("/{bench_id}/images/{name}")
def image(bench_id: str, name: str, shared: Shared) -> Response:
    desk = shared.benches.get(bench_id).conversation.desk
    return page_image([*(desk.hand.pages if desk.hand else []), *desk.waiting_pages], name)


@router.get("/{bench_id}/export")
def export(bench_id: str, format: OutputFormat, shared: Shared) -> Response:
    bench = shared.benches.get(bench_id)
    with bench.working():
        return record_file(bench.conversation.desk.need(), format)


@router.post("/{bench_id}/work-authorities")
def work_authorities(bench_id: str, shared: Shared) -> Response:
    bench = shared.benches.get(bench_id)
    with bench.working():
        return json_answer(list(answer(Request("work", ""), bench.conversation.desk)))


@router.post("/{bench_id}/case")
def case(bench_id: str, shared: Shared) -> Response:
    bench = shared.benches.get(bench_id)
    with bench.working():
        return save_case(shared.sessions.settings.home, bench.conversation.desk.need())


@router.post("/{bench_id}/chat")
async def chat(bench_id: str, message: Message, shared: Shared) -> Response:
    bench = await to_thread.run_sync(shared.benches.get, bench_id)

    def around(reply: Callable[[], None]) -> dict[str, Any]:
        reply()
        return bench_view(bench)

    return streamed_reply(bench, message, around)


@router.post("/{bench_id}/stop")
def stop_reply(bench_id: str, shared: Shared) -> Response:
    shared.benches.get(bench_id).stop.set()
    return json_answer({})
