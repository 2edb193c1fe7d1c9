"""The page's routes for whole batches."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import BinaryIO, cast

from fastapi import APIRouter, Response, UploadFile

from titulka.batch import problem_name
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.resources import resource_dir
from titulka.formats import writer_for
from titulka.web import queue_routes
from titulka.web.answers import download, json_answer
from titulka.web.api_schema import OutputFormat
from titulka.web.shared import Shared
from titulka.web.uploads import file_name

router = APIRouter(prefix="/batches")
router.include_router(queue_routes.router)

_CHUNK_BYTES = 1 << 18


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
                    "messages": [
                        problem.message for problem in batch.problems(kind, queue_routes.LISTED)
                    ],
                }
                for kind, count in batch.summary().problems.items()
            ]
        )


@router.get("/{batch_id}/export-notices")
def export_notices(
    batch_id: str, format: OutputFormat, shared: Shared, changed: bool = False
) -> Response:
    with shared.batches.open(batch_id) as batch:
        return json_answer(batch.export_notices(format, changed_only=changed))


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
