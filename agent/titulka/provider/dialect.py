"""Builds a request for one server, without the features that the server has rejected."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Literal, Self

import orjson

from titulka.provider import chat_api, responses_api
from titulka.provider.features import Feature, used_in
from titulka.provider.prompts import render
from titulka.provider.request import (
    Api,
    Body,
    Message,
    Request,
    strict_schema,
    text_of,
    without_attachments,
)
from titulka.provider.server import Server
from titulka.settings import Settings


@dataclass(frozen=True)
class Dialect:
    #: The API that is tried first, and whether the other may take its place.
    first_api: Api = "chat"
    may_switch: bool = True
    rejected: frozenset[Feature] = frozenset()

    @classmethod
    def expected(cls, settings: Settings, *, for_batch: bool = False) -> Self:
        """What the server is taken to understand before it has complained."""
        server = Server(settings)
        rejected: set[Feature] = set() if settings.vision else {"images"}
        # OpenAI's newer models refuse `max_tokens`, while Ollama knows no other name.
        if server.is_openai or for_batch:
            rejected.add("max_tokens")
        # Reasoning models refuse a temperature, and in a Batch file that would cost a round.
        if for_batch:
            rejected.add("temperature")
        if settings.model_api == "auto":
            return cls(server.usual_api, True, frozenset(rejected))
        return cls(settings.model_api, False, frozenset(rejected))

    @property
    def api(self) -> Api:
        if "responses" in self.rejected:
            return "chat"
        return "responses" if "chat" in self.rejected else self.first_api

    @property
    def tools(self) -> bool:
        return "tools" not in self.rejected

    @property
    def json(self) -> Literal["schema", "object", "prompt"]:
        """How JSON is asked for: by a strict schema, as any object, or in the prompt alone."""
        if "json_schema" not in self.rejected:
            return "schema"
        return "prompt" if "json_object" in self.rejected else "object"

    def without(self, *features: Feature) -> Self:
        return replace(self, rejected=self.rejected.union(features)) if features else self

    def dispensable(self, body: Body) -> set[Feature]:
        """The features of `body` that this dialect could still give up."""
        features = used_in(body) - self.rejected
        may_switch = self.may_switch and "responses" not in self.rejected
        return features if may_switch else features - {"chat", "responses"}

    def body(
        self, request: Request, model: str, max_output_tokens: int, *, stream: bool = False
    ) -> Body:
        tools = request.tool_definitions if self.tools else []
        if "strict_tools" in self.rejected:
            tools = [_not_strict(tool) for tool in tools]
        # Ollama, vLLM and llama.cpp call no tool while a format is enforced.
        enforced = None if tools else self._format(request)
        is_strict = enforced is not None and self.json == "schema"
        messages = self._messages(request, has_tools=bool(tools), is_strict=is_strict)
        build = self._responses_body if self.api == "responses" else self._chat_body
        body = {"model": model, **build(messages, tools, enforced, max_output_tokens)}
        if "temperature" not in self.rejected:
            body["temperature"] = 0
        if stream:
            body["stream"] = True
            if self.api == "chat" and "stream_options" not in self.rejected:
                body["stream_options"] = {"include_usage": True}
        return body

    def _chat_body(
        self,
        messages: list[Message],
        tools: list[Mapping[str, Any]],
        enforced: Body | None,
        limit: int,
    ) -> Body:
        is_new = "max_tokens" in self.rejected and "max_completion_tokens" not in self.rejected
        body: Body = {
            "messages": [chat_api.sent_back(message) for message in messages],
            "max_completion_tokens" if is_new else "max_tokens": limit,
        }
        if tools:
            body["tools"] = tools
            if "reasoning_with_tools" in self.rejected:
                body["reasoning_effort"] = "none"
        if enforced:
            kind = enforced.pop("type")
            body["response_format"] = {"type": kind, kind: enforced} if enforced else {"type": kind}
        return body

    def _responses_body(
        self,
        messages: list[Message],
        tools: list[Mapping[str, Any]],
        enforced: Body | None,
        limit: int,
    ) -> Body:
        items = responses_api.input_items(messages)
        body: Body = {"input": items, "max_output_tokens": limit, "store": False}
        if tools:
            body["tools"] = [responses_api.tool(tool) for tool in tools]
            if "encrypted_reasoning" not in self.rejected:
                body["include"] = ["reasoning.encrypted_content"]
        if enforced:
            body["text"] = {"format": enforced}
        return body

    def _format(self, request: Request) -> Body | None:
        if request.schema is None or self.json == "prompt":
            return None
        if self.json == "object":
            return {"type": "json_object"}
        name, schema = re.sub(r"\W", "_", request.schema.__name__), strict_schema(request.schema)
        return {"type": "json_schema", "name": name, "strict": True, "schema": schema}

    def _messages(self, request: Request, *, has_tools: bool, is_strict: bool) -> list[Message]:
        messages = list(request.messages)
        if "images" in self.rejected:
            messages = [_as_text(message) for message in messages]
        if "attachments" in self.rejected:
            messages = [without_attachments(message) for message in messages]
        # Some servers refuse earlier calls in a request that offers no tools.
        if not has_tools or "tool_turns" in self.rejected:
            messages = list(_tool_turns_as_text(messages))
        if request.schema and not (request.schema_explained and is_strict):
            schema = orjson.dumps(strict_schema(request.schema)).decode()
            messages = _instructed(messages, render("schema.j2", schema=schema))
        if "system_role" in self.rejected and len(messages) > 1 and messages[0]["role"] == "system":
            system, first, *rest = messages
            messages = [_prefixed(first, text_of(system)), *rest]
        return messages


def _not_strict(tool: Mapping[str, Any]) -> Mapping[str, Any]:
    function = {key: value for key, value in tool["function"].items() if key != "strict"}
    return {**tool, "function": function}


def _as_text(message: Message) -> Message:
    if isinstance(message.get("content"), list):
        return {**message, "content": text_of(message)}
    return message


def _tool_turns_as_text(messages: list[Message]) -> Iterator[Message]:
    for is_result, group in groupby(messages, lambda message: message["role"] == "tool"):
        if is_result:  # in one message, as many chat templates want the roles to alternate
            yield {"role": "user", "content": "\n\n".join(map(text_of, group))}
            continue
        for message in group:
            calls = message.get("tool_calls", ())
            asked = ["{name}({arguments})".format_map(call["function"]) for call in calls]
            text = "\n".join([text_of(message), *asked]).strip() if calls else None
            yield {"role": "assistant", "content": text} if calls else message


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
