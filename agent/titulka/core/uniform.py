"""The uniform title: its elements, their order and their punctuation."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from titulka.core.languages import without_any_article
from titulka.core.resources import code_table
from titulka.core.text import fold, without_direction_marks, without_nonfiling_marks

Pair = tuple[str, str]

#: Subfields that control or label a heading and are not part of its wording.
CONTROL_CODES = frozenset("0124567893iwex")

# Czech, Slovak, English, German, French, Spanish, Italian, Polish, Russian, Latin. A bare "or"
# is usually a plain conjunction, so all but the unmistakable words need the comma of ISBD.
_ALTERNATIVE = re.compile(
    r"(?:[,;:]? (?:aneb|čili|czyli|ovvero|ossia|seu|sive),?"
    r"|[,;:] (?:anebo|nebo|neboli|alebo|or|oder|ou|o|albo|ili|или),"
    r"|[,;] (?:or|oder|ou|alebo|anebo)(?! not | nicht | pas | ne )) (?=\S)",
    re.IGNORECASE,
)
_KEEPS_FULL_STOP = re.compile(
    r"(?:\.\.|\b[^\W\d_]|\b[IVXLC]+|\b(?i:atd|apod|aj|etc|sb|st|sv|jr|sr|inc|ltd|co|spol))\.$"
)


@dataclass(frozen=True)
class UniformTitle:
    """The elements of 130, 240, 730 or a 7XX from $t on, each without closing punctuation."""

    title: str
    #: Tells two works apart; bracketed inside the title's own subfield.
    qualifier: str | None = None
    #: $d, as `2007 prosinec 13.`
    treaty_date: str | None = None
    #: $n and $p, in order, as (code, value).
    parts: tuple[Pair, ...] = ()
    #: $l, as the Czech adverb.
    language: str | None = None
    #: $s
    version: str | None = None
    #: $k
    form: str | None = None
    #: $f
    date: str | None = None

    def subfields(self, title_code: str = "a") -> list[Pair]:
        """Punctuated subfields in the guideline's order; `title_code` is `t` under a name."""
        title = f"{self.title} ({self.qualifier})" if self.qualifier else self.title
        pairs = [
            (title_code, title),
            ("d", self.treaty_date and f"({self.treaty_date})"),
            *self.parts,
            ("l", self.language),
            ("s", self.version),
            ("k", self.form),
            ("f", self.date),
        ]
        return punctuate([(code, value) for code, value in pairs if value])


def bare(value: str) -> str:
    """A subfield without the punctuation that only joins it to the next one."""
    value = without_direction_marks(value).strip()
    while value and value[-1] in ",:;/=":
        value = value[:-1].rstrip()
    if value.endswith(".") and not _KEEPS_FULL_STOP.search(value):
        return value[:-1].rstrip()
    return value


def closing_mark(code: str, following: str) -> str:
    """What ends title subfield `code` before subfield `following` (130/240, "Interpunkce")."""
    if following == "d":
        return "," if code == "k" else ""
    if (code, following) == ("n", "p") or following in ("m", "r"):
        return ","
    return "" if following in CONTROL_CODES else "."


def punctuate(pairs: Iterable[Pair]) -> list[Pair]:
    """Close each bare title subfield as the one after it requires."""
    listed = list(pairs)
    result = []
    for (code, value), (following, _) in pairwise(listed):
        mark = closing_mark(code, following)
        closed = value.endswith(mark) or (mark == "." and value.endswith(("?", "!")))
        result.append((code, value if closed else value + mark))
    return result + listed[-1:]


def name_before_title(name: Iterable[Pair]) -> list[Pair]:
    """A name's subfields, closed for the $t or $k that follows: none after an open date."""
    *rest, (code, value) = name
    value = value.rstrip(" ,")
    return [*rest, (code, value if value.endswith((".", "-", "?", "!")) else value + ".")]


def split_heading(tag: str, subfields: Iterable[Pair]) -> tuple[list[Pair], list[Pair]]:
    """A heading's name part and title part, without control subfields such as $i, $4 and $7."""
    pairs = [(code, value) for code, value in subfields if code not in CONTROL_CODES]
    if tag[1:] in ("30", "40"):
        return [], pairs
    start = next((i for i, (code, _) in enumerate(pairs) if code in "tk"), len(pairs))
    return pairs[:start], pairs[start:]


@lru_cache(maxsize=256)
def split_alternative(title: str) -> tuple[str, str | None]:
    """`Název, aneb, Jiný název` → (`Název`, `Jiný název`)."""
    match = _ALTERNATIVE.search(title)
    return (title[: match.start()], title[match.end() :]) if match else (title, None)


@lru_cache(maxsize=4096)
def title_key(title: str) -> str:
    """A key under which titles that differ by an article, case or punctuation are equal."""
    return fold(without_any_article(without_nonfiling_marks(title).strip()))


def is_generic(title: str) -> bool:
    """Whether a title names only a kind of writing, as Povídky does."""
    table, key = code_table("generic-titles"), title_key(title)
    return key in table["titles"] or key.startswith(tuple(table["openings"]))
