"""What is asked of a model, whatever the server: messages, tools and the answer's schema."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import orjson
from pydantic import BaseModel

#: A chat message in the shape of the chat completions API. An assistant's turn may also have the
#: key `attached`, which holds what the provider sent with it and wants back.
Message = Mapping[str, Any]
Api = Literal["chat", "responses"]
#: The JSON that is posted to either API.
Body = dict[str, Any]

# Azure refuses the constraints; pydantic still enforces them on the answer.
_DROPPED = frozenset(
    {"$defs", "title", "default", "pattern", "format", "uniqueItems", "multipleOf"}
    | {f"{end}{what}" for end in ("min", "max") for what in ("imum", "Length", "Items")}
    | {"exclusiveMinimum", "exclusiveMaximum"}
)
IMAGE_TOKENS = 1100


@dataclass(frozen=True)
class Tool:
    name: str
    description: str
    arguments: type[BaseModel]

    @property
    def definition(self) -> dict[str, Any]:
        function = {
            "name": self.name,
            "description": self.description,
            "parameters": strict_schema(self.arguments),
            "strict": True,
        }
        return {"type": "function", "function": function}


@dataclass(frozen=True)
class Request:
    messages: Sequence[Message]
    #: Tools, or their definitions in the API's own shape.
    tools: Sequence[Tool | Mapping[str, Any]] = ()
    schema: type[BaseModel] | None = None
    #: Whether the messages explain the schema; llama.cpp enforces one but never shows it.
    schema_explained: bool = False

    @property
    def tool_definitions(self) -> list[Mapping[str, Any]]:
        return [tool.definition if isinstance(tool, Tool) else tool for tool in self.tools]

    @property
    def prompt_tokens(self) -> int:
        """An estimate that includes the tools, the calls made so far and the schema."""
        calls = [message["tool_calls"] for message in self.messages if "tool_calls" in message]
        rest = [*calls, *self.tool_definitions, self.schema and strict_schema(self.schema)]
        return estimate_prompt(self.messages) + estimate_tokens(to_json(rest).decode())

    def key(self, model: str, max_output_tokens: int) -> str:
        """Names the reply in the cache. The prompt's text is in it, and so stands for its version.

        The server's address, API and attachments are not, so that replies can be replayed anywhere.
        """
        schema = self.schema and strict_schema(self.schema)
        messages = [without_attachments(message) for message in self.messages]
        asked = [model, max_output_tokens, messages, self.tool_definitions, schema]
        return hashlib.sha256(to_json(asked)).hexdigest()


def api_of(body: Body) -> Api:
    return "responses" if "input" in body else "chat"


def without_attachments(message: Message) -> dict[str, Any]:
    return {key: value for key, value in message.items() if key != "attached"}


def to_json(value: object) -> bytes:
    return orjson.dumps(value, default=dict, option=orjson.OPT_SORT_KEYS)


def image_part(jpeg: bytes) -> dict[str, Any]:
    url = "data:image/jpeg;base64," + base64.b64encode(jpeg).decode("ascii")
    return {"type": "image_url", "image_url": {"url": url}}


def parts_of(message: Message) -> list[Mapping[str, Any]]:
    content = message.get("content") or ""
    return [{"type": "text", "text": content}] if isinstance(content, str) else list(content)


def text_of(message: Message) -> str:
    return "\n\n".join(part["text"] for part in parts_of(message) if part["type"] == "text")


def estimate_tokens(text: str) -> int:
    """On the high side for English and about right for Czech; each model counts differently."""
    return len(text.encode("utf-8", "replace")) * 2 // 7 + 1


def estimate_prompt(messages: Sequence[Message]) -> int:
    return sum(
        estimate_tokens(part["text"]) if part["type"] == "text" else IMAGE_TOKENS
        for message in messages
        for part in parts_of(message)
    )


@cache
def strict_schema(model: type[BaseModel]) -> dict[str, Any]:
    """The model's JSON Schema as strict servers want it: all required, closed, without $ref."""
    schema = model.model_json_schema()
    return _strict(schema, schema.get("$defs", {}))


def _strict(node: dict[str, Any], definitions: dict[str, Any]) -> dict[str, Any]:
    if "$ref" in node:
        return _strict(definitions[node["$ref"].rpartition("/")[2]], definitions)
    result = {key: value for key, value in node.items() if key not in _DROPPED}
    if "items" in node:
        result["items"] = _strict(node["items"], definitions)
    if "anyOf" in node:
        result["anyOf"] = [_strict(option, definitions) for option in node["anyOf"]]
    if "properties" in node:
        properties = {name: _strict(sub, definitions) for name, sub in node["properties"].items()}
        result |= {
            "properties": properties,
            "required": list(properties),
            "additionalProperties": False,
        }
    return result
