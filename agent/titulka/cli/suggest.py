"""`titulka suggest`: proposals for draft records, or the records with them merged."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import click
from pymarc import Record

from titulka.cli.display import show_suggestion
from titulka.cli.options import (
    encoding_option,
    lang_option,
    model_for_option,
    notice,
    offline_option,
    start,
)
from titulka.core.errors import InputError
from titulka.core.fields import record_label
from titulka.core.messages import count_records, tr
from titulka.core.page import Page
from titulka.core.suggestion import Suggestion
from titulka.formats import OUTPUT_FORMATS, Entry, read_records, writer_for
from titulka.pipeline import Session


@click.command("suggest")
@click.argument("draft", required=False)
@click.option(
    "--page",
    "page_files",
    multiple=True,
    metavar="FILE",
    help="Title page, verso, colophon or contents: text, ALTO, PDF or a scan. Repeatable.",
)
@click.option(
    "--to",
    "output",
    type=click.Choice(["text", "json", *OUTPUT_FORMATS]),
    default="text",
    help="text and json show the proposals; the others print the records with confirmed fields merged.",
)
@offline_option
@model_for_option
@click.option("--trace", is_flag=True, help="Show every step on standard error.")
@encoding_option
@lang_option
def command(
    draft: str | None,
    page_files: tuple[str, ...],
    output: str,
    offline: bool,
    model_for: str | None,
    trace: bool,
    encoding: str | None,
) -> None:
    """Propose 130/240, 765, 505, 7XX and 740 for each record in DRAFT (- is standard input).

    With --page and no DRAFT, a draft is started from the pages. An ISBN in place of DRAFT fetches
    the draft from the union catalogue, if the live source nkp is on.
    """
    settings = start(model_for=model_for)
    if draft is None and not page_files:
        raise InputError(
            tr(
                "Zadejte soubor s rozpracovaným záznamem, stránku (--page), nebo obojí.",
                "Give a file with a draft record, a page (--page), or both.",
            )
        )
    pages = _read_pages(page_files, encoding)
    session = Session.open(settings, offline=offline)
    entries: Iterable[Entry | None] = [None]
    if draft:
        entries = _fetched(draft, session) or _entries(draft, encoding, bool(pages))
    printer = _Printer(output)
    outages: dict[str, None] = {}  # said once, rather than with each record
    for entry in entries:
        try:
            record = _record_of(entry)
            suggestion = session.suggest(record, pages, label=entry.label if entry else None)
            printer.show(suggestion, record, entry.number if entry else 1)
        except InputError as error:
            if entry is None:
                raise
            printer.set_aside += 1
            notice(str(error))
            continue
        steps = (f"[{step.stage}] {step.detail}" for step in suggestion.trace if trace)
        outages |= dict.fromkeys(session.live.notices() if session.live else ())
        for message in (*steps, *suggestion.notices):
            if message not in outages:
                notice(f"{suggestion.record}: {message}")
    printer.finish()
    for message in (*outages, *session.notices()):
        notice(message)
    if session.model:
        notice(session.model.usage.describe())
    if printer.set_aside:
        sys.exit(1 if printer.shown else 2)


def _read_pages(files: Sequence[str], encoding: str | None) -> list[Page]:
    if not files:
        return []
    from titulka.pages import read_pages

    return [page for file in files for page in read_pages(file, encoding=encoding)]


def _fetched(draft: str, session: Session) -> list[Entry]:
    """The union catalogue's record, when DRAFT is an ISBN and no file."""
    if draft == "-" or Path(draft).exists():
        return []
    from titulka.live import draft_by_isbn, isbn_in

    isbn = isbn_in(draft)
    if not isbn:
        return []
    fetched = draft_by_isbn(isbn, session.live)
    notice(fetched.notice)
    return [Entry(1, record_label(fetched.record), fetched.record)]


def _entries(draft: str, encoding: str | None, has_pages: bool) -> Iterator[Entry | None]:
    entries = read_records(draft, encoding=encoding)
    first = list(islice(entries, 2))
    if has_pages and len(first) > 1:
        raise InputError(
            tr(
                f"{draft}: soubor má více záznamů, ale stránky patří jedné knize. "
                "Stránky k více záznamům přiřadí `titulka batch --pages`.",
                f"{draft}: the file has several records, but the pages belong to one book. "
                "`titulka batch --pages` matches pages to several records.",
            )
        )
    return chain(first, entries)


def _record_of(entry: Entry | None) -> Record | None:
    if entry is None:
        return None
    if entry.record is None:
        raise InputError(entry.problem)
    for repair in entry.repairs:
        notice(f"{entry.label}: {repair}")
    return entry.record


class _Printer:
    """Writes each result as it comes, so that a long file streams."""

    def __init__(self, output: str) -> None:
        self.output = output
        self.writer = writer_for(output) if output in OUTPUT_FORMATS else None
        self.warnings: dict[str, None] = {}
        self.shown = self.set_aside = self.open = 0
        if self.writer:
            click.echo(self.writer.header, nl=False)

    def show(self, suggestion: Suggestion, draft: Record | None, number: int) -> None:
        if self.writer:
            merged = suggestion.merged(draft)
            click.echo(self.writer.encode(merged, number), nl=False)
            self.warnings |= dict.fromkeys(self.writer.warnings(merged, number))
        elif self.output == "json":
            click.echo(suggestion.model_dump_json(exclude={"trace"}))
        else:
            click.echo(show_suggestion(suggestion))
        self.shown += 1
        self.open += suggestion.is_open

    def finish(self) -> None:
        if not self.writer:
            return
        click.echo(self.writer.footer, nl=False)
        for warning in self.warnings:
            notice(warning)
        if self.open:
            records = count_records(self.open)
            notice(
                tr(
                    f"K posouzení: {records}. Nepotvrzená pole se nezapsala; ukáže je --to text.",
                    f"To review: {records}. Unconfirmed fields were not merged; --to text shows them.",
                )
            )
