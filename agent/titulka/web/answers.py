"""The answers that several of the page's routes give: JSON, files, pictures, a saved case."""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse
from pydantic_core import to_json

from titulka.batch.files import writing
from titulka.core.atomic import replacing
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.text import fold
from titulka.evaluation.cases import case_text
from titulka.formats import export_warnings, writer_for
from titulka.review import RecordReview
from titulka.web.refusals import Refusal
from titulka.web.uploads import file_name


def json_answer(value: object) -> Response:
    return Response(to_json(value), media_type="application/json")


def download(content: Iterable[bytes], name: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(file_name(name.replace('/', '_')))}"
    return StreamingResponse(
        content, media_type="application/octet-stream", headers={"Content-Disposition": disposition}
    )


def record_file(review: RecordReview, format: str) -> Response:
    suggestion = review.suggestion
    name = suggestion.record.strip("#") if "001" in review.draft else suggestion.title
    file = download([review.export(format)], (name[:60] or "record") + writer_for(format).suffix)
    file.headers["Titulka-Notice"] = quote(" ".join(export_warnings([review.record()], format)))
    return file


def image_name(page: Page) -> str | None:
    """Names the picture in its address, so that a browser may keep it."""
    return hashlib.blake2b(page.image, digest_size=8).hexdigest() if page.image else None


def page_image(pages: Sequence[Page], name: str) -> Response:
    for page in pages:
        if image_name(page) == name:
            keep = {"Cache-Control": "private, max-age=3600"}
            return Response(page.image, media_type="image/jpeg", headers=keep)
    raise Refusal("not_found", tr("Takový obrázek tu není.", "There is no such picture."))


def save_case(home: Path, review: RecordReview) -> Response:
    """Saving the same book again replaces its case."""
    draft, pages = None if review.is_started else review.draft, review.pages
    corrected = review.record()
    if any(item.is_open for item in review.items):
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
    with writing(path), replacing(path) as file:
        file.write(text.encode())
    return json_answer({"path": str(path)})
