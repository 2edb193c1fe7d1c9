"""Whether the optional `ocr` extra is installed, and what to say when it is not."""

from importlib.util import find_spec

from titulka.core.errors import InputError
from titulka.core.messages import tr


def ocr_available() -> bool:
    """Whether scans can be read; it loads nothing."""
    return all(find_spec(package) for package in ("rapidocr", "onnxruntime"))


def require_ocr(name: str) -> None:
    if ocr_available():
        return
    raise InputError(
        tr(
            f"{name}: ke čtení skenů je třeba doplněk „ocr“. Ve složce Titulky spusťte "
            'pip install ".[ocr]", nebo kdekoli pip install rapidocr onnxruntime',
            f'{name}: reading a scan needs the "ocr" extra. In Titulka\'s folder run '
            'pip install ".[ocr]", or anywhere pip install rapidocr onnxruntime',
        )
    )


def require_heic(name: str) -> None:
    require_ocr(name)
    # An extra that was installed with Titulka 0.1 lacks it.
    if not find_spec("pi_heif"):
        raise InputError(
            tr(
                f"{name}: fotografii HEIC uložte jako JPEG, nebo spusťte pip install pi-heif",
                f"{name}: save this HEIC photo as JPEG, or run pip install pi-heif",
            )
        )
