"""A scripted model on loopback, which the real openai SDK talks to over HTTP.

    with ScriptedModel(calls("find_work", title="Mor"), reads(work("Mor"))) as server:
        settings = server.settings()         # or server.configure(monkeypatch) for a command
        ...
        assert len(server.requests) == 2     # the JSON bodies, in order

Each chat request takes the next step, and `default` once they run out. A step is made by `says`,
`reads`, `calls`, `fails` and their kin, or is a function from the request's body to one. Streaming
follows the request. The Batch API is served too, its lines answered by the same script. So is the
Responses API; a step that is a function gets such a request in the shape of chat completions.
"""

import json
import sys
import threading
import time
from collections import deque
from dataclasses import dataclass, field, replace
from email.parser import BytesParser
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count

from tests.provider import responses_wire
from titulka.settings import load_settings

KEY = "sk-scripted-0123456789abcdef"

_call_numbers = count(1)


@dataclass(frozen=True)
class Step:
    message: dict | None = None
    finish_reason: str = "stop"
    #: Prompt and completion tokens; None for a server that does not count.
    usage: tuple[int, int] | None = (100, 20)
    status: int = 200
    #: Sent in place of a completion.
    body: str | None = None
    headers: dict = field(default_factory=dict)
    delay: float = 0.0
    #: Close the connection: before any answer, or in the middle of a stream.
    hang_up: bool = False


def says(content, **options):
    """A text reply; a dict is sent as JSON."""
    text = content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)
    return Step({"role": "assistant", "content": text}, **options)


def work(title, **claims):
    """One work of the reader's answer; `claims` are the fields of `WorkAnswer`."""
    return {"title": title, **claims}


def reads(*works, question=None, **options):
    """The reader's answer. With no works, the model has nothing to add."""
    return says({"works": list(works), "question": question}, **options)


def calls(tool, /, **arguments):
    return calls_each((tool, arguments))


def calls_each(*pairs):
    """Several tool calls in one reply, each as (name, arguments)."""
    tool_calls = [
        {
            "id": f"call_{next(_call_numbers)}",
            "type": "function",
            "function": {"name": name, "arguments": json.dumps(arguments, ensure_ascii=False)},
        }
        for name, arguments in pairs
    ]
    return Step({"role": "assistant", "content": None, "tool_calls": tool_calls}, "tool_calls")


def refuses(words="I cannot help with that."):
    return Step({"role": "assistant", "content": None, "refusal": words})


def truncated(text='{"works": [{"title": "'):
    return says(text, finish_reason="length")


def fails(status, message="Scripted failure", *, code=None, retry_after=None):
    headers = {} if retry_after is None else {"Retry-After": str(retry_after)}
    error = {"error": {"message": message, "type": code, "code": code}}
    return Step(status=status, body=json.dumps(error), headers=headers)


def bad_key():
    return fails(401, f"Incorrect API key provided: {KEY}", code="invalid_api_key")


def no_quota():
    return fails(429, "You exceeded your current quota", code="insufficient_quota")


def web_page(status=200):
    page = "<!doctype html><html><body>Sign in to the library's network</body></html>"
    return Step(status=status, body=page, headers={"Content-Type": "text/html"})


def hangs_up(step=None):
    return replace(step or Step(), hang_up=True)


def slowly(seconds, step):
    return replace(step, delay=seconds)


def prompt_of(request):
    """All the text in a request's messages."""
    messages = responses_wire.as_chat(request)["messages"]
    contents = [message.get("content") or "" for message in messages]
    return "\n".join(
        content if isinstance(content, str) else "\n".join(part.get("text", "") for part in content)
        for content in contents
    )


class ScriptedModel:
    """`lacks` names what the server rejects: `tools`, `json_schema`, `json_object`, `vision`, or
    any parameter. A batch reports `in_progress` to its first `batch_polls` enquiries."""

    def __init__(self, *steps, default=None, latency=0.0, lacks=(), batch_polls=0):
        self.steps = deque(steps)
        self.default = default or fails(418, "The script has run out")
        self.latency = latency
        self.lacks = set(lacks)
        self.batch_polls = batch_polls
        #: Of each chat request over HTTP: its body, its headers in lower case, and its path.
        self.requests, self.headers, self.paths = [], [], []
        self.files, self.batches = {}, {}
        self.most_at_once = 0
        self._at_once = 0
        self._lock = threading.RLock()
        self._closing = threading.Event()
        self._http = _Server(("127.0.0.1", 0), _Handler)
        self._http.model = self
        self.url = f"http://127.0.0.1:{self._http.server_port}/v1"

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._http.shutdown()
        self._http.server_close()

    def script(self, *steps):
        self.steps.extend(steps)

    @property
    def environment(self):
        return {"TITULKA_MODEL": "scripted", "OPENAI_BASE_URL": self.url, "OPENAI_API_KEY": KEY}

    def configure(self, monkeypatch):
        for name, value in self.environment.items():
            monkeypatch.setenv(name, value)

    def settings(self, **overrides):
        return load_settings(
            **{"model": "scripted", "base_url": self.url, "api_key": KEY} | overrides
        )

    def batch_results(self, requests):
        """The bytes of the results file for the bytes of a Batch request file."""
        lines = []
        for number, line in enumerate(requests.splitlines()):
            request = json.loads(line)
            step = self._step_for(request["body"])
            body = json.loads(step.body) if step.body else _answer(step, request["body"])
            response = {"status_code": step.status, "request_id": f"req_{number}", "body": body}
            result = {"id": f"batch_req_{number}", "custom_id": request["custom_id"]}
            lines.append(json.dumps(result | {"response": response, "error": None}) + "\n")
        # The provider promises no order.
        return "".join(reversed(lines)).encode()

    def chunks(self, step):
        """The events of a streamed chat completion."""
        return _chunks(step)

    def _step_for(self, body):
        body = responses_wire.as_chat(body)
        used = {*body, body.get("response_format", {}).get("type")}
        if any(isinstance(message.get("content"), list) for message in body["messages"]):
            used.add("vision")
        if lacking := sorted(used & self.lacks):
            return fails(400, f"This model does not support {lacking[0]}")
        with self._lock:
            step = self.steps.popleft() if self.steps else self.default
        return step(body) if callable(step) else step

    def _chat(self, body, headers, path):
        started = time.monotonic()
        with self._lock:
            self.requests.append(body)
            self.headers.append({name.lower(): value for name, value in headers.items()})
            self.paths.append(path)
            self._at_once += 1
            self.most_at_once = max(self.most_at_once, self._at_once)
        try:
            step = self._step_for(body)
            self._closing.wait(started + self.latency + step.delay - time.monotonic())
            return step
        finally:
            with self._lock:
                self._at_once -= 1

    def _add_file(self, content):
        with self._lock:
            file_id = f"file-{len(self.files) + 1}"
            self.files[file_id] = content
        return file_id

    def _start_batch(self, body):
        requests = self.files[body["input_file_id"]]
        if {json.loads(line)["url"] for line in requests.splitlines()} != {body["endpoint"]}:
            return fails(418, "The file's requests are for another endpoint")
        with self._lock:
            batch_id = f"batch_{len(self.batches) + 1}"
            self.batches[batch_id] = {
                "output_file_id": self._add_file(self.batch_results(requests)),
                "total": len(requests.splitlines()),
                "polls": 0,
            }
        return {"id": batch_id, "object": "batch", "status": "validating"}

    def _batch_state(self, batch_id):
        batch = self.batches[batch_id]
        batch["polls"] += 1
        ended = batch["polls"] > self.batch_polls
        total = batch["total"]
        return {
            "id": batch_id,
            "object": "batch",
            "status": "completed" if ended else "in_progress",
            "output_file_id": batch["output_file_id"] if ended else None,
            "request_counts": {"total": total, "completed": total * ended, "failed": 0},
        }


def _usage(step):
    return step.usage and dict(zip(("prompt_tokens", "completion_tokens"), step.usage, strict=True))


def _answer(step, request):
    if "input" in request:
        return responses_wire.response(step, request)
    choice = {"index": 0, "message": step.message, "finish_reason": step.finish_reason}
    return {"object": "chat.completion", "choices": [choice], "usage": _usage(step)}


def _chunks(step):
    text = step.message.get("content") or ""
    deltas = [{"role": "assistant", "refusal": step.message.get("refusal")}]
    thought = step.message.get("reasoning_content") or ""
    deltas += [
        {"reasoning_content": thought[start : start + 8]} for start in range(0, len(thought), 8)
    ]
    deltas += [{"content": text[start : start + 8]} for start in range(0, len(text), 8)]
    for index, call in enumerate(step.message.get("tool_calls", ())):
        name, arguments = call["function"]["name"], call["function"]["arguments"]
        pieces = [
            {"id": call["id"], "type": "function", "function": {"name": name, "arguments": ""}},
            {"function": {"arguments": arguments[:5]}},
            {"function": {"arguments": arguments[5:]}},
        ]
        deltas += [{"tool_calls": [{"index": index, **piece}]} for piece in pieces]
    yield from ({"choices": [{"index": 0, "delta": delta}]} for delta in deltas)
    if not step.hang_up:
        yield {"choices": [{"index": 0, "delta": {}, "finish_reason": step.finish_reason}]}
        yield {"choices": [], "usage": _usage(step)}


class _Server(ThreadingHTTPServer):
    request_queue_size = 256

    def handle_error(self, request, client_address):
        # A client that timed out or was killed is what some tests are about.
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_POST(self):
        model = self.server.model
        length = int(self.headers["Content-Length"])
        data = self.rfile.read(length)
        path = self.path.partition("?")[0]
        if len(data) < length:
            self.close_connection = True
        elif path.endswith(("/chat/completions", "/responses")):
            body = json.loads(data)
            self._play(model._chat(body, self.headers, self.path), body)
        elif path.endswith("/files"):
            head = f"Content-Type: {self.headers['Content-Type']}\r\n\r\n".encode()
            parts = BytesParser().parsebytes(head + data).get_payload()
            content = next(part for part in parts if part.get_filename()).get_payload(decode=True)
            self._send(json.dumps({"id": model._add_file(content), "object": "file"}))
        elif path.endswith("/batches"):
            batch = model._start_batch(json.loads(data))
            self._play(batch if isinstance(batch, Step) else Step(body=json.dumps(batch)))
        else:
            self._play(fails(404, "No such path"))

    def do_GET(self):
        model = self.server.model
        name = self.path.partition("?")[0].removesuffix("/content").rpartition("/")[2]
        if name in model.batches:
            self._send(json.dumps(model._batch_state(name)))
        elif name in model.files:
            self._send(model.files[name].decode(), headers={"Content-Type": "application/jsonl"})
        elif name == "models":
            self._send(json.dumps({"object": "list", "data": [{"id": "scripted"}]}))
        else:
            self._play(fails(404, "No such path"))

    def _play(self, step, request=None):
        if step.message and request.get("stream"):
            if "input" in request:
                events = responses_wire.events(step, request)
                text = "".join(f"event: {e['type']}\ndata: {json.dumps(e)}\n\n" for e in events)
            else:
                chunks = [json.dumps(chunk) for chunk in self.server.model.chunks(step)]
                chunks += [] if step.hang_up else ["[DONE]"]
                text = "".join(f"data: {chunk}\n\n" for chunk in chunks)
            self._send(text, headers={"Content-Type": "text/event-stream"})
        elif not step.hang_up:
            self._send(step.body or json.dumps(_answer(step, request)), step.status, step.headers)
        self.close_connection |= step.hang_up

    def _send(self, text, status=200, headers=None):
        data = text.encode()
        self.send_response(status)
        for name, value in ({"Content-Type": "application/json"} | (headers or {})).items():
            self.send_header(name, value)
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)
