"""What the checker reports."""

from typing import Literal

from titulka.core.schema import Schema

Severity = Literal["error", "warning", "info"]


class Finding(Schema):
    code: str
    severity: Severity
    tag: str
    message: str
    #: The field at fault, as a line; None when the fault is that a field is missing.
    field: str | None = None
    #: Whether `check --fix` mends it.
    fixable: bool = False

    def describe(self) -> str:
        return f"{self.tag}: {self.message} [{self.code}]"


class CheckResult(Schema):
    record: str
    findings: list[Finding] = []
