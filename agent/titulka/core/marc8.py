"""MARC-8 into Unicode, as YAZ reads it.

The code tables are pymarc's. Its converter is not used, because it silently turns what it does
not know into spaces, extended Cyrillic included.
"""

import codecs
import re
import unicodedata
from functools import cache

#: A switch of character set. The short forms are only believed when they are closed again.
ESCAPE = re.compile(rb"\x1b(?:[(,)-][2-4BNQS]|[(,)-]!?E|\$[,)-]?1|[gbp][ -~]{1,20}\x1bs)")

_ASCII, _ANSEL, _EAST_ASIAN = b"BE1"
_SWITCH = re.compile(rb"(\x1b(?:\$?[(,)-]!?[!-~]|\$1|[gbps])|\x1f[!-~]?|[\t\n\r\x1d\x1e])")
_ACCENTS_FIRST = re.compile("((?:\0.)++)([^\x00-\x1f])?", re.DOTALL)
_REFERENCE = re.compile(r"&#(?:[xX]([0-9a-fA-F]{2,6})|([0-9]{3,7}));")
# MARC-8 has a half of a tie or a double tilde over each letter; Unicode has one mark for both.
_DOUBLE_ACCENT = re.compile(
    "([\ufe20\ufe22])([\u0300-\u036f]{0,3}\\w[\u0300-\u036f]{0,3})[\ufe21\ufe23]"
)


def decode_marc8(data: bytes, errors: str = "strict") -> str:
    """The text, with composed accents and with character references resolved."""
    parts, offset = [], 0
    low, high = _ASCII, _ANSEL
    for position, part in enumerate(_SWITCH.split(data) if b"\x1b" in data else [data]):
        if not position % 2:
            try:
                parts.append(_characters(part, low, high, errors))
            except UnicodeDecodeError as error:
                at = offset + error.start
                raise UnicodeDecodeError("marc-8", data, at, at + 1, error.reason) from None
        elif not part.startswith(b"\x1b"):
            parts.append(part.decode("ascii"))
            if not part.startswith(b"\x1f"):  # every field starts in the default sets
                low, high = _ASCII, _ANSEL
        elif b")" in part[:-1] or b"-" in part[:-1]:
            high = part[-1]
        else:
            low = _ASCII if part == b"\x1bs" else part[-1]
        offset += len(part)
    return unicodedata.normalize("NFC", _accents_last(resolve_references("".join(parts))))


def _characters(data: bytes, low: int, high: int, errors: str) -> str:
    if low != _EAST_ASIAN:
        return codecs.charmap_decode(data, errors, _table(low, high))[0]
    table, characters = _character_set(low), []
    for found in re.finditer(rb"[!-~][ -~]{2}|[^!-~]|(.)", data):
        if len(found[0]) == 1 and not found[1]:
            characters.append(_characters(found[0], _ASCII, high, errors))
        elif (code := int.from_bytes(found[0])) in table or errors != "strict":
            characters.append(table.get(code, "\ufffd"))
        else:
            raise UnicodeDecodeError("marc-8", data, *found.span(), "no such character")
    return "".join(characters)


@cache
def _character_set(name: int) -> dict[int, str]:
    """An accent is marked by a NUL before it, until `_accents_last` moves it."""
    from pymarc.marc8_mapping import CODESETS

    return {
        byte: "\0" * is_accent + chr(code)
        for byte, (code, is_accent) in CODESETS.get(name, {}).items()
    }


@cache
def _table(low: int, high: int) -> dict[int, str]:
    """Any set may be put in either half, wherever its own table lists it."""
    table = {byte: chr(byte) for byte in (*range(1, 0x21), 0x7F)} | {0: ""}
    table |= {byte: text for byte, text in _character_set(_ANSEL).items() if byte < 0xA0}
    for name, half in ((low, 0), (high, 0x80)):
        characters = _character_set(name).items()
        table |= {b & 0x7F | half: text for b, text in characters if b < 256 and b & 0x7F > 0x20}
    return table


def _accents_last(text: str) -> str:
    # An accent with no letter after it must not fall on the one before.
    text = _ACCENTS_FIRST.sub(lambda found: (found[2] or " ") + found[1][1::2], text)
    return _DOUBLE_ACCENT.sub(lambda m: ("\u0361" if m[1] == "\ufe20" else "\u0360") + m[2], text)


def resolve_references(text: str) -> str:
    """`&#x2019;`, which stands for a character that MARC-8 lacks, as that character."""

    def character(found: re.Match[str]) -> str:
        code = int(found[1], 16) if found[1] else int(found[2])
        # MARC-8 has all of ASCII, so such a reference is somebody's text.
        is_character = 0x7F < code < 0xD800 or 0xDFFF < code <= 0x10FFFF
        return chr(code) if is_character else found[0]

    return _REFERENCE.sub(character, text) if "&#" in text else text
