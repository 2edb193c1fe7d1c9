"""Plain text, and the messages for files that are not pages."""

import gzip
import io
import random
import zipfile

import pytest

from titulka.core.errors import InputError
from titulka.core.messages import speaking
from titulka.pages import limits, pages_from_bytes, read_pages

TEXT = "Příliš žluťoučký kůň\n\nZ anglického originálu přeložila Šárka Ďáblová"


def zipped(name):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, "text")
    return buffer.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250", "iso8859-2"]
)
def test_text_in_any_encoding_whatever_its_extension(tmp_path, encoding):
    path = tmp_path / "verso.jpg"
    path.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    [page] = read_pages(path)
    assert (page.name, page.text, page.ocr, page.image) == ("verso.jpg", TEXT, False, None)
    assert not page.doubt


def test_where_two_encodings_stay_plausible_only_ascii_lines_are_sure():
    data = "Titre original: La crème\nPraha 2026".encode("cp1252")
    [page] = pages_from_bytes(data, "a")
    assert page.doubt and [line.sure for line in page.lines] == [False, True]
    [page] = pages_from_bytes(data, "a", encoding="cp1252")
    assert not page.doubt and (page.lines[0].text, page.lines[0].sure) == (
        "Titre original: La crème",
        True,
    )


def test_a_named_encoding_overrides_the_guess():
    assert pages_from_bytes("Žluť".encode("cp852"), "a", encoding="cp852")[0].text == "Žluť"


def test_a_page_saved_from_a_terminal_loses_its_colour_codes():
    assert pages_from_bytes(b"\x1b[1mLa\x1b[0m \x1b[31mpeste\x1b[0m", "a")[0].text == "La peste"


def test_form_feeds_part_pages_and_blank_ones_keep_their_number():
    pages = pages_from_bytes(b"one\f\n\fthree\n\f", "book.txt")
    assert [(page.name, page.text) for page in pages] == [
        ("book.txt, p. 1", "one"),
        ("book.txt, p. 3", "three"),
    ]
    assert [page.name for page in pages_from_bytes(b"one\n\f", "book.txt")] == ["book.txt"]


@pytest.mark.parametrize(
    "text", ["BMW a jeho svět", "<<Der >>Engel", "245 stran, cena $5", "Obsah\n245 Doslov"]
)
def test_text_that_resembles_something_else_is_text(text):
    assert pages_from_bytes(text.encode(), "a")[0].text == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b" \r\n\f", "no text"),
        (zipped("word/document.xml"), "DOCX documents"),
        (zipped("scan.png"), "archive"),
        (gzip.compress(b"text"), "archive"),
        (b"{\\rtf1 text}", "RTF"),
        (b"\0\0\0\x18ftypavif\0\0\0\0", "AVIF images"),
        (b"<!DOCTYPE html><html>", "not ALTO"),
        (b"100 1# $a Camus, Albert\n245 10 $a Mor", "MARC record"),
        (b"000000001 24510 L $$aMor", "MARC record"),
        (b'{"leader": "00000nam", "fields": []}', "MARC record"),
        (random.Random(1).randbytes(2000), "no known kind"),
        (b"\x89PNG\r\n\x1a\nbroken", "damaged"),
        (b"%PDF-1.7\nbroken", "damaged"),
        (b"x" * (limits.TEXT_BYTES + 1), "larger than 1 MB"),
        (b"page\f" * 101, "more than 100 pages"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_anything_else_is_refused_with_its_name_and_cause(data, cause):
    with pytest.raises(InputError, match=f"^given: .*{cause}"):
        pages_from_bytes(data, "given")


def test_no_record_file_passes_for_a_page(shared_data):
    for path in [*(shared_data / "awkward").iterdir(), *(shared_data / "formats").iterdir()]:
        with pytest.raises(InputError, match=r"MARC record|archive"):
            read_pages(path)


def test_a_missing_file_a_folder_and_an_oversized_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_pages(tmp_path / "absent.txt")
    with speaking("cs"), pytest.raises(InputError, match="je složka"):
        read_pages(tmp_path)
    with (tmp_path / "huge.pdf").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than 200 MB"):
        read_pages(tmp_path / "huge.pdf")
