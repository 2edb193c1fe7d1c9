"""Scans and photos."""

import io
import struct
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image, ImageOps

from benchmarks.rendering import scanned
from tests.pages.samples import HEIC, VERSO, needs_ocr, picture, saved
from titulka.core.errors import InputError
from titulka.pages import pages_from_bytes


@needs_ocr
def test_a_tilted_scan_is_read_straightened_and_in_silence(capfd):
    [page] = pages_from_bytes(scanned(picture(), seed=3), "scan.jpg")
    assert (page.text, page.ocr, page.lines[0].sure) == (VERSO, True, True)
    assert capfd.readouterr() == ("", "")
    shown = Image.open(io.BytesIO(page.image)).convert("L")
    ink_rows = np.flatnonzero((np.asarray(shown) < 110).any(axis=1)) / shown.height
    boxes = [line.box for line in page.lines if line.text]
    assert all(any(box[1] - 0.01 <= row <= box[3] + 0.01 for box in boxes) for row in ink_rows)


@needs_ocr
def test_every_way_of_saving_a_page_reads_alike_from_several_threads():
    page = picture("Winter Garden\nVydání první")
    exif = Image.Exif()
    exif[0x0112] = 6
    ink_only = Image.new("RGBA", page.size, "black")
    ink_only.putalpha(ImageOps.invert(page))
    files = {
        "exif": saved(page.rotate(90, expand=True), "JPEG", exif=exif),
        "sideways": saved(page.rotate(90, expand=True), "WEBP"),
        "transparent": saved(ink_only, "PNG"),
        "16 bits": saved(Image.fromarray(np.asarray(page).astype(np.uint16) * 200 + 9000), "TIFF"),
    }
    with ThreadPoolExecutor(4) as pool:
        texts = pool.map(lambda name: pages_from_bytes(files[name], name)[0].text, files)
    assert dict(zip(files, texts, strict=True)) == dict.fromkeys(
        files, "Winter Garden\nVydání první"
    )


@needs_ocr
def test_a_steep_photo_upside_down():
    photo = picture().rotate(188, Image.Resampling.BICUBIC, expand=True, fillcolor=90)
    assert pages_from_bytes(saved(photo, "JPEG"), "a")[0].text == VERSO


@needs_ocr
def test_a_heic_photo_is_read_upright(monkeypatch):
    pytest.importorskip("pi_heif")
    [page] = pages_from_bytes(HEIC, "IMG_1.HEIC")
    assert page.text == "Winter Garden\nVydání první"
    monkeypatch.setattr("titulka.pages.extra.find_spec", lambda name: name != "pi_heif")
    with pytest.raises(InputError, match="pip install pi-heif"):
        pages_from_bytes(HEIC, "IMG_1.HEIC")


@needs_ocr
def test_a_tiff_gives_each_of_its_pages():
    first, second = (picture(text).convert("1") for text in ("Winter Garden", "Praha 2020"))
    data = saved(first, "TIFF", save_all=True, append_images=[second], compression="group4")
    assert [(page.name, page.text) for page in pages_from_bytes(data, "a.tif")] == [
        ("a.tif, p. 1", "Winter Garden"),
        ("a.tif, p. 2", "Praha 2020"),
    ]


@needs_ocr
def test_cyrillic_is_never_sure_and_leaves_no_hole():
    [page] = pages_from_bytes(saved(picture("Z ruského originálu\nНос\nЖизнь людей"), "PNG"), "a")
    assert [line.sure for line in page.lines] == [True, False, False]


@needs_ocr
@pytest.mark.parametrize("size", [(400, 600), (1, 1), (5000, 1)])
def test_a_blank_image_holds_no_text(size):
    with pytest.raises(InputError, match="holds no text"):
        pages_from_bytes(saved(Image.new("L", size, 255), "PNG"), "a")


@pytest.mark.filterwarnings("ignore:::PIL.Image")
@pytest.mark.parametrize("side", [11_000, 60_000])
def test_an_image_is_refused_by_its_stated_size_before_it_is_unpacked(side):
    data = saved(Image.new("1", (1, 1)), "PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    data = data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]
    with pytest.raises(InputError, match="more than 120 megapixels"):
        pages_from_bytes(data, "a")


def test_a_tiff_of_a_whole_book_is_refused():
    dot = Image.new("1", (1, 1))
    with pytest.raises(InputError, match="more than 30 scanned pages"):
        pages_from_bytes(saved(dot, "TIFF", save_all=True, append_images=[dot] * 30), "a")


def test_without_the_extra_the_message_gives_the_install_command(monkeypatch):
    monkeypatch.setattr("titulka.pages.extra.find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"a\.png: .*pip install rapidocr onnxruntime"):
        pages_from_bytes(saved(Image.new("L", (9, 9)), "PNG"), "a.png")
