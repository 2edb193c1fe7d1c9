"""Runs the HTTP server on a listening socket."""

import socket
from contextlib import suppress
from threading import Thread

import uvicorn
from fastapi import FastAPI

from titulka.listening import listen
from titulka.pages import warm_up

__all__ = ["http_server", "listen", "run", "serve"]

_SHUTDOWN_SECONDS = 3


def http_server(app: FastAPI) -> uvicorn.Server:
    return uvicorn.Server(
        uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
        )
    )


def serve(app: FastAPI, listener: socket.socket) -> None:
    """Until Ctrl+C."""
    run(http_server(app), listener)


def run(server: uvicorn.Server, listener: socket.socket) -> None:
    # So that the first scan does not wait for OCR to load.
    Thread(target=warm_up).start()
    with suppress(KeyboardInterrupt):
        server.run([listener])
