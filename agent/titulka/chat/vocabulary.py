"""The words of a message: their language, their stems, and the patterns of chat.toml."""

import re
from functools import cache, lru_cache
from itertools import islice, product

from titulka.core.languages import adverb, english_name
from titulka.core.messages import Lang
from titulka.core.names import possessive_bases
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.patterns import language_named

_ENDING = re.compile(
    r"(?<=...)(?:ovani|ovat|ujeme|uje|uji|ovych|oveho|ovem|ovou|ov[aeiy]|ami|emi|ich|ych|ech|ach"
    r"|eho|iho|emu|imu|ymi|imi|ou|em|ym|im|um|am|ing|ies|ied|ed|es|(?<!s)s|[aeiouy])$"
)
# Czech drops the e of a last syllable before an ending: název, názvu; doplněk, doplňku.
_FLEETING = re.compile(r"(?<=..[^aeiouy])e(?=[cklnv]$)")
STEM_LENGTH = 6


@cache
def word_set(section: str, key: str) -> frozenset[str]:
    return frozenset(code_table("chat")[section][key].split())


@cache
def pattern(source: str) -> re.Pattern[str]:
    """`source` with each `{name}` of the table's [words] filled in."""
    words = code_table("chat")["words"]
    while (filled := re.sub(r"\{([a-z]+)\}", lambda m: f"(?:{words[m[1]]})", source)) != source:
        source = filled
    return re.compile(source)


def language_of(message: str) -> Lang | None:
    """None when nothing shows it. A title in the message may be in any language."""
    # A title follows the words that introduce it, so a word counts less the later it stands.
    words = list(enumerate(fold(message).split(), 1))
    czech, english = (
        sum(1 / place for place, word in words if word in word_set("markers", lang))
        for lang in ("cs", "en")
    )
    if czech != english:
        return "cs" if czech > english else "en"
    return "cs" if re.search("[ěščřžůťďňý]", message.lower()) else None


@lru_cache(maxsize=16384)
def is_language(word: str) -> bool:
    """Whether a word is a language's name, and not a title that only begins like one."""
    key, code = fold(word), language_named(word)
    if word.islower() and adverb(word):
        return True
    czech = re.search(r"(?:[sc]k(?:[aey]|eho|emu?|ym|ych|ou)|in(?:a|e|y|u|ou))$", key)
    return code is not None and bool(
        czech or key in (fold(english_name(code) or ""), fold(adverb(code) or ""))
    )


@lru_cache(maxsize=16384)
def stem(word: str, length: int | None = STEM_LENGTH) -> str:
    """What the inflected forms of a folded Czech or English word have in common, mostly."""
    if not word.isalpha():
        return word
    # A k turns into c before some endings: jazyk, jazyce.
    return re.sub("c$", "k", _FLEETING.sub("", _ENDING.sub("", word)))[:length]


def stems(text: str) -> list[str]:
    return [stem(word) for word in fold(text).split()]


def nominatives(phrase: str, most: int = 60) -> list[str]:
    """The phrase, then guesses at its Czech nominative: `Jana Nováka` → `jan novak`."""
    words = [word for word in fold(phrase).split() if word not in ("od", "by")]
    if not 0 < len(words) <= 5:
        return [phrase]
    guesses = [_nominatives_of(word) for word in words]
    ranks = product(*(range(len(forms)) for forms in guesses))
    likeliest = islice(sorted(ranks, key=sum), most)
    phrases = (" ".join(f[i] for f, i in zip(guesses, rank, strict=True)) for rank in likeliest)
    return list(dict.fromkeys([phrase, *phrases]))


def _nominatives_of(word: str) -> list[str]:
    if len(word) < 3:
        return [word]
    endings = code_table("chat")["lookup"]["nominatives"]
    changed = (re.sub(ending, nominative, word) for ending, nominative in endings)
    return list(dict.fromkeys([word, *changed, *sorted(possessive_bases(word))]))[:6]
