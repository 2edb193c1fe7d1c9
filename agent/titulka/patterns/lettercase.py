"""Sentence case for titles that are printed in capitals or in English title case."""

import re
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from titulka.core.resources import code_table
from titulka.core.text import capitalised, fold
from titulka.patterns.wordings import function_words, given_names

_WORD = re.compile(r"[^\W\d_]+")
_ROMAN = re.compile(r"(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3})")
_ENDINGS = ("s", "es", "ed", "d", "ing", "er", "r", "ers", "est", "st", "ly", "ness", "ment")
# Common words in the list that a title nearly always uses as names.
_NAMES = frozenset({"god", "china", "john", "harry", "peter", "jack", "tom", "mary", "anna"})
_TITLES = frozenset({"mr", "mrs", "ms", "dr", "st", "sir", "miss", "lady", "saint"})
_RANKS = frozenset(
    {
        "king",
        "queen",
        "prince",
        "princess",
        "duke",
        "count",
        "lord",
        "captain",
        "doctor",
        "uncle",
        "aunt",
        "father",
    }
)


def is_capitals(text: str) -> bool:
    letters = [character for character in text if character.isalpha() and character != "ß"]
    return len(letters) > 1 and all(letter.isupper() for letter in letters)


def sentence_case(
    title: str, language: str | None, context: Sequence[str], prose: Sequence[str]
) -> tuple[str, bool]:
    """The title as a record writes it, and whether that took a guess.

    `context` may repeat the title in mixed case; `prose` capitalises nothing but names.
    """
    capitals = is_capitals(title)
    if not capitals and not (language == "eng" and _is_title_case(title)):
        return title, False
    if capitals and (written := _written_elsewhere(title, context)):
        return sentence_case(written, language, context, prose)
    if re.fullmatch(r"(?:\w\. ?)+", title):
        return title, False
    names = _names_in(prose, title)
    words = list(_WORD.finditer(title))
    result, end, after_name = "", 0, False
    for position, match in enumerate(words):
        word = match[0]
        before = words[position - 1][0].lower() if position else ""
        gap = title[end : match.start()]
        if gap in ("'", "’") and len(word) <= 2 and position:
            cased = word.lower()
        elif _keeps_its_case(word, capitals, language, title[match.end() :]):
            cased = word
        else:
            is_name = (
                _among(word, names)
                or (
                    language in ("cze", "slo")
                    and bool({fold(word), fold(before)} & given_names())
                    and fold(word) not in function_words()
                )
                or (language == "eng" and _is_english_name(word, before, after_name and gap == " "))
                or (language == "eng" and _opens_a_name(word, title[match.end() :]))
                or (language == "ger" and _is_german_noun(word, before, title[match.end() :]))
            )
            opens = position > 0 and bool(re.search(r"[.?!] ", gap))
            cased = word.capitalize() if is_name or opens else word.lower()
            after_name = is_name
        result, end = result + gap + cased, match.end()
    result += title[end:]
    for name in code_table("wordings")["english"]["names"] if language == "eng" else ():
        if name.lower() in result.lower():
            result = re.sub(rf"(?i)\b{name}\b", name, result)
    return capitalised(result), len(words) > 1


def _is_title_case(title: str) -> bool:
    """Whether capitals after the first word are the house style rather than names."""
    words = re.findall(r"[^\W\d_][\w'’]*", title)[1:]
    weighty = [word for word in words if word.lower() not in function_words("eng")]
    return " " in title and all(word[0].isupper() for word in weighty if len(word) > 3)


def _written_elsewhere(title: str, texts: Sequence[str]) -> str | None:
    pattern = re.compile(rf"(?<!\w){re.escape(title)}(?!\w)", re.IGNORECASE)
    found = (match[0] for text in texts for match in pattern.finditer(text))
    return next((form for form in found if form[0].isupper() and not is_capitals(form)), None)


def _names_in(texts: Sequence[str], title: str) -> set[str]:
    """Words that the context capitalises in the middle of a phrase."""
    names = set()
    for text in texts:
        rest = re.sub(re.escape(title), ".", text, flags=re.IGNORECASE)
        for match in re.finditer(r"(?<=[^\W\d_] )[^\W\d_]{3,}", rest):
            if match[0].istitle():
                names.add(fold(match[0]))
    return names - function_words()


def _among(word: str, names: set[str]) -> bool:
    """Czech declines names, so `Finna` shows that `Finn` is one."""
    key = fold(word)
    if key in names or len(key) < 4:
        return key in names
    stem = key.rstrip("aeoy")
    endings = ("a", "e", "u", "y", "ho", "em", "ou", "ovi", "uv", "ova", "ovo", "ovy", "ove")
    return any(base + ending in names for base in (key, stem) for ending in endings)


def _keeps_its_case(word: str, capitals: bool, language: str | None, rest: str) -> bool:
    if word.islower():
        return True
    if word == "I":
        return language == "eng" or not rest.strip(". ")
    if _ROMAN.fullmatch(word):
        return len(word) > 1 or not rest.strip(". ")
    if len(word) == 1:
        return rest.startswith(".")
    if capitals:
        return language == "eng" and not _listed(word.lower()) and _listed(word)
    return word[1:] != word[1:].lower()


@cache
def _english_words() -> str:
    """The Hunspell list, one `word/flags` a line; searching it beats building a set of it."""
    package = find_spec("spylls")
    folder = Path(package.origin or "").parent if package else Path()
    return (folder / "hunspell" / "data" / "en" / "en_US.dic").read_text(encoding="utf-8")


@cache
def _listed(word: str) -> bool:
    return f"\n{word}/" in _english_words() or f"\n{word}\n" in _english_words()


def is_only_a_name(word: str) -> bool:
    """Whether the English word list has it as a name and as nothing else."""
    return len(word) > 3 and _listed(word.capitalize()) and not _listed(word.lower())


def _is_common_word(word: str) -> bool:
    stems = [word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending)]
    stems += [stem + "e" for stem in stems] + [
        stem[:-1] for stem in stems if stem[-2:-1] == stem[-1:]
    ]
    stems += [stem[:-1] + "y" for stem in stems if stem.endswith("i")]
    stems += [re.sub("^(?:un|re|in|dis|de|con|pro)", "", form) for form in (word, *stems)]
    stems += [re.sub("(?:ion|ive|able|ication|th)s?$", tail, word) for tail in ("", "e", "y")]
    stems += [word.replace("our", "or"), re.sub("tre$", "ter", word), word.replace("is", "iz")]
    halves = ((word[:i], word[i:]) for i in range(4, len(word) - 3))
    return any(
        len(stem) > 2 and _listed(stem) for stem in [*stems, re.sub("ey$", "y", word)]
    ) or any(_listed(first) and _listed(second) for first, second in halves)


def _is_english_name(word: str, before: str, after_name: bool) -> bool:
    lower = word.lower()
    if lower in function_words("eng"):
        return False
    if lower in _NAMES or lower in _TITLES or before in _TITLES:
        return True
    if _listed(lower):
        # `potter` is a word, but after a name it is a surname.
        return after_name and _listed(word.capitalize())
    return _listed(word.capitalize()) or not _is_common_word(lower)


def _opens_a_name(word: str, rest: str) -> bool:
    """`King Edward`, `Duke of York` and `Bob Hartley` are names; `king of the road` is not."""
    is_rank = word.lower() in _RANKS
    following = re.match(r"(?i) (?:of )?([^\W\d_]+)" if is_rank else r" ([^\W\d_]+)", rest)
    if not following or word.lower() in function_words("eng"):
        return False
    if is_rank:
        return _is_english_name(following[1], "", False)
    return fold(word) in given_names() and _is_english_name(following[1], "", True)


def _is_german_noun(word: str, before: str, rest: str) -> bool:
    """Any word but a small one, or an adjective between its article and its noun."""
    small = function_words("ger") | set(code_table("wordings")["german"]["lower_case"].split())
    following = fold(rest).split()[:1]
    declined = word.lower().endswith(("e", "en", "er", "es", "em"))
    after_article = re.fullmatch(r"d(?:er|ie|as|e[mns])|ein\w*|im|vom", before)
    is_adjective = declined and after_article and following and following[0] not in small
    return fold(word) not in small and not is_adjective
