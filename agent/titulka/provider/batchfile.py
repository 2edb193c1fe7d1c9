"""Hands Batch files to the provider, and reads their results into the cache."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import orjson

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.suggestion import Usage
from titulka.provider.apis import reply_from_json
from titulka.provider.cache import ReplyCache, is_key
from titulka.provider.client import ModelClient
from titulka.provider.faults import ModelFault, fault_for_error, fault_for_status
from titulka.provider.reply import Reply
from titulka.provider.request_files import requests_in

log = logging.getLogger(__name__)

_FINISHED = ("completed", "failed", "expired", "cancelled")


@dataclass(frozen=True)
class FailedLine:
    line: int
    custom_id: str | None
    #: None for a line that is no result at all.
    fault: ModelFault | None = None

    @property
    def reason(self) -> str:
        if self.fault:
            return str(self.fault)
        return tr("Řádek není výsledek požadavku.", "The line is not a request's result.")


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
    errors: tuple[ModelFault, ...] = ()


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

    endpoint = next(requests_in(Path(path)), {}).get("url", "/v1/chat/completions")
    file_id = client.retrying(upload)
    # Never retried: had the first attempt got through, the batch would be paid for twice.
    with client.server.faults():
        batch = client.server.sdk.batches.create(
            input_file_id=file_id, endpoint=endpoint, completion_window="24h"
        )
    log.info("Submitted %s to %s", path, endpoint)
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
    # Azure gives null for the counts of a batch that failed.
    completed, failed, total = (
        getattr(batch.request_counts, name, None) or 0 for name in ("completed", "failed", "total")
    )
    done = completed + failed
    log.info("Batch %s is %s: %d of %d", batch_id, batch.status, done, total)
    if batch.status not in _FINISHED:
        return BatchState(batch_id, batch.status, done, total)
    results = Results()
    for file_id in filter(None, (batch.output_file_id, batch.error_file_id)):
        before = results.loaded, tuple(results.failed)
        client.retrying(partial(download, file_id))
    errors = tuple(
        fault_for_error({"code": error.code, "message": server.scrub(error.message or "")}, 400)
        for error in getattr(batch.errors, "data", None) or ()
    )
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
            results.failed.append(FailedLine(number, None))
            continue
        key = entry["custom_id"]
        try:
            reply = _reply(entry)
        except ModelFault as fault:
            results.failed.append(FailedLine(number, key, fault))
            continue
        results.loaded += 1
        # A stored reply stays: the requests of later rounds were built on it.
        if key not in cache:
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
        raise fault_for_error(entry.get("error"))
    status = response.get("status_code", 200)
    if isinstance(status, int) and status != 200:
        raise fault_for_status(status, response.get("body") or entry.get("error"), {})
    return reply_from_json(response.get("body"))
