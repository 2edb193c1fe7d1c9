"""What the search of the rules sees in a text: its terms, and how they are put together."""

import re
from functools import cache, lru_cache
from itertools import combinations, pairwise

from titulka.chat.vocabulary import STEM_LENGTH, is_language, stem
from titulka.core.resources import code_table
from titulka.core.text import fold

#: A word's stem, then the name of its group of synonyms if it has one. Made-up terms hold a 0.
Word = tuple[str, ...]

MOST_WORDS = 200


def terms(text: str) -> list[str]:
    """The stems that carry meaning, each followed by the name of its group of synonyms."""
    return [term for word in words_of(text) for term in word]


def words_of(text: str) -> list[Word]:
    as_typed, folded = _rewritings()
    for sign, meaning in as_typed:
        text = sign.sub(meaning, text)
    text = fold(text)
    for phrase, meaning in folded:
        text = phrase.sub(meaning, text)
    return [word for word in map(_word, text.split()) if word]


def phrasing(text: str, words: list[Word]) -> dict[str, set[str]]:
    """By kind, the features that a bag of terms loses: `z němčiny` is not `do němčiny`."""
    typed = fold(text).split()[:MOST_WORDS]
    meant = [word[-1] for word in words[:MOST_WORDS]]
    concepts = sorted({term for term in meant if "0" in term or term.isdigit()})
    small = _vocabulary()[0]
    return {
        "small words": small.intersection(typed),
        "forms": set(typed) - small,
        "word pairs": set(map(" ".join, pairwise(typed))),
        "neighbours": {
            f"{a} {b}" if a < b else f"{b} {a}"
            for gap in (1, 2, 3)
            for a, b in zip(meant, meant[gap:], strict=False)
        },
        "concept pairs": set(map(" ".join, combinations(concepts, 2))),
    }


@lru_cache(maxsize=16384)
def _word(word: str) -> Word:
    small, slang, groups = _vocabulary()
    if word in small:
        return ()
    term = slang.get(re.sub("(?:k[ayu]|ce|kou|ek|kach|kam|kami)$", "", word)) or stem(word)
    if group := groups.get(stem(word, None)) or groups.get(term):
        return term, group
    if len(word) > 4 and is_language(word):
        # Which foreign language it is seldom matters: `finský román`, `z němčiny`.
        return ("language0noun" if re.search("in(?:.|ou)$", word) else "language0",)
    return (term,)


@cache
def _rewritings() -> list[list[tuple[re.Pattern[str], str]]]:
    table = code_table("rule-search")
    return [[(re.compile(old), new) for old, new in table[key]] for key in ("signs", "phrases")]


@cache
def _vocabulary() -> tuple[set[str], dict[str, str], dict[str, str]]:
    table = code_table("rule-search")
    slang = {
        word.removesuffix("ka"): tag
        for tag, words in table["slang"].items()
        for word in fold(words).split()
    }
    groups: dict[str, str] = {}
    # Whole stems tell apart words that begin alike; the first one listed gets their short stem.
    for length in (None, STEM_LENGTH):
        for name, words in table["synonyms"].items():
            for word in fold(words).split():
                groups.setdefault(stem(word, length), f"group0{name}")
    return set(table["empty"].split()), slang, groups
