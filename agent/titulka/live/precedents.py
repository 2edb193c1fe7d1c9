"""A precedent lookup that goes on to the union catalogue, and then to Wikidata."""

from dataclasses import replace

from titulka.core.lookup import (
    NATIONAL_ID,
    AuthorityLookup,
    Creator,
    KnownWork,
    Precedent,
    PrecedentLookup,
    RememberedTitle,
    has_decisions,
)
from titulka.indexes import precedents_from
from titulka.indexes.precedents import PrecedentIndex
from titulka.live.authorities import empty_store
from titulka.live.nkp import UNION_CATALOGUE, Found, NationalLibrary, Sought
from titulka.live.wikidata import Wikidata
from titulka.live.words import family_name_words, full_name_words, title_words


class LivePrecedents:
    def __init__(
        self,
        local: PrecedentLookup | None,
        authorities: AuthorityLookup,
        library: NationalLibrary | None,
        wikidata: Wikidata | None,
        own_record: str,
    ) -> None:
        self._local = local
        self._authorities = authorities
        self._library = library
        self._wikidata = wikidata
        self._own_record = own_record.strip()

    def find(self, title: str, creator: Creator | None, language: str) -> list[Precedent]:
        """The precedents of the first source that has any."""
        found = self._local.find(title, creator, language) if self._local else []
        if not found:
            name = {"name": family_name_words(creator)} if creator else {}
            union = self._union(name | {"title": title_words(title)})
            found = [
                replace(precedent, is_from_part=not union.is_complete)
                for precedent in _index(union).find(title, creator, language)
                if precedent.record_id != self._own_record
            ]
        if not found and self._wikidata and creator and (author := self._id_of(creator)):
            found = self._wikidata.originals_of(title, author, language)
        return found

    def works_by(self, creator: Creator) -> list[KnownWork]:
        found = self._local.works_by(creator) if self._local else []
        union = self._union({"name": full_name_words(creator)})
        found += _index(union).works_by(creator)
        if self._wikidata and (author := self._id_of(creator)):
            found += self._wikidata.works_by(author)
        return list(dict.fromkeys(found))

    def decided(
        self, title: str, creator: Creator | None, language: str | None
    ) -> RememberedTitle | None:
        local = self._local
        return local.decided(title, creator, language) if has_decisions(local) else None

    def _union(self, sought: Sought) -> Found:
        return self._library.search(UNION_CATALOGUE, sought) if self._library else Found([], True)

    def _id_of(self, creator: Creator) -> str | None:
        """The national id that the draft gives, else that of the one record with this name."""
        if creator.id and NATIONAL_ID.fullmatch(creator.id):
            return creator.id
        ids = [match.authority.id for match in self._authorities.names(creator) if match.exact]
        return ids[0] if len(ids) == 1 and NATIONAL_ID.fullmatch(ids[0]) else None


def _index(found: Found) -> PrecedentLookup:
    return precedents_from(found.records) if found.records else PrecedentIndex(empty_store())
