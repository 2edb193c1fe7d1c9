"""Finding earlier records of a translation."""

from collections.abc import Iterator

import orjson

from titulka.core.languages import same_language
from titulka.core.lookup import Creator, KnownWork, Precedent
from titulka.core.names import same_creator
from titulka.core.uniform import UniformTitle, split_alternative, title_key
from titulka.indexes.keys import name_patterns
from titulka.indexes.store import Store

# More editions than any translation has had; a cut could hide the one that disagrees.
_MOST_RECORDS = 1000


class PrecedentIndex:
    """A `PrecedentLookup` over a store."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def find(self, title: str, creator: Creator | None, language: str) -> list[Precedent]:
        """`title` is 245 $a, followed by its $n and $p if it has any."""
        for key in printed_keys(title):
            found = [
                precedent
                for keys, into, precedent in self._filed_under(key, creator)
                if key in keys and same_language(into, language)
            ]
            if found:
                # A library's copy of a national record is not a second witness.
                return list(dict.fromkeys(found))
        return []

    def works_by(self, creator: Creator) -> list[KnownWork]:
        """An index that release 0.1 built has no keys for this, and gives nothing."""
        filed = self._filed_under("", creator)
        return list(
            dict.fromkeys(KnownWork(precedent, tuple(keys)) for keys, _, precedent in filed)
        )

    def _filed_under(
        self, key: str, creator: Creator | None
    ) -> Iterator[tuple[list[str], str, Precedent]]:
        """The creator's precedents in the records with this key, with printed keys and language."""
        numbers = {
            number
            for name in name_patterns(creator)
            for _, number in self._store.scan(f"{key}\t{name}", _MOST_RECORDS)
        }
        for record_id, facts in map(orjson.loads, map(self._store.load, sorted(numbers))):
            for keys, name, into, uniform, *rest in facts:
                if _is_by(name, creator):
                    title = UniformTitle(**uniform | _parts(uniform))
                    yield keys, into, Precedent(record_id, title, *rest)


def printed_keys(title: str) -> list[str]:
    """A printed title's keys: whole, then without its subtitle and alternative title."""
    proper = split_alternative(title.partition(" : ")[0])[0]
    return list(dict.fromkeys(filter(None, (title_key(title), title_key(proper)))))


def _parts(uniform: dict[str, list[list[str]]]) -> dict[str, object]:
    return {"parts": tuple(map(tuple, uniform["parts"]))}


def _is_by(name: dict[str, str] | None, creator: Creator | None) -> bool:
    if name and creator:
        return same_creator(Creator(**name), creator)  # type: ignore[arg-type]
    return not name and not creator
