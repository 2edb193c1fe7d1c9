"""Fetches a book's record from the union catalogue by its ISBN."""

import re
from typing import TYPE_CHECKING, NamedTuple

from pymarc import Record

from titulka.core.errors import InputError, ServiceError, SettingsError
from titulka.core.fields import copy_record, is_rda, record_label
from titulka.core.messages import count_records, tr
from titulka.core.text import plain

if TYPE_CHECKING:
    from titulka.live.sources import LiveSources

_ALONE = re.compile(
    r"(?:ISBN(?:-1[03])?:? ?)?((?:97[89][ -]?)?(?:\d[ -]?){9}[\dX])", re.I | re.ASCII
)


class FetchedDraft(NamedTuple):
    record: Record
    #: Says where the record came from.
    notice: str


def isbn_in(text: str) -> str | None:
    """The ISBN, with its hyphens, if the text is nothing else. Its check digit may be wrong."""
    match = _ALONE.fullmatch(plain(text)) if len(text) < 100 else None
    return match[1].upper().replace(" ", "-") if match else None


def draft_by_isbn(isbn: str, live: "LiveSources | None") -> FetchedDraft:
    """The fullest record with this ISBN, without the holdings and local fields of other libraries."""
    written = isbn_in(isbn)
    thirteen = isbn13(written or "")
    if not (written and thirteen):
        raise InputError(
            tr(
                f"„{isbn}“ není platné ISBN; zkontrolujte číslice.",
                f'"{isbn}" is no valid ISBN; check its digits.',
            )
        )
    if live is None or live.library is None:
        raise SettingsError(
            tr(
                'Záznam podle ISBN lze stáhnout jen z online zdroje NK ČR; zapne jej nastavení live = "nkp".',
                'Fetching a record by ISBN needs the live source NK ČR; the setting live = "nkp" turns it on.',
            )
        )
    from titulka.live.nkp import UNION_CATALOGUE

    forms = tuple(dict.fromkeys(filter(None, (thirteen, _ten(thirteen), written))))
    found = live.library.search(UNION_CATALOGUE, {"isbn": [forms]})
    if found.trouble:
        raise ServiceError(
            tr(
                f"Záznam s ISBN {written} nelze z NK ČR stáhnout ({found.trouble}).",
                f"Cannot fetch the record with ISBN {written} from NK ČR ({found.trouble}).",
            )
        )
    records = [record for record in found.records if thirteen in _isbns_of(record)]
    if not records:
        raise InputError(
            tr(
                f"Souborný katalog nemá žádný záznam s ISBN {written}.",
                f"The union catalogue has no record with ISBN {written}.",
            )
        )
    drafts = [*map(_without_local_fields, records)]
    draft = max(drafts, key=lambda record: (is_rda(record), len(record.fields)))
    return FetchedDraft(draft, _notice(draft, len(drafts)))


def isbn13(isbn: str) -> str | None:
    """The thirteen digits of an ISBN of either length, if its check digit is right."""
    digits = re.sub("[^0-9X]", "", isbn.upper())
    if re.fullmatch(r"97[89]\d{10}", digits):
        return digits if digits == _with_check_digit(digits[:12]) else None
    if re.fullmatch(r"\d{9}[\dX]", digits):
        thirteen = _with_check_digit("978" + digits[:9])
        return thirteen if _ten(thirteen) == digits else None
    return None


def _with_check_digit(twelve: str) -> str:
    weighted = sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(twelve))
    return twelve + str(-weighted % 10)


def _ten(thirteen: str) -> str | None:
    if not thirteen.startswith("978"):
        return None
    weighted = sum(int(digit) * place for place, digit in enumerate(thirteen[3:12], 1))
    return thirteen[3:12] + "0123456789X"[weighted % 11]


def _isbns_of(record: Record) -> set[str | None]:
    """Those in 020 $a, where a binding or a price may follow the number."""
    values = (value for field in record.get_fields("020") for value in field.get_subfields("a"))
    return {isbn13(match[0]) for value in values if (match := re.search(r"\d[\dXx-]+", value))}


def _without_local_fields(record: Record) -> Record:
    draft = copy_record(record)
    draft.fields = [field for field in draft.fields if field.tag.isdigit() and field.tag < "900"]
    return draft


def _notice(draft: Record, count: int) -> str:
    notice = tr(
        f"Záznam {record_label(draft)} je stažen ze souborného katalogu, bez polí 9XX.",
        f"Record {record_label(draft)} was fetched from the union catalogue, without its 9XX fields.",
    )
    if count == 1:
        return notice
    return notice + tr(
        f" Katalog má s tímto ISBN {count_records(count)}; ověřte, že tento popisuje vaši knihu.",
        f" The catalogue has {count_records(count)} with this ISBN; check that this one is your book's.",
    )
