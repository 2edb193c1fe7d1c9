"""What a model said, read from a whole completion or from the chunks of a streamed one."""

import re
from contextlib import suppress
from typing import Any, TypeVar

import orjson
from pydantic import BaseModel, Field, ValidationError

from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.core.suggestion import Usage
from titulka.provider.faults import ModelFault, error_words, fault_for_status

T = TypeVar("T", bound=BaseModel)

_THINKING = re.compile(r"\A\s*<think>.*?</think>\s*", re.DOTALL)


class ToolCall(Schema):
    id: str
    name: str
    #: JSON, as the model wrote it.
    arguments: str

    def parse(self, schema: type[T]) -> T:
        return parse_json(self.arguments or "{}", schema)

    def result(self, text: str) -> dict[str, Any]:
        """The message that answers this call."""
        return {"role": "tool", "tool_call_id": self.id, "content": text}


class Reply(Schema):
    text: str = ""
    tool_calls: list[ToolCall] = []
    finish_reason: str | None = None
    refusal: str | None = None
    #: Why a line of a Batch file got no answer and never will.
    rejection: str | None = None
    prompt_tokens: int = 0
    completion_tokens: int = 0
    cached: bool = Field(default=False, exclude=True)

    @property
    def usage(self) -> Usage:
        if self.cached:
            return Usage(cached_calls=1)
        return Usage(
            calls=1, prompt_tokens=self.prompt_tokens, completion_tokens=self.completion_tokens
        )

    @property
    def fault(self) -> ModelFault | None:
        """Why this reply, though paid for, cannot be used."""
        if self.rejection:
            return ModelFault("rejected", self.rejection)
        if self.refusal or self.finish_reason == "content_filter":
            return ModelFault("refused", self.refusal or "")
        if self.finish_reason == "length":
            return ModelFault("truncated")
        return None if self.text.strip() or self.tool_calls else ModelFault("empty")

    def as_message(self) -> dict[str, Any]:
        """This reply as the assistant's turn in the next request."""
        if not self.tool_calls:
            return {"role": "assistant", "content": self.text}
        calls = [
            {
                "id": call.id,
                "type": "function",
                "function": {"name": call.name, "arguments": call.arguments},
            }
            for call in self.tool_calls
        ]
        return {"role": "assistant", "content": self.text or None, "tool_calls": calls}


def parse_json(text: str, schema: type[T]) -> T:
    """The object in `text`; where no schema is enforced, a model puts a fence or words round it."""
    start, end = text.find("{"), text.rfind("}")
    try:
        return schema.model_validate_json(text[start : end + 1] if 0 <= start < end else text)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise ModelFault("malformed", f"{place}: {first['msg']}".lstrip(": ")) from None


def reply_from_body(body: str) -> Reply:
    try:
        return reply_from_completion(orjson.loads(body))
    except orjson.JSONDecodeError:
        is_page = body.lstrip().startswith("<")
        raise ModelFault("not_api", tr("stránka HTML", "an HTML page") if is_page else "") from None


def reply_from_completion(completion: Any) -> Reply:
    if isinstance(completion, dict) and completion.get("error"):
        # Gateways pass a provider's error on with status 200.
        code = error_words(completion)[0].partition(" ")[0]
        raise fault_for_status(int(code) if code.isdecimal() else 500, completion, {})
    try:
        choice = completion["choices"][0]
        message = choice["message"]
        content = message.get("content") or ""
        if isinstance(content, list):
            content = "".join(part.get("text") or "" for part in content)
        return Reply(
            text=_THINKING.sub("", content),
            tool_calls=[_call(call, n) for n, call in enumerate(message.get("tool_calls") or ())],
            finish_reason=choice.get("finish_reason"),
            refusal=message.get("refusal"),
            **_tokens(completion.get("usage")),
        )
    except (AttributeError, LookupError, TypeError, ValueError):
        raise ModelFault("not_api") from None


def _call(call: dict[str, Any], position: int) -> ToolCall:
    arguments = call["function"].get("arguments") or "{}"
    return ToolCall(
        id=call.get("id") or f"call_{position}",
        name=call["function"]["name"],
        arguments=arguments if isinstance(arguments, str) else orjson.dumps(arguments).decode(),
    )


def _tokens(usage: Any) -> dict[str, Any]:
    with suppress(AttributeError, TypeError, ValueError):
        return {key: int(usage.get(key) or 0) for key in ("prompt_tokens", "completion_tokens")}
    return {}


class StreamedReply:
    """Gathers the chunks of one streamed completion."""

    def __init__(self) -> None:
        self.text = ""
        self._refusal = ""
        self._calls: dict[object, dict[str, Any]] = {}
        self._finish_reason: str | None = None
        self._usage: object = None

    def add(self, chunk: Any) -> str:
        """Take in a chunk; gives the text that it adds."""
        try:
            self._usage = chunk.get("usage") or self._usage
            choice = (chunk.get("choices") or [{}])[0]
            delta = choice.get("delta") or {}
            self._finish_reason = choice.get("finish_reason") or self._finish_reason
            self._refusal += delta.get("refusal") or ""
            for piece in delta.get("tool_calls") or ():
                self._add_to_call(piece)
            added: str = delta.get("content") or ""
            self.text += added
        except (AttributeError, LookupError, TypeError):
            raise ModelFault("not_api") from None
        return added

    def _add_to_call(self, piece: dict[str, Any]) -> None:
        call = self._calls.setdefault(
            piece.get("index", piece.get("id")),
            {"id": piece.get("id"), "function": {"name": "", "arguments": ""}},
        )
        for key in ("name", "arguments"):
            call["function"][key] += (piece.get("function") or {}).get(key) or ""

    def whole(self) -> Reply:
        if self._finish_reason is None:
            raise ModelFault("connection", tr("odpověď se přerušila", "the answer broke off"))
        message = {
            "content": self.text,
            "refusal": self._refusal or None,
            "tool_calls": list(self._calls.values()),
        }
        choice = {"message": message, "finish_reason": self._finish_reason}
        return reply_from_completion({"choices": [choice], "usage": self._usage})
