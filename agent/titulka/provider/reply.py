"""What a model said, whichever API carried it."""

from typing import Any, TypeVar

from pydantic import BaseModel, Field, ValidationError

from titulka.core.schema import Schema
from titulka.core.suggestion import Usage
from titulka.provider.faults import ModelFault

T = TypeVar("T", bound=BaseModel)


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
    #: What the provider sent with this turn and wants back, such as its reasoning or a signature.
    attached: dict[str, Any] = Field(default={}, repr=False)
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
        if self.refusal or self.finish_reason == "content_filter":
            return ModelFault("refused", self.refusal or "")
        if self.finish_reason == "length":
            return ModelFault("truncated")
        return None if self.text.strip() or self.tool_calls else ModelFault("empty")

    def as_message(self) -> dict[str, Any]:
        """This reply as the assistant's turn in the next request."""
        message: dict[str, Any] = {"role": "assistant", "content": self.text}
        if self.tool_calls:
            message["content"] = self.text or None
            message["tool_calls"] = [
                {
                    "id": call.id,
                    "type": "function",
                    "function": {"name": call.name, "arguments": call.arguments},
                }
                for call in self.tool_calls
            ]
        return {**message, "attached": self.attached} if self.attached else message


def parse_json(text: str, schema: type[T]) -> T:
    """The object in `text`; where no schema is enforced, a model puts a fence or words round it."""
    start, end = text.find("{"), text.rfind("}")
    try:
        return schema.model_validate_json(text[start : end + 1] if 0 <= start < end else text)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise ModelFault("malformed", f"{place}: {first['msg']}".lstrip(": ")) from None
