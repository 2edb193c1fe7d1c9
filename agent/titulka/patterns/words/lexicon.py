"""Looks words up: English in Hunspell, which knows letter case better; the rest in simplemma."""

import re
from functools import cache, lru_cache
from typing import Any, Literal

from titulka.core.lemmas import Dictionary
from titulka.core.resources import code_table

#: `either` is a word such as `potter`, which is also a name.
WordKind = Literal["common", "name", "either", "unknown"]

WORD = re.compile(r"[^\W\d_]+")


def has_lexicon(language: str | None) -> bool:
    return language in code_table("wordings")["lexicons"]


@cache
def _hunspell() -> Any:
    from hunspell import Hunspell, HunspellFilePathError

    try:
        return Hunspell("en_US")
    except HunspellFilePathError:
        # Windows, in a folder whose name its code page lacks. Not the first choice, as the
        # form that Hunspell then gives the path does not suit a network share.
        return Hunspell("en_US", system_encoding="utf-8")


@lru_cache(maxsize=8)
def _lemmas(language: str) -> Dictionary:
    return Dictionary(code_table("wordings")["lexicons"][language])


@lru_cache(maxsize=8192)
def kind_of(word: str, language: str | None) -> WordKind:
    """Whether the language writes the word small or with a capital, as German does its nouns."""
    if language is None or not has_lexicon(language) or len(word) > 40:
        return "unknown"
    small, capital = word.lower(), word.capitalize()
    if language == "eng" and not (small.replace("é", "e").isascii() and word.isalpha()):
        return "unknown"  # Hunspell's English takes Latin-1 alone
    if language == "eng" and _hunspell().spell(small):
        return "either" if capital in _hunspell().stem(capital) else "common"
    if language == "eng" and _hunspell().spell(capital):
        return "name"
    lemmas = _lemmas(language)  # for English, these add the British spellings
    is_name = lemmas.get(capital)[:1].isupper()
    if (lemma := lemmas.get(small))[:1].islower():
        return "either" if is_name else "common"
    return "name" if is_name or lemma else "unknown"


def share_of_words(text: str, language: str | None) -> float:
    """How much of the text's letters are in words of this language, from 0 to 1."""
    words = [word for word in WORD.findall(text) if len(word) > 1]
    own = ("common", "either", "name") if language == "ger" else ("common", "either")
    known = sum(len(word) for word in words if kind_of(word, language) in own)
    return known / max(1, sum(map(len, words)))
