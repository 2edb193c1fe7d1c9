"""The answers that several of the page's routes give: JSON, files, pictures, a saved case."""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse
from pydantic_core import to_json
from pymarc import Record

from titulka.batch.files import writing
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.text import fold
from titulka.evaluation.cases import case_text
from titulka.web.refusals import Refusal
from titulka.web.sheet import image_name
from titulka.web.uploads import file_name


def json_answer(value: object) -> Response:
    return Response(to_json(value), media_type="application/json")


def download(content: Iterable[bytes], name: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(file_name(name.replace('/', '_')))}"
    return StreamingResponse(
        content, media_type="application/octet-stream", headers={"Content-Disposition": disposition}
    )


def page_image(pages: Sequence[Page], name: str) -> Response:
    for page in pages:
        if image_name(page) == name:
            keep = {"Cache-Control": "private, max-age=3600"}
            return Response(page.image, media_type="image/jpeg", headers=keep)
    raise Refusal("not_found", tr("Takový obrázek tu není.", "There is no such picture."))


def save_case(
    home: Path, draft: Record | None, pages: Sequence[Page], corrected: Record, *, settled: bool
) -> Response:
    """Saving the same book again replaces its case."""
    if not settled:
        raise InputError(
            tr(
                "Nejprve rozhodněte o všem, co čeká na posouzení.",
                "First decide on everything that awaits review.",
            )
        )
    title = " ".join(" ".join(field.get_subfields("a")) for field in corrected.get_fields("245"))
    book = str(draft) + "".join(page.text for page in pages)
    digest = hashlib.blake2b(book.encode(), digest_size=4).hexdigest()
    path = home / "cases" / file_name("-".join([*fold(title[:40]).split(), f"{digest}.toml"]))
    text = case_text(draft, pages, corrected, f"Corrected in titulka serve, {date.today()}")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return json_answer({"path": str(path)})
