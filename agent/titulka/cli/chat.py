"""`titulka chat`: the conversation in a terminal, or on piped input."""

import re
import shutil
import sys
import textwrap
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path

import click

from titulka.chat import Conversation, Event, as_text
from titulka.chat.commands import COMMANDS, help_text, introduction, is_command
from titulka.chat.events import Cited, Exported, Notice, OfferedRules, Text, Unchecked
from titulka.cli.display import show_suggestion
from titulka.cli.options import encoding_option, lang_option, notice, offline_option, start
from titulka.core.decoding import decode_text
from titulka.core.errors import InputError
from titulka.core.messages import speaking, tr
from titulka.core.text import fold
from titulka.formats import OUTPUT_FORMATS
from titulka.pages.limits import FILE_BYTES, check_size
from titulka.pipeline import Session

_ATTACH = re.compile(r"(?i)(/?)(?:attach|p[řr]ilo[žz])(?:\s+(.*))?")
_SAVE = re.compile(rf"(?i)/(?:save|ulo[žz])(?:\s+({'|'.join(OUTPUT_FORMATS)})(?=\s))?(?:\s+(.*))?")
_QUIT = frozenset({"quit", "exit", "konec"})
_BY_SUFFIX = {".xml": "marcxml", ".mrc": "iso2709", ".mrk": "mrk", ".seq": "aleph"}
# Records and models may hold escape sequences, which a terminal would obey.
_CONTROL = re.compile(r"(?!\x1b\[[0-9;]{1,8}m)[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@click.command("chat")
@click.argument("files", nargs=-1)
@click.option("--page", "page_files", multiple=True, metavar="FILE", help="A page of the book.")
@offline_option
@encoding_option
@lang_option
def command(
    files: tuple[str, ...], page_files: tuple[str, ...], offline: bool, encoding: str | None
) -> None:
    """Talk to the assistant in Czech or English, starting with the draft or pages in FILES.

    On piped input a blank line ends a message. Type /help for what it understands.
    """
    settings = start()
    session = Session.open(settings, offline=offline)
    terminal = _Terminal(Conversation(session), encoding)
    for name in (*files, *page_files):
        terminal.attach(name)
    if sys.stdin.isatty() and sys.stdout.isatty():
        model = settings.model if session.model else tr("žádný", "none")
        notice(f"{_wrapped(introduction())}\n{_keys()}\nModel: {model}\n")
        terminal.converse(_typed(settings.home / "chat-history-1.txt"), interactive=True)
    else:
        terminal.converse(_piped(sys.stdin.buffer, encoding), interactive=False)
    if session.model:
        notice(session.model.usage.describe())


def _keys() -> str:
    return tr(
        "Enter odešle, Alt+Enter přidá řádek, Ctrl+C přeruší odpověď, Ctrl+D ukončí.",
        "Enter sends, Alt+Enter adds a line, Ctrl+C cancels a reply, Ctrl+D quits.",
    )


def _own_help() -> str:
    rows = (
        (
            tr("/přilož SOUBOR", "/attach FILE"),
            tr("přidá záznam, stránku či sken", "add a record, page or scan"),
        ),
        (
            tr("/ulož [FORMÁT] SOUBOR", "/save [FORMAT] FILE"),
            tr("uloží záznam do nového souboru", "write the record to a new file"),
        ),
        (tr("/konec", "/quit"), tr("ukončí rozhovor", "end the conversation")),
    )
    return "".join(f"\n  {usage:<37} {purpose}" for usage, purpose in rows)


class _Terminal:
    def __init__(self, conversation: Conversation, encoding: str | None) -> None:
        self.conversation = conversation
        self.encoding = encoding
        self._mid_line = False

    def converse(self, messages: Iterable[str], *, interactive: bool) -> None:
        for message in messages:
            if fold(message) in _QUIT:
                return
            try:
                with speaking(self.conversation.lang):
                    self._handle(message.strip())
            except InputError as error:
                notice(str(error))
            except KeyboardInterrupt:
                if not interactive:
                    raise
                self._mid_line = True
                with speaking(self.conversation.lang):
                    cancelled = Notice(text=tr("Odpověď přerušena.", "Reply cancelled."))
                self._show(event for event in [*self.conversation.cancelled(), cancelled])

    def attach(self, name: str) -> None:
        path = _path(name)
        try:
            check_size(path.name, path.stat().st_size, FILE_BYTES)
            with path.open("rb") as file:
                data = file.read(FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(
                tr(f"{path}: soubor nelze otevřít ({cause}).", f"{path}: cannot open it ({cause}).")
            ) from None
        self._show(self.conversation.attach(data, path.name, encoding=self.encoding))

    def _handle(self, message: str) -> None:
        attach, save = _ATTACH.fullmatch(message), _SAVE.fullmatch(message)
        if (attach and attach[1] and not attach[2]) or (save and not save[2]):
            raise InputError(tr("Chybí název souboru.", "The file's name is missing."))
        if attach and attach[2]:
            self.attach(attach[2])
        elif save:
            self._save(save[1], _path(save[2]))
        elif _is_file(message):
            self.attach(message)
        else:
            self._show(self.conversation.send(message))

    def _save(self, format: str | None, path: Path) -> None:
        format = (format or _BY_SUFFIX.get(path.suffix.lower(), "line")).lower()
        for event in self.conversation.send(f"/export {format}"):
            if not isinstance(event, Exported):
                notice(as_text(event))
                continue
            try:
                with path.open("xb") as file:
                    file.write(event.text.encode("utf-8"))
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", error)
                raise InputError(
                    tr(f"{path}: nelze uložit ({cause}).", f"{path}: cannot save it ({cause}).")
                ) from None
            notice(tr(f"Uloženo ({format}): {path}", f"Saved ({format}): {path}"))

    def _show(self, events: Generator[Event, None, None]) -> None:
        with closing(events), speaking(self.conversation.lang):
            for event in events:
                self._print(event)
        self._end_line()

    def _print(self, event: Event) -> None:
        if isinstance(event, Text) and event.by_model:
            click.echo(_CONTROL.sub("", event.text.replace("\x1b", "")), nl=False)
            self._mid_line = True
            return
        self._end_line()
        text = as_text(event, show_suggestion)
        if isinstance(event, Exported) and not sys.stdout.isatty():
            click.echo(text.rstrip("\n") + "\n")
            return
        text = _CONTROL.sub("", text).rstrip("\n")
        if isinstance(event, Notice):
            colour = {"info": None, "warning": "yellow", "error": "red"}[event.level]
            notice(click.style(_wrapped(text), fg=colour, dim=colour is None) + "\n")
        elif isinstance(event, Exported) and event.format == "iso2709":
            notice(tr("ISO 2709 uložte: /ulož zaznam.mrc\n", "Save ISO 2709: /save record.mrc\n"))
        elif isinstance(event, Unchecked):
            click.secho(text + "\n", fg="yellow")
        elif text == help_text():
            click.echo(text + _own_help() + "\n")
        else:
            click.echo(
                (_wrapped(text) if isinstance(event, Text | Cited | OfferedRules) else text) + "\n"
            )

    def _end_line(self) -> None:
        if self._mid_line:
            click.echo("\n")
        self._mid_line = False


def _wrapped(text: str) -> str:
    """Prose is broken between words on a screen; a field stays one line, to be copied."""
    if not sys.stdout.isatty():
        return text
    width = min(shutil.get_terminal_size().columns, 110) - 1
    return "\n".join(
        line
        if re.match(r"[ +-]*\d{3} ", line)
        else textwrap.fill(
            line,
            width,
            subsequent_indent=" " * (len(line) - len(line.lstrip())),
            break_long_words=False,
            break_on_hyphens=False,
        )
        for line in text.splitlines()
    )


def _path(typed: str) -> Path:
    """A file dropped on a terminal comes in quotes, or with its spaces escaped."""
    path = Path(typed.strip().strip("\"'").replace("\\ ", " "))
    with suppress(RuntimeError):
        return path.expanduser()
    return path


def _is_file(message: str) -> bool:
    with suppress(OSError, ValueError):
        path = _path(message)
        return "\n" not in message and bool(path.suffix) and path.is_file()
    return False


def _piped(lines: Iterable[bytes], encoding: str | None) -> Iterator[str]:
    """Messages as they arrive. A command needs no blank line after it."""
    block: list[str] = []
    for line in _decoded(lines, encoding):
        command = is_command(line) and line.split()[0] != "/"
        if block and (not line.strip() or command):
            yield "\n".join(block)
            block = []
        if command and fold(line.split()[0]) not in ("page", "stranka", "contents", "obsah"):
            yield line
        elif line.strip():
            block.append(line)
    if block:
        yield "\n".join(block)


def _decoded(lines: Iterable[bytes], encoding: str | None) -> Iterator[str]:
    stream = iter(lines)
    for raw in stream:
        # A line of UTF-16 cannot be cut at a byte, and a code page is guessed best from much text.
        if b"\x00" in raw or not (encoding or _is_utf8(raw)):
            raw += b"".join(stream)
        yield from decode_text(raw, encoding).removesuffix("\n").split("\n")


def _is_utf8(raw: bytes) -> bool:
    return raw.decode("utf-8", "ignore").encode("utf-8") == raw


def _typed(history_file: Path) -> Iterator[str]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import WordCompleter
    from prompt_toolkit.history import FileHistory, History, InMemoryHistory
    from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

    keys = KeyBindings()

    @keys.add("enter")
    def send(event: KeyPressEvent) -> None:
        # Where a terminal does not mark a paste, more keys already wait behind its line breaks.
        if any(key.data for key in event.key_processor.input_queue):
            event.current_buffer.insert_text("\n")
        else:
            event.current_buffer.validate_and_handle()

    @keys.add("escape", "enter")
    def new_line(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text("\n")

    history: History = InMemoryHistory()
    with suppress(OSError):
        history_file.parent.mkdir(parents=True, exist_ok=True)
        history_file.touch(mode=0o600)
        history = FileHistory(history_file)
    names = {name for each in COMMANDS for name in each.names}
    names |= {"/attach", "/přilož", "/save", "/ulož", "/quit", "/konec"}
    prompt: PromptSession[str] = PromptSession(
        [("bold", "> ")],
        multiline=True,
        prompt_continuation="  ",
        key_bindings=keys,
        history=history,
        completer=WordCompleter(sorted(names), sentence=True),
        complete_while_typing=False,
        reserve_space_for_menu=0,
    )
    while True:
        try:
            message = prompt.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        if message.strip():
            click.echo()
            yield message
