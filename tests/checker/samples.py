"""Records for the checker's tests."""

from functools import cache

from titulka.checker import Checker
from titulka.core.fields import format_field, record_from_lines
from titulka.evaluation.cases import load_cases

RDA = "040 ## $a ABA001 $b cze $e rda"


def rda(*lines):
    return record_from_lines([RDA, *lines])


def lines_of(record):
    return [line for line in map(format_field, record.fields) if line != RDA]


def codes(record, *severities, checker=None):
    findings = (checker or Checker()).check(record)
    return {f.code for f in findings if f.severity in (severities or ("error", "warning", "info"))}


def finished(case, form=0):
    """A case's draft with its expected fields, as the lines of an RDA record."""
    expected = [field.forms[form] for field in case.expected if not field.optional]
    replaced = case.scored_tags | {"040"}
    kept = [line for line in case.draft_lines if line[:3] not in replaced]
    return sorted([RDA, *kept, *expected], key=lambda line: line[:3])


@cache
def worked_examples():
    return [case for case in load_cases() if case.suite == "guidelines"]
