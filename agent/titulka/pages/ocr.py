"""Recognises the lines on the image of a page, with the models in rapidocr's own wheel."""

import math
import threading
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np
from PIL import Image

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Line
from titulka.pages import limits
from titulka.pages.doubt import Recognised, decode, mind_blind_spots
from titulka.pages.layout import Piece, arrange

#: Stands for a line that could not be read, so that the next line is not taken for it.
UNREAD = "[...]"

#: Lines are found on a reduced image, and then read from the full one.
_DETECTION_SIDE = 1280
_CLOSER_SIDE = 1920
#: In pixels: a line that is too small to be outlined well, and the size that it is then given.
_SMALL_LINE = 20
_CLOSER_LINE = 32
_STRIP_HEIGHT = 48
_LEGIBLE = 0.8
# In degrees.
_LEAST_TILT = 0.3
_STEEP_TILT = 4

# One page at a time: the engine keeps state between calls, and uses every core anyway.
_ENGINE = threading.Lock()

#: The corners of a run of text, clockwise from the top left.
Quad = np.ndarray[Any, np.dtype[np.float64]]


@dataclass(frozen=True)
class _Models:
    finder: Any
    reader: Any
    alphabet: list[str]


def recognise(
    image: Image.Image, name: str, shown_side: int
) -> tuple[tuple[Line, ...], Image.Image]:
    """The lines of an RGB image, and a straightened, smaller copy that their boxes refer to."""
    with _ENGINE:
        image, quads = _found_across(image)
        limits.check_page_text(name, len(quads), limits.TEXT_REGIONS)
        tilt = _tilt(quads)
        looks_closer = _deserves_closer_look(image, quads, tilt)
        longest = sorted(range(len(quads)), key=lambda n: -_size(quads[n])[0])[:2]
        strips = [_strip(image, quads[n]) for n in longest]
        if looks_closer:  # these lines will be read again, so a few words are enough for now
            strips = [strip.crop((0, 0, min(strip.width, 480), strip.height)) for strip in strips]
        first_reads = dict(zip(longest, map(_read, strips), strict=True))
        if _is_upside_down(strips, list(first_reads.values())):
            image = image.transpose(Image.Transpose.ROTATE_180)
            quads = [np.roll(image.size - quad, 2, axis=0) for quad in quads]
            first_reads = {}
        if looks_closer:
            quads, first_reads = _found_again(image, quads, tilt), {}
            limits.check_page_text(name, len(quads), limits.TEXT_REGIONS)
        reads = [first_reads.get(n) or _read(_strip(image, quad)) for n, quad in enumerate(quads)]
    scale = min(shown_side / max(image.size), 1.0)
    shown, shown_quads = _levelled(_scaled(image, scale), [quad * scale for quad in quads], tilt)
    pieces = [
        _piece(read, shown_quad, shown.size)
        for read, quad, shown_quad in zip(reads, quads, shown_quads, strict=True)
        if not _is_speck(read, quad)
    ]
    return mind_blind_spots(arrange(pieces, landscape=shown.width > shown.height)), shown


def warm_up() -> None:
    """Loads the models and runs each once."""
    blank = Image.new("RGB", (64, _STRIP_HEIGHT), "white")
    with _ENGINE:
        _find(blank)
        _read(blank)


@cache
def _models() -> _Models:
    try:
        import onnxruntime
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
            "Det.limit_side_len": 320,
        }
        quiet = onnxruntime.SessionOptions()
        quiet.log_severity_level = 4
        # Idle threads that spin would take the cores from the other model.
        quiet.add_session_config_entry("session.intra_op.allow_spinning", "0")
        reader = onnxruntime.InferenceSession(
            models["Rec.model_path"], quiet, providers=["CPUExecutionProvider"]
        )
        characters = reader.get_modelmeta().custom_metadata_map["character"].splitlines()
        return _Models(rapidocr.RapidOCR(params=models | options), reader, ["", *characters, " "])
    except (ImportError, KeyError, OSError, ValueError) as error:
        remedy = "pip install --upgrade --force-reinstall rapidocr onnxruntime"
        raise InputError(
            tr(
                f"Rozpoznávání textu nelze spustit ({error}). Zkuste: {remedy}",
                f"Text recognition cannot start ({error}). Try: {remedy}",
            )
        ) from None


def _pixels(image: Image.Image) -> Any:
    return np.ascontiguousarray(np.asarray(image)[:, :, ::-1])  # the models take BGR


def _scaled(image: Image.Image, scale: float) -> Image.Image:
    return image.resize((math.ceil(image.width * scale), math.ceil(image.height * scale)))


def _find(image: Image.Image, side: float = _DETECTION_SIDE) -> list[Quad]:
    scale = min(side / max(image.size), 1.0)
    small = _scaled(image, scale)
    # A margin lets a closely cropped line be found, and keeps a sliver from being blown up.
    margin = 32
    canvas = Image.new("RGB", [max(each + 2 * margin, 320) for each in small.size], _paper(small))
    canvas.paste(small, (margin, margin))
    boxes = _models().finder(_pixels(canvas), use_det=True, use_rec=False).boxes
    return [] if boxes is None else [(np.array(box, dtype=float) - margin) / scale for box in boxes]


def _paper(image: Image.Image) -> tuple[int, ...]:
    sample = np.asarray(image.resize((64, 64), Image.Resampling.NEAREST))
    return tuple(int(value) for value in np.median(sample, axis=(0, 1)))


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


def _is_upside_down(strips: list[Image.Image], reads: list[Recognised]) -> bool:
    as_given = fmean(read.confidence for read in reads) if reads else 1
    if as_given > 0.97:
        return False
    turned = fmean(_read(strip.rotate(180)).confidence for strip in strips)
    return turned > max(as_given + 0.03, 0.9)


def _cut_out(image: Image.Image, quad: Quad, beyond: tuple[int, ...]) -> Image.Image:
    """What lies within `quad`, level. `beyond` is the colour for what lies outside the image."""
    width, height = (max(round(side), 2) for side in _size(quad))
    corners = quad[[0, 3, 2, 1]].flatten().tolist()
    return image.transform(
        (width, height), Image.Transform.QUAD, corners, Image.Resampling.BICUBIC, fillcolor=beyond
    )


def _strip(image: Image.Image, quad: Quad) -> Image.Image:
    """One run of text at the height that the model reads."""
    strip = _cut_out(image, quad, (255, 255, 255))
    width, height = strip.size
    length = min(max(round(width * _STRIP_HEIGHT / height), 16), 3200)
    return strip.resize((length, _STRIP_HEIGHT), Image.Resampling.LANCZOS)


def _read(strip: Image.Image) -> Recognised:
    models = _models()
    # As the model was trained: channels first, values from -1 to 1, padded to 320 pixels.
    batch = np.zeros((1, 3, _STRIP_HEIGHT, max(strip.width, 320)), dtype=np.float32)
    batch[0, :, :, : strip.width] = _pixels(strip).transpose(2, 0, 1) / 127.5 - 1
    votes = models.reader.run(None, {models.reader.get_inputs()[0].name: batch})[0][0]
    return decode(votes, models.alphabet)


def _deserves_closer_look(image: Image.Image, quads: list[Quad], tilt: float) -> bool:
    """Small or steep lines are outlined too roughly, which cuts off accents."""
    scale = _DETECTION_SIDE / max(image.size)
    is_small = scale < 1 and any(_size(quad)[1] * scale < _SMALL_LINE for quad in quads)
    return is_small or abs(math.degrees(tilt)) > _STEEP_TILT


def _found_again(image: Image.Image, quads: list[Quad], tilt: float) -> list[Quad]:
    """The lines, from the printed parts of the image alone, level and at a larger scale."""
    turn, margin = _turning(tilt), max(image.size) / 40
    found: list[Quad] = []
    for block in _blocks([quad @ turn for quad in quads], gap=3 * margin):
        corners = np.concatenate(block)
        (left, top), (right, bottom) = corners.min(axis=0) - margin, corners.max(axis=0) + margin
        outline = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
        part = _cut_out(image, outline @ turn.T, _paper(image))
        scale = _CLOSER_LINE / max(min(_size(quad)[1] for quad in block), 1)
        closer = _find(part, min(_CLOSER_SIDE, scale * max(part.size)))
        found += [quad + outline[0] for quad in closer] or block
    return [quad @ turn.T for quad in found]


def _blocks(quads: list[Quad], gap: float) -> list[list[Quad]]:
    """Level lines in groups with empty paper between them, as a verso's top and foot are."""
    blocks: list[list[Quad]] = []
    reach = -math.inf
    for quad in sorted(quads, key=lambda quad: quad[:, 1].min()):
        if quad[:, 1].min() > reach + gap:
            blocks.append([])
        blocks[-1].append(quad)
        reach = max(reach, quad[:, 1].max())
    return blocks


def _turning(tilt: float) -> Quad:
    """The matrix that turns points so that lines of this tilt are level."""
    return np.array([[math.cos(tilt), -math.sin(tilt)], [math.sin(tilt), math.cos(tilt)]])


def _tilt(quads: list[Quad]) -> float:
    """The angle that the long lines share, in radians."""
    slopes = [
        math.atan2(quad[1][1] - quad[0][1], quad[1][0] - quad[0][0])
        for quad in quads
        if _size(quad)[0] > 4 * _size(quad)[1]
    ]
    return median(slopes) if slopes else 0.0


def _levelled(image: Image.Image, quads: list[Quad], tilt: float) -> tuple[Image.Image, list[Quad]]:
    if abs(math.degrees(tilt)) < _LEAST_TILT:
        return image, quads
    level = image.rotate(
        math.degrees(tilt), Image.Resampling.BILINEAR, expand=True, fillcolor=_paper(image)
    )
    turn = _turning(tilt)
    before, after = np.array(image.size) / 2, np.array(level.size) / 2
    return level, [(quad - before) @ turn + after for quad in quads]


def _is_speck(read: Recognised, quad: Quad) -> bool:
    """Dust and ornaments come out as a doubtful character or two."""
    width, height = _size(quad)
    text = read.text.strip()
    return width < 2.5 * height and len(text) <= 2 and (read.confidence < _LEGIBLE or not text)


def _piece(read: Recognised, quad: Quad, size: tuple[int, int]) -> Piece:
    text = " ".join(read.text.split()) or UNREAD
    corners = quad / size
    # The middles of the edges, as a line that is still a little askew is no taller for it.
    top, bottom = corners[:2, 1].mean(), corners[2:, 1].mean()
    left, right = corners[:, 0].min(), corners[:, 0].max()
    return Piece(text, float(left), float(top), float(right), float(bottom), read.sure)
