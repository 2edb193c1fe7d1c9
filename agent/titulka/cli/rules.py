"""`titulka rules`: the rulebook, listed, searched or one rule in full."""

import json
import shutil

import click

from titulka.checker import reference
from titulka.checker.rulebook import no_such_rule, rulebook, validate_levels
from titulka.cli.options import lang_option, start
from titulka.core.errors import InputError


@click.command("rules")
@click.argument("words", metavar="[CODE]", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="JSON Lines, one rule a line.")
@lang_option
def command(words: tuple[str, ...], as_json: bool) -> None:
    """Show the rulebook, or the rule CODE with its examples and source.

    Instead of a code, a tag (505) or a few Czech or English words list the rules that match.
    """
    levels: dict[str, str] = dict(start().rules)
    validate_levels(levels)
    book, wanted = rulebook(), " ".join(words).strip()
    if wanted.lower() in book:
        rules = [book[wanted.lower()]]
    elif not wanted:
        rules = list(book.values())
    else:
        # Hyphenated, it was meant as a code, and a mistyped code must not pass for a search.
        rules = [] if "-" in wanted else reference.matching(wanted)
    if not rules:
        raise InputError(no_such_rule(wanted))
    if as_json:
        for rule in rules:
            click.echo(json.dumps(reference.as_dict(rule, levels), ensure_ascii=False))
    elif len(rules) == 1:
        width = min(shutil.get_terminal_size().columns - 1, 96)
        click.echo(reference.description(rules[0], levels, max(width, 40)))
    else:
        click.echo(reference.listing(rules, levels))
