"""The checker's safe fix for one finding, as lines that go and come."""

from pymarc import Record

from titulka.checker import Checker
from titulka.checker.registry import CHECKS
from titulka.core.errors import InputError
from titulka.core.fields import format_field
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.pipeline import Session
from titulka.review.edits import stands_in_for


def fixed_by(
    finding: Finding, record: Record, session: Session
) -> list[tuple[str | None, str | None]]:
    """Pairs of an old line and a new one."""
    off = {check.code: "off" for check in CHECKS if check.code != finding.code}
    labels = session.settings.relationship_labels
    checker = Checker(session.authorities, off, relationship_labels=labels)
    fixed = checker.fix(record)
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
    # The rule has mended its faults in other fields too. Where each is a mere rewording, they wait.
    others = {each.field for each in checker.check(record)} - {finding.field}
    if all(old and new for old, new in changes):
        changes = [(old, new) for old, new in changes if old not in others]
    if not changes:
        raise InputError(
            tr("Tento nález nelze opravit automaticky.", "This finding has no automatic fix.")
        )
    return changes
