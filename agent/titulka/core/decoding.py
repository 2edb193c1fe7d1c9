"""Bytes into text, in the encodings that Czech libraries use, whatever the file claims."""

import codecs
import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.marc8 import ESCAPE, decode_marc8
from titulka.core.messages import tr
from titulka.core.spelling import WordCost, alphabets_cost, word_cost

MARC8 = "marc-8"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# The encodings that are told apart, each with how rare it is; costs are as in `spelling`.
_RARITY = {"cp1250": 0, "iso8859-2": 2, MARC8: 3, "cp1252": 6, "cp852": 14, "utf-8": 0}
# A reading that is not this much worse than the best one stays plausible.
_MARGIN = 7
# With more than this share of garbled words, the text is in some encoding that is not tried.
_MOST_GARBLED = 0.2
_PLAIN_ASCII = bytes(range(128)).replace(b"\x1b", b"")
_SAMPLE_BYTES, _SAMPLE_WORDS = 200_000, 300
_SUBFIELD_CODE = re.compile(rb"[\x1f$|_][a-z0-9]|\x87[a-z](?=[ A-Z\x80-\xde])")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{1,40}\.?")


class Guess(NamedTuple):
    """The encodings that give the most plausible text, the usual one first."""

    encodings: tuple[str, ...]
    #: An encoding that gives another text, which is plausible too.
    rival: str | None = None
    #: Whether even the best reading has much that is not words.
    is_garbled: bool = False

    @property
    def is_sure(self) -> bool:
        return not (self.rival or self.is_garbled)


class Decoded(NamedTuple):
    text: str
    #: The question to ask if the encoding is in doubt; all that is not ASCII is then unsure.
    doubt: str | None = None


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
    """The most plausible encoding; `likely` wins a close call."""
    return weigh_encodings(data, usual=[likely] if likely else ()).encodings[0]


def weigh_encodings(
    data: bytes, *, usual: Collection[str] = (), claims_marc8: bool = False
) -> Guess:
    """UTF-8 if the bytes allow it, else whatever reads most like words.

    `usual` are the encodings of the neighbouring records, which settle a close call. A leader's
    claim counts for less, as exports in code pages make it too.
    """
    for name in usual:
        if name in ("cp1250", "iso8859-2") and _is_plainly_czech(data, name):
            return Guess((name,))
    escaped = b"\x1b" in data and ESCAPE.search(data)
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - faults
    # Two letters of a code page seldom form a UTF-8 sequence, so this is UTF-8 with some damage.
    if sound > faults or not (faults or escaped):
        return Guess(("utf-8",))
    if escaped:
        return Guess((MARC8,))
    words, accented = _words(data)
    marc8_signs = 4 * (claims_marc8 and not usual) + _MARGIN * (b"&#x" in data)
    readings = dict(zip(_RARITY, zip(*map(_readings, accented), strict=True), strict=False))
    costs = {
        name: _RARITY[name]
        + sum(word.cost for _, word in reading)
        + alphabets_cost({word.alphabet for _, word in reading}, words)
        - (2 * _MARGIN if name in usual else marc8_signs if name == MARC8 else 0)
        for name, reading in readings.items()
    }
    ranked = sorted(costs, key=costs.__getitem__)
    if not ranked:
        return Guess(("cp1250",))
    best = readings[ranked[0]]
    same = tuple(name for name in ranked if readings[name] == best)
    rival = None
    for name in (name for name in ranked if name not in same):
        # The costs are rough, so a reading with nothing odd in it takes more to rule out.
        is_flawless = same[0] not in usual and not any(word.is_odd for _, word in readings[name])
        if costs[name] - costs[same[0]] < _MARGIN * (1 + is_flawless):
            rival = rival or name
    has_lost_bytes = any("\ufffd" in text for text, _ in best) and same[0] != "utf-8"
    garbled = sum(word.is_garbled for _, word in best)
    return Guess(same, rival, has_lost_bytes or garbled > len(best) * _MOST_GARBLED)


def _is_plainly_czech(data: bytes, code_page: str) -> bool:
    """Whether all that is not ASCII is Czech letters, which spares weighing most records."""
    letters = set(data.translate(None, _PLAIN_ASCII).decode(code_page, "replace").lower())
    return len(letters) > 3 and letters.issubset("áčďéěíňóřšťúůýžöü„“–")


def _words(data: bytes) -> tuple[set[bytes], list[bytes]]:
    """All the words of a sample, and in their order those that are not ASCII."""
    start = max(0, len(data) - len(data.lstrip(bytes(range(128)))) - 2000)
    sample = _SUBFIELD_CODE.sub(b" ", data[start : start + _SAMPLE_BYTES])
    words = dict.fromkeys(_WORD.findall(sample))
    return set(words), [word for word in words if not word.isascii()][:_SAMPLE_WORDS]


@lru_cache(maxsize=32768)
def _readings(word: bytes) -> tuple[tuple[str, WordCost], ...]:
    """The word in each of the encodings, with its cost."""
    texts = [decode_as(word, name, "replace") for name in _RARITY]
    costs = {text: word_cost(text) for text in set(texts)}
    return tuple((text, costs[text]) for text in texts)


def doubt_about(data: bytes, guess: Guess) -> str | None:
    """The question that a guess leaves open, with a word that shows it."""
    if guess.is_sure:
        return None
    name, words = guess.encodings[0], _words(data)[1]
    advice = tr(
        "Zkontrolujte písmena s diakritikou, nebo soubor uložte v UTF-8.",
        "Check the accented letters, or save the file as UTF-8.",
    )
    if guess.rival is None:
        shown = decode_as(words[0], name, "replace")
        return tr(
            f"Kódování se nepodařilo poznat; jako {name} dává text „{shown}“. {advice}",
            f'The encoding was not recognised; as {name}, the text reads "{shown}". {advice}',
        )
    pairs = ([decode_as(word, each, "replace") for each in (name, guess.rival)] for word in words)
    ours, theirs = next(pair for pair in pairs if pair[0] != pair[1])
    return tr(
        f"Kódování není jisté: má tu být „{ours}“ ({name}), nebo „{theirs}“ ({guess.rival})? {advice}",
        f'The encoding is uncertain: is it "{ours}" ({name}) or "{theirs}" ({guess.rival})? {advice}',
    )


def decode_as(data: bytes, encoding: str, errors: str = "strict") -> str:
    """`bytes.decode` that also knows MARC-8."""
    return decode_marc8(data, errors) if encoding == MARC8 else data.decode(encoding, errors)


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """The text of a file, with composed accents and `\\n` for every kind of line end."""
    return decode_with_doubt(data, encoding).text


def decode_with_doubt(data: bytes, encoding: str | None = None) -> Decoded:
    """`decode_text`, and whether the encoding stayed in doubt."""
    evident, mark = evident_encoding(data, encoding)
    data = data[mark:]
    guess = Guess((evident,)) if evident else weigh_encodings(data)
    name = guess.encodings[0]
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
    text = re.sub(r"\r\r?\n|\r", "\n", text.replace("\ufeff", ""))
    return Decoded(unicodedata.normalize("NFC", text), doubt_about(data, guess))
