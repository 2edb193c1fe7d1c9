"""Writes requests into the files that a provider's Batch API takes."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, Self

import orjson

from titulka.core.atomic import replacing
from titulka.core.errors import InputError, StorageError
from titulka.core.messages import tr
from titulka.provider.apis import APIS
from titulka.provider.faults import ModelFault
from titulka.provider.request import Body, api_of

MAX_REQUESTS = 50_000
MAX_BYTES = 200_000_000


class RequestFiles:
    """The requests of one round: in `path`, then `<stem>-2.jsonl` and so on as each fills up.

    Pass it as `defer` to a reader or a client, inside `with`. The files get their names, and
    `paths` lists them, only when the block ends without an error. Safe from several threads.

    Requests beyond `max_tokens` of prompts are left out, for a later round. One that is among the
    `rejected` is not written: `add` raises its fault.
    """

    def __init__(
        self,
        path: Path,
        *,
        max_requests: int = MAX_REQUESTS,
        max_bytes: int = MAX_BYTES,
        max_tokens: int | None = None,
        rejected: Mapping[str, ModelFault] | None = None,
    ) -> None:
        self.paths: list[Path] = []
        #: An estimate for the prompts written so far.
        self.tokens = 0
        self.is_full = False
        self._max_tokens, self._rejected = max_tokens, rejected or {}
        self._first = Path(path)
        self._max_requests, self._max_bytes = max_requests, max_bytes
        self._keys: set[str] = set()
        self._started: list[Path] = []
        self._open = ExitStack()
        self._file: BinaryIO | None = None
        self._lines = self._bytes = 0
        self._lock = threading.Lock()

    @property
    def count(self) -> int:
        """How many different requests have been added."""
        return len(self._keys)

    def add(self, key: str, body: Body, tokens: int = 0) -> None:
        if key in self._rejected:
            raise self._rejected[key]
        url = f"/v1{APIS[api_of(body)].path}"
        request = {"custom_id": key, "method": "POST", "url": url, "body": body}
        line = orjson.dumps(request, default=dict, option=orjson.OPT_APPEND_NEWLINE)
        if len(line) > self._max_bytes:
            raise ModelFault("too_long")
        with self._lock, self._writing():
            if key in self._keys:
                return
            if self._keys and self._max_tokens and self.tokens + tokens > self._max_tokens:
                self.is_full = True
                return
            full = self._lines >= self._max_requests or self._bytes + len(line) > self._max_bytes
            file = self._next_file() if self._file is None or full else self._file
            file.write(line)
            self._keys.add(key)
            self.tokens += tokens
            self._lines += 1
            self._bytes += len(line)

    def close(self) -> list[Path]:
        """Finish the files and give their paths; none when nothing was asked."""
        with self._lock, self._writing():
            self._open.close()
            self.paths = self._started
        return self.paths

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        if error[0] is None:
            self.close()
            return
        with suppress(OSError):
            self._open.__exit__(*error)

    def _next_file(self) -> BinaryIO:
        number = len(self._started) + 1
        path = self._first.with_stem(f"{self._first.stem}-{number}") if number > 1 else self._first
        self._file = self._open.enter_context(replacing(path))
        self._started.append(path)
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


def requests_in(path: Path) -> Iterator[dict[str, Any]]:
    """The lines of a request file, each with its `custom_id`, `url` and `body`."""
    try:
        with path.open("rb") as lines:
            yield from (orjson.loads(line) for line in lines if line.strip())
    except (OSError, orjson.JSONDecodeError):
        raise InputError(
            tr(
                f"Soubor {path} chybí nebo je poškozený. Chybějící znovu zapíše běh s --requests.",
                f"{path} is missing or damaged. A run with --requests writes a missing one again.",
            )
        ) from None
