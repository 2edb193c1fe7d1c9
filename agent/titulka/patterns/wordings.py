"""The wordings of title pages, compiled from their table, and the languages that they name."""

import re
from collections import Counter
from functools import cache, lru_cache

from titulka.core.resources import code_table
from titulka.core.text import fold

YEAR = r"\b(?:1[5-9]|20)\d\d\b"
_SMALL = "a-zà-ÿčďěňřšťůž"
CAPITAL = rf"[^\W\d_{_SMALL}]"
#: What a title or a name may open with: a capital or a digit.
OPENER = rf"[^\W{_SMALL}]"

_LETTERS = {"cze": "ěřů", "slo": "ľôĺ", "pol": "ąęłńśźż", "ger": "ßü", "swe": "å", "spa": "ñ¿"}


@cache
def wording(*path: str) -> re.Pattern[str]:
    """The alternatives at `path` in the table as one whole-word pattern, for shadowed text."""
    entry = code_table("wordings")
    for key in path:
        entry = entry[key]
    joined = entry if isinstance(entry, str) else "|".join(entry)
    return loose(rf"(?<!\w)(?:{joined})(?:(?<=\.)|(?!\w))")


@cache
def loose(pattern: str) -> re.Pattern[str]:
    """Compile on first use, a space standing for one space or line break."""
    return re.compile(pattern.replace(" ", r"\s"))


def is_genre(text: str) -> bool:
    """Whether `text` only names a genre, as the subtitle `román` does."""
    return bool(wording("genres").fullmatch(fold(text)))


@cache
def function_words(language: str | None = None) -> frozenset[str]:
    table: dict[str, str] = code_table("wordings")["function_words"]
    return frozenset(" ".join([table.get(language, "")] if language else table.values()).split())


@cache
def given_names() -> frozenset[str]:
    return frozenset(code_table("given-names")["names"].split())


@cache
def _beginnings() -> list[tuple[str, str]]:
    found = [(s, c) for c, stems in code_table("wordings")["languages"].items() for s in stems]
    for code, (czech, english) in code_table("languages")["names"].items():
        stem = fold(czech).removesuffix("y")
        noun = re.sub("ck$", "ctin", re.sub("s?sk$", "stin", stem))
        found += [(stem, code), (noun, code), (fold(english), code)]
    return sorted(found, key=lambda pair: -len(pair[0]))


@lru_cache(maxsize=2048)
def language_named(word: str) -> str | None:
    """The code of the language that a word names: `anglického`, `němčiny`, `špan.`, `suédois`."""
    key = fold(word)
    abbreviations: dict[str, str] = code_table("wordings")["abbreviations"]
    if word.endswith(".") and key in abbreviations:
        return abbreviations[key]
    for beginning, code in _beginnings():
        if key.startswith(beginning) and (len(beginning) > 3 or key == beginning):
            return code
    if word.endswith(".") and len(key) > 2:
        codes = {code for beginning, code in _beginnings() if beginning.startswith(key)}
        return codes.pop() if len(codes) == 1 else None
    return None


def guess_language(text: str) -> str | None:
    """The one language that the small words and letters of `text` point to, if any."""
    lowered = text.lower()
    if re.search("[а-я]", lowered):
        return "ukr" if re.search("[іїє]", lowered) else "rus"
    words = fold(re.sub(r"\b[ld]['’]", "le ", lowered)).split()
    scores: Counter[str] = Counter()
    for language in code_table("wordings")["function_words"]:
        scores[language] = sum(word in function_words(language) for word in words)
        scores[language] += 2 * sum(letter in lowered for letter in _LETTERS.get(language, ""))
    scores["cze"] += sum(letter in lowered for letter in "čšžý")
    (best, score), (_, second) = scores.most_common(2)
    return best if score > second else None
