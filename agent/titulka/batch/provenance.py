"""Field 883, which says that a machine made some of a record's fields."""

from datetime import date

from pymarc import Field

from titulka.batch.batch_record import BatchRecord
from titulka.core.fields import make_field


def provenance_field(record: BatchRecord, release: str, day: date, sigla: str | None) -> Field:
    """Names the tags in $a: a link by $8 would have to alter the headings themselves."""
    tags = ", ".join(sorted({change.tag for change in record.changes}))
    reviewed = record.is_touched and bool(
        record.state.revisions or any(item.state in ("accept", "edit") for item in record.items)
    )
    subfields = [("a", f"Titulka {release} ({tags})"), ("d", f"{day:%Y%m%d}")]
    if sigla:
        subfields.append(("q", sigla))
    # 0 is fully machine-generated, 1 partly.
    return make_field("883", "1 " if reviewed else "0 ", subfields)
