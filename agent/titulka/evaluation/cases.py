"""Eval cases: one TOML file with a book's pages, its draft and the fields it should end with."""

import json
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import ConfigDict
from pymarc import Field, Record

from titulka.core.decoding import decode_text
from titulka.core.errors import InputError
from titulka.core.fields import NAME_MAIN_ENTRIES, format_field, parse_field, record_from_lines
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.resources import resource_dir
from titulka.core.schema import Schema
from titulka.evaluation.stored import validated

FORMAT_VERSION = 1

#: Scored in every case, so that a field too many counts as much as one too few.
TITLE_TAGS = frozenset({"130", "240", "505", "700", "710", "711", "730", "740", "765"})

#: `allowed`: a question passes as well as the expected fields. `required`: only a question does.
Ask = Literal["allowed", "required"]


@dataclass(frozen=True)
class Expected:
    """One field of the finished record."""

    #: The field as a line, then any other forms that are as right.
    forms: tuple[str, ...]
    optional: bool = False


@dataclass(frozen=True)
class Case:
    suite: str
    name: str
    source: str
    draft_lines: tuple[str, ...]
    pages: tuple[Page, ...]
    expected: tuple[Expected, ...]
    ask: Ask | None = None
    labelled_by: str = ""
    note: str = ""

    @property
    def id(self) -> str:
        return f"{self.suite}/{self.name}"

    @property
    def draft(self) -> Record | None:
        """A fresh record each time; None when there are only pages."""
        return record_from_lines(self.draft_lines) if self.draft_lines else None

    @property
    def expected_record(self) -> Record:
        """The fields that must be there, each in its first form."""
        return record_from_lines(field.forms[0] for field in self.expected if not field.optional)

    @property
    def scored_tags(self) -> frozenset[str]:
        shown = {form[:3] for field in self.expected for form in field.forms}
        return TITLE_TAGS.union(shown, NAME_MAIN_ENTRIES if self.draft_lines else ())


class _PageTable(Schema):
    model_config = ConfigDict(extra="forbid")

    name: str = "page"
    text: str
    model_written: bool = False
    ocr: bool = False


class _CaseFile(Schema):
    model_config = ConfigDict(extra="forbid")

    version: int
    source: str
    labelled_by: str = ""
    note: str = ""
    ask: Ask | None = None
    draft: str = ""
    expected: str
    pages: list[_PageTable] = []


def load_cases(folder: str | Path | None = None) -> list[Case]:
    """The cases under `folder`, else the shipped ones; a case's suite is its folder's name."""
    root = resource_dir("evals") / "cases" if folder is None else Path(folder)
    paths = [root] if root.is_file() else sorted(root.rglob("*.toml"))
    if not paths:
        raise InputError(
            tr(f"V {root} není žádný případ (*.toml).", f"There is no case (*.toml) in {root}.")
        )
    return [read_case(path, _suite_of(path, root)) for path in paths]


def _suite_of(path: Path, root: Path) -> str:
    if root in (path, path.parent):
        return path.resolve().parent.name
    return path.parent.relative_to(root).as_posix()


def read_case(path: Path, suite: str) -> Case:
    try:
        values = tomllib.loads(decode_text(path.read_bytes()))
    except (OSError, ValueError, InputError) as error:
        raise InputError(
            tr(f"Případ {path} nelze přečíst: {error}", f"Cannot read the case {path}: {error}")
        ) from None
    table = validated(_CaseFile, values, path, FORMAT_VERSION)
    try:
        return _case_from(table, suite, path.stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _case_from(table: _CaseFile, suite: str, name: str) -> Case:
    draft = tuple(line.lstrip() for line in table.draft.splitlines() if line.strip())
    record_from_lines(draft)  # a mistyped line is reported now, with the file's name
    if not draft and not table.pages:
        raise InputError(
            tr(
                "Případ potřebuje záznam (draft) nebo stránku ([[pages]]).",
                "A case needs a draft or a page ([[pages]]).",
            )
        )
    pages = tuple(
        Page(page.name, Page.from_text(page.text).lines, ocr=page.ocr) for page in table.pages
    )
    expected = _expected_from(table.expected.splitlines())
    return Case(
        suite, name, table.source, draft, pages, expected, table.ask, table.labelled_by, table.note
    )


def _expected_from(lines: Iterable[str]) -> tuple[Expected, ...]:
    fields: list[Expected] = []
    for line in filter(None, map(str.strip, lines)):
        word, _, rest = line.partition(" ")
        form = format_field(parse_field(rest if word in ("or", "optional") else line))
        if word != "or":
            fields.append(Expected((form,), optional=word == "optional"))
        elif fields:
            fields[-1] = Expected((*fields[-1].forms, form), fields[-1].optional)
        else:
            raise InputError(
                tr(
                    f"Před řádkem „{line}“ chybí pole, jehož je jinou podobou.",
                    f'The line "{line}" must follow the field that it is another form of.',
                )
            )
    return tuple(fields)


def case_text(
    draft: Record | None, pages: Sequence[Page], corrected_record: Record, source: str
) -> str:
    """The file for a case whose right answer is a record that a cataloguer corrected."""
    tags = TITLE_TAGS.union(NAME_MAIN_ENTRIES, ["041"])
    expected = [format_field(field) for field in corrected_record.fields if field.tag in tags]
    blocks = [f'version = {FORMAT_VERSION}\nsource = {_quoted(source)}\nlabelled_by = "cataloguer"']
    if draft is not None:
        lines = [f"LDR {draft.leader}", *map(format_field, filter(_reads_back, draft.fields))]
        blocks.append(f"draft = {_block(map(_one_line, lines))}")
    blocks.append(f"expected = {_block(map(_one_line, expected))}")
    for page in pages:
        ocr = "ocr = true\n" if page.ocr else ""
        text = _block(line.text for line in page.lines)
        blocks.append(f"[[pages]]\nname = {_quoted(page.name)}\n{ocr}text = {text}")
    return "\n\n".join(blocks) + "\n"


def _reads_back(field: Field) -> bool:
    """Whether a field reads back from its line: Aleph's FMT and an empty field do not."""
    try:
        parse_field(format_field(field))
    except InputError:
        return False
    return True


def _one_line(line: str) -> str:
    return " ".join(line.splitlines())


def _quoted(text: str) -> str:
    # A JSON string is a TOML string, except that TOML also wants DEL escaped.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _block(lines: Iterable[str]) -> str:
    listed = list(lines)
    if all(line.isprintable() and "'''" not in line for line in listed):
        return "\n".join(["'''", *listed, "'''"])
    return "\n".join(['"""', *(_quoted(line)[1:-1] for line in listed), '"""'])
