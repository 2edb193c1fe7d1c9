"""A file, standard input or bytes as a stream of blocks: inflated, and never in UTF-16."""

import codecs
import gzip
import io
import sys
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from titulka.core.decoding import evident_encoding
from titulka.core.messages import tr
from titulka.formats import limits
from titulka.formats.limits import UnusableFileError

Source = str | Path | bytes | BinaryIO

BLOCK = 1 << 18
_GZIP = b"\x1f\x8b"


def source_name(source: Source) -> str:
    if source == "-":
        return tr("standardní vstup", "standard input")
    if isinstance(source, str | Path):
        return str(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else tr("vstup", "input")


def read_blocks(source: Source) -> Generator[bytes, None, None]:
    """The bytes as they are stored. A stream that the caller opened stays open."""
    try:
        with ExitStack() as stack:
            if source == "-":
                stream = sys.stdin.buffer
            elif isinstance(source, str | Path):
                stream = stack.enter_context(Path(source).open("rb"))
            else:
                stream = io.BytesIO(source) if isinstance(source, bytes) else source
            while block := stream.read(BLOCK):
                yield block
    except FileNotFoundError:
        raise UnusableFileError(tr("soubor neexistuje", "no such file")) from None
    except OSError as error:
        if isinstance(source, str | Path) and Path(source).is_dir():
            raise UnusableFileError(tr("je to složka, ne soubor", "a folder, not a file")) from None
        cause = error.strerror or str(error)
        raise UnusableFileError(tr(f"nelze číst ({cause})", f"cannot be read ({cause})")) from None


def peek(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The opening bytes, and the whole stream again. A failure waits for its turn in the stream."""
    head = bytearray()
    try:
        while len(head) < BLOCK and (block := next(blocks, None)) is not None:
            head += block
    except UnusableFileError as error:
        if not head:
            raise
        blocks = _failing(error)
    opening = bytes(head)
    return opening, chain([opening], blocks)


def _failing(error: Exception) -> Iterator[bytes]:
    yield b""
    raise error


def unpacked(blocks: Iterator[bytes], encoding: str | None) -> tuple[Iterator[bytes], str | None]:
    """Blocks in which ASCII is itself, and their encoding if it needs no guess."""
    head, blocks = peek(blocks)
    if head.startswith(_GZIP):
        head, blocks = peek(_inflated(blocks))
    encoding, mark = evident_encoding(head, encoding)
    blocks = chain([next(blocks)[mark:]], blocks)
    if encoding and encoding.startswith(("utf-16", "utf-32")):
        return (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace")), None
    # Files get joined, so a UTF-8 mark speaks only for the first of the records.
    return blocks, None if mark else encoding


class _BlockFile(io.RawIOBase):
    """Blocks as the file that gzip wants, counting what it takes."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = filter(None, blocks)
        self._current = io.BytesIO()
        self.taken = 0

    def read(self, size: int = -1) -> bytes:
        data = self._current.read(size)
        while len(data) < size and (block := next(self._blocks, None)):
            self._current = io.BytesIO(block)
            data += self._current.read(size - len(data))
        self.taken += len(data)
        return data


def _inflated(blocks: Iterator[bytes]) -> Iterator[bytes]:
    packed = _BlockFile(blocks)
    size = 0
    try:
        with gzip.GzipFile(fileobj=packed, mode="rb") as stream:
            while block := stream.read1(BLOCK):
                size += len(block)
                if size > max(limits.INFLATION_FREE_BYTES, packed.taken * limits.INFLATION_RATIO):
                    ratio = limits.INFLATION_RATIO
                    raise UnusableFileError(
                        tr(
                            f"gzip se rozbaluje na více než {ratio}násobek, což je nad limit",
                            f"the gzip inflates more than {ratio} times, which is over the limit",
                        )
                    )
                yield block
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise UnusableFileError(
            tr(
                f"gzip je useknutý nebo poškozený (po {size} rozbalených bajtech)",
                f"the gzip is cut short or damaged (after {size} inflated bytes)",
            )
        ) from None


def numbered_lines(blocks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each line with its line end, counted from 1."""
    number, rest = 1, b""
    for block in blocks:
        *lines, rest = (rest + block).splitlines(keepends=True) or [b""]
        yield from enumerate(lines, number)
        number += len(lines)
        limits.check_unbroken(len(rest))
    if rest:
        yield number, rest
