"""Fetching a dump, going on where an earlier try stopped."""

import gzip
import json
import re
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import httpx2

from titulka.core.errors import StorageError
from titulka.core.messages import tr
from titulka.indexes.importing import Progress
from titulka.indexes.network import PassingFault, check_status, failure, persistently

FORMAT_VERSION = 1

_RANGE = re.compile(r"bytes (\d+)-\d+/(\d+)")
_CLOSED = re.compile(rb"(?:</(?:[\w.-]+:)?collection>|\x1d)\s*$")


@dataclass(frozen=True)
class _Origin:
    """Which file on the server the bytes on disk are the start of."""

    url: str
    size: int | None
    etag: str | None
    modified: str | None
    fetched: str
    version: int = FORMAT_VERSION


class Download:
    def __init__(self, url: str, path: Path) -> None:
        self.url = url
        self.path = path
        self._note = path.with_name(path.name + ".json")
        self._origin = self._read_note()

    def fetch(self, client: httpx2.Client, retries: int, progress: Progress) -> datetime:
        """Complete the file, make sure that it is whole, and say when the server made it."""
        origin = persistently(
            lambda: self._attempt(client, progress), self.url, retries, done=self._size
        )
        progress(tr("Kontrola staženého souboru", "Checking the download"), 0, None)
        if not _is_whole(self.path):
            self.discard()
            raise failure(
                self.url,
                tr(
                    "stažený soubor je poškozený, neúplný, nebo to nejsou záznamy MARC",
                    "the download is damaged, cut short, or not MARC records",
                ),
            )
        with suppress(ValueError):
            made = parsedate_to_datetime(origin.modified or "")
            return made if made.tzinfo else made.replace(tzinfo=UTC)
        return datetime.fromisoformat(origin.fetched)

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)
        self._origin = None

    def _size(self) -> int:
        return self.path.stat().st_size if self._origin and self.path.exists() else 0

    def _attempt(self, client: httpx2.Client, progress: Progress) -> _Origin:
        origin = self._origin
        # Asking again for the last byte makes a finished file an ordinary case, not a 416.
        start = max(self._size() - 1, 0)
        headers = {"Accept-Encoding": "identity"}
        if origin and start:
            headers["Range"] = f"bytes={start}-"
            strong = origin.etag if origin.etag and not origin.etag.startswith("W/") else None
            if validator := strong or origin.modified:
                headers["If-Range"] = validator
        with client.stream("GET", self.url, headers=headers) as response:
            if response.status_code != 416 or not start:
                check_status(response, self.url)
            if response.status_code == 200:
                origin, start = self._begin(response), 0
            elif not (origin and start and _continues(response, origin, start)):
                self.discard()
                if not start:
                    raise failure(self.url, f"HTTP {response.status_code}")
                response.close()
                return self._attempt(client, progress)
            with self.path.open("r+b") as file:
                file.seek(start)
                # Raw, because the server labels the file `Content-Encoding: x-gzip`.
                for block in response.iter_raw():
                    start += file.write(block)
                    progress(
                        tr("Stahování (MB)", "Downloading (MB)"),
                        start >> 20,
                        origin.size and origin.size >> 20,
                    )
        if origin.size and start < origin.size:
            raise PassingFault(tr("přenos skončil předčasně", "the transfer ended early"))
        return origin

    def _begin(self, response: httpx2.Response) -> _Origin:
        length = response.headers.get("Content-Length", "")
        self._origin = _Origin(
            self.url,
            int(length) if length.isdecimal() else None,
            response.headers.get("ETag"),
            response.headers.get("Last-Modified"),
            datetime.now(UTC).isoformat(),
        )
        self.path.write_bytes(b"")
        self._note.write_text(json.dumps(asdict(self._origin)), encoding="utf-8")
        return self._origin

    def _read_note(self) -> _Origin | None:
        try:
            values = json.loads(self._note.read_text(encoding="utf-8"))
            if values["version"] > FORMAT_VERSION:
                raise StorageError(
                    tr(
                        f"Stahování {self._note} začala novější Titulka. Dokončete je jí, nebo "
                        "soubor smažte.",
                        f"A newer Titulka began the download {self._note}. Finish it with that "
                        "one, or delete the file.",
                    )
                )
            origin = _Origin(**values)
        except (OSError, ValueError, TypeError, KeyError):
            return None
        return origin if origin.url == self.url else None


def _continues(response: httpx2.Response, origin: _Origin, start: int) -> bool:
    """Whether this is the rest of the same file; not every server heeds If-Range."""
    match = _RANGE.fullmatch(response.headers.get("Content-Range", ""))
    return (
        response.status_code == 206
        and match is not None
        and int(match[1]) == start
        and origin.size in (None, int(match[2]))
        and response.headers.get("ETag", origin.etag) == origin.etag
        and response.headers.get("Last-Modified", origin.modified) == origin.modified
    )


def _is_whole(path: Path) -> bool:
    """A dump cut short would read well, and quietly replace the index with a part of itself."""
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    tail = b""
    try:
        with gzip.open(path, "rb") if packed else path.open("rb") as stream:
            while block := stream.read(1 << 20):
                tail = (tail + block[-200:])[-200:]
    except (EOFError, zlib.error, gzip.BadGzipFile):
        return False
    return bool(_CLOSED.search(tail))
