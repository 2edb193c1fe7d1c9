"""What can go wrong with a model's server, in words for the user, and what is worth a retry."""

import re
import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime
from typing import Literal

from titulka.core.errors import ServiceError
from titulka.core.messages import tr

FaultKind = Literal[
    "key",
    "quota",
    "budget",
    "address",
    "not_found",
    "busy",
    "server",
    "connection",
    "timeout",
    "rejected",
    "too_long",
    "refused",
    "truncated",
    "empty",
    "not_api",
    "malformed",
    "not_stored",
]

#: A server that asks for a longer wait than this many seconds is not tried again.
LONGEST_WAIT = 120.0

_FINAL = frozenset({"key", "quota", "budget", "address", "not_found"})
_PASSING = frozenset({"busy", "server", "connection", "timeout"})
_NO_QUOTA = re.compile(
    r"insufficient[_ ](?:quota|credit|balance|funds)|billing[_ ]hard|exceeded your current quota"
    r"|budget[_ ](?:has been )?exceeded",
    re.IGNORECASE,
)
_TOO_LONG = re.compile(r"context[_ ](?:length|size|window)|prompt is too long", re.IGNORECASE)
_FILTERED = re.compile(r"content[_ ](?:filter|management|policy)", re.IGNORECASE)


class ModelFault(ServiceError):
    def __init__(self, kind: FaultKind, detail: str = "", retry_after: float | None = None) -> None:
        super().__init__(kind, detail, retry_after)
        self.kind = kind
        #: The server's own words, or a figure; never the key.
        self.detail = detail
        self.retry_after = retry_after

    def __str__(self) -> str:
        detail = " ".join(self.detail.split())
        shown = detail if len(detail) <= 240 else detail[:240] + "..."
        return _wording(self.kind).format(detail=f" ({shown})" if shown else "")

    @property
    def is_final(self) -> bool:
        """Whether every further call would fail the same way."""
        return self.kind in _FINAL

    @property
    def may_pass(self) -> bool:
        return self.kind in _PASSING and (self.retry_after or 0) <= LONGEST_WAIT


def fault_for_status(status: int, body: object, headers: Mapping[str, str]) -> ModelFault:
    """The fault that an HTTP error stands for; `body` is its JSON or its text."""
    code, message = error_words(body)
    detail = f"HTTP {status}: {message}" if message else f"HTTP {status}"
    both = f"{code} {message}"
    if status == 402 or _NO_QUOTA.search(both):
        return ModelFault("quota")
    if status in (401, 403):
        # The message of a 401 quotes part of the key.
        return ModelFault("key", f"HTTP {status}")
    if status in (404, 405):
        return ModelFault("not_found", detail)
    if status in (408, 409, 429):
        return ModelFault("busy", detail, _retry_after(headers))
    if status == 413 or _TOO_LONG.search(both):
        return ModelFault("too_long", detail)
    if _FILTERED.search(both):
        return ModelFault("refused")
    if status >= 500 and status != 501:
        return ModelFault("server", detail, _retry_after(headers))
    return ModelFault("rejected", detail)


def error_words(body: object) -> tuple[str, str]:
    """An error's code and message, from the shapes that servers give them."""
    if isinstance(body, dict) and body.get("error"):
        body = body["error"]
    if isinstance(body, dict):
        code = " ".join(str(body[key]) for key in ("code", "type") if body.get(key))
        message = str(body.get("message") or body.get("detail") or "")
        parameter = str(body.get("param") or "")
        return code, message if parameter in message else f"{parameter}: {message}"
    text = str(body or "").strip()
    return "", "" if text.startswith("<") else text


def _retry_after(headers: Mapping[str, str]) -> float | None:
    try:
        if milliseconds := headers.get("retry-after-ms"):
            return max(0.0, float(milliseconds) / 1000)
        value = headers.get("retry-after", "").strip()
        if re.fullmatch(r"[\d.]+", value):
            return float(value)
        return max(0.0, parsedate_to_datetime(value).timestamp() - time.time())
    except ValueError:
        return None


def _wording(kind: FaultKind) -> str:
    czech, english = _WORDINGS[kind]
    return tr(czech, english)


_WORDINGS: dict[FaultKind, tuple[str, str]] = {
    "key": (
        "Klíč k modelu chybí, nebo ho server nepřijal{detail}. Zkontrolujte OPENAI_API_KEY.",
        "The model's key is missing or was not accepted{detail}. Check OPENAI_API_KEY.",
    ),
    "quota": (
        "Účet u poskytovatele modelu má vyčerpaný kredit nebo kvótu.",
        "The account with the model's provider has no credit or quota left.",
    ),
    "budget": (
        "Rozpočet tokenů je vyčerpán{detail}.",
        "The token budget is used up{detail}.",
    ),
    "address": (
        "OPENAI_BASE_URL není použitelná adresa; pište ji takto: http://localhost:11434/v1",
        "OPENAI_BASE_URL is not a usable address; write it like this: http://localhost:11434/v1",
    ),
    "not_found": (
        "Server nezná tento model nebo tuto adresu{detail}. Zkontrolujte TITULKA_MODEL "
        "a OPENAI_BASE_URL, která obvykle končí na /v1.",
        "The server does not know this model or this address{detail}. Check TITULKA_MODEL "
        "and OPENAI_BASE_URL, which usually ends in /v1.",
    ),
    "busy": (
        "Server modelu je přetížen nebo omezuje počet požadavků{detail}.",
        "The model's server is busy or is limiting requests{detail}.",
    ),
    "server": ("Server modelu selhal{detail}.", "The model's server failed{detail}."),
    "connection": (
        "Spojení se serverem modelu selhalo{detail}.",
        "The connection to the model's server failed{detail}.",
    ),
    "timeout": (
        "Model neodpověděl včas{detail}. Čekání prodlouží nastavení timeout.",
        "The model did not answer in time{detail}. The setting timeout allows it longer.",
    ),
    "rejected": (
        "Server modelu požadavek odmítl{detail}.",
        "The model's server rejected the request{detail}.",
    ),
    "too_long": (
        "Požadavek je pro model příliš dlouhý{detail}. Snižte context_tokens, nebo zvětšete "
        "kontext na serveru.",
        "The request is too long for the model{detail}. Lower context_tokens, or raise the "
        "context size on the server.",
    ),
    "refused": ("Model odmítl odpovědět{detail}.", "The model refused to answer{detail}."),
    "truncated": (
        "Odpověď modelu byla useknuta. Delší dovolí nastavení max_output_tokens.",
        "The model's answer was cut off. The setting max_output_tokens allows a longer one.",
    ),
    "empty": ("Model vrátil prázdnou odpověď.", "The model gave an empty answer."),
    "not_api": (
        "Místo odpovědi modelu přišlo něco jiného{detail}. Zkontrolujte OPENAI_BASE_URL a proxy.",
        "What came back is not a model's answer{detail}. Check OPENAI_BASE_URL and any proxy.",
    ),
    "malformed": (
        "Odpověď modelu nemá požadovaný tvar{detail}.",
        "The model's answer is not in the form asked for{detail}.",
    ),
    "not_stored": (
        "Pro tento požadavek není uložena žádná odpověď modelu.",
        "No reply of the model is stored for this request.",
    ),
}
