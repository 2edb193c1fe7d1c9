"""MARCXML and Aleph's oai_marc in any envelope, each record parsed as a document of its own."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from pymarc import Field, Record

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.formats import building, limits, plain_xml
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
from titulka.formats.limits import UnusableFileError

if TYPE_CHECKING:
    from lxml.etree import _Element

HEADER = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
)
FOOTER = b"</collection>\n"

_BOUNDARY = re.compile(rb"<(?:!--|(/?)(?:[\w.-]{1,40}:)?(?:record|oai_marc)(?:\s[^<>]{0,2000})?>)")
_MARC = re.compile(rb"<(?:[\w.-]{1,40}:)?(?:leader|controlfield|datafield|fixfield|varfield)[\s>]")
_COMMENT = re.compile(rb"<!--(?:[^-]++|-(?!-))*+-->")
_COMMENT_BYTES = limits.MEGABYTE
_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]{0,40}):[\w.-]", re.ASCII)
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_REFERENCE = re.compile(r"<!\[CDATA\[[^\]]*\]\]>|&(#[0-9]{1,7};|#x[0-9a-fA-F]{1,6};|\w{1,30};)?")
_CODES = frozenset(map(chr, range(0x21, 0x7F)))


def recognises(head: bytes) -> bool:
    return bool(_MARC.search(head) or re.match(rb"\s*<(?:[?!]|html|[\w:-]+\s+xmlns)", head))


def declared_encoding(head: bytes) -> str | None:
    found = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", head)
    return found[1].decode() if found else None


def cut(blocks: Iterable[bytes]) -> Iterator[Piece]:
    """Each stretch between record tags that holds MARC; envelopes and deletions hold none."""
    line, opened, in_collection = 1, False, None
    for stretch, opens, closes in _stretches(blocks):
        if in_collection is None:
            _refuse_entities(stretch)
            in_collection = b"collection" in stretch
        content = stretch if opened or b"<!--" not in stretch else _COMMENT.sub(b"", stretch)
        # A file cut between two records has lost some too, though none is left half-written.
        unclosed = not (opens or closes) and (opened or in_collection) and b"</" not in stretch
        if (
            _MARC.search(content)
            or (opened and closes and stretch.count(b"<") == 2)  # an empty record
            or (unclosed and not re.search(rb"/>\s*$", stretch))
        ):
            yield line, stretch
        line += stretch.count(b"\n")
        opened = opens


def _stretches(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool, bool]]:
    """The file in parts, each saying whether a start tag follows it or an end tag closes it."""
    data, scanned, opened, unended = b"", 0, False, False
    for block in chain(blocks, [None]):
        data += block or b""
        start = 0
        is_usual = b"!--" not in data and b"oai_marc" not in data
        while found := (_record_tag if is_usual else _BOUNDARY.search)(data, scanned):
            scanned = found.end()
            if found[0] != b"<!--":
                opened, unended = not found[1], False
                stop = found.start() if opened else scanned
                yield data[start:stop], opened, not opened
                start = stop
            # Records may be commented out, but a comment left open must not swallow the rest.
            elif opened or unended:
                continue
            elif (end := data.find(b"-->", scanned, scanned + _COMMENT_BYTES)) >= 0:
                scanned = end
            elif block is not None and len(data) < scanned + _COMMENT_BYTES:
                scanned = found.start()
                break
            else:
                unended = True
        else:
            scanned = max(scanned, len(data) - 2100)  # a tag may straddle two blocks
        data, scanned = data[start:], scanned - start
        limits.check_unbroken(len(data))
    yield data, False, False


def _record_tag(data: bytes, start: int) -> re.Match[bytes] | None:
    """The next start or end of a record. Finding its name is far quicker than trying every tag."""
    while (name := data.find(b"record", start)) >= 0:
        opening = data.rfind(b"<", start, name)
        if opening >= 0 and (found := _BOUNDARY.match(data, opening)):
            return found
        start = name + 1
    return None


def _refuse_entities(prolog: bytes) -> None:
    if b"<!ENTITY" in prolog:
        raise UnusableFileError(
            tr(
                "XML deklaruje entity (<!ENTITY>), které Titulka z bezpečnostních důvodů nečte",
                "the XML declares entities (<!ENTITY>), which for safety Titulka does not read",
            )
        )


def parse(text: str, tags: Tags, repairs: list[str]) -> Record:
    if plain := plain_xml.leader_and_fields(text, tags):
        record = building.make_record(*plain, repairs)
        building.tidy(record, repairs)
        return record
    return _parse_with_lxml(text, tags, repairs)


def _parse_with_lxml(text: str, tags: Tags, repairs: list[str]) -> Record:
    from lxml import etree

    if not text.strip():
        raise BrokenRecordError(
            tr("soubor zde končí bez </collection>", "the file ends here, without </collection>")
        )
    try:
        element = _element(text, text[: text.find(">")])
    except (etree.XMLSyntaxError, ValueError):
        mended = _mended(text)
        try:
            element = _element(mended, mended)
        except etree.XMLSyntaxError as error:
            if not re.search(r"</[\w:.-]*(?:record|oai_marc)\s*>$", text):
                raise BrokenRecordError(tr("je useknutý", "it is cut short")) from None
            cause = re.sub(r",? line \d+(, column \d+)?", "", error.msg).strip()
            raise BrokenRecordError(
                tr(f"není správně utvořené XML ({cause})", f"its XML is malformed ({cause})")
            ) from None
        if mended != text:
            repairs.append(
                tr("opraveny znaky, které XML nedovoluje", "characters that XML forbids mended")
            )
    return _record(element, tags, repairs)


def _element(text: str, prefixed: str) -> "_Element":
    from lxml import etree

    # The wrapper stands for the ancestors that declared the prefixes. Inside it a DOCTYPE is a
    # syntax error, so no entity can be declared, expanded or loaded.
    prefixes = set(_PREFIX.findall(prefixed)) - {"xml", "xmlns"}
    declarations = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
    wrapper = etree.fromstring(f"<record{declarations}>{text}</record>".encode())
    return wrapper[0] if len(wrapper) == 1 else wrapper


def _mended(text: str) -> str:
    """Undo what exports get wrong: control characters, a bare &, HTML's entities, `<<Der >>`."""
    from html.entities import html5

    def reference(found: re.Match[str]) -> str:
        name = found[1]
        if found[0].startswith("<"):
            return found[0]
        if name and name[0] == "#":
            code = int(name[2:-1], 16) if name[1] == "x" else int(name[1:-1])
            return "" if code > 0x10FFFF or _ILLEGAL.match(chr(code)) else found[0]
        return _escaped(html5[name]) if name in html5 and name != "quot;" else _literal(found[0])

    text = _REFERENCE.sub(reference, _ILLEGAL.sub("", re.sub("[\v\f]", " ", text)))
    return re.sub("<<([^<>]{1,40})>>", r"&lt;&lt;\1&gt;&gt;", text)


def _literal(reference: str) -> str:
    return reference if reference == "&quot;" else "&amp;" + reference[1:]


def record_from_element(element: "_Element") -> Record:
    """The record in an lxml MARCXML `record` or `oai_marc` element, in any namespace."""
    try:
        return _record(element, None, [])
    except BrokenRecordError as error:
        raise InputError(
            tr(f"Záznam nelze přečíst: {error}.", f"The record cannot be read: {error}.")
        ) from None


def _record(element: "_Element", tags: Tags, repairs: list[str]) -> Record:
    leader = None
    fields: list[Field] = []
    for child in element.iterchildren("*"):
        tag = child.get("tag")
        if (
            tags is not None
            and tag
            and len(tag) == 3
            and tag not in tags
            and tag not in LEADER_TAGS
        ):
            continue
        kind = str(child.tag).rpartition("}")[2]
        if kind == "leader":
            leader = _text(child)
        elif kind in ("datafield", "varfield", "controlfield", "fixfield"):
            tag = building.checked_tag(tag or child.get("id"))
            if tag in LEADER_TAGS:
                leader = leader or _text(child)
            elif tags is not None and tag not in tags:
                continue
            elif kind in ("controlfield", "fixfield") or (tag in CONTROL_TAGS and not len(child)):
                fields.append(_bare_field(tag, _text(child), repairs))
            else:
                fields.append(_data_field(tag, child, repairs))
        elif kind == "subfield" or child.find(".//{*}subfield") is not None:
            raise BrokenRecordError(
                tr(f"prvek <{kind}> není pole", f"its element <{kind}> is not a field")
            )
    # Only Aleph's own XML has marks for blanks; in MARCXML they are the record's, and stay.
    if leader and str(element.tag).endswith("oai_marc"):
        leader, dashes = building.leader_with_blanks(leader), "-" in leader
        for field in fields:
            if field.data:
                field.data = building.control_with_blanks(field.tag, field.data, dashes=dashes)
    record = building.make_record(leader, fields, repairs)
    building.tidy(record, repairs)
    return record


def _text(element: "_Element") -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""


def _bare_field(tag: str, text: str, repairs: list[str]) -> Field:
    if tag in CONTROL_TAGS or not tag.isdigit():
        return control_field(tag, text)
    return data_field(tag, "  ", building.checked_subfields(tag, [("", text)], repairs))


def _data_field(tag: str, element: "_Element", repairs: list[str]) -> Field:
    get = element.get
    indicators = (get("ind1") or get("i1") or " ")[0] + (get("ind2") or get("i2") or " ")[0]
    pairs = [
        (child.get("code") or child.get("label") or "", _text(child))
        for child in element.iterchildren("*")
    ]
    if (text := element.text) and not text.isspace():
        if not pairs and not tag.isdigit():
            return control_field(tag, text)
        pairs.insert(0, ("", text))
    for code, _ in pairs:
        if code not in _CODES:
            return data_field(tag, indicators, building.checked_subfields(tag, pairs, repairs))
    return data_field(tag, indicators, list(map(subfield, pairs)))


def find_id(text: str) -> str | None:
    found = re.search(r"""(?:tag|id)=["']001["']\s*>([^<]*)<""", text)
    return found[1] if found else None


def _escaped(text: str) -> str:
    return writable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _attribute(text: str) -> str:
    return text if text.isalnum() or text == " " else _escaped(text).replace('"', "&quot;")


def encode(record: Record, number: int) -> bytes:
    lines = ["<record>", f"  <leader>{_escaped(building.unicode_leader(record))}</leader>"]
    for field in record.fields:
        tag = _attribute(field.tag)
        if field.control_field:
            lines.append(f'  <controlfield tag="{tag}">{_escaped(field.data or "")}</controlfield>')
            continue
        first, second = _attribute(field.indicator1), _attribute(field.indicator2)
        lines.append(f'  <datafield tag="{tag}" ind1="{first}" ind2="{second}">')
        lines += [
            f'    <subfield code="{_attribute(code)}">{_escaped(value)}</subfield>'
            for code, value in field.subfields
        ]
        lines.append("  </datafield>")
    lines.append("</record>\n")
    return "\n".join(lines).encode()
