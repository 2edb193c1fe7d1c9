"""Pages from ALTO XML of any version, as digital libraries keep their OCR."""

import math
from collections.abc import Iterator

from lxml import etree

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Line, Page
from titulka.pages import limits
from titulka.pages.layout import Box, is_gap

#: The least word confidence (WC, from 0 to 1) that counts as sure.
SURE_WORD = 0.9


def alto_pages(data: bytes, name: str) -> list[Page]:
    limits.check_size(name, len(data), limits.ALTO_BYTES)
    root = _parse(data, name)
    pages = list(root.iter("{*}Page")) or [root]
    limits.check_pages(name, len(pages))
    # With no confidences, a file that names a processing step is unchecked OCR; any other is a
    # transcript. ALTO 4 renamed the element.
    recognised = next(root.iter("{*}OCRProcessing", "{*}Processing"), None) is not None
    rated = root.find(".//{*}String[@WC]") is not None
    result = []
    for page in pages:
        characters = sum(len(word.get("CONTENT", "")) + 1 for word in page.iter("{*}String"))
        limits.check_page_text(name, characters, limits.CHARACTERS)
        lines = _lines(page, unrated_is_sure=rated or not recognised)
        result.append(Page(name, tuple(lines), ocr=rated or recognised))
    return result


def _parse(data: bytes, name: str) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(data.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(
            tr(
                f"{name}: soubor ALTO je poškozený ({error.msg}).",
                f"{name}: the ALTO file is damaged ({error.msg}).",
            )
        ) from None
    declarations = root.getroottree().docinfo.internalDTD
    if declarations is not None and declarations.entities():
        raise InputError(
            tr(
                f"{name}: soubor deklaruje entity XML, které se z bezpečnostních důvodů nečtou.",
                f"{name}: the file declares XML entities, which are not read, for safety.",
            )
        )
    return root


def _lines(page: etree._Element, *, unrated_is_sure: bool) -> Iterator[Line]:
    """In the file's own order, which is the reading order."""
    elements = list(page.iter("{*}TextLine"))
    size = _size(page, elements)
    above: tuple[etree._Element, Box | None] | None = None
    for position, element in enumerate(elements):
        words = list(element.iter("{*}String"))
        text = _wording(element)
        if not text:
            continue
        if words and words[-1].get("SUBS_TYPE") == "HypPart1":
            # The joined word is only as sure as its second half.
            for following in elements[position + 1 : position + 2]:
                words += list(following.iter("{*}String"))[:1]
        box = _box(element, size)
        if above and _parts_blocks(*above, element, box):
            yield Line("")
        yield Line(text, all(_is_sure(word, unrated_is_sure) for word in words), box)
        above = element, box


def _parts_blocks(
    upper: etree._Element, upper_box: Box | None, lower: etree._Element, lower_box: Box | None
) -> bool:
    if upper.getparent() is not lower.getparent():
        return True
    # ALTO's boxes hug the letters, so ordinary leading is nearly a line of its own.
    return bool(upper_box and lower_box and is_gap(upper_box, lower_box, 1.2))


def _wording(line: etree._Element) -> str:
    """A word broken at the line's end stands whole on this line, when the file gives it whole."""
    words: list[str] = []
    joined = False
    for element in line.iter("{*}String", "{*}HYP"):
        whole, part = element.get("SUBS_CONTENT"), element.get("SUBS_TYPE")
        if etree.QName(element).localname == "HYP":
            if words and not joined and not words[-1].endswith(("-", "¬", "⸗", "\xad")):
                words[-1] += "-"
        elif not (whole and part == "HypPart2"):
            joined = bool(whole and part == "HypPart1")
            words.append(whole if whole and joined else element.get("CONTENT", ""))
    return " ".join(words).strip()


def _is_sure(word: etree._Element, unrated_is_sure: bool) -> bool:
    if word.get("WC") is None or word.get("CS") in ("true", "1"):  # CS: a person corrected it
        return unrated_is_sure or word.get("CS") in ("true", "1")
    confidence = _number(word, "WC") or 0
    # Some programs write per cent, against the schema.
    return (confidence / 100 if confidence > 1 else confidence) >= SURE_WORD


def _size(page: etree._Element, lines: list[etree._Element]) -> tuple[float, float]:
    """The page's width and height. They are optional, and then the text's reach stands for them."""
    outlines = [outline for line in lines if (outline := _outline(line))]
    width = _number(page, "WIDTH") or max((each[2] for each in outlines), default=1) * 1.1
    height = _number(page, "HEIGHT") or max((each[3] for each in outlines), default=1) * 1.1
    return width, height


def _box(line: etree._Element, size: tuple[float, float]) -> Box | None:
    if not (outline := _outline(line)):
        return None
    left, top, right, bottom = (
        min(side / whole, 1) for side, whole in zip(outline, size * 2, strict=True)
    )
    return left, top, right, bottom


def _outline(line: etree._Element) -> Box | None:
    """In the file's own units. Some programs place only the words."""
    if own := _edges(line):
        return own
    words = [edges for word in line.iter("{*}String") if (edges := _edges(word))]
    if not words:
        return None
    lefts, tops, rights, bottoms = zip(*words, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _edges(element: etree._Element) -> Box | None:
    left, top, width, height = (
        _number(element, key) for key in ("HPOS", "VPOS", "WIDTH", "HEIGHT")
    )
    if left is None or top is None or not (width and height):
        return None
    return left, top, left + width, top + height


def _number(element: etree._Element, attribute: str) -> float | None:
    try:
        value = float(element.get(attribute, "").replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) and value >= 0 else None
