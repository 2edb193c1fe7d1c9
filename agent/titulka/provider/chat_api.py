"""The chat completions API: an assistant's turn as it is sent back, and replies whole or streamed."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import orjson

from titulka.provider.faults import broken_off
from titulka.provider.reply import Reply, ToolCall
from titulka.provider.request import Message, without_attachments

_THINKING = re.compile(r"\A\s*<think>.*?</think>\s*", re.DOTALL)
_MESSAGE_KEYS = ("role", "content", "refusal", "tool_calls")
_CALL_KEYS = ("id", "index", "type", "function")
#: The keys whose text a stream gives piece by piece. Any other is given whole, perhaps repeatedly.
_GROWING = re.compile("content|refusal|reasoning|thinking")


def sent_back(message: Message) -> Message:
    """A message with what the provider attached to it and to its calls, each in its place."""
    attached = message.get("attached", {})
    whole: dict[str, Any] = without_attachments(message) | attached.get("message", {})
    if "calls" in attached and "tool_calls" in whole:
        extras = attached["calls"]
        whole["tool_calls"] = [call | extras.get(call["id"], {}) for call in whole["tool_calls"]]
    return whole


def read(completion: Any) -> Reply:
    choice = completion["choices"][0]
    message = choice["message"]
    content = text = message.get("content") or ""
    if isinstance(content, list):
        text = "".join(part.get("text") or "" for part in content)
    text = _THINKING.sub("", text)
    on_message = _extras(message, _MESSAGE_KEYS) | ({} if text == content else {"content": content})
    calls: dict[str, ToolCall] = {}
    on_calls = {}
    for position, given in enumerate(message.get("tool_calls") or ()):
        call = _call(given, position, taken=calls)
        calls[call.id] = call
        if extras := _extras(given, _CALL_KEYS):
            on_calls[call.id] = extras
    attached = {"message": on_message, "calls": on_calls}
    return Reply(
        text=text,
        tool_calls=list(calls.values()),
        finish_reason=choice.get("finish_reason"),
        refusal=message.get("refusal"),
        attached={place: extras for place, extras in attached.items() if extras},
        **_tokens(completion.get("usage")),
    )


def _extras(fields: Mapping[str, Any], known: tuple[str, ...]) -> dict[str, Any]:
    # An empty string stays: DeepSeek wants even an empty `reasoning_content` back.
    return {
        key: value for key, value in fields.items() if key not in known and value not in (None, [])
    }


def _call(call: Mapping[str, Any], position: int, taken: Mapping[str, ToolCall]) -> ToolCall:
    arguments = call["function"].get("arguments") or "{}"
    return ToolCall(
        id=call["id"] if call.get("id") and call["id"] not in taken else f"call_{position}",
        name=call["function"]["name"],
        arguments=arguments if isinstance(arguments, str) else orjson.dumps(arguments).decode(),
    )


def _tokens(usage: Any) -> dict[str, Any]:
    with suppress(AttributeError, TypeError, ValueError):
        prompt, completion, total = (
            int(usage.get(f"{part}_tokens") or 0) for part in ("prompt", "completion", "total")
        )
        # Gemini counts its thinking, which is paid for, in the total alone.
        return {"prompt_tokens": prompt, "completion_tokens": max(completion, total - prompt)}
    return {}


def read_stream(chunks: Iterable[Any]) -> Iterator[str | Reply]:
    """Pieces of text, then the whole reply.

    The SDK's accumulator goes by index alone, and Gemini gives parallel calls the same one.
    """
    message: dict[str, Any] = {}
    calls: list[dict[str, Any]] = []
    finish_reason = usage = None
    for chunk in chunks:
        usage = chunk.get("usage") or usage
        choice = (chunk.get("choices") or [{}])[0]
        finish_reason = choice.get("finish_reason") or finish_reason
        delta = choice.get("delta") or {}
        for key, value in _extras(delta, ("tool_calls",)).items():
            grows = key in message and _GROWING.match(key) and not isinstance(value, dict)
            message[key] = message[key] + value if grows else value
        for piece in delta.get("tool_calls") or ():
            _add_to_calls(calls, piece)
        if isinstance(text := delta.get("content"), str) and text:
            yield text
    if finish_reason is None:
        raise broken_off()
    choice = {"message": message | {"tool_calls": calls}, "finish_reason": finish_reason}
    yield read({"choices": [choice], "usage": usage})


def _add_to_calls(calls: list[dict[str, Any]], piece: Mapping[str, Any]) -> None:
    function = piece.get("function") or {}
    name, arguments = function.get("name") or "", function.get("arguments") or ""
    call = next((each for each in reversed(calls) if each["index"] == piece.get("index")), None)
    if call is None or (name and _starts_another(piece, call)):
        empty = {"name": "", "arguments": ""}
        calls.append(
            call := {"index": piece.get("index"), "id": piece.get("id"), "function": empty}
        )
    if name != call["function"]["name"]:
        call["function"]["name"] += name
    call["function"]["arguments"] += (
        arguments if isinstance(arguments, str) else orjson.dumps(arguments).decode()
    )
    call |= _extras(piece, _CALL_KEYS)


def _starts_another(piece: Mapping[str, Any], call: Mapping[str, Any]) -> bool:
    """Whether a piece that names a function has another id, or follows a call that is complete."""
    if piece.get("id") and piece["id"] != call["id"]:
        return True
    try:
        orjson.loads(call["function"]["arguments"])
    except orjson.JSONDecodeError:
        return False
    function = piece["function"]
    return bool(function.get("arguments")) or function["name"] != call["function"]["name"]
