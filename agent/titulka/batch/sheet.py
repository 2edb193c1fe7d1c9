"""review.xlsx: one row for each open point, and the marks read back from it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from html import escape
from io import BytesIO
from itertools import chain, count, islice
from pathlib import Path
from shutil import copyfileobj
from string import ascii_uppercase
from tempfile import TemporaryFile
from typing import Any, BinaryIO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from titulka.batch import files
from titulka.batch.basis import digest_file
from titulka.batch.batch_record import BatchRecord
from titulka.batch.folder import Batch
from titulka.batch.sheet_files import FORMAT_VERSION, VERSION_MARK, read_tables
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.suggestion import describe_witnesses
from titulka.core.text import fold
from titulka.review import Item

#: Excel ends at about a million rows, and is unpleasant long before.
MOST_ROWS = 200_000
_MOST_CHARACTERS = 32_000
_SAVED_AS = re.compile(r"(?i)review(-\d+)?\.(xlsx|xlsm|xls|ods|csv|tsv|txt)")
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")

#: Name → Czech heading, English heading, width.
_COLUMNS = {
    "record": ("Záznam", "Record", 16),
    "title": ("Název", "Title", 28),
    "action": ("Změna", "Action", 11),
    "field": ("Navržené pole", "Proposed field", 42),
    "question": ("Otázka", "Question", 42),
    "decision": ("Rozhodnutí", "Decision", 14),
    "edited": ("Upravené pole", "Edited field", 42),
    "replaces": ("Nahrazuje", "Replaces", 32),
    "evidence": ("Důvod a doklady", "Reason and evidence", 70),
    "key": ("Klíč", "Key", 18),
}
_LETTERS = dict(zip(_COLUMNS, ascii_uppercase, strict=False))
_BY_HEADING = {fold(word): name for name, (*words, _) in _COLUMNS.items() for word in words}
_NEEDED = {"record", "field", "decision", "edited", "key"}


class Mark(NamedTuple):
    """A row as the cataloguer left it."""

    row: int
    key: str
    record: str
    field: str
    decision: str
    edited: str


def sheet_paths(folder: Path) -> list[Path]:
    found = (re.fullmatch(r"review(?:-(\d+))?\.xlsx", path.name) for path in folder.iterdir())
    return [folder / m[0] for m in sorted(filter(None, found), key=lambda m: int(m[1] or 0))]


def filled_sheets(folder: Path) -> tuple[list[Path], list[Path]]:
    """The sheets to apply, in any form and the oldest first; and other files named like them."""
    found = [path for path in folder.glob("[Rr]eview*") if path.is_file()]
    own = [path for path in found if _SAVED_AS.fullmatch(path.name)]
    return sorted(own, key=lambda path: path.stat().st_mtime), sorted(set(found) - set(own))


def write_sheets(batch: Batch) -> list[str]:
    """Put each open point on a sheet; gives the sheets that are in use, and so are left alone."""
    digests: dict[str, str] = batch.store.fact("sheets") or {}
    present = sheet_paths(batch.folder)
    kept = [
        path for path in present if _is_open(path) or digest_file(path) != digests.get(path.name)
    ]
    listed: set[str] = set()
    for path in kept:
        with suppress(InputError):  # `apply` will say what is wrong with it
            listed.update(mark.key for mark in read_marks(path))
    rows = (
        _cells(record, item)
        for record in batch.each_record("review")
        for item in record.items
        if item.is_open and item.key not in listed
    )
    names = chain([files.SHEET], (f"review-{number}.xlsx" for number in count(2)))
    written: list[Path] = []
    for path in (batch.folder / name for name in names if batch.folder / name not in kept):
        first = list(islice(rows, 1))
        if not first and (written or kept):
            break
        with files.replacing(path) as file:
            _write(chain(first, islice(rows, MOST_ROWS - 1)), file)
        digests[path.name] = digest_file(path)
        with batch.store.transaction():
            batch.store.note(sheets=digests)
            batch.store.query("DELETE FROM marks WHERE sheet = ?", path.name)
        written.append(path)
    for path in set(present) - {*kept, *written}:
        files.remove(path)
    return [path.name for path in kept]


def _is_open(path: Path) -> bool:
    """By the files with which Excel and LibreOffice claim a document."""
    return any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#"))


def cell_text(text: str) -> str:
    return _NOT_XML.sub("", text)[:_MOST_CHARACTERS]


def _cells(record: BatchRecord, item: Item) -> dict[str, str]:
    cells = {
        "record": record.label,
        "title": record.row.title,
        "action": item.action_name,
        "question": "\n".join([item.question or "", *(each.describe() for each in item.choices)]),
        "evidence": "\n".join(f"{link.label}: {link.url}" for link in item.links),
        "key": item.key,
    }
    if proposal := item.proposal:
        witnesses = describe_witnesses(proposal.witnesses)
        grounds = [
            proposal.reason,
            *filter(None, [item.note]),
            *([tr("opora: ", "rests on: ") + witnesses] if witnesses else []),
            *(evidence.describe() for evidence in proposal.evidence),
            *(tr("kandidát: ", "candidate: ") + each.describe() for each in proposal.candidates),
            *(tr("kontrola: ", "checker: ") + finding.message for finding in proposal.findings),
        ]
        cells["field"], cells["replaces"] = proposal.field, proposal.replaces or ""
        cells["evidence"] = "\n".join(grounds)
    return cells


def _write(rows: Iterable[dict[str, str]], file: BinaryIO) -> None:
    """openpyxl makes the workbook; the rows, for which it takes ten times as long, are put in."""
    book, styles = _workbook()
    with TemporaryFile() as body:
        last = 1
        for last, row in enumerate(rows, 2):
            body.write(_row_xml(last, row, styles).encode())
        body.seek(0)
        with ZipFile(_saved(book, last)) as empty, ZipFile(file, "w", ZIP_DEFLATED) as filled:
            for name in empty.namelist():
                head, end, tail = empty.read(name).partition(b"</sheetData>")
                with filled.open(name, "w") as member:
                    member.write(head)
                    if end:
                        copyfileobj(body, member)
                    member.write(end + tail)


def _row_xml(number: int, row: dict[str, str], styles: dict[str, int]) -> str:
    """Every cell is a string, never a formula or an error value, whatever it starts with."""
    cells = []
    for name, letter in _LETTERS.items():
        text = escape(cell_text(row.get(name, "")), quote=False)
        value = f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>' if text else "/>"
        cells.append(f'<c r="{letter}{number}" s="{styles[name]}"{value}')
    return f'<row r="{number}">{"".join(cells)}</row>'


def _workbook() -> tuple[Any, dict[str, int]]:
    """A workbook with the headings, and the number of each column's style."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    book = Workbook(write_only=True)
    book.properties.creator, book.properties.identifier = (
        "Titulka",
        f"{VERSION_MARK}{FORMAT_VERSION}",
    )
    sheet = book.create_sheet(tr("K posouzení", "To review"))
    sheet.freeze_panes = "C2"
    headings, cells = [], {}
    for name, (czech, english, width) in _COLUMNS.items():
        sheet.column_dimensions[_LETTERS[name]].width = width
        headings.append(heading := WriteOnlyCell(sheet, tr(czech, english)))
        heading.font = Font(bold=True, color="FFFFFF")
        heading.fill = PatternFill("solid", fgColor="24395B")
        cells[name] = cell = WriteOnlyCell(sheet)
        cell.alignment = Alignment(vertical="top", wrap_text=True)
        cell.border = Border(bottom=Side("thin", color="D9D9D9"))
        cell.number_format = "@"
        if name in ("decision", "edited"):
            cell.fill = PatternFill("solid", fgColor="FFF6D6")
    cells["key"].font = Font(color="808080", size=9)
    sheet.append(headings)
    return book, {name: cell.style_id for name, cell in cells.items()}


def _saved(book: Any, last: int) -> BytesIO:
    """With the filter and the list of decisions for the rows down to `last`."""
    from lxml.etree import SerialisationError
    from openpyxl.worksheet.datavalidation import DataValidation

    sheet, saved = book.worksheets[0], BytesIO()
    sheet.auto_filter.ref = f"A1:{_LETTERS['key']}{last}"
    choices = DataValidation(
        type="list",
        formula1=tr('"přijmout,zamítnout,upravit"', '"accept,reject,edit"'),
        allow_blank=True,
        showInputMessage=True,
        prompt=tr(
            "přijmout, zamítnout, číslo možnosti, nebo upravit a celé pole napsat do vedlejšího "
            "sloupce. "
            "Rozhodnutí zapíše: titulka batch apply",
            "accept, reject, the number of a choice, or edit with the whole field in the next column. "
            "To merge the decisions: titulka batch apply",
        ),
    )
    choices.add(f"{_LETTERS['decision']}2:{_LETTERS['decision']}{max(last, 2)}")
    sheet.data_validations.append(choices)
    try:
        book.save(saved)
    except SerialisationError as error:  # how lxml reports a full disk
        raise OSError(str(error)) from None
    return saved


def read_marks(path: Path) -> list[Mark]:
    """Columns are found by their headings and rows by their keys, so both may have moved."""
    for table in read_tables(path):
        rows = enumerate(table, 1)
        if places := _find_columns(rows):
            return [_mark(number, values, places) for number, values in rows]
    needed = ", ".join(tr(*_COLUMNS[name][:2]) for name in _COLUMNS if name in _NEEDED)
    raise InputError(
        tr(
            f"V tabulce {path} chybí některý ze sloupců {needed}.",
            f"The sheet {path} lacks one of the columns {needed}.",
        )
    )


def _find_columns(rows: Iterator[tuple[int, Sequence[object]]]) -> dict[str, int] | None:
    for _, values in islice(rows, 10):
        places: dict[str, int] = {}
        for place, value in enumerate(values):
            places.setdefault(_BY_HEADING.get(fold(str(value)), ""), place)
        if places.keys() >= _NEEDED:
            return places
    return None


def _mark(number: int, values: Sequence[object], places: dict[str, int]) -> Mark:
    cells = (
        values[places[name]] if places[name] < len(values) else None for name in Mark._fields[1:]
    )
    texts = ("" if cell is None else str(cell).replace("_x000D_", "").strip() for cell in cells)
    return Mark(number, *texts)
