"""`titulka authority`: import, update, search and describe the authority index."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING, Any

import click

from titulka.cli.options import encoding_option, lang_option, notice, start
from titulka.core.fields import format_subfields
from titulka.core.lookup import Authority, authority_search_link, permalink
from titulka.core.messages import count_records, tr
from titulka.indexes import open_authorities, sample_notice
from titulka.indexes.folder import IndexName
from titulka.indexes.status import status_of

if TYPE_CHECKING:
    from titulka.indexes.importing import Outcome, Progress

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def index_commands(name: IndexName, *, about: str, records: str, national: str) -> click.Group:
    """A group with `import`, `update` and `status`, which both indexes have."""
    group = click.Group(help=about)
    lang_option(group)

    @group.command(
        "import",
        help=f"Index the {records} in FILE: MARCXML, ISO 2709 or text, gzipped or not. "
        "A record with an id that is already there replaces it.",
        short_help=f"Index files of {records}.",
    )
    @click.argument("files", metavar="FILE...", nargs=-1, required=True)
    @click.option("--replace", is_flag=True, help="Drop what the index holds and start afresh.")
    @encoding_option
    @lang_option
    def import_(files: tuple[str, ...], replace: bool, encoding: str | None) -> None:
        from titulka.indexes.importing import import_records

        settings = start()
        with _progress() as progress:
            outcome = import_records(
                settings.home, name, files, replace=replace, encoding=encoding, progress=progress
            )
        click.echo(f"{tr('Načteno', 'Read')}: {count_records(outcome.read)}.")
        _conclude(name, outcome)

    @group.command(
        help=f"Download NK ČR's {national}, or only its changes if that was done before. "
        "An update that was cut off goes on where it stopped.",
        short_help=f"Download the {national}, or its changes.",
    )
    @click.option("--full", is_flag=True, help="Download the whole file again.")
    @click.option("--replace", is_flag=True, help="As --full, and drop the imported records too.")
    @lang_option
    def update(full: bool, replace: bool) -> None:
        from titulka.indexes.updating import update_index

        settings = start()
        with _progress() as progress:
            done = update_index(settings, name, full=full, replace=replace, progress=progress)
        if done.read:
            click.echo(f"{tr('Staženo', 'Downloaded')}: {count_records(done.read)}.")
        click.echo(
            tr(
                f"Změněno: {done.changed}, smazáno: {done.deleted}.",
                f"Changed: {done.changed}, deleted: {done.deleted}.",
            )
        )
        if done.unmatched and name == "authorities":
            notice(
                tr(
                    f"Smazání, k nimž se v indexu nenašel záznam: {done.unmatched}. Pokud v něm "
                    "takový záznam zůstal, odstraní jej update --full.",
                    f"Deletions that matched no record in the index: {done.unmatched}. If such a "
                    "record lingers, update --full removes it.",
                )
            )
        if done.unfinished:
            notice(
                done.unfinished
                + tr(
                    " Co došlo, je v indexu; zbylé změny doplní tentýž příkaz.",
                    " What arrived is in the index; the same command fetches the other changes.",
                )
            )
        _conclude(name, done, unfinished=bool(done.unfinished))

    @group.command(help="Say what the index holds and how fresh it is.")
    @json_option
    @lang_option
    def status(as_json: bool) -> None:
        state = status_of(start().home, name)
        if as_json:
            print_json(vars(state))
            return
        click.echo(state.summary)
        if state.path:
            click.echo(f"{state.path} ({state.path.stat().st_size / 1e6:.1f} MB)")

    return group


def _conclude(name: IndexName, outcome: "Outcome", *, unfinished: bool = False) -> None:
    total = count_records(outcome.total)
    if name == "authorities":
        click.echo(tr(f"Autority v indexu: {total}.", f"Authorities in the index: {total}."))
    else:
        click.echo(tr(f"Precedenty v indexu: {total}.", f"Precedents in the index: {total}."))
    for problem in outcome.problems:
        notice(problem)
    if outcome.set_aside:
        notice(f"{tr('Vynecháno', 'Left out')}: {count_records(outcome.set_aside)}.")
    if outcome.set_aside or unfinished:
        raise click.exceptions.Exit(1)


@contextmanager
def _progress() -> Iterator["Progress"]:
    """A bar in a terminal; in a log, a line every few seconds."""
    if not sys.stderr.isatty():
        yield _logged_progress()
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}"),
        bars.BarColumn(),
        bars.TextColumn("{task.fields[amount]}"),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        tasks: dict[str, bars.TaskID] = {}

        def show(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                for task in tasks.values():
                    display.remove_task(task)
                tasks.clear()
                tasks[stage] = display.add_task(stage, total=total or None, amount="")
            display.update(tasks[stage], completed=done, amount=_amount(done, total))

        yield show


def _logged_progress() -> "Progress":
    last = monotonic()

    def show(stage: str, done: int, total: int | None) -> None:
        nonlocal last
        if monotonic() - last >= 5:
            last = monotonic()
            notice(f"{stage} {_amount(done, total)}".strip())

    return show


def _amount(done: int, total: int | None) -> str:
    return f"{done}/{total}" if total else str(done or "")


def print_json(values: dict[str, Any]) -> None:
    def as_text(value: Any) -> str:
        return value.isoformat() if hasattr(value, "isoformat") else str(value)

    click.echo(json.dumps(values, ensure_ascii=False, default=as_text))


command = index_commands(
    "authorities",
    about="Import, update and search the authority index.",
    records="authority records",
    national="national authority file",
)


@command.command()
@click.argument("words", metavar="TEXT-OR-ID", nargs=-1, required=True)
@click.option(
    "--limit",
    type=click.IntRange(1, 1000),
    default=20,
    show_default=True,
    help="Most records to show.",
)
@json_option
@click.option("--offline", is_flag=True, help="Ask no live source, even if one is set.")
@lang_option
def search(words: tuple[str, ...], limit: int, as_json: bool, offline: bool) -> None:
    """Find headings by id, name, title or their mix."""
    from titulka.live import open_live

    settings = start()
    authorities = open_authorities(settings.home)
    live = open_live(settings) if "nkp" in settings.live_sources and not offline else None
    if live:
        authorities = live.widen(authorities, None)[0]
    text = " ".join(words)
    found = authorities.search(text, limit + 1)
    for authority in found[:limit]:
        if as_json:
            print_json(
                vars(authority) | {"heading": authority.heading, "url": permalink(authority.id)}
            )
        else:
            click.echo("\n".join(_lines(authority)))
    if not found:
        link = authority_search_link(text)
        notice(
            tr(
                f"Pro „{text}“ se nic nenašlo. Hledat v NK ČR: {link}",
                f'Nothing was found for "{text}". Search at NK ČR: {link}',
            )
        )
    if len(found) > limit:
        notice(
            tr(
                "Záznamů je víc: přidejte slovo nebo zvyšte --limit.",
                "There are more: add a word or raise --limit.",
            )
        )
    if live:
        for trouble in live.notices():
            notice(trouble)
    elif authorities.is_sample:
        notice(sample_notice())


def _lines(authority: Authority) -> Iterator[str]:
    indicators = authority.indicators.replace(" ", "#")
    yield f"{authority.tag} {indicators} {authority.heading}"
    if authority.status == "proposal":
        yield "    " + tr(
            "NÁVRH: záznam dosud nebyl schválen", "NÁVRH: a proposal, not yet approved"
        )
    elif authority.status == "superseded" and authority.replaced_by:
        yield f"    {tr('nahrazeno záznamem', 'superseded by')} {authority.replaced_by}"
    elif authority.status == "superseded":
        yield "    " + tr("zrušeno, náhrada není známa", "superseded; no replacement is known")
    for reference in authority.references:
        yield f"    {tr('odkaz:', 'see from:')} {format_subfields(reference)}"
    for note in authority.notes:
        yield f"    {tr('poznámka:', 'note:')} {note}"
