"""How much one page file may hold; docs/pages.md states the same figures."""

from titulka.core.errors import InputError
from titulka.core.messages import tr

MEGABYTE = 1_000_000

FILE_BYTES = 200 * MEGABYTE
ALTO_BYTES = 20 * MEGABYTE
TEXT_BYTES = 1 * MEGABYTE
#: For all the documents that are unpacked from one EPUB; its pictures are not.
EPUB_TEXT_BYTES = 20 * MEGABYTE
PAGES = 100
#: Recognition takes seconds a page. A PDF with more pages than this is taken for a whole book.
SCANNED_PAGES = 30
PIXELS = 120_000_000
#: For one page of ALTO or PDF; a dense page of a dictionary has a fifth of it.
CHARACTERS = 50_000
#: For one scanned page.
TEXT_REGIONS = 400


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            tr(
                f"{name}: soubor je větší než {limit // MEGABYTE} MB. {_advice()}",
                f"{name}: the file is larger than {limit // MEGABYTE} MB. {_advice()}",
            )
        )


def check_pages(name: str, count: int) -> None:
    if count > PAGES:
        raise InputError(
            tr(
                f"{name}: soubor má více než {PAGES} stran. {_advice()}",
                f"{name}: the file has more than {PAGES} pages. {_advice()}",
            )
        )


def check_scanned_pages(name: str, count: int) -> None:
    if count > SCANNED_PAGES:
        raise InputError(
            tr(
                f"{name}: soubor má více než {SCANNED_PAGES} naskenovaných stran. {_advice()}",
                f"{name}: the file has more than {SCANNED_PAGES} scanned pages. {_advice()}",
            )
        )


def check_page_text(name: str, amount: int, limit: int) -> None:
    if amount > limit:
        raise InputError(
            tr(
                f"{name}: na jedné straně je víc textu, než se vejde na stranu knihy. {_advice()}",
                f"{name}: one page holds more text than a book's page can. {_advice()}",
            )
        )


def too_many_pixels(name: str) -> InputError:
    most = PIXELS // 1_000_000
    return InputError(
        tr(
            f"{name}: obrázek má více než {most} megapixelů. Zmenšete jej; stačí 300 dpi.",
            f"{name}: the image has more than {most} megapixels. Reduce it; 300 dpi is enough.",
        )
    )


def _advice() -> str:
    return tr(
        "Stačí titulní list, jeho rub, obsah a tiráž.",
        "The title page, its verso, the contents and the colophon are enough.",
    )
