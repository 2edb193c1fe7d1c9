"""How a function becomes a rule, and what it reports."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pymarc import Field, Record

from titulka.checker.facts import Facts

#: (a field of the record or None, what stands for it or None): replace, add or remove.
Change = tuple[Field | None, Field | None]


class Fault(NamedTuple):
    tag: str
    field: Field | None
    #: Values for the placeholders in the rule's message.
    details: Mapping[str, str]
    #: The safe fix; empty when there is none.
    changes: Sequence[Change]


def fault(
    where: Field | str, fix: Field | Sequence[Change] | None = None, /, **details: str
) -> Fault:
    """A fault in a field, or the tag of a missing one; `fix` may be just the mended field."""
    tag, field = (where, None) if isinstance(where, str) else (where.tag, where)
    return Fault(tag, field, details, [(field, fix)] if isinstance(fix, Field) else fix or ())


Find = Callable[[Facts], Iterable[Fault]]
FindInAuthority = Callable[[Record], Iterable[Fault]]


@dataclass(frozen=True)
class Check:
    code: str
    find: Find
    #: It runs on a record that has any of these tags or traits (see `Facts.traits`).
    when: frozenset[str]
    for_authorities: bool = False
    #: Tags to decode besides `facts.TAGS`.
    reads: frozenset[str] = frozenset()
    #: It asks for ISBD's punctuation, so it spares a record whose leader says that there is none.
    is_punctuation: bool = False


#: In the order in which fixes are tried.
CHECKS: list[Check] = []


def rule(code: str, *when: str, is_punctuation: bool = False) -> Callable[[Find], Find]:
    """Enforce rules/<code>.toml on bibliographic records with any of these tags or traits."""

    def register(find: Find) -> Find:
        CHECKS.append(Check(code, find, frozenset(when), is_punctuation=is_punctuation))
        return find

    return register


def authority_rule(code: str, *tags: str) -> Callable[[FindInAuthority], FindInAuthority]:
    """Enforce rules/<code>.toml on authority records with any of `tags`: list all that it reads."""

    def register(find: FindInAuthority) -> FindInAuthority:
        read = frozenset(tags)
        CHECKS.append(Check(code, lambda facts: find(facts.record), read, True, read))
        return find

    return register
