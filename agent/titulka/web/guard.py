"""What every request passes first: its language, Host, Origin, token and size."""

import logging
import math
import os
from pathlib import Path

from fastapi import Request
from fastapi.responses import FileResponse
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from titulka.core.messages import Lang, speaking, tr
from titulka.web.access import COOKIE, Access
from titulka.web.refusals import Refusal, refusal_for

STATIC = Path(__file__).parent / "static"
#: Only a POST can be slow. The server has more threads than this, so the rest is always answered.
MOST_POSTS = 200

_SIGN_IN_BYTES = 4096
#: A whole catalogue is sent here, by the machine's own user, and goes straight to disk.
_UNLIMITED_PATH = "/ui/setup/import"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

_log = logging.getLogger(__name__)


class Guard:
    def __init__(self, app: ASGIApp, access: Access, lang: Lang) -> None:
        self.app = app
        self.access = access
        self.lang = lang
        self._posts = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        request, begun = Request(scope), False
        is_static, is_post = scope["path"].startswith("/static/"), request.method == "POST"

        async def send_guarded(message: Message) -> None:
            nonlocal begun
            if message["type"] == "http.response.start":
                begun = True
                if not is_static:
                    # The route's pattern, since a path can hold the id that opens a workbench.
                    route = getattr(scope.get("route"), "path", "?")
                    _log.debug("%s %s: %d", request.method, route, message["status"])
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers.setdefault("Cache-Control", "no-cache" if is_static else "no-store")
            await send(message)

        asked = request.query_params.get("lang")
        self._posts += is_post
        with speaking("cs" if asked == "cs" else "en" if asked == "en" else self.lang):
            try:
                self._require_own_page(request)
                await self._pass(request, receive, send_guarded, public=is_static)
            except ClientDisconnect:
                pass
            except Exception as error:
                refusal = refusal_for(error)
                if refusal is not error:
                    log_failure(error)
                if not begun:
                    await refusal.response()(scope, receive, send_guarded)
            finally:
                self._posts -= is_post

    def _require_own_page(self, request: Request) -> None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if not self.access.knows_host(host):
            raise Refusal(
                "forbidden",
                tr(
                    "Pod tímto jménem server neodpovídá. Povolí je titulka serve --allow-host JMÉNO.",
                    "The server does not answer to this name; titulka serve --allow-host NAME allows it.",
                ),
            )
        if origin is not None and not self.access.knows_origin(origin, host):
            raise Refusal(
                "forbidden",
                tr(
                    "Požadavek přišel z cizí stránky.", "The request came from another site's page."
                ),
            )

    async def _pass(self, request: Request, receive: Receive, send: Send, *, public: bool) -> None:
        scope, headers = request.scope, request.headers
        unlimited = scope["path"] == _UNLIMITED_PATH and self.access.is_local(request)
        limit = math.inf if unlimited else self.access.upload_megabytes * 1_000_000
        if not self.access.admits(
            headers.get("authorization", ""), request.cookies.get(COOKIE, "")
        ):
            limit, challenge = _SIGN_IN_BYTES, {"WWW-Authenticate": "Bearer"}
            if scope["path"] == "/":
                # The page holds no data, and asks for the token itself.
                await FileResponse(STATIC / "index.html", 401, challenge)(scope, receive, send)
                return
            if not public and scope["path"] != "/ui/sign-in":
                message = tr("Token chybí nebo je chybný.", "The token is missing or wrong.")
                raise Refusal("unauthorized", message, challenge)
        if request.method == "POST" and self._posts > MOST_POSTS:
            message = tr(
                "Server je přetížen. Zkuste to za chvíli.", "The server is busy. Try again."
            )
            raise Refusal("busy", message, {"Retry-After": "5"})
        declared, received = headers.get("content-length", ""), 0
        if declared.isdecimal() and int(declared) > limit:
            raise _too_large(limit)

        async def receive_counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise _too_large(limit)
            return message

        await self.app(scope, receive_counted, send)


def log_failure(error: Exception) -> None:
    details = error if os.environ.get("TITULKA_DEBUG") else None
    _log.error("titulka: %s", refusal_for(error).detail, exc_info=details)


def _too_large(limit: float) -> Refusal:
    size = f"{limit / 1_000_000:g} MB"
    return Refusal(
        "too_large",
        tr(
            f"Najednou lze poslat nejvýše {size}. Rozdělte soubory na menší části.",
            f"At most {size} can be sent at once. Send the files in smaller parts.",
        ),
    )
