"""Names and their roles in a statement of responsibility."""

import re

from titulka.core.lookup import Creator
from titulka.core.names import same_name
from titulka.core.passages import shadow
from titulka.core.reading import Name
from titulka.core.text import fold, is_capitals
from titulka.patterns.book import Book
from titulka.patterns.lettercase import is_only_a_name
from titulka.patterns.wordings import YEAR, given_names, loose, wording

_PARTICLES = frozenset({"da", "de", "del", "der", "di", "du", "la", "le", "van", "von", "z", "ze"})
_ROLES = ("trl", "edt", "ill", "oth", "aut")
_BETWEEN_NAMES = re.compile(r",| (?:a|and|und|et|&|[–—-]) ")
_INITIAL = re.compile(r"[^\W\d_]{1,3}\.")


def role_in(text: str) -> str | None:
    """The role that a phrase such as `přeložil Jan Novák` opens with."""
    shadowed = loose(r"^\[?(?:ze? \w+(?:iny|eho originalu) )?").sub("", shadow(text))
    return next((role for role in _ROLES if wording("roles", role).match(shadowed)), None)


def name_case(text: str) -> str:
    """A name printed in capitals, as a record writes it."""
    if not is_capitals(text):
        return text
    words = text.title().split()
    small = [word.lower() in _PARTICLES | {"a"} for word in words]
    return " ".join(
        word.lower() if lower else word for word, lower in zip(words, small, strict=True)
    )


def split_names(text: str) -> list[str]:
    """`A. a V. Novákové, Jan Malý` → the three names, a shared surname given to each."""
    pieces = [piece.strip() for piece in _BETWEEN_NAMES.split(text)]
    names = [piece for piece in pieces if _has_name_shape(piece)]
    for position, name in enumerate(names[:-1]):
        shared = names[position + 1].endswith(("ové", "ovi", "ští", "čtí"))
        given = " " not in name and (
            shared or _INITIAL.fullmatch(name) or fold(name) in given_names()
        )
        if given and " " in names[position + 1]:
            other, _, plural = names[position + 1].rpartition(" ")
            surname = _singular(plural)
            names[position : position + 2] = [f"{name} {surname}", f"{other} {surname}"]
    return names


def _singular(surname: str) -> str:
    """One bearer's form of a Czech family's surname, with the `e` that the plural drops."""
    for plural, singular in (("čtí$", "cký"), ("ští$", "ský"), ("(?:ové|ovi)$", "")):
        surname = re.sub(plural, singular, surname)
    return re.sub("([čp])k$", r"\1ek", surname)


def _has_name_shape(text: str) -> bool:
    words = text.split()
    return (
        0 < len(words) <= 5
        and all(word[0].isupper() or word in _PARTICLES for word in words)
        and words[-1][0].isupper()
        and not re.search(r"[\d?!:]", text)
    )


def is_name_shaped(text: str) -> bool:
    """Whether a line could hold persons' names and nothing else."""
    return all(
        _has_name_shape(piece) for piece in _BETWEEN_NAMES.split(name_case(text).strip(" ,"))
    )


def is_byline(text: str, book: Book) -> bool:
    """Whether it does, by the draft, the authority index or a known given name."""
    return is_name_shaped(text) and all(
        _is_person(name, book) for name in split_names(name_case(text))
    )


def _is_person(name: str, book: Book) -> bool:
    first, *rest = name.split()
    if rest and (_INITIAL.match(first) or fold(first) in given_names() or is_only_a_name(first)):
        return True
    if any(same_name(name, known.text) for known in book.names):
        return True
    return any(match.exact for match in book.authorities.names(Creator(name)))


def authors_of(book: Book) -> list[str]:
    """The draft's persons, and those that 245 names for the works that it strings together."""
    printed = (name for _, own in book.statement.works for name in split_names(own))
    return [*(name.text for name in book.names), *printed]


def credits_in(statement: str, book: Book) -> list[Name]:
    """The persons that a statement names, with the draft's headings where it has them."""
    found = []
    phrases = re.split(r" ?; ", statement.replace("[", "").replace("]", ""))
    for position, phrase in enumerate(phrases):
        role, printed = _role_and_names(phrase, unmarked="oth" if position else "aut")
        names = split_names(name_case(re.sub(r"^(?:by|von|par|od) ", "", printed.rstrip(". "))))
        found += [person(name, role, book) for name in names]
    return found


def _role_and_names(phrase: str, unmarked: str) -> tuple[str, str]:
    shadowed = shadow(phrase)
    marks = {role: mark for role in _ROLES if (mark := wording("roles", role).search(shadowed))}
    if not marks:
        return unmarked, phrase
    # `X (ed.)` has its role behind the names; every other phrase before them.
    last = max(marks.values(), key=lambda mark: mark.end())
    after = phrase[last.end() :].strip(" :)")
    return next(iter(marks)), after if fold(after) else phrase[: last.start()].strip(" (,")


def person(printed: str, role: str, book: Book) -> Name:
    known = [name for name in book.names if same_name(printed, name.text)]
    if len({name.text for name in known}) == 1:
        return Name(text=known[0].text, role=role, heading=known[0].heading)
    return Name(text=_fuller_form(printed, book), role=role)


def _fuller_form(printed: str, book: Book) -> str:
    """The copyright lines often spell out what the title page abbreviates."""
    if " " in printed and not _INITIAL.match(printed):
        return printed
    lines = (line for line in book.context if "©" in line)
    holders = (re.sub(YEAR + r"|\bby\b", ",", line.partition("©")[2]) for line in lines)
    names = {name for text in holders for name in split_names(text) if " " in name}
    fuller = {name for name in names if same_name(printed, name) or name.endswith(f" {printed}")}
    return fuller.pop() if len(fuller) == 1 else printed
