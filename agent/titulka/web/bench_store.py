"""Workbenches on disk, so that unfinished records survive a restart of the server."""

import logging
import re
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson

from titulka.batch.packing import pack_draft, pack_page, unpack_draft, unpack_page
from titulka.core.atomic import replacing
from titulka.core.errors import StorageError
from titulka.core.messages import needs_newer, tr
from titulka.core.page import Page
from titulka.core.schema import Schema
from titulka.pipeline import Session
from titulka.review import RecordReview, ReviewState
from titulka.web.answers import image_name

log = logging.getLogger(__name__)

FORMAT_VERSION = 1
KEPT_DAYS = 90

_ID = re.compile(r"[0-9a-f]{32}")
_FILE = "bench.json"
_UNDO_STEPS_KEPT = 10


class StoredPage(Schema):
    text: str
    #: The picture is a file of this name beside the workbench's.
    image: str | None


class StoredRecord(Schema):
    draft: str
    pages: list[StoredPage]
    #: The states that undo goes back to, and last the present one.
    states: list[ReviewState]


class StoredBench(Schema):
    version: int = FORMAT_VERSION
    titles: list[str]
    records: list[StoredRecord]
    #: Of the record in hand.
    position: int | None
    waiting: list[StoredPage]
    turns: list[dict[str, Any]]


class BenchFolder:
    """One workbench's files, in `benches/ID` under the data folder."""

    def __init__(self, home: Path, bench_id: str) -> None:
        self._folder = home / "benches" / bench_id
        self._written: int | None = None

    def save(
        self,
        records: list[RecordReview],
        in_hand: RecordReview | None,
        waiting: list[Page],
        turns: list[dict[str, Any]],
    ) -> None:
        """Raises OSError. An empty workbench leaves nothing behind."""
        if not (records or waiting or turns):
            self._written = None
            shutil.rmtree(self._folder, ignore_errors=True)
            return
        bench = StoredBench(
            titles=[each.suggestion.title or each.suggestion.record for each in records],
            records=list(map(_stored_record, records)),
            position=records.index(in_hand) if in_hand else None,
            waiting=list(map(_stored_page, waiting)),
            turns=turns,
        )
        data = bench.model_dump_json().encode()
        if hash(data) == self._written:
            return
        pages = [*waiting, *(page for each in records for page in each.pages)]
        images = {f"{image_name(page)}.jpg": page.image for page in pages if page.image}
        for name, content in (images | {_FILE: data}).items():
            if name == _FILE or not (self._folder / name).exists():
                with replacing(self._folder / name, sync=False) as file:
                    file.write(content)
        for path in self._folder.glob("*.jpg"):
            if path.name not in images:
                path.unlink()
        self._written = hash(data)

    def load(self) -> StoredBench | None:
        """None if there is no such workbench. One that cannot be read is left as it is."""
        path = self._folder / _FILE
        if not path.is_file():
            return None
        try:
            values = orjson.loads(path.read_bytes())
            if values["version"] > FORMAT_VERSION:
                raise StorageError(
                    needs_newer("Pracovní stůl", "workbench", path, values["version"])
                )
            return StoredBench.model_validate(values)
        except (OSError, ValueError, KeyError, TypeError):
            raise StorageError(
                tr(
                    f"Uložený pracovní stůl {path} nelze přečíst.",
                    f"The stored workbench {path} cannot be read.",
                )
            ) from None

    def review_of(self, record: StoredRecord, session: Session) -> RecordReview:
        pages = list(map(self.page_of, record.pages))
        *history, state = record.states
        review = RecordReview(session, unpack_draft(record.draft.encode()), pages, state=state)
        review.history = history
        return review

    def page_of(self, page: StoredPage) -> Page:
        image = None
        with suppress(OSError):  # the text is enough to go on with
            image = (self._folder / f"{page.image}.jpg").read_bytes() if page.image else None
        return unpack_page(page.text.encode(), image)


def is_bench_id(text: str) -> bool:
    return bool(_ID.fullmatch(text))


def stored_benches(home: Path) -> list[tuple[str, float]]:
    """The ids with the times of their last change, the latest first. Forgotten ones are deleted."""
    found = []
    for path in (home / "benches").glob(f"*/{_FILE}"):
        with suppress(OSError):
            changed = path.stat().st_mtime
            if time.time() - changed > KEPT_DAYS * 24 * 3600:
                log.info("Deleting the workbench %s, unused for %d days", path.parent, KEPT_DAYS)
                shutil.rmtree(path.parent)
            else:
                found.append((path.parent.name, changed))
    return sorted(found, key=lambda pair: -pair[1])


def _stored_record(review: RecordReview) -> StoredRecord:
    return StoredRecord(
        draft=pack_draft(review.draft).decode(),
        pages=list(map(_stored_page, review.pages)),
        states=[*review.history[-_UNDO_STEPS_KEPT:], review.state],
    )


def _stored_page(page: Page) -> StoredPage:
    return StoredPage(text=pack_page(0, page).text.decode(), image=image_name(page))
