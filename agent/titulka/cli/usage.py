"""Help and usage errors in Czech: click words them in English, and the tables in `czech/` translate."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, Any

import click

_ARGUMENTS = "titulka.arguments"
# What click appends to an option's help: `[default: 10; 1<=x<=1000]`.
_EXTRAS = re.compile(r"\s*(\[(?:default: |required|[\dx<>=]+\]).*)")


class HelpContext(click.Context):
    """Settles the language only when help is shown, so that other runs pay nothing for it."""

    def make_formatter(self) -> click.HelpFormatter:
        formatter = _CzechFormatter if _is_czech(self) else click.HelpFormatter
        return formatter(width=self.terminal_width, max_width=self.max_content_width)


def translate_help(command: click.Command) -> None:
    command.context_class = HelpContext
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            translate_help(subcommand)


def remember_arguments(ctx: click.Context, arguments: list[str]) -> None:
    """Help and errors come before click has got to `--lang`, so it is looked for by hand."""
    ctx.meta[_ARGUMENTS] = list(arguments)


@contextmanager
def errors_in_users_language(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except click.UsageError as error:
        if isinstance(error, click.exceptions.NoArgsIsHelpError) or not _is_czech(ctx):
            raise
        raise _CzechUsageError(_czech_error(error.format_message()), error.ctx) from None


def czech_help(english: str) -> str:
    """A paragraph of help in Czech; as it is when the table does not have it."""
    texts = _table("help")
    key = " ".join(english.split())
    if key.endswith("..."):  # click cuts a command's summary to fit a narrow window
        key = next((whole for whole in texts if whole.startswith(key[:-3])), key)
    return texts.get(key, english)


def _is_czech(ctx: click.Context) -> bool:
    from titulka.config_file import configured_lang

    words: list[str] = ctx.meta.get(_ARGUMENTS, [])
    words = words[: words.index("--")] if "--" in words else words
    asked = re.findall(r"(?m)^--lang[=\n](cs|en)$", "\n".join(words))
    return (asked[-1] if asked else configured_lang()) == "cs"


def _table(name: str) -> dict[str, str]:
    return _tables()[name]


@cache
def _tables() -> dict[str, dict[str, str]]:
    import tomllib
    from pathlib import Path

    tables: dict[str, dict[str, str]] = {}
    for path in sorted(Path(__file__).with_name("czech").glob("*.toml")):
        for name, entries in tomllib.loads(path.read_text(encoding="utf-8")).items():
            tables.setdefault(name, {}).update(entries)
    return tables


def _czech_words(text: str) -> str:
    """Headings, placeholders and click's remarks; names of options and values stay."""
    return re.sub(r"[A-Za-z][\w-]*", lambda word: _table("words").get(word[0], word[0]), text)


def _czech_description(text: str) -> str:
    description, *extras = _EXTRAS.split(text)
    return f"{czech_help(description)}  {_czech_words(''.join(extras))}".strip()


def _czech_error(message: str) -> str:
    for english, czech in _table("errors").items():
        message = re.sub(english, czech, message)
    return re.sub(r"(?<=argument ').+?(?=')", lambda name: _czech_words(name[0]), message)


class _CzechFormatter(click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, _czech_words(args), "Použití: ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(_czech_words(heading))

    def write_text(self, text: str) -> None:
        super().write_text("\n\n".join(map(czech_help, text.split("\n\n"))))

    def write_dl(
        self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2
    ) -> None:
        czech = [(_czech_words(term), _czech_description(text)) for term, text in rows]
        super().write_dl(czech, col_max, col_spacing)


class _CzechUsageError(click.UsageError):
    def show(self, file: IO[Any] | None = None) -> None:
        if self.ctx:
            hint = f"Nápovědu vypíše '{self.ctx.command_path} --help'."
            click.echo(f"{self.ctx.get_usage()}\n{hint}\n", file, err=True)
        click.echo(f"Chyba: {self.message}", file, err=True)
