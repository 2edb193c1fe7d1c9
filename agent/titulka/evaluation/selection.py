"""Which cases a run takes, from the case files and from the suites that score themselves."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from titulka.evaluation.cases import Case

#: Suite → the module whose `score()` tells, for each of its cases, whether it passed.
SELF_SCORING = {
    "periodicals": "titulka.evaluation.periodicals",
    "conversations": "titulka.evaluation.conversations",
    "questions": "titulka.evaluation.questions",
}


@dataclass(frozen=True)
class Selection:
    """No suites means every suite, and no patterns every case."""

    suites: Sequence[str] = ()
    patterns: Sequence[str] = ()

    def cases(self, cases: Sequence[Case]) -> list[Case]:
        return [case for case in cases if self._has_suite(case.suite) and self._has_case(case.id)]

    def run_checks(self) -> dict[str, dict[str, bool]]:
        checks = {}
        for suite, module in SELF_SCORING.items():
            if self._has_suite(suite):
                verdicts: dict[str, bool] = importlib.import_module(module).score()
                names = [name for name in verdicts if self._has_case(f"{suite}/{name}")]
                if names:
                    checks[suite] = {name: verdicts[name] for name in names}
        return checks

    def _has_suite(self, suite: str) -> bool:
        return not self.suites or suite in self.suites

    def _has_case(self, case_id: str) -> bool:
        return not self.patterns or any(
            fnmatchcase(case_id, f"*{pattern}*") for pattern in self.patterns
        )
