"""Bytes into text, in the encodings that Czech libraries use, whatever the file claims."""

import codecs
import re
import unicodedata
from collections import Counter
from functools import cache

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.messages import tr

MARC8 = "marc-8"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = ("cp1250", "iso8859-2")
_LEGACY = (*_CODE_PAGES, MARC8)
_SAMPLE = 200_000
_MARC8_ESCAPE = re.compile(rb"\x1b(?:[(,)-][2-4BNQS]|[(,)-]!?E|\$[,)-]?1|[gbp][ -~]{1,20}\x1bs)")
_ACCENTS_FIRST = re.compile("([\u0300-\u036f\ufe20-\ufe2f]+)([^\x00-\x1f])")
_CZECH = frozenset("áčďéěíňóřšťúůýž")
_EUROPEAN = frozenset("äöüßľĺŕôąćęłńśźżőűàâçèêëîïñùûåøæœãõìòėāēīūășțşţđ")
_PUNCTUATION = frozenset("„“”‚‘’–—…©®°§«»‡×\xa0")
# What a wrong code page makes of words: a sign inside one, a capital inside one, a lone Š for ©.
_MISREAD = re.compile(
    r"[^\W\d_][©«»®][^\W\d_]|[©®][a-zá-ž]|[a-z][À-ÞŠŽŤ]|[éčâ][A-Z][a-z]"
    r"|\b[ŠŽŤť](?![\w.])|\b[ŠŽŤť][A-Z][a-z]"
)


class _DoubtfulRecord(Record):
    __slots__ = ("question",)
    question: str


def encoding_doubt(record: Record) -> str | None:
    """The question for a record whose bytes read plausibly in more than one encoding."""
    return record.question if isinstance(record, _DoubtfulRecord) else None


def with_encoding_doubt(record: Record, question: str | None) -> Record:
    """The same leader and fields, as a record for which `encoding_doubt` gives `question`."""
    if question is None:
        return record
    doubtful = _DoubtfulRecord(force_utf8=True)
    doubtful.leader, doubtful.fields, doubtful.question = record.leader, record.fields, question
    return doubtful


def codec_name(encoding: str) -> str:
    """The canonical name of an encoding that the user gave."""
    if re.fullmatch(r"marc[-_ ]?8|ansel", encoding.strip().lower()):
        return MARC8
    try:
        name = codecs.lookup(re.sub(r"(?i)^win-?(?=\d)", "cp", encoding.strip())).name
        b"test".decode(name, "replace")  # refuses the codecs that are not for text, such as zlib
    except (LookupError, ValueError):
        known = "utf-8, utf-16, cp1250, iso-8859-2, marc-8"
        raise InputError(
            tr(
                f"Kódování „{encoding}“ neznám. Zkuste jedno z těchto: {known}.",
                f'The encoding "{encoding}" is unknown. Try one of these: {known}.',
            )
        ) from None
    return "utf-8" if name == "utf-8-sig" else name


def evident_encoding(data: bytes, encoding: str | None = None) -> tuple[str | None, int]:
    """The encoding that needs no guess, if any, and the length of the byte-order mark.

    A mark outranks the user's `encoding`, which may be meant for another of several files.
    """
    given = codec_name(encoding) if encoding else None
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name, len(mark)
    if given in (None, "utf-16"):
        # In UTF-16, every other byte of Latin, Greek and Cyrillic text is below 5.
        even, odd = (sum(byte < 5 for byte in data[start:2000:2]) for start in (0, 1))
        half = min(len(data), 2000) / 2
        if max(even, odd) > half * 0.6 and min(even, odd) < half * 0.2:
            return "utf-16-le" if odd > even else "utf-16-be", 0
    return {"utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(given or "", given), 0


def guess_encoding(data: bytes, *, likely: str | None = None) -> str:
    """UTF-8 if the bytes allow it, else what reads most like words; `likely` wins a close call."""
    if b"\x1b" in data and data.isascii() and _MARC8_ESCAPE.search(data):
        return MARC8
    if likely in _CODE_PAGES and _fits(data, likely):
        return likely
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    if not faults:
        return "utf-8"
    sound = len(text) - len(text.encode("ascii", "ignore")) - faults
    # Two letters of a code page seldom form a UTF-8 sequence, so this is UTF-8 with some damage.
    if sound > faults:
        return "utf-8"
    if _MARC8_ESCAPE.search(data):
        return MARC8
    start = max(0, len(data) - len(data.lstrip(bytes(range(128)))) - 20)
    sample = data[start : start + _SAMPLE]
    return max(_LEGACY, key=lambda name: _plausibility(sample, name) + 1.5 * (name == likely))


def _fits(data: bytes, code_page: str) -> bool:
    """Whether all that is not ASCII is ordinary there; that spares weighing the alternatives."""
    return not (data.isascii() or b"\x1b" in data or data.translate(None, _ordinary(code_page)))


@cache
def _ordinary(code_page: str) -> bytes:
    # No Ä, Ĺ or Ă, which open UTF-8 sequences, and no ä, â or ę, which are accents in MARC-8.
    letters = "".join(_CZECH)
    return bytes(range(128)) + f"{letters}{letters.upper()}öüß„“–".encode(code_page, "ignore")


def _plausibility(data: bytes, encoding: str) -> int:
    text = decode_as(data, encoding, "replace")
    score = -4 * len(_MISREAD.findall(text))
    for character, count in Counter(re.findall("[^\x00-\x7f]", text)).items():
        if character.lower() in _CZECH:
            score += 2 * count
        elif character.lower() in _EUROPEAN:
            # In MARC-8 it takes two bytes that fit together, which is better evidence than one.
            score += count * (2 if encoding == MARC8 else 1)
        elif character in _PUNCTUATION:
            score += count
        elif character < "\xa0" or character == "\ufffd":
            score -= 10 * count
        elif not character.isalpha():
            score -= 2 * count
    return score


def decode_as(data: bytes, encoding: str, errors: str = "strict") -> str:
    """`bytes.decode` that also knows MARC-8."""
    if encoding != MARC8:
        return data.decode(encoding, errors)
    if _MARC8_ESCAPE.search(data):
        return _decode_other_scripts(data, errors)
    text = codecs.charmap_decode(data, errors, _ansel())[0]
    return unicodedata.normalize("NFC", _ACCENTS_FIRST.sub(r"\2\1", text))


@cache
def _ansel() -> dict[int, int]:
    from pymarc.marc8_mapping import CODESETS

    latin = {byte: code for byte, (code, _) in CODESETS[0x45].items()}
    return {byte: byte for byte in range(128)} | latin


def _decode_other_scripts(data: bytes, errors: str) -> str:
    from pymarc.marc8 import MARC8ToUnicode

    parts = []
    converter = MARC8ToUnicode(quiet=True)
    # pymarc reads the three-byte escapes reliably, so the other spellings are turned into those.
    data = re.sub(rb"\x1b([gbp])", rb"\033(\1", data.replace(b"\x1bs", b"\x1b(B"))
    data = re.sub(rb"(\x1b[(,)-])!E", rb"\1E", data)
    # It drops control characters, and with them the structure of a record or a page.
    for position, part in enumerate(re.split(rb"(\x1f[!-~]?|[\t\n\r\x1d\x1e])", data)):
        if position % 2:
            parts.append(part.decode("ascii"))
            if part[0] != 0x1F:
                converter = MARC8ToUnicode(quiet=True)
            continue
        try:
            parts.append(converter.translate(part))
        except (IndexError, TypeError):
            if errors == "strict":
                start = data.find(part)
                raise UnicodeDecodeError(MARC8, data, start, start + 1, "bad escape") from None
            parts.append("\ufffd")
    return "".join(parts)


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """The text of a file, with composed accents and `\\n` for every kind of line end."""
    evident, mark = evident_encoding(data, encoding)
    data = data[mark:]
    name = evident or guess_encoding(data)
    try:
        text = decode_as(data, name, "strict" if encoding and not mark else "replace")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            tr(
                f"Text není v kódování {name} (řádek {line}). Zkuste vynechat --encoding.",
                f"The text is not in the encoding {name} (line {line}). Try without --encoding.",
            )
        ) from None
    return unicodedata.normalize("NFC", re.sub(r"\r\r?\n|\r", "\n", text.replace("\ufeff", "")))
