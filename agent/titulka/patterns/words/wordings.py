"""The wordings of title pages, compiled from their table."""

import re
from functools import cache

from titulka.core.resources import code_table
from titulka.core.text import fold

YEAR = r"\b(?:1[5-9]|20)\d\d\b"
_SMALL = "a-zà-ÿčďěňřšťůž"
CAPITAL = rf"[^\W\d_{_SMALL}]"
#: What a title or a name may open with: a capital or a digit.
OPENER = rf"[^\W{_SMALL}]"


@cache
def wording(*path: str) -> re.Pattern[str]:
    """The alternatives at `path` in the table as one whole-word pattern, for shadowed text."""
    entry = code_table("wordings")
    for key in path:
        entry = entry[key]
    joined = entry if isinstance(entry, str) else "|".join(entry)
    return loose(rf"(?<!\w)(?:{joined})(?:(?<!\w)|(?!\w))")


@cache
def fragment(name: str) -> re.Pattern[str]:
    """A pattern of the table that may match a part of a word."""
    return loose(code_table("wordings")["phrases"][name])


@cache
def loose(pattern: str) -> re.Pattern[str]:
    """Compile on first use, a space standing for one space or line break."""
    return re.compile(pattern.replace(" ", r"\s"))


@cache
def word_list(table: str, key: str | None) -> frozenset[str]:
    return frozenset(code_table("wordings")[table].get(key, "").split())


@cache
def function_words(language: str | None = None) -> frozenset[str]:
    """The small words of one language, or of all."""
    languages = [language] if language else code_table("wordings")["function_words"]
    return frozenset().union(*(word_list("function_words", each) for each in languages))


def is_genre(text: str) -> bool:
    """Whether `text` only names a genre, as the subtitle `román` does."""
    return bool(wording("genres").fullmatch(fold(text)))


def is_subtitle(text: str) -> bool:
    return is_genre(text) or bool(wording("subtitles").match(fold(text)))
