"""A run of records cut from a file but not yet decoded, and what decoding makes of each."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Protocol

from pymarc import Record

from titulka.core.decoding import (
    Guess,
    decode_as,
    doubt_about,
    weigh_encodings,
    with_encoding_doubt,
)
from titulka.core.fields import is_unimarc, unimarc_refusal
from titulka.core.messages import tr
from titulka.formats import aleph, iso2709, json_records, limits, lines, mrk, xml_records
from titulka.formats.building import BrokenRecordError, Piece, Tags, writable


class Dialect(Protocol):
    """What the module of an input format provides."""

    def recognises(self, head: bytes) -> bool: ...

    def cut(self, blocks: Iterable[bytes]) -> Iterator[Piece]: ...

    def parse(self, text: str, tags: Tags, repairs: list[str]) -> Record: ...

    def find_id(self, text: str) -> str | None:
        """The 001 of a record too broken to parse."""


# In the order of recognition: the surest signs first.
DIALECTS: dict[str, Dialect] = {
    "iso2709": iso2709,
    "marcxml": xml_records,
    "json": json_records,
    "aleph": aleph,
    "mrk": mrk,
    "line": lines,
}

# Always decoded: they name a record, and tell MARC 21 from UNIMARC.
_TELLING_TAGS = frozenset({"001", "100", "200", "245"})
_NEIGHBOURS = 20


@dataclass(slots=True)
class Entry:
    """One record of a file: read, perhaps with repairs, or broken, with the reason."""

    number: int
    label: str
    record: Record | None
    problem: str | None = None
    raw: bytes = b""
    repairs: list[str] = field(default_factory=list)
    format: str = "line"


@dataclass
class Chunk:
    """Records as bytes, which are cheap to send to another process. `first` numbers the first."""

    name: str
    format: str
    first: int
    pieces: list[Piece]
    encoding: str | None = None  # given by the user
    declared: str | None = None  # named by the file, and believed for what is not UTF-8

    def __len__(self) -> int:
        return len(self.pieces)

    def entries(
        self, tags: Collection[str] | None = None, only: Iterable[int] | None = None
    ) -> Iterator[Entry]:
        """Decode the records; with `tags`, only those fields of them.

        `only` picks records by their position in the chunk. An 880 may stand for any field,
        so asking for it gives the whole of a record with links.
        """
        parse = DIALECTS[self.format].parse
        wanted = None if tags is None else frozenset(tags) | _TELLING_TAGS
        unwanted = () if tags is None else _TELLING_TAGS.difference(tags)
        for index in range(len(self)) if only is None else only:
            number, (position, raw) = self.first + index, self.pieces[index]
            repairs: list[str] = []
            try:
                record = self._record(parse, raw, wanted, repairs)
            except BrokenRecordError as error:
                yield self._broken(number, position, raw, str(error))
                continue
            label = ""
            for candidate in record.fields:
                if candidate.tag == "001":
                    label = (candidate.data or "").strip()
                    break
            if unwanted:
                record.fields = [other for other in record.fields if other.tag not in unwanted]
            if repairs:
                repairs = list(dict.fromkeys(repairs))
            yield Entry(number, label or f"#{number}", record, None, raw, repairs, self.format)

    def _record(
        self,
        parse: Callable[[str, Tags, list[str]], Record],
        raw: bytes,
        tags: Tags,
        repairs: list[str],
    ) -> Record:
        if len(raw) > limits.RECORD_BYTES:
            size = limits.RECORD_BYTES // limits.MEGABYTE
            raise BrokenRecordError(
                tr(f"je větší než limit {size} MB", f"it is over the limit of {size} MB")
            )
        text, doubt = self._text(raw, repairs)
        record = parse(text, tags, repairs)
        if tags is not None and "880" in tags and ("880-" in text or record.get("880")):
            record, tags = parse(text, None, repairs), None
        # A record is broken or not whichever of its fields were asked for.
        if tags is not None and (not record.fields or len(raw) > 5 * limits.RECORD_FIELDS):
            count = len(parse(text, None, []).fields)
        else:
            count = len(record.fields)
        if not count:
            raise BrokenRecordError(tr("nemá žádná pole", "it has no fields"))
        if count > limits.RECORD_FIELDS:
            most = limits.RECORD_FIELDS
            raise BrokenRecordError(
                tr(f"má více polí než limit {most}", f"it is over the limit of {most:,} fields")
            )
        if is_unimarc(record):
            raise BrokenRecordError(unimarc_refusal())
        return with_encoding_doubt(record, doubt)

    def _text(self, raw: bytes, repairs: list[str]) -> tuple[str, str | None]:
        """The record as text, and the question if its encoding is in doubt."""
        if self.encoding:
            try:
                return decode_as(raw, self.encoding), None
            except UnicodeError:
                raise BrokenRecordError(
                    tr(
                        f"není v kódování {self.encoding}; zkuste vynechat --encoding",
                        f"it is not in the encoding {self.encoding}; try without --encoding",
                    )
                ) from None
        if b"\x1b" not in raw:
            try:
                return raw.decode(), None
            except UnicodeDecodeError:
                pass
        guess = self._guess(raw, self._usual_encodings)
        encoding = guess.encodings[0]
        if encoding != "utf-8" and self.declared:
            encoding, guess = self.declared, Guess((self.declared,))
        elif not guess.is_sure:
            repairs.append(
                tr(
                    f"kódování není jisté, čteno jako {encoding}",
                    f"the encoding is uncertain, read as {encoding}",
                )
            )
        elif encoding != "utf-8":
            repairs.append(tr(f"čteno v kódování {encoding}", f"read as {encoding}"))
        text = decode_as(raw, encoding, "replace")
        if text.count("\ufffd") > raw.count("\ufffd".encode()):
            repairs.append(
                tr("nečitelné bajty nahrazeny znakem \ufffd", "unreadable bytes replaced by \ufffd")
            )
        return text, doubt_about(raw, guess)

    def _guess(self, raw: bytes, usual: Sequence[str] = ()) -> Guess:
        claims_marc8 = self.format == "iso2709" and raw[9:10] == b" "
        return weigh_encodings(raw, usual=usual, claims_marc8=claims_marc8)

    @cached_property
    def _usual_encodings(self) -> Sequence[str]:
        """What all the neighbours that leave no doubt are in, for a record with few accents."""
        sample = islice((raw for _, raw in self.pieces if not raw.isascii()), _NEIGHBOURS)
        guesses = [guess for guess in map(self._guess, sample) if guess.is_sure]
        sure = [guess.encodings for guess in guesses if guess.encodings != ("utf-8",)]
        return [name for name in sure[0] if all(name in each for each in sure)] if sure else ()

    def _broken(self, number: int, position: int, raw: bytes, cause: str) -> Entry:
        found = DIALECTS[self.format].find_id(raw[:20_000].decode("utf-8", "replace"))
        identifier = writable(found or "").strip()[:60]
        if self.format == "iso2709":
            where = tr(f"bajt {position}", f"byte {position}")
        else:
            where = tr(f"řádek {position}", f"line {position}")
        if identifier:
            where = f"{identifier}, {where}"
        problem = tr(
            f"{self.name}: záznam {number} ({where}) nelze přečíst: {cause}.",
            f"{self.name}: record {number} ({where}) cannot be read: {cause}.",
        )
        return Entry(number, identifier or f"#{number}", None, problem, raw, [], self.format)
