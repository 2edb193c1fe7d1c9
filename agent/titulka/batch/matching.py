"""Finds each record's page files by its 001 or ISBN, and says which files belong to none."""

import os
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from titulka.batch.store import ProblemRow
from titulka.core.errors import InputError
from titulka.core.fields import control_value
from titulka.core.messages import tr
from titulka.core.text import fold
from titulka.formats import Chunk

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")
_NOT_IN_FILE_NAMES = re.compile(r'[/\\:*?"<>|]')
_SEPARATOR = re.compile(r"[-_ .,(]")
_ISBN = re.compile(r"97[89](?:[- ]?\d){10}(?!\d)|\d(?:[- ]?\d){8}[- ]?[\dx](?!\d)", re.I | re.A)


class Holder(NamedTuple):
    """A record that pages may belong to."""

    number: int
    label: str
    #: Folded 245, which tells one book entered twice from two books with one number.
    title: str
    keys: list[str]


@dataclass
class Matches:
    #: Record number → its files, in reading order.
    files: dict[int, list[str]] = field(default_factory=dict)
    problems: list[ProblemRow] = field(default_factory=list)


def list_page_files(folder: Path, skip: Collection[Path] = ()) -> list[str]:
    """The files under `folder` as relative names, `2` before `10`."""
    if not folder.is_dir():
        raise InputError(
            tr(f"{folder}: taková složka se stránkami není.", f"{folder}: no such folder of pages.")
        )

    def fail(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}.")

    def wanted(parent: Path, name: str) -> bool:
        hidden = name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES
        return not hidden and parent / name not in skip

    root, names = folder.resolve(), []
    for at, folders, files in os.walk(root, onerror=fail):
        parent = Path(at)
        folders[:] = [name for name in folders if wanted(parent, name)]
        inside = parent.relative_to(root)
        names += [(inside / name).as_posix() for name in files if wanted(parent, name)]
    return sorted(names, key=_reading_order)


def _reading_order(name: str) -> tuple[list[str], str]:
    stem = str(PurePosixPath(name).with_suffix("")).casefold()
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", stem)], name


def printable(name: str) -> str:
    """A file's name as text; one saved in another encoding holds bytes that are no characters."""
    return name.encode("utf-8", "replace").decode()


def _id_key(text: str) -> str:
    return "001 " + _NOT_IN_FILE_NAMES.sub("_", unicodedata.normalize("NFC", text).casefold())


def _isbn_key(printed: str) -> str:
    digits = re.sub("[- ]", "", printed).lower()
    values = [10 if digit == "x" else int(digit) for digit in digits]
    if len(values) == 10 and sum(v * (10 - i) for i, v in enumerate(values)) % 11 == 0:
        digits = "978" + digits[:9]
        digits += str(-sum(int(d) * (3 if i % 2 else 1) for i, d in enumerate(digits)) % 10)
    return "020 " + digits


def _keys_of_name(name: str) -> Iterator[str]:
    """The whole name first, then with less and less of what may be a suffix."""
    for end in [len(name), *(found.start() for found in reversed([*_SEPARATOR.finditer(name)]))]:
        yield _id_key(name[:end])
        if isbn := _ISBN.fullmatch(re.sub("(?i)^isbn[-_ ]?", "", name[:end])):
            yield _isbn_key(isbn[0])


def keys_of_file(name: str) -> list[str]:
    """What a file may be named after, the likeliest first: in `123/1.jpg` the 1 is a page."""
    path = PurePosixPath(name)
    return [
        key for part in (*reversed(path.parent.parts), path.name) for key in _keys_of_name(part)
    ]


def holders_in(chunk: Chunk) -> list[Holder]:
    holders = []
    for entry in chunk.entries(("001", "020", "245")):
        if (record := entry.record) is None:
            continue
        keys = [_id_key(entry.label)] if control_value(record, "001").strip() else []
        for isbn_field in record.get_fields("020"):
            found = map(_ISBN.search, isbn_field.get_subfields("a"))
            keys += [_isbn_key(isbn[0]) for isbn in found if isbn]
        title = " ".join(" ".join(f.get_subfields("a", "n", "p")) for f in record.get_fields("245"))
        holders.append(Holder(entry.number, entry.label, fold(title), list(dict.fromkeys(keys))))
    return holders


def match_pages(names: Iterable[str], holders: Iterable[Holder]) -> Matches:
    """A file that fits different books goes to none: another book's page gives a wrong heading."""
    keys = {name: keys_of_file(name) for name in names}
    held: dict[str, list[Holder]] = {key: [] for each in keys.values() for key in each}
    for holder in holders:
        for key in holder.keys:
            if key in held:
                held[key].append(holder)
    matches = Matches()
    for name, candidates in keys.items():
        owners = next((held[key] for key in candidates if held[key]), [])
        shown = printable(name)
        if not owners:
            message = tr(
                f"{shown}: název neodpovídá poli 001 ani ISBN žádného záznamu.",
                f"{shown}: the name fits no record's 001 or ISBN.",
            )
            matches.problems.append(ProblemRow("unmatched", None, message))
        elif len({owner.title for owner in owners}) > 1:
            labels = ", ".join(f"{owner.label} (#{owner.number})" for owner in owners[:10])
            message = tr(
                f"{shown}: název odpovídá různým knihám, soubor se proto nepoužil: {labels}.",
                f"{shown}: the name fits different books, so the file was not used: {labels}.",
            )
            matches.problems.append(ProblemRow("ambiguous", owners[0].number, message))
        else:
            for owner in owners:
                matches.files.setdefault(owner.number, []).append(name)
    return matches
