"""The output formats, all in UTF-8."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import record_label
from titulka.core.messages import tr
from titulka.formats import aleph, iso2709, lines, mrk, xml_records
from titulka.formats.building import LEADER_TAGS, TAG


@dataclass(frozen=True)
class Writer:
    """A file is `header`, each record's bytes, then `footer`."""

    suffix: str
    _encode: Callable[[Record, int], bytes]
    header: bytes = b""
    footer: bytes = b""
    #: What the user must know before loading a record, given with its number. The same warning
    #: comes for many records; show it once.
    warnings: Callable[[Record, int], list[str]] = lambda record, number: []

    def encode(self, record: Record, number: int = 1) -> bytes:
        """One record; InputError rather than bytes that could not be read back."""
        for field in record.fields:
            if not TAG.fullmatch(field.tag) or field.tag in LEADER_TAGS:
                raise _malformed(record_label(record, number), field.tag)
            if not field.control_field:
                marks = [field.indicator1, field.indicator2, *[c for c, _ in field.subfields]]
                if not _MARKS.issuperset(marks):
                    raise _malformed(record_label(record, number), field.tag)
        return self._encode(record, number)


_MARKS = frozenset(map(chr, range(0x20, 0x7F)))
_WRITERS = {
    "line": Writer(".txt", lines.encode),
    "marcxml": Writer(".xml", xml_records.encode, xml_records.HEADER, xml_records.FOOTER),
    "iso2709": Writer(".mrc", iso2709.encode),
    "aleph": Writer(".txt", aleph.encode, warnings=aleph.warnings),
    "mrk": Writer(".mrk", mrk.encode),
}
OUTPUT_FORMATS = tuple(_WRITERS)


def _malformed(label: str, tag: str) -> InputError:
    return InputError(
        tr(
            f"Záznam {label}: pole {tag} má neplatný tag, indikátor nebo kód podpole.",
            f"Record {label}: field {tag} has an invalid tag, indicator or subfield code.",
        )
    )


def writer_for(format: str) -> Writer:
    if format not in _WRITERS:
        known = ", ".join(OUTPUT_FORMATS)
        raise InputError(
            tr(
                f"Formát „{format}“ neznám. Na výběr je: {known}.",
                f'The format "{format}" is unknown. Choose from: {known}.',
            )
        )
    return _WRITERS[format]


def dumps(records: Iterable[Record], format: str) -> bytes:
    writer = writer_for(format)
    encoded = (writer.encode(record, number) for number, record in enumerate(records, 1))
    return b"".join([writer.header, *encoded, writer.footer])


def export_warnings(records: Iterable[Record], format: str) -> list[str]:
    """What to tell the user along with `dumps(records, format)`."""
    warnings = writer_for(format).warnings
    found = (each for number, record in enumerate(records, 1) for each in warnings(record, number))
    return list(dict.fromkeys(found))


def output_format_for(format: str) -> str:
    """The format in which to give back records that were read as `format`."""
    return format if format in _WRITERS else "marcxml"
