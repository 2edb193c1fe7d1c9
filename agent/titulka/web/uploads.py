"""Records and pages from what a client sends. Nothing here takes a name for a path."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import nullcontext
from dataclasses import replace
from itertools import count, islice
from threading import BoundedSemaphore

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.formats import Entry, read_records
from titulka.pages import limits, pages_from_bytes
from titulka.pages.kinds import kind_of

# A decoded scan takes hundreds of megabytes, and one engine recognises them all anyway.
_SCANS_AT_ONCE = BoundedSemaphore(4)
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")


def file_name(offered: str | None) -> str:
    """A name that is safe in a folder of ours on any system, and in a message."""
    name = re.split(r"[/\\]", unicodedata.normalize("NFC", offered or ""))[-1]
    name = re.sub(r"[^\w .,()+=-]", "_", name).strip(" .")
    name = name.encode()[-200:].decode(errors="ignore") or "file"
    return f"_{name}" if _DEVICE.match(name) else name


def pages_in(data: bytes, name: str) -> list[Page]:
    with _SCANS_AT_ONCE if kind_of(data, name) not in ("text", "alto") else nullcontext():
        return pages_from_bytes(data, name)


def text_page(text: str, name: str) -> list[Page]:
    return pages_from_bytes(text.encode(errors="replace"), name, encoding="utf-8")


def named_apart(pages: Iterable[Page], taken: Collection[str] = ()) -> list[Page]:
    """Evidence finds its page by name, and every picture from a clipboard has the same one."""
    names, result = set(taken), []
    for page in pages:
        numbered = (f"{page.name} ({number})" for number in count(2))
        name = page.name if page.name not in names else next(n for n in numbered if n not in names)
        names.add(name)
        result.append(replace(page, name=name))
    require_few_pages(len(names))
    return result


def require_few_pages(number: int) -> None:
    if number > limits.PAGES:
        raise InputError(
            tr(
                f"K jednomu záznamu lze přiložit nejvýše {limits.PAGES} stran.",
                f"One record takes at most {limits.PAGES} pages.",
            )
        )


def entries_in(source: str | bytes, name: str, most: int) -> list[Entry]:
    data = source.encode(errors="replace") if isinstance(source, str) else source
    entries = list(islice(read_records(data, name=name), most + 1))
    if len(entries) > most == 1:
        raise InputError(
            tr(f"{name}: je tu více než jeden záznam.", f"{name}: it holds more than one record.")
        )
    if len(entries) > most:
        raise InputError(
            tr(
                f"{name}: záznamů je více než {most}. Větší počet zpracuje dávka.",
                f"{name}: the number of records is over {most}. A batch takes more.",
            )
        )
    if not entries:
        raise InputError(tr(f"{name}: není tu žádný záznam.", f"{name}: it holds no record."))
    return entries


def record_of(entry: Entry) -> Record:
    if entry.record is None:
        raise InputError(entry.problem)
    return entry.record
