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
    "queue_full",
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

# The providers' wordings, matched in an error's codes and message, in lower case.
_NO_CREDIT = re.compile(
    r"insufficient[_ ](?:quota|credit|balance|funds)|billing[_ ](?:hard|error|not[_ ]active)"
    r"|credit[_ ]balance|credits are depleted|exceeded_current_quota|budget[_ ](?:has been )?exceeded"
    r"|spend(?:ing)?[_ ](?:cap|limit)|usage_limit_exceeded|specified api usage limits"
    r"|key limit exceeded"
)
# OpenAI says this of an empty account; Gemini says it of any limit, a minute's too.
_OVER_QUOTA = "exceeded your current quota"
_SHORT_LIMIT = re.compile(r"resource_exhausted|per[_ ]?min")
_DAILY_LIMIT = re.compile(r"per[_ -]?day|limit: 0\b")
_BAD_KEY = re.compile(
    r"api[_ -]key[_ ](?:is )?(?:invalid|not valid|not found|expired)|pass a valid api key"
    r"|(?:invalid|incorrect)[_ ](?:x-)?api[_ -]key|missing (?:or invalid )?authorization"
)
_NO_SUCH_MODEL = re.compile(
    r"model_not_found|deploymentnotfound|model not exist|supported api model names"
    r"|invalid[_ ]model(?! (?:output|response))|not a valid model|unknown[_ ]model"
)
_QUEUE_FULL = re.compile(r"token_limit_exceeded|enqueued[_ ]token")
_TOO_LONG = re.compile(
    r"context[_ ](?:length|size|window)|prompt is too long|input token count|model token limit"
    r"|request too large"
)
_FILTERED = re.compile(r"content[_ ](?:filter|management|policy)|was flagged")
_WAIT = re.compile(
    r"(?:(?:retry|try again) (?:in|after) |retrydelay )(?:(\d+)m)?(\d+(?:\.\d+)?) ?(ms|s)"
)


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
    codes, message = _error_words(body)
    detail = f"HTTP {status}: {message}" if message else f"HTTP {status}"
    words = f"{codes} {message}".lower()
    wait = _wait_in_headers(headers)
    wait = _wait_in_words(words) if wait is None else wait
    if _QUEUE_FULL.search(words):
        return ModelFault("queue_full", message)
    if status == 402 or _NO_CREDIT.search(words):
        return ModelFault("quota")
    if status == 429 and _DAILY_LIMIT.search(words):
        return ModelFault("quota", tr("denní limit", "the daily limit"))
    if _OVER_QUOTA in words and wait is None and not _SHORT_LIMIT.search(words):
        return ModelFault("quota")
    if _FILTERED.search(words):
        return ModelFault("refused")
    if status in (400, 403) and _NO_SUCH_MODEL.search(words):
        return ModelFault("not_found", detail)
    if "failed_precondition" in words:  # Gemini's 403: the account may not use it from here
        return ModelFault("key", detail)
    if status in (401, 403) or _BAD_KEY.search(words):
        # A message about the key may quote part of it.
        return ModelFault("key", f"HTTP {status}" if status != 403 or "key" in words else detail)
    if status in (404, 405):
        return ModelFault("not_found", detail)
    if status == 413 or _TOO_LONG.search(words):
        return ModelFault("too_long", detail)
    if status in (408, 409, 429):
        # Gemini's words would send the user to check a bill that is in order.
        return ModelFault("busy", f"HTTP {status}" if _OVER_QUOTA in words else detail, wait)
    if status >= 500 and status != 501:
        return ModelFault("server", detail, wait)
    return ModelFault("rejected", detail)


def fault_for_error(error: object, status: int = 500) -> ModelFault:
    """The fault for an error with no status of its own: in a stream, a batch or a reply of 200."""
    codes = _error_words(error)[0]
    if given := re.search(r"\b[45]\d\d\b", codes):
        status = int(given[0])
    elif "rate_limit" in codes:
        status = 429
    elif "invalid" in codes:
        status = 400
    return fault_for_status(status, error, {})


def broken_off() -> ModelFault:
    """The fault of a stream that ends before its reply does."""
    return ModelFault("connection", tr("odpověď se přerušila", "the answer broke off"))


def _error_words(body: object) -> tuple[str, str]:
    """An error's codes and its message, from the shapes that servers give them."""
    if isinstance(body, list) and body:  # Gemini
        body = body[0]
    if isinstance(body, dict) and body.get("error"):
        body = body["error"]
    if not isinstance(body, dict):
        text = str(body or "").strip()
        return "", "" if text.startswith("<") else text
    codes = [str(body[key]) for key in ("code", "type", "status") if body.get(key)]
    # Google names the limit, the cause and the wait in nested details.
    named = re.findall(r"'(quotaId|reason|retryDelay)': '([\w.-]+)", str(body.get("details")))
    message = _in_words(body.get("message") or body.get("detail") or "")
    parameter = str(body.get("param") or "")
    return (
        " ".join([*codes, *map(" ".join, named)]),
        message if parameter in message else f"{parameter}: {message}",
    )


def _in_words(message: object) -> str:
    """Servers built on FastAPI list each fault of a request with its place."""
    match message:
        case {"detail": detail}:
            return _in_words(detail)
        case {"loc": [*place], "msg": words}:
            return f"{'.'.join(map(str, place))}: {words}"
        case [*faults]:
            return "; ".join(map(_in_words, faults))
    return str(message)


def _wait_in_headers(headers: Mapping[str, str]) -> float | None:
    try:
        if milliseconds := headers.get("retry-after-ms"):
            return max(0.0, float(milliseconds) / 1000)
        value = headers.get("retry-after", "").strip()
        if re.fullmatch(r"[\d.]+", value):
            return float(value)
        return max(0.0, parsedate_to_datetime(value).timestamp() - time.time())
    except ValueError:
        return None


def _wait_in_words(words: str) -> float | None:
    waits = [
        60 * int(minutes or 0) + float(count) / (1000 if unit == "ms" else 1)
        for minutes, count, unit in _WAIT.findall(words)
    ]
    return max(waits, default=None)


def _wording(kind: FaultKind) -> str:
    czech, english = _WORDINGS[kind]
    return tr(czech, english)


_WORDINGS: dict[FaultKind, tuple[str, str]] = {
    "key": (
        "Klíč k modelu chybí, nebo ho server nepřijal{detail}. Zkontrolujte OPENAI_API_KEY.",
        "The model's key is missing or was not accepted{detail}. Check OPENAI_API_KEY.",
    ),
    "quota": (
        "Účet u poskytovatele modelu má vyčerpaný kredit nebo kvótu{detail}.",
        "The account with the model's provider has no credit or quota left{detail}.",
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
    "queue_full": (
        "Fronta dávek u poskytovatele tolik tokenů nepřijme{detail}.",
        "The provider's batch queue does not take this many tokens{detail}.",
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
