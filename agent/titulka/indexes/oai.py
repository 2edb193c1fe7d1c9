"""Asking an OAI-PMH server for the records that changed."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

import httpx2
from lxml import etree

from titulka.core.errors import ServiceError
from titulka.core.messages import tr
from titulka.indexes.network import PassingFault, check_status, failure, persistently

_OAI = "{http://www.openarchives.org/OAI/2.0/}"
_METADATA = re.compile(r"(<((?:\w+:)?metadata)(?:\s[^<>]*)?(?<!/)>)(.*?)(</\2\s*>|\Z)", re.DOTALL)
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class Change(NamedTuple):
    #: The end of `oai:aleph-nkp.cz:AUT10-000000001`.
    system_number: str
    deleted: bool
    #: MARCXML as it came, which may be malformed.
    marc: str | None


class Page(NamedTuple):
    changes: list[Change]
    #: What asks for the next page; None on the last.
    token: str | None
    #: The server's own time.
    answered: datetime


class ExpiredToken(ServiceError):
    """The server no longer knows where an earlier harvest stopped."""


def harvest(
    client: httpx2.Client, url: str, oai_set: str, since: datetime, token: str | None, retries: int
) -> Iterator[Page]:
    """The pages of changes since a moment, or from where `token` says."""
    first = {
        "metadataPrefix": "marc21",
        "set": oai_set,
        "from": f"{since.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
    }
    seen = set()
    while True:
        query = {"verb": "ListRecords"} | ({"resumptionToken": token} if token else first)
        page = persistently(partial(_fetch, client, url, query), url, retries)
        yield page
        seen.add(token)
        if not (token := page.token):
            return
        if token in seen:
            raise failure(url, tr("stránky se opakují", "its pages go round in a circle"))


def _fetch(client: httpx2.Client, url: str, query: dict[str, str]) -> Page:
    response = client.get(httpx2.URL(url).copy_merge_params(query))
    check_status(response, url)
    envelope, records = _taken_apart(response.content.decode("utf-8", "replace"))
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(envelope.encode(), parser)
    except etree.XMLSyntaxError:
        root = None
    if root is None or root.tag != f"{_OAI}OAI-PMH":
        raise PassingFault(tr("není to úplná odpověď OAI-PMH", "it is no whole OAI-PMH reply"))
    answered = _moment(root.findtext(f"{_OAI}responseDate") or "")
    if (error := root.find(f"{_OAI}error")) is not None:
        code = error.get("code", "")
        if code == "noRecordsMatch":
            return Page([], None, answered)
        problem = failure(url, f"{code}: {error.text or ''}".strip(": "))
        raise ExpiredToken(str(problem)) if code == "badResumptionToken" else problem
    if (listing := root.find(f"{_OAI}ListRecords")) is None:
        raise failure(url, tr("chybí ListRecords", "it has no ListRecords"))
    token = (listing.findtext(f"{_OAI}resumptionToken") or "").strip()
    changes = [_change(record, records) for record in listing.iterfind(f"{_OAI}record")]
    return Page(changes, token or None, answered)


def _taken_apart(reply: str) -> tuple[str, dict[str, str]]:
    """The reply with a number in the place of each record, and the records by those numbers.

    Aleph passes on whatever a catalogue holds, and one bad record must not spoil its page.
    """
    records: dict[str, str] = {}

    def numbered(found: re.Match[str]) -> str:
        records[number := str(len(records))] = found[3]
        return f"{found[1]}{number}{found[4]}"

    return _FORBIDDEN.sub("", _METADATA.sub(numbered, reply)), records


def _change(record: etree._Element, records: dict[str, str]) -> Change:
    identifier = record.findtext(f"{_OAI}header/{_OAI}identifier") or ""
    return Change(
        re.split("[-:]", identifier.strip())[-1],
        record.find(f"{_OAI}header[@status='deleted']") is not None,
        records.get(record.findtext(f"{_OAI}metadata") or ""),
    )


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        return datetime.now(UTC)
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
