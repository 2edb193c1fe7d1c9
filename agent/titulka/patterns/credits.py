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
from titulka.patterns.words.names import (
    ROLES,
    is_given_name,
    is_name_shaped,
    name_case,
    split_names,
)
from titulka.patterns.words.wordings import YEAR, wording


def is_byline(text: str, book: Book) -> bool:
    """Whether a line names persons, by the draft, the authority index or a known given name."""

    def is_person(name: str) -> bool:
        has_given_name = " " in name and is_given_name(name.split()[0])
        if has_given_name or any(same_name(name, known.text) for known in book.names):
            return True
        return any(match.exact for match in book.authorities.names(Creator(name)))

    return is_name_shaped(text) and all(map(is_person, split_names(name_case(text))))


def credits_in(statement: str, book: Book) -> list[Name]:
    """The persons that a statement names, with the draft's headings where it has them."""
    found = []
    phrases = re.split(r" ?; ", statement.replace("[", "").replace("]", ""))
    for position, phrase in enumerate(phrases):
        role, printed = _role_and_names(phrase, unmarked="oth" if position else "aut")
        names = split_names(name_case(re.sub(r"^(?:by|von|par|od) ", "", printed.rstrip(". "))))
        found += [_person(name, role, book) for name in names]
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


def _person(printed: str, role: str, book: Book) -> Name:
    known = [name for name in book.names if same_name(printed, name.text)]
    if len({name.text for name in known}) == 1:
        return Name(text=known[0].text, role=role, heading=known[0].heading)
    return Name(text=_fuller_form(printed, book), role=role)


def _fuller_form(printed: str, book: Book) -> str:
    """The copyright lines often spell out what the title page abbreviates."""
    if " " in printed and "." not in printed:
        return printed
    names = copyright_holders("©" + line.partition("©")[2] for line in book.context)
    fuller = {name for name in names if same_name(printed, name) or name.endswith(f" {printed}")}
    return fuller.pop() if len(fuller) == 1 else printed


def copyright_holders(lines: Iterable[str]) -> list[str]:
    """The persons with a copyright in the text, rather than in a translation or a cover."""
    claims = (re.match(r"(?i)(?:text )?(?:copyright|©)[ ©]*(.*)", line) for line in lines)
    texts = (re.sub(rf"(?i){YEAR}|\bby\b|[–—] .*", ",", claim[1]) for claim in claims if claim)
    persons = (name_case(text.strip(" .,")) for text in texts if not is_imprint(text))
    return [name for text in persons for name in split_names(text) if " " in name]
