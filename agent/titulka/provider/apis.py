"""The two APIs that a server may speak, and the reading of an answer from either."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import orjson

from titulka.core.messages import tr
from titulka.provider import chat_api, responses_api
from titulka.provider.faults import ModelFault, fault_for_error
from titulka.provider.reply import Reply
from titulka.provider.request import Api

#: What reading raises when a server's JSON is not of the documented shape.
UNEXPECTED_SHAPE = (AttributeError, LookupError, TypeError, ValueError)


class Endpoint(NamedTuple):
    path: str
    read_stream: Callable[[Iterable[Any]], Iterator[str | Reply]]


APIS: dict[Api, Endpoint] = {
    "chat": Endpoint("/chat/completions", chat_api.read_stream),
    "responses": Endpoint("/responses", responses_api.read_stream),
}


def reply_from_text(text: str) -> Reply:
    try:
        return reply_from_json(orjson.loads(text))
    except orjson.JSONDecodeError:
        is_page = text.lstrip().startswith("<")
        raise ModelFault("not_api", tr("stránka HTML", "an HTML page") if is_page else "") from None


def reply_from_json(answer: Any) -> Reply:
    try:
        # Gateways pass a provider's error on with status 200.
        if (answer[0] if isinstance(answer, list) else answer).get("error"):
            raise fault_for_error(answer)
        return chat_api.read(answer) if "choices" in answer else responses_api.read(answer)
    except UNEXPECTED_SHAPE:
        raise ModelFault("not_api") from None
