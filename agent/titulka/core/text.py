"""Text as it is compared and as the union catalogue accepts it."""

import re
import unicodedata
from functools import lru_cache

_TYPOGRAPHIC = str.maketrans(
    dict.fromkeys("‘’‚‛′‹›", "'")
    | dict.fromkeys("“”„‟″", '"')
    | dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("\u00ad\ufeff\u200b\u200c\u200d\u2060", "")
    | {"…": "...", "ﬁ": "fi", "ﬂ": "fl", "ﬀ": "ff", "ﬃ": "ffi", "ﬄ": "ffl"}
)
_BEYOND_LATIN = re.compile("[^ -~À-ž]")
_REFUSED = re.compile("[\x00-\x1f\x7f-\x9f\u0300-\u036f\u2000-\u206f]")
# Letters that Unicode does not decompose, and apostrophes, which join rather than part words.
_UNDECOMPOSED = str.maketrans(
    dict(zip("łøđðħıʼ", "loddhi'", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th"}
    | dict.fromkeys("'‘’`´ʹʺʻʼʾʿ\u00ad\ufeff\u200b", "")
)
_ANY_UNDECOMPOSED = re.compile(f"[{''.join(map(chr, _UNDECOMPOSED))}]")
_ACCENTS = re.compile("[\u0300-\u036f\ufe20-\ufe2f]")
_NOT_WORD = re.compile(r"[\W_]+")
_OTHER_SCRIPT = re.compile(r"[^\W\d_a-zA-Z\u00aa-\u02ff\u1e00-\u1eff]")
_DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
#: Words marked as not for sorting, in its one group: Aleph's `<<Der >>`, MARC 21's and UNIMARC's
#: control characters, and the `¬Der¬` of German catalogues.
NONFILING = re.compile(r"(?:<<|[\x88\x98]|(?<![^\W_])¬(?=[\w'’]))(.{0,200}?)(?:>>|[\x89\x9c¬])")


@lru_cache(maxsize=16384)
def fold(text: str) -> str:
    """A key that ignores accents, letter case and punctuation: `Pýcha, a…` → `pycha a`."""
    lowered = text.casefold()
    if not lowered.isascii():
        lowered = _ACCENTS.sub("", unicodedata.normalize("NFKD", _respelt(lowered)))
    if lowered.isascii() and lowered.isalnum():
        return lowered
    return _NOT_WORD.sub(" ", _respelt(lowered)).strip()


def _respelt(text: str) -> str:
    # Searching is several times quicker than translating, and seldom finds any.
    return text.translate(_UNDECOMPOSED) if _ANY_UNDECOMPOSED.search(text) else text


def similarity(first: str, second: str) -> float:
    """From 0 to 100. rapidfuzz takes a tenth of a command's start, and most books do without it."""
    from rapidfuzz.fuzz import ratio

    return ratio(first, second)


def plain(text: str) -> str:
    """Replace what the union catalogue refuses: typographic marks, loose accents, odd spaces."""
    if not _BEYOND_LATIN.search(text):
        return " ".join(text.split())
    text = unicodedata.normalize("NFC", without_direction_marks(text))
    spaced = " ".join(text.translate(_TYPOGRAPHIC).split())
    return _REFUSED.sub("", spaced)


def is_capitals(text: str) -> bool:
    letters = (character for character in text if character.isalpha() and character != "ß")
    return all(map(str.isupper, letters)) and sum(map(str.isalpha, text.replace("ß", ""))) > 1


def has_other_script(text: str) -> bool:
    """Whether any letter is outside the Latin script."""
    return bool(_OTHER_SCRIPT.search(text))


def without_nonfiling_marks(text: str) -> str:
    """`<<Der >>Engel` → `Der Engel`."""
    if "<<" not in text and "¬" not in text and text.isprintable():
        return text
    return NONFILING.sub(r"\1", text)


def without_direction_marks(text: str) -> str:
    """Text without the invisible marks that editors for right-to-left scripts leave in it."""
    return text if text.isprintable() else _DIRECTION_MARKS.sub("", text)


def capitalised(text: str) -> str:
    """Raise the first letter, looking past opening quotes and brackets."""
    for position, character in enumerate(text):
        if character.isalnum():
            return text[:position] + character.title() + text[position + 1 :]
    return text
