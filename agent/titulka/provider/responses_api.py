"""The Responses API: messages and tools in its shape, and replies whole or streamed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from titulka.provider.faults import broken_off, fault_for_error
from titulka.provider.reply import Reply, ToolCall
from titulka.provider.request import Message, parts_of, text_of

if TYPE_CHECKING:
    from openai.types.responses import (
        FunctionToolParam,
        ResponseInputContentParam,
        ResponseInputItemParam,
    )

_FINISH_REASONS = {"max_output_tokens": "length", "content_filter": "content_filter"}


def input_items(messages: Sequence[Message]) -> "list[ResponseInputItemParam]":
    items: list[ResponseInputItemParam] = []
    for message in messages:
        role, content = message["role"], message.get("content")
        if role == "assistant":
            items += _assistant_items(message)
        elif role == "tool":
            call_id, output = message["tool_call_id"], text_of(message)
            items.append({"type": "function_call_output", "call_id": call_id, "output": output})
        elif isinstance(content, str):
            items.append({"role": role, "content": content})
        else:
            items.append({"role": role, "content": [_part(part) for part in parts_of(message)]})
    return items


def tool(definition: Mapping[str, Any]) -> "FunctionToolParam":
    function = definition["function"]
    return {
        "type": "function",
        "name": function["name"],
        "description": function.get("description", ""),
        "parameters": function.get("parameters"),
        "strict": function.get("strict", False),
    }


def _part(part: Mapping[str, Any]) -> "ResponseInputContentParam":
    if part["type"] == "image_url":
        return {"type": "input_image", "image_url": part["image_url"]["url"], "detail": "auto"}
    return {"type": "input_text", "text": part["text"]}


def _assistant_items(message: Message) -> "list[ResponseInputItemParam]":
    """The items as the provider gave them, or else made anew from the message."""
    calls = message.get("tool_calls", ())
    if given := message.get("attached", {}).get("output"):
        answered = {call["id"] for call in calls}
        return [i for i in given if i["type"] != "function_call" or i["call_id"] in answered]
    items: list[ResponseInputItemParam] = []
    if text := text_of(message):
        items.append({"role": "assistant", "content": text})
    for call in calls:
        name, arguments = call["function"]["name"], call["function"]["arguments"]
        items.append(
            {"type": "function_call", "call_id": call["id"], "name": name, "arguments": arguments}
        )
    return items


def read(answer: Any) -> Reply:
    from openai.types.responses import Response

    # `construct` does not validate, so a server may leave out what Titulka does not read.
    response = Response.construct(**answer)
    messages = [item for item in response.output if item.type == "message"]
    final = [item for item in messages if getattr(item, "phase", None) != "commentary"] or messages
    parts = [part for message in final for part in message.content]
    calls = [
        ToolCall(id=item.call_id, name=item.name, arguments=item.arguments or "{}")
        for item in response.output
        if item.type == "function_call"
    ]
    finish_reason = "tool_calls" if calls else "stop"
    if response.status == "incomplete":
        reason = response.incomplete_details and response.incomplete_details.reason
        finish_reason = _FINISH_REASONS.get(reason or "", "length")
    # Nothing is stored at the provider, so reasoning that is only an id cannot be sent back, and
    # the items that follow it are refused without it.
    is_whole = all(
        item.encrypted_content or item.content
        for item in response.output
        if item.type == "reasoning"
    )
    return Reply(
        text="".join(part.text for part in parts if part.type == "output_text"),
        tool_calls=calls,
        finish_reason=finish_reason,
        refusal="".join(part.refusal for part in parts if part.type == "refusal") or None,
        attached={"output": answer["output"]} if is_whole else {},
        prompt_tokens=(response.usage and response.usage.input_tokens) or 0,
        completion_tokens=(response.usage and response.usage.output_tokens) or 0,
    )


def read_stream(events: Iterable[Any]) -> Iterator[str | Reply]:
    """Pieces of text, then the whole reply."""
    items = []
    for event in events:
        match event.get("type"):
            case "response.output_text.delta":
                yield event["delta"]
            case "response.output_item.done":
                items.append(event["item"])
            case "response.completed" | "response.incomplete":
                response = event["response"]
                yield read(response | {"output": response.get("output") or items})
                return
            case "response.failed":
                raise fault_for_error(event["response"].get("error"))
            case "error":
                raise fault_for_error(event)
    raise broken_off()
