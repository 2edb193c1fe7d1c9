"""Languages: their MARC codes, their Czech names for $l, and their initial articles."""

import re
from functools import cache

from titulka.core.resources import code_table
from titulka.core.text import NONFILING, capitalised, fold, without_nonfiling_marks

#: MARC codes that name no single language.
UNSPECIFIC = frozenset({"mul", "und", "zxx", "sgn", "mis"})

_FIRST_WORD = re.compile(r"([^\W\d_]+['’-]|['’]?[^\W\d_]+(?= ))\s*(?=\S)")


def current_code(code: str) -> str:
    """Today's code for a language that an older record, or ISO 639-2/T, codes otherwise."""
    replaced: str = code_table("languages")["replaced"].get(code, code)
    return replaced


def adverb(code: str) -> str | None:
    """The value of $l for a MARC language code: `eng` → `Anglicky`."""
    names: list[str] = code_table("languages")["names"].get(current_code(code), [])
    return names[0] if names else None


def english_name(code: str) -> str | None:
    names: list[str] = code_table("languages")["names"].get(current_code(code), [])
    return names[1] if names else None


@cache
def _codes_by_adverb() -> dict[str, str]:
    table = code_table("languages")
    codes = {fold(names[0]): code for code, names in reversed(table["names"].items())}
    return codes | {fold(name): code for name, code in table["variants"].items()}


def code_for(name: str) -> str | None:
    """The code for a value of $l, whatever its case, accents and punctuation."""
    return _codes_by_adverb().get(fold(name))


def same_language(first: str, second: str) -> bool:
    """Whether two codes give one $l, as ancient and modern Greek do."""
    return (adverb(first) or first) == (adverb(second) or second)


def article_languages() -> list[str]:
    return list(code_table("articles")["articles"])


def initial_article(title: str, language: str | None) -> str:
    """The article that opens `title` in `language`, with its trailing space, or ``""``."""
    table = code_table("articles")
    match = _FIRST_WORD.match(title)
    if not match or not language:
        return ""
    if match[1].lower().replace("’", "'") not in table["articles"].get(current_code(language), ()):
        return ""
    opening = fold(title) + " "
    if any(opening.startswith(f"{fold(start)} ") for start in table["not_articles"]):
        return ""
    return match[0] if fold(title[match.end() :]) else ""


def drop_article(title: str, language: str | None) -> str:
    """The title without its initial article; a marked one (`<<Der >>`) goes in any language."""
    marked = NONFILING.match(title)
    if marked and (rest := title[marked.end() :].lstrip()):
        return capitalised(without_nonfiling_marks(rest))
    article = initial_article(title, language)
    return capitalised(title[len(article) :]) if article else title


def language_of_title(title: str, expected: str | None) -> str | None:
    """The language to drop the article by: the expected one, unless the article shows another."""
    table = code_table("articles")
    telling = table["unmistakable"] + ([] if expected else table["usual"])
    match = _FIRST_WORD.match(title)
    word = match[1].lower().replace("’", "'") if match else ""
    if word not in telling:
        return expected
    return next(str(language) for language, words in table["articles"].items() if word in words)


def without_any_article(title: str) -> str:
    """For comparing only: the title without what is an article in some language."""
    match = _FIRST_WORD.match(title)
    if match and match[1].lower().replace("’", "'") in _all_articles():
        return title[match.end() :]
    return drop_article(title, None)


@cache
def _all_articles() -> frozenset[str]:
    return frozenset().union(*code_table("articles")["articles"].values())
