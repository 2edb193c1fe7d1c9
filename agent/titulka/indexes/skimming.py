"""The few fields of an authority record that the index needs, got as cheaply as possible.

A dump is a million records in one plain shape of MARCXML. Those are skimmed with patterns, at a
fraction of the cost of parsing them; anything else goes to the full reader.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from pymarc import Record

from titulka.core.decoding import encoding_doubt
from titulka.core.fields import control_value
from titulka.core.uniform import Pair

if TYPE_CHECKING:
    from titulka.formats import Chunk, Entry

_OPENING = re.compile(
    r"\s*+<record[^<>]*+>\s*+<leader>[ \d]{5}([a-z])[ -;=-~]{18}</leader>", re.ASCII
)
_OTHER_THAN_AMPERSAND = re.compile("&(?!amp;[^#])")
_SUBFIELDS = re.compile(r'code="(.)">([^<]*)').findall
_NUMBER = re.compile(r'<controlfield tag="001">([\w-]+)<', re.ASCII)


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
    is_usual = chunk.format == "marcxml" and not chunk.encoding
    for position, (_, raw) in enumerate(chunk.pieces):
        if is_usual and (skimmed := _skimmed(raw, tags)):
            yield skimmed.number, skimmed
        else:
            [entry] = chunk.entries(tags, [position])
            read = for_index(entry)
            yield read if isinstance(read, str) else (entry.label, Skimmed.of(read))


def for_index(entry: "Entry") -> Record | str:
    """The record, or why it must stay out: what is in an index is taken verbatim."""
    if entry.record is None:
        return entry.problem or entry.label
    doubt = encoding_doubt(entry.record)
    return f"{entry.label}: {doubt}" if doubt else entry.record


def _skimmed(raw: bytes, tags: frozenset[str]) -> Skimmed | None:
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        return None
    opening, number = _OPENING.match(text), _NUMBER.search(text)
    if not (opening and number) or "\x1b" in text:  # an escape is a sign of MARC-8
        return None
    fields: list[tuple[str, str, list[Pair]]] = []
    for tag, a, b, c, d, late_tag, body, rest in _next_field(tags).findall(text, opening.end()):
        if rest:
            is_whole = rest == "</record>" and fields
            return Skimmed(opening[1], number[1], fields) if is_whole else None
        if "&" in body:
            if _OTHER_THAN_AMPERSAND.search(body):
                return None
            body = body.replace("&amp;", "&")
        fields.append((tag or late_tag, a + b + c + d, _SUBFIELDS(body)))
    return None


@lru_cache(maxsize=4)
def _next_field(tags: frozenset[str]) -> re.Pattern[str]:
    """Passes the fields that are not wanted and matches the next, or in its last group the rest."""

    def data_field(tag: str, mark: str, group: str) -> str:
        marks = f'ind1="{mark}" ind2="{mark}"'
        subfields = r'(?:\s*+<subfield code="\w">[^<]*+</subfield>)++'
        opening = f'datafield (?:tag="{tag}" {marks}|{marks} tag="{tag}")>'
        return rf"{opening}({group}{subfields})\s*+</datafield>"

    names = "|".join(sorted(tags))
    other = data_field(rf"(?!{names})\d\d\d", r"[ \d]", "?:")
    control = r'controlfield tag="00\d">[^<]*+</controlfield>'
    wanted = data_field(f"({names})", r"([ \d])", "")
    return re.compile(
        rf"(?:\s*+<(?:{other}|{control}))*+\s*+(?:<{wanted}|(.+))", re.ASCII | re.DOTALL
    )
