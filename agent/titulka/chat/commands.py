"""The slash commands, and the help that lists them."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from titulka.chat.requests import Request, with_language
from titulka.chat.vocabulary import pattern
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.passages import shadow
from titulka.core.text import fold


@dataclass(frozen=True)
class Command:
    kind: str
    #: Each in Czech and in English: the name with its arguments, and what it does.
    usage: tuple[str, str]
    purpose: tuple[str, str]
    #: What its arguments must match, without accents and capitals.
    arguments: str = ""

    @property
    def names(self) -> list[str]:
        return [usage.split()[0] for usage in self.usage]


_WORK = r"(?:(?P<work>\d{1,2})[.:] )?"
COMMANDS = (
    Command("show", ("/návrhy", "/show"), ("ukáže návrhy", "show the proposals")),
    Command(
        "why", ("/proč [POLE]", "/why [TAG]"), ("důvody a pravidla", "reasons and rules"), ".*"
    ),
    Command("works", ("/díla", "/works"), ("očíslovaný seznam děl", "list the works, numbered")),
    Command(
        "treat",
        ("/zápis [DÍLO] 7XX|505t|505a|740", "/treat [WORK] 7XX|505t|505a|740"),
        ("změní zápis jednoho díla, nebo všech", "change one work's treatment, or that of all"),
        "(?:(?P<work>.+?) )??{into}{treatment}",
    ),
    Command(
        "original",
        ("/originál [Č.:] NÁZEV", "/original [NO.:] TITLE"),
        ("doplní název originálu", "supply the original title"),
        _WORK + "(?P<title>.+)",
    ),
    Command(
        "language",
        ("/jazyk [Č.:] [text|přes] JAZYK", "/language [NO.:] [text|via] LANGUAGE"),
        ("jazyk originálu, textu či předlohy", "the original, text or intermediate language"),
        _WORK + r"(?:(?:pres|via) (?P<between>\w+)|(?:(?P<text>text) )?{language})",
    ),
    Command(
        "contents",
        ("/obsah NÁZEV [/ AUTOR]; …", "/contents TITLE [/ AUTHOR]; …"),
        ("vyjmenuje obsažená díla", "name the contained works"),
        "(?P<titles>.+)",
    ),
    Command(
        "lookup",
        ("/najdi TEXT", "/find TEXT"),
        ("hledá v autoritách", "search the authorities"),
        "(?P<query>.+)?",
    ),
    Command(
        "choose",
        ("/vyber [Č.:] AUTORITA", "/choose [NO.:] AUTHORITY"),
        ("zvolí autoritu číslem nebo pořadím", "choose an authority by id or by its place"),
        _WORK + r"(?P<choice>\w+)",
    ),
    Command(
        "accept",
        ("/přijmi [POLE|vše]", "/accept [TAG|all]"),
        ("přijme návrh k posouzení", "accept a proposal under review"),
        "(?P<which>.+)?",
    ),
    Command(
        "reject",
        ("/odmítni POLE", "/reject TAG"),
        ("odmítne návrh", "reject a proposal"),
        "(?P<which>.+)?",
    ),
    Command(
        "edit",
        ("/uprav [Č.] CELÉ POLE", "/edit [NO.] WHOLE FIELD"),
        ("nahradí návrh vaším zněním", "put your wording in a proposal's place"),
        r"(?:(?P<which>[^$]*?) )??(?P<field>\d{3} ?[\d#_ \\]{0,3}[$].+)",
    ),
    Command("undo", ("/zpět", "/undo"), ("vrátí poslední změnu", "take back the last change")),
    Command("check", ("/kontrola", "/check"), ("zkontroluje záznam", "check the record")),
    Command(
        "export",
        ("/export [FORMÁT]", "/export [FORMAT]"),
        ("line, aleph, marcxml, iso2709, mrk",) * 2,
        "(?P<format>.+)?",
    ),
    Command(
        "rules",
        ("/pravidlo OTÁZKA|KÓD", "/rule QUESTION|CODE"),
        ("hledá v pravidlech", "search the rulebook"),
        ".+",
    ),
    Command(
        "work",
        ("/autorita", "/authority"),
        ("navrhne autoritní záznamy děl", "draft the works' authority records"),
    ),
    Command(
        "periodical",
        ("/periodikum časopis|noviny NÁZEV", "/periodical magazine|newspaper TITLE"),
        ("navrhne autoritní záznam periodika", "draft a periodical's authority record"),
        "(?:(?P<form>casopis|noviny|magazine|newspaper) )?(?P<title>.+)",
    ),
    Command(
        "page",
        ("/stránka TEXT", "/page TEXT"),
        ("vezme text jako stránku této knihy", "take the text as a page of this book"),
        ".+",
    ),
    Command(
        "records",
        ("/záznam [Č.]", "/record [NO.]"),
        ("vypíše záznamy, nebo k jednomu přejde", "list the records, or turn to one"),
        r"(?P<number>\d{1,4})?",
    ),
    Command("new", ("/nový", "/new"), ("začne další knihu", "start on another book")),
    Command("help", ("/nápověda", "/help"), ("tento přehled", "this list"), ".*"),
)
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
    caught = (name for name, value in match.groupdict().items() if value is not None)
    slots = {name: text[slice(*match.span(name))] for name in caught}
    if command.kind == "original":
        slots |= with_language(slots["title"])
    return Request(command.kind, typed, slots)


def is_czech_command(message: str) -> bool:
    name = message.split()[0].lower()
    english = {command.names[1] for command in COMMANDS}
    return name not in english and any(fold(name) == fold(c.names[0]) for c in COMMANDS)


def introduction() -> str:
    return tr(
        "Vložte návrh záznamu nebo text titulní stránky a jejího rubu; navrhnu pole 130/240, 765, "
        "505, 7XX a 740. Můžete se také ptát na pravidla. Přehled ukáže /nápověda.",
        "Paste a draft record, or the text of a title page and its verso, and I will propose "
        "130/240, 765, 505, 7XX and 740. You can also ask about the rules. /help shows more.",
    )


def help_text() -> str:
    phrases = tr(
        "Vložte návrh záznamu nebo stránky knihy a pokračujte vlastními slovy, například:\n"
        "  proč ne 505 $t?\n  ber je jako samostatná díla\n  originál se jmenuje …\n"
        "  najdi autoritu pro …\n  přijmi 240\n  dej mi to pro Aleph\n  kdy se zapisuje 765?\n\n"
        "Příkazy (Č. je pořadí díla, u /uprav pořadí mezi návrhy téhož pole):",
        "Paste a draft record or a book's pages, and go on in your own words, such as:\n"
        "  why not 505 $t?\n  treat them as independent works\n  the original is called …\n"
        "  find the authority for …\n  accept 240\n  give it to me for Aleph\n"
        "  when is a 765 needed?\n\n"
        "Commands (NO. is a work's number; in /edit, the place among proposals with that tag):",
    )
    rows = (f"  {tr(*command.usage):<37} {tr(*command.purpose)}" for command in COMMANDS)
    return "\n".join([phrases, *rows])
