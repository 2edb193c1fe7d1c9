"""Small page files, made in memory."""

import io
from pathlib import Path

import pytest

from benchmarks.rendering import printed
from titulka.pages import ocr_available

VERSO = "Original title: The Winter Garden\n\nPřeložila Věra Malá\nVydání první"
#: "Winter Garden" and "Vydání první", stored sideways as a phone does. Reading HEIC cannot write it.
HEIC = Path(__file__).with_name("sideways.heic").read_bytes()

needs_ocr = pytest.mark.skipif(not ocr_available(), reason="the ocr extra is not installed")


def picture(text=VERSO):
    try:
        return printed(text)
    except LookupError as error:
        pytest.skip(str(error))


def saved(image, format, **options):
    buffer = io.BytesIO()
    image.save(buffer, format, **options)
    return buffer.getvalue()


def words(x, y, text, *, hidden=False):
    """PDF operators that set `text` in 12 points at this place on a page of 400 by 600."""
    return f"BT /F 12 Tf {3 if hidden else 0} Tr {x} {y} Td ({text}) Tj ET\n"


def pdf(*contents, image=None, page_keys="", trailer=""):
    """One page for each content stream; `/I Do` draws the grey `image`."""
    kids = " ".join(f"{5 + 2 * n} 0 R" for n in range(len(contents)))
    width, height = image.size if image else (1, 1)
    jpeg = saved(image, "JPEG", quality=90) if image else b""
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(contents)}/Kids[{kids}]>>".encode(),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
        _stream(
            jpeg,
            f"/Subtype/Image/Width {width}/Height {height}/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/DCTDecode",
        ),
    ]
    for number, content in enumerate(contents):
        resources = "/Resources<</Font<</F 3 0 R>>/XObject<</I 4 0 R>>>>"
        page = f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 400 600]{page_keys}{resources}/Contents {6 + 2 * number} 0 R>>"
        objects += [page.encode(), _stream(content.encode("cp1252"))]
    data, table = b"%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(data):010} 00000 n \n"
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    size = len(objects) + 1
    end = f"xref\n0 {size}\n{table}trailer<</Root 1 0 R/Size {size}{trailer}>>\nstartxref\n{len(data)}\n%%EOF"
    return data + end.encode()


def _stream(data, keys=""):
    return b"<<%s/Length %d>>\nstream\n%s\nendstream" % (keys.encode(), len(data), data)


def alto(blocks, *, description="", namespace="http://www.loc.gov/standards/alto/ns-v4#"):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><alto xmlns="{namespace}">'
        f'<Description>{description}</Description><Layout><Page WIDTH="1000" HEIGHT="2000">'
        f"<PrintSpace>{blocks}</PrintSpace></Page></Layout></alto>"
    ).encode()
