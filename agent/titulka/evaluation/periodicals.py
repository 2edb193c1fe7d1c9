"""Scores periodical drafts against the examples of the guideline, in evals/periodicals/."""

import tomllib
from datetime import date
from pathlib import Path

from pydantic import ConfigDict

from titulka.authority_drafts import PeriodicalFacts, draft_periodical
from titulka.core.fields import format_field, parse_field
from titulka.core.resources import resource_dir
from titulka.core.schema import Schema
from titulka.core.uniform import split_heading
from titulka.evaluation.stored import validated
from titulka.indexes import authorities_from, sample_records

FORMAT_VERSION = 1

#: The day on which the guideline's examples cite their web sources.
_TODAY = date(2022, 6, 7)


class _CaseFile(Schema):
    model_config = ConfigDict(extra="forbid")

    version: int
    source: str
    #: Fields as lines. The guideline shows parts of records, so only these tags are compared.
    expected: str
    facts: PeriodicalFacts


def score(folder: Path | None = None) -> dict[str, bool]:
    """Case name → whether its draft has the expected fields and no finding."""
    paths = sorted((folder or resource_dir("evals") / "periodicals").glob("*.toml"))
    return {path.stem: _passes(path) for path in paths}


def _passes(path: Path) -> bool:
    values = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    case = validated(_CaseFile, values, path, FORMAT_VERSION)
    fields = [parse_field(line) for line in case.expected.splitlines() if line.strip()]
    headings = [field.subfields for field in fields if field.tag == "130"]
    # The sample holds the guideline's periodicals, so the one under test is taken out of it.
    others = (
        record
        for record in sample_records()
        if "130" not in record or split_heading("130", record["130"].subfields)[1] not in headings
    )
    draft = draft_periodical(case.facts, authorities_from(others), today=_TODAY)
    tags = {field.tag for field in fields}
    drafted = [line for line in draft.lines if line[:3] in tags]
    return drafted == list(map(format_field, fields)) and not draft.findings
