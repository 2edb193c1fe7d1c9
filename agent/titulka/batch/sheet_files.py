"""Reads the rows of a review sheet in whichever form a spreadsheet has saved it."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from titulka.core.decoding import decode_text
from titulka.core.errors import InputError
from titulka.core.messages import needs_newer, tr

#: Of the sheet, which travels apart from its folder; kept in the workbook's properties.
FORMAT_VERSION = 1
VERSION_MARK = "titulka-review/"

Table = list[Sequence[object]]

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
#: A spreadsheet fills its table up with a million repeated empty rows and cells.
_MOST_REPEATS = 200


def read_tables(path: Path) -> list[Table]:
    """The tables that the file may hold: an .xlsx or .ods file's sheets, or a .csv's readings."""
    try:
        data = path.read_bytes()
        if data.startswith(_OLD_EXCEL):
            raise ValueError(
                tr("starý formát .xls, nebo heslo", "the old .xls format, or a password")
            )
        if not data.startswith(b"PK"):
            return _text_tables(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" in archive.namelist():
                return list(_ods_tables(archive))
        return _xlsx_tables(data, path)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, XML or openpyxl alike
        known = isinstance(error, OSError) or type(error) is ValueError
        cause = getattr(error, "strerror", None) or error
        cause = cause if known else tr("soubor je poškozený", "the file is damaged")
        raise InputError(
            tr(
                f"Tabulku {path} nelze přečíst ({cause}). Uložte ji jako .xlsx.",
                f"Cannot read the sheet {path} ({cause}). Save it as .xlsx.",
            )
        ) from None


def _xlsx_tables(data: bytes, path: Path) -> list[Table]:
    from openpyxl import load_workbook

    with (
        warnings.catch_warnings(action="ignore"),
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book,
    ):
        version = (book.properties.identifier or "").partition(VERSION_MARK)[2]
        if version.isdecimal() and int(version) > FORMAT_VERSION:
            raise InputError(needs_newer("Tabulka", "sheet", path, version))
        for sheet in book.worksheets:
            sheet.reset_dimensions()
        return [list(sheet.iter_rows(values_only=True)) for sheet in book.worksheets]


def _text_tables(data: bytes) -> list[Table]:
    """One for each separator; only the right one will have the columns' headings."""
    text = decode_text(data)
    return [list(csv.reader(io.StringIO(text, newline=None), delimiter=mark)) for mark in ",;\t"]


def _ods_tables(archive: zipfile.ZipFile) -> Iterator[Table]:
    from lxml import etree

    with archive.open("content.xml") as file:
        root = etree.parse(file, etree.XMLParser(resolve_entities=False))
    for table in root.iter(f"{_TABLE}table"):
        rows: Table = []
        for row in table.iter(f"{_TABLE}table-row"):
            cells = [text for cell in row for text in [_ods_text(cell)] * _repeats(cell, "columns")]
            rows += [cells] * _repeats(row, "rows")
        yield rows


def _repeats(element: Any, of: str) -> int:
    return min(int(element.get(f"{_TABLE}number-{of}-repeated", 1)), _MOST_REPEATS)


def _ods_text(cell: Any) -> str:
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " " * min(int(space.get(f"{_TEXT}c", 1)), _MOST_REPEATS)
    for end in cell.iter(f"{_TEXT}line-break"):
        end.text = "\n"
    return "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))
