"""What all requests to one server have in common."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from titulka.web.access import Access
from titulka.web.batches import Batches
from titulka.web.benches import Benches
from titulka.web.sessions import Sessions


@dataclass(frozen=True)
class Server:
    access: Access
    sessions: Sessions
    benches: Benches
    batches: Batches


async def _server(request: Request) -> Server:
    server: Server = request.app.state.server
    return server


Shared = Annotated[Server, Depends(_server)]
