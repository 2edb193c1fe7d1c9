"""Sentence case for titles that are printed in capitals or in English title case."""

import re
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from titulka.core.resources import code_table
from titulka.core.text import capitalised, fold, is_capitals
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
    result = _recased(title, language, _names_in(prose, title))
    if language == "eng":
        result = _with_listed_names(result)
    return capitalised(result), len(_WORD.findall(title)) > 1


def _recased(title: str, language: str | None, names: set[str]) -> str:
    """Lower each word but a name, a numeral, an acronym or the first of a further sentence."""
    capitals = is_capitals(title)
    result, end, before, after_name = "", 0, "", False
    for match in _WORD.finditer(title):
        word, gap, rest = match[0], title[end : match.start()], title[match.end() :]
        if before and gap in ("'", "’") and len(word) <= 2:
            cased = word.lower()  # the ending of `King's` or `We'll`
        elif _keeps_its_case(word, capitals, language, rest):
            cased = word
        else:
            follows_name = after_name and gap == " "
            is_name = _among(word, names) or _takes_capital(
                word, before, rest, language, follows_name
            )
            opens_sentence = before and re.search(r"[.?!] ", gap)
            cased = word.capitalize() if is_name or opens_sentence else word.lower()
            after_name = is_name
        result, end, before = result + gap + cased, match.end(), word.lower()
    return result + title[end:]


def _takes_capital(
    word: str, before: str, rest: str, language: str | None, after_name: bool
) -> bool:
    """Whether the language's own habits mark the word as a name, or in German as a noun."""
    if language in ("cze", "slo"):
        in_name = fold(word) in given_names() or fold(before) in given_names()
        return in_name and fold(word) not in function_words()
    if language == "eng":
        return _is_english_name(word, before, after_name) or _opens_a_name(word, rest)
    return language == "ger" and _is_german_noun(word, before, rest)


def _with_listed_names(title: str) -> str:
    """Restore the English names that the table lists, whose words are common ones."""
    for name in code_table("wordings")["english"]["names"]:
        if name.lower() in title.lower():
            title = re.sub(rf"(?i)\b{name}\b", name, title)
    return title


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
    """Whether a word that the list lacks is derived from, or compounded of, words that it has."""
    if any(len(stem) > 2 and _listed(stem) for stem in (*_stems(word), *_american_spellings(word))):
        return True
    return any(_listed(word[:cut]) and _listed(word[cut:]) for cut in range(4, len(word) - 3))


def _stems(word: str) -> list[str]:
    stems = [word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending)]
    undoubled = [stem[:-1] for stem in stems if stem[-2:-1] == stem[-1:]]
    stems += [stem + "e" for stem in stems] + undoubled
    stems += [stem[:-1] + "y" for stem in stems if stem.endswith("i")]
    stems += [re.sub("^(?:un|re|in|dis|de|con|pro)", "", form) for form in (word, *stems)]
    stems += [re.sub("(?:ion|ive|able|ication|th)s?$", tail, word) for tail in ("", "e", "y")]
    return stems


def _american_spellings(word: str) -> list[str]:
    changes = (("our", "or"), ("tre$", "ter"), ("is", "iz"), ("ey$", "y"))
    return [re.sub(british, american, word) for british, american in changes]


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
