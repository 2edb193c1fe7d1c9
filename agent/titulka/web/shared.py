"""What all requests to one server have in common."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Lock
from typing import Annotated

from fastapi import Depends, Request

from titulka.web.access import Access
from titulka.web.batches import Batches
from titulka.web.benches import Benches
from titulka.web.sessions import Sessions
from titulka.web.setup.jobs import Jobs


@dataclass(frozen=True)
class Server:
    access: Access
    sessions: Sessions
    benches: Benches
    batches: Batches
    jobs: Jobs = field(default_factory=Jobs)
    #: Held while settings are saved and put to use.
    settings_lock: Lock = field(default_factory=Lock)
    #: Ends the server. None where the page may not do that.
    quit: Callable[[], None] | None = None


async def _server(request: Request) -> Server:
    server: Server = request.app.state.server
    return server


Shared = Annotated[Server, Depends(_server)]
