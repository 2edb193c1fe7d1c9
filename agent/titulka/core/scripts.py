"""Writes a Cyrillic title in the Latin alphabet, by the table of its language."""

import re
from functools import cache

from titulka.core.languages import current_code
from titulka.core.resources import code_table
from titulka.core.text import has_other_script, plain


def romanised(text: str, language: str | None) -> str | None:
    """The text in Latin letters, or None if no table has all its letters.

    A text that the table of `language` does not fit takes the first table that does. Text in the
    Latin alphabet comes back as it is.
    """
    if not has_other_script(text):
        return text
    languages = list(code_table("transliteration")["languages"])
    languages.sort(key=lambda code: code != current_code(language or ""))
    # `plain` also drops the stress marks that some books print.
    attempts = (_by_table(plain(text), code) for code in languages)
    return next((latin for latin in attempts if not has_other_script(latin)), None)


def _by_table(text: str, language: str) -> str:
    letters, pattern = _letters(language)
    je_after = code_table("transliteration")["languages"][language].get("je_after")

    def in_latin(match: re.Match[str]) -> str:
        found, before = match[0], text[: match.start()][-1:]
        latin = letters.get(found.lower(), found)
        if je_after and found in "еЕ" and (not before.isalpha() or before.lower() in je_after):
            latin = "je"
        if found.islower():
            return latin
        after = text[match.end() :][:1]
        in_capitals = after.isupper() or (before.isupper() and not after.islower())
        return latin.upper() if in_capitals else latin.capitalize()

    return pattern.sub(in_latin, text)


@cache
def _letters(language: str) -> tuple[dict[str, str], re.Pattern[str]]:
    """A language's letters, and a pattern that finds them, pairs of letters first."""
    table = code_table("transliteration")
    own = table["languages"][language]
    letters = table["common"]["letters"] | own.get("letters", {}) | own["unconfirmed"]
    return letters, re.compile("|".join(sorted(letters, key=len, reverse=True)), re.IGNORECASE)
