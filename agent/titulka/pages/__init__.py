"""Pages of a book from whatever file holds them: text, ALTO, PDF, EPUB, scans and photos."""

import logging
from pathlib import Path

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.page_text import normalised
from titulka.pages import limits
from titulka.pages.extra import ocr_available
from titulka.pages.kinds import kind_of

__all__ = ["ocr_available", "pages_from_bytes", "read_pages", "warm_up"]

log = logging.getLogger(__name__)


def read_pages(path: str | Path, *, encoding: str | None = None) -> list[Page]:
    """The pages in a file, recognised by its content; `encoding` applies to plain text."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            limits.check_size(path.name, path.stat().st_size, limits.FILE_BYTES)
            # A pipe reports no size, so the read is bounded too.
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(_unopened(path, error)) from None
    return pages_from_bytes(data, path.name, encoding=encoding)


def pages_from_bytes(data: bytes, name: str, *, encoding: str | None = None) -> list[Page]:
    """The pages in a file's content, without the blank ones; evidence will call it `name`."""
    limits.check_size(name, len(data), limits.FILE_BYTES)
    pages = [normalised(page) for page in _every_page(data, name, encoding)]
    printed = [page for page in pages if page.text.strip()]
    if not printed:
        raise InputError(tr(f"{name}: v souboru není žádný text.", f"{name}: it holds no text."))
    log.debug("%s: pages with text: %d", name, len(printed))
    return printed


def warm_up() -> None:
    """Loads text recognition, so that a server's first scan is no slower than the next."""
    if not ocr_available():
        return
    try:
        from titulka.pages import ocr

        ocr.warm_up()
    except Exception as error:  # the first scan meets it again, and reports it to the user
        log.info("Text recognition did not start: %s", error)


def _every_page(data: bytes, name: str, encoding: str | None) -> list[Page]:
    # Each reader brings its own heavy library, so only the one that is needed is imported.
    match kind_of(data, name):
        case "pdf":
            from titulka.pages.pdf import pdf_pages

            return pdf_pages(data, name)
        case "epub":
            from titulka.pages.epub import epub_pages

            return epub_pages(data, name)
        case "image":
            from titulka.pages.images import image_pages

            return _numbered(image_pages(data, name))
        case "alto":
            from titulka.pages.alto import alto_pages

            return _numbered(alto_pages(data, name))
        case "text":
            from titulka.pages.text import text_pages

            return _numbered(text_pages(data, name, encoding))


def _numbered(pages: list[Page]) -> list[Page]:
    return [page.numbered(n) for n, page in enumerate(pages, 1)] if len(pages) > 1 else pages


def _unopened(path: Path, error: OSError) -> str:
    if path.is_dir():
        return tr(
            f"{path} je složka. Zadejte soubory se stránkami, které v ní jsou.",
            f"{path} is a folder. Name the page files in it.",
        )
    if isinstance(error, FileNotFoundError):
        return tr(f"{path}: soubor neexistuje.", f"{path}: there is no such file.")
    return tr(
        f"{path}: soubor nelze otevřít ({error.strerror}).",
        f"{path}: the file cannot be opened ({error.strerror}).",
    )
