"""The page's routes for reviewing a batch's records."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Form, Query, Response, UploadFile

from titulka.batch import Batch, BatchRecord
from titulka.batch.steps import decide_alike, note_step, open_alike, undo_step
from titulka.batch.store import Status
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.review import Item, RecordReview
from titulka.web.answers import json_answer, page_image, record_file, save_case
from titulka.web.api_schema import OutputFormat
from titulka.web.bench_actions import read_input
from titulka.web.benches import Bench
from titulka.web.replies import Message, streamed_reply
from titulka.web.review_actions import Action, changed_meanwhile, perform, shown_review, version_of
from titulka.web.shared import Server, Shared
from titulka.web.uploads import file_name, named_apart

router = APIRouter(prefix="/{batch_id}")

LISTED = 100


def opened(batch_id: str, shared: Server) -> Batch:
    return shared.batches.open(batch_id, shared.sessions.current())


@router.get("/records")
def list_records(
    batch_id: str,
    status: Status | Literal["errors"],
    shared: Shared,
    after: Annotated[int, Query(ge=0, lt=2**62)] = 0,
) -> Response:
    """A record with an error is listed under `errors`, and never as one that is done."""
    with opened(batch_id, shared) as batch:
        if status == "errors":
            found = batch.records(None, errors=True, after=after, limit=LISTED + 1)
        else:
            errors = None if status in ("review", "failed") else False
            found = batch.records(status, errors=errors, after=after, limit=LISTED + 1)
    listed = [_listed(record) for record in found[:LISTED]]
    return json_answer({"records": listed, "more": len(found) > LISTED})


@router.get("/records/{number}")
def show_record(batch_id: str, number: int, shared: Shared) -> Response:
    with opened(batch_id, shared) as batch:
        record = batch.record(number)
        turns = shared.benches.turns_about(batch_id, number)
        return json_answer(_shown(record, batch.review_of(record)) | {"turns": turns})


@router.post("/records/{number}/actions")
def act(batch_id: str, number: int, action: Action, shared: Shared) -> Response:
    with opened(batch_id, shared) as batch:
        review = batch.review_of(record := batch.record(number))
        if action.version != version_of(review):
            raise changed_meanwhile()
        perform(action, review)
        return json_answer(_saved(batch, record, review))


@router.post("/records/{number}/input")
def add_pages(
    batch_id: str,
    number: int,
    shared: Shared,
    files: list[UploadFile] | None = None,
    page: Annotated[str, Form()] = "",
) -> Response:
    uploaded = [(file_name(each.filename), each.file.read()) for each in files or ()]
    entries, pages = read_input(uploaded, "", page)
    if entries:
        raise _another_record()
    with opened(batch_id, shared) as batch:
        review = batch.review_of(record := batch.record(number))
        pages = named_apart(pages, {each.name for each in review.pages})
        review.reread(review.draft, [*review.pages, *pages])
        return json_answer(_saved(batch, record, review))


@router.get("/records/{number}/alike")
def list_alike(batch_id: str, number: int, key: str, shared: Shared) -> Response:
    """How many records have a point like this one open, and the first of them."""
    listed: list[dict[str, Any]] = []
    count = last = 0
    with opened(batch_id, shared) as batch:
        for record, items in open_alike(batch, _item(batch, number, key)):
            count, last = count + 1, record.number
            if len(listed) < LISTED:
                fields = [item.proposal.field for item in items if item.proposal]
                listed.append(_listed(record) | {"fields": fields})
    return json_answer({"count": count, "last": last, "records": listed})


@router.post("/records/{number}/alike")
def decide_all_alike(
    batch_id: str,
    number: int,
    key: Annotated[str, Body()],
    verdict: Annotated[Literal["accept", "reject"], Body()],
    last: Annotated[int, Body()],
    shared: Shared,
) -> Response:
    """`last` keeps out the records that a running batch has added since they were counted."""
    with opened(batch_id, shared) as batch:
        count, step, refused = decide_alike(batch, _item(batch, number, key), verdict, last)
    return json_answer({"count": count, "step": step, "refused": refused})


@router.post("/undo")
def undo(
    batch_id: str, step: Annotated[int, Body(embed=True, lt=2**62)], shared: Shared
) -> Response:
    with opened(batch_id, shared) as batch:
        undone, changed = undo_step(batch, step)
    return json_answer({"undone": undone, "changed": changed})


@router.post("/records/{number}/chat")
async def chat(batch_id: str, number: int, message: Message, shared: Shared) -> Response:
    bench = shared.benches.about(batch_id, number)

    def around(reply: Callable[[], None]) -> dict[str, Any]:
        with opened(batch_id, shared) as batch:
            record = batch.record(number)
            review = _in_hand(bench, batch, record)
            reply()
            if bench.conversation.in_hand not in (review, None):
                raise _another_record()
            return _saved(batch, record, review)

    return streamed_reply(bench, message, around)


@router.post("/records/{number}/stop")
async def stop_reply(batch_id: str, number: int, shared: Shared) -> Response:
    shared.benches.about(batch_id, number).stop.set()
    return json_answer({})


@router.get("/records/{number}/images/{name}")
def image(batch_id: str, number: int, name: str, shared: Shared) -> Response:
    with opened(batch_id, shared) as batch:
        return page_image(batch.pages(batch.record(number).number), name)


@router.get("/records/{number}/export")
def export(batch_id: str, number: int, format: OutputFormat, shared: Shared) -> Response:
    with opened(batch_id, shared) as batch:
        return record_file(batch.review_of(batch.record(number)), format)


@router.post("/records/{number}/case")
def case(batch_id: str, number: int, shared: Shared) -> Response:
    with opened(batch_id, shared) as batch:
        return save_case(shared.sessions.settings.home, batch.review_of(batch.record(number)))


def _item(batch: Batch, number: int, key: str) -> Item:
    return batch.record(number).standing.item(key)


def _in_hand(bench: Bench, batch: Batch, record: BatchRecord) -> RecordReview:
    """The last message's review while it is up to date, since it can undo that message."""
    review, stored = bench.conversation.in_hand, batch.review_of(record)
    if review and version_of(review) == version_of(stored):
        return review
    bench.conversation.desk.records.clear()
    bench.conversation.in_hand = stored
    return stored


def _saved(batch: Batch, record: BatchRecord, review: RecordReview) -> dict[str, Any]:
    """Store a step, unless the record was changed while it was being worked out."""
    step = None
    with batch.store.transaction():
        now = batch.record(record.number)
        if review.state != record.state or review.pages != batch.pages(record.number):
            if now.state != record.state:
                review.restore(now.state)
                raise changed_meanwhile()
            now = batch.save(record, review)
            step = note_step(batch, [(record, now)])
    return _shown(now, review) | {"step": step}


def _another_record() -> InputError:
    return InputError(
        tr(
            "V dávce se pracuje jen s jejími záznamy. Jiný záznam vložte na pracovní stůl.",
            "A batch has only its own records. Use the workbench for another.",
        )
    )


def _listed(record: BatchRecord) -> dict[str, Any]:
    names = ("number", "label", "title", "status", "errors")
    return {name: getattr(record.row, name) for name in names}


def _shown(record: BatchRecord, review: RecordReview) -> dict[str, Any]:
    return _listed(record) | shown_review(review)
