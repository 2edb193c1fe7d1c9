"""Builds a request for one server, without the features that the server has rejected."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Literal, Self

import orjson

from titulka.core.messages import tr
from titulka.provider import chat_api, responses_api
from titulka.provider.faults import ModelFault
from titulka.provider.prompts import render
from titulka.provider.request import (
    Api,
    Body,
    Message,
    Request,
    api_of,
    parts_of,
    strict_schema,
    text_of,
    without_attachments,
)
from titulka.provider.server import Server
from titulka.settings import Settings

Feature = Literal[
    "chat",
    "responses",
    "reasoning_with_tools",
    "encrypted_reasoning",
    "temperature",
    "stream_options",
    "max_tokens",
    "max_completion_tokens",
    "system_role",
    "attachments",
    "tool_turns",
    "strict_tools",
    "images",
    "tools",
    "json_schema",
    "json_object",
]

_UNKNOWN = r"(?=.*(?:support|unknown|unrecog|extra|not permitted|not allowed))"
_ATTACHMENT = "reasoning_content|reasoning_details|signature|extra_content|encrypted.content"
_ABOUT_SCHEMAS = r"response.format|text\.format|schema|json.object|grammar|structured.output"
#: How servers complain of each feature. The first that fits counts, so the narrow ones lead.
_COMPLAINTS: dict[Feature, str] = {
    "chat": r"/responses|responses (?:api|endpoint)|not a chat model",
    "responses": r"^http 40[45]\b(?!.*(?:item|tool|image))|responses api|api.version"
    r"|(?:invalid|support).*(?:endpoint|/responses)|(?:endpoint|/responses).*(?:invalid|support)",
    "reasoning_with_tools": "reasoning.effort",
    "encrypted_reasoning": r"encrypted content is not supported|\binclude\b",
    "temperature": "temperature",
    "stream_options": "stream_options",
    "max_tokens": f"^{_UNKNOWN}.*max_tokens",
    "max_completion_tokens": f"^{_UNKNOWN}.*max_completion_tokens",
    "system_role": r"system\W+(?:role|message)|support\W+system",
    "attachments": rf"^{_UNKNOWN}.*(?:{_ATTACHMENT}|messages\W+\d.*assistant)|\bitem\b|encrypted",
    "tool_turns": _ATTACHMENT,
    "strict_tools": r"\bstrict\b",
    "images": r"image|vision|multi-?modal|mmproj|content must be a string",
    "tools": r"\btool|function.call|\bfunctions\b",
    "json_schema": _ABOUT_SCHEMAS,
    "json_object": _ABOUT_SCHEMAS,
}
#: Any other key of a turn, in either API, came from the provider.
_PLAIN_KEYS = frozenset(
    {
        "role",
        "content",
        "tool_calls",
        "tool_call_id",
        "type",
        "call_id",
        "name",
        "arguments",
        "output",
    }
)
#: What is left out, in this order, when a rejection does not say what is wrong.
_SUSPECTS: tuple[Feature, ...] = (
    "responses",
    "attachments",
    "images",
    "tools",
    "json_schema",
    "json_object",
)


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

    def named_in(self, fault: ModelFault, body: Body) -> Feature | None:
        """The feature of `body` that the server's complaint names, if it can be done without."""
        # llama.cpp complains with status 500 and some gateways with 404, but they name the cause.
        if fault.kind not in ("rejected", "server", "not_found"):
            return None
        words, used = " ".join(fault.detail.lower().split()), self._features_of(body)
        return next(
            (f for f, about in _COMPLAINTS.items() if f in used and re.search(about, words)), None
        )

    def suspected(self, fault: ModelFault, body: Body) -> Feature | None:
        """What to try without, after a rejection that names nothing."""
        used = self._features_of(body) if fault.kind == "rejected" else set()
        return next((feature for feature in _SUSPECTS if feature in used), None)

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

    def _features_of(self, body: Body) -> set[Feature]:
        """What `body` uses and this dialect could still give up."""
        api, tools = api_of(body), body.get("tools", ())
        turns = body["input" if api == "responses" else "messages"]
        calls = [call for turn in turns for call in turn.get("tool_calls", ())]
        enforced = body.get("response_format") or body.get("text", {}).get("format", {})
        uses: dict[Feature, object] = {
            api: self.may_switch and "responses" not in self.rejected,
            "reasoning_with_tools": tools and api == "chat",
            "encrypted_reasoning": "include" in body,
            "temperature": "temperature" in body,
            "stream_options": "stream_options" in body,
            "max_tokens": "max_tokens" in body,
            "max_completion_tokens": "max_completion_tokens" in body,
            "system_role": any(turn.get("role") == "system" for turn in turns),
            "attachments": any(turn.keys() - _PLAIN_KEYS for turn in turns)
            or any(call.keys() - {"id", "type", "function"} for call in calls),
            "tool_turns": calls or any("call_id" in turn for turn in turns),
            "strict_tools": any(tool.get("function", tool).get("strict") for tool in tools),
            "images": any("image_url" in part for turn in turns for part in parts_of(turn)),
            "tools": tools,
            "json_schema": enforced.get("type") == "json_schema",
            "json_object": enforced.get("type") == "json_object",
        }
        return {feature for feature, used in uses.items() if used} - self.rejected


def given_up(features: Iterable[Feature]) -> list[str]:
    """What the user is told of doing without these. Most of them change no result."""
    said: dict[Feature, str] = {
        "images": tr(
            "Server modelu nepřijímá obrázky, model proto dostává jen text stránek.",
            "The model's server takes no images, so the model gets only the pages' text.",
        ),
        "tools": tr(
            "Server modelu nepřijímá nástroje, model proto nemůže sám vyhledávat.",
            "The model's server takes no tools, so the model cannot look anything up itself.",
        ),
        "json_schema": tr(
            "Server modelu neumí vynutit tvar odpovědi, popisuje ho proto zadání a Titulka ho ověří.",
            "The model's server cannot enforce the answer's form, so the prompt describes it and "
            "Titulka checks it.",
        ),
        "reasoning_with_tools": tr(
            "Server dovoluje nástroje jen bez uvažování modelu, uvažování je proto vypnuto. Obojí "
            "zároveň umí rozhraní Responses (nastavení model_api).",
            "The server allows tools only without the model's reasoning, so reasoning is off. The "
            "Responses API allows both (the setting model_api).",
        ),
    }
    return [said[feature] for feature in features if feature in said]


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
