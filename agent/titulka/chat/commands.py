"""The slash commands, and the help that lists them."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from titulka.chat.requests import Request, slots_of, with_language
from titulka.chat.vocabulary import pattern
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.passages import shadow
from titulka.core.resources import code_table
from titulka.core.text import fold


@dataclass(frozen=True)
class Command:
    kind: str
    #: Each in Czech and in English: the name with its arguments, and what it does.
    usage: list[str]
    purpose: list[str]
    #: What its arguments must match, without accents and capitals.
    arguments: str = ""

    @property
    def names(self) -> list[str]:
        return [usage.split()[0] for usage in self.usage]


COMMANDS = tuple(Command(kind, **row) for kind, row in code_table("chat")["commands"].items())
_ALIASES = {"rules": "rule", "lookup": "find", "search": "find", "records": "record", "": "help"}


def is_command(message: str) -> bool:
    return re.match(r"/(?:\w*|\?)(?:\s|$)", message) is not None


def read_command(message: str) -> Request:
    """Raises InputError for an unknown command, or for arguments that do not fit it."""
    name, *rest = message.split(maxsplit=1)
    typed = "".join(rest)
    by_name = {fold(each): command for command in COMMANDS for each in command.names}
    command = by_name.get(_ALIASES.get(fold(name), fold(name)))
    if command is None:
        near = [by_name[each] for each in get_close_matches(fold(name), by_name, 1)]
        hint = tr(*near[0].usage) if near else tr("/nápověda", "/help")
        raise InputError(
            tr(f"Příkaz {name} neznám. Zkuste {hint}", f"There is no command {name}. Try {hint}")
        )
    joint = "; " if command.kind == "contents" else " "
    text = joint.join(" ".join(line.split()) for line in typed.splitlines() if line.strip())
    match = pattern(command.arguments).fullmatch(shadow(text))
    if match is None:
        raise InputError(tr(f"Pište: {command.usage[0]}", f"Write: {command.usage[1]}"))
    slots = slots_of(match, text)
    if command.kind == "original":
        slots |= with_language(slots["title"])
    return Request(command.kind, typed, slots)


def is_czech_command(message: str) -> bool:
    name = message.split()[0].lower()
    english = {command.names[1] for command in COMMANDS}
    return name not in english and any(fold(name) == fold(c.names[0]) for c in COMMANDS)


def introduction() -> str:
    return tr(
        "Vložte záznam nebo text titulní stránky a jejího rubu; navrhnu pole 130/240, 765, "
        "505, 7XX a 740. Můžete se také ptát na pravidla. Přehled ukáže /nápověda.",
        "Paste a draft record, or the text of a title page and its verso, and I will propose "
        "130/240, 765, 505, 7XX and 740. You can also ask about the rules. /help shows more.",
    )


def help_text() -> str:
    phrases = code_table("chat")["help"]
    rows = (f"  {tr(*command.usage):<37} {tr(*command.purpose)}" for command in COMMANDS)
    return tr(phrases["cs"], phrases["en"]) + "\n".join(rows)
