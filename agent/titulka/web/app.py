"""Puts the routes, the page and the guard together."""

import mimetypes
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from functools import cache
from pathlib import Path

from anyio import to_thread
from fastapi import APIRouter, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from titulka.core.errors import TitulkaError
from titulka.core.schema import Schema
from titulka.guide import guide_folder, guide_page
from titulka.logs import hide
from titulka.settings import Settings
from titulka.web import api, api_schema, batch_routes, bench_routes, reference_routes
from titulka.web.access import Access
from titulka.web.batches import Batches
from titulka.web.benches import Benches
from titulka.web.guard import MOST_POSTS, STATIC, Guard
from titulka.web.refusals import answer_failure
from titulka.web.sessions import Sessions
from titulka.web.setup import routes as setup_routes
from titulka.web.shared import Server

_SPARE_THREADS = 40
# Windows takes these from its registry, where .js may be plain text, which no browser will run.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app(
    settings: Settings,
    access: Access | None = None,
    *,
    batch_folders: Sequence[Path] = (),
    offline: bool = False,
    quit: Callable[[], None] | None = None,
) -> FastAPI:
    """`batch_folders` are offered for review beside the batches in the data folder.

    With `quit`, the page has a button that calls it.
    """
    hide(settings.api_key, settings.token)
    access = access or Access.of(settings)
    sessions = Sessions(settings, offline=offline)
    _build_models(Schema)
    batches = Batches(settings, batch_folders, offline=offline)
    server = Server(access, sessions, Benches(sessions), batches, quit=quit)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        to_thread.current_default_thread_limiter().total_tokens = MOST_POSTS + _SPARE_THREADS
        yield
        await to_thread.run_sync(batches.stop_all)
        await to_thread.run_sync(server.jobs.stop_all)

    app = FastAPI(
        title="Titulka",
        version=api_schema.VERSION,
        description="Title fields of MARC 21 records under the Czech National Library's guidelines.",
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
    )
    app.state.server = server
    app.include_router(api.router)
    app.mount("/ui", _page_routes())
    for suffix, media_type in _TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app.mount("/static", StaticFiles(directory=STATIC))
    app.add_api_route("/", _page, methods=["GET", "HEAD"], include_in_schema=False)
    app.add_api_route("/prirucka", _guide, include_in_schema=False)
    app.mount("/prirucka-soubory", StaticFiles(directory=guide_folder()))
    for failure in (HTTPException, RequestValidationError, TitulkaError):
        app.add_exception_handler(failure, answer_failure)
    app.add_middleware(Guard, access=access, lang=settings.lang)
    return app


@cache
def _page_routes() -> APIRouter:
    """Mounted, they stay out of the API's description, and are prepared once for all apps."""
    router = APIRouter()
    for routes in (bench_routes, batch_routes, reference_routes, setup_routes):
        router.include_router(routes.router)
    router.include_router(setup_routes.status_router)
    return router


def _build_models(base: type[Schema]) -> None:
    """Commands build a model on first use, which here could be in several threads at once."""
    for model in base.__subclasses__():
        model.model_rebuild()
        _build_models(model)


async def _page() -> FileResponse:
    return FileResponse(STATIC / "index.html", media_type="text/html")


def _guide() -> HTMLResponse:
    return HTMLResponse(guide_page("prirucka-soubory/"))
