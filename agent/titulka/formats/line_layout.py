"""Which lines of pasted or exported text are fields, and where one record ends."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from titulka.formats import limits
from titulka.formats.building import Piece
from titulka.formats.sources import numbered_lines

DELIMITER = r"\$\$|[$|‡ǂ▼\x1f]"
_MARK = r"[0-9#_^\\□-]"
_SPACE = r"[ \t\xa0]"
_NUMBER = r"(?!000)[0-9]{3}"
_TAG = rf"{_NUMBER}|(?!LDR)[A-Z][A-Z0-9]{{2}}"
_LEADER_NAME = r"LDR|LEADER|Leader|LBL|LAB|000|Návěští"
_BARE_TAG = r"00[1-9]|FMT|SYS|BAS"

_LEADER = re.compile(
    rf"(?:LDR|(?:{_LEADER_NAME})(?=[^$‡]{{0,30}}(?:22|450)|\W*\d{{5}}[a-z]))"
    rf":?(?:{_SPACE}+[#_]{{2}}(?= ))?{_SPACE}+(\S.*)"
)
# yaz-marcdump prints the leader with no tag. A copy of it may have lost its blanks or its length.
_BARE_LEADER = re.compile(
    r"((?:[\d#_^-]{5})?[a-z]{2}[ -~]{3}22[ -~]{8}45[0 ]0?"
    rf"|\d{{5}}[acdnposx][a-z][a-z #^-]{{1,3}}[\d ]{{2}}\d{{5}}[ -~]{{3,7}}){_SPACE}*"
)
_CODED = re.compile(
    rf"({_TAG})({_SPACE}{{0,12}}+(?:{_MARK}{_SPACE}{{0,12}}+){{0,2}})"
    rf"((?:{DELIMITER}|(?<=\s)_(?=[a-z]))[0-9A-Za-z].*)"
)
# What the writer makes of tags, indicators and codes that no cataloguer would type.
_WRITTEN = re.compile(
    r"(?!LDR|000)([0-9A-Za-z]{3})( [!-~]{2} )(\$[!-~](?: .*)?|(?<=\d{3} .. )|(?<=## ))"
)
_BARE = re.compile(rf"({_BARE_TAG}){_SPACE}(.*)")
_OTHER_BARE = re.compile(r"(?!LDR)([A-Z][A-Z0-9]{2}) (\S*)\s*")
# `USA |7 ge128` is the end of a heading; `CAT |c 2020` is one of Aleph's own fields.
_WRAPPED_ACRONYM = re.compile(rf"(?!CAT|LKR|ITM|PSP|IST|ZAZ|ZAR)[A-Z]{{3}} (?:{DELIMITER})[^a$]")
# OCLC and Sierra leave out the first $a.
_UNCODED = re.compile(
    rf"({_NUMBER})({_SPACE}{{1,4}}{_MARK}{_SPACE}?{_MARK}(?:{_SPACE}+|$)"
    rf"|{_SPACE}{{1,2}}{_MARK}(?:{_SPACE}{{2,}}|\t)|  {_MARK} |{_SPACE}{{3,}}(?=\S)|\t+(?=\S))(.*)"
)
_LOOSE_UNCODED = re.compile(rf"({_NUMBER})((?:{_SPACE}?{_MARK}){{0,2}}{_SPACE}+)(\S.*)")
_ALONE = re.compile(rf"({_TAG}|{_LEADER_NAME})((?:{_SPACE}{{0,3}}{_MARK}){{0,2}})\s*")
_OPENS_SUBFIELD = re.compile(rf"(?:{DELIMITER})[0-9a-z]")
_AWAITS_VALUE = re.compile(rf"(?:{DELIMITER})[a-z]\s*$")
_SEPARATOR = re.compile(r"(?:#{3,}|\*{3,}|-{3,}|={3,}|_{3,}|`{3}\w*|# @id.*|\x1d)\s*")
# Indents, invisible characters, the quoting of e-mail, and a terminal's colours.
_DECORATION = re.compile(r"^(?:[ \t\xa0\u200b-\u200f\ufeff]|>(?= |$)|\x1b\[[\d;]*m)+|\x1b\[[\d;]*m")
_UNIQUE = frozenset({"LDR", "FMT", "001", "008", "100", "110", "111", "130", "245"})


@dataclass(slots=True)
class Row:
    """A field's opening line, or another line; `index` counts the lines before it."""

    kind: Literal["coded", "uncoded", "bare", "text", "blank", "separator"]
    index: int
    tag: str = ""
    head: str = ""  # what stands between the tag and the value: indicators and spacing
    value: str = ""


def rows(lines: Iterable[str]) -> Iterator[Row]:
    """Classify lines, joining a tag that stands alone (Aleph's OPAC) to the value below it."""
    alone: tuple[Row, str] | None = None
    previous = Row("blank", 0)
    written = uncoded = False
    for index, line in enumerate(lines):
        line = _DECORATION.sub("", line) if "\x1b" in line or not line[:1].isalnum() else line
        if alone:
            (row, text), alone = alone, None
            if _completes(row, line):
                previous = row
                yield row
                continue
            previous = _row(text, row.index, written, uncoded)
            yield previous
        if previous.kind in ("coded", "text") and _continues(previous.value, line):
            previous = Row("text", index, value=line)
        elif found := _ALONE.fullmatch(line):
            alone = Row("coded", index, found[1], found[2]), line
            continue
        else:
            before, previous = previous, _row(line, index, written, uncoded)
            if previous.kind == "text" and (found := _forgotten_code(before, line)):
                previous = Row("uncoded", index, *found.groups())
            if previous.tag == "LDR":
                written = line.startswith("LDR ") and len(line) == 28
            if previous.kind in ("coded", "uncoded") and previous.value:
                uncoded = previous.kind == "uncoded"
        yield previous
    if alone:
        yield _row(alone[1], alone[0].index, written, uncoded)


def _completes(row: Row, line: str) -> bool:
    """Give a lone tag the next line as its value, if that line can be one."""
    if _OPENS_SUBFIELD.match(line) and re.fullmatch(_TAG, row.tag):
        row.value = line
        return True
    if not line.strip() or row.head or _CODED.fullmatch(line) or _BARE.fullmatch(line):
        return False
    if re.fullmatch(_LEADER_NAME, row.tag):
        row.tag = "LDR"
    elif not re.fullmatch(_BARE_TAG, row.tag) or _OTHER_BARE.fullmatch(line):
        return False
    row.kind, row.value = "bare", line
    return True


def _continues(before: str, line: str) -> bool:
    """Whether a line such as `1960- |7 jn01` is the value of the code that ended the last one."""
    return bool(_AWAITS_VALUE.search(before[-8:]) and re.match(r"[0-9]{4}-?\s*(?:$|\S[0-9])", line))


def _forgotten_code(before: Row, line: str) -> re.Match[str] | None:
    """`250 1. vydání` after a line too short to have wrapped is a field typed without its $a."""
    found = _LOOSE_UNCODED.fullmatch(line)
    follows = found and before.tag and _order(before.tag) <= found[1] and len(before.value) < 45
    return found if follows else None


def _row(line: str, index: int, written: bool, uncoded: bool) -> Row:
    """`written`: the record opened as our writer opens it. `uncoded`: its fields omit $a."""
    if _SEPARATOR.fullmatch(line):
        return Row("separator", index)
    if not line.strip():
        return Row("blank", index)
    if found := _LEADER.fullmatch(line) or _BARE_LEADER.fullmatch(line):
        return Row("bare", index, "LDR", value=found[1])
    if found := _WRITTEN.fullmatch(line) if written else None:
        return Row("coded", index, *found.groups())
    if found := _BARE.fullmatch(line):
        return Row("bare", index, found[1], value=found[2])
    if (found := _CODED.fullmatch(line)) and not _WRAPPED_ACRONYM.match(line):
        return Row("coded", index, *found.groups())
    if found := _UNCODED.fullmatch(line) or (_LOOSE_UNCODED.fullmatch(line) if uncoded else None):
        return Row("uncoded", index, *found.groups())
    if found := _OTHER_BARE.fullmatch(line) if written else None:
        return Row("bare", index, found[1], value=found[2])
    return Row("text", index, value=line)


def _rough_text(line: bytes) -> str:
    """Good enough to see the layout; the record's encoding is settled when it is parsed."""
    try:
        return line.rstrip(b"\r\n").decode()
    except UnicodeDecodeError:
        return line.rstrip(b"\r\n").decode("cp1250", "replace")


def recognises(head: bytes) -> bool:
    """Numbers open lines of prose too, so it takes a subfield, a leader, or a 245 to be MARC."""
    return any(
        row.tag == "LDR"
        or (row.kind == "coded" and row.tag.isdigit())
        or (row.kind == "uncoded" and row.tag == "245" and len("".join(row.head.split())) == 2)
        or (row.tag == "008" and row.value.strip()[:6].isdigit())
        for row in rows(map(_rough_text, head.splitlines()))
    )


def _order(tag: str) -> str:
    return "" if tag in ("LDR", "FMT") else tag


def cut(blocks: Iterable[bytes]) -> Iterator[Piece]:
    """A record ends at a rule, or where a field that it can have only once comes again.

    A blank line alone proves nothing: some catalogues put one after every field.
    """
    held: list[bytes] = []
    start = size = 0

    def texts() -> Iterator[str]:
        nonlocal size
        for _, line in numbered_lines(blocks):
            held.append(line)
            size += len(line) + 32  # a flood of empty lines costs memory too
            limits.check_unbroken(size)
            yield _rough_text(line)

    def take(end: int) -> Piece:
        nonlocal start, size
        piece = start + 1, b"".join(held[: end - start])
        del held[: end - start]
        start, size = end, sum(map(len, held))
        return piece

    seen: dict[str, int] = {}
    previous, paragraph, parted, ruled, restart = "", 0, False, False, None
    for row in rows(texts()):
        if not row.tag:
            parted = parted or row.kind != "text"
            ruled = ruled or row.kind == "separator"
            continue
        repeated = row.tag in _UNIQUE and row.tag in seen
        if (
            parted
            and seen
            and (_order(row.tag) < _order(previous) or (repeated and restart is None))
        ):
            restart = row.index
        end = None
        if not seen:
            take(row.index)  # a heading above the record
        elif ruled and restart == row.index:
            end = row.index
        elif row.tag == "LDR" and (repeated or max(seen.keys() - {"FMT"}, default="") > "009"):
            # Aleph opens a record with FMT.
            opened = previous == "FMT" and (not parted or seen["FMT"] == paragraph)
            end = seen["FMT"] if opened else row.index
        elif repeated and restart is not None:
            end = restart
        elif repeated and row.tag == "001" and "LDR" not in seen and _order(previous) > "009":
            end = row.index
        if end is not None:
            yield take(end)
            seen = {tag: index for tag, index in seen.items() if index >= end}
            restart = None
        seen[row.tag] = row.index
        paragraph = row.index if parted else paragraph
        previous, parted, ruled = row.tag, False, False
    if seen:
        yield take(start + len(held))
