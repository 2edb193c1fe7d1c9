"""Finding names and works in an index of authority records."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice

from titulka.core.lookup import NATIONAL_ID, Authority, Creator, Match
from titulka.core.names import parse_name, same_creator, skeleton
from titulka.core.text import fold
from titulka.core.uniform import Pair, bare, title_key
from titulka.indexes.authority_rows import Stored, load_authority
from titulka.indexes.keys import name_keys, name_patterns, shorter_titles, sought_keys, title_keys
from titulka.indexes.store import Store

# Past these numbers a name or a title identifies nothing, and a lookup would grow with the file.
MOST_NAMES = 10
MOST_WORKS_TITLED = 40
MOST_NEAR = 10
_MOST_CANDIDATES = 150
_MOST_TITLES = 1000
_MOST_SURNAMES = 6
# A safeguard only: no title of one author has this many records.
_ALL = 5000
_NAME_KINDS = ("person", "corporate", "meeting", "place")


class AuthorityIndex:
    """An `AuthorityLookup` over a store."""

    def __init__(self, store: Store, *, is_sample: bool = False) -> None:
        self._store = store
        self.is_sample = is_sample
        # The reader and each later step ask about the same title.
        self._has_key = lru_cache(maxsize=32)(store.has_key)

    def get(self, authority_id: str) -> Authority | None:
        stored = self._get(authority_id)
        if stored and stored.successor and not stored.authority.replaced_by:
            successor = self._successor(stored)
            return replace(stored.authority, replaced_by=successor and successor.authority.id)
        return stored.authority if stored else None

    def names(self, creator: Creator) -> list[Match]:
        """At most `MOST_NAMES`. What only a bare surname finds is not exact."""
        if known := self._by_id(creator):
            return [Match(known.authority, True, "heading", _wording(known.authority.subfields))]
        sought = replace(creator, id=None)
        candidates = self._filed_under(("n" + p for p in name_patterns(sought)), _MOST_CANDIDATES)
        found = filter(None, (_name_match(stored, sought) for stored in candidates))
        matches = self._current(islice(found, MOST_NAMES))
        return sorted(matches, key=lambda match: _name_rank(match, sought))

    def works(self, title: str, creator: Creator | None, *, near: bool = False) -> list[Match]:
        if not near and not self._has_title(title):
            return []  # most titles have no record, and this spares them the work on the name
        identities = self._identities(creator)
        matches = self._titled(title, identities)
        doubtful: list[Creator | None] = []
        if creator and not matches and not self._by_id(creator):
            aliases, doubtful = self._aliases(creator)
            identities += aliases
            matches = self._titled(title, aliases)
        if near:
            misses = chain(self._titled(title, doubtful), self._near(title, identities))
            matches += self._current(replace(miss, exact=False) for miss in misses)
        return self._current(matches)

    def works_titled(self, title: str) -> list[Match]:
        """At most `MOST_WORKS_TITLED`, title records first."""
        keys = sought_keys(title)
        candidates = self._filed_under((f"t{key}\t*" for key in keys), MOST_WORKS_TITLED)
        found = filter(None, (_title_match(stored, keys) for stored in candidates))
        return self._current(islice(found, MOST_WORKS_TITLED))

    def works_by(self, creator: Creator) -> list[Authority]:
        identities = self._identities(creator)
        if not self._by_id(creator):
            identities += self._aliases(creator)[0]
        found = {
            stored.authority.id: stored.authority
            for identity in identities
            for stored in self._filed_under(
                (f"w{name}\t*" for name in name_patterns(identity)), _MOST_TITLES
            )
            if stored.authority.status != "superseded" and _is_by(stored, identity)
        }
        return list(found.values())

    def expressions(self, authority: Authority) -> list[Authority]:
        keys = title_keys(authority.title_part) if authority.title_part else []
        if not keys:
            return [authority]
        creator = Stored(authority, (), None).creator
        work = _work(authority)
        found = {
            stored.authority.id: stored.authority
            for stored in self._filed_under(f"t{keys[0]}\t{p}" for p in name_patterns(creator))
            if stored.authority.status != "superseded"
            and _work(stored.authority) == work
            and _is_by(stored, creator)
            and (not creator or not stored.creator or _same_form(stored.creator, creator))
        }
        found.setdefault(authority.id, authority)
        return sorted(found.values(), key=lambda other: (fold(other.language or ""), other.id))

    def search(self, text: str, limit: int = 20) -> list[Authority]:
        """An id finds its record even when superseded, followed by the replacement."""
        if stored := self._get(text) or self._get(text.lower()):
            authority = self.get(stored.authority.id) or stored.authority
            current = self._in_force(stored)
            replacement = [current.authority] if current and current is not stored else []
            return [authority, *replacement][:limit]
        words = fold(text).split()[:30]
        if not words:
            return []
        people = (
            m for kind in (Creator(text), Creator(text, kind="corporate")) for m in self.names(kind)
        )
        found = {match.authority.id: match.authority for match in people}
        if len(found) < limit:
            found |= {match.authority.id: match.authority for match in self.works_titled(text)}
        if len(found) < limit:
            numbers = self._store.with_words(words, 2 * limit)
            if not numbers and not found:
                numbers = self._store.with_words(
                    title_key(text).split()[:30] or words, 2 * limit, prefix=True
                )
            worded = filter(None, (self._in_force(self._load(number)) for number in numbers))
            records = [stored.authority for stored in worded] or self._under_a_surname(words)
            ranked = sorted(records, key=lambda authority: _distance(authority, words))
            found |= {authority.id: authority for authority in ranked}
        return list(found.values())[:limit]

    def _under_a_surname(self, words: list[str]) -> list[Authority]:
        """Takes each word for a surname in another transcription or with a Czech ending."""
        found = []
        for word in words[:_MOST_SURNAMES]:
            person = Creator(word)
            others = [skeleton(other) for other in words if other != word]
            for record in (*(m.authority for m in self.names(person)), *self.works_by(person)):
                forms = (record.subfields, *record.references)
                own = [skeleton(w) for form in forms for w in fold(_wording(form)).split()]
                if all(any(w.startswith(other) for w in own) for other in others):
                    found.append(record)
        return found

    def _get(self, authority_id: str) -> Stored | None:
        data = self._store.get(authority_id.strip())
        return load_authority(data) if data else None

    def _load(self, number: int) -> Stored:
        return load_authority(self._store.load(number))

    def _filed_under(self, patterns: Iterable[str], limit: int = _ALL) -> Iterator[Stored]:
        seen = set()
        for pattern in patterns:
            for _, number in self._store.scan(pattern, limit):
                if number not in seen:
                    seen.add(number)
                    yield self._load(number)

    def _by_id(self, creator: Creator) -> Stored | None:
        stored = self._get(creator.id) if creator.id else None
        current = self._in_force(stored) if stored else None
        return current if current and current.authority.kind in _NAME_KINDS else None

    def _identities(self, creator: Creator | None) -> list[Creator | None]:
        """The names that a creator's works may be filed under; name/title records have no name id."""
        if creator is None:
            return [None]
        named = replace(creator, id=None)
        known = self._by_id(creator)
        if known is None:
            return [named]
        # The record's name has the dates that the draft may lack; a name unlike it stays in play,
        # as the id may be the mistake.
        return [known.creator] if _name_match(known, named) else [known.creator, named]

    def _aliases(self, creator: Creator) -> tuple[list[Creator | None], list[Creator | None]]:
        """The headings that a pseudonym or variant leads to: those it surely does, and the rest."""
        matches = [match for match in self.names(creator) if match.exact]
        headings: list[Creator | None] = [
            Creator.from_heading(match.authority.tag, match.authority.subfields)
            for match in matches
            if match.via == "reference"
        ]
        # A name that is someone's own heading, or has an id of its own, is likelier that someone.
        own_id = not self.is_sample and NATIONAL_ID.fullmatch(creator.id or "")
        return ([], headings) if own_id or len(headings) < len(matches) else (headings, [])

    def _has_title(self, title: str) -> bool:
        keys = {key for form in (title, *shorter_titles(title)) for key in sought_keys(form)}
        return any(self._has_key(f"t{key}\t") for key in keys)

    def _titled(self, title: str, identities: Sequence[Creator | None]) -> list[Match]:
        for form in (title, *shorter_titles(title)):
            keys = sought_keys(form)
            found = (
                # Two titles that are alike only when both are cut short are two titles.
                _title_match(stored, keys, whole=form != title)
                for creator in identities
                for stored in self._filed_under(
                    f"t{key}\t{name}" for key in keys for name in name_patterns(creator)
                )
                if _is_by(stored, creator)
            )
            if matches := self._current(filter(None, found)):
                return sorted(matches, key=lambda match: _title_rank(match, form))
        return []

    def _near(self, title: str, identities: Sequence[Creator | None]) -> Iterator[Match]:
        from titulka.indexes.likeness import alike_names, alike_titles

        key = title_key(title)
        if not key:
            return
        for creator in identities:
            filed = list(self._titles_by(creator, key))
            best = alike_titles(key, [other for other, _ in filed]) if filed else []
            loaded = ((self._load(filed[position][1]), filed[position][0]) for position in best)
            found = (_title_match(s, [other]) for s, other in loaded if _is_by(s, creator))
            yield from islice(filter(None, found), MOST_NEAR)
        if creator := identities[0]:
            start = name_keys(creator)[0][:3]
            for stored in self._filed_under([f"t{key}\t{start}*"], MOST_NEAR):
                alike = stored.creator and alike_names(stored.creator, creator)
                if alike and (match := _title_match(stored, [key])):
                    yield match

    def _titles_by(self, creator: Creator | None, key: str) -> Iterator[tuple[str, int]]:
        """A creator's title keys; of a long list, its start and those that file near `key`."""
        for name in name_patterns(creator):
            rows = self._store.scan(f"w{name}\t*", _MOST_CANDIDATES)
            if len(rows) == _MOST_CANDIDATES:
                names = dict.fromkeys(found.partition("\t")[0] for found, _ in rows)
                for filed in islice(names, 3):
                    rows += self._store.around(filed + "\t", key, _MOST_CANDIDATES)
            yield from ((found.partition("\t")[2], number) for found, number in dict.fromkeys(rows))

    def _current(self, matches: Iterable[Match]) -> list[Match]:
        """Each record once, with superseded ones exchanged for their replacements."""
        found: dict[str, Match] = {}
        for match in matches:
            if match.authority.status == "superseded":
                stored = self._get(match.authority.id)
                if not (current := self._in_force(stored) if stored else None):
                    continue
                match = replace(match, authority=current.authority, via="reference")
            earlier = found.get(match.authority.id)
            if not earlier or _strength(match) > _strength(earlier):
                found[match.authority.id] = match
        return list(found.values())

    def _in_force(self, stored: Stored) -> Stored | None:
        seen = set()
        current: Stored | None = stored
        while current and current.authority.status == "superseded":
            if current.authority.id in seen:
                return None
            seen.add(current.authority.id)
            replaced_by = current.authority.replaced_by
            current = self._get(replaced_by) if replaced_by else self._successor(current)
        return current

    def _successor(self, stored: Stored) -> Stored | None:
        """The one record whose heading is the one that 682 spells out."""
        heading = fold(stored.successor or "")
        numbers = self._store.with_words(heading.split(), _MOST_CANDIDATES) if heading else []
        found = [
            other
            for other in map(self._load, numbers)
            if other.authority.id != stored.authority.id
            and fold(_wording(other.authority.subfields)) == heading
        ]
        return found[0] if len(found) == 1 else None


def _wording(pairs: Iterable[Pair]) -> str:
    return bare(" ".join(value for _, value in pairs))


def _strength(match: Match) -> tuple[bool, bool]:
    return match.exact, match.via == "heading"


def _is_by(stored: Stored, creator: Creator | None) -> bool:
    author = stored.creator
    return same_creator(author, creator) if author and creator else author is creator


def _same_form(a: Creator, b: Creator) -> bool:
    return fold(a.name) == fold(b.name)


def _work(authority: Authority) -> list[str]:
    return [fold(value) for code, value in authority.title_part if code != "l"]


def _name_match(stored: Stored, sought: Creator) -> Match | None:
    best = None
    for position, name in enumerate(stored.names()):
        if same_creator(name, sought):
            exact = sought.kind != "person" or (
                bool(parse_name(name.name).given) == bool(parse_name(sought.name).given)
            )
            match = Match(
                stored.authority, exact, "reference" if position else "heading", name.name
            )
            if exact:
                return match
            best = best or match
    return best


def _name_rank(match: Match, sought: Creator) -> tuple[bool, ...]:
    found = Creator.from_heading(match.authority.tag, match.authority.subfields)
    return (
        not match.exact,
        match.via != "heading",
        sorted(fold(match.matched).split()) != sorted(fold(sought.name).split()),
        bool(sought.dates) and not found.dates,
        match.authority.status != "established",
    )


def _title_match(stored: Stored, keys: Sequence[str], *, whole: bool = False) -> Match | None:
    for position, title in enumerate(stored.titles()):
        filed = title_keys(title)
        if any(key in keys for key in (filed[:1] if whole else filed)):
            wording = _wording(pair for pair in title if pair[0] != "l")
            return Match(stored.authority, True, "reference" if position else "heading", wording)
    return None


def _title_rank(match: Match, title: str) -> tuple[bool | str, ...]:
    return (
        title_key(match.matched) != title_key(title),
        match.via != "heading",
        match.authority.status != "established",
        fold(match.authority.language or ""),
    )


def _distance(authority: Authority, words: Sequence[str]) -> tuple[int, int, str]:
    heading = fold(_wording(authority.subfields))
    return sum(word not in heading for word in words), len(heading.split()), heading
