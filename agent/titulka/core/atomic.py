"""Writes a file so that a reader, or a crash, meets the old one or the new one, never a part."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

#: Windows refuses to replace a file while a reader, an antivirus or its indexer has it open.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8) if os.name == "nt" else ()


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
        _move(unfinished, path)
    finally:
        with suppress(OSError):
            unfinished.unlink()


def _move(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)
