"""Puts pieces of text found on a page into lines, in reading order."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from titulka.core.page import Line

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Piece:
    """A run of text and where it stands, in fractions of the page."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    sure: bool = True

    @property
    def height(self) -> float:
        return self.bottom - self.top


def arrange(pieces: Sequence[Piece], *, landscape: bool) -> tuple[Line, ...]:
    """Lines from the top, column by column, with a blank line at every gap."""
    lines: list[Line] = []
    for column in _columns([piece for piece in pieces if piece.text], landscape):
        above: Box | None = None
        for row in _rows(column):
            box = _box_around(row)
            if lines and (above is None or is_gap(above, box)):
                lines.append(Line(""))
            text = " ".join(piece.text for piece in sorted(row, key=lambda piece: piece.left))
            lines.append(Line(text, all(piece.sure for piece in row), box))
            above = box
    return tuple(lines)


def is_gap(upper: Box, lower: Box, lines: float = 0.7) -> bool:
    """Whether more than this share of a line's height lies between two lines."""
    return lower[1] - upper[3] > lines * min(upper[3] - upper[1], lower[3] - lower[1])


def _box_around(row: Sequence[Piece]) -> Box:
    left, top = min(piece.left for piece in row), min(piece.top for piece in row)
    right, bottom = max(piece.right for piece in row), max(piece.bottom for piece in row)
    return _on_page(left), _on_page(top), _on_page(right), _on_page(bottom)


def _on_page(fraction: float) -> float:
    return round(min(max(fraction, 0.0), 1.0), 4)


def _rows(pieces: Sequence[Piece]) -> list[list[Piece]]:
    rows: list[list[Piece]] = []
    for piece in sorted(pieces, key=lambda piece: piece.top + piece.bottom):
        if rows and _side_by_side(rows[-1][-1], piece):
            rows[-1].append(piece)
        else:
            rows.append([piece])
    return rows


def _side_by_side(first: Piece, second: Piece) -> bool:
    shared_height = min(first.bottom, second.bottom) - max(first.top, second.top)
    shared_width = min(first.right, second.right) - max(first.left, second.left)
    narrower = min(first.right - first.left, second.right - second.left)
    return shared_height > min(first.height, second.height) / 2 and shared_width < narrower * 0.8


def _columns(pieces: list[Piece], landscape: bool) -> list[list[Piece]]:
    """Two facing pages or two columns of prose; a table, such as the contents, stays whole."""
    ordered = sorted(pieces, key=lambda piece: piece.left)
    reach = 0.0
    for position, piece in enumerate(ordered):
        if position and reach < piece.left and reach < 0.58 and piece.left > 0.42:
            left, right = ordered[:position], ordered[position:]
            if (_is_prose(left) and _is_prose(right)) or (landscape and not _is_table(left, right)):
                return [left, right]
        reach = max(reach, piece.right)
    return [pieces]


def _is_prose(column: Sequence[Piece]) -> bool:
    width = max(piece.right for piece in column) - min(piece.left for piece in column)
    usual = median(piece.right - piece.left for piece in column)
    return len(column) >= 5 and width > 0.3 and usual > 0.85 * width


def _is_table(left: Sequence[Piece], right: Sequence[Piece]) -> bool:
    """Whether nearly every piece on the right continues a line on the left."""
    bottoms = sorted(piece.bottom for piece in left)
    paired = sum(
        bisect(bottoms, piece.bottom - piece.height / 3)
        < bisect(bottoms, piece.bottom + piece.height / 3)
        for piece in right
    )
    return paired >= 0.8 * len(right)
