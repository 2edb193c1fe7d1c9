"""The Bible's books and groups of books: from a printed title to the name in $p."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from titulka.core.resources import code_table
from titulka.core.text import fold


@dataclass
class _Canon:
    #: The key of every known wording → the name.
    names: dict[str, str] = field(default_factory=dict)
    foreign: set[str] = field(default_factory=set)
    #: The name of a book or group → the single books in it.
    members: dict[str, frozenset[str]] = field(default_factory=dict)
    under: dict[str, str] = field(default_factory=dict)

    def learn(self, name: str, stem: str, entry: dict[str, Any], number: str = "") -> None:
        for wording in (stem, *entry.get("cs", ())):
            self.names.setdefault(_key(f"{number} {wording}"), name)
        for wording in entry.get("other", ()):
            if (key := _key(f"{number} {wording}")) not in self.names:
                self.names[key] = name
                self.foreign.add(key)
        if "under" in entry:
            self.under[name] = entry["under"]


@cache
def _word_values() -> dict[str, str]:
    table = code_table("bible")
    ordinals = {fold(word): digit for digit, words in table["ordinals"].items() for word in words}
    return dict.fromkeys(map(fold, table["filler"]), "") | ordinals


def _key(text: str) -> str:
    """The words that tell a book, in any order; all of them where each is only filler."""
    words = fold(text).split()
    telling = sorted(filter(None, (_word_values().get(word, word) for word in words)))
    return " ".join(telling or words)


@cache
def _canon() -> _Canon:
    table, canon = code_table("bible"), _Canon()
    for stem, entry in table["books"].items():
        volumes = {f"{stem}, {n + 1}.": str(n + 1) for n in range(entry.get("numbered", 0))}
        canon.learn(stem, stem, entry)
        canon.members[stem] = frozenset(volumes or [stem])
        for name, number in volumes.items():
            canon.learn(name, stem, entry, number)
            canon.members[name] = frozenset([name])
    for name, entry in table["groups"].items():
        canon.learn(name, name, entry)
        canon.members[name] = frozenset().union(*(canon.members[book] for book in entry["books"]))
    return canon


def book_name(text: str) -> str | None:
    """The $p for a printed title of one book, testament or group: `Kniha Jób` → `Jób`.

    Many books bear ordinary names (Daniel, Marek), so the caller must know that this is a Bible.
    """
    return _canon().names.get(_key(text))


def group_title(books: Iterable[str]) -> str | None:
    """The group that exactly these books make up, to be named instead of each of them."""
    canon = _canon()
    names = [book_name(book) for book in books]
    if None in names:
        return None
    wanted = frozenset[str]().union(*(canon.members[name] for name in names if name))
    if len(wanted) < 2:
        return None
    exact = [name for name, members in canon.members.items() if members == wanted]
    mixed = [
        name
        for name, entry in code_table("bible")["groups"].items()
        if entry.get("miscellany") and len(wanted) > 2 and wanted < canon.members[name]
    ]
    return next(iter(exact + mixed), None)


def is_confirmed(name: str) -> bool:
    """Whether NK ČR's guidelines print this name; the others need the cataloguer's check."""
    return name in code_table("bible")["confirmed"]


def is_foreign(text: str) -> bool:
    """Whether `text` names a book in a language other than Czech."""
    return _key(text) in _canon().foreign


def part_names(name: str) -> list[str]:
    """Every $p for this name: a deuterocanonical book stands under its group (example 5)."""
    return [*filter(None, [_canon().under.get(name)]), name]
