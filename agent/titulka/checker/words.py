"""The word lists in rules/tables, ready for comparing."""

from collections.abc import Iterable
from functools import cache

from pymarc import Field

from titulka.core.resources import code_table
from titulka.core.text import fold


@cache
def words(name: str) -> frozenset[str]:
    return frozenset(map(fold, code_table("title-words")[name]))


def opens_with(title: str, name: str) -> bool:
    """Whether the title's first words are in the list `name`."""
    return f"{fold(title)} ".startswith(_openings(name))


@cache
def _openings(name: str) -> tuple[str, ...]:
    return tuple(f"{opening} " for opening in words(name))


def contains(text: str, title: str) -> bool:
    """Whether the words of `title` stand together in `text`."""
    return bool(fold(title)) and f" {fold(title)} " in f" {fold(text)} "


class Titles:
    """Tells whether a text `contains` any of many titles, in time that does not grow with them."""

    def __init__(self, titles: Iterable[str]) -> None:
        self._keys = {key for title in titles if (key := fold(title))}
        self._lengths = {key.count(" ") + 1 for key in self._keys}

    def within(self, text: str) -> set[str]:
        """The folded titles whose words stand together in `text`."""
        found = fold(text).split()
        runs = (found[at : at + n] for n in self._lengths for at in range(len(found) - n + 1))
        return self._keys.intersection(map(" ".join, runs))


def names_contributor(statement: str) -> bool:
    """Whether a statement of responsibility is an editor's, a translator's or the like."""
    stems, short = tuple(words("contributor_stems")), words("contributor_abbreviations")
    # Capitalised, these are names: Edita, Ed.
    lowered = (fold(word) for word in statement.split() if word.lstrip("([")[:1].islower())
    return any(word.startswith(stems) or word in short for word in lowered)


def mentions(statement: str, name: str) -> bool:
    """Whether a statement of responsibility has this heading's surname, in any grammatical case."""
    stems = [word[: max(3, len(word) - 2)] for word in fold(name.split(",")[0]).split()]
    return any(
        f" {stem}" in f" {fold(statement)}" for stem in stems if len(stem) > 2 or len(stems) == 1
    )


def has_only_roles(field: Field, kind: str) -> bool:
    """Whether a name has role codes, and all of them are in the relators' list `kind`."""
    roles = field.get_subfields("4")
    return bool(roles) and _roles(kind).issuperset(roles)


@cache
def _roles(kind: str) -> frozenset[str]:
    return frozenset(code_table("relators")[kind])
