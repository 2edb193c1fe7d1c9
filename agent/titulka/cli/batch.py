"""`titulka batch`: a file of new acquisitions, its review sheet, and OpenAI Batch rounds."""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from titulka.batch import Batch, Job, Progress, apply_sheets, run_batch
from titulka.batch.files import PROBLEMS, REPORT
from titulka.batch.sheet import sheet_paths
from titulka.batch.summary import OnProgress, problem_name, status_name
from titulka.cli.options import (
    encoding_option,
    lang_option,
    model_for_option,
    notice,
    offline_option,
    start,
)
from titulka.core.messages import count_records, tr
from titulka.formats import OUTPUT_FORMATS
from titulka.indexes import sample_notice

if TYPE_CHECKING:
    from titulka.batch.rounds import Intake

_PATH = click.Path(path_type=Path)
_folder_argument = click.argument("folder", metavar="DIR", type=_PATH)
_PROBLEMS_SHOWN = 5
_LOG_SECONDS = 5
_POLL_SECONDS = 60


class _RunsByDefault(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if len(args) > 2 and args[0] == "--lang":
            args = [*args[2:], *args[:2]]
        if args and args[0] not in (*self.commands, "-h", "--help"):
            args = ["run", *args]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        run.format_options(ctx, formatter)
        self.format_commands(ctx, formatter)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            notice(tr("Přerušeno. Tentýž příkaz naváže.", "Interrupted. The same command resumes."))
            sys.exit(130)


@click.group("batch", cls=_RunsByDefault)
@lang_option
def command() -> None:
    """Process a file of new acquisitions.

    \b
    titulka batch FILE --out DIR [--pages DIR]   short for `run`; takes the options below
    titulka batch apply DIR                      once review.xlsx is filled in
    """


@command.command("run")
@click.argument("file")
@click.option("--out", required=True, metavar="DIR", type=_PATH, help="Folder for the results.")
@click.option("--pages", metavar="DIR", type=_PATH, help="Pages named after a 001 or an ISBN.")
@click.option(
    "--to", type=click.Choice(OUTPUT_FORMATS), help="Output format (default: the input's)."
)
@click.option("--provenance/--no-provenance", default=None, help="Add 883 to changed records.")
@click.option("--restart", is_flag=True, help="Process again; keeps decisions and model replies.")
@offline_option
@model_for_option
@click.option("--concurrency", type=int, help="Model calls at once (default: 8).")
@click.option("--requests-per-minute", type=int, help="The most model calls in a minute.")
@click.option("--token-budget", type=int, help="Tokens after which the model is not called.")
@click.option("--requests", is_flag=True, help="Write OpenAI Batch files; call no model.")
@encoding_option
@lang_option
def run(
    file: str,
    out: Path,
    pages: Path | None,
    to: str | None,
    restart: bool,
    offline: bool,
    requests: bool,
    encoding: str | None,
    **flags: Any,
) -> None:
    """Process FILE, or resume it (- is standard input)."""
    settings = start(**flags)
    job = Job(file, out, pages, encoding, to, offline, requests, restart)
    with _progress() as progress:
        run_batch(job, settings, progress=progress, notify=notice)
    with Batch.open(out, settings) as batch:
        if batch.basis.sample_authorities:
            notice(sample_notice())
        sys.exit(_show(batch))


@command.command("apply")
@_folder_argument
@click.option(
    "--sheet", "sheets", multiple=True, type=_PATH, help="A copy to read instead. Repeatable."
)
@lang_option
def apply(folder: Path, sheets: tuple[Path, ...]) -> None:
    """Check and merge the decisions marked in review.xlsx."""
    with Batch.open(folder, start()) as batch:
        applied = apply_sheets(batch, sheets)
        for message in (*applied.refused, *applied.notices):
            notice(message)
        accepted, edited, rejected, withdrawn = (
            applied.counts[name] for name in ("accept", "edit", "reject", "withdrawn")
        )
        click.echo(
            tr(
                f"Nová rozhodnutí: přijato {accepted}, upraveno {edited}, zamítnuto {rejected}, "
                f"odvoláno {withdrawn}.",
                f"New decisions: accepted {accepted}, edited {edited}, rejected {rejected}, "
                f"withdrawn {withdrawn}.",
            )
        )
        if applied.refused:
            held = count_records(len(applied.refused))
            click.echo(
                tr(
                    f"Nezapsáno: {held}. Opravte uvedené řádky a příkaz zopakujte.",
                    f"Not merged: {held}. Mend the rows named and repeat the command.",
                )
            )
        _show(batch, problems=False)
        sys.exit(int(bool(applied.refused) or "too_long" in batch.summary().problems))


@command.command("status")
@_folder_argument
@click.option("--json", "as_json", is_flag=True, help="Print the counts as JSON.")
@lang_option
def status(folder: Path, as_json: bool) -> None:
    """Say how a batch stands."""
    with Batch.open(folder, start()) as batch:
        if as_json:
            click.echo(batch.summary().model_dump_json())
        else:
            _show(batch)


@command.command("export")
@_folder_argument
@click.option("--to", type=click.Choice(OUTPUT_FORMATS), help="Format (default: the batch's).")
@click.option("--changed", is_flag=True, help="Only the records into which something is merged.")
@lang_option
def export(folder: Path, to: str | None, changed: bool) -> None:
    """Print the reviewed records in any format."""
    with Batch.open(folder, start()) as batch:
        oversize = batch.export(sys.stdout.buffer, to, changed_only=changed)
        for message in batch.export_notices(to, changed_only=changed):
            notice(message)
    for each in oversize:
        notice(each.message)
    sys.exit(int(bool(oversize)))


@command.command("results")
@_folder_argument
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=_PATH)
@lang_option
def results(folder: Path, paths: tuple[Path, ...]) -> None:
    """Read OpenAI Batch results, and write the next round."""
    from titulka.batch.rounds import read_results

    with Batch.open(folder, start()) as batch:
        with _progress() as progress:
            intake = read_results(batch, paths, progress)
        _show_intake(intake)
        sys.exit(_show(batch))


@command.command("submit")
@_folder_argument
@click.option("--again", is_flag=True, help="Also those that the provider may have already.")
@lang_option
def submit(folder: Path, again: bool) -> None:
    """Send the request files to the provider's Batch API."""
    with Batch.open(folder, start()) as batch:
        _submit(batch, again=again)
        _show_round(batch)


@command.command("collect")
@_folder_argument
@click.option("--wait", is_flag=True, help="Submit, wait for and collect each round until done.")
@lang_option
def collect(folder: Path, wait: bool) -> None:
    """Fetch the provider's results, and write the next round."""
    from titulka.batch.rounds import collect_round, current_round

    with Batch.open(folder, start()) as batch:
        while True:
            if wait:
                _submit(batch)
            with _progress() as progress:
                intake = collect_round(batch, progress)
            _show_intake(intake)
            # A round that brought nothing would only be repeated as it was.
            if not (wait and current_round(batch)) or (intake.failures and not intake.loaded):
                break
            if intake.running:
                time.sleep(_POLL_SECONDS)
        sys.exit(_show(batch))


def _submit(batch: Batch, *, again: bool = False) -> None:
    from titulka.batch.rounds import submit_round

    for file in submit_round(batch, again=again):
        notice(tr("Odesláno: ", "Submitted: ") + f"{file.name} ({file.batch_id})")


def _show_intake(intake: "Intake") -> None:
    for state in intake.running:
        notice(f"{state.id}: {state.status}, {state.done}/{state.total}")
    if intake.loaded:
        notice(
            tr(
                f"Načtené odpovědi: {intake.loaded}, z toho nové: {intake.new}.",
                f"Replies read: {intake.loaded}, of which new: {intake.new}.",
            )
        )
    for reason, times in Counter(intake.failures).most_common(_PROBLEMS_SHOWN):
        notice(tr(f"Bez odpovědi ({times}×): ", f"Unanswered ({times}×): ") + reason)
    for message in intake.notices:
        notice(message)


def _show(batch: Batch, *, problems: bool = True) -> int:
    """Print how the batch stands, and give the exit status."""
    summary = batch.summary()
    for kind, count in summary.problems.items() if problems else ():
        notice(f"{problem_name(kind)}: {count}")
        for problem in batch.problems(kind, _PROBLEMS_SHOWN):
            notice(f"  {problem.message}")
        if count > _PROBLEMS_SHOWN:
            notice(tr("  Všechny jsou v ", "  All are in ") + str(batch.folder / PROBLEMS))
    click.echo(f"{summary.input}: {count_records(summary.records)}")
    for name, count in summary.statuses.items():
        if count or name in ("review", "merged"):
            click.echo(f"  {status_name(name):<14}{count:>{len(str(summary.records))}}")
    for message in batch.export_notices():
        notice(message)
    if not (summary.complete and batch.records_path.exists()):
        click.echo(tr("Dávka není dokončena.", "The batch is unfinished."))
        return 0
    paths = [(tr("Záznamy", "Records"), batch.records_path)]
    paths.append((tr("Přehled", "Report"), batch.folder / REPORT))
    if summary.statuses["review"]:
        paths += [(tr("Tabulka", "Sheet"), path) for path in sheet_paths(batch.folder)]
    for label, path in paths:
        click.echo(f"{label + ':':<9}{path}")
    if summary.usage:
        notice(summary.usage.describe())
    if summary.unread and not _show_round(batch):
        unread = count_records(summary.unread)
        notice(
            tr(
                f"Model nepřečetl: {unread}; další běh to zkusí znovu. {summary.stopped or ''}",
                f"Not read by the model: {unread}; the next run tries again. {summary.stopped or ''}",
            ).strip()
        )
    return 2 if summary.records == summary.statuses["unreadable"] else int(summary.set_aside)


def _show_round(batch: Batch) -> bool:
    from titulka.batch.rounds import current_round

    if not (sent := current_round(batch)):
        return False
    folder = batch.folder
    click.echo(
        tr(
            f"Kolo {sent.number} čeká na výsledky (požadavků: {sent.requests}):",
            f"Round {sent.number} awaits its results (requests: {sent.requests}):",
        )
    )
    for file in sent.waiting:
        click.echo(f"  {folder / file.name} {file.batch_id or ''}".rstrip())
    if all(file.batch_id for file in sent.waiting):
        notice(tr("Dál: ", "Next: ") + f"titulka batch collect {folder}")
    else:
        notice(
            tr(
                f"Dál: titulka batch submit {folder}, nebo po ručním odeslání "
                f"titulka batch results {folder} SOUBOR",
                f"Next: titulka batch submit {folder}, or after sending them yourself, "
                f"titulka batch results {folder} FILE",
            )
        )
    return True


@contextmanager
def _progress() -> Iterator[OnProgress]:
    """A bar for each stage in a terminal; in a log, a line every few seconds."""
    if not sys.stderr.isatty():
        yield _logged_progress()
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}"),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
    )
    # Refreshed by hand: with a thread running, the workers could not be forked.
    display = bars.Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False
    )
    tasks: dict[str, bars.Task] = {}
    drawn = 0.0

    def show(progress: Progress) -> None:
        nonlocal drawn
        if progress.stage not in tasks:
            display.add_task(progress.describe())
            tasks[progress.stage] = display.tasks[-1]
        # Not through `update`, which forgets the speed whenever the estimated total moves.
        tasks[progress.stage].total = progress.total
        display.update(tasks[progress.stage].id, completed=progress.done)
        if time.monotonic() - drawn > 0.1 or progress.stage == "outputs":
            drawn = time.monotonic()
            display.refresh()

    with display:
        yield show


def _logged_progress() -> OnProgress:
    begun = time.monotonic()
    logged: dict[str, float] = {}

    def show(progress: Progress) -> None:
        if time.monotonic() - logged.get(progress.stage, begun) >= _LOG_SECONDS:
            logged[progress.stage] = time.monotonic()
            notice(f"{progress.describe()}: {progress.done}/{progress.total}")

    return show
