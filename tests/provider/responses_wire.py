"""The Responses API as the scripted model speaks it. A test holds it to the SDK's own types."""

import hashlib
import json


def as_chat(request):
    """A request of either API in the shape of chat completions."""
    if "input" not in request:
        return request
    messages = []
    for item in request["input"]:
        kind = item.get("type", "message")
        if kind == "function_call":
            if messages[-1]["role"] != "assistant":
                messages.append({"role": "assistant", "content": None})
            function = {"name": item["name"], "arguments": item["arguments"]}
            call = {"id": item["call_id"], "type": "function", "function": function}
            messages[-1].setdefault("tool_calls", []).append(call)
        elif kind == "function_call_output":
            messages.append(
                {"role": "tool", "tool_call_id": item["call_id"], "content": item["output"]}
            )
        elif kind == "message":
            content = item["content"]
            if item["role"] == "assistant" and isinstance(content, list):
                content = "".join(part["text"] for part in content)
            messages.append({"role": item["role"], "content": content})
    chat = {key: value for key, value in request.items() if key not in ("input", "text", "tools")}
    if "tools" in request:
        chat["tools"] = [{"type": "function", "function": tool} for tool in request["tools"]]
    if "text" in request:
        enforced = request["text"]["format"]
        chat["response_format"] = {"type": enforced["type"], "json_schema": enforced}
    return chat | {"messages": messages}


def response(step, request):
    message = step.message
    name = hashlib.sha256(json.dumps(message).encode()).hexdigest()[:8]
    reasoning = {"type": "reasoning", "id": f"rs_{name}", "summary": []}
    if "reasoning.encrypted_content" in request.get("include", ()):
        reasoning["encrypted_content"] = f"sealed-{name}"
    output = [reasoning]
    parts = []
    if message.get("content"):
        parts.append({"type": "output_text", "text": message["content"], "annotations": []})
    if message.get("refusal"):
        parts.append({"type": "refusal", "refusal": message["refusal"]})
    if parts:
        output.append(
            {
                "type": "message",
                "id": f"msg_{name}",
                "role": "assistant",
                "status": "completed",
                "content": parts,
            }
        )
    output += [
        {"type": "function_call", "id": f"fc_{name}", "call_id": call["id"], **call["function"]}
        for call in message.get("tool_calls", ())
    ]
    reason = {"length": "max_output_tokens", "content_filter": "content_filter"}.get(
        step.finish_reason
    )
    return {
        "id": f"resp_{name}",
        "object": "response",
        "created_at": 0,
        "model": request["model"],
        "status": "incomplete" if reason else "completed",
        "incomplete_details": reason and {"reason": reason},
        "error": None,
        "output": output,
        "parallel_tool_calls": True,
        "tool_choice": "auto",
        "tools": [],
        "usage": step.usage and _usage(*step.usage),
    }


def _usage(prompt, completion):
    return {
        "input_tokens": prompt,
        "input_tokens_details": {"cached_tokens": 0, "cache_write_tokens": 0},
        "output_tokens": completion,
        "output_tokens_details": {"reasoning_tokens": 0},
        "total_tokens": prompt + completion,
    }


def events(step, request):
    whole = response(step, request)
    yield {"type": "response.created", "response": whole | {"status": "in_progress", "output": []}}
    text = step.message.get("content") or ""
    for start in range(0, len(text), 8):
        yield {"type": "response.output_text.delta", "delta": text[start : start + 8]}
    if not step.hang_up:
        yield from ({"type": "response.output_item.done", "item": item} for item in whole["output"])
        yield {"type": f"response.{whole['status']}", "response": whole}
