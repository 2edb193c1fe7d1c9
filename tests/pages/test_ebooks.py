"""Whole e-books, as EPUB and as PDF."""

import io
import zipfile

import pytest
from PIL import Image

from tests.pages.samples import pdf, words
from tests.pages.test_pdf import SCAN
from titulka.core.errors import InputError
from titulka.pages import limits, pages_from_bytes

SENTENCE = "Toho rána vyšel doktor z domu a na schodech zakopl o krysu."
CHAPTER = f"<p>{SENTENCE * 5}</p>" * 40
TITLE = "<p>Albert Camus</p><h1>Šťastná<br/>smrt</h1>"
COLOPHON = "<p>Název\n originálu: <i>La mort heu&shy;reuse</i><sup><a href='#n'>1</a></sup></p><p>Praha&nbsp;2026</p>"
NCX = "<ncx><docTitle><text>Kniha</text></docTitle><navMap>{}</navMap></ncx>".format(
    "".join(
        f"<navPoint><navLabel><text>{label}</text></navLabel></navPoint>"
        for label in ("Obálka", "Host", "Jonáš", "Tiráž")
    )
)
NAV = """<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops"><body>
<nav epub:type="toc"><ol><li><a href="a">Host</a><ol><li><a href="b">Ráno</a></li></ol></li><li><a href="c">Jonáš</a></li></ol></nav>
<nav epub:type="landmarks"><ol><li><a epub:type="colophon" href="text/part%205.xhtml#top">Tiráž</a></li></ol></nav></body></html>"""


def epub(*bodies, guide="", files=None):
    """One document for each body; `files` adds members, such as `OPS/toc.ncx`."""
    items = "".join(f'<item id="d{n}" href="text/part%20{n}.xhtml"/>' for n in range(len(bodies)))
    items += '<item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/><item id="nav" href="nav.xhtml" properties="nav"/>'
    spine = "".join(f'<itemref idref="d{n}"/>' for n in range(len(bodies)))
    metadata = "<dc:title>Šťastná smrt</dc:title><dc:creator>Albert Camus</dc:creator><dc:language>cs</dc:language>"
    members = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfiles><rootfile full-path="OPS/book.opf"/></rootfiles></container>',
        "OPS/book.opf": f'<package xmlns="http://www.idpf.org/2007/opf" xmlns:dc="http://purl.org/dc/elements/1.1/"><metadata>{metadata}</metadata><manifest>{items}</manifest><spine>{spine}</spine><guide>{guide}</guide></package>',
    } | {
        f"OPS/text/part {n}.xhtml": f'<?xml version="1.0"?><html><head><title/><style>p {{}}</style></head><body>{body}</body></html>'
        for n, body in enumerate(bodies)
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (members | (files or {})).items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def read(data):
    return {page.name.removeprefix("a, "): page.text for page in pages_from_bytes(data, "a")}


def test_an_epub_gives_its_title_page_colophon_and_contents_and_none_of_its_text():
    assert read(
        epub("<img src='cover.jpg'/>", TITLE, *[CHAPTER] * 5, COLOPHON, files={"OPS/toc.ncx": NCX})
    ) == {
        "part 1.xhtml": "Albert Camus\n\nŠťastná\nsmrt",
        "part 7.xhtml": "Název originálu: La mort heureuse\n\nPraha 2026",
        "contents": "Obsah\n\nHost\nJonáš",
    }


@pytest.mark.parametrize(
    "marks",
    [
        {"files": {"OPS/nav.xhtml": NAV}},
        {"guide": '<reference type="copyright-page" href="text/part%205.xhtml"/>'},
    ],
)
def test_a_colophon_in_the_middle_is_found_by_its_mark(marks):
    bodies = [TITLE, *[CHAPTER] * 4, COLOPHON, *[CHAPTER] * 4]
    assert "part 5.xhtml" in read(epub(*bodies, **marks))
    assert "part 5.xhtml" not in read(epub(*bodies))


@pytest.mark.parametrize(
    "colophon", [f'<section epub:type="colophon">{COLOPHON}</section>', f"{COLOPHON}ISBN 978-80"]
)
def test_a_colophon_that_a_sample_of_another_book_follows_is_found_by_its_opening(colophon):
    assert "part 5.xhtml" in read(epub(TITLE, *[CHAPTER] * 4, colophon, *[CHAPTER] * 4))


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("<p>La peste<sup>12</sup></p>", "La peste¹²"),
        ("<p>La peste<a href='n'>1</a> <a href='p'>7</a></p>", "La peste¹ 7"),
        ("<p>La <span style='display: none'>[4]</span>peste</p>", "La peste"),
        ("<p>La mort</p><p>heureuse.</p><p>přeložil</p>", "La mort\nheureuse.\n\npřeložil"),
    ],
)
def test_markup_neither_adds_to_a_title_nor_cuts_it(body, text):
    assert read(epub(TITLE, body))["part 1.xhtml"] == text


def test_a_declared_code_page_is_believed():
    document = '<?xml version="1.0" encoding="windows-1252"?><p>Dès</p>'.encode("cp1252")
    data = epub(TITLE, "", files={"OPS/text/part 1.xhtml": document})
    assert read(data)["part 1.xhtml"] == "Dès"


def test_printed_contents_are_preferred_to_the_navigation():
    assert (
        read(epub(TITLE, files={"OPS/nav.xhtml": NAV}))["contents"] == "Obsah\n\nHost\nRáno\nJonáš"
    )
    printed = (
        "<h2>Obsah</h2><ul>"
        + "".join(f"<li><p><a href='x'>{t}</a></p></li>" for t in ("Host", "Jonáš", "Němí"))
        + "</ul>"
    )
    pages = read(epub(TITLE, printed, files={"OPS/nav.xhtml": NAV}))
    assert list(pages.values())[1:] == ["Obsah\n\nHost\nJonáš\nNěmí"]


def test_a_book_in_one_document_is_read_at_both_ends():
    middle = "<p>Z anglického originálu Decoy přeložil Jan Novák</p>"
    text = "\n".join(
        read(
            epub(TITLE + COLOPHON + CHAPTER * 5 + middle + CHAPTER * 5 + "<p>ISBN 978-80</p>")
        ).values()
    )
    assert "La mort heureuse" in text and "ISBN" in text and "Decoy" not in text
    assert len(text) < 6000


def test_the_metadata_stand_in_for_a_title_page_that_is_a_picture():
    pages = read(epub("<img src='title.jpg'/>", COLOPHON))
    assert next(iter(pages.items())) == ("metadata", "Albert Camus\n\nŠťastná smrt")


def locked(path):
    return {"META-INF/encryption.xml": f'<encryption><CipherReference URI="{path}"/></encryption>'}


def test_an_obfuscated_font_is_no_drm():
    assert read(epub(TITLE, files=locked("OPS/font.otf")))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (epub(TITLE, files=locked("OPS/text/part%200.xhtml")), "DRM"),
        (epub(TITLE)[:-60], "EPUB is damaged"),
        (epub(TITLE, files={"OPS/book.opf": "no package"}), "EPUB is damaged"),
        (epub(" " * limits.EPUB_TEXT_BYTES), "larger than 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_epub_that_cannot_be_read_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=f"^a.*{cause}"):
        pages_from_bytes(data, "a")


def test_a_whole_books_pdf_is_read_at_both_ends_even_without_ocr_for_its_cover(monkeypatch):
    monkeypatch.setattr("titulka.pages.extra.find_spec", lambda name: None)
    prose = "".join(words(20, 550 - 14 * line, SENTENCE.replace("š", "s")) for line in range(20))
    contents = "".join(
        words(20, 550 - 14 * line, f"Jak se stalo, co se pak uz nestalo {line}")
        for line in range(20)
    )
    pages = [
        SCAN,
        words(50, 500, "Mor"),
        *[prose] * 296,
        contents,
        prose + words(20, 100, "ISBN 978-80"),
    ]
    pages[150] = words(50, 500, "Original title: Decoy")
    assert list(read(pdf(*pages, image=Image.new("L", (9, 9))))) == ["p. 2", "p. 299", "p. 300"]
    with pytest.raises(InputError, match="ocr"):
        read(pdf(*[SCAN] * 40, image=Image.new("L", (9, 9))))


def test_a_short_pdf_is_read_whole():
    assert len(read(pdf(*[words(50, 500, "Mor")] * 30))) == 30
