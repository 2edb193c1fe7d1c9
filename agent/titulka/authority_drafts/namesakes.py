"""Finds a periodical in the authority index, and tells it from others of its title."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from titulka.core.lookup import Authority, AuthorityLookup
from titulka.core.periodicals import PeriodicalTitle, generic_word, word_from
from titulka.core.text import fold
from titulka.core.uniform import Pair, bare, title_key


@dataclass(frozen=True)
class Found:
    #: The record of this very periodical.
    same: Authority | None
    #: Other periodicals with its title.
    namesakes: list[Authority]
    #: Those of them that neither the form nor a qualifier of its own sets it apart from.
    clashing: list[Authority]


def find_periodical(
    title: PeriodicalTitle, parts: Sequence[Pair], authorities: AuthorityLookup
) -> Found:
    """A title with no form matches either form."""
    sought = " ".join([title.title, *(value for _, value in parts)])
    by_heading: dict[str, Authority] = {}
    by_reference: dict[str, Authority] = {}
    namesakes: dict[str, Authority] = {}
    clashing: dict[str, Authority] = {}
    for match in authorities.works(sought, None) + authorities.works_titled(sought):
        authority = match.authority
        for is_heading, other in _forms_with_title(authority, title, parts):
            namesakes[authority.id] = authority
            if title.form and other.form and title.form != other.form:
                continue
            if _keys(other.qualifiers) == _keys(title.qualifiers):
                (by_heading if is_heading else by_reference)[authority.id] = authority
            if _keys(title.qualifiers) <= _keys(other.qualifiers):
                clashing[authority.id] = authority
    equal = list((by_heading or by_reference).values())
    same = equal[0] if len(equal) == 1 else None
    return Found(
        same,
        [other for other in namesakes.values() if other != same],
        [other for other in clashing.values() if other != same],
    )


def _keys(qualifiers: Sequence[str]) -> set[str]:
    return set(map(fold, qualifiers))


def _parsed(pairs: Sequence[Pair]) -> PeriodicalTitle:
    return PeriodicalTitle.parse(bare(pairs[0][1]))


def is_periodical(authority: Authority) -> bool:
    """By its heading, which is all that the index keeps."""
    if authority.kind != "title" or authority.language:
        return False
    heading = _parsed(authority.subfields)
    named = generic_word(heading.title) or word_from("undecided_words", heading.title)
    other_kind = word_from("other_forms", " ".join(heading.qualifiers))
    return bool(heading.form or (named and not other_kind))


def _forms_with_title(
    authority: Authority, title: PeriodicalTitle, parts: Sequence[Pair]
) -> Iterator[tuple[bool, PeriodicalTitle]]:
    """The heading and the references of a periodical that have this title and these parts."""
    if not is_periodical(authority):
        return
    for position, pairs in enumerate((authority.subfields, *authority.references)):
        other = _parsed(pairs)
        same_parts = [fold(value) for _, value in pairs[1:]] == [fold(value) for _, value in parts]
        if same_parts and title_key(other.title) == title_key(title.title):
            yield position == 0, other
