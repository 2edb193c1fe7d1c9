"""MARC-in-JSON: one record, an array of them, or one a line."""

import json
import re
from collections.abc import Iterable, Iterator

from pymarc import Field, Record

from titulka.core.messages import tr
from titulka.formats import building, limits
from titulka.formats.building import BrokenRecordError, Piece, Tags

# Quotes inside a string are escaped, so this cannot match in a value. Cutting at the starts of
# records, not at balanced braces, keeps a record with a lost brace from swallowing the next.
_START = re.compile(
    rb'\{\s*(?:"[^"]{1,40}"\s*:\s*(?:"[^"]{0,200}"|[\w.-]+)\s*,\s*){0,8}"(?:leader|fields)"\s*:'
)
_BETWEEN_RECORDS = re.compile(rb"\]\s*\}[\s,]*(?=[^\s,}\]])")
_DECODER = json.JSONDecoder(strict=False)


def recognises(head: bytes) -> bool:
    return bool(re.match(rb'\s*(?:\[\s*)?\{\s*"', head) or _START.search(head))


def cut(blocks: Iterable[bytes]) -> Iterator[Piece]:
    data, line = b"", 1
    for block in blocks:
        data += block
        start = 0
        for found in _START.finditer(data, 1):
            yield from _separated(line, data[start : found.start()])
            line += data.count(b"\n", start, found.start())
            start = found.start()
        data = data[start:]
        limits.check_unbroken(len(data))
    yield from _separated(line, data)


def _separated(line: int, data: bytes) -> Iterator[Piece]:
    """A record whose opening is damaged comes attached to the one before it."""
    start = 0
    if data.count(b'"fields"') > 1 or data.count(b'"leader"') > 1:
        for found in _BETWEEN_RECORDS.finditer(data):
            yield line, data[start : found.end()]
            line += data.count(b"\n", start, found.end())
            start = found.end()
    if re.search(b'"(?:leader|fields|subfields)"', data[start:]):
        yield line, data[start:]


def parse(text: str, tags: Tags, repairs: list[str]) -> Record:
    try:
        content, _ = _DECODER.raw_decode(text.lstrip("[ \t\r\n"))
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", type(error).__name__)
        raise BrokenRecordError(
            tr(f"není platný JSON ({cause})", f"its JSON is malformed ({cause})")
        ) from None
    if not isinstance(content, dict) or not isinstance(content.get("fields"), list):
        raise _misshapen("fields")
    leader = content.get("leader")
    if not isinstance(leader, str | None):
        raise _misshapen("leader")
    fields = []
    for name, value in _members(content["fields"], "fields"):
        tag = building.checked_tag(name)
        if tag in building.LEADER_TAGS:
            leader = leader or _text(value, tag)
        elif tags is None or tag in tags:
            fields.append(_field(tag, value, repairs))
    record = building.make_record(leader, fields, repairs)
    building.tidy(record, repairs)
    return record


def _members(items: object, where: str) -> list[tuple[str, object]]:
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise _misshapen(where)
    return [member for item in items for member in item.items()]


def _field(tag: str, content: object, repairs: list[str]) -> Field:
    if isinstance(content, dict):
        members = _members(content.get("subfields", []), tag)
        pairs = [(code, _text(value, tag)) for code, value in members]
        indicators = "".join((_text(content.get(key), tag) or " ")[0] for key in ("ind1", "ind2"))
    elif tag in building.CONTROL_TAGS or not tag.isdigit():
        return building.control_field(tag, _text(content, tag))
    else:
        pairs, indicators = [("", _text(content, tag))], "  "
    return building.data_field(tag, indicators, building.checked_subfields(tag, pairs, repairs))


def _text(value: object, tag: str) -> str:
    if isinstance(value, dict | list):
        raise _misshapen(tag)
    return "" if value is None else str(value)


def _misshapen(where: str) -> BrokenRecordError:
    return BrokenRecordError(
        tr(
            f"„{where}“ nemá tvar MARC-in-JSON",
            f'"{where}" does not have the shape of MARC-in-JSON',
        )
    )


def find_id(text: str) -> str | None:
    found = re.search(r'"001"\s*:\s*"([^"]*)"', text)
    return found[1] if found else None
