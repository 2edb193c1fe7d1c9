"""The set-up page's routes. They answer only to the machine that the server runs on."""

import tempfile
from contextlib import ExitStack
from functools import partial
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, BackgroundTasks, Body, Depends, Request, Response

from titulka.config_file import is_first_start
from titulka.core.errors import InputError, StorageError
from titulka.core.messages import tr
from titulka.doctor import model_probes
from titulka.evaluation.exam import exam_cost, run_exam, stored_result
from titulka.indexes.folder import IndexName
from titulka.live import open_live, what_is_sent
from titulka.provider.probe import Probe
from titulka.settings import Settings
from titulka.web.answers import json_answer
from titulka.web.refusals import Refusal
from titulka.web.setup import form, index_jobs
from titulka.web.setup.jobs import Report
from titulka.web.shared import Server, Shared
from titulka.web.uploads import file_name


async def _require_local(request: Request, shared: Shared) -> None:
    if shared.access.is_local(request):
        return
    if shared.access.proxied:
        message = tr(
            "Nastavení tohoto serveru mění jeho správce v souboru config.toml.",
            "This server's administrator changes its settings in config.toml.",
        )
    else:
        message = tr(
            "Nastavení lze měnit jen přímo na počítači, kde Titulka běží, na adrese 127.0.0.1.",
            "Settings can be changed only on the computer that runs Titulka, at 127.0.0.1.",
        )
    raise Refusal("forbidden", message)


router = APIRouter(prefix="/setup", dependencies=[Depends(_require_local)])
status_router = APIRouter()


@status_router.get("/setup-status")
def setup_status(request: Request, shared: Shared) -> dict[str, bool]:
    """What every view needs to know. This one route answers other machines too."""
    local = shared.access.is_local(request)
    return {
        "local": local,
        "first_start": local and is_first_start(shared.sessions.settings.home),
        "can_quit": local and shared.quit is not None,
    }


@router.get("")
def describe(shared: Shared) -> Response:
    # Read first, so that an ended job is never shown beside an index that it has yet to change.
    jobs = shared.jobs.describe()
    settings = shared.sessions.settings
    exam = stored_result(settings) if settings.model else None
    names: tuple[IndexName, ...] = ("authorities", "precedents")
    return json_answer(
        {
            "home": settings.home,
            "values": form.shown_values(settings),
            "fixed": form.fixed_by_environment(),
            "indexes": {name: index_jobs.describe_index(settings.home, name) for name in names},
            "live": [
                {"name": name, "title": title, "sends": what_is_sent(name)}
                for name, title in _live_titles().items()
            ],
            "exam": exam and {"passed": exam.passed, "summary": exam.describe()},
            "jobs": jobs,
        }
    )


@router.post("/settings")
def save(values: Annotated[form.Changes, Body(embed=True)], shared: Shared) -> Response:
    with shared.settings_lock:
        old = shared.sessions.settings
        new = form.save(old, values)
        changed = {key for key, value in new if value != getattr(old, key)}
        shared.sessions.reopen(new, same_model=not changed & form.MODEL_KEYS)
        shared.batches.settings = new
        for subject, keys in (("model", form.MODEL_KEYS), ("live", form.LIVE_KEYS)):
            if changed & keys:
                shared.jobs.forget(subject)
    return describe(shared)


@router.post("/download")
def download(index: Annotated[IndexName, Body(embed=True)], shared: Shared) -> Response:
    work = partial(index_jobs.download, _settings_for_network(shared), index)
    shared.jobs.start(index, tr("Připojování", "Connecting"), work)
    return describe(shared)


@router.post("/import")
async def import_file(index: IndexName, name: str, request: Request, shared: Shared) -> Response:
    """The body is the file itself, which may be larger than memory."""
    home = shared.sessions.settings.home
    with ExitStack() as until_started:
        try:
            home.mkdir(parents=True, exist_ok=True)
            upload: Any = until_started.enter_context(tempfile.TemporaryFile(dir=home))
            async for block in request.stream():
                await to_thread.run_sync(upload.write, block)
            upload.seek(0)
        except OSError as error:
            raise StorageError(
                tr(
                    f"Do složky {home} nelze zapisovat ({error.strerror}).",
                    f"Cannot write to {home} ({error.strerror}).",
                )
            ) from None
        work = partial(index_jobs.import_upload, home, index, upload, file_name(name))
        shared.jobs.start(index, tr("Načítání záznamů", "Reading records"), work)
        until_started.pop_all()
    return await to_thread.run_sync(describe, shared)


@router.post("/test-live")
def test_live(shared: Shared) -> Response:
    live = open_live(_settings_for_network(shared))
    if live is None:
        raise InputError(tr("Nejprve zaškrtněte některý zdroj.", "First tick a source."))
    shared.jobs.start("live", tr("Zkouší se spojení", "Testing"), lambda _: live.probes())
    return describe(shared)


@router.post("/test-model")
def test_model(shared: Shared) -> Response:
    settings = _settings_with_model(shared)
    stage = tr("Zkouší se spojení", "Testing")
    shared.jobs.start("model", stage, lambda _: model_probes(settings))
    return describe(shared)


@router.get("/exam")
def cost_of_exam(shared: Shared) -> Response:
    return json_answer({"cost": exam_cost(_settings_with_model(shared)).describe()})


@router.post("/exam")
def begin_exam(shared: Shared) -> Response:
    settings, stage = _settings_with_model(shared), tr("Přečtené knihy:", "Books read:")

    def examine(report: Report) -> list[Probe]:
        run_exam(settings, lambda done, total: report(stage, done, total))
        shared.sessions.reopen()
        return []  # The page shows the stored result.

    shared.jobs.start("model", tr("Zkouška začíná", "The exam is beginning"), examine)
    return describe(shared)


@router.post("/stop")
def stop(subject: Annotated[str, Body(embed=True)], shared: Shared) -> Response:
    shared.jobs.stop(subject)
    return describe(shared)


@router.post("/quit")
async def quit_server(shared: Shared, afterwards: BackgroundTasks) -> Response:
    if shared.quit is None:
        raise Refusal(
            "forbidden",
            tr(
                "Tento server se ukončuje tam, kde byl spuštěn.",
                "This server is stopped where it was started.",
            ),
        )
    afterwards.add_task(shared.quit)
    return json_answer({})


def _live_titles() -> dict[str, str]:
    return {
        "nkp": tr("Katalogy Národní knihovny ČR", "The catalogues of NK ČR"),
        "wikidata": "Wikidata",
    }


def _settings_for_network(shared: Server) -> Settings:
    if shared.sessions.offline:
        raise InputError(
            tr(
                "Titulka běží s volbou --offline, a proto se nikam nepřipojuje.",
                "Titulka runs with --offline, so it connects to nothing.",
            )
        )
    return shared.sessions.settings


def _settings_with_model(shared: Server) -> Settings:
    settings = _settings_for_network(shared)
    if not settings.model:
        raise InputError(tr("Nejprve vyplňte název modelu.", "First enter the model's name."))
    return settings
