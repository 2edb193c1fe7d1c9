"""The public JSON API: suggest, check and lookup. It keeps nothing between requests."""

import base64
import json
from dataclasses import replace
from typing import Annotated, Any, cast

from fastapi import APIRouter, Depends, Query
from fastapi.security import HTTPBearer

from titulka.checker.rulebook import UNREADABLE
from titulka.core.errors import InputError
from titulka.core.fields import format_field, format_subfields, make_field
from titulka.core.finding import CheckResult, Finding
from titulka.core.lookup import Authority, authority_search_link, permalink
from titulka.core.messages import Lang, tr
from titulka.core.page import Page
from titulka.formats import Entry, dumps, output_format_for
from titulka.pipeline import Session
from titulka.review.notation import ready_fields
from titulka.web import api_schema as schema
from titulka.web.shared import Shared
from titulka.web.uploads import (
    entries_in,
    named_apart,
    pages_in,
    record_of,
    require_few_pages,
    text_page,
)


async def _language(
    lang: Annotated[
        Lang | None, Query(description="The language of messages; by default the server's")
    ] = None,
) -> None:
    """Declares and validates the parameter; the guard has already applied it."""


_FAILURES = {
    400: "The body is not JSON",
    401: "The server has a token, and the request lacks it",
    403: "A foreign Host or Origin",
    413: "The body is too large",
    422: "The request, a record or a page cannot be used",
    503: "Too many requests are under way",
}
_bearer = HTTPBearer(auto_error=False, description="Only where the server has a token")

router = APIRouter(
    prefix="/api",
    dependencies=[Depends(_language), Depends(_bearer)],
    responses={
        status: {"model": schema.ErrorResponse, "description": text}
        for status, text in _FAILURES.items()
    },
)


@router.post("/suggest", operation_id="suggest")
def suggest(asked: schema.SuggestRequest, shared: Shared) -> schema.SuggestResponse:
    """Propose 130/240, 765, 505, 7XX and 740 for one draft and its book's pages."""
    entry = None if asked.record is None else _entries(asked.record, "record", 1)[0]
    draft = record_of(entry) if entry else None
    pages: list[Page] = []
    for number, page in enumerate(asked.pages, 1):
        pages += _pages(page, number)
        require_few_pages(len(pages))
    session = shared.sessions.without_model() if asked.offline else shared.sessions.current()
    suggestion = session.suggest(draft, named_apart(pages), label=entry.label if entry else None)
    merged = suggestion.merged(draft)
    format = asked.to or output_format_for(entry.format if entry else "marcxml")
    works = suggestion.reading.works
    return schema.SuggestResponse(
        record=suggestion.record,
        title=suggestion.title,
        needs_review=suggestion.is_open,
        proposals=suggestion.proposals,
        questions=suggestion.questions,
        open_points=suggestion.open_points,
        works=[schema.FoundWork(title=work.title, treatment=work.treatment) for work in works],
        findings=suggestion.findings,
        notices=[*(entry.repairs if entry else []), *suggestion.notices, *session.notices()],
        format=cast(schema.OutputFormat, format),
        merged=dumps([merged], format).decode(),
        merged_json=merged.as_dict(),
    )


@router.post("/check", operation_id="check")
def check(asked: schema.CheckRequest, shared: Shared) -> schema.CheckResponse:
    """Check bibliographic or authority records against the rulebook."""
    session = shared.sessions.current()
    entries = _entries(asked.records, "records", schema.MOST_CHECKED)
    repairs = [f"{entry.label}: {repair}" for entry in entries for repair in entry.repairs]
    return schema.CheckResponse(
        results=[_checked(entry, session) for entry in entries],
        notices=[*repairs, *session.notices()],
    )


@router.get("/lookup", operation_id="lookup")
def lookup(
    shared: Shared,
    q: Annotated[
        str, Query(min_length=1, max_length=500, description="An id, a name, a title or their mix")
    ],
    limit: Annotated[int, Query(ge=1, le=100, description="At most this many, up to 100")] = 20,
    live: Annotated[
        bool, Query(description="If the index has nothing, ask NK ČR, where that source is on")
    ] = False,
) -> schema.LookupResponse:
    """Search the authority index."""
    session = shared.sessions.current()
    found, sample = session.authorities.search(q, limit), session.authorities.is_sample
    if live and session.live and session.live.library and not found:
        found = session.live.widen(session.authorities, None)[0].search(q, limit)
        sample = sample and bool(session.live.notices())
    return schema.LookupResponse(
        authorities=list(map(_found, found)), sample=sample, search_url=authority_search_link(q)
    )


def _entries(given: Any, name: str, most: int) -> list[Entry]:
    if isinstance(given, list) and given and isinstance(given[0], str):
        entries = [entry for text in given[: most + 1] for entry in entries_in(text, name, most)]
        if len(entries) > most:
            raise InputError(
                tr(f"{name}: nejvýše {most} záznamů.", f"{name}: at most {most} records.")
            )
        return [_numbered(entry, number) for number, entry in enumerate(entries, 1)]
    return entries_in(given if isinstance(given, str) else json.dumps(given), name, most)


def _numbered(entry: Entry, number: int) -> Entry:
    label = f"#{number}" if entry.label == f"#{entry.number}" else entry.label
    return replace(entry, number=number, label=label)


def _pages(page: schema.PageInput, number: int) -> list[Page]:
    name = page.name or tr(f"stránka {number}", f"page {number}")
    if page.data is None:
        return text_page(page.text or "", name)
    try:
        data = base64.b64decode("".join(page.data.split()), validate=True)
    except ValueError:
        raise InputError(
            tr(f"{name}: data nejsou v kódování base64.", f"{name}: its data is not base64.")
        ) from None
    return pages_in(data, name)


def _checked(entry: Entry, session: Session) -> CheckResult:
    if entry.record is not None:
        return CheckResult(record=entry.label, findings=session.checker.check(entry.record))
    broken = Finding(code=UNREADABLE, severity="error", tag="LDR", message=entry.problem or "")
    return CheckResult(record=entry.label, findings=[broken])


def _found(authority: Authority) -> schema.FoundAuthority:
    subfields = [*authority.subfields, ("7", authority.id)]
    return schema.FoundAuthority(
        id=authority.id,
        kind=authority.kind,
        status=authority.status,
        field=format_field(make_field(authority.tag, authority.indicators, subfields)),
        fields=ready_fields(authority),
        references=[format_subfields(pairs) for pairs in authority.references],
        notes=list(authority.notes),
        replaced_by=authority.replaced_by,
        url=permalink(authority.id),
    )
