"""`titulka check`: findings for every record, or every record with the safe fixes."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain
from pathlib import Path
from stat import S_ISREG
from typing import BinaryIO

import click
import orjson

from titulka.checker.files import Job, check_chunk, fix_chunk, prepare
from titulka.checker.report import SEVERITIES, Tally
from titulka.checker.rulebook import validate_levels
from titulka.cli.options import encoding_option, lang_option, notice, start
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.formats import OUTPUT_FORMATS, Chunk, output_format_for, read_chunks, writer_for
from titulka.formats.parallel import map_chunks
from titulka.indexes import open_authorities


@click.command("check")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="JSON Lines, one a record, clean ones too.")
@click.option("--summary", is_flag=True, help="Only count the findings by rule.")
@click.option(
    "--severity", type=click.Choice(SEVERITIES), default="info", help="Leave out milder findings."
)
@click.option("--fix", is_flag=True, help="Print every record with the safe fixes applied.")
@click.option("--diff", is_flag=True, help="Show what --fix changes.")
@click.option("--upgrade", is_flag=True, help="Also rewrite old practice in non-RDA records.")
@click.option(
    "--to", type=click.Choice(OUTPUT_FORMATS), help="Format for --fix (default: as read)."
)
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="File for --fix (default: standard output). Never one of the inputs.",
)
@encoding_option
@lang_option
def command(
    files: tuple[str, ...],
    as_json: bool,
    summary: bool,
    severity: str,
    fix: bool,
    diff: bool,
    upgrade: bool,
    to: str | None,
    out: Path | None,
    encoding: str | None,
) -> None:
    """Check the records in FILE (- is standard input) against the rulebook, or fix them.

    Exit status 1 means that errors were found, or remain after fixing.
    """
    settings = start()
    validate_levels(settings.rules)
    if (fix or diff) and (as_json or summary):
        raise InputError(
            tr(
                "Volby --json a --summary nelze spojit s --fix ani s --diff.",
                "--json and --summary cannot be combined with --fix or --diff.",
            )
        )
    if not fix and (to or out or (upgrade and not diff)):
        option = "--to" if to else "--out" if out else "--upgrade"
        raise InputError(tr(f"Volba {option} vyžaduje --fix.", f"{option} needs --fix."))
    _refuse_overwriting(files, out)
    job = Job(
        partial(open_authorities, settings.home),
        settings.rules,
        settings.relationship_labels,
        style="none" if summary else "json" if as_json else "text",
        least=severity,
        name_files=len(files) > 1,
        upgrade=upgrade,
        diff=diff,
    )
    unusable: list[InputError] = []
    chunks, tally, set_aside = _chunks(files, encoding, unusable), Tally(), 0
    if fix or diff:
        # `--fix --diff` alone is a preview; records are written too once a place or format is named.
        writes = fix and bool(not diff or to or out)
        set_aside = _fix(chunks, job, tally, writes, to, out)
    else:
        _check(chunks, job, tally, as_json)
    if tally.records:
        for line in [
            *tally.repair_notices(),
            tally.after_fix() if fix or diff else tally.after_check(),
        ]:
            notice(line)
    sys.exit(2 if unusable else 1 if set_aside or tally.total("error") else 0)


def _chunks(
    files: Sequence[str], encoding: str | None, unusable: list[InputError]
) -> Iterator[Chunk]:
    """Every file's chunks; a file that fails does not keep the others from being checked."""
    for file in files:
        try:
            yield from read_chunks(file, encoding=encoding)
        except InputError as error:
            unusable.append(error)
            notice(f"titulka: {error}")


def _check(chunks: Iterator[Chunk], job: Job, tally: Tally, as_json: bool) -> None:
    warned: set[str] = set()
    for outcome in map_chunks(check_chunk, chunks, initializer=prepare, initargs=(job,)):
        tally.add(outcome.tally)
        _show(outcome.report, as_json)
        _warn_once(outcome.warnings, warned)
    if not as_json:
        click.echo(tally.table(), nl=False)
    elif job.style == "none":
        click.echo(orjson.dumps({"records": tally.records, "rules": tally.rows()}))


def _warn_once(warnings: list[str], warned: set[str]) -> None:
    for warning in warnings:
        if warning not in warned:
            warned.add(warning)
            notice(warning)


def _show(report: list[bytes], verbatim: bool = False, err: bool = False) -> None:
    # A Windows console shows text rightly only when it is given as text.
    if data := b"".join(report):
        click.echo(data if verbatim else data.decode(), nl=False, err=err)


def _fix(
    chunks: Iterator[Chunk], job: Job, tally: Tally, writes: bool, to: str | None, out: Path | None
) -> int:
    """Write the fixed records, the diff or both, and say how many records were left out."""
    first = next(chunks, None)
    if first is None:
        return 0
    format = (to or output_format_for(first.format)) if writes else None
    writer, left_out = writer_for(format or "line"), 0
    with ExitStack() as stack:
        stream: BinaryIO = stack.enter_context(out.open("wb")) if out else sys.stdout.buffer
        aside: BinaryIO | None = None
        warned: set[str] = set()
        stream.write(writer.header)
        tasks = _numbered(chain([first], chunks), format)
        for outcome in map_chunks(fix_chunk, tasks, initializer=prepare, initargs=(job,)):
            tally.add(outcome.tally)
            stream.writelines(outcome.records)
            _show(outcome.report, err=writes and not out)
            _warn_once(outcome.warnings, warned)
            for problem, raw in outcome.set_aside:
                left_out += 1
                notice(problem)
                if out:
                    aside = aside or stack.enter_context(_aside_path(out).open("wb"))
                    aside.write(raw)
        stream.write(writer.footer)
        stream.flush()
    if left_out and writes:
        kept = (
            tr(f" Jsou v souboru {_aside_path(out)}.", f" They are in {_aside_path(out)}.")
            if out
            else ""
        )
        notice(
            tr(
                f"Záznamy, které ve výstupu chybějí: {left_out}.",
                f"Records left out of the output: {left_out}.",
            )
            + kept
        )
    return left_out


def _numbered(
    chunks: Iterator[Chunk], format: str | None
) -> Iterator[tuple[Chunk, int, str | None]]:
    before = 0
    for chunk in chunks:
        yield chunk, before, format
        before += len(chunk)


def _aside_path(out: Path) -> Path:
    return out.with_name(out.name + ".set-aside")


def _refuse_overwriting(files: Sequence[str], out: Path | None) -> None:
    """Stop when output would go into an input, by name, by a link or by redirection."""
    targets = [_identity(out), _identity(_aside_path(out))] if out else [_identity(None)]
    for file in files:
        identity = _identity(None, sys.stdin.buffer) if file == "-" else _identity(Path(file))
        if identity and identity in targets:
            raise InputError(
                tr(
                    f"{file} je vstupní soubor a Titulka do něj nezapisuje. Zvolte jiný výstup.",
                    f"{file} is an input, and Titulka never writes to one. Choose another output.",
                )
            )


def _identity(path: Path | None, stream: BinaryIO | None = None) -> tuple[int, int] | None:
    """Which regular file a path, a stream or else standard output is."""
    with suppress(OSError, ValueError):
        status = path.stat() if path else os.fstat((stream or sys.stdout).fileno())
        if S_ISREG(status.st_mode) and status.st_ino:
            return status.st_dev, status.st_ino
    return None
