"""How a batch stands, while it runs and afterwards."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from titulka.batch.store import ProblemKind, Status
from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.core.suggestion import Usage

Stage = Literal["pages", "records", "model", "outputs"]


@dataclass(frozen=True)
class Progress:
    """`records` and `model` overlap. Until the file is read through, their totals are estimates."""

    stage: Stage
    done: int
    total: int

    def describe(self) -> str:
        return {
            "pages": tr("Přiřazování stránek", "Matching pages"),
            "records": tr("Záznamy", "Records"),
            "model": "Model",
            "outputs": tr("Zápis výsledků", "Writing results"),
        }[self.stage]


OnProgress = Callable[[Progress], object]


class Problem(Schema):
    kind: ProblemKind
    #: The record's place in the input, when it concerns one.
    number: int | None
    message: str


class Summary(Schema):
    input: str
    #: False until a run has read the whole input.
    complete: bool
    records: int
    statuses: dict[Status, int]
    #: Of each status, the records in which the checker finds an error, as they would be exported.
    with_errors: dict[Status, int] = {}
    confirmed_fields: int
    problems: dict[ProblemKind, int]
    #: Records that the model should have read and has not; the next run asks again.
    unread: int
    #: Why the model was not asked for them, or did not answer.
    stopped: str | None
    #: Over all runs; None when no model was ever used.
    usage: Usage | None

    @property
    def set_aside(self) -> bool:
        """Whether some of the input did not come through as it should."""
        return any(
            kind in self.problems for kind in ("damaged", "unreadable", "failed", "too_long")
        )


def status_name(status: Status) -> str:
    return {
        "review": tr("K posouzení", "To review"),
        "decided": tr("Posouzeno", "Reviewed"),
        "merged": tr("Doplněno", "Merged"),
        "unchanged": tr("Beze změny", "Unchanged"),
        "failed": tr("Nezpracováno", "Failed"),
        "unreadable": tr("Nečitelné", "Unreadable"),
    }[status]


def problem_name(kind: ProblemKind) -> str:
    return {
        "damaged": tr("Poškozený vstupní soubor", "Damaged input file"),
        "unreadable": tr("Nečitelné záznamy", "Unreadable records"),
        "failed": tr("Nezpracované záznamy", "Records that could not be processed"),
        "too_long": tr("Záznamy, které formát nepojme", "Records that the format cannot hold"),
        "page": tr("Nečitelné stránky", "Unreadable page files"),
        "ambiguous": tr("Stránky odpovídající více knihám", "Page files that fit several books"),
        "unmatched": tr("Stránky bez záznamu", "Page files without a record"),
        "duplicate": tr("Opakovaná pole 001", "Repeated 001s"),
    }[kind]
