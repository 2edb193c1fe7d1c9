"""The local indexes: national authorities, and precedents from earlier records."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import record_from_lines, record_label
from titulka.core.lookup import AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.core.resources import resource_dir
from titulka.indexes.authorities import AuthorityIndex
from titulka.indexes.authority_rows import authority_row
from titulka.indexes.decisions import Decisions, WithDecisions
from titulka.indexes.folder import open_store
from titulka.indexes.precedents import PrecedentIndex
from titulka.indexes.status import IndexStatus, index_status, sample_notice
from titulka.indexes.store import Row, Store

__all__ = [
    "Decisions",
    "IndexStatus",
    "WithDecisions",
    "authorities_from",
    "index_status",
    "open_authorities",
    "open_precedents",
    "precedents_from",
    "sample_authorities",
    "sample_notice",
    "sample_records",
]


def open_authorities(home: Path) -> AuthorityLookup:
    """The imported index, else the built-in sample."""
    store = open_store(home, "authorities")
    return AuthorityIndex(store) if store else sample_authorities()


def sample_records() -> list[Record]:
    text = (resource_dir("rules") / "tables" / "sample-authorities.txt").read_text("utf-8")
    blocks = (
        [line for line in block.splitlines() if not line.startswith("#")]
        for block in text.split("\n\n")
    )
    return [record_from_lines(lines) for lines in blocks if lines]


@cache
def sample_authorities() -> AuthorityLookup:
    return AuthorityIndex(Store.of(map(authority_row, sample_records())), is_sample=True)


def authorities_from(records: Iterable[Record]) -> AuthorityLookup:
    """An index of these authority records, in memory."""
    return AuthorityIndex(Store.of(_rows(records, authority_row)))


def open_precedents(home: Path) -> PrecedentLookup | None:
    store = open_store(home, "precedents")
    return PrecedentIndex(store) if store else None


def precedents_from(records: Iterable[Record]) -> PrecedentLookup:
    """An index of these bibliographic records, in memory."""
    from titulka.indexes.precedent_rows import precedent_row

    return PrecedentIndex(Store.of(_rows(records, precedent_row)))


def _rows(records: Iterable[Record], make_row: Callable[[Record], Row]) -> Iterator[Row]:
    for number, record in enumerate(records, 1):
        try:
            yield make_row(record)
        except InputError as error:
            label = record_label(record, number)
            raise InputError(
                tr(
                    f"Záznam {label} nelze zařadit: {error}.",
                    f"Cannot index record {label}: {error}.",
                )
            ) from None
