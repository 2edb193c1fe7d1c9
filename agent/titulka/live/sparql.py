"""Puts a SELECT query to a SPARQL endpoint over HTTP."""

from contextlib import suppress
from email.utils import parsedate_to_datetime
from time import time

import httpx2
from pydantic import BaseModel, Field, ValidationError

from titulka.live.trouble import SourceTrouble, nonsense, unreachable, unusable_address

_LARGEST_REPLY = 8 << 20
# For a server that says "too many requests" and not for how long.
_USUAL_WAIT = 60.0
_LONGEST_WAIT = 24 * 3600.0


class Value(BaseModel):
    value: str
    #: The language tag of a text.
    tag: str = Field(default="", alias="xml:lang")


Row = dict[str, Value]


class _Results(BaseModel):
    bindings: list[Row]


class _Reply(BaseModel):
    results: _Results


def select(client: httpx2.Client, url: str, query: str) -> bytes:
    """The reply, once `rows_in` has been able to read it. Every failure is a `SourceTrouble`."""
    headers = {"Accept": "application/sparql-results+json"}
    reply = bytearray()
    try:
        with client.stream("GET", url, params={"query": query}, headers=headers) as response:
            if not response.is_success:
                cause = f"HTTP {response.status_code}"
                raise SourceTrouble(cause, cause, wait=_asked_wait(response))
            for piece in response.iter_bytes():
                reply += piece
                if len(reply) > _LARGEST_REPLY:
                    raise nonsense(f"> {_LARGEST_REPLY >> 20} MB")
    except (httpx2.InvalidURL, httpx2.UnsupportedProtocol, UnicodeError):
        raise unusable_address("wikidata_url", "https://…") from None
    except httpx2.HTTPError as error:
        raise unreachable(error) from None
    rows_in(bytes(reply))
    return bytes(reply)


def rows_in(reply: bytes) -> list[Row]:
    try:
        return _Reply.model_validate_json(reply).results.bindings
    except ValidationError:
        raise nonsense("SPARQL JSON") from None


def _asked_wait(response: httpx2.Response) -> float:
    """Retry-After is a number of seconds or a date."""
    asked = response.headers.get("Retry-After", "").strip()
    wait = _USUAL_WAIT if response.status_code == 429 else 0.0
    with suppress(ValueError, OverflowError):
        wait = (
            float(asked) if asked.isdecimal() else parsedate_to_datetime(asked).timestamp() - time()
        )
    return min(max(wait, 0.0), _LONGEST_WAIT)
