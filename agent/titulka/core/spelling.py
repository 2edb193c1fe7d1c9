"""How unlikely a word is as text in a Czech catalogue, which tells the encodings apart.

Costs are rough bits: each one halves the likelihood.
"""

import re
import unicodedata
from typing import NamedTuple


class _Alphabet(NamedTuple):
    #: The MARC codes of the languages that are written in it.
    codes: str
    #: The cost of its turning up in a record at all.
    rarity: int
    common: str
    rare: str = ""
    #: What these languages seldom or never write.
    oddity: str = "(?!)"


_CONSONANT = "[b-df-hj-np-tv-xz]"
_CZECH_AND_SLOVAK = "[ďťň][eiíy]|[čšž]y|[čšž]é|^é|[qw]|(?<![aeiouyáéíůýěr])[ďňť](?![aouáů]|$)"
_CZECH = (
    "(?<![bdfmnptv])ě|(?<![b-df-hj-np-tvxzčďňřšťž])ů|(?<![bdfghk-nprstvxz])ý"
    "|[aeouy][éóý]|[áéíóúůýě][aeiouyáéíóú]|(?<![lm])é(?!(?:ho|mu|m)?$)|[cfjlnrs]ř|ř[jlryé]|^ř[^aeiáí]"
    "|č[cdfghpvz]|č(?:[lmnrt]e)?s$|č[mr]e$|^č[^aeiouáíůlmnprt]|ie|th|sch|([aefglprst])\\1"
    f"|(?:^[bjlmnr]|{_CONSONANT}{{2}}|[dfghkpstz])č[aou]"
)
_UMLAUT = "[aiouy][äöü]|[äöü][aeio]"
_ALPHABETS = (
    _Alphabet("cze", 0, "áčéěířšůýž", "ďňóťú", f"{_CZECH_AND_SLOVAK}|{_CZECH}"),
    _Alphabet(
        "slo",
        8,
        "áčéíľšťúýž",
        "äďĺňóôŕ",
        f"{_CZECH_AND_SLOVAK}|ľ[eiíyý]|[dfjlmnrzuéií]ľ|r[ao]ľ|(?<!i)aľ$|(?<![bmpv])ä|{_CONSONANT}č[aou]",
    ),
    _Alphabet("ger", 3, "äöü", "ß", f"{_UMLAUT}|(?<![aeiouäöü])ß|^.$"),
    _Alphabet("pol", 5, "ąćęłńóśż", "ź", "^[ąęń]|[aeouy][ąę]|[ąęćńśź][aeiouy]|[qvx]"),
    _Alphabet(
        "fre",
        4,
        "àèé",
        "âçêëîïôùûœ",
        "[aeou]è(?<!qu.)|[àâèêîôû][aeiouy]|è$|à.|(?<!o)ù|é[zc]$|ç[^aou]|aé(?!r)|[^aou][ëï]|[kw]",
    ),
    _Alphabet("ita cat", 6, "àèòù", "éíìóçï", "[àèìòù].|(?<=[^it])[èù]|[kwjy]"),
    _Alphabet("spa por", 6, "áéíñóãç", "àâêôõúü", "[âêô][aeiouy]|^ñ|ñ[^aeiouáéíó]|[^gq]ü|[kw]"),
    _Alphabet("swe nor dan fin est", 6, "åäöø", "æéõü", f"{_UMLAUT}|[åæø][aeiouy]|[aeiou][åæø]"),
    _Alphabet("hun", 7, "áéóöő", "íúüű", _UMLAUT),
    _Alphabet("rum", 7, "ăîșțşţ", "â", "[âăî][aeoy]|[kwy]"),
    _Alphabet("hrv srp slv bos", 8, "čćšž", "đ", f"[qwxy]|{_CONSONANT}č[aou]"),
    _Alphabet("tur aze", 8, "çıöşü", "âğî", f"{_UMLAUT}|[âî][aeiouy]|[qwx]"),
    _Alphabet("lit lav", 8, "āēėīšūž", "ąčęģįķļņų", f"[qwx]|[ąę].|[aeouy][ąę]|{_CONSONANT}č[aou]"),
    _Alphabet("ice", 9, "áéíðóþ", "æöúý", _UMLAUT),
    # Romanised Cyrillic, then Arabic and Asian scripts.
    _Alphabet(
        "rus ukr bel bul",
        5,
        "čšžʹ\u0361",
        "ʺèėëĭìïŭǎă",
        f"[qwx]|^ʹ|[aeiouy]ʹ|^ì[aeiou]|è$|[aeiouy]è|{_CONSONANT}č[aou]",
    ),
    _Alphabet("ara per san jpn", 8, "āīōūḥṣṭʻʼ", "ḍḫẓṇṃṅñṛśšǧġṉē"),
)

_ASCII_LETTER, _COMMON, _RARE, _ANY_LETTER = 4, 6, 9, 20
_ODDITY, _FAULT, _LOOSE_ACCENT = 7, 10, 30
_USUAL_SIGNS = "„“”‚‘’–—…©®°§«»×\xa0\x98\x9c"
_LETTER = r"[^\W\d_]"
_WORD = re.compile(f"(?:{_LETTER}|[\u0300-\u036f\ufe20-\ufe2f])+")
# What a wrong encoding makes of a word: a sign inside it, or one letter where a sign stood.
_MISREAD = re.compile(
    rf"{_LETTER}(?:[^\w.’‘´·–—…\xa0\xad\x9c\u0300-\u036f]|[¹²³¼½¾])+{_LETTER}|{_LETTER}[©§„\x98]"
    rf"|[©®°§±¶¬…•][^\W\dA-Z]|{_LETTER}\x9c{_LETTER}{{2}}(?<![A-Z].)|^[^\W\dàèéåíÀÈÉÅ]$|^[ĄĘĽŃŤŮĚ]\.$"
)


class WordCost(NamedTuple):
    cost: int
    #: The position of its alphabet, for `alphabets_cost`.
    alphabet: int
    #: Whether it is unusual in any way, and whether no language could have written it.
    is_odd: bool
    is_garbled: bool


def word_cost(text: str) -> WordCost:
    """The cost of a word with the signs that touch it."""
    faults = len(_MISREAD.findall(text)) + _case_faults(text)
    signs = [sign for sign in _WORD.sub("", text) if not sign.isascii()]
    odd_signs = [sign for sign in signs if sign not in _USUAL_SIGNS]
    broken = sum(sign == "\ufffd" or sign < "\xa0" for sign in odd_signs)
    cost = _FAULT * (faults + len(signs) + 2 * broken) + _ODDITY * len(odd_signs)
    words = _WORD.findall(text.lower())
    accented = {letter for word in words for letter in word if not letter.isascii()}
    fewest = min(
        strays := [len(accented.difference(each.common, each.rare)) for each in _ALPHABETS]
    )
    oddities = {
        index: sum(len(re.findall(each.oddity, word)) for word in words if not word.isascii())
        for index, each in enumerate(_ALPHABETS)
        if strays[index] == fewest
    }
    costs = {
        index: _ODDITY * count + _letters_cost("".join(words), _ALPHABETS[index])
        for index, count in oddities.items()
    }
    best = min(costs, key=lambda index: costs[index] + _ALPHABETS[index].rarity)
    is_odd = bool(faults or fewest or oddities[best] or odd_signs)
    # Another script in a Latin code page gives words of nothing but accented letters.
    is_foreign = fewest > bool(re.search("[A-Za-z]", text))
    return WordCost(cost + costs[best], best, is_odd, bool(faults or broken or is_foreign))


def alphabets_cost(used: set[int], words: set[bytes]) -> int:
    """What it costs that a text uses these alphabets; nothing for a language whose code it has."""
    return sum(
        _ALPHABETS[index].rarity
        for index in used
        if words.isdisjoint(_ALPHABETS[index].codes.encode().split())
    )


def _letters_cost(letters: str, alphabet: _Alphabet) -> int:
    cost = 0
    for letter in letters:
        if letter.isascii():
            cost += _ASCII_LETTER
        elif letter in alphabet.common:
            cost += _COMMON
        elif letter in alphabet.rare:
            cost += _RARE
        else:
            cost += _LOOSE_ACCENT if unicodedata.combining(letter) else _ANY_LETTER
    return cost


def _case_faults(text: str) -> int:
    """Capitals inside a word, and small letters inside capitals, where an accent is involved."""
    shape = "".join("A" if c.isupper() else "a" if c.islower() and c != "ß" else " " for c in text)
    turns = re.finditer("aA|AAa", shape)
    return sum(not text[turn.start() : turn.end()].isascii() for turn in turns)
