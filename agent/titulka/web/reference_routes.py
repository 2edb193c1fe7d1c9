"""The page's remaining routes: signing in, the status, the rulebook, periodicals, copying."""

from importlib.metadata import version
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import APIRouter, Body, Query, Request, Response
from pydantic import ConfigDict

from titulka.authority_drafts import (
    PeriodicalFacts,
    draft_periodical,
    facts_from_description,
    facts_from_serial,
)
from titulka.chat.events import Citation
from titulka.chat.rule_search import search_rules
from titulka.checker.rulebook import rulebook
from titulka.core.errors import InputError
from titulka.core.fields import record_from_lines
from titulka.core.messages import tr
from titulka.core.resources import resource_dir
from titulka.formats import dumps, writer_for
from titulka.indexes import Decisions, index_status
from titulka.pages import ocr_available
from titulka.review.notation import Notation, in_notation
from titulka.web.access import COOKIE
from titulka.web.answers import download, json_answer
from titulka.web.api_schema import OutputFormat
from titulka.web.refusals import Refusal
from titulka.web.shared import Shared
from titulka.web.uploads import entries_in, record_of

router = APIRouter()

Text = Annotated[str, Body(embed=True, max_length=100_000)]

_SIGNED_IN_SECONDS = 30 * 24 * 3600


class Form(PeriodicalFacts):
    # FastAPI warns about a body whose model is built late.
    model_config = ConfigDict(defer_build=False)


@router.post("/sign-in")
async def sign_in(token: Text, request: Request, shared: Shared) -> Response:
    if not shared.access.is_token(token):
        raise Refusal("unauthorized", tr("Token nesouhlasí.", "That is not the token."))
    response = json_answer({})
    response.set_cookie(
        COOKIE,
        shared.access.cookie,
        max_age=_SIGNED_IN_SECONDS,
        secure=request.headers.get("origin", "").startswith("https:"),
        httponly=True,
        samesite="strict",
    )
    return response


@router.get("/status")
def status(shared: Shared) -> Response:
    session = shared.sessions.current()
    settings, model = session.settings, None
    if session.model:
        model = {
            "name": settings.model,
            "host": urlsplit(settings.base_url or "https://api.openai.com").hostname,
            "usage": session.model.usage.describe(),
            "stopped": session.model.stopped,
        }
    indexes = {
        each.name: {"imported": each.imported, "records": each.records, "summary": each.summary}
        for each in index_status(settings.home)
    }
    return json_answer(
        indexes
        | {
            "version": version("titulka"),
            "lang": settings.lang,
            "model": model,
            "library_system": settings.library_system,
            "live": settings.live_sources,
            "ocr": ocr_available(),
            "upload_megabytes": shared.access.upload_megabytes,
        }
    )


@router.get("/rules")
def rules(shared: Shared) -> Response:
    levels = shared.sessions.settings.rules
    return json_answer(
        [
            Citation.of(rule).model_dump()
            | {"tags": rule.tags, "severity": levels.get(rule.code, rule.severity)}
            for rule in rulebook().values()
        ]
    )


@router.get("/rule-search")
def rule_search(q: Annotated[str, Query(max_length=500)]) -> Response:
    return json_answer([rule.code for rule in search_rules(q).rules])


@router.post("/periodical")
def periodical(facts: Form, shared: Shared) -> Response:
    session = shared.sessions.current()
    return json_answer(
        draft_periodical(
            facts, session.authorities, checker=session.checker, sigla=session.settings.sigla
        )
    )


@router.post("/periodical/from-record")
def facts_of_record(text: Text) -> Response:
    entry = entries_in(text, tr("Záznam seriálu", "The serial's record"), 1)[0]
    facts, questions = facts_from_serial(record_of(entry))
    return json_answer({"facts": facts, "questions": questions})


@router.post("/periodical/example")
def facts_of_example() -> Response:
    return facts_of_record((resource_dir("examples") / "serial.txt").read_text(encoding="utf-8"))


@router.post("/periodical/from-description")
def facts_of_description(text: Text, shared: Shared) -> Response:
    model = shared.sessions.current().model
    if model is None:
        raise InputError(
            tr("Volný popis přečte jen model.", "Only a model can read a description.")
        )
    facts, questions = facts_from_description(text, model.client)
    return json_answer({"facts": facts, "questions": questions})


@router.post("/authority-file")
def authority_file(lines: Annotated[list[str], Body(embed=True)], format: OutputFormat) -> Response:
    data = dumps([record_from_lines(lines)], format)
    return download([data], tr("autorita", "authority") + writer_for(format).suffix)


@router.post("/notation")
def notation(lines: list[str], notation: Annotated[Notation, Body()]) -> Response:
    return json_answer(in_notation(lines, notation))


@router.get("/remembered")
def remembered(shared: Shared) -> Response:
    return json_answer(Decisions(shared.sessions.settings.home).standing())


@router.post("/remembered/{number}/withdraw")
def withdraw(number: int, shared: Shared) -> Response:
    return json_answer(Decisions(shared.sessions.settings.home).withdraw(number))
