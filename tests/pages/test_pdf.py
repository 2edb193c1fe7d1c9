"""PDF: text layers, scans, and both in one file."""

import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from PIL import Image

from tests.pages.samples import VERSO, needs_ocr, pdf, picture, words
from titulka.core.errors import InputError
from titulka.pages import pages_from_bytes, read_pages

SCAN = "q 400 0 0 600 0 0 cm /I Do Q\n"
OUT_OF_ORDER = (
    words(50, 300, "Praha 2020")
    + words(50, 500, "Titre original: L'été indi-")
    + words(50, 486, "en à Paris")
)


def full_page():
    page = Image.new("L", (1000, 1500), 255)
    page.paste(picture())
    return page


def test_the_text_layer_comes_in_reading_order_with_boxes_and_an_image():
    [page] = pages_from_bytes(pdf(OUT_OF_ORDER), "a.pdf")
    assert page.text == "Titre original: L'été indi-\nen à Paris\n\nPraha 2020"
    assert not page.ocr
    assert page.lines[0].box[:2] == pytest.approx((50 / 400, 90 / 600), abs=0.01)
    assert Image.open(io.BytesIO(page.image)).height == 1600


def test_a_letter_spaced_title_keeps_its_words():
    places = zip((50, 63, 76, 94, 107), "ABEKY", strict=True)
    spaced = "".join(words(x, 500, letter) for x, letter in places)
    assert pages_from_bytes(pdf(spaced), "a")[0].text == "ABE KY"


def test_a_rotated_page_is_read_as_shown():
    turned = "0 1 -1 0 400 0 cm\n" + words(50, 300, "first") + words(50, 286, "second")
    assert pages_from_bytes(pdf(turned, page_keys="/Rotate 90"), "a")[0].text == "first\nsecond"


def test_several_threads_read_at_once():
    files = [pdf(words(50, 500, f"Book {n}"), "", words(50, 500, "End")) for n in range(8)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda data: pages_from_bytes(data, "a"), files))
    assert [[(page.name, page.text) for page in pages] for pages in results] == [
        [("a, p. 1", f"Book {n}"), ("a, p. 3", "End")] for n in range(8)
    ]


@needs_ocr
def test_a_scanned_page_is_recognised_even_under_a_stamp():
    data = pdf(words(50, 500, "Typed"), SCAN + words(50, 20, "Scanned"), image=full_page())
    typed, scan = pages_from_bytes(data, "a")
    assert (typed.text, typed.ocr) == ("Typed", False)
    assert scan.ocr
    assert scan.text.startswith(VERSO)


@needs_ocr
def test_a_hidden_layer_is_sure_only_where_recognition_agrees():
    layer = words(40, 545, "Original title: The Winter Carden", hidden=True)
    layer += words(40, 490, "Vydání první", hidden=True)
    [page] = pages_from_bytes(pdf(SCAN + layer, image=full_page()), "a")
    assert page.ocr
    assert [line.sure for line in page.lines if line.text] == [False, True]


def test_without_the_extra_a_scan_gets_the_install_command(monkeypatch):
    monkeypatch.setattr("titulka.pages.extra.find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "\.\[ocr\]"'):
        pages_from_bytes(pdf(SCAN, image=Image.new("L", (9, 9))), "a")
    [page] = pages_from_bytes(pdf(SCAN + words(50, 500, "Mor", hidden=True)), "a")
    assert [(line.text, line.sure) for line in page.lines] == [("Mor", False)]


def test_a_password_is_named_as_the_cause():
    key = "<" + "ab" * 32 + ">"
    lock = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O{key}/U{key}>>/ID[<00><00>]"
    with pytest.raises(InputError, match="password"):
        pages_from_bytes(pdf(OUT_OF_ORDER, trailer=lock), "a")


def test_accents_that_tex_draws_apart_are_put_on_their_letters():
    [page] = read_pages(Path(__file__).with_name("tex-accents.pdf"))
    assert (page.lines[1].text, page.lines[1].sure) == ("Titre original : Première énigme", True)


def test_an_accent_is_placed_by_where_it_stands():
    # Raised over a capital, drawn after its letter, and typed for an apostrophe.
    drawn = (
        words(52, 503, "´")
        + words(50, 500, "Eté, garc")
        + words(93, 500, "¸")
        + words(98, 500, "on, Alice´s")
    )
    [line] = pages_from_bytes(pdf(drawn), "a")[0].lines
    assert (line.text, line.sure) == ("Été, garçon, Alice's", True)


def test_a_polish_stroke_and_words_before_dot_leaders():
    stroked = "BT /F 12 Tf 50 500 Td [(Ma )278(lgorzata)] TJ ET\n"
    leaders = f"BT /F 12 Tf 50 486 Td [(Pan)-300(Tadeusz){'-500(.)' * 20}] TJ ET\n"
    name, entry = pages_from_bytes(pdf(stroked + leaders), "a")[0].lines
    assert name.text == "Małgorzata" and entry.text.startswith("Pan Tadeusz .")
