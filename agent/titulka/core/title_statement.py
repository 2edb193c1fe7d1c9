"""Field 245 taken apart: title proper, parts, parallel titles, and titles of further works."""

import re
from dataclasses import dataclass

from pymarc import Field

from titulka.core.page_text import tidy
from titulka.core.passages import field_text
from titulka.core.text import without_nonfiling_marks
from titulka.core.uniform import Pair, bare

_OPENER = r"[^\Wa-zà-ÿčďěňřšťůž]"  # a capital or a digit
# After the statement of responsibility, a full stop opens another author's work: `. Title / Name`.
_FURTHER_WORK = re.compile(rf"(?<=[^\W\d_]{{2}}[^\s.])\. (?={_OPENER}[^/;]* / )")


@dataclass(frozen=True)
class TitleStatement:
    title: str = ""
    subtitle: str = ""
    #: $n and $p of the title proper.
    parts: tuple[Pair, ...] = ()
    parallel: tuple[str, ...] = ()
    responsibility: str = ""
    #: With no collective title, every work as (title, its own responsibility or "").
    works: tuple[tuple[str, str], ...] = ()

    @property
    def part_title(self) -> str | None:
        return next((value for code, value in reversed(self.parts) if code == "p"), None)

    @property
    def wording(self) -> str:
        return f"{self.title} : {self.subtitle}" if self.subtitle else self.title


def read_statement(field: Field | None) -> TitleStatement:
    if field is None:
        return TitleStatement()
    parts: list[Pair] = []
    for code, value in field.subfields:
        if code in "np":
            parts.append((code, bare(tidy(without_nonfiling_marks(value)).split(" = ")[0])))
        # After a parallel title, parts repeat those before it, if there were any.
        if parts and (value.rstrip().endswith("=") or " = " in value):
            break
    titles, *parallel = re.split(r" ?= ", _titles(field))
    own = [piece for piece in re.split(r" ?; ", titles) if piece.strip()] or [""]
    title, _, subtitle = own[0].partition(" : ")
    first, *further = _FURTHER_WORK.split(field_text(field, "c"))
    # A semicolon inside a subtitle, or before a small letter, strings no works together.
    strung = len(own) > 1 and not any(piece[0].islower() or piece[0] == "(" for piece in own)
    strung = strung and (not subtitle or field.get("a", "").rstrip().endswith(";"))
    works = [(_proper(piece), first if further else "") for piece in (own if strung else own[:1])]
    for statement in further:
        more, _, responsibility = statement.partition(" / ")
        works.append((_proper(more), responsibility))
    return TitleStatement(
        title=_proper(title),
        subtitle=bare(subtitle),
        parts=tuple(parts),
        # After a subtitle, a small letter opens a parallel subtitle rather than a title.
        parallel=tuple(_proper(title) for title in parallel if title and not title[0].islower()),
        responsibility=first,
        works=tuple(works) if len(works) > 1 and not parts else (),
    )


def _titles(field: Field) -> str:
    """$a and $b as one string, with the mark that introduces $b wherever it was keyed."""
    text, mark = "", ""
    for code, value in field.subfields:
        value = tidy(without_nonfiling_marks(value))
        if code == "c":
            break
        if code == "a" and not text:
            text = value.rstrip(" :;=/")
        elif code == "b":
            text += f" {mark if mark in (';', '=') else ':'} {value.rstrip(' :;=/')}"
        mark = value[-1:]
    return text.partition(" / ")[0]


def _proper(title: str) -> str:
    return bare(title.partition(" : ")[0]).removeprefix("[").removesuffix("]")
