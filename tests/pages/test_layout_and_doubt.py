"""Reading order, and when a recognised line is sure."""

import pytest

from titulka.core.page import Line
from titulka.pages.layout import Piece, arrange

np = pytest.importorskip("numpy")

from titulka.pages.doubt import decode, mind_blind_spots  # noqa: E402

ALPHABET = ["", "a", "á", "b", '"', "”"]


def at(text, left, right, top):
    return Piece(text, left, top, right, top + 0.03)


def texts(pieces, landscape=False):
    return [line.text for line in arrange(pieces, landscape=landscape)]


def test_facing_pages_are_read_one_after_the_other():
    left = [at("verso 1", 0.1, 0.4, 0.5), at("verso 2", 0.1, 0.3, 0.535)]
    right = [at("author", 0.6, 0.9, 0.2), at("title", 0.6, 0.9, 0.5)]
    assert texts(right + left, landscape=True) == ["verso 1", "verso 2", "", "author", "", "title"]


@pytest.mark.parametrize("landscape", [False, True])
def test_contents_keep_their_page_numbers(landscape):
    rows = [(at(f"Story {n}", 0.1, 0.4, n / 30), at(str(n), 0.85, 0.9, n / 30)) for n in range(6)]
    assert texts([piece for row in rows for piece in row], landscape) == [
        f"Story {n} {n}" for n in range(6)
    ]


def test_two_columns_of_prose_are_not_interleaved():
    pieces = [at(side, x, x + 0.4, n / 30) for n in range(5) for side, x in (("l", 0), ("r", 0.5))]
    assert texts(pieces) == [*"lllll", "", *"rrrrr"]


@pytest.mark.parametrize(
    ("slices", "text", "sure"),
    [
        ([{"a": 1}, {"a": 0.6, "": 0.4}, {"": 1}, {"a": 1}], "aa", True),
        ([{"a": 0.97, "b": 0.03}], "a", True),
        ([{"a": 0.97, "á": 0.03}], "a", False),
        ([{"a": 1}, {"": 0.7, "á": 0.3}, {"b": 1}], "ab", False),
        ([{'"': 0.6, "”": 0.4}, {"a": 1}], '"a', True),
    ],
    ids=["spill", "faint rival", "faint accent", "dropped letter", "quotes"],
)
def test_doubt(slices, text, sure):
    votes = np.array([[each.get(letter, 0) for letter in ALPHABET] for each in slices], dtype=float)
    read = decode(votes, ALPHABET)
    assert (read.text, read.sure) == (text, sure)


@pytest.mark.parametrize(
    ("text", "sure"),
    [
        ("Lod' na moři", False),
        ("Noël sur I'île", False),
        ("BOK3AJI", False),
        ("MACTEP", False),
        ("SOM GåR", False),
        ("Z ruského originálu Hoc", False),
        ("Z latinského originálu Hoc", True),
        ("I'm Robert's aunt", True),
        ("Le tour d'écrou aujourd'hui", True),
    ],
)
def test_blind_spots(text, sure):
    assert mind_blind_spots([Line(text)])[0].sure is sure
