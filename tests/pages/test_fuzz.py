"""Damaged files give pages or a message, never a crash. FUZZ_ROUNDS lengthens the run."""

import os
import random

import pytest
from PIL import Image

from tests.pages.samples import HEIC, VERSO, alto, pdf, saved
from tests.pages.test_alto import BLOCKS
from tests.pages.test_ebooks import COLOPHON, NCX, TITLE, epub
from tests.pages.test_pdf import OUT_OF_ORDER, SCAN
from titulka.core.errors import InputError
from titulka.core.page import Line, Page
from titulka.pages import images, pages_from_bytes
from titulka.pages import pdf as pdf_reader

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
GREY = Image.linear_gradient("L").resize((24, 24))
SEEDS = {
    "text": VERSO.encode("utf-16"),
    "alto": alto(BLOCKS),
    "epub": epub(TITLE, COLOPHON, files={"OPS/toc.ncx": NCX}),
    "heic": HEIC,
    "pdf": pdf(OUT_OF_ORDER + SCAN, image=GREY),
    "tiff": saved(GREY, "TIFF", save_all=True, append_images=[GREY], compression="tiff_lzw"),
    **{kind: saved(GREY, kind) for kind in ("PNG", "JPEG", "WEBP")},
}


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data))
        filler = [chance.randbytes(1), b"", b"0", b"-", b"99999999", b"nan", b"\xff\xff"]
        data[start : start + chance.randint(0, 2)] = chance.choice(filler)
    return bytes(data)


@pytest.mark.filterwarnings("ignore:::PIL.TiffImagePlugin")
@pytest.mark.parametrize("kind", SEEDS)
def test_damage_never_crashes_a_reader(kind, monkeypatch):
    # Recognition only ever sees decoded pixels, and would take most of the time.
    for module in (images, pdf_reader):
        monkeypatch.setattr(module, "scanned_page", lambda _, name: Page(name, (Line("text"),)))
    monkeypatch.setattr("titulka.pages.pdf.WORKING_SIDE", 100)
    monkeypatch.setattr("titulka.pages.pdf.SHOWN_SIDE", 100)
    chance = random.Random(kind)
    for _ in range(ROUNDS):
        try:
            pages = pages_from_bytes(damaged(SEEDS[kind], chance), "given")
        except InputError as error:
            assert str(error).startswith("given: ")
            continue
        for page in pages:
            assert page.text.encode("utf-8").strip()
            assert all(0 <= side <= 1 for line in page.lines for side in line.box or ())
