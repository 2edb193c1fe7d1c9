"""Draws text as a printed page and spoils it as a scanner would; seeded, so runs repeat."""

import io
import random
import textwrap

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

#: Pillow looks for these among the system's fonts; each has the letters of European languages.
FONTS = ("LiberationSerif-Regular.ttf", "DejaVuSerif.ttf", "times.ttf", "Times New Roman.ttf")


def find_font(size: int, names: tuple[str, ...] = FONTS) -> ImageFont.FreeTypeFont:
    for name in names:
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    raise LookupError(f"none of these fonts is installed: {', '.join(names)}")


def printed(text: str, *, size: int = 36, fonts: tuple[str, ...] = FONTS) -> Image.Image:
    """The text in black on white; 36 pixels are 9 points at 300 dpi."""
    font = find_font(size, fonts)
    lines = [
        part
        for line in text.splitlines()
        for part in textwrap.wrap(line, 110, break_on_hyphens=False) or [""]
    ]
    margin, pitch = 3 * size, round(1.35 * size)
    width = round(max(map(font.getlength, lines))) + 2 * margin
    page = Image.new("L", (width, pitch * len(lines) + 2 * margin), 255)
    draw = ImageDraw.Draw(page)
    for number, line in enumerate(lines):
        draw.text((margin, margin + number * pitch), line, font=font, fill=0)
    return page


def scanned(page: Image.Image, seed: int = 0, *, blur: float = 0.6, noise: float = 6) -> bytes:
    """A JPEG of the page, tilted by 1 to 3 degrees, grey, a little blurred and noisy."""
    chance = random.Random(seed)
    tilt = chance.choice((-1, 1)) * chance.uniform(1, 3)
    tilted = page.rotate(tilt, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    grey = 30 + 0.8 * np.asarray(tilted.filter(ImageFilter.GaussianBlur(blur)))
    grey += np.random.default_rng(seed).normal(0, noise, grey.shape)
    buffer = io.BytesIO()
    Image.fromarray(grey.clip(0, 255).astype(np.uint8)).save(buffer, "JPEG", quality=80)
    return buffer.getvalue()
