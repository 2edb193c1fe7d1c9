"""Pages from scans and photos: decoding them within bounds, upright and on white."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from PIL import Image, ImageOps

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.pages import limits
from titulka.pages.extra import require_heic, require_ocr
from titulka.pages.kinds import HEIC

#: The longer side, in pixels, at which a page is recognised, and at which it is kept for showing.
WORKING_SIDE = 3000
SHOWN_SIDE = 1600

_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "JPEG2000", "BMP", "GIF")
_TIFF_SUBFILE_TYPE = 254

# Pillow warns of odd EXIF data and of sizes that our own limit allows; neither concerns the user.
warnings.filterwarnings("ignore", module=r"PIL\.")


def image_pages(data: bytes, name: str) -> list[Page]:
    formats = _heif_format(name) if HEIC.match(data) else _FORMATS
    with _decoding(name):
        file = Image.open(io.BytesIO(data), formats=formats)
        frames = _page_frames(file, name)
    require_ocr(name)
    pages = []
    for frame in frames:
        with _decoding(name):
            file.seek(frame)
            image = _upright(file)
        pages.append(scanned_page(image, name))
    return pages


def scanned_page(image: Image.Image, name: str) -> Page:
    from titulka.pages.ocr import recognise

    lines, straightened = recognise(image, name, SHOWN_SIDE)
    return Page(name, lines, ocr=True, image=shown(straightened))


def shown(image: Image.Image) -> bytes:
    """The JPEG for `Page.image`, without the photo's metadata."""
    small = image.copy()
    small.thumbnail((SHOWN_SIDE, SHOWN_SIDE))
    small.info.clear()
    buffer = io.BytesIO()
    small.save(buffer, "JPEG", quality=80)
    return buffer.getvalue()


def _heif_format(name: str) -> tuple[str, ...]:
    """Teaches Pillow the format of iPhone photos."""
    require_heic(name)
    from pi_heif import register_heif_opener

    register_heif_opener(thumbnails=False, depth_images=False)
    return ("HEIF",)


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise limits.too_many_pixels(name) from None
    except Exception:  # Pillow's decoders raise every kind of error on a damaged file
        raise InputError(
            tr(
                f"{name}: obrázek je poškozený nebo neúplný. Uložte jej znovu jako JPEG nebo PNG.",
                f"{name}: the image is damaged or incomplete. Save it again as JPEG or PNG.",
            )
        ) from None


def _page_frames(file: Image.Image, name: str) -> list[int]:
    """Only a TIFF has several pages: a phone's second frame is a preview or a depth map."""
    frames = []
    for frame in range(limits.PAGES + 1 if file.format == "TIFF" else 1):
        try:
            file.seek(frame)
        except EOFError:
            break
        if file.width * file.height > limits.PIXELS:
            raise limits.too_many_pixels(name)
        is_thumbnail = frame > 0 and file.getexif().get(_TIFF_SUBFILE_TYPE, 0) & 1
        if not is_thumbnail:
            frames.append(frame)
        limits.check_scanned_pages(name, len(frames))
    return frames


def _upright(file: Image.Image) -> Image.Image:
    file.draft(None, (WORKING_SIDE, WORKING_SIDE))  # a JPEG can be decoded at a fraction
    image = ImageOps.exif_transpose(file)
    if image.mode.startswith(("I", "F")):
        # Plain conversion would clip 16-bit greys to white.
        deep = image.convert("F")
        brightest = max(cast(float, deep.getextrema()[1]), 1)
        image = deep.point(lambda value: value * (255 / brightest))
    if image.has_transparency_data:
        image = image.convert("RGBA")
    elif image.mode not in ("L", "RGB"):
        image = image.convert("L" if image.mode in ("1", "F") else "RGB")
    image.thumbnail((WORKING_SIDE, WORKING_SIDE))
    if image.mode == "RGBA":
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
    return image.convert("RGB")
