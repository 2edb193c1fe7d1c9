"""A batch folder, opened: its counts, its records, the decisions on them, and their export."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, Self, get_args

from pymarc import Record

from titulka.batch import files
from titulka.batch.basis import Basis
from titulka.batch.packing import pages_of
from titulka.batch.provenance import provenance_field
from titulka.batch.review import BatchRecord, Decision, with_decisions
from titulka.batch.store import ProblemKind, Row, Status, Store
from titulka.batch.summary import Problem, Summary
from titulka.checker import Checker
from titulka.core.errors import InputError
from titulka.core.fields import insert_field
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.suggestion import Usage
from titulka.formats import writer_for
from titulka.indexes import open_authorities
from titulka.settings import Settings


@dataclass(frozen=True)
class Oversize:
    """A record that the format cannot hold, with everything merged; MARCXML can."""

    number: int
    record: Record
    message: str
    #: Whether the draft did fit, and so was written in its place.
    draft_written: bool


class Batch:
    """Safe from several threads, and beside a run in the same folder. Close it, or use `with`."""

    def __init__(self, folder: Path, store: Store, settings: Settings) -> None:
        self.folder = folder
        self.store = store
        self.settings = settings
        self.basis = Basis.model_validate(store.fact("basis"))

    @classmethod
    def open(cls, folder: str | Path, settings: Settings) -> Self:
        folder = Path(folder)
        if (folder / files.DATABASE).is_file():
            store = Store(folder / files.DATABASE)
            if store.fact("basis"):
                return cls(folder, store, settings)
            store.close()
        raise InputError(
            tr(
                f"{folder} není složka dávky. Tu vytvoří: titulka batch SOUBOR --out SLOŽKA",
                f"{folder} is not a batch folder. One is made by: titulka batch FILE --out DIR",
            )
        )

    def close(self) -> None:
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def records_path(self) -> Path:
        return self.folder / (files.RECORDS + writer_for(self.basis.output_format).suffix)

    def summary(self) -> Summary:
        store = self.store
        groups = store.query("SELECT status, count(*), sum(confirmed) FROM records GROUP BY status")
        statuses = dict.fromkeys(get_args(Status), 0) | {name: count for name, count, _ in groups}
        problems = dict(store.query("SELECT kind, count(*) FROM problems GROUP BY kind"))
        usage = store.fact("usage")
        unread = store.unread if store.fact("model") else 0
        return Summary(
            input=self.basis.input_name,
            complete=bool(store.fact("read_through")),
            records=sum(statuses.values()),
            statuses=statuses,
            confirmed_fields=sum(fields for _, _, fields in groups),
            problems={kind: problems[kind] for kind in get_args(ProblemKind) if kind in problems},
            unread=unread,
            stopped=store.fact("stopped") if unread else None,
            usage=usage and Usage(**usage),
        )

    def problems(self, kind: ProblemKind, limit: int = -1) -> list[Problem]:
        statement = "SELECT number, message FROM problems WHERE kind = ? ORDER BY rowid LIMIT ?"
        found = self.store.query(statement, kind, limit)
        return [Problem(kind=kind, number=number, message=message) for number, message in found]

    def records(
        self, status: Status | None = "review", *, after: int = 0, offset: int = 0, limit: int = 20
    ) -> list[BatchRecord]:
        """A page of records in input order; `after` a number keeps its place as others leave."""
        where = ("status = ?", status) if status else ("1",)
        rows = self.store.rows(*where, after=after, offset=offset, limit=limit)
        return [self._with_decisions(row) for row in rows]

    def each_record(self, status: Status | None = None) -> Iterator[BatchRecord]:
        decided = self.decided_numbers()
        for row in self.store.each_row(*(("status = ?", status) if status else ("1",))):
            if row.number in decided:
                yield self._with_decisions(row)
            else:
                yield BatchRecord(row, self.basis.output_format, {})

    def record(self, number: int) -> BatchRecord:
        rows = self.store.rows("number = ?", number, limit=1) if 0 < number < 2**63 else []
        if not rows:
            raise InputError(
                tr(f"Dávka nemá záznam číslo {number}.", f"The batch has no record {number}.")
            )
        return self._with_decisions(rows[0])

    def pages(self, number: int) -> list[Page]:
        """As they were read, images too; kept for the records with a proposal or a question."""
        return pages_of(self.store, number)

    def decide(self, number: int, decisions: Mapping[str, Decision | None]) -> BatchRecord:
        """Check and store decisions by `Item.key`, all or none; None withdraws one.

        They are on disk when this returns. InputError says why they cannot be merged. Proposals
        that hold only together, such as a 130 and the removal of 100, go in one call.
        """
        with self.store.transaction():
            record = with_decisions(self.record(number), decisions, self.checker)
            for key in decisions:
                self.store.query("DELETE FROM decisions WHERE number = ? AND key = ?", number, key)
                if kept := record.decisions.get(key):
                    self.store.put("decisions", [(number, key, kept.verdict, kept.field)])
            # A model's later reading would take away the proposals that were decided on.
            self.store.query("UPDATE records SET unread = 0 WHERE number = ?", number)
            self.settle([record])
            return self.record(number)

    def settle(self, records: Iterable[BatchRecord]) -> None:
        """Bring the status of these records into line with their decisions."""
        with self.store.transaction():
            for record in records:
                status = "decided" if any(item.decision for item in record.items) else "merged"
                if any(item.is_open for item in record.items):
                    status = "review"
                if record.items and status != record.status:
                    statement = "UPDATE records SET status = ? WHERE number = ?"
                    self.store.query(statement, status, record.number)

    def decided_numbers(self) -> set[int]:
        return {number for (number,) in self.store.query("SELECT DISTINCT number FROM decisions")}

    def export(
        self, file: BinaryIO, format: str | None = None, *, changed_only: bool = False
    ) -> list[Oversize]:
        """Write the records in order, with confirmed and accepted fields merged.

        Gives those that `format` cannot hold, which the caller must not lose.
        """
        self.require_complete()
        format = format or self.basis.output_format
        writer, same = writer_for(format), format == self.basis.output_format
        stamp = self.store.fact("provenance")
        if self.settings.provenance:
            stamp = {"sigla": self.settings.sigla}
        oversize = []
        file.write(writer.header)
        for record in self.each_record():
            row = record.row
            changed = bool((row.confirmed or record.decisions) and record.changes)
            if row.status == "unreadable" or (changed_only and not changed):
                continue
            if same and row.data and not changed:
                file.write(row.data)
                continue
            result = record.reviewed() if changed else record.draft
            if changed and stamp:
                basis = self.basis
                field = provenance_field(record, basis.release, basis.begun, stamp["sigla"])
                insert_field(result, field)
            try:
                file.write(writer.encode(result, row.number))
            except InputError as error:
                try:
                    draft = b"" if changed_only else writer.encode(record.draft, row.number)
                except InputError:
                    draft = b""
                file.write(draft)
                oversize.append(Oversize(row.number, result, str(error), bool(draft)))
        file.write(writer.footer)
        return oversize

    def require_complete(self) -> None:
        if not self.store.fact("read_through"):
            raise InputError(
                tr(
                    f"Dávka ve složce {self.folder} není dokončena. Zopakujte příkaz, který ji začal.",
                    f"The batch in {self.folder} is unfinished. Repeat the command that began it.",
                )
            )

    def _with_decisions(self, row: Row) -> BatchRecord:
        statement = "SELECT key, verdict, field FROM decisions WHERE number = ?"
        decisions = {
            key: Decision(verdict=verdict, field=field)
            for key, verdict, field in self.store.query(statement, row.number)
        }
        return BatchRecord(row, self.basis.output_format, decisions)

    @cached_property
    def checker(self) -> Checker:
        return Checker(open_authorities(self.settings.home), self.settings.rules)
