"""Pages from a PDF: each from its text layer, else by recognition. Of a whole book, its ends."""

import ctypes
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Line, Page
from titulka.pages import limits
from titulka.pages.extra import ocr_available, require_ocr
from titulka.pages.images import SHOWN_SIDE, WORKING_SIDE, scanned_page, shown
from titulka.pages.layout import arrange
from titulka.pages.pdf_text import text_pieces
from titulka.pages.whole_books import FIRST_PAGES, LAST_PAGES, is_running_text

log = logging.getLogger(__name__)

# PDFium allows one call at a time in the whole process, even on different documents.
_PDFIUM = threading.Lock()

#: Text up to this length on a page-sized picture is taken for a scanner's or a library's stamp.
_STAMP_LENGTH = 200
_OBJECTS_SURVEYED = 5000


@dataclass(frozen=True)
class _Layer:
    """What a page offers before any recognition."""

    lines: tuple[Line, ...]
    #: The text lies unseen behind a scan, so it is some other program's OCR.
    hidden: bool
    #: The page shows something that the text does not account for.
    needs_recognition: bool


def pdf_pages(data: bytes, name: str) -> list[Page]:
    with _pdfium(name):
        document = pdfium.PdfDocument(data)
    try:
        with _pdfium(name):
            count = len(document)
        is_whole_book = count > limits.SCANNED_PAGES
        ends = [*range(FIRST_PAGES), *range(count - LAST_PAGES, count)]
        layers = {}
        for index in ends if is_whole_book else range(count):
            with _opened(document, index, name) as page:
                layer = _layer(page, name)
            if not (is_whole_book and is_running_text(layer.lines)):
                layers[index] = layer
        log.info("%s has %d pages; reading %s", name, count, [index + 1 for index in layers])
        to_recognise = _to_recognise(layers, name, is_whole_book=is_whole_book)
        pages = []
        for index, layer in layers.items():
            with _opened(document, index, name) as page:
                image = _render(page, WORKING_SIDE if index in to_recognise else SHOWN_SIDE)
            scan = scanned_page(image, name) if index in to_recognise else None
            read = _page(layer, scan, image, name)
            if not (is_whole_book and is_running_text(read.lines)):
                pages.append(read.numbered(index + 1) if count > 1 else read)
        return pages
    finally:
        with _PDFIUM:
            document.close()


def _to_recognise(layers: dict[int, _Layer], name: str, *, is_whole_book: bool) -> set[int]:
    has_pictures = any(layer.needs_recognition and not layer.lines for layer in layers.values())
    # An e-book can do without its cover and plates. A page that the user picked must be read.
    if has_pictures and not (is_whole_book and any(layer.lines for layer in layers.values())):
        require_ocr(name)
    if not ocr_available():
        return set()
    return {index for index, layer in layers.items() if layer.needs_recognition or layer.hidden}


def _page(layer: _Layer, scan: Page | None, image: Image.Image, name: str) -> Page:
    if scan and layer.needs_recognition and not _only_repeats(scan, layer):
        return scan
    if not layer.hidden:
        return Page(name, layer.lines, image=shown(image))
    # A hidden layer carries no confidences: a line is sure when our own reading agrees with it.
    seen = _letters(scan.lines) if scan else ""
    lines = tuple(replace(line, sure=_letters((line,)) in seen) for line in layer.lines)
    return Page(name, lines, ocr=True, image=shown(image))


def _only_repeats(scan: Page, layer: _Layer) -> bool:
    """Whether the picture behind the text turned out to hold no text of its own."""
    return bool(layer.lines) and len(_letters(scan.lines)) <= len(_letters(layer.lines)) * 1.1 + 3


def _letters(lines: tuple[Line, ...]) -> str:
    return "".join(character for line in lines for character in line.text if character.isalnum())


@contextmanager
def _pdfium(name: str) -> Iterator[None]:
    with _PDFIUM:
        try:
            yield
        except pdfium.PdfiumError as error:
            if getattr(error, "err_code", None) in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                message = tr(
                    f"{name}: PDF je chráněno heslem. Uložte je bez hesla.",
                    f"{name}: the PDF is protected by a password. Save it without one.",
                )
            else:
                message = tr(
                    f"{name}: PDF je poškozené nebo neúplné.",
                    f"{name}: the PDF is damaged or incomplete.",
                )
            raise InputError(message) from None


@contextmanager
def _opened(document: pdfium.PdfDocument, index: int, name: str) -> Iterator[pdfium.PdfPage]:
    """Closes the page under the lock, which the garbage collector would not hold."""
    with _pdfium(name):
        page = document[index]
        try:
            yield page
        finally:
            page.close()


def _layer(page: pdfium.PdfPage, name: str) -> _Layer:
    width, height = page.get_size()
    objects = list(islice(page.get_objects(), _OBJECTS_SURVEYED))
    pictured, texts, unseen = 0.0, 0, 0
    for item in objects:
        if item.type == raw.FPDF_PAGEOBJ_IMAGE:
            pixels = ctypes.c_uint(), ctypes.c_uint()
            raw.FPDFImageObj_GetImagePixelSize(item, *pixels)
            if pixels[0].value * pixels[1].value > limits.PIXELS:
                raise limits.too_many_pixels(name)
            pictured += _area(item)
        elif item.type == raw.FPDF_PAGEOBJ_TEXT:
            texts += 1
            unseen += raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
    pieces = text_pieces(page, name)
    text = "".join(piece.text for piece in pieces)
    hidden = bool(text) and unseen > texts / 2
    stamped = pictured > width * height / 2 and len(text) <= _STAMP_LENGTH and not hidden
    return _Layer(
        arrange(pieces, landscape=width > height),
        hidden,
        needs_recognition=stamped or (not text and bool(objects)),
    )


def _area(item: pdfium.PdfObject) -> float:
    sides = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *sides)
    left, bottom, right, top = (side.value for side in sides)
    return (right - left) * (top - bottom)


def _render(page: pdfium.PdfPage, side: int) -> Image.Image:
    bitmap = page.render(scale=side / max(*page.get_size(), 1))
    try:
        image: Image.Image = bitmap.to_pil().convert("RGB")  # a copy, free of PDFium's buffer
    finally:
        bitmap.close()
    return image
