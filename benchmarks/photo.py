"""Times a phone photo of a verso in a running server against the OCR library's own call."""

import base64
import io
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import httpx2
import numpy as np
from PIL import Image, ImageFilter

from benchmarks.measuring import TITULKA, Bench, Figure
from benchmarks.rendering import printed
from titulka.core.resources import resource_dir

TARGET = 1.2
#: A user takes longer than this to open the page and choose a photo.
_SECONDS_BEFORE_FIRST = 15

VERSO = """Přeloženo z anglického originálu The Winter Garden,
vydaného nakladatelstvím Harbour Books v Londýně roku 2019

Copyright © 2019 by Margaret Holloway
Translation © Věra Malá, 2024
Cover design © Studio Lomnice, 2024
Czech edition © Nakladatelství Jitřenka, 2024

Všechna práva vyhrazena. Žádná část této knihy nesmí být
rozmnožována bez písemného souhlasu nakladatele.

ISBN 978-80-00-00000-2 (vázáno)
ISBN 978-80-00-00001-9 (ePub)"""


def photo(type_size: int = 60, tilt: float = 2) -> bytes:
    """12 megapixels, stored sideways: a page on a desk, lit from one side. 60 pixels are 9 points."""
    page = Image.new("L", (2500, 3600), 255)
    top, foot = VERSO.split("\n\n", 1)
    page.paste(printed(top, size=type_size), (150, 200))
    page.paste(printed(foot, size=type_size), (150, 2300))
    desk = Image.new("L", (3024, 4032), 70)
    desk.paste(page, (260, 210))
    tilted = desk.rotate(tilt, Image.Resampling.BICUBIC, fillcolor=70)
    grey = np.asarray(tilted.filter(ImageFilter.GaussianBlur(1.2)), dtype=np.float32)
    noise = np.random.default_rng(0).normal(0, 4, grey.shape)
    grey = 25 + grey * np.linspace(0.65, 0.85, 3024) + noise
    colour = (grey[:, :, None] * (1, 0.97, 0.9)).clip(0, 255).astype(np.uint8)
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.fromarray(colour).rotate(90, expand=True).save(file, "JPEG", quality=90, exif=exif)
    return file.getvalue()


def figures(bench: Bench) -> Iterator[Figure]:
    from rapidocr import RapidOCR

    engine = RapidOCR(params={"Global.log_level": "critical", "Global.use_cls": False})

    def bare(data: bytes) -> float:
        start = time.perf_counter()
        engine(data)
        return time.perf_counter() - start

    photos = {"photo of a verso": photo(), "photo, small type and steep": photo(40, tilt=6)}
    usual = photos["photo of a verso"]
    bare(usual)
    with _serving(bench) as address:
        times = {"first photo after the start": [_suggested(address, usual), bare(usual)]}
        for work, data in photos.items():
            times[work] = bench.race(partial(_suggested, address, data), partial(bare, data))
    for work, (ours, theirs) in times.items():
        yield Figure(work, f"{ours:.2f} s", f"rapidocr {theirs:.2f} s", ours / theirs, TARGET, True)


@contextmanager
def _serving(bench: Bench) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [*TITULKA, "serve", "--port", str(port)]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, env=bench.environment(), stdout=quiet, stderr=quiet) as server:
        try:
            while server.poll() is None and not _listens(port):
                time.sleep(0.2)
            time.sleep(_SECONDS_BEFORE_FIRST)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def _listens(port: int) -> bool:
    with socket.socket() as caller:
        return caller.connect_ex(("127.0.0.1", port)) == 0


def _suggested(address: str, data: bytes) -> float:
    """The seconds from sending the photo to having the proposals."""
    draft = (resource_dir("examples") / "draft.txt").read_text(encoding="utf-8")
    asked = {
        "record": draft,
        "pages": [{"name": "verso.jpg", "data": base64.b64encode(data).decode()}],
    }
    with httpx2.Client(timeout=120, trust_env=False) as client:
        start = time.perf_counter()
        answer = client.post(f"{address}/api/suggest", json=asked)
        seconds = time.perf_counter() - start
    if "winter garden" not in answer.text.lower():
        sys.exit(f"The photo was not read: {answer.text[:500]}")
    return seconds
