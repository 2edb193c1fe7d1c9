"""An authority lookup that asks NK ČR for what the local index lacks."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from titulka.core.errors import InputError
from titulka.core.lookup import NATIONAL_ID, Authority, AuthorityLookup, Creator, Match
from titulka.indexes.authorities import AuthorityIndex
from titulka.indexes.authority_rows import authority_row, load_authority
from titulka.indexes.store import Row, Store
from titulka.live.nkp import AUTHORITIES, Found, NationalLibrary, by_id
from titulka.live.words import family_name_words, full_name_words, title_words

# Each costs the server one more search.
_MOST_ALIASES = 3
_MOST_REPLACEMENTS = 3


class LiveAuthorities:
    """The server only gathers records; they are matched in an index like the local one."""

    def __init__(self, local: AuthorityLookup, library: NationalLibrary) -> None:
        self._local = local
        self._library = library

    @property
    def is_sample(self) -> bool:
        return self._local.is_sample

    def get(self, authority_id: str) -> Authority | None:
        authority_id = authority_id.strip()
        known = self._local.get(authority_id)
        if known or not NATIONAL_ID.fullmatch(authority_id):
            return known
        return self._index(self._library.search(AUTHORITIES, by_id(authority_id))).get(authority_id)

    def names(self, creator: Creator) -> list[Match]:
        local = self._local.names(creator)
        if any(match.exact for match in local):
            return local
        found = self._by_name(creator)
        matches = self._index(found).names(creator)
        if not (found.is_complete or creator.dates):
            # A namesake may be among the records that were not fetched.
            matches = [replace(match, exact=False) for match in matches]
        return _joined(matches, local)

    def works(self, title: str, creator: Creator | None, *, near: bool = False) -> list[Match]:
        local = self._local.works(title, creator, near=near)
        if any(match.exact for match in local):
            return local
        titled = [self._by_title(title, creator)]
        matches = self._index(*titled).works(title, creator, near=near)
        if creator and (near or not matches):
            named = self._by_name(creator)
            titled += [self._by_title(title, other) for other in self._other_names(creator, named)]
            matches = self._index(named, *titled).works(title, creator, near=near)
        return _joined(_as_sure_as(titled, matches), local)

    def works_titled(self, title: str) -> list[Match]:
        if local := self._local.works_titled(title):
            return local
        found = self._by_title(title, None)
        # With no author to go by, a title among too many records identifies nothing.
        return self._index(found).works_titled(title) if found.is_complete else []

    def works_by(self, creator: Creator) -> list[Authority]:
        live = self._index(self._by_name(creator)).works_by(creator)
        return _each_once(live, self._local.works_by(creator))

    def expressions(self, authority: Authority) -> list[Authority]:
        local = self._local.expressions(authority)
        if not authority.title_part:
            return local
        named = Creator.from_heading(authority.tag, authority.subfields)
        title = " ".join(value for code, value in authority.title_part if code in "atnpk")
        found = self._by_title(title, named if authority.name_part else None)
        return _each_once(self._index(found).expressions(authority), local)

    def search(self, text: str, limit: int = 20) -> list[Authority]:
        local = self._local.search(text, limit)
        if local and not self.is_sample:
            return local
        sought = text.strip().lower()
        words = by_id(sought) if NATIONAL_ID.fullmatch(sought) else {"any": title_words(text)}
        live = self._index(self._library.search(AUTHORITIES, words)).search(text, limit)
        return _each_once(live, local)[:limit]

    def _by_title(self, title: str, creator: Creator | None) -> Found:
        name = {"name": family_name_words(creator)} if creator else {}
        return self._library.search(AUTHORITIES, name | {"title": title_words(title)})

    def _by_name(self, creator: Creator) -> Found:
        """The records of a name and of its works."""
        found = self._library.search(AUTHORITIES, {"name": full_name_words(creator)})
        if found.records:
            return found
        # The given name may be transcribed otherwise, or be an initial in the heading.
        return self._library.search(AUTHORITIES, {"name": family_name_words(creator)})

    def _other_names(self, creator: Creator, named: Found) -> Sequence[Creator | None]:
        """The headings that a pseudonym leads to; or no name, if the server spells this one otherwise."""
        if named.is_complete and not named.records:
            return [None]
        records = [match.authority for match in self._index(named).names(creator) if match.exact]
        headings = [Creator.from_heading(record.tag, record.subfields) for record in records]
        return [heading for heading in headings if heading.name != creator.name][:_MOST_ALIASES]

    def _index(self, *results: Found) -> AuthorityIndex:
        """The records found, along with those that replace any superseded ones."""
        rows = {row.id: row for found in results for row in _rows(found)}
        for _ in range(_MOST_REPLACEMENTS):
            named = (
                load_authority(row.data).authority.replaced_by for row in rows.values() if row.data
            )
            wanted = next((i for i in named if i and i not in rows), None)
            if wanted is None:
                break
            rows[wanted] = Row(wanted, None)  # so that an id that leads nowhere is asked for once
            rows |= {row.id: row for row in _rows(self._library.search(AUTHORITIES, by_id(wanted)))}
        return AuthorityIndex(Store.of(rows.values()) if rows else empty_store())


@cache
def empty_store() -> Store:
    """Most searches find nothing, and making an index takes longer than the rest of a lookup."""
    return Store.of([])


def _rows(found: Found) -> list[Row]:
    """Only what has a national id may give a $7."""
    rows = []
    for record in found.records:
        with suppress(InputError):
            rows.append(authority_row(record))
    return [row for row in rows if NATIONAL_ID.fullmatch(row.id)]


def _as_sure_as(results: list[Found], matches: list[Match]) -> list[Match]:
    """A heading is unique, but a reference may also stand on a record that was not fetched."""
    if all(found.is_complete for found in results):
        return matches
    return [replace(match, exact=match.exact and match.via == "heading") for match in matches]


def _joined(live: list[Match], local: list[Match]) -> list[Match]:
    ids = {match.authority.id for match in live}
    return live + [match for match in local if match.authority.id not in ids]


def _each_once(live: Iterable[Authority], local: Iterable[Authority]) -> list[Authority]:
    """Of two copies of a record, the server's is the fresher."""
    found = {record.id: record for record in live}
    return [*found.values(), *(record for record in local if record.id not in found)]
