"""Tells from its content what a page file is, and what to do with one that cannot be read."""

import re
from typing import Literal

from titulka.core.errors import InputError
from titulka.core.messages import tr

Kind = Literal["pdf", "image", "alto", "epub", "text"]

_IMAGE = re.compile(
    rb"\xff\xd8\xff|\x89PNG|II[*+]\0|MM\0[*+]|RIFF....WEBP|GIF8[79]a|BM....\0\0\0\0"
    rb"|\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    re.DOTALL,
)
HEIC = re.compile(rb"....ftyp(?:hei[cxms]|hev[cx]|m[is]f1)", re.DOTALL)
_OTHER_IMAGES = {
    "AVIF": rb"....ftypavi[fs]",
    "DjVu": rb"AT&TFORM",
}
_DOCUMENTS = {
    "DOCX": rb"PK\x03\x04.*word/",
    "ODT": rb"PK\x03\x04.*opendocument\.text",
    "MOBI": rb".{60}BOOKMOBI",
    "DOC": rb"\xd0\xcf\x11\xe0",
    "RTF": rb"\{\\rtf",
}
_ARCHIVE = re.compile(rb"PK\x03\x04|\x1f\x8b|7z\xbc\xaf|Rar!\x1a")
_ISO_2709 = re.compile(rb"\d{5}[a-z ]{2}.{17}\d{12}.*\x1e", re.DOTALL)
_MARKUP = re.compile(rb"<(?:\?xml|!DOCTYPE|!--|html|[\w:-]+\s+xmlns|alto|collection|record)", re.I)
_ALTO = re.compile(rb"<(?:\w+:)?alto[\s>]", re.IGNORECASE)
_MARC_XML = re.compile(rb"<(?:\w+:)?(?:datafield|controlfield|leader|oai_marc|OAI-PMH)[\s>]")
_HEAD_BYTES = 16384


def kind_of(data: bytes, name: str) -> Kind:
    """Raises InputError for what is certainly not a page."""
    if not data:
        raise InputError(tr(f"{name}: soubor je prázdný.", f"{name}: the file is empty."))
    head = data[:_HEAD_BYTES]
    if _IMAGE.match(head) or HEIC.match(head):
        return "image"
    if head.startswith(b"PK\x03\x04") and (
        b"epub+zip" in head[:100] or b"META-INF/container.xml" in data
    ):
        return "epub"
    _refuse_other_formats(head, name)
    if re.search(rb"%PDF-\d", head[:1024]):
        return "pdf"
    # Without its zero bytes, markup in UTF-16 reads as ASCII.
    narrow = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if _ISO_2709.match(narrow):
        raise record_not_page(name)
    if not _MARKUP.match(narrow):
        return "text"
    if _ALTO.search(narrow):
        return "alto"
    if _MARC_XML.search(narrow):
        raise record_not_page(name)
    raise InputError(
        tr(
            f"{name}: je to HTML nebo XML, ale ne ALTO. {_readable()}",
            f"{name}: this is HTML or XML, but not ALTO. {_readable()}",
        )
    )


def _refuse_other_formats(head: bytes, name: str) -> None:
    if found := _first_match(_OTHER_IMAGES, head):
        raise InputError(
            tr(
                f"{name}: obrázky {found} číst nelze. Uložte jej jako JPEG nebo PNG.",
                f"{name}: {found} images cannot be read. Save it as JPEG or PNG.",
            )
        )
    if found := _first_match(_DOCUMENTS, head):
        raise InputError(
            tr(
                f"{name}: dokumenty {found} číst nelze. Uložte jej jako PDF nebo prostý text.",
                f"{name}: {found} documents cannot be read. Save it as PDF or plain text.",
            )
        )
    if _ARCHIVE.match(head):
        raise InputError(
            tr(
                f"{name}: je to archiv. Rozbalte jej. {_readable()}",
                f"{name}: this is an archive. Unpack it. {_readable()}",
            )
        )


def _first_match(signatures: dict[str, bytes], head: bytes) -> str | None:
    return next((key for key, start in signatures.items() if re.match(start, head, re.S)), None)


def record_not_page(name: str) -> InputError:
    return InputError(
        tr(
            f"{name}: je to záznam MARC, ne stránka knihy. Zadejte jej jako rozpracovaný záznam.",
            f"{name}: this is a MARC record, not a page of the book. Give it as the draft.",
        )
    )


def unknown_kind(name: str) -> InputError:
    return InputError(
        tr(
            f"{name}: formát souboru se nepodařilo rozpoznat. {_readable()}",
            f"{name}: the file is of no known kind. {_readable()}",
        )
    )


def _readable() -> str:
    return tr(
        "Stránka může být prostý text, ALTO, PDF, EPUB, JPEG, HEIC, PNG, TIFF nebo WebP.",
        "A page can be plain text, ALTO, PDF, EPUB, JPEG, HEIC, PNG, TIFF or WebP.",
    )
