"""Which authority ids a heading may carry, judged apart from the lookup that is being scored."""

from collections.abc import Iterable

from pymarc import Field, Record

from titulka.core.fields import ADDED_ENTRIES, MAIN_ENTRIES, name_main_entry
from titulka.core.names import same_dates
from titulka.core.text import fold
from titulka.core.uniform import split_heading

_HEADING_TAGS = frozenset({*MAIN_ENTRIES, *ADDED_ENTRIES, "151", "240"})

_Key = tuple[str, str]


class KnownIds:
    """The ids that some records give to their headings."""

    def __init__(self, records: Iterable[Record] = ()) -> None:
        self._ids: dict[_Key, list[tuple[str | None, str]]] = {}
        for record in records:
            for field in record.get_fields(*_HEADING_TAGS):
                key, dates = _heading(field, record)
                for authority_id in field.get_subfields("7"):
                    self._ids.setdefault(key, []).append((dates, authority_id))

    def of(self, field: Field, record: Record) -> set[str]:
        """The ids for `field`; its record supplies the name that a 240 stands under."""
        if field.tag not in _HEADING_TAGS:
            return set()
        key, dates = _heading(field, record)
        return {found for known, found in self._ids.get(key, ()) if same_dates(known, dates)}


def _heading(field: Field, record: Record) -> tuple[_Key, str | None]:
    """A heading's name and title, folded, and apart from them a person's dates."""
    name, title = split_heading(field.tag, field.subfields)
    if field.tag == "240" and (main_entry := name_main_entry(record)):
        field = main_entry
        name = split_heading(field.tag, field.subfields)[0]
    dates = None
    if field.tag[1:] == "00":
        dates = dict(name).get("d")
        name = [(code, value) for code, value in name if code not in "dq"]
    name_key, title_key = (fold(" ".join(value for _, value in part)) for part in (name, title))
    return (name_key, title_key), dates
