"""Recognises the lines on the image of a page, with the models in rapidocr's own wheel."""

import math
import threading
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Line
from titulka.pages import limits
from titulka.pages.layout import Piece, arrange

#: The least confidence in every letter of a line that is sure; see docs/pages.md.
SURE_LETTER = 0.9

#: Lines are found on a reduced image, and then read from the full one.
_DETECTION_SIDE = 1280
_LEGIBLE = 0.8
_LEAST_TILT = 0.3

# One page at a time: the engine keeps state between calls, and uses every core anyway.
_ENGINE = threading.Lock()

#: The corners of a run of text, clockwise from the top left.
Quad = np.ndarray[Any, np.dtype[np.float64]]


@dataclass(frozen=True)
class _Read:
    text: str
    #: One for each character.
    confidences: Sequence[float]

    @property
    def mean(self) -> float:
        return fmean(self.confidences) if self.text.strip() else 0.0

    @property
    def least(self) -> float:
        """Punctuation is left out: doubt between two kinds of quotes changes no title."""
        rated = zip(self.text, self.confidences, strict=False)
        return min((value for letter, value in rated if letter.isalnum()), default=1.0)


def recognise(image: Image.Image, name: str) -> tuple[tuple[Line, ...], Image.Image]:
    """The lines of an RGB image, and the straightened image that their boxes refer to."""
    with _ENGINE:
        image, quads = _found_across(image)
        limits.check_page_text(name, len(quads), limits.TEXT_REGIONS)
        if _is_upside_down(image, quads):
            image = image.transpose(Image.Transpose.ROTATE_180)
            quads = [np.roll(image.size - quad, 2, axis=0) for quad in quads]
        reads = _read([_strip(image, quad) for quad in quads])
    image, quads = _levelled(image, quads)
    pieces = [
        _piece(read, quad, image.size)
        for read, quad in zip(reads, quads, strict=True)
        if not _is_speck(read)
    ]
    return arrange(pieces, landscape=image.width > image.height), image


@cache
def _engine() -> Any:
    try:
        import rapidocr

        # With the paths given, rapidocr has no reason to download anything.
        folder = Path(rapidocr.__file__).parent / "models"
        models = {
            f"{step}.model_path": str(max(folder.glob(f"*_{step.lower()}_*.onnx")))
            for step in ("Det", "Cls", "Rec")
        }
        options = {
            "Global.log_level": "critical",
            "Global.use_cls": False,  # the classifier of line angles garbles upright lines
            "Global.return_word_box": True,  # brings the confidence of each character
            "Det.limit_side_len": 320,
            "Rec.rec_batch_num": 1,  # no padding, so a line reads the same whatever is beside it
        }
        return rapidocr.RapidOCR(params=models | options)
    except (ImportError, OSError, ValueError) as error:
        remedy = "pip install --upgrade --force-reinstall rapidocr onnxruntime"
        raise InputError(
            tr(
                f"Rozpoznávání textu nelze spustit ({error}). Zkuste: {remedy}",
                f"Text recognition cannot start ({error}). Try: {remedy}",
            )
        ) from None


def _pixels(image: Image.Image) -> Any:
    return np.ascontiguousarray(np.asarray(image)[:, :, ::-1])  # the models take BGR


def _find(image: Image.Image) -> list[Quad]:
    scale = min(_DETECTION_SIDE / max(image.size), 1.0)
    small = image.resize((math.ceil(image.width * scale), math.ceil(image.height * scale)))
    # A margin lets a closely cropped line be found, and keeps a sliver from being blown up.
    margin = 32
    canvas = Image.new("RGB", [max(side + 2 * margin, 320) for side in small.size], _paper(small))
    canvas.paste(small, (margin, margin))
    boxes = _engine()(_pixels(canvas), use_det=True, use_rec=False).boxes
    return [] if boxes is None else [(np.array(box, dtype=float) - margin) / scale for box in boxes]


def _paper(image: Image.Image) -> tuple[int, ...]:
    return tuple(int(value) for value in np.median(np.asarray(image)[::8, ::8], axis=(0, 1)))


def _size(quad: Quad) -> tuple[float, float]:
    return math.dist(quad[0], quad[1]), math.dist(quad[0], quad[3])


def _found_across(image: Image.Image) -> tuple[Image.Image, list[Quad]]:
    """The image turned so that its lines run across it, and where they are."""
    quads = _find(image)
    sizes = [_size(quad) for quad in quads]
    if sum(height for _, height in sizes) > 1.5 * sum(width for width, _ in sizes):
        image = image.transpose(Image.Transpose.ROTATE_90)
        quads = _find(image)
    return image, quads


def _is_upside_down(image: Image.Image, quads: list[Quad]) -> bool:
    if not quads:
        return False
    strips = [_strip(image, quad) for quad in sorted(quads, key=lambda q: -_size(q)[0])[:2]]
    as_given = fmean(read.mean for read in _read(strips))
    if as_given > 0.97:
        return False
    turned = fmean(read.mean for read in _read([strip.rotate(180) for strip in strips]))
    return turned > max(as_given + 0.03, 0.9)


def _strip(image: Image.Image, quad: Quad) -> Image.Image:
    """One run of text, cut out and level."""
    width, height = (max(round(side), 2) for side in _size(quad))
    corners = quad[[0, 3, 2, 1]].flatten().tolist()
    strip = image.transform(
        (width, height), Image.Transform.QUAD, corners, Image.Resampling.BICUBIC, fillcolor="white"
    )
    # The model's own reduction to 48 pixels skips pixels, and with them thin accents.
    return ImageOps.contain(strip, (3200, 48), Image.Resampling.LANCZOS)


def _read(strips: list[Image.Image]) -> list[_Read]:
    if not strips:
        return []
    result = _engine().recognize_txt([_pixels(strip) for strip in strips])
    return [
        _Read(text, words.confs)
        for text, words in zip(result.txts, result.word_results, strict=True)
    ]


def _levelled(image: Image.Image, quads: list[Quad]) -> tuple[Image.Image, list[Quad]]:
    """Undo the tilt that the long lines share."""
    slopes = [
        math.atan2(quad[1][1] - quad[0][1], quad[1][0] - quad[0][0])
        for quad in quads
        if _size(quad)[0] > 4 * _size(quad)[1]
    ]
    tilt = median(slopes) if slopes else 0.0
    if abs(math.degrees(tilt)) < _LEAST_TILT:
        return image, quads
    level = image.rotate(
        math.degrees(tilt), Image.Resampling.BILINEAR, expand=True, fillcolor=_paper(image)
    )
    turn = np.array([[math.cos(tilt), -math.sin(tilt)], [math.sin(tilt), math.cos(tilt)]])
    before, after = np.array(image.size) / 2, np.array(level.size) / 2
    return level, [(quad - before) @ turn + after for quad in quads]


def _is_speck(read: _Read) -> bool:
    """Dust and ornaments come out as a doubtful character or two."""
    return len(read.text.strip()) <= 2 and read.mean < _LEGIBLE


def _piece(read: _Read, quad: Quad, size: tuple[int, int]) -> Piece:
    text = unicodedata.normalize("NFC", " ".join(read.text.split()))
    corners = quad / size
    # The middles of the edges, as a line that is still a little askew is no taller for it.
    top, bottom = corners[:2, 1].mean(), corners[2:, 1].mean()
    left, right = corners[:, 0].min(), corners[:, 0].max()
    sure = read.least >= SURE_LETTER
    return Piece(text, float(left), float(top), float(right), float(bottom), sure)
