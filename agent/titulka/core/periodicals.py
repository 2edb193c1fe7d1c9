"""A periodical's title with its qualifiers, and the terms for its form in 380."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from titulka.core.resources import code_table
from titulka.core.text import fold

Form = Literal["časopis", "noviny"]
FORMS: tuple[Form, ...] = ("časopis", "noviny")

_LAST_BRACKET = re.compile(r"\s*\(((?:[^()]|\([^()]*\))*)\)[ .]*$")
_SEPARATOR = re.compile(r"\s*[:;]\s*(?![^()]*\))")


@dataclass(frozen=True)
class PeriodicalTitle:
    """Subfield $a of a periodical's 130, 430 or 530."""

    title: str
    form: Form | None = None
    #: The qualifiers after the form: a year, a place, anything else.
    qualifiers: tuple[str, ...] = ()

    @classmethod
    def parse(cls, text: str) -> "PeriodicalTitle":
        """Read it as written, forgiving two brackets, other separators and a misspelt form."""
        found: list[str] = []
        title = text.strip()
        while (bracket := _LAST_BRACKET.search(title)) and bracket.start():
            found[:0] = [item for part in _SEPARATOR.split(bracket[1]) for item in _parted(part)]
            title = title[: bracket.start()]
        form = next((named for item in found if (named := form_named(item))), None)
        return cls(title, form, tuple(item for item in found if item and not form_named(item)))

    @property
    def written(self) -> str:
        """With the form, whether the title needs it or not."""
        return self._with([self.form, *self.qualifiers])

    @property
    def preferred(self) -> str:
        """As the guideline wants it: without the form when the title says it already."""
        return self._with([None if generic_word(self.title) else self.form, *self.qualifiers])

    def _with(self, qualifiers: Iterable[str | None]) -> str:
        inside = " : ".join(filter(None, qualifiers))
        return f"{self.title} ({inside})" if inside else self.title


def _parted(qualifier: str) -> list[str]:
    """A comma parts a form from the next qualifier, but belongs inside `Praha, Česko`."""
    items = [item.strip() for item in qualifier.split(",")]
    if forms := [item for item in items if form_named(item)]:
        return [*forms, ", ".join(item for item in items if item not in forms)]
    return [qualifier.strip()]


@cache
def _folded(key: str) -> frozenset[str]:
    return frozenset(map(fold, code_table("periodicals")[key]))


def word_from(key: str, text: str) -> str | None:
    """The first whole word of `text` that is in this list of rules/tables/periodicals.toml."""
    return next((word for word in re.findall(r"\w+", text) if fold(word) in _folded(key)), None)


def generic_word(title: str) -> str | None:
    return word_from("generic_words", title)


def form_named(word: str) -> Form | None:
    """The form that a word means, however it is spelt: `Casopis`, `newspaper`."""
    return _forms().get(fold(word))


@cache
def _forms() -> dict[str, Form]:
    wrong: dict[str, Form] = code_table("periodicals")["wrong_forms"]
    return {fold(word): form for word, form in (wrong | {form: form for form in FORMS}).items()}


def frequency_term(wording: str) -> str | None:
    """The term for 380 that a frequency means: `1x měsíčně`, `monthly` → `měsíčníky`."""
    return _frequencies().get(fold(wording))


@cache
def _frequencies() -> dict[str, str]:
    return {
        fold(word): frequency["term"]
        for key, frequency in code_table("periodicals")["frequencies"].items()
        for word in (key, frequency["term"], *frequency["words"])
    }


def form_of_term(term: str) -> Form | None:
    """The form that a term of 380 or 655 is a kind of: `hudební časopisy` → `časopis`."""
    plurals = code_table("periodicals")["forms"]
    words = fold(term).split()
    return next(
        (form for form in FORMS if fold(form) in words or fold(plurals[form]) in words), None
    )


def in_plural(term: str) -> str:
    """380's term for a singular `časopis` or `týdeník`; any other term as it is."""
    plurals: dict[str, str] = code_table("periodicals")["forms"]
    if fold(term).endswith("ik"):
        return frequency_term(term) or term
    return plurals.get(term, term)


def is_basic_term(term: str) -> bool:
    """Whether a term names the kind of periodical or a type of it, not its subject or medium."""
    return bool(form_named(term)) or fold(term) in _folded("types")


def in_guideline_order(terms: Iterable[str]) -> list[str]:
    """The terms of 380: the kind, then the frequency, then the rest as they came."""
    listed = list(terms)
    # With no basic term, `hudební časopisy` is the nearest thing to one.
    kinds = [term for term in listed if is_basic_term(term)] or list(filter(form_of_term, listed))[
        :1
    ]
    return sorted(listed, key=lambda term: 0 if term in kinds else 1 if frequency_term(term) else 2)
