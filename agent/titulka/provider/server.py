"""The way to the model's server through the openai SDK, and the one place that holds the key."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

import orjson

from titulka.core.messages import tr
from titulka.provider.apis import APIS, UNEXPECTED_SHAPE, reply_from_text
from titulka.provider.faults import ModelFault, fault_for_error, fault_for_status
from titulka.provider.reply import Reply
from titulka.provider.request import Api, Body, api_of
from titulka.settings import Settings

if TYPE_CHECKING:
    from openai import OpenAI, Stream

_OPENAI = "https://api.openai.com/v1"
#: The first of Azure's dated versions that has the Responses API.
_AZURE_RESPONSES = "2025-03-01"
# A shorter key is a local server's placeholder, such as "ollama", and may be a word of a title.
_SHORTEST_SECRET = 8


class Server:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._url = (settings.base_url or _OPENAI).strip().rstrip("/")
        for api in APIS.values():
            self._url = self._url.removesuffix(api.path)
        self._key = settings.api_key.get_secret_value().strip() if settings.api_key else ""
        self._sdk: OpenAI | None = None
        self._lock = threading.Lock()

    @property
    def host(self) -> str:
        """The server's name, without any password in its address; empty for an unusable one."""
        try:
            parts = urlsplit(self._url)
            port = f":{parts.port}" if parts.port else ""
        except ValueError:
            return ""
        usable = parts.scheme in ("http", "https") and parts.hostname
        return f"{parts.hostname}{port}" if usable else ""

    @property
    def is_azure(self) -> bool:
        """Whether it is Azure's versioned API; its newer /openai/v1 is spoken as OpenAI's."""
        return bool(self._settings.api_version) and not self._url.endswith("/v1")

    @property
    def is_openai(self) -> bool:
        """Whether OpenAI's own models answer, there or on Azure."""
        return self.is_azure or self.host.partition(":")[0].endswith((".openai.com", ".azure.com"))

    @property
    def usual_api(self) -> Api:
        is_old = self.is_azure and (self._settings.api_version or "") < _AZURE_RESPONSES
        return "responses" if self.is_openai and not is_old else "chat"

    @property
    def sdk(self) -> "OpenAI":
        with self._lock:
            self._sdk = self._sdk or self._connect()
            return self._sdk

    def complete(self, body: Body) -> Reply:
        import httpx2

        # `post` spares the SDK's walk over the typed parameters, most of a call's processor time.
        with self.faults():
            response = self.sdk.post(APIS[api_of(body)].path, body=body, cast_to=httpx2.Response)
            return reply_from_text(self.scrub(response.text))

    def stream(self, body: Body) -> Iterator[str | Reply]:
        """Posts at once, and then gives pieces of text and last the whole reply."""
        from openai import Stream

        api = APIS[api_of(body)]
        with self.faults():
            stream = self.sdk.post(
                api.path, body=body, cast_to=object, stream=True, stream_cls=Stream[object]
            )
        return self._read_stream(stream, api_of(body))

    def _read_stream(self, stream: "Stream[object]", api: Api) -> Iterator[str | Reply]:
        with closing(stream), self.faults():
            if "event-stream" not in stream.response.headers.get("content-type", ""):
                reply = reply_from_text(self.scrub(stream.response.read().decode(errors="replace")))
                yield from filter(None, [reply.text])
                yield reply
                return
            for piece in APIS[api].read_stream(map(self._scrubbed, stream)):
                if isinstance(piece, str):
                    yield piece
                else:  # the key may have come in several pieces
                    yield Reply.model_validate(self._scrubbed(piece.model_dump()))

    def _scrubbed(self, value: object) -> Any:
        return orjson.loads(self.scrub(orjson.dumps(value).decode()))

    def scrub(self, text: str) -> str:
        """`text` without the key, which some servers echo."""
        return text.replace(self._key, "***") if len(self._key) >= _SHORTEST_SECRET else text

    @contextmanager
    def faults(self) -> Iterator[None]:
        """Turn the SDK's exceptions, which carry the request and its key, into faults."""
        import httpx2
        import openai

        try:
            yield
        except openai.APIStatusError as error:
            body = self._scrubbed(error.body)
            raise fault_for_status(error.status_code, body, error.response.headers) from None
        except (openai.APITimeoutError, httpx2.TimeoutException):
            raise ModelFault("timeout", f"{self._settings.timeout:g} s") from None
        except (openai.APIConnectionError, httpx2.HTTPError) as error:
            cause = self.scrub(str(error.__cause__ or error))
            raise ModelFault("connection", f"{self.host}: {cause}") from None
        except httpx2.InvalidURL:
            raise ModelFault("address") from None
        except openai.APIError as error:  # sent in the middle of a stream
            raise fault_for_error(self._scrubbed(error.body or str(error))) from None
        except openai.OpenAIError as error:
            raise ModelFault("server", self.scrub(str(error))) from None
        except UNEXPECTED_SHAPE:
            raise ModelFault("not_api") from None

    def close(self) -> None:
        with self._lock:
            if self._sdk:
                self._sdk.close()
            self._sdk = None

    def _connect(self) -> "OpenAI":
        import httpx2
        import openai

        if not self.host:
            raise ModelFault("address")
        if not self._key and self.is_openai:
            raise ModelFault("key")
        if not (self._key.isascii() and self._key.isprintable()):
            raise ModelFault("key", tr("obsahuje nepovolené znaky", "it holds stray characters"))
        timeout = self._settings.timeout
        options: dict[str, Any] = {
            # The SDK insists on a key even for a local server that has none.
            "api_key": self._key or "none",
            "timeout": httpx2.Timeout(timeout, connect=min(timeout, 10)),
            # Its own retries would multiply ours, and it retries an empty quota.
            "max_retries": 0,
        }
        if not self.is_azure:
            return openai.OpenAI(base_url=self._url, **options)
        url = self._url if "/openai" in urlsplit(self._url).path else f"{self._url}/openai"
        return openai.AzureOpenAI(base_url=url, api_version=self._settings.api_version, **options)
