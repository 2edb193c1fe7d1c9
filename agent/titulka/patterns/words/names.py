"""The shapes of persons' names, and the words that give a person a role."""

import re
from collections.abc import Sequence
from functools import cache

from titulka.core.names import same_name
from titulka.core.passages import shadow
from titulka.core.resources import code_table
from titulka.core.scripts import romanised
from titulka.core.text import fold, is_capitals
from titulka.patterns.words.lexicon import kind_of
from titulka.patterns.words.wordings import loose, wording

_PARTICLES = frozenset({"da", "de", "del", "der", "di", "du", "la", "le", "van", "von", "z", "ze"})
_BETWEEN_NAMES = re.compile(r",| (?:a|and|und|et|&|[–—·•/-]) ")
ROLES = ("trl", "edt", "ill", "oth", "aut")
INITIAL = re.compile(r"[^\W\d_]{1,3}\.")


@cache
def given_names() -> frozenset[str]:
    return frozenset(code_table("given-names")["names"].split())


def is_given_name(word: str) -> bool:
    """Whether it is an initial, a listed given name, or a name in the English dictionary."""
    is_english = kind_of(word, "eng") == "name"
    return fold(word) in given_names() or bool(INITIAL.match(word)) or is_english


def role_in(text: str) -> str | None:
    """The role that a phrase such as `přeložil Jan Novák` opens with."""
    shadowed = loose(r"^\[?(?:ze? \w+(?:iny|eho originalu) )?").sub("", shadow(text))
    return next((role for role in ROLES if wording("roles", role).match(shadowed)), None)


def name_case(text: str) -> str:
    """A name printed in capitals, as a record writes it."""
    if not is_capitals(_BETWEEN_NAMES.sub(" ", text)):
        return text
    small = {*_PARTICLES, "a", "and", "und", "et"}
    return " ".join(w.lower() if w.lower() in small else w for w in text.title().split())


def split_names(text: str) -> list[str]:
    """`A. a V. Novákové, Jan Malý` → the three names, a shared surname given to each."""
    pieces = [piece.strip() for piece in _BETWEEN_NAMES.split(text)]
    names = [piece for piece in pieces if _has_name_shape(piece)]
    for position, name in enumerate(names[:-1]):
        shared = names[position + 1].endswith(("ové", "ovi", "ští", "čtí"))
        if " " not in name and " " in names[position + 1] and (shared or is_given_name(name)):
            other, _, plural = names[position + 1].rpartition(" ")
            names[position : position + 2] = [_borne(each, plural) for each in (name, other)]
    return names


def _borne(given: str, surname: str) -> str:
    """One bearer's form of a Czech family's surname, with the `e` that the plural drops."""
    if given.endswith("a") and surname.endswith(("ovi", "ové")):
        return f"{given} {surname[:-1]}á"
    for plural, singular in (("čtí$", "cký"), ("ští$", "ský"), ("(?:ové|ovi)$", "")):
        surname = re.sub(plural, singular, surname)
    return f"{given} {re.sub('(?<=[čp])k$', 'ek', surname)}"


def _has_name_shape(text: str) -> bool:
    words = text.split()
    is_capitalised = all(word[0].isupper() or word in _PARTICLES for word in words)
    return 0 < len(words) <= 5 and is_capitalised and not re.search(r"[\d?!:]", text)


def is_name_shaped(text: str) -> bool:
    """Whether a line could hold persons' names and nothing else."""
    return all(map(_has_name_shape, _BETWEEN_NAMES.split(name_case(text).strip(" ,"))))


def is_one_of(text: str, names: Sequence[str]) -> bool:
    """Whether the text is one of these names, or several with one of them first."""
    text = name_case(romanised(text, None) or text).strip(" ,:.")
    if not 0 < len(text.split()) <= 12 or not is_name_shaped(text):
        return False

    def is_known(name: str) -> bool:
        # A Japanese or Hungarian name may have its surname first.
        forms = (name, " ".join(reversed(name.split())))
        return any(same_name(form, known) for form in forms for known in names)

    first, *others = re.split(" (?:a|and|und|et|&) ", text)
    pieces = _BETWEEN_NAMES.split(first)
    if any(re.search(" [/–—-] |,", other) for other in others):
        return False
    is_inverted = len(pieces) == 2 and " " not in pieces[0]
    return all(map(is_known, pieces)) or (is_inverted and is_known(first))
