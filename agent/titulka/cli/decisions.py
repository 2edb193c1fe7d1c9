"""`titulka decisions`: show and withdraw the titles that are remembered for the next edition."""

from dataclasses import asdict

import click

from titulka.cli.authority import json_option, print_json
from titulka.cli.options import lang_option, notice, start
from titulka.core.errors import InputError
from titulka.core.lookup import RememberedTitle
from titulka.core.messages import tr, written_day
from titulka.core.text import fold
from titulka.indexes import Decisions


@click.group("decisions", invoke_without_command=True)
@lang_option
@click.pass_context
def command(ctx: click.Context) -> None:
    """Show and withdraw the titles that are remembered.

    A uniform title that you accept, edit or supply is used for the next edition of the same book.
    """
    if ctx.invoked_subcommand is None:
        ctx.invoke(list_)


@command.command("list")
@click.argument("words", metavar="[TEXT]", nargs=-1)
@json_option
@lang_option
def list_(words: tuple[str, ...], as_json: bool) -> None:
    """List the decisions, the latest first, or those that have TEXT in them."""
    standing = Decisions(start().home).standing()
    sought = fold(" ".join(words)).split()
    found = [each for each in standing if all(word in fold(_shown(each)) for word in sought)]
    for decision in found:
        if as_json:
            print_json(asdict(decision))
        else:
            click.echo(_shown(decision))
    if not standing:
        notice(tr("Zatím není zapamatováno žádné rozhodnutí.", "No decision is remembered yet."))
    elif not found:
        notice(tr("Tento text v žádném rozhodnutí není.", "No decision has this text in it."))


@command.command()
@click.argument("numbers", metavar="NUMBER...", type=int, nargs=-1, required=True)
@lang_option
def withdraw(numbers: tuple[int, ...]) -> None:
    """Forget these decisions. Records that were made with them stay as they are."""
    decisions = Decisions(start().home)
    known = {decision.number for decision in decisions.standing()}
    if unknown := ", ".join(str(number) for number in numbers if number not in known):
        raise InputError(
            tr(
                f"Rozhodnutí č. {unknown} neexistuje, nic nebylo odvoláno. Čísla vypíše: titulka decisions",
                f"There is no decision no. {unknown}; none was withdrawn. For the numbers, run: titulka decisions",
            )
        )
    for withdrawn in filter(None, map(decisions.withdraw, numbers)):
        click.echo(f"{tr('Odvoláno:', 'Withdrawn:')}\n{_shown(withdrawn)}")


def _shown(decision: RememberedTitle) -> str:
    book = decision.printed + (f" / {decision.creator.name}" if decision.creator else "")
    day = written_day(decision.decided.astimezone())
    origin = tr(f"záznam {decision.record}, {day}", f"record {decision.record}, {day}")
    return f"{decision.number:>4}  {book} ({origin})\n      {decision.field}"
