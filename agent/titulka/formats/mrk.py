"""MarcEdit's mnemonic text: `=245  10$aTitle`."""

import re
from collections.abc import Iterable, Iterator

from pymarc import Field, Record

from titulka.core.messages import tr
from titulka.formats import building, limits
from titulka.formats.building import COLOUR_CODE, CONTROL_TAGS, Piece, Tags, writable
from titulka.formats.mnemonics import read_mnemonics
from titulka.formats.sources import numbered_lines

_OPENING = re.compile(
    rb"(?m)^(?:\xef\xbb\xbf|%b)*[ \t]*=([0-9A-Za-z]{3})[ \t\xc2\xa0]" % COLOUR_CODE
)
_LINE = re.compile(r"\s*=([0-9A-Za-z]{3})(?:\t|[ \xa0]{1,2}|$)(.*)")
# A price typed straight after its code (`$c$25.00`) is text, though MarcEdit would escape it.
_DELIMITER = re.compile(r"\$(?!(?<=\$[a-z]\$)\d+\.\d\d\b)(.?)")
_ESCAPES = {"$": "{dollar}", "\\": "{bsol}", "{": "{lcub}", "}": "{rcub}"}
_ESCAPING = str.maketrans(_ESCAPES)


def recognises(head: bytes) -> bool:
    opening = rb"(?:^|[\r\n])(?:%b)*[ \t]*=(?:LDR|\d{3})(?:  |\t| ..\$| \d{5})" % COLOUR_CODE
    return bool(re.search(opening, head))


def cut(blocks: Iterable[bytes]) -> Iterator[Piece]:
    first, size, parted = 0, 0, False
    lines: list[bytes] = []
    seen: set[bytes] = set()
    for number, line in numbered_lines(blocks):
        if found := _OPENING.match(line):
            tag = found[1].replace(b"000", b"LDR")
            # A stray blank line must not split a record that has a leader.
            ended = (parted and b"LDR" not in seen) or (tag == b"001" and parted and tag in seen)
            if not lines or ended or (tag == b"LDR" and (parted or tag in seen)):
                if lines:
                    yield first, b"".join(lines)
                first, size, lines, seen = number, 0, [], set()
            seen.add(tag)
        if seen:
            lines.append(line)
        parted = line.isspace()
        size += len(line)
        limits.check_unbroken(size)
    if lines:
        yield first, b"".join(lines)


def parse(text: str, tags: Tags, repairs: list[str]) -> Record:
    rows: list[tuple[str, list[str]]] = []
    for line in building.unpadded_lines(text):
        if found := _LINE.fullmatch(line):
            rows.append((found[1], [found[2]]))
        elif not line.strip():
            continue
        elif not rows or re.match(r"\s*(?:=\w|\d{3}  )", line):
            raise building.not_a_field(line)
        else:
            tag, parts = rows[-1]
            parts[-1:] = parts[-1].rstrip(), line.strip()
            repairs.append(tr(f"{tag}: spojeny zalomené řádky", f"{tag}: wrapped lines joined"))
    leader, fields = None, []
    for tag, parts in rows:
        if tag in building.LEADER_TAGS:
            leader = building.leader_with_blanks(parts[0])
        elif tags is None or tag in tags:
            fields.append(_field(tag, " ".join(parts), repairs))
    record = building.make_record(leader, fields, repairs)
    building.tidy(record, repairs)
    return record


def _field(tag: str, value: str, repairs: list[str]) -> Field:
    if value[2:3] != "$" and (tag in CONTROL_TAGS or not (tag.isdigit() or "$" in value)):
        return building.control_field(
            tag, read_mnemonics(building.whole_008(tag, value).replace("\\", " "))
        )
    lead, *parts = _DELIMITER.split(value)
    pairs = list(zip(parts[::2], map(read_mnemonics, parts[1::2]), strict=True))
    marked = len(lead) <= 2 or re.match(r"[\d \\#]{2}", lead)
    indicators, uncoded = (lead[:2], lead[2:]) if marked else ("", lead)
    if uncoded.strip():
        pairs.insert(0, ("", read_mnemonics(uncoded)))
    return building.data_field(tag, indicators, building.checked_subfields(tag, pairs, repairs))


def find_id(text: str) -> str | None:
    found = re.search(r"=001  ([^\r\n]*)", text)
    return found[1] if found else None


def encode(record: Record, number: int) -> bytes:
    lines = [f"=LDR  {building.text_leader(record)}"]
    for field in record.fields:
        if field.control_field:
            value = _escaped(field.data or "").replace(" ", "\\")
        else:
            value = (field.indicator1 + field.indicator2).replace(" ", "\\")
            value += "".join([f"${code}{_escaped(text)}" for code, text in field.subfields])
        lines.append(f"={field.tag}  {value}")
    return "\n".join([*lines, "\n"]).encode()


def _escaped(text: str) -> str:
    return writable(text).translate(_ESCAPING)
