"""Whether scans give the same fields as text: python -m benchmarks.scans"""

import tempfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.rendering import printed, scanned
from titulka.core.page import Page
from titulka.core.suggestion import Suggestion
from titulka.evaluation.cases import Case, load_cases
from titulka.indexes import sample_authorities
from titulka.pages import pages_from_bytes
from titulka.pipeline import Session
from titulka.settings import Settings

TARGET = 0.9


@dataclass(frozen=True)
class Comparison:
    #: Proposed from the text but not from the scans, and the other way round.
    lost: set[str]
    gained: set[str]
    #: Confirmed from the text, but left for review from the scans.
    demoted: set[str]
    #: Confirmed from the scans, though neither proposed from the text nor expected by the case.
    wrong: set[str]

    @property
    def same(self) -> bool:
        return not (self.lost or self.gained)


def guideline_cases() -> list[Case]:
    return [case for case in load_cases() if case.suite == "guidelines" and case.pages]


def scan_of(page: Page) -> Page:
    image = scanned(printed(page.text), seed=zlib.crc32(page.text.encode()))
    return replace(pages_from_bytes(image, page.name)[0], name=page.name)


def _fields(suggestion: Suggestion, *, confirmed: bool = False) -> set[str]:
    proposals = suggestion.confirmed if confirmed else suggestion.proposals
    return {f"{proposal.action} {proposal.field}" for proposal in proposals}


def compare(case: Case, session: Session) -> Comparison:
    typed = session.suggest(case.draft, case.pages)
    read = session.suggest(case.draft, [scan_of(page) for page in case.pages])
    right = {form for field in case.expected for form in field.forms}
    unlike = _fields(read, confirmed=True) - _fields(typed)
    return Comparison(
        lost=_fields(typed) - _fields(read),
        gained=_fields(read) - _fields(typed),
        demoted=(_fields(typed, confirmed=True) & _fields(read)) - _fields(read, confirmed=True),
        wrong={line for line in unlike if line.partition(" ")[2] not in right},
    )


def main() -> int:
    results = []
    with tempfile.TemporaryDirectory() as home:
        session = Session(Settings(home=Path(home)), sample_authorities())
        for case in guideline_cases():
            results.append(result := compare(case, session))
            for kind, lines in vars(result).items():
                for line in sorted(lines):
                    print(f"{case.name}: {kind}: {line}")
    same = sum(result.same for result in results)
    settled = sum(result.same and not result.demoted for result in results)
    wrong = sum(len(result.wrong) for result in results)
    print(f"same fields: {same} of {len(results)} ({same / len(results):.0%}; target {TARGET:.0%})")
    print(f"same fields, none of them sent to review by doubt: {settled} of {len(results)}")
    print(f"wrong confirmed fields: {wrong}")
    return int(same / len(results) < TARGET or wrong > 0)


if __name__ == "__main__":
    raise SystemExit(main())
