"""The few fields of an authority record that the index needs, got as cheaply as possible.

A dump is a million records in one plain shape of MARCXML. Those are skimmed with patterns, at a
fraction of the cost of parsing them; anything else goes to the full reader.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from pymarc import Record

from titulka.core.fields import control_value
from titulka.core.uniform import Pair

if TYPE_CHECKING:
    from titulka.formats import Chunk

_PLAIN = (
    rb"\s*+<record[^<>]*+>\s*+<leader>[ \d]{5}([a-z])[ -;=-~]{18}</leader>(?:\s*+<(?:"
    rb'datafield (?:tag="\d\d\d" ind1="[ \d]" ind2="[ \d]"'
    rb'|ind1="[ \d]" ind2="[ \d]" tag="\d\d\d")>'
    rb'(?:\s*+<subfield code="\w">[^<]*+</subfield>)++\s*+</datafield>'
    rb'|controlfield tag="00\d">[^<]*+</controlfield>))++\s*+</record>'
)
_NUMBER = re.compile(rb'<controlfield tag="001">([\w-]+)<')
_WANTED = (
    rb'<datafield (?:tag="(%b)" ind1="(.)" ind2="(.)"|ind1="(.)" ind2="(.)" tag="(%b)")>'
    rb"((?:\s*+<subfield[^<]*+</subfield>)++)"
)


class Skimmed(NamedTuple):
    #: Leader/05
    status: str
    #: 001
    number: str
    #: Tag, indicators and subfields of the data fields.
    fields: Sequence[tuple[str, str, Sequence[Pair]]]

    @classmethod
    def of(cls, record: Record) -> "Skimmed":
        fields = [
            (field.tag, field.indicator1 + field.indicator2, field.subfields)
            for field in record.fields
            if not field.control_field
        ]
        return cls(record.leader[5], control_value(record, "001").strip(), fields)


def skim(chunk: "Chunk", tags: frozenset[str]) -> Iterator[tuple[str, Skimmed] | str]:
    """Each record with its label, or the reason why it cannot be read."""
    if chunk.format != "marcxml" or chunk.encoding or not _is_utf8(chunk):
        yield from _read_in_full(chunk, tags)
        return
    plain = re.compile(_PLAIN).fullmatch
    wanted = re.compile(_WANTED % (("|".join(sorted(tags)).encode(),) * 2)).findall
    subfields = re.compile(r'code="(.)">([^<]*)').findall
    for number, piece in enumerate(chunk.pieces, chunk.first):
        match, identifier = plain(piece[1]), _NUMBER.search(piece[1])
        found = wanted(piece[1]) if match else []
        fields = [
            ((tag or late_tag).decode(), (a + b + c + d).decode(), subfields(body.decode()))
            for tag, a, b, c, d, late_tag, body in found
            if b"&" not in body
        ]
        if match and identifier and fields and len(fields) == len(found):
            label = identifier[1].decode()
            yield label, Skimmed(match[1].decode(), label, fields)
        else:
            yield from _read_in_full(replace(chunk, first=number, pieces=[piece]), tags)


def _is_utf8(chunk: "Chunk") -> bool:
    data = b"".join([raw for _, raw in chunk.pieces])
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return b"\x1b" not in data  # An escape is a sign of MARC-8.


def _read_in_full(chunk: "Chunk", tags: frozenset[str]) -> Iterator[tuple[str, Skimmed] | str]:
    for entry in chunk.entries(tags):
        if entry.record is None:
            yield entry.problem or entry.label
        else:
            yield entry.label, Skimmed.of(entry.record)
