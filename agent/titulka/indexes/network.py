"""Talking to a library's server: who we are, what is worth a second try, and what went wrong."""

from collections.abc import Callable
from importlib.metadata import version
from typing import TypeVar
from urllib.parse import quote

import httpx2
from tenacity import RetryCallState, Retrying, retry_if_exception_type

from titulka.core.errors import ServiceError, SettingsError
from titulka.core.messages import tr

T = TypeVar("T")

#: Seconds before the first repeated try; each later one waits twice as long.
FIRST_WAIT = 1.0
_LONGEST_WAIT = 120.0


class PassingFault(Exception):
    """A failure that may be gone on the next try."""

    def __init__(self, cause: str, *, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.wait = wait


def client_name(contact: str | None = None) -> str:
    """What a server's operator sees, with the address at which the library can be reached."""
    reach = quote(" ".join((contact or "").split()), safe=" @:/+,;=?&~%#")
    return f"Titulka/{version('titulka')}" + (f" ({reach})" if reach else "")


def connect(timeout: float, contact: str | None = None) -> httpx2.Client:
    headers = {"User-Agent": client_name(contact)}
    return httpx2.Client(headers=headers, timeout=timeout, follow_redirects=True)


def check_status(response: httpx2.Response, url: str) -> None:
    cause = f"HTTP {response.status_code} {response.reason_phrase}".strip()
    if response.status_code in (408, 429) or response.status_code >= 500:
        asked = response.headers.get("Retry-After", "")
        raise PassingFault(cause, wait=float(asked) if asked.isdecimal() else 0.0)
    if not response.is_success:
        raise failure(url, cause)


def failure(url: str, cause: str) -> ServiceError:
    return ServiceError(
        tr(
            f"Server {url} nedal použitelnou odpověď ({cause}).",
            f"{url} gave no usable answer ({cause}).",
        )
    )


def persistently(
    attempt: Callable[[], T], url: str, retries: int, *, done: Callable[[], int] = int
) -> T:
    """Try `attempt` until it fails `retries` more times without `done` reaching a new high."""
    best, failures = done(), 0

    def gives_up(state: RetryCallState) -> bool:
        return failures > retries or _asked_wait(state) > _LONGEST_WAIT

    def count(_: RetryCallState) -> None:
        nonlocal best, failures
        failures = 1 if done() > best else failures + 1
        best = max(best, done())

    def wait(state: RetryCallState) -> float:
        return max(_asked_wait(state), min(FIRST_WAIT * 2.0 ** (failures - 1), _LONGEST_WAIT))

    passing = retry_if_exception_type(
        (PassingFault, httpx2.NetworkError, httpx2.TimeoutException, httpx2.RemoteProtocolError)
    )
    try:
        return Retrying(retry=passing, after=count, wait=wait, stop=gives_up, reraise=True)(attempt)
    except (httpx2.InvalidURL, httpx2.UnsupportedProtocol):
        raise SettingsError(
            tr(
                f"Adresa „{url}“ v nastavení není platná adresa http(s).",
                f'The address "{url}" in the settings is no valid http(s) address.',
            )
        ) from None
    except (PassingFault, httpx2.HTTPError) as error:
        raise failure(url, str(error) or type(error).__name__) from None


def _asked_wait(state: RetryCallState) -> float:
    error = state.outcome.exception() if state.outcome else None
    return error.wait if isinstance(error, PassingFault) else 0.0
