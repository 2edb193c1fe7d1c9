"""The language that a word names, and the language that some words are in."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache

from pymarc import Record

from titulka.core.fields import control_value
from titulka.core.languages import adverb, code_for
from titulka.core.passages import shadow
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.patterns.words.lexicon import has_lexicon, share_of_words
from titulka.patterns.words.wordings import function_words, wording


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
    mended = word.replace("rn", "m").replace("1", "l").replace("ngi", "ngl")  # slips of OCR
    return language_named(mended) if mended != word else None


def guess_language(text: str) -> str | None:
    """The one language that the small words and letters of `text` point to, if any."""
    lowered, table = text.lower(), code_table("wordings")
    if re.search("[а-я]", lowered):
        return "ukr" if re.search("[іїє]", lowered) else "rus"
    words = fold(re.sub(r"\b[ld]['’]", "le ", lowered)).split()
    scores: Counter[str] = Counter()
    for language in filter(has_lexicon, table["function_words"]):
        scores[language] = sum(word in function_words(language) for word in words)
        scores[language] += 2 * sum(mark in lowered for mark in table["letters"].get(language, ""))
    scores["cze"] += sum(letter in lowered for letter in "čšžý")
    (best, score), (_, second) = scores.most_common(2)
    return best if score > second else None


def language_of(title: str, expected: str | None) -> str | None:
    """A foreign title's language: the expected one, unless its words are English."""
    guessed = guess_language(title)
    if expected and (expected in ("eng", guessed) or not title.isascii()):
        return expected
    if expected not in (None, "jpn", "kor", "chi"):
        return "eng" if re.search(r"(?i)\b(?:the|and|with)\b|\w of \w", title) else expected
    if guessed in (None, "eng") and share_of_words(title, "eng") > 0.7:
        return "eng"
    return expected or guessed


def miscoded_language(draft: Record) -> str | None:
    """From an 008 that lost its blanks in copying, or from the $9 of an older 765."""
    fixed = control_value(draft, "008")
    ending = re.search(r"([a-z]{3})[ a-z|#-]{0,2}$", fixed) if len(fixed) != 40 else None
    if ending and adverb(ending[1]):
        return ending[1]
    named = (code_for(field.get("9") or "") for field in draft.get_fields("765"))
    return next(filter(None, named), None)


def worded_language(title: str, texts: Iterable[str]) -> str | None:
    """A translation says "translated" in its own language, whatever its verso quotes in others."""
    text, codes = shadow("\n".join(texts)), code_table("wordings")["own_words"]
    own = (code for code in codes if wording("own_words", code).search(text))
    return next(own, None) or guess_language(title)
