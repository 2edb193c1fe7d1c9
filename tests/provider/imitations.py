"""Loopback imitations of what providers document or their users report. None is the real service."""

import json
from dataclasses import replace

from tests.provider.responses_wire import as_chat
from tests.scripted_model import ScriptedModel, Step, fails


class OpenAI(ScriptedModel):
    """Current models take tools on the Responses API alone, and no temperature.

    GoogleChromeLabs/webmcp-tools 417; the SDK's `ResponseReasoningItem`.
    """

    def _step_for(self, body):
        if "temperature" in body:
            return fails(
                400, "Unsupported parameter: 'temperature' is not supported with this model."
            )
        if "max_tokens" in body:
            return fails(
                400, "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead."
            )
        if "messages" in body and "tools" in body and body.get("reasoning_effort") != "none":
            return fails(
                400,
                "Function tools with reasoning_effort are not supported for this model in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.",
            )
        if "input" in body:
            if body.get("store") is not False:
                return fails(418, "This would be stored")
            kinds = [
                item.get("type")
                for item in body["input"]
                if item.get("type") != "reasoning" or item.get("encrypted_content")
            ]
            if "function_call" in kinds and "reasoning" not in kinds:
                return fails(
                    400,
                    "Item 'fc_1' of type 'function_call' was provided without its required 'reasoning' item.",
                )
        return super()._step_for(body)


class Gateway(OpenAI):
    """Passes OpenAI's complaint on, but has no Responses API. Cognipeer/console 241."""

    def _step_for(self, body):
        return fails(404, "Not found") if "input" in body else super()._step_for(body)


class Azure(OpenAI):
    """OpenAI's models behind a dated API. The SDK's `lib/azure.py`."""

    @property
    def environment(self):
        address = {
            "OPENAI_BASE_URL": self.url.removesuffix("/v1"),
            "OPENAI_API_VERSION": "2025-04-01-preview",
        }
        return super().environment | address


def gemini_error(status, name, message, *details):
    error = {"code": status, "message": message, "status": name, "details": details}
    return Step(status=status, body=json.dumps([{"error": error}]))


class Gemini(ScriptedModel):
    """Wants its thought signature back, and streams parallel calls all with index 0.

    0xsline/OpenChatCut 6; hermes-agent 62940.
    """

    SIGNED = {"extra_content": {"google": {"thought_signature": "c2lnbmVk"}}}

    def _step_for(self, body):
        for message in body["messages"]:
            if (calls := message.get("tool_calls")) and calls[0].get(
                "extra_content"
            ) != self.SIGNED["extra_content"]:
                return gemini_error(
                    400,
                    "INVALID_ARGUMENT",
                    "Function call is missing a thought_signature in functionCall parts. This is required for tools to work correctly.",
                )
        step = super()._step_for(body)
        if not (calls := (step.message or {}).get("tool_calls")):
            return step
        signed = [calls[0] | self.SIGNED, *calls[1:]]
        return replace(step, message=step.message | {"tool_calls": signed}, finish_reason="stop")

    def chunks(self, step):
        for call in step.message.get("tool_calls", ()):
            yield {
                "choices": [{"delta": {"role": "assistant", "tool_calls": [call | {"index": 0}]}}]
            }
        yield from super().chunks(replace(step, message={"content": step.message.get("content")}))


class DeepSeek(ScriptedModel):
    """Wants `reasoning_content` back with a tool's result, and enforces no schema.

    qwersyk/Newelle 404; Kimi wants the same (kimi-cli 2141).
    """

    THOUGHT = "The title should be looked up first."

    def _step_for(self, body):
        if body.get("response_format", {}).get("type") == "json_schema":
            return fails(400, "This response_format type is unavailable now")
        if any(
            "tool_calls" in m and m.get("reasoning_content") != self.THOUGHT
            for m in body["messages"]
        ):
            return fails(
                400, "The reasoning_content in the thinking mode must be passed back to the API."
            )
        step = super()._step_for(body)
        return replace(
            step, message=step.message and step.message | {"reasoning_content": self.THOUGHT}
        )


class Anthropic(ScriptedModel):
    """Ignores `response_format`. platform.claude.com/docs/en/api/openai-sdk."""

    def _step_for(self, body):
        step = super()._step_for(
            {key: value for key, value in body.items() if key != "response_format"}
        )
        if not (text := (step.message or {}).get("content") or "").startswith("{"):
            return step
        return replace(
            step, message=step.message | {"content": f"Here it is:\n```json\n{text}\n```"}
        )


class Ollama(ScriptedModel):
    """Calls no tool while a format is enforced. ollama/ollama 13750; vLLM does the same (vllm 39929)."""

    def _step_for(self, body):
        if "response_format" in body:
            body = {key: value for key, value in body.items() if key != "tools"}
        return super()._step_for(body)


class BareVllm(ScriptedModel):
    """Started without a tool parser. docs.vllm.ai/en/latest/features/tool_calling."""

    def _step_for(self, body):
        if "tools" in as_chat(body):
            return fails(
                400,
                '"auto" tool choice requires --enable-auto-tool-choice and --tool-call-parser to be set',
            )
        return super()._step_for(body)


class SmallQueue(ScriptedModel):
    """Fails a batch over the enqueued-token limit, with null counts as Azure gives them.

    openai/openai-python 2084; Azure's batch documentation.
    """

    most_requests = 3
    #: Whether creating the batch fails, rather than the batch later.
    at_once = False
    FULL = "Enqueued token limit reached for this model. Limit: 2,000,000 enqueued tokens."

    def __init__(self, **options):
        super().__init__(**options)
        self.refused = []

    def _start_batch(self, body):
        size = len(self.files[body["input_file_id"]].splitlines())
        if size <= self.most_requests:
            return super()._start_batch(body)
        self.refused.append(size)
        if self.at_once:
            return fails(400, self.FULL, code="token_limit_exceeded")
        self.batches["batch_full"] = {}
        return {"id": "batch_full", "status": "validating"}

    def _batch_state(self, batch_id):
        if batch_id != "batch_full":
            return super()._batch_state(batch_id)
        return {
            "id": batch_id,
            "status": "failed",
            "errors": {"data": [{"code": "token_limit_exceeded", "message": self.FULL}]},
            "request_counts": {"total": None, "completed": None, "failed": None},
        }


#: Each imitation, the path that its work ends on, and words of the one notice that it calls for.
PROVIDERS = [
    (OpenAI, "/v1/responses", None),
    (Azure, "/openai/responses", None),
    (Gateway, "/v1/chat/completions", "reasoning is off"),
    (Gemini, "/v1/chat/completions", None),
    (DeepSeek, "/v1/chat/completions", None),
    (Anthropic, "/v1/chat/completions", None),
    (Ollama, "/v1/chat/completions", None),
    (BareVllm, "/v1/chat/completions", "takes no tools"),
]
