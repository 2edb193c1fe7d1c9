"""`titulka eval`: scores the proposals, and holds them against the accepted baseline."""

import shutil
import sys
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import click

from titulka.cli.options import lang_option, notice, offline_option, start
from titulka.core.errors import InputError, SettingsError
from titulka.core.messages import tr
from titulka.evaluation import baseline as baselines
from titulka.evaluation.cases import Case, load_cases
from titulka.evaluation.display import comparison_lines, report_lines
from titulka.evaluation.report import make_report
from titulka.evaluation.runner import Replies, as_recorded, request_settings, run_cases
from titulka.evaluation.runs import (
    FORMAT_VERSION,
    REPLIES_FOLDER,
    RESULTS_FILE,
    Run,
    compare,
    load_run,
    save_run,
)
from titulka.evaluation.scoring import Authorities
from titulka.evaluation.selection import SELF_SCORING, Selection
from titulka.settings import Settings

_PATH = click.Path(path_type=Path)


@click.command("eval")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--misses", is_flag=True, help="Show each miss as a diff.")
@click.option("--suite", "suites", multiple=True, metavar="NAME", help="Only this suite.")
@click.option(
    "--case", "patterns", multiple=True, metavar="TEXT", help="Only cases with this in their name."
)
@click.option("--cases", "folder", type=_PATH, help="Your own cases: a folder, or one file.")
@click.option(
    "--authorities",
    type=click.Choice(["sample", "none"]),
    help="Only with the sample authorities, or only with none (default: both).",
)
@click.option("--baseline", type=_PATH, help="The baseline file (default: the cases' own).")
@click.option("--accept", is_flag=True, help="Make these results the baseline.")
@click.option("--out", type=_PATH, help="Store the run, and a model's replies, in this folder.")
@click.option("--replay", type=_PATH, help="Score a stored run's replies again, with no server.")
@click.option(
    "--compare", "pair", type=_PATH, nargs=2, metavar="RUN RUN", help="Compare two stored runs."
)
@offline_option
@lang_option
def command(
    *,
    as_json: bool,
    misses: bool,
    suites: tuple[str, ...],
    patterns: tuple[str, ...],
    folder: Path | None,
    authorities: Authorities | None,
    baseline: Path | None,
    accept: bool,
    out: Path | None,
    replay: Path | None,
    pair: tuple[Path, Path] | None,
    offline: bool,
) -> None:
    """Score the proposals on cases whose right answer is known.

    Exits 1 when a case that passed in the accepted baseline fails, or a model left cases
    unanswered.
    """
    settings = start()
    if pair:
        comparison = compare(*map(load_run, pair))
        text = "\n".join(comparison_lines(comparison))
        click.echo(comparison.model_dump_json() if as_json else text)
        return

    selection = Selection(suites, patterns)
    available = load_cases(folder)
    cases = selection.cases(available)
    modes: list[Authorities] = [authorities] if authorities else ["sample", "none"]
    if replay:
        stored = load_run(replay)
        settings = as_recorded(settings, stored.model, stored.settings)
        if stored.outcomes:
            cases = [case for case in cases if any(o.case == case.id for o in stored.outcomes)]
            modes = [mode for mode in modes if any(o.authorities == mode for o in stored.outcomes)]
    elif offline:
        settings = settings.model_copy(update={"model": None})

    baseline_path, accepted = _baseline(baseline, folder, settings.model, accept=accept)
    # The self-scoring suites use no model, so they have no place among a model's figures.
    checks = {} if folder or settings.model else selection.run_checks()
    if not (cases and modes) and not checks:
        raise _nothing_selected(available, shipped=folder is None)
    run = Run(version=FORMAT_VERSION, model=settings.model, checks=checks)
    _carry_out(run, cases, modes, settings, out, replay)

    report = make_report(run, baselines.standing(run, accepted) if accepted else None)
    text = "\n".join(report_lines(report, misses=misses))
    click.echo(report.model_dump_json() if as_json else text)
    if accept and baseline_path:
        whole = not (suites or patterns or authorities or replay or (folder and folder.is_file()))
        baselines.accept(run, accepted, baseline_path, whole=whole)
        notice(tr(f"Přijatý stav: {baseline_path}", f"Accepted as the baseline: {baseline_path}"))
    elif run.service_failures or (report.baseline and report.baseline.regressions):
        raise click.exceptions.Exit(1)


def _baseline(
    named: Path | None, folder: Path | None, model: str | None, *, accept: bool
) -> tuple[Path | None, baselines.Baseline | None]:
    """Where the run's baseline is kept, and what it holds so far."""
    if model and not named:
        message = tr(
            "Běh s modelem má vlastní přijatý stav; zadejte ho v --baseline SOUBOR.",
            "A run with a model has a baseline of its own; name it with --baseline FILE.",
        )
        if accept:
            raise SettingsError(message)
        notice(message)
        return None, None
    path = named or baselines.default_path(folder)
    if not path.exists() and (accept or not named):
        if not accept:
            notice(
                tr(
                    f"Přijatý stav {path} zatím není; vytvoří ho --accept.",
                    f"There is no baseline {path} yet; --accept makes it.",
                )
            )
        return path, None
    accepted = baselines.load_baseline(path)
    if accept:
        baselines.ensure_same_reader(accepted, model, path)
    return path, accepted


def _carry_out(
    run: Run,
    cases: Sequence[Case],
    modes: Sequence[Authorities],
    settings: Settings,
    out: Path | None,
    replay: Path | None,
) -> None:
    """Fill in the run's outcomes, and store it if it has a folder."""
    if run.model and not (out or replay):
        out = settings.home / "evals" / f"{datetime.now():%Y-%m-%d-%H%M%S}"
    run.settings = request_settings(settings)
    if out:
        _claim(out, run)
    replies = None
    if run.model and replay:
        replies = Replies((replay.parent if replay.is_file() else replay) / REPLIES_FOLDER, True)
        if out and replies.folder.is_dir() and not out.samefile(replies.folder.parent):
            shutil.copytree(replies.folder, out / REPLIES_FOLDER, dirs_exist_ok=True)
    elif run.model and out:
        replies = Replies(out / REPLIES_FOLDER)

    quiet = not sys.stderr.isatty()
    with click.progressbar(length=len(cases) * len(modes), file=sys.stderr, hidden=quiet) as bar:
        run.outcomes = run_cases(cases, settings, modes, replies, lambda: bar.update(1))
    if out:
        save_run(run, out)


def _claim(folder: Path, run: Run) -> None:
    """Mark the folder before any reply is paid for, unless it holds another reader's run."""
    if not (folder / RESULTS_FILE).exists():
        save_run(run, folder)
    elif load_run(folder).model != run.model:
        raise SettingsError(
            tr(
                f"Složka {folder} obsahuje běh s jiným modelem. Zadejte v --out jinou.",
                f"The folder {folder} holds another reader's run. Name another with --out.",
            )
        )
    notice(tr(f"Běh se ukládá do složky {folder}.", f"The run is stored in {folder}."))


def _nothing_selected(available: Sequence[Case], *, shipped: bool) -> InputError:
    suites = {case.suite for case in available}.union(SELF_SCORING if shipped else ())
    names = ", ".join(sorted(suites))
    return InputError(
        tr(
            f"Výběru neodpovídá žádný případ. Sady: {names}.",
            f"No case fits the selection. The suites are: {names}.",
        )
    )
