"""The features that a server may reject: how it says so, and what the user is then told."""

import re
from collections.abc import Collection, Iterable
from typing import Literal

from titulka.core.messages import tr
from titulka.provider.faults import ModelFault
from titulka.provider.request import Body, api_of, parts_of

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
    "responses": r"^http 40[45]\b(?!.*(?:item|tool|image|model))|responses api|api.version"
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


def named_in(fault: ModelFault, among: Collection[Feature]) -> Feature | None:
    """The feature that the server's complaint names."""
    # llama.cpp complains with status 500 and some gateways with 404, but they name the cause.
    if fault.kind not in ("rejected", "server", "not_found"):
        return None
    words = " ".join(fault.detail.lower().split())
    named = (feature for feature, about in _COMPLAINTS.items() if re.search(about, words))
    return next((feature for feature in named if feature in among), None)


def suspected(fault: ModelFault, among: Collection[Feature]) -> Feature | None:
    """What to try without, after a rejection that names nothing."""
    if fault.kind != "rejected":
        return None
    return next((feature for feature in _SUSPECTS if feature in among), None)


def used_in(body: Body) -> set[Feature]:
    """What a request uses that it could do without."""
    api, tools = api_of(body), body.get("tools", ())
    turns = body["input" if api == "responses" else "messages"]
    calls = [call for turn in turns for call in turn.get("tool_calls", ())]
    enforced = body.get("response_format") or body.get("text", {}).get("format", {})
    uses: dict[Feature, object] = {
        api: True,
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
    return {feature for feature, used in uses.items() if used}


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
