"""Aleph sequential: `000000121 24510 L $$aTitle`, one field a line."""

import re
from collections.abc import Iterable, Iterator

from pymarc import Field, Record

from titulka.core.fields import record_label
from titulka.core.messages import tr
from titulka.formats import building, limits
from titulka.formats.building import COLOUR_CODE, CONTROL_TAGS, LEADER_TAGS, Piece, Tags, writable
from titulka.formats.sources import numbered_lines

_OPENING = re.compile(
    rb"(?m)^(?:\xef\xbb\xbf|%b)*[ \t]*(\d{9})[ \t](\w{3})[^\r\n]{0,3}?[ \t][A-Z]\s" % COLOUR_CODE
)
_LINE = re.compile(r"\s*([0-9]{9})\s([0-9A-Za-z]{3})(.{0,2}?)\s+([A-Z])(?:\s(.*))?")
_DELIMITER = re.compile(r"\$\$(?!\$)(.?)")
_CONTINUED = re.compile(r"\$\$9(?:\^\^\$\$(.)|\^\^?(?=\$\$))")

_FIELD_BYTES, _RECORD_BYTES = 2000, 45_000
# A part leaves room for the marks around it. A word is only cut if it fills half of a part.
_PART_BYTES = 1900
_CUT_WORD = _PART_BYTES // 2
# By leader/06; a text is a book, unless leader/07 says that it continues.
_FORMATS = {"cdij": "MU", "ef": "MP", "gkor": "VM", "m": "CF", "p": "MX", "uvxy": "HO", "z": "AU"}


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
    for system_number, tag, indicators, script, value in _joined(rows) if "$$9^" in text else rows:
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


def _joined(rows: list[tuple[str, ...]]) -> Iterator[tuple[str, ...]]:
    """The rows, with the parts into which Aleph splits a long field put together again."""
    parts: list[str] = []
    code = ""
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        value = row[-1]
        if parts and (mark := _CONTINUED.match(value)):
            if mark[1] == code:
                parts[-1], value = _ready_to_go_on(parts[-1]), value[mark.end() :]
            else:
                value = value[mark.end() - 3 * bool(mark[1]) :]
        parts.append(value)
        code = (_DELIMITER.findall(value) or [code])[-1]
        if not (following and following[1:3] == row[1:3] and _CONTINUED.match(following[-1])):
            yield (*row[:-1], "".join(parts))
            parts = []


def _ready_to_go_on(part: str) -> str:
    """A part with the space at which it was split, which Aleph writes as ^ or drops."""
    if part.endswith(("^", " ")):
        return part[:-1] + " "
    return part if len(part.rpartition(" ")[2].encode()) >= _CUT_WORD else part + " "


def find_id(text: str) -> str | None:
    found = re.search(r"\d{9} 001 +[A-Z] ([^\r\n]*)", text)
    return found[1] if found else None


def _system_number(record: Record) -> str | None:
    for field in record.fields:
        if isinstance(field, AlephField):
            return field.system_number
        if field.tag == "SYS" and re.fullmatch("[0-9]{9}", field.data or ""):
            return str(field.data)
    return None


def _format_code(leader: str) -> str:
    text = "SE" if leader[7] in "bis" else "BK"
    return next((code for types, code in _FORMATS.items() if leader[6] in types), text)


def encode(record: Record, number: int) -> bytes:
    start = _system_number(record) or f"{number:09}"
    lines = []
    for field in record.fields:
        if field.control_field:
            indicators, values = "  ", [writable(field.data or "")]
            if field.tag in ("006", "007", "008") and not re.search(r"[\^#_\\]", values[0]):
                values = [values[0].replace(" ", "^")]
        else:
            indicators, values = field.indicator1 + field.indicator2, _parts(field)
        script = field.script if isinstance(field, AlephField) else "L"
        lines += [f"{start} {field.tag}{indicators} {script} {value}\n" for value in values]
    leader = building.text_leader(record)
    # Aleph itself puts FMT before the leader, and its loader for this format does not make one.
    position = int(bool(record.fields) and record.fields[0].tag == "FMT")
    lines.insert(position, f"{start} LDR   L {leader.replace(' ', '^')}\n")
    if not any(field.tag == "FMT" or isinstance(field, AlephField) for field in record.fields):
        lines.insert(0, f"{start} FMT   L {_format_code(leader)}\n")
    return "".join(lines).encode()


def _parts(field: Field) -> list[str]:
    """The value of each line: after `$$9^` comes the next subfield, after `$$9^^` the same."""
    subfields = [f"$${code}{_escaped(text)}".encode() for code, text in field.subfields]
    if sum(map(len, subfields)) <= _FIELD_BYTES:
        return [b"".join(subfields).decode()]
    parts = [b""]
    for subfield in subfields:
        if parts[-1] and len(parts[-1]) + len(subfield) > _PART_BYTES:
            parts.append(b"$$9^")
        start = 0
        while len(subfield) - start > _PART_BYTES:
            piece = subfield[start : start + _PART_BYTES].decode(errors="ignore").encode()
            breaks = (
                piece.rfind(mark, -_CUT_WORD - 4) + len(mark) for mark in (b" -- ", b". ", b" ")
            )
            end = next((end for end in breaks if end > 4), len(piece))
            parts[-1] += re.sub(b" $", b"^", piece[:end])
            parts.append(b"$$9^^" + subfield[:3])
            start += end
        parts[-1] += subfield[start:]
    return [part.decode() for part in parts]


def warnings(record: Record, number: int) -> list[str]:
    found = []
    if _system_number(record) is None:
        found.append(
            tr(
                "Pozor: záznamy bez systémového čísla Alephu dostaly pořadová čísla od 000000001. "
                "Nahrajte je jako nové záznamy; aktualizace by přepsala cizí záznamy s těmito čísly.",
                "Warning: records with no Aleph system number were numbered from 000000001. "
                "Load them as new records; an update would overwrite others that have those numbers.",
            )
        )
    size = sum(len(field.value().encode()) + 3 * len(field.subfields) for field in record.fields)
    if size > _RECORD_BYTES:
        label = record_label(record, number)
        found.append(
            tr(
                f"Pozor: záznam {label} má {size} bajtů, Aleph pojme nejvýše {_RECORD_BYTES}.",
                f"Warning: record {label} has {size:,} bytes, and Aleph holds {_RECORD_BYTES:,}.",
            )
        )
    return found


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
