"""The persons that a book credits, matched with the draft's headings."""

import re
from collections.abc import Iterable

from titulka.core.lookup import Creator
from titulka.core.names import same_name
from titulka.core.passages import shadow
from titulka.core.reading import Name
from titulka.core.text import fold
from titulka.patterns.book import Book
from titulka.patterns.words.imprints import is_imprint
from titulka.patterns.words.lexicon import kind_of
from titulka.patterns.words.names import (
    INITIAL,
    ROLES,
    given_names,
    is_name_shaped,
    name_case,
    split_names,
)
from titulka.patterns.words.wordings import YEAR, wording


def is_byline(text: str, book: Book) -> bool:
    """Whether it does, by the draft, the authority index or a known given name."""
    return is_name_shaped(text) and all(
        _is_person(name, book) for name in split_names(name_case(text))
    )


def _is_person(name: str, book: Book) -> bool:
    first, *rest = name.split()
    if rest and (
        INITIAL.match(first) or fold(first) in given_names() or kind_of(first, "eng") == "name"
    ):
        return True
    if any(same_name(name, known.text) for known in book.names):
        return True
    return any(match.exact for match in book.authorities.names(Creator(name)))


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
    marks = {role: mark for role in ROLES if (mark := wording("roles", role).search(shadowed))}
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
    if " " in printed and not INITIAL.match(printed):
        return printed
    names = copyright_holders("©" + line.partition("©")[2] for line in book.context)
    fuller = {name for name in names if same_name(printed, name) or name.endswith(f" {printed}")}
    return fuller.pop() if len(fuller) == 1 else printed


def copyright_holders(lines: Iterable[str]) -> list[str]:
    """The persons with a copyright in the text, rather than in a translation or a cover."""
    claims = (re.match(r"(?i)(?:text )?(?:copyright|©)[ ©]*(.*)", line) for line in lines)
    texts = (re.sub(rf"(?i){YEAR}|\bby\b|[–—] .*", ",", claim[1]) for claim in claims if claim)
    names = (
        name
        for text in texts
        if not is_imprint(text)
        for name in split_names(name_case(text.strip(" .,")))
    )
    return [name for name in names if " " in name]
