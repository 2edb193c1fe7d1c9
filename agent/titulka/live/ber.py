"""The little of BER that Z39.50 needs, on asn1crypto's reader and writer of single elements."""

from dataclasses import dataclass

from asn1crypto import parser

from titulka.live.trouble import nonsense

UNIVERSAL, CONTEXT = 0, 2
INTEGER, OBJECT_ID, EXTERNAL, SEQUENCE = 2, 6, 8, 16

# No message of a search has longer lists than this, and reading one costs its length squared.
_MOST_CHILDREN = 1000


@dataclass(frozen=True)
class Element:
    """Whatever is missing or malformed in it raises `SourceTrouble` when it is asked for."""

    tag_class: int
    is_constructed: bool
    tag: int
    content: bytes

    @property
    def number(self) -> int:
        if self.is_constructed or not 0 < len(self.content) <= 8:
            raise nonsense(f"BER [{self.tag}]")
        return int.from_bytes(self.content, signed=True)

    def children(self) -> list["Element"]:
        if not self.is_constructed:
            raise nonsense(f"BER [{self.tag}]")
        found: list[Element] = []
        rest = self.content
        while rest:
            first = first_element(rest)
            if first is None or len(found) == _MOST_CHILDREN:
                raise nonsense(f"BER [{self.tag}]")
            found.append(first[0])
            rest = rest[first[1] :]
        return found

    def find(self, tag: int, tag_class: int = CONTEXT) -> "Element | None":
        return next((c for c in self.children() if (c.tag_class, c.tag) == (tag_class, tag)), None)

    def child(self, tag: int, tag_class: int = CONTEXT) -> "Element":
        found = self.find(tag, tag_class)
        if found is None:
            raise nonsense(f"BER [{self.tag}] [{tag}]")
        return found


def first_element(data: bytes) -> tuple[Element, int] | None:
    """The element that `data` begins with, and its size; None if it is not all there yet."""
    try:
        tag_class, constructed, tag, header, content, trailer = parser.parse(data)
    except ValueError as error:
        if str(error).startswith("Insufficient data"):
            return None
        raise nonsense("BER") from None
    if tag > 0xFFFF:
        raise nonsense("BER")
    size = len(header) + len(content) + len(trailer)
    return Element(tag_class, bool(constructed), tag, content), size


def primitive(tag: int, content: bytes, tag_class: int = CONTEXT) -> bytes:
    return bytes(parser.emit(tag_class, 0, tag, content))


def constructed(tag: int, *children: bytes, tag_class: int = CONTEXT) -> bytes:
    return bytes(parser.emit(tag_class, 1, tag, b"".join(children)))


def integer(tag: int, value: int) -> bytes:
    return primitive(tag, value.to_bytes(value.bit_length() // 8 + 1, signed=True))
