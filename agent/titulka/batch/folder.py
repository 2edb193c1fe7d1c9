"""A batch folder, opened: its counts, its records, the decisions on them, and their export."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, Self, get_args

from pymarc import Record

from titulka.batch import files
from titulka.batch.basis import Basis
from titulka.batch.batch_record import Amendments, BatchRecord
from titulka.batch.packing import pack_page, pages_of
from titulka.batch.provenance import provenance_field
from titulka.batch.store import ProblemKind, Row, Status, Store, unwritable
from titulka.batch.summary import Problem, Summary
from titulka.checker import Checker
from titulka.core.errors import InputError
from titulka.core.fields import insert_field
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.suggestion import Usage
from titulka.formats import export_warnings, writer_for
from titulka.pipeline import Session
from titulka.review import Decision, RecordReview
from titulka.settings import Settings

MOST_WARNINGS = 20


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

    def __init__(
        self, folder: Path, store: Store, settings: Settings, session: Session | None = None
    ) -> None:
        self.folder = folder
        self.store = store
        self.settings = settings
        self.basis = Basis.model_validate(store.fact("basis"))
        self._session = session
        if store.fact("unsettled"):  # by a migration, after which decisions may count differently
            self.settle_all()
            store.note(unsettled=False)

    @classmethod
    def open(cls, folder: str | Path, settings: Settings, session: Session | None = None) -> Self:
        """Without `session`, one with no model is opened when a decision needs it."""
        folder = Path(folder)
        if (folder / files.DATABASE).is_file():
            store = Store(folder / files.DATABASE)
            if store.fact("basis"):
                return cls(folder, store, settings, session)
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
        faulty = dict(store.query("SELECT status, count(*) FROM records WHERE errors GROUP BY 1"))
        usage = store.fact("usage")
        unread = store.unread if store.fact("model") else 0
        return Summary(
            input=self.basis.input_name,
            complete=bool(store.fact("read_through")),
            records=sum(statuses.values()),
            statuses=statuses,
            with_errors=faulty,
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
        self,
        status: Status | None = "review",
        *,
        errors: bool | None = None,
        after: int = 0,
        offset: int = 0,
        limit: int = 20,
    ) -> list[BatchRecord]:
        """A page of records in input order; `after` a number keeps its place as others leave.

        `errors` picks those in which the checker finds an error, or those in which it finds none.
        """
        where = {None: "1", True: "errors", False: "NOT errors"}[errors]
        asked = (f"status = ? AND {where}", status) if status else (where,)
        rows = self.store.rows(*asked, after=after, offset=offset, limit=limit)
        return [self._with_decisions(row) for row in rows]

    def each_record(self, status: Status | None = None) -> Iterator[BatchRecord]:
        decided = self.decided_numbers()
        for row in self.store.each_row(*(("status = ?", status) if status else ("1",))):
            if row.number in decided:
                yield self._with_decisions(row)
            else:
                yield BatchRecord(row, self.basis.output_format, {}, lang=self.basis.lang)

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
            record = self.record(number)
            review = self.review_of(record)
            review.decide(decisions, allow_errors=False)
            return self.save(record, review)

    def review_of(self, record: BatchRecord) -> RecordReview:
        """The record for any step of its review; `save` stores the result."""
        pages = self.pages(record.number)
        return RecordReview(
            self.session, record.draft, pages, state=record.state, batch_keys=record.keys
        )

    def save(self, record: BatchRecord, review: RecordReview) -> BatchRecord:
        store, number, now = self.store, record.number, record.in_state(review.state)
        if store.is_copy:
            raise unwritable(store.path, tr("je jen pro čtení", "it is read-only"))
        with store.transaction():
            for table in ("decisions", "amendments"):
                store.query(f"DELETE FROM {table} WHERE number = ?", number)
            decisions = now.decisions.items()
            store.put("decisions", [(number, key, d.verdict, d.field) for key, d in decisions])
            if now.amendments:
                store.put("amendments", [(number, now.amendments.model_dump_json())])
            if review.pages != self.pages(number):
                store.query("DELETE FROM pages WHERE number = ?", number)
                store.put("pages", [pack_page(number, page) for page in review.pages])
            # A model's later reading would take away the proposals that were decided on.
            store.query("UPDATE records SET unread = 0 WHERE number = ?", number)
            self.settle([now])
            return self.record(number)

    def settle(self, records: Iterable[BatchRecord]) -> None:
        """Bring the status and the count of errors of these records into line with their decisions."""
        with self.store.transaction():
            for record in records:
                if record.status != "unreadable":
                    findings = self.checker.check(record.reviewed())
                    errors = sum(finding.severity == "error" for finding in findings)
                    statement = "UPDATE records SET status = ?, errors = ? WHERE number = ?"
                    self.store.query(statement, _status(record), errors, record.number)

    def settle_all(self) -> int:
        """Gives the number of records whose decisions no longer hold, as the record has changed."""
        last, lapsed = self.store.last_number, 0
        with self.store.transaction():
            for number in self.decided_numbers():
                record = self.record(number) if number <= last else None
                self.settle([record] if record else [])
                lapsed += record is None or not _is_decided(record)
        return lapsed

    def decided_numbers(self) -> set[int]:
        statement = "SELECT number FROM decisions UNION SELECT number FROM amendments"
        return {number for (number,) in self.store.query(statement)}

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
            changed = bool((row.confirmed or record.is_touched) and record.changes)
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

    def export_notices(self, format: str | None = None, *, changed_only: bool = False) -> list[str]:
        """What whoever loads the exported records should know first."""
        if changed_only:
            rows = self.store.each_row("errors AND status != 'unchanged'")
            faulty = sum(bool(self._with_decisions(row).changes) for row in rows)
        else:
            faulty = self.store.value("SELECT count(*) FROM records WHERE errors")
        errors = tr(
            f"Záznamy, v nichž kontrola hlásí chybu: {faulty}.",
            f"Records in which the checker finds an error: {faulty}.",
        )
        notices = [errors] if faulty else []
        if format in (None, self.basis.output_format):
            return notices + (self.store.fact("warnings") or [])
        # Only Aleph's format has warnings, and finding them takes a pass over the records.
        readable = (each for each in self.each_record() if each.status != "unreadable")
        drafts = (each.draft for each in readable) if format == "aleph" else ()
        return notices + export_warnings(drafts, format or "")[:MOST_WARNINGS]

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
        stored = self.store.value("SELECT value FROM amendments WHERE number = ?", row.number)
        amendments = Amendments.model_validate_json(stored) if stored else None
        return BatchRecord(row, self.basis.output_format, decisions, amendments, self.basis.lang)

    @cached_property
    def session(self) -> Session:
        return self._session or Session.open(self.settings, offline=True)

    @property
    def checker(self) -> Checker:
        return self.session.checker


def _is_decided(record: BatchRecord) -> bool:
    return record.state.first != record.proposed or bool(
        record.state.revisions or any(item.decision for item in record.items)
    )


def _status(record: BatchRecord) -> Status:
    if any(item.is_open for item in record.items):
        return "review"
    if record.status == "failed":
        return "failed"
    return "decided" if _is_decided(record) else "merged" if record.items else "unchanged"
