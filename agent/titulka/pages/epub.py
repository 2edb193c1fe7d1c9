"""Pages from an EPUB: its title page, colophon and contents, wherever the book keeps them."""

import io
import logging
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from urllib.parse import unquote

from lxml import etree

from titulka.core.decoding import decode_text
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Line, Page
from titulka.core.text import fold
from titulka.pages import limits
from titulka.pages.whole_books import FIRST_PAGES, LAST_PAGES, is_running_text
from titulka.pages.xhtml import read_document

log = logging.getLogger(__name__)

#: An EPUB has no pages, so a long document is parted after about this many characters.
_PAGE_CHARACTERS = 2000
_MOST_MARKED = 6
#: Documents that show only a picture count towards no limit on pages.
_MOST_DOCUMENTS = 40
_MOST_ENTRIES = 300
#: How the guide, the landmarks or a file's name calls the parts that are wanted.
_WANTED = re.compile(r"(?i)title.?page|titul|copyright|colophon|imprint|impressum|tiraz|\btoc\b")
#: The same, in the opening of a document, for a colophon that samples of other books follow.
_WANTED_OPENING = re.compile(
    rb"""(?:epub:type|role)=["'][^"']*(?:titlepage|copyright-page|colophon|imprint)|\bISBN\b"""
)
_OPENING_BYTES, _MOST_OPENINGS = 4096, 500
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']((?:windows|iso)-[\d-]+)""", re.I)
#: Entries of the navigation that no printed table of contents has.
_NOT_CONTENTS = re.compile(
    r"cover|obalka|(?:half )?title(?: page)?|titulni (?:strana|stranka|list)|titul|patitul|start"
    r"|copyright(?: page)?|colophon|imprint|tiraz|obsah|(?:table of )?contents"
)
_EPUB_TYPE = "{http://www.idpf.org/2007/ops}type"


@dataclass(frozen=True, order=True)
class _Part:
    """A page's worth of one document. Parts sort in reading order."""

    place: int
    number: int
    path: str
    lines: tuple[str, ...]
    is_contents: bool


def epub_pages(data: bytes, name: str) -> list[Page]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _Book(archive, name).pages()
    except (
        zipfile.BadZipFile,
        zlib.error,
        etree.XMLSyntaxError,
        # What zipfile raises for damage, a password or an unknown method, and a missing member.
        *(AssertionError, EOFError, LookupError, OSError, RuntimeError, ValueError),
    ) as error:
        log.debug("%s cannot be read: %r", name, error)
        raise InputError(
            tr(
                f"{name}: soubor EPUB je poškozený nebo neúplný.",
                f"{name}: the EPUB is damaged or incomplete.",
            )
        ) from None


class _Book:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        self._members = set(archive.namelist())
        self._unpacked = 0
        rootfile = self._xml("META-INF/container.xml").findall(".//{*}rootfile")[0]
        self._package_path = rootfile.attrib["full-path"]
        self._package = self._xml(self._package_path)
        items = {item.get("id"): item for item in self._package.iter("{*}item")}
        spine = (items.get(each.get("idref")) for each in self._package.iter("{*}itemref"))
        paths = (self._path_of(item) for item in spine if item is not None)
        self._spine = list(dict.fromkeys(path for path in paths if path in self._members))
        self._parts = cache(self._read_parts)

    def pages(self) -> list[Page]:
        self._refuse_if_locked()
        parts = sorted(self._chosen())
        pages = [_page(self._label(part), part.lines) for part in parts]
        pages = [page for page in pages if not is_running_text(page.lines)]
        if not any(part.is_contents for part in parts) and (entries := self._navigation()):
            pages.append(_page(f"{self._name}, {tr('obsah', 'contents')}", entries))
        # Many e-books show their title page as a picture.
        title, creators = self._metadata("title")[:1], self._metadata("creator")
        opening = fold(
            " ".join(" ".join(part.lines) for part in parts[:FIRST_PAGES] if not part.is_contents)
        )
        if title and fold(title[0]) not in opening:
            pages.insert(0, _page(f"{self._name}, metadata", [*creators, "", *title]))
        log.info(
            "%s: %d documents; reading %s", self._name, len(self._spine), [p.name for p in pages]
        )
        return pages

    def _chosen(self) -> set[_Part]:
        places = range(len(self._spine))
        forwards = (part for place in places[:_MOST_DOCUMENTS] for part in self._parts(place))
        backwards = (
            part
            for place in places[::-1][:_MOST_DOCUMENTS]
            for part in reversed(self._parts(place))
        )
        marked = self._marked()
        named = (
            place
            for place, path in enumerate(self._spine)
            if path in marked or _WANTED.search(posixpath.basename(path))
        )
        opening_so = filter(self._opens_as_wanted, places[:_MOST_OPENINGS])
        wanted = (
            part
            for place in dict.fromkeys([*named, *opening_so])
            for part in self._parts(place)[:2]
        )
        return {
            *islice(forwards, FIRST_PAGES),
            *islice(backwards, LAST_PAGES),
            *islice(wanted, _MOST_MARKED),
        }

    def _opens_as_wanted(self, place: int) -> bool:
        with self._archive.open(self._spine[place]) as member:
            return bool(_WANTED_OPENING.search(member.read(_OPENING_BYTES)))

    def _marked(self) -> set[str]:
        """The documents that EPUB 2's guide or EPUB 3's landmarks name as wanted."""
        guide = self._package.iter("{*}reference")
        marked = {self._path_of(each) for each in guide if _WANTED.search(each.get("type", ""))}
        if path := self._item("properties", "nav"):
            links = self._xml(path).iter("{*}a")
            marked |= {
                self._path_of(a, path) for a in links if _WANTED.search(a.get(_EPUB_TYPE, ""))
            }
        return marked

    def _navigation(self) -> list[str]:
        """The contents that a reading system offers, for a book that prints none."""
        labels: Iterable[etree._Element] = ()
        if path := self._item("properties", "nav"):
            lists = (
                nav for nav in self._xml(path).iter("{*}nav") if "toc" in nav.get(_EPUB_TYPE, "")
            )
            labels = (item[0] for nav in lists for item in nav.iter("{*}li") if len(item))
        elif path := self._item("media-type", "application/x-dtbncx+xml"):
            labels = self._xml(path).iterfind(".//{*}navPoint/{*}navLabel")
        texts = (" ".join("".join(label.itertext()).split()) for label in labels)
        entries = [text for text in texts if text and not _NOT_CONTENTS.fullmatch(fold(text))]
        is_czech = any(code.startswith(("cs", "cz", "sk")) for code in self._metadata("language"))
        heading = "Obsah" if is_czech else "Contents"
        return [heading, "", *entries[:_MOST_ENTRIES]] if len(entries) > 1 else []

    def _read_parts(self, place: int) -> list[_Part]:
        path = self._spine[place]
        document = read_document(_decoded(self._bytes(path)))
        return [
            _Part(place, number, path, lines, document.is_contents)
            for number, lines in enumerate(
                _paginated(document.lines, whole=document.is_contents), 1
            )
        ]

    def _label(self, part: _Part) -> str:
        file = posixpath.basename(part.path)
        is_unique = sum(posixpath.basename(path) == file for path in self._spine) == 1
        label = f"{self._name}, {file if is_unique else part.path}"
        return f"{label} ({part.number})" if len(self._parts(part.place)) > 1 else label

    def _refuse_if_locked(self) -> None:
        # Books without DRM have this file too, for their fonts.
        if "META-INF/encryption.xml" not in self._members:
            return
        locked = self._xml("META-INF/encryption.xml").iter("{*}CipherReference")
        if {unquote(each.get("URI", "")) for each in locked}.intersection(self._spine):
            raise InputError(
                tr(
                    f"{self._name}: e-kniha je chráněna DRM. Použijte kopii bez ochrany nebo snímky stránek.",
                    f"{self._name}: the e-book is protected by DRM. Use a copy without it, or pictures of the pages.",
                )
            )

    def _metadata(self, element: str) -> list[str]:
        found = self._package.iter(f"{{http://purl.org/dc/elements/1.1/}}{element}")
        return [each.text.strip() for each in found if each.text and each.text.strip()]

    def _item(self, attribute: str, value: str) -> str | None:
        items = self._package.iter("{*}item")
        paths = (self._path_of(item) for item in items if value in item.get(attribute, "").split())
        return next((path for path in paths if path in self._members), None)

    def _path_of(self, link: etree._Element, base: str | None = None) -> str:
        target = unquote(link.get("href", "").partition("#")[0])
        return posixpath.normpath(
            posixpath.join(posixpath.dirname(base or self._package_path), target)
        )

    def _xml(self, path: str) -> etree._Element:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, recover=True)
        root = etree.fromstring(self._bytes(path).lstrip(), parser)
        if root is None:
            raise ValueError(path)
        return root

    def _bytes(self, path: str) -> bytes:
        # The size that the archive states may be false, so the read itself is bounded.
        with self._archive.open(path) as member:
            data = member.read(limits.EPUB_TEXT_BYTES - self._unpacked + 1)
        self._unpacked += len(data)
        limits.check_size(f"{self._name}, {path}", self._unpacked, limits.EPUB_TEXT_BYTES)
        return data


def _decoded(data: bytes) -> str:
    """EPUB prescribes Unicode, but older books declare a code page."""
    try:
        data.decode()
    except UnicodeDecodeError:
        if declared := _DECLARED_ENCODING.match(data):
            return data.decode(declared[1].decode(), "replace")
    return decode_text(data)


def _paginated(lines: list[str], *, whole: bool) -> Iterator[tuple[str, ...]]:
    """Parted between paragraphs where that is possible. A table of contents stays `whole`."""
    room = limits.CHARACTERS if whole else _PAGE_CHARACTERS
    page: list[str] = []
    size = 0
    for line in lines:
        if size > (2 * room if line else room):
            yield tuple(page)
            page, size = [], 0
        if line or page:
            page.append(line[: limits.CHARACTERS])
            size += len(line)
    if page:
        yield tuple(page)


def _page(name: str, lines: Iterable[str]) -> Page:
    return Page(name, tuple(map(Line, lines)))
