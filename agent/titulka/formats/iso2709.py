"""ISO 2709, read by its terminators, since lengths are the first thing that exports get wrong."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, compress
from struct import Struct

from pymarc import Field, Record

from titulka.core.errors import InputError
from titulka.core.fields import record_label
from titulka.core.messages import tr
from titulka.formats import building, limits
from titulka.formats.building import (
    CONTROL_TAGS,
    LEADER_TAGS,
    BrokenRecordError,
    Piece,
    Tags,
    control_field,
    data_field,
    subfield,
    writable,
)

MAX_FIELD = 9_999
MAX_RECORD = 99_999

_PADDING = b" \t\r\n\x00\x1a\x1d\xef\xbb\xbf"
_LEADER = r"[\d ]{5}[a-z][a-zA-Z][ -~]{3}[2 ]{2}[\d ]{5}[ -~]{3}[4 ][5 ][ -~]{2}(?=\w{3}\d{9})"
_LEADER_BYTES = re.compile(_LEADER.encode())
_LEADER_TEXT = re.compile(_LEADER, re.ASCII)
_DIRECTORY = re.compile(r"(?:[0-9A-Za-z]{3}[0-9]{9})+")
_UNICODE_LEADER = re.compile(rb"[ -~]{9}a[ -~]{14}")
_SUBFIELDS = re.compile("\x1f([!-~])([^\x1f]*)").findall


def recognises(head: bytes) -> bool:
    """By the end of a directory, or by how a record opens."""
    directory = b"\x1e" in head and re.search(rb"\d{9}\w{3}\d{9}\x1e|4500\w{3}\d{9}\x1e", head)
    opening = re.match(rb".{24}(?:\w{3}\d{9}){3}", head)
    return bool(directory or opening or _LEADER_BYTES.match(head))


def cut(blocks: Iterable[bytes]) -> Iterator[Piece]:
    offset, rest = 0, b""
    for block in blocks:
        *records, rest = (rest + block).split(b"\x1d")
        for data in records:
            data += b"\x1d"
            if data.startswith(b"%05d" % len(data)):
                yield offset, data
            else:
                yield from _separated(offset, data)
            offset += len(data)
        limits.check_unbroken(len(rest))
    yield from _separated(offset, rest)


def _separated(offset: int, data: bytes) -> Iterator[Piece]:
    """The records in bytes of the wrong length: one may have lost its end and run into the next."""
    if not data.strip(_PADDING):
        return
    start = 0
    for leader in _LEADER_BYTES.finditer(data):
        before = data[start : leader.start()]
        if b"\x1e" in before or re.match(rb"\s*\d{5}[a-z]{2}", before):
            yield offset + start, before
            start = leader.start()
        elif not before.strip(_PADDING):
            start = leader.start()
    yield offset + start, data[start:]


def parse(text: str, tags: Tags, repairs: list[str]) -> Record:
    head, *values = text.split("\x1e")
    leader = head[:24]
    listed = (
        head.isascii() and text.endswith("\x1e\x1d") and _sound_tags(head.encode(), len(values))
    )
    if listed and _has_length(text, leader):
        names = list(map(bytes.decode if tags is None else _decoded(tags).get, listed))
    else:
        leader, found, values = _salvaged(text, repairs)
        names = [tag if tags is None or tag in tags else None for tag in found]
    values = list(compress(values, names))
    fields, is_tidy = [], True
    for tag, value in zip(filter(None, names), values, strict=True):
        marks = value.count("\x1f")
        if tag in LEADER_TAGS:
            if not re.fullmatch(r".{5}[a-z]{2}[ -~]{17}", value):  # Aleph may repeat the leader
                raise _damaged_directory()
        elif marks and value[2:3] == "\x1f" and len(pairs := _SUBFIELDS(value, 2)) == marks:
            fields.append(data_field(tag, value[:2], list(map(subfield, pairs))))
        elif tag in CONTROL_TAGS:
            fields.append(control_field(tag, value))
            is_tidy = is_tidy and not marks
        else:
            fields.append(_odd_field(tag, value, repairs))
    record = building.make_record(leader, fields, repairs)
    content = "".join(values).replace("\x1f", " ")
    if not (is_tidy and content.isprintable() and unicodedata.is_normalized("NFC", content)):
        building.tidy(record, repairs)
    return record


def _has_length(text: str, leader: str) -> bool:
    """Whether the leader counts the record rightly, in bytes of UTF-8 or in characters."""
    length = int(leader[:5]) if leader[:5].isdecimal() else None
    return length == len(text.encode("utf-8", "replace")) or length == len(text)


def _sound_tags(head: bytes, terminators: int) -> tuple[bytes, ...]:
    """The tags, if the directory lists exactly the fields that follow, in their order."""
    count, directory = terminators - 1, head[24:]
    if len(directory) != 12 * count:
        return ()
    if not (directory.isdigit() or _DIRECTORY.fullmatch(directory.decode("latin-1"))):
        return ()
    entries = _tags_and_starts(count).unpack(directory)
    starts = list(entries[1::2])
    return entries[::2] if starts == sorted(starts) else ()


@lru_cache(maxsize=256)
def _tags_and_starts(count: int) -> Struct:
    return Struct("3s4x5s" * count)


@lru_cache(maxsize=16)
def _decoded(tags: frozenset[str]) -> dict[bytes, str]:
    return {tag.encode(): tag for tag in tags}


def undecoded_fields(raw: bytes, tags: frozenset[str]) -> bytes:
    """The fields with these tags, each as its tag, 1E, its value and 1E.

    Nothing comes of a record that needs any repair to its frame, or does not claim Unicode.
    """
    head, *values = raw.split(b"\x1e")
    if values[-1:] != [b"\x1d"] or not head.startswith(b"%05d" % len(raw)):
        return b""
    listed = _sound_tags(head, len(values)) if _UNICODE_LEADER.match(head) else ()
    wanted = compress(zip(listed, values, strict=False), map(_decoded(tags).get, listed))
    return b"\x1e".join(chain.from_iterable(wanted)) + b"\x1e"


def _salvaged(text: str, repairs: list[str]) -> tuple[str, list[str], list[str]]:
    """The leader, tags and values of a record that is not in UTF-8 or not as it says."""
    if (found := _LEADER_TEXT.search(text.partition("\x1e")[0])) and found.start():
        stray, text = text[: found.start()], text[found.start() :]
        if len(stray) > 11 and stray[:7].isalnum() and stray[-12:].isdigit():
            text = stray + text  # a damaged leader, and a directory that happens to look like one
        else:
            repairs.append(
                tr(
                    f"přeskočeny znaky před záznamem: {stray[:40]!r}",
                    f"characters before the record skipped: {stray[:40]!r}",
                )
            )
    head, terminator, body = text.lstrip("\r\n\x00\ufeff").partition("\x1e")
    if not terminator:
        raise BrokenRecordError(
            tr("chybí konec adresáře i všechna pole", "it has no end of directory and no fields")
        )
    leader, entries = _split_head(head)
    ended = body.endswith("\x1d")
    body = body[:-1] if ended else body.rstrip("\r\n\x00\x1a")
    values = body.removesuffix("\x1e").split("\x1e")
    if not ended and (len(values) < len(entries) or not body.endswith("\x1e")):
        raise BrokenRecordError(tr("je useknutý", "it is cut short"))
    if not ended:
        repairs.append(tr("chyběl znak konce záznamu", "the record terminator was missing"))
    names = [tag for tag, _, _ in entries]
    if located := _by_directory(entries, body):
        if ended and leader[:5] not in (f"{len(text):05}", f"{len(text.encode()):05}"):
            repairs.append(
                tr("chybná délka záznamu v návěští", "wrong record length in the leader")
            )
        return leader, names, located
    if len(values) != len(entries):
        raise BrokenRecordError(
            tr(
                f"počet polí v adresáři ({len(entries)}) a v datech ({len(values)}) se liší",
                f"its directory lists {len(entries)} fields but its data holds {len(values)}",
            )
        )
    # MARC-8 spends bytes on accents and escapes that the decoded text no longer shows.
    counted = leader[9:10] == " " and not text.isascii() and _fits_together(entries)
    if not counted:
        repairs.append(tr("chybné délky polí v adresáři", "wrong field lengths in the directory"))
    return leader, names, _in_directory_order(entries, values)


def _split_head(head: str) -> tuple[str, list[tuple[str, int, int]]]:
    # The directory is measured from its end, so that a leader of the wrong length cannot shift it.
    size = 24 + (len(head) - 24 + 8) % 12 - 8
    if not _DIRECTORY.fullmatch(head, size):
        raise _damaged_directory()
    entries = [
        (head[at : at + 3], int(head[at + 3 : at + 7]), int(head[at + 7 : at + 12]))
        for at in range(size, len(head), 12)
    ]
    return head[:size], entries


def _damaged_directory() -> BrokenRecordError:
    return BrokenRecordError(tr("má poškozený adresář", "its directory is damaged"))


def _by_directory(entries: list[tuple[str, int, int]], body: str) -> list[str] | None:
    """The values, if the directory is right when counted in UTF-8 bytes or in characters."""
    for encoding, width in (("utf-8", 1), ("utf-32-le", 4)):
        data, end = body.encode(encoding), "\x1e".encode(encoding)
        if sum(length for _, length, _ in entries) * width != len(data):
            continue
        spans = [(start * width, (start + length) * width) for _, length, start in entries]
        if len(set(spans)) == len(spans) and all(
            data.endswith(end, start, stop) and (not start or data.endswith(end, 0, start))
            for start, stop in spans
        ):
            return [
                data[start:stop].decode(encoding).replace("\x1e", " ")[:-1] for start, stop in spans
            ]
    return None


def _in_directory_order(entries: list[tuple[str, int, int]], values: list[str]) -> list[str]:
    """Data may be stored in another order; believe that only of positions that fit together."""
    if not _fits_together(entries):
        return values
    order = sorted(range(len(entries)), key=lambda index: entries[index][2])
    return [value for _, value in sorted(zip(order, values, strict=True))]


def _fits_together(entries: list[tuple[str, int, int]]) -> bool:
    spans = sorted((start, start + length) for _, length, start in entries)
    return [start for start, _ in spans] == [0, *(end for _, end in spans[:-1])]


def _odd_field(tag: str, value: str, repairs: list[str]) -> Field:
    lead, *parts = value.split("\x1f")
    if not parts and not tag.isdigit():
        return control_field(tag, value)
    pairs = [(part[:1], part[1:]) for part in parts]
    marked = len(lead) <= 2 or re.match(r"[\d #]{2}", lead)
    indicators, uncoded = (lead[:2], lead[2:]) if marked else ("", lead)
    if uncoded.strip():
        pairs.insert(0, ("", uncoded))
    if len(indicators) < 2:
        repairs.append(tr(f"{tag}: doplněny indikátory", f"{tag}: missing indicators left blank"))
    return data_field(tag, indicators, building.checked_subfields(tag, pairs, repairs))


def find_id(text: str) -> str | None:
    found = re.match("[^\x1e]{20,28}?001\\d{4}00000[^\x1e]*\x1e([^\x1e]*)\x1e", text)
    return found[1] if found else None


def encode(record: Record, number: int) -> bytes:
    directory, values, start = [], [], 0
    for field in record.fields:
        if field.control_field:
            text = writable(field.data or "")
        else:
            text = field.indicator1 + field.indicator2
            text += "".join([f"\x1f{code}{writable(value)}" for code, value in field.subfields])
        value = f"{text}\x1e".encode()
        if len(value) > MAX_FIELD:
            what = tr(f"pole {field.tag}", f"field {field.tag}")
            raise _too_long(record_label(record, number), what, len(value), MAX_FIELD)
        directory.append(f"{field.tag}{len(value):04}{start:05}")
        values.append(value)
        start += len(value)
    base = 24 + 12 * len(directory) + 1
    size = base + start + 1
    if size > MAX_RECORD:
        what = tr("celý záznam", "the whole record")
        raise _too_long(record_label(record, number), what, size, MAX_RECORD)
    leader = str(record.leader)
    head = f"{size:05}{leader[5:9]}a22{base:05}{leader[17:20]}4500{''.join(directory)}\x1e"
    return b"".join([head.encode("ascii", "replace"), *values, b"\x1d"])


def _too_long(label: str, what: str, size: int, limit: int) -> InputError:
    return InputError(
        tr(
            f"Záznam {label}: {what} má {size} bajtů, ISO 2709 dovoluje nejvýše {limit}. "
            "Zapište jej jako MARCXML (--to marcxml).",
            f"Record {label}: {what} has {size:,} bytes, and ISO 2709 allows {limit:,}. "
            "Write it as MARCXML (--to marcxml).",
        )
    )
