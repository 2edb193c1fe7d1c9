"""A bibliographic record as the precedent index stores it."""

from hashlib import blake2b

import orjson
from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import ADDED_ENTRIES, MAIN_ENTRIES, control_value
from titulka.core.messages import tr
from titulka.core.text import fold
from titulka.indexes.keys import name_keys
from titulka.indexes.precedent_facts import facts_in
from titulka.indexes.precedents import printed_keys
from titulka.indexes.store import Row

#: The only fields that need decoding.
TAGS = frozenset(
    {"001", "003", "008", "041", "240", "245", "500", "505", "546", "740", "765", "998"}
    | {*MAIN_ENTRIES, *ADDED_ENTRIES}
)


def precedent_row(record: Record) -> Row:
    """A record that gives no precedent yields a row that removes what it gave before."""
    if "245" not in record:
        raise InputError(
            tr(
                "není to bibliografický záznam s polem 245",
                "it is no bibliographic record with a 245",
            )
        )
    number = control_value(record, "001").strip()
    facts = [(printed_keys(fact.printed), *fact[1:]) for fact in facts_in(record)]
    keys = {f"{key}\t{name}" for fact in facts for key in fact[0] for name in name_keys(fact[1])}
    # With no title in it, a key finds all of a creator's works.
    keys |= {f"\t{name}" for fact in facts if fact[0] and fact[1] for name in name_keys(fact[1])}
    if not number:
        # Named by its content, so that importing it again adds no second witness.
        content = "".join(map(str, record.get_fields("008", "100", "245")))
        number = "#" + blake2b(content.encode() + orjson.dumps(facts), digest_size=5).hexdigest()
    # Libraries number their records alike; 003 says whose number it is.
    row_id = f"{fold(control_value(record, '003'))}:{number}"
    return Row(row_id, orjson.dumps((number, facts)) if keys else None, list(keys))
