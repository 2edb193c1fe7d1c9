"""OpenAI Batch files: requests written out, results read into the cache, and their transport."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Self

import orjson

from titulka.core.errors import InputError, StorageError
from titulka.core.messages import tr
from titulka.core.suggestion import Usage
from titulka.provider.cache import ReplyCache, is_key
from titulka.provider.client import ModelClient
from titulka.provider.faults import ModelFault, error_words, fault_for_status
from titulka.provider.reply import Reply, reply_from_completion

MAX_REQUESTS = 50_000
MAX_BYTES = 200_000_000

_ENDPOINT = "/v1/chat/completions"
_FINISHED = ("completed", "failed", "expired", "cancelled")


class RequestFiles:
    """The requests of one round: in `path`, then `<stem>-2.jsonl` and so on as each fills up.

    Pass it as `defer` to a reader or a client, inside `with`. The files get their names, and
    `paths` lists them, only when the block ends without an error. Safe from several threads.
    """

    def __init__(
        self, path: Path, *, max_requests: int = MAX_REQUESTS, max_bytes: int = MAX_BYTES
    ) -> None:
        self.paths: list[Path] = []
        self._first = Path(path)
        self._max_requests, self._max_bytes = max_requests, max_bytes
        self._keys: set[str] = set()
        self._started: list[Path] = []
        self._file: BinaryIO | None = None
        self._lines = self._bytes = 0
        self._lock = threading.Lock()

    @property
    def count(self) -> int:
        """How many different requests have been added."""
        return len(self._keys)

    def add(self, key: str, body: dict[str, Any]) -> None:
        request = {"custom_id": key, "method": "POST", "url": _ENDPOINT, "body": body}
        line = orjson.dumps(request, default=dict, option=orjson.OPT_APPEND_NEWLINE)
        if len(line) > self._max_bytes:
            raise ModelFault("too_long")
        with self._lock, self._writing():
            if key in self._keys:
                return
            full = self._lines >= self._max_requests or self._bytes + len(line) > self._max_bytes
            file = self._next_file() if self._file is None or full else self._file
            file.write(line)
            self._keys.add(key)
            self._lines += 1
            self._bytes += len(line)

    def close(self) -> list[Path]:
        """Finish the files and give their paths; none when nothing was asked."""
        with self._lock, self._writing():
            if self._file:
                self._file.close()
                self._file = None
                self.paths = [_unfinished(path).replace(path) for path in self._started]
        return self.paths

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type is None:
            self.close()
            return
        with suppress(OSError):
            if self._file:
                self._file.close()
        for path in self._started:
            _unfinished(path).unlink(missing_ok=True)

    def _next_file(self) -> BinaryIO:
        if self._file:
            self._file.close()
        number = len(self._started) + 1
        path = self._first.with_stem(f"{self._first.stem}-{number}") if number > 1 else self._first
        path.parent.mkdir(parents=True, exist_ok=True)
        self._started.append(path)
        self._file = _unfinished(path).open("wb")
        self._lines = self._bytes = 0
        return self._file

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StorageError(
                tr(
                    f"Soubor požadavků {self._first} nelze zapsat: {error.strerror}",
                    f"Cannot write the request file {self._first}: {error.strerror}",
                )
            ) from None


def _unfinished(path: Path) -> Path:
    return path.with_name(path.name + ".part")


@dataclass(frozen=True)
class FailedLine:
    line: int
    custom_id: str | None
    reason: str


@dataclass
class Results:
    #: Replies in the file; each is now in the cache.
    loaded: int = 0
    failed: list[FailedLine] = field(default_factory=list)
    #: What the replies that were new to the cache cost; a file read twice counts once.
    usage: Usage = field(default_factory=Usage)


@dataclass(frozen=True)
class BatchState:
    id: str
    #: The provider's word: `validating`, `in_progress`, `completed`, `expired` and so on.
    status: str
    done: int
    total: int
    #: None while the batch runs.
    results: Results | None = None
    #: Why the provider refused the file as a whole.
    errors: tuple[str, ...] = ()


def load_results(path: Path, cache: ReplyCache) -> Results:
    """Put the replies of a results file, or an error file, into the cache."""
    results = Results()
    try:
        with Path(path).open("rb") as lines:
            _load(lines, cache, results)
    except OSError as error:
        raise InputError(
            tr(
                f"Soubor výsledků {path} nelze přečíst: {error.strerror}",
                f"Cannot read the results file {path}: {error.strerror}",
            )
        ) from None
    if not results.loaded and not any(line.custom_id for line in results.failed):
        raise InputError(
            tr(
                f"{path} neobsahuje výsledky žádného požadavku Titulky ve formátu OpenAI Batch.",
                f"{path} holds no OpenAI Batch results for requests that Titulka wrote.",
            )
        )
    return results


def submit(client: ModelClient, path: Path) -> str:
    """Upload one request file and start its batch; gives the batch's id, to be kept."""

    def upload() -> str:
        with client.server.faults(), Path(path).open("rb") as file:
            uploaded = client.server.sdk.files.create(file=file, purpose="batch")
        return _id_of(uploaded)

    file_id = client.retrying(upload)
    # Never retried: had the first attempt got through, the batch would be paid for twice.
    with client.server.faults():
        batch = client.server.sdk.batches.create(
            input_file_id=file_id, endpoint="/v1/chat/completions", completion_window="24h"
        )
    return _id_of(batch)


def collect(client: ModelClient, batch_id: str, cache: ReplyCache) -> BatchState:
    """Ask once how a batch stands; when it has ended, put what it yielded into the cache."""
    server = client.server

    def retrieve() -> Any:
        with server.faults():
            return server.sdk.batches.retrieve(batch_id)

    def download(file_id: str) -> None:
        # A download that broke off starts again; what it had stored was paid for all the same.
        results.loaded, results.failed = before[0], list(before[1])
        with server.faults(), server.sdk.files.with_streaming_response.content(file_id) as content:
            lines = _split_lines(content.iter_bytes())
            _load((server.scrub(line.decode(errors="replace")) for line in lines), cache, results)

    batch = client.retrying(retrieve)
    _id_of(batch)
    counts = batch.request_counts
    done, total = (counts.completed + counts.failed, counts.total) if counts else (0, 0)
    if batch.status not in _FINISHED:
        return BatchState(batch_id, batch.status, done, total)
    results = Results()
    for file_id in filter(None, (batch.output_file_id, batch.error_file_id)):
        before = results.loaded, tuple(results.failed)
        client.retrying(partial(download, file_id))
    errors = tuple(server.scrub(e.message or "") for e in getattr(batch.errors, "data", None) or ())
    return BatchState(batch_id, batch.status, done, total, results, errors)


def _id_of(answer: object) -> str:
    """The SDK hands on whatever a server sent with status 200, even a web page."""
    if not isinstance(found := getattr(answer, "id", None), str):
        raise ModelFault("not_api")
    return found


def _split_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """At line feeds only: the SDK's `iter_lines` also splits at U+2028, which JSON may hold."""
    rest = b""
    for block in blocks:
        *lines, rest = (rest + block).split(b"\n")
        yield from lines
    yield rest


def _load(lines: Iterable[bytes | str], cache: ReplyCache, results: Results) -> None:
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        entry = _entry(line)
        if entry is None:
            reason = tr("Řádek není výsledek požadavku.", "The line is not a request's result.")
            results.failed.append(FailedLine(number, None, reason))
            continue
        key = entry["custom_id"]
        stored = cache.get(key)
        try:
            reply = _reply(entry)
        except ModelFault as fault:
            # A request that can never succeed is stored as failed and not asked again, so that
            # its record keeps the pattern reader's result and the rounds end.
            if fault.kind in ("rejected", "too_long", "refused") and stored is None:
                cache.put(key, Reply(rejection=fault.detail or str(fault)))
            results.failed.append(FailedLine(number, key, str(fault)))
            continue
        results.loaded += 1
        # A stored reply stays: the requests of later rounds were built on it.
        if stored is None or stored.rejection:
            cache.put(key, reply)
            results.usage += reply.usage


def _entry(line: bytes | str) -> dict[str, Any] | None:
    try:
        entry = orjson.loads(
            line.removeprefix(b"\xef\xbb\xbf") if isinstance(line, bytes) else line
        )
    except orjson.JSONDecodeError:
        return None
    is_result = isinstance(entry, dict) and ("response" in entry or "error" in entry)
    return entry if is_result and is_key(entry.get("custom_id")) else None


def _reply(entry: dict[str, Any]) -> Reply:
    response = entry.get("response")
    if not isinstance(response, dict):
        raise ModelFault("server", " ".join(error_words(entry.get("error"))))
    status = response.get("status_code", 200)
    if isinstance(status, int) and status != 200:
        raise fault_for_status(status, response.get("body") or entry.get("error"), {})
    return reply_from_completion(response.get("body"))
