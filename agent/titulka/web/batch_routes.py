"""The page's routes for the review queue."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import Annotated, Any, BinaryIO, cast

from fastapi import APIRouter, Query, Response, UploadFile
from pydantic import BaseModel

from titulka.batch import Batch, BatchRecord, Decision, problem_name
from titulka.batch.store import Status
from titulka.chat import RecordInHand
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.resources import resource_dir
from titulka.formats import writer_for
from titulka.web.answers import download, json_answer, page_image, save_case
from titulka.web.api_schema import OutputFormat
from titulka.web.shared import Shared
from titulka.web.sheet import sheet_of
from titulka.web.uploads import file_name

router = APIRouter(prefix="/batches")

_LISTED = 100
_CHUNK_BYTES = 1 << 18


class Answer(BaseModel):
    """An original title, a chosen authority or the contained works, for the item with this key."""

    key: str
    work: int | None = None
    original: str = ""
    language: str = ""
    authority: str = ""
    contents: str = ""


@router.get("")
def list_batches(shared: Shared) -> Response:
    batches = shared.batches
    return json_answer([batches.describe(*each) for each in batches.folders().items()])


@router.post("")
def create(shared: Shared, records: UploadFile, pages: list[UploadFile] | None = None) -> Response:
    named = [(page.filename or "", page.file) for page in pages or ()]
    return json_answer(
        {"id": shared.batches.create(file_name(records.filename), records.file, named)}
    )


@router.post("/example")
def create_example(shared: Shared) -> Response:
    path = resource_dir("examples") / "acquisitions.txt"
    with ExitStack() as stack:
        pages = [(p.name, stack.enter_context(p.open("rb"))) for p in path.parent.glob("pages/*")]
        records = stack.enter_context(path.open("rb"))
        return json_answer({"id": shared.batches.create(path.name, records, pages)})


@router.get("/{batch_id}")
def describe(batch_id: str, shared: Shared) -> Response:
    return json_answer(shared.batches.describe(batch_id))


@router.post("/{batch_id}/resume")
def resume(batch_id: str, shared: Shared) -> Response:
    shared.batches.start(batch_id)
    return describe(batch_id, shared)


@router.post("/{batch_id}/stop")
def stop(batch_id: str, shared: Shared) -> Response:
    shared.batches.stop(batch_id)
    return describe(batch_id, shared)


@router.get("/{batch_id}/problems")
def problems(batch_id: str, shared: Shared) -> Response:
    with shared.batches.open(batch_id) as batch:
        return json_answer(
            [
                {
                    "name": problem_name(kind),
                    "count": count,
                    "messages": [problem.message for problem in batch.problems(kind, _LISTED)],
                }
                for kind, count in batch.summary().problems.items()
            ]
        )


@router.get("/{batch_id}/records")
def list_records(
    batch_id: str, status: Status, shared: Shared, after: Annotated[int, Query(ge=0, lt=2**62)] = 0
) -> Response:
    with shared.batches.open(batch_id) as batch:
        found = batch.records(status, after=after, limit=_LISTED + 1)
    listed = [_listed(record) for record in found[:_LISTED]]
    return json_answer({"records": listed, "more": len(found) > _LISTED})


@router.get("/{batch_id}/records/{number}")
def show_record(batch_id: str, number: int, shared: Shared) -> Response:
    with shared.batches.open(batch_id) as batch:
        return _shown(batch, batch.record(number), shared)


@router.post("/{batch_id}/records/{number}/decisions")
def decide(
    batch_id: str, number: int, decisions: dict[str, Decision | None], shared: Shared
) -> Response:
    with shared.batches.open(batch_id) as batch:
        try:
            record = batch.decide(number, decisions)
        except InputError as error:
            # The checker's objection is an everyday answer, not a failed request.
            return json_answer({"objection": str(error)})
        return _shown(batch, record, shared)


@router.post("/{batch_id}/records/{number}/fields")
def compose_fields(batch_id: str, number: int, answer: Answer, shared: Shared) -> Response:
    """The fields that follow from an answer, for the cataloguer to save as an edit."""
    with shared.batches.open(batch_id) as batch:
        record, pages = batch.record(number), batch.pages(number)
    before = record.suggestion
    hand = RecordInHand(shared.sessions.current(), record.draft, pages, suggestion=before)
    if answer.authority:
        hand.choose_authority(answer.authority, answer.work)
    elif answer.contents:
        hand.name_contents(answer.contents.splitlines())
    else:
        hand.supply_original(answer.original, answer.work, language=answer.language.strip() or None)
    own = next((item.proposal for item in record.items if item.key == answer.key), None)
    others = [proposal for proposal in before.proposals if proposal is not own]
    lines = [
        new.field
        for new in hand.suggestion.proposals
        if new.action != "remove"
        and new.replaces in (None, own and own.replaces)
        and not any(
            old.field == new.field or (old.tag, old.work) == (new.tag, new.work) for old in others
        )
    ]
    if not lines:
        unsettled = tr("Z toho žádné nové pole neplyne.", "No new field follows from that.")
        raise InputError(" ".join([unsettled, *hand.suggestion.questions]))
    # An edit's first line takes the place of the proposal.
    return json_answer(sorted(lines, key=lambda line: own is None or line[:3] != own.tag))


@router.get("/{batch_id}/records/{number}/images/{name}")
def image(batch_id: str, number: int, name: str, shared: Shared) -> Response:
    with shared.batches.open(batch_id) as batch:
        return page_image(batch.pages(batch.record(number).number), name)


@router.post("/{batch_id}/records/{number}/case")
def case(batch_id: str, number: int, shared: Shared) -> Response:
    with shared.batches.open(batch_id) as batch:
        record = batch.record(number)
        return save_case(
            shared.sessions.settings.home,
            record.draft,
            batch.pages(number),
            record.reviewed(),
            settled=record.status != "review",
        )


@router.get("/{batch_id}/export")
def export(batch_id: str, format: OutputFormat, shared: Shared, changed: bool = False) -> Response:
    with ExitStack() as stack, shared.batches.open(batch_id) as batch:
        file = cast(BinaryIO, stack.enter_context(TemporaryFile()))
        if oversize := batch.export(file, format, changed_only=changed):
            advice = tr("Celou dávku pojme MARCXML.", "MARCXML holds the whole batch.")
            raise InputError(f"{oversize[0].message} {advice}")
        stack.pop_all()
    name = f"{PurePath(batch.basis.input_name).stem}-titulka{writer_for(format).suffix}"
    return download(_chunks(file), name)


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


def _listed(record: BatchRecord) -> dict[str, Any]:
    row = record.row
    return {"number": row.number, "label": row.label, "title": row.title, "status": row.status}


def _shown(batch: Batch, record: BatchRecord, shared: Shared) -> Response:
    result, suggestion = record.reviewed(), record.suggestion
    sheet = sheet_of(
        record.label,
        record.row.title,
        result,
        record.items,
        batch.pages(record.number),
        shared.sessions.current().checker.check(result),
        suggestion.notices,
    )
    works = [work.title for work in suggestion.reading.works]
    return json_answer(_listed(record) | {"sheet": sheet, "works": works})
