"""The keys under which names and titles are filed, and the patterns that find them.

A key only gathers candidates. Whether one of them matches is decided on the record itself.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from titulka.core.lookup import Creator
from titulka.core.names import (
    Word,
    body_key,
    parse_dates,
    parse_name,
    possessive_bases,
    skeleton,
)
from titulka.core.text import fold
from titulka.core.uniform import Pair, split_alternative, title_key

_ENDING = re.compile(r"(?<=..)(?:[oe]v|[aeiouy])+$")
# Jevgenij, Yevgeny and Evgenii begin alike.
_INITIALS = str.maketrans("jyewk", "iiivc")
_QUALIFIER = re.compile(r"\s*\((?:[^()]|\([^()]*\))*\)[\s.,]*$")


@lru_cache(maxsize=32768)
def _stem(surname: str) -> str:
    """What a surname shares with its transcriptions and its feminine form."""
    return _ENDING.sub("", skeleton(_ENDING.sub("", surname)))


@lru_cache(maxsize=8192)
def _first_name(given: tuple[Word, ...]) -> str:
    if not given:
        return ""
    first = given[0]
    return first.text[0].translate(_INITIALS) + ("" if first.short else skeleton(first.text))


def _other_initials(given: Sequence[Word]) -> str:
    return "".join([word.text[0] for word in given[1:]])


@lru_cache(maxsize=8192)
def _birth(dates: str | None) -> str:
    """The year of birth, where every form of the dates must agree on it."""
    life = parse_dates(dates) if dates else None
    return str(life.born) if life and life.born and not (life.vague or life.active) else ""


def name_keys(creator: Creator | None) -> list[str]:
    """`Novák, Jan Karel, 1950-` → `novak iian|k|1950`; a body's name; nothing for no one."""
    if creator is None:
        return [""]
    if creator.kind != "person":
        return ["=" + body_key(creator.name)]
    return person_keys(creator.name, creator.dates)


def person_keys(wording: str, dates: str | None) -> list[str]:
    name = parse_name(wording)
    if not name.family:
        return ["=" + body_key(wording)]
    stem, birth = _stem(name.family[-1]), _birth(dates)
    keys = [f"{stem} {_first_name(name.given)}|{_other_initials(name.given)}|{birth}"]
    if len(name.family) > 1:
        # Printed alone, García Márquez looks like a first name and a surname.
        keys.append(f"{stem} {_first_name((Word(name.family[0]),))}||{birth}")
    return keys


@lru_cache(maxsize=1024)
def name_patterns(creator: Creator | None) -> tuple[str, ...]:
    """Patterns for the keys of everyone who may go by this name, the likeliest first."""
    name = parse_name(creator.name) if creator and creator.kind == "person" else None
    if not creator or not name or not name.family:
        return tuple(name_keys(creator))
    readings = [(name.family[-1], name.given)]
    if not name.inverted and not name.given:
        readings += [(base, ()) for base in sorted(possessive_bases(name.family[0]))]
    elif not name.inverted and not name.given[0].short:
        last = Word(name.family[0], len(name.family[0]) == 1)
        readings.append((name.given[0].text, (*name.given[1:], last)))
    birth = _birth(creator.dates)
    patterns = (p for family, given in readings for p in _patterns(_stem(family), given, birth))
    return tuple(dict.fromkeys(patterns))


def _patterns(stem: str, given: tuple[Word, ...], birth: str) -> Iterator[str]:
    first = _first_name(given)
    yield f"{stem} {first}|{_other_initials(given)}|{birth}"
    forms = [first + "*" if not given or given[0].short else first]
    if len(given) > 1 and not birth:
        yield f"{stem} {forms[0]}|{_other_initials(given)}|*"
    for form in (*forms, first[:1], ""):
        if birth:
            yield f"{stem} {form}|*|{birth}"
            yield f"{stem} {form}|*|"
        else:
            yield f"{stem} {form}|*"


def shorter_titles(title: str) -> list[str]:
    """The title without its qualifier, then also without its subtitle and alternative title."""
    unqualified = _QUALIFIER.sub("", title) if ")" in title else title
    proper = split_alternative(unqualified.partition(" : ")[0])[0]
    return [form for form in dict.fromkeys((unqualified, proper)) if form and form != title]


def title_keys(title_part: Sequence[Pair]) -> list[str]:
    """The keys of a heading's or a reference's title part, the full one first.

    Parts, version and form belong to every key, so that a title never finds what is only a part
    or a version of it. The language and a treaty's date may be given or left out.
    """
    (_, title), *rest = title_part
    forms = [title_key(form) for form in (title, *shorter_titles(title))]
    if not rest:
        return list(dict.fromkeys(filter(None, forms)))
    tails = [" ".join([fold(value) for code, value in rest if code not in "ld"])]
    if tails[0] or any(code == "d" for code, _ in rest):
        tails.append(" ".join([fold(value) for code, value in rest if tails[0] or code != "l"]))
    keys = (f"{form} {tail}".strip() for form in forms for tail in tails)
    return list(dict.fromkeys(filter(None, keys)))


def sought_keys(title: str) -> list[str]:
    """The keys for a title as given: what follows its article may look like another one."""
    key = title_key(title)
    return list(dict.fromkeys(filter(None, (key, title_key(key) if key != fold(title) else ""))))
