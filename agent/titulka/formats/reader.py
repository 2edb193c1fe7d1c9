"""Recognising a record file by its content, and streaming its records."""

import re
from collections.abc import Collection, Iterator
from contextlib import closing

from titulka.core.decoding import codec_name
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.formats import limits, xml_records
from titulka.formats.building import Piece
from titulka.formats.chunks import DIALECTS, Chunk, Entry
from titulka.formats.limits import UnusableFileError
from titulka.formats.sources import BLOCK, Source, peek, read_blocks, source_name, unpacked

_CHUNK_BYTES = 8 * limits.MEGABYTE
_OTHER_FILES = {
    rb"%PDF": "PDF",
    rb"PK\x03\x04": "ZIP, DOCX, XLSX",
    rb"\xd0\xcf\x11\xe0": "DOC, XLS",
    rb"\{\\rtf": "RTF",
    rb"\x89PNG": "PNG",
    rb"\xff\xd8\xff": "JPEG",
    rb"II\*\x00|MM\x00\*": "TIFF",
    rb"BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!": "bzip2, xz, 7z, RAR",
}


def read_chunks(
    source: Source, *, encoding: str | None = None, name: str | None = None, size: int = 500
) -> Iterator[Chunk]:
    """Cut a file into runs of at most `size` records.

    When the file itself fails midway, as a truncated gzip does, the records before that point
    are delivered and then InputError is raised.
    """
    name = name or source_name(source)
    try:
        with closing(read_blocks(source)) as stored:
            yield from _chunks(stored, name, encoding, size)
    except UnusableFileError as error:
        raise InputError(f"{name}: {error}.") from None


def _chunks(stored: Iterator[bytes], name: str, encoding: str | None, size: int) -> Iterator[Chunk]:
    blocks, encoding = unpacked(stored, encoding)
    head, blocks = peek(blocks)
    form = _recognise(head)
    if not form:
        raise _no_records(head, is_cut=len(head) >= BLOCK)
    declared = _declared_encoding(head)
    pieces: list[Piece] = []
    first, weight, failure = 1, 0, None
    try:
        for piece in DIALECTS[form].cut(blocks):
            pieces.append(piece)
            weight += len(piece[1])
            if len(pieces) >= size or weight > _CHUNK_BYTES:
                yield Chunk(name, form, first, pieces, encoding, declared)
                first, weight, pieces = first + len(pieces), 0, []
    except UnusableFileError as error:
        failure = error
    if pieces:
        yield Chunk(name, form, first, pieces, encoding, declared)
    if failure:
        raise failure
    if first == 1 and not pieces:
        raise _no_records(head)


def _recognise(head: bytes) -> str | None:
    if _other_file(head):
        return None
    # The earliest sign decides, so that a stray line or a quotation further on cannot.
    for size in (64, 512, 4096, len(head)):
        for form, dialect in DIALECTS.items():
            if dialect.recognises(head[:size]):
                return form
    return None


def _other_file(head: bytes) -> str | None:
    return next((kind for magic, kind in _OTHER_FILES.items() if re.match(magic, head)), None)


def _declared_encoding(head: bytes) -> str | None:
    try:
        name = codec_name(xml_records.declared_encoding(head) or "utf-8")
    except InputError:
        return None
    return None if name.startswith(("utf", "ascii")) else name


def _no_records(head: bytes, *, is_cut: bool = False) -> UnusableFileError:
    if not (head.strip() or is_cut):
        return UnusableFileError(tr("je prázdný, chybí záznam MARC", "empty, with no MARC record"))
    if kind := _other_file(head):
        return UnusableFileError(
            tr(
                f"je to jiný druh souboru ({kind}), ne záznamy MARC",
                f"another kind of file ({kind}), not MARC records",
            )
        )
    missing = tr("neobsahuje žádný záznam MARC", "no MARC record found")
    if is_cut:
        size = BLOCK // 1024
        missing += tr(
            f" v prvních {size} KB, což je limit pro text před prvním záznamem",
            f" in the first {size} KB, which is the limit for text before the first record",
        )
    return UnusableFileError(
        tr(
            f"{missing}. Titulka čte ISO 2709, MARCXML, MARC-in-JSON, "
            "sekvenční formát Alephu, .mrk a řádky jako „245 10 $a Název“",
            f"{missing}. Titulka reads ISO 2709, MARCXML, MARC-in-JSON, "
            'Aleph sequential, .mrk, and lines such as "245 10 $a Title"',
        )
    )


def read_records(
    source: Source,
    *,
    encoding: str | None = None,
    name: str | None = None,
    tags: Collection[str] | None = None,
) -> Iterator[Entry]:
    """Every record of a file in order, broken ones too; with `tags`, only those fields."""
    for chunk in read_chunks(source, encoding=encoding, name=name):
        yield from chunk.entries(tags)


def read_text(text: str) -> list[Entry]:
    """The records in pasted text."""
    return list(read_records(text.encode("utf-8", "replace"), encoding="utf-8", name="text"))


def looks_like_record(text: str) -> bool:
    """Whether the text holds MARC, even broken, rather than a title page or a question."""
    try:
        return bool(next(read_chunks(text.encode("utf-8", "replace"), size=1)))
    except InputError:
        return False
