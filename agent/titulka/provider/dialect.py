"""What one server understands: words a request for it, and does with less when it complains."""

import re
from dataclasses import dataclass, replace
from typing import Any, Literal

import orjson

from titulka.provider.faults import ModelFault
from titulka.provider.prompts import render
from titulka.provider.request import Message, Request, strict_schema, text_of

_ABOUT_IMAGES = re.compile(r"image|vision|multi-?modal|mmproj|content must be a string")
_ABOUT_TOOLS = re.compile(r"\btool|function.call|\bfunctions\b")
_ABOUT_SCHEMAS = re.compile(r"response.format|schema|json.object|grammar|structured.output")


@dataclass(frozen=True)
class Dialect:
    #: How JSON is asked for: by a strict schema, as any object, or in the prompt alone.
    json: Literal["schema", "object", "prompt"] = "schema"
    tools: bool = True
    vision: bool = True
    system_role: bool = True
    #: Reasoning models refuse any temperature but their own.
    temperature: bool = True
    stream_usage: bool = True
    #: OpenAI's newer models refuse `max_tokens`, while Ollama knows no other name.
    output_limit: Literal["max_tokens", "max_completion_tokens"] = "max_completion_tokens"

    def body(
        self, request: Request, model: str, max_output_tokens: int, *, stream: bool = False
    ) -> dict[str, Any]:
        body: dict[str, Any] = {
            "model": model,
            "messages": self._messages(request),
            self.output_limit: max_output_tokens,
        }
        if self.temperature:
            body["temperature"] = 0
        if request.tools and self.tools:
            body["tools"] = request.tool_definitions
        if request.schema and self.json == "schema":
            schema = strict_schema(request.schema)
            name = re.sub(r"\W", "_", request.schema.__name__)
            body["response_format"] = {
                "type": "json_schema",
                "json_schema": {"name": name, "strict": True, "schema": schema},
            }
        elif request.schema and self.json == "object":
            body["response_format"] = {"type": "json_object"}
        if stream:
            body["stream"] = True
            if self.stream_usage:
                body["stream_options"] = {"include_usage": True}
        return body

    def simpler(self, request: Request, fault: ModelFault) -> "Dialect | None":
        """The dialect to try after this complaint; None when doing with less cannot help."""
        if fault.kind not in ("rejected", "server", "not_found"):
            return None
        words = fault.detail.lower()
        if self.temperature and "temperature" in words:
            return replace(self, temperature=False)
        if self.stream_usage and "stream_options" in words:
            return replace(self, stream_usage=False)
        if self.output_limit in words and re.search(r"support|unknown|unrecog|extra", words):
            is_old = self.output_limit == "max_tokens"
            return replace(self, output_limit="max_completion_tokens" if is_old else "max_tokens")
        if self.system_role and re.search(r"system\W+(?:role|message)|support\W+system", words):
            return replace(self, system_role=False)
        fallbacks = []
        if self.vision and request.has_images:
            fallbacks.append((_ABOUT_IMAGES, replace(self, vision=False)))
        if self.tools and request.tools:
            fallbacks.append((_ABOUT_TOOLS, replace(self, tools=False)))
        if self.json != "prompt" and request.schema:
            looser = replace(self, json="object" if self.json == "schema" else "prompt")
            fallbacks.append((_ABOUT_SCHEMAS, looser))
        # llama.cpp complains with status 500 and some gateways with 404, but they name the cause.
        named = next((simpler for about, simpler in fallbacks if about.search(words)), None)
        if named or fault.kind != "rejected":
            return named
        return fallbacks[0][1] if fallbacks else None

    def _messages(self, request: Request) -> list[Message]:
        messages = list(request.messages)
        if not self.vision:
            messages = [_as_text(message) for message in messages]
        if not self.tools:
            messages = [_without_tools(message) for message in messages]
        if request.schema and not (request.schema_explained and self.json == "schema"):
            schema = orjson.dumps(strict_schema(request.schema)).decode()
            messages = _instructed(messages, render("schema.j2", schema=schema))
        if not self.system_role and len(messages) > 1 and messages[0]["role"] == "system":
            system, first, *rest = messages
            messages = [_prefixed(first, text_of(system)), *rest]
        return messages


def _as_text(message: Message) -> Message:
    if isinstance(message.get("content"), list):
        return {**message, "content": text_of(message)}
    return message


def _without_tools(message: Message) -> Message:
    if message["role"] == "tool":
        return {"role": "user", "content": text_of(message)}
    if calls := message.get("tool_calls"):
        asked = ("{name}({arguments})".format_map(call["function"]) for call in calls)
        return {"role": "assistant", "content": "\n".join([text_of(message), *asked]).strip()}
    return message


def _instructed(messages: list[Message], instruction: str) -> list[Message]:
    """Many chat templates allow one system message only, and at the start."""
    if messages and messages[0]["role"] == "system":
        instruction = f"{text_of(messages[0])}\n\n{instruction}"
        messages = messages[1:]
    return [{"role": "system", "content": instruction}, *messages]


def _prefixed(message: Message, text: str) -> Message:
    content = message.get("content") or ""
    if isinstance(content, str):
        return {**message, "content": f"{text}\n\n{content}"}
    return {**message, "content": [{"type": "text", "text": text}, *content]}
