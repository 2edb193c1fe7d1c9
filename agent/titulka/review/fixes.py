"""The checker's safe fix for one finding, as lines that go and come."""

from pymarc import Record

from titulka.checker import Checker
from titulka.checker.rulebook import rulebook
from titulka.core.errors import InputError
from titulka.core.fields import format_field
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.pipeline import Session
from titulka.review.edits import stands_in_for


def fixed_by(
    finding: Finding, record: Record, session: Session
) -> list[tuple[str | None, str | None]]:
    """Pairs of an old line and a new one. A rule's faults in other fields are mended with it."""
    off = {code: "off" for code in rulebook() if code != finding.code}
    labels = session.settings.relationship_labels
    fixed = Checker(session.authorities, off, relationship_labels=labels).fix(record)
    # An 880 follows its field when that is merged.
    before, after = (
        [format_field(field) for field in each.fields if field.tag != "880"]
        for each in (record, fixed)
    )
    if before == after:
        before, after = (list(map(format_field, each.fields)) for each in (record, fixed))
    gone = [line for line in before if line not in after]
    changes: list[tuple[str | None, str | None]] = []
    for new in (line for line in after if line not in before):
        old = next((line for line in gone if stands_in_for(new, line)), None)
        if old:
            gone.remove(old)
        changes.append((old, new))
    changes += [(old, None) for old in gone]
    if not changes:
        raise InputError(
            tr("Tento nález nelze opravit automaticky.", "This finding has no automatic fix.")
        )
    return changes
