"""Reading MARC records in the forms that libraries have them, and writing them back."""

from titulka.formats.chunks import Chunk, Entry
from titulka.formats.reader import looks_like_record, read_chunks, read_records, read_text
from titulka.formats.sources import Source
from titulka.formats.writers import (
    OUTPUT_FORMATS,
    Writer,
    dumps,
    export_warnings,
    output_format_for,
    writer_for,
)

__all__ = [
    "OUTPUT_FORMATS",
    "Chunk",
    "Entry",
    "Source",
    "Writer",
    "dumps",
    "export_warnings",
    "looks_like_record",
    "output_format_for",
    "read_chunks",
    "read_records",
    "read_text",
    "writer_for",
]
