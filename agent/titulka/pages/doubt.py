"""How far a recognised line can be trusted: what the model hesitated over, and its blind spots."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from titulka.core.page import Line
from titulka.core.text import fold

#: The most doubt that a sure line may carry; `benchmarks/recognition.py` measures the effect.
MOST_DOUBT = 0.1
#: The model favours bare letters, so even a faint vote for an accent counts.
_ACCENT_WEIGHT = 10
_FAINT = 0.002

# Misreadings that the model makes with full confidence.
_BLIND_SPOTS = re.compile(
    r"[^\W\d_][dt]['’](?!s\b|hui)|d['’]á"  # ď and ť as a letter and an apostrophe
    r"|\bI['’](?!(?:m|d|ll|ve)\b)[^\W\dA-Z_]"  # French l' as I'
    r"|[A-Z][à-öø-ÿčěřšůž][A-Z]"  # an accented capital as a small letter
    r"|[^\W\d_][0136][^\W\d_]"  # a digit inside a word
    r"|^\W*(?:[ABCEHKMOPTXY]\W*){5,}$"  # capitals that may all be Cyrillic
)
# The model has no Cyrillic, and gives the Latin letters that look most like it.
_CYRILLIC_LANGUAGE = re.compile(
    r"\b(?:(?:belo)?rus[kt]|ukrajin|bulhar|srbs|makedon|russian|ukrainian|bulgarian|serbian)"
)
_CYRILLIC_LOOKALIKE = re.compile(r"\b[ABCEHKMOPTXYacekmopuxy]{3,}\b")


@dataclass(frozen=True)
class Recognised:
    text: str
    #: The mean probability of its characters.
    confidence: float
    #: The strongest vote for a letter that is not in the text at that place.
    doubt: float

    @property
    def sure(self) -> bool:
        # Two spaces running are what is left of a word in a script that the model lacks.
        return self.doubt <= MOST_DOUBT and "  " not in self.text and bool(self.text.strip())


def decode(votes: np.ndarray[Any, Any], alphabet: Sequence[str]) -> Recognised:
    """Read the model's probabilities for each slice of a line; `alphabet[0]` is the blank.

    rapidocr's own decoding gives a mean, which hides one doubtful accent or a dropped letter.
    """
    winners: list[int] = votes.argmax(axis=1).tolist()
    kept = [i for i, code in enumerate(winners) if code and (i == 0 or code != winners[i - 1])]
    doubt = 0.0
    for position, code in np.argwhere(votes > _FAINT).tolist():
        # A letter spills into the slices beside its own, which is no rivalry.
        if code not in winners[max(position - 1, 0) : position + 2]:
            weight = _weight(alphabet[winners[position]], alphabet[code])
            doubt = max(doubt, weight * float(votes[position, code]))
    confidence = float(votes[kept].max(axis=1).mean()) if kept else 0.0
    return Recognised("".join(alphabet[winners[i]] for i in kept), confidence, doubt)


def _weight(winner: str, rival: str) -> float:
    """How much it would matter if the rival were right; quotes and dashes change no title."""
    if winner.lower() == rival.lower() or not (winner.isalnum() or rival.isalnum()):
        return 0
    lost_accent = winner.isascii() and not rival.isascii() and fold(rival) == fold(winner)
    return _ACCENT_WEIGHT if lost_accent else 1


def mind_blind_spots(lines: Sequence[Line]) -> tuple[Line, ...]:
    """A page's lines, no longer sure where they show a sign of a confident misreading."""
    cyrillic = any(_CYRILLIC_LANGUAGE.search(fold(line.text)) for line in lines)
    return tuple(
        replace(line, sure=False)
        if _BLIND_SPOTS.search(line.text) or (cyrillic and _CYRILLIC_LOOKALIKE.search(line.text))
        else line
        for line in lines
    )
