"""Clears page text of what typesetting, OCR and copying leave in it, before any reader sees it."""

import html
import re
import unicodedata
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from titulka.core.page import Line, Page

#: Each accent that a font can set by itself: its combining form, and the letters that take it.
SPACING_ACCENTS = {
    "´": ("\u0301", "aceiılnorsuyz"),
    "`": ("\u0300", "aeiıou"),
    "ˆ": ("\u0302", "aeiıou"),
    "˜": ("\u0303", "ano"),
    "¯": ("\u0304", "aeiıou"),
    "˘": ("\u0306", "agiıu"),
    "˙": ("\u0307", "eiz"),
    "¨": ("\u0308", "aeiıouy"),
    "˚": ("\u030a", "au"),
    "˝": ("\u030b", "ou"),
    "ˇ": ("\u030c", "cdenrstz"),
    "¸": ("\u0327", "cst"),
    "˛": ("\u0328", "aeiu"),
}
_ACCENTS = "".join(SPACING_ACCENTS)
_LETTER = r"[^\W\d_ˆˇ]"  # Unicode counts those two accents as letters

# Ligatures, digraphs, the long s, full-width Latin, and the hyphens that look like the plain one.
_VARIANTS = {
    code: unicodedata.normalize("NFKC", chr(code))
    for code in (
        *range(0xFB00, 0xFB07),
        *range(0x01C4, 0x01CD),
        *range(0xFF21, 0xFF3B),
        *range(0xFF41, 0xFF5B),
        *map(ord, "Ĳĳſ"),
    )
} | dict.fromkeys(map(ord, "‐‑⸗"), "-")
_TERMINAL_CODE = re.compile(
    r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|[()][0-B])|[␛←]\[[\d;]*m"
)
# Anything but ASCII, composed Latin letters and common marks, which no step here would change.
_UNUSUAL = re.compile("[^ -~\xa0-\xac\xae-\u0130\u0134-\u017e„“”‚‘’–—…]")
# Of the rest, what a fault may start with.
_SUSPECT = re.compile(rf"[{_ACCENTS}&¬ÃÄÅĂĹÐÑ]|\(cid:")
_ENTITY = re.compile(r"&(?:amp;)*(#\d{1,7}|#[xX][\da-fA-F]{1,6}|[a-zA-Z][a-zA-Z\d]{1,30});")
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u034f\u061c\u200b-\u200f\u202a-\u202e"
    "\u2060-\u2069\ufe00-\ufe0f\ufeff]"
)
# What stands where a letter was lost: a code page's byte, or a font's own number for a glyph.
_LOST_LETTER = re.compile(
    rf"[\x08\x80-\x84\x86-\x9f\ufffd]|\(cid:\d|{_LETTER}[\ue000-\uf8ff]|[\ue000-\uf8ff][a-z]"
)
_ARTICLE_MARKS = re.compile(r"(?<!\S)¬([^\s¬]{1,6} ?)¬")
# OCR programs write ¬ for a hyphen that divides a word; PDFium writes U+0002 or U+FFFE.
_DIVISION_AT_END = re.compile(r"(?<=\w)-?[¬\xad\x02\ufffe]\s*$")
_DIVISION_INSIDE = re.compile(rf"(?<={_LETTER})(?:¬ ?|\xad )(?=({_LETTER}))")
_ACCENT = re.compile(f"[{_ACCENTS}]")
_APOSTROPHE = re.compile(
    rf"(?<={_LETTER})[´`](?=(?:s|t|d|m|ll|re|ve)\b)"  # Alice´s
    rf"|\b((?:[cdjlmnost]|\w{{0,6}}qu|(?:a|da|de|ne|su)ll|un))[´`](?={_LETTER})",  # L´étranger
    re.IGNORECASE,
)
# UTF-8 that was read in a code page: the first byte of a letter, then a sign. `Ã©`, `Ĺ™`, `â€™`.
_MISREAD_UTF8 = re.compile(
    rf"[ÃÄÅĂĹÐÑ](?:[€‚ƒ†‡‰˜™¡-ª¬-µ·-º¼-¿ˇ˘˛˝]|[„…‹›‘“”–—«»](?={_LETTER}))|â€"
    r"|(?<=[a-z])[ÃÄÅĂĹ][^\x00-\x7f]"
)
_CONJUNCTIONS = "a|als|and|bis|eller|en|és|et|i|ja|nebo|och|oder|of|og|or|sowie|to|und|wie|zu[mr]?"
# Compiled on first use, which spares most commands the time.
_STRAY = (
    rf"[{_ACCENTS}¬¤¦\\\x00-\x08\x0e-\x1f\x7f-\x9f\ue000-\uf8ff\ufb00-\ufb06\ufffc-\uffff\u2500-\u25ff]"
    r"|&#?\w{2,30};|\(cid:\d|</?[a-z]{1,6} ?/?>|\[[\d;]+m"
    r"|(?:^|[\W\d])[\u0300-\u036f]"  # an accent with no letter under it
    rf"|{_LETTER}[~_©®§¶°±¹³»«]{_LETTER}|[|^{{}}]"
    rf"|{_LETTER}-$|{_LETTER}\?[a-zà-ž]"  # half a word; a letter that an export could not write
    r"|[a-zA-Z][\u0370-\u04ff]|[\u0400-\u04ff][a-zA-Z]"
    # Escapes: an entity without its semicolon, and those of addresses, e-mail and spreadsheets.
    r"|&(?i:#\w|nbsp|amp\b|quot|apos|[lr][sd]quo|.(?:acute|grave|circ|uml|caron|tilde|cedil))"
    r"|[%=](?:[C-E][\dA-F][%=]|20\b)|[a-z]%20|_x[\dA-F]{4}_"
    # A divided word, unless it shares its end with the next (`Kinder- und Hausmärchen`).
    rf"|{_LETTER}[-=–−] (?!(?:{_CONJUNCTIONS})\b)[a-zß-ž]"
    r"|(?:^| )(?:\w ){4}\w\b|(?:^| )[fF](?:l|f[il]?) [a-z]"  # spaced letters; a ligature set apart
    rf"|{_LETTER}{{3}}(?:[¹²³⁰⁴-⁹]|\*$)"  # a footnote's mark
    rf"""|(?:^|[ '’])[?@]{_LETTER}|[a-z][,"][a-z]| # \D|[\u2200-\u23ff\u2600-\u27bf\U0001f000-\U0001faff]"""
)
#: Mending one fault can uncover another, such as an entity that stands for a ligature.
_MOST_PASSES = 4


def normalised(page: Page) -> Page:
    """The page with its text as it was printed. Every line keeps its number.

    A word divided at the end of a line ends there in a plain hyphen. A line that could be mended
    only by a guess is no longer sure.
    """
    for _ in range(_MOST_PASSES):
        lines = _mended(page.lines)
        if lines == page.lines:
            break
        page = replace(page, lines=lines)
    return page


def has_stray_marks(title: str) -> bool:
    """Whether a title holds what no book prints: an entity, a detached accent, half a word."""
    return bool(re.search(_STRAY, title)) or has_misread_utf8(title)


def has_misread_utf8(text: str) -> bool:
    return bool(_MISREAD_UTF8.search(text))


@lru_cache(maxsize=64)
def tidy(text: str) -> str:
    """One line with composed accents and single spaces, and without codes or unseen characters."""
    if _UNUSUAL.search(text):
        text = _INVISIBLE.sub("", _TERMINAL_CODE.sub("", text)).translate(_VARIANTS)
        text = unicodedata.normalize("NFC", re.sub("ı(?=[\u0300-\u030c])", "i", text))
    return " ".join(text.split())


def accented(letter: str, accent: str) -> str:
    """`letter` with one of the `SPACING_ACCENTS` on it. TeX sets an accent on a dotless i."""
    return unicodedata.normalize("NFC", letter.replace("ı", "i") + SPACING_ACCENTS[accent][0])


def _mended(lines: tuple[Line, ...]) -> tuple[Line, ...]:
    texts = [line.text for line in lines]
    whole = " ".join(filter(None, texts))
    if not (_UNUSUAL.search(whole) or _SUSPECT.search(whole)) and whole == " ".join(whole.split()):
        return lines
    texts = _read_as_utf8(texts)
    # Where accents stand beside their letters, `l´aska` is láska, not an elision.
    has_loose_accents = any(_has_loose_accent(text) for text in texts)
    mended = []
    for line, given in zip(lines, texts, strict=True):
        text = _without_codes(given)
        sure = line.sure and not (_LOST_LETTER.search(given) or _MISREAD_UTF8.search(given))
        if _ACCENT.search(text):
            if not has_loose_accents:
                sure = sure and not re.search("[´`][aeiouy]", text)  # l´amour, or d´esir
                text = _APOSTROPHE.sub(r"\1'", text)
            elif (guess := _with_accents_placed(text)) != text:
                text, sure = guess, False
        mended.append(
            line if (text, sure) == (line.text, line.sure) else Line(text, sure, line.box)
        )
    return tuple(mended)


def _read_as_utf8(texts: list[str]) -> list[str]:
    """Undoes a reading of UTF-8 in a code page, if that explains every letter of the page."""
    if any(_MISREAD_UTF8.search(text) for text in texts):
        for code_page in ("cp1252", "cp1250", "iso8859-2"):
            with suppress(UnicodeError):
                return [_bytes_of(text, code_page).decode() for text in texts]
    return texts


def _bytes_of(text: str, code_page: str) -> bytes:
    # Windows passes on the bytes that its code pages leave undefined.
    return b"".join(each.encode("latin-1" if each < "\xa0" else code_page) for each in text)


def _without_codes(text: str) -> str:
    if "&" in text:
        text = _ENTITY.sub(_character_of, text)
    if "¬" in text or not text.isprintable():
        text = _ARTICLE_MARKS.sub(r"\1", _TERMINAL_CODE.sub("", text))
        text = _DIVISION_AT_END.sub("-", text)
        text = _DIVISION_INSIDE.sub(lambda found: "" if found[1].islower() else found[0], text)
    return tidy(text)


def _character_of(entity: re.Match[str]) -> str:
    # `html.unescape` would also read the start of an unknown name: `&notes;` as `¬es;`.
    character = html.unescape(f"&{entity[1]};")
    return character if len(character) == 1 else entity[0]


def _has_loose_accent(text: str) -> bool:
    if not _ACCENT.search(text):
        return False
    rest = _APOSTROPHE.sub(r"\1'", text)
    return _with_accents_placed(rest) != rest


def _with_accents_placed(text: str) -> str:
    """Puts each accent on the letter after it, as TeX orders them, or else on the one before."""
    characters = ["", *text, ""]
    is_quoting = "'" in text or "’" in text
    for position, accent in enumerate(characters):
        if accent not in SPACING_ACCENTS:
            continue
        before, after = position - 1, position + 1
        if accent == "`" and is_quoting and (before == 0 or characters[before] == " "):
            continue  # an opening quotation mark, as in `Emma'
        for place in (before, after) if accent in "¸˛" else (after, before):
            letter = characters[place]
            if letter and letter.lower() in SPACING_ACCENTS[accent][1]:
                characters[place], characters[position] = accented(letter, accent), ""
                break
    return "".join(characters)
