"""Pages from plain text in any encoding, parted by form feeds."""

import re

from titulka.core.decoding import decode_with_doubt
from titulka.core.errors import InputError
from titulka.core.page import Line, Page
from titulka.pages import limits
from titulka.pages.kinds import record_not_page, unknown_kind

_CONTROLS = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f\x7f-\x9f]|\x1b(?![][(])")
_BINARY_BYTES = re.compile(rb"[\x02-\x08\x10-\x19]")
_RECORD = re.compile(
    r"^[ \t]*(?:\d{9} |=)?245.{0,12}?[$|‡](?:a|6 ?880)"  # a title field in any line format
    r"|[acdnp][a-z]{2}..22.{8}4500"  # a leader
    r'|\A\W*"(?:leader|fields)"\s*:',  # MARC-in-JSON
    re.MULTILINE,
)


def text_pages(data: bytes, name: str, encoding: str | None) -> list[Page]:
    if _is_binary(data[:4096]):
        raise unknown_kind(name)
    limits.check_size(name, len(data), limits.TEXT_BYTES)
    try:
        text, doubt = decode_with_doubt(data, encoding)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if _RECORD.search(text):
        raise record_not_page(name)
    if len(_CONTROLS.findall(text)) > max(2, len(text) // 20):
        raise unknown_kind(name)
    # pdftotext closes the last page with a form feed too.
    parts = text.rstrip().split("\f")
    limits.check_pages(name, len(parts))
    # Lines end at line feeds alone, so that their numbers are those that an editor shows.
    return [
        Page(
            name,
            tuple(Line(line, sure=not doubt or line.isascii()) for line in part.split("\n")),
            doubt=doubt and f"{name}: {doubt}",
        )
        for part in parts
    ]


def _is_binary(head: bytes) -> bool:
    """Control bytes at odd and even places alike; UTF-16 text has nearly all at one or other."""
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return False
    return all(len(_BINARY_BYTES.findall(head[i::2])) > 2 + len(head) // 100 for i in (0, 1))
