"""Writes a file so that a reader, or a crash, meets the old one or the new one, never a part."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: Path, *, scratch: Path | None = None, sync: bool = True) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is whole. Failures are `OSError`.

    It is written in `scratch`, a folder on the same disk, or else beside `path`. With `sync` it
    also survives a power cut.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    name = f"{path.name}.{os.getpid()}-{threading.get_ident()}.part"
    unfinished = (scratch or path.parent) / name
    try:
        with unfinished.open("wb", buffering=1 << 20) as file:
            yield file
            if sync:
                file.flush()
                os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        with suppress(OSError):
            unfinished.unlink()
