"""Aleph sequential: `000000121 24510 L $$aTitle`, one field a line."""

import re
from collections.abc import Iterable, Iterator

from pymarc import Field, Record

from titulka.formats import building, limits
from titulka.formats.building import CONTROL_TAGS, LEADER_TAGS, Piece, Tags, writable
from titulka.formats.sources import numbered_lines

_OPENING = re.compile(rb"(?m)^(?:\xef\xbb\xbf)?[ \t]*(\d{9})[ \t](\w{3})[^\r\n]{0,3}?[ \t][A-Z]\s")
_LINE = re.compile(r"\s*([0-9]{9})\s([0-9A-Za-z]{3})(.{0,2}?)\s+([A-Z])(?:\s(.*))?")
_DELIMITER = re.compile(r"\$\$(?!\$)(.?)")


class AlephField(Field):
    """A field that remembers the rest of its line.

    Aleph overwrites the record whose system number a loaded line bears, so that number must come
    back out. It rides on the fields because they are what every copy of a record shares.
    """

    __slots__ = ("script", "system_number")
    script: str
    system_number: str


def recognises(head: bytes) -> bool:
    return bool(_OPENING.search(head.replace(b"\r", b"\n")))


def cut(blocks: Iterable[bytes]) -> Iterator[Piece]:
    first, size, current = 0, 0, b""
    lines: list[bytes] = []
    seen: list[bytes] = []
    for number, line in numbered_lines(blocks):
        if found := _OPENING.match(line):
            system_number, tag = found.groups()
            # Records that are new to Aleph may all bear the same number.
            if system_number != current or (tag == b"LDR" and tag in seen):
                shared = system_number == current and seen[-1] == b"FMT" == seen[0]
                carried = [lines.pop()] if shared else []
                if lines:
                    yield first, b"".join(lines)
                first, size, current = number - len(carried), 0, system_number
                lines, seen = carried, [b"FMT"] * len(carried)
            seen.append(tag)
        if current:
            lines.append(line)
        size += len(line)
        limits.check_unbroken(size)
    if lines:
        yield first, b"".join(lines)


def parse(text: str, tags: Tags, repairs: list[str]) -> Record:
    rows = []
    for line in building.unpadded_lines(text):
        if found := _LINE.fullmatch(line):
            rows.append(found.groups(""))
        elif line.strip():
            raise building.not_a_field(line)
    leader = next((value for _, tag, _, _, value in rows if tag in LEADER_TAGS), "")
    dashes = not leader or "-" in leader
    fields: list[Field] = []
    for system_number, tag, indicators, script, value in rows:
        if tag in LEADER_TAGS or (tags is not None and tag not in tags):
            continue
        if value.startswith("$$") or (tag.isdigit() and tag not in CONTROL_TAGS):
            lead, *parts = _DELIMITER.split(value)
            values = (_unescaped(part) for part in parts[1::2])
            pairs = [*([("", lead)] if lead else []), *zip(parts[::2], values, strict=True)]
            subfields = building.checked_subfields(tag, pairs, repairs)
            field = building.data_field(tag, indicators, subfields, AlephField)
        else:
            data = building.control_with_blanks(tag, building.whole_008(tag, value), dashes=dashes)
            field = building.control_field(tag, data, AlephField)
        assert isinstance(field, AlephField)
        field.system_number, field.script = system_number, script
        fields.append(field)
    record = building.make_record(building.leader_with_blanks(leader), fields, repairs)
    building.tidy(record, repairs)
    return record


def find_id(text: str) -> str | None:
    found = re.search(r"\d{9} 001 +[A-Z] ([^\r\n]*)", text)
    return found[1] if found else None


def _system_number(record: Record, number: int) -> str:
    for field in record.fields:
        if isinstance(field, AlephField):
            return field.system_number
        if field.tag == "SYS" and re.fullmatch("[0-9]{9}", field.data or ""):
            return str(field.data)
    return f"{number:09}"


def encode(record: Record, number: int) -> bytes:
    start = _system_number(record, number)
    lines = []
    for field in record.fields:
        if field.control_field:
            indicators, value = "  ", writable(field.data or "")
            if field.tag in ("006", "007", "008") and not re.search(r"[\^#_\\]", value):
                value = value.replace(" ", "^")
        else:
            indicators = field.indicator1 + field.indicator2
            value = "".join([f"$${code}{_escaped(text)}" for code, text in field.subfields])
        script = field.script if isinstance(field, AlephField) else "L"
        lines.append(f"{start} {field.tag}{indicators} {script} {value}\n")
    leader = building.text_leader(record).replace(" ", "^")
    # Aleph itself puts FMT before the leader.
    position = int(bool(record.fields) and record.fields[0].tag == "FMT")
    lines.insert(position, f"{start} LDR   L {leader}\n")
    return "".join(lines).encode()


def _escaped(text: str) -> str:
    """A single $ is text in Aleph; two in a row would open a subfield, and it has no escape."""
    text = writable(text)
    if "$" not in text:
        return text
    return re.sub(r"\$(?=\$)", "{dollar}", text.replace("{dollar}", "{lcub}dollar}"))


def _unescaped(text: str) -> str:
    if "$" not in text:
        return text
    return text.replace("{dollar}", "$").replace("{lcub}dollar}", "{dollar}")
