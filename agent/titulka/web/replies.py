"""The assistant's reply as a stream of events, one JSON a line."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from contextvars import copy_context
from typing import Annotated, Any

from fastapi import Body, Response
from fastapi.responses import StreamingResponse
from pydantic_core import to_json

from titulka.chat.conversation import LONGEST_MESSAGE
from titulka.chat.events import Notice
from titulka.core.errors import TitulkaError
from titulka.web.benches import Bench
from titulka.web.guard import log_failure
from titulka.web.refusals import Refusal, refusal_for

Message = Annotated[str, Body(embed=True, max_length=2 * LONGEST_MESSAGE)]


def streamed_reply(
    bench: Bench, message: str, around: Callable[[Callable[[], None]], dict[str, Any]]
) -> Response:
    """`around` calls the function that replies, and gives the view that ends the stream."""
    bench.stop = stop = threading.Event()
    loop, lines = asyncio.get_running_loop(), asyncio.Queue[bytes]()

    def show(event: Any) -> None:
        with suppress(RuntimeError):  # the server has shut down
            loop.call_soon_threadsafe(lines.put_nowait, to_json(event) + b"\n" if event else b"")

    def reply() -> None:
        try:
            with bench.working():
                view = around(lambda: bench.reply(message, stop, show))
            show({"kind": "bench", "bench": view})
        except Exception as error:
            if not isinstance(error, TitulkaError | Refusal):
                log_failure(error)
            show(Notice(text=refusal_for(error).detail, level="error"))
        finally:
            show(None)

    async def stream() -> AsyncIterator[bytes]:
        threading.Thread(target=copy_context().run, args=(reply,), daemon=True).start()
        try:
            while line := await lines.get():
                yield line
        finally:
            stop.set()  # nobody is listening any more

    return StreamingResponse(
        stream(), media_type="application/x-ndjson", headers={"X-Accel-Buffering": "no"}
    )
