"""Looks a word up in one of simplemma's dictionaries, without decoding all the others first.

A dictionary is a sorted stream, in which each entry gives only the bytes that it does not share
with the word before. simplemma's own readers decode all of it on opening: a second for German,
three for Polish, in every process. Here a pattern skips the entries that share a long opening.
"""

import re
from bisect import bisect_right
from functools import cache
from typing import NamedTuple

#: A section of this many bytes is read entry by entry.
_SHORT = 400
_DEEPEST = 40
_INHERITED = b"\0"


class _Section(NamedTuple):
    first_word: bytes
    start: int
    end: int


class Dictionary:
    def __init__(self, language: str) -> None:
        from simplemma.strategies.dictionaries import dictionary_factory, frontcode

        self._data = dictionary_factory._read_decompressed(language)
        self._entries = frontcode._iter_records
        is_reversed, _, start = frontcode._read_header(self._data)
        self._step = -1 if is_reversed else 1
        self._whole = _Section(b"", start, len(self._data))
        self._parts = cache(self._split)

    def get(self, word: str) -> str:
        """The word's lemma; empty for an unknown word."""
        sought, section = word.encode("utf-8", "replace")[:: self._step], self._whole
        for depth in range(2, _DEEPEST, 2):
            if section.end - section.start <= _SHORT:
                break
            parts = self._parts(section, depth)
            after = bisect_right(parts, sought, key=lambda part: part.first_word)
            section = parts[max(after - 1, 0)]
        for _, found, lemma in self._entries(self._data, section.start, section.first_word):
            if found >= sought:
                return lemma[:: self._step].decode() if found == sought else ""
        return ""

    def _split(self, section: _Section, depth: int) -> list[_Section]:
        """Cuts it where a word shares fewer than `depth` bytes with the one before."""
        word, position, end = section
        words: list[bytes] = []
        starts: list[int] = []
        while position < end:
            entries = self._entries(self._data, position, word, _INHERITED)
            _, word, lemma = next(entries)
            # Reading can start only where nothing is needed of the entries that were skipped.
            if not starts or (self._data[position] < depth and lemma is not _INHERITED):
                words.append(word)
                starts.append(position)
            position = min(next(entries, (end,))[0], end)
            if skipped := _sharing(depth).match(self._data, position, end):
                position = skipped.end()
        return list(map(_Section, words, starts, [*starts[1:], end]))


@cache
def _sharing(depth: int) -> re.Pattern[bytes]:
    """A run of entries: the bytes shared, the rest, then FE for the same lemma or how it differs."""
    counted = "|".join(rf"\x{size:02x}.{{{size}}}" for size in range(64))
    entry = rf"[\x{depth:02x}-\x7f](?:{counted})(?:\xfe|.(?:{counted}))"
    return re.compile(f"(?:{entry})++".encode(), re.DOTALL)
