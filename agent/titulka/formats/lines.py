"""Line text: what is typed, pasted from a catalogue's MARC view, or exported by ARL and Aleph."""

import re
from collections.abc import Iterator
from functools import cache

from pymarc import Field, Record

from titulka.core.errors import InputError
from titulka.core.fields import format_field, record_label
from titulka.core.messages import tr
from titulka.formats import building
from titulka.formats.building import Tags, writable
from titulka.formats.line_layout import DELIMITER, Row, cut, recognises, rows

__all__ = ["cut", "encode", "find_id", "parse", "recognises"]

# A web page drops a blank indicator. In these fields the one that is left is the second...
_SECOND = frozenset({"072", "222", "264", "440", "648", "650", "651", "655", "656", "657", "830"})
_SECOND_IN_AUTHORITIES = frozenset({"072", "130", "430", "530", "730", "748", "750", "751", "755"})
# ...and these have no second, or seldom fill it in alone.
_FIRST = frozenset({"041", "100", "110", "111", "130", "245", "490", "505", "700", "710", "765"})

_DAMAGED = re.compile(
    rf"(?=\S{{0,3}}\d)\w{{2,5}}\s+\S{{1,4}}\s+(?:{DELIMITER})a|\d{{2}}\s+(?:{DELIMITER})a"
    rf"|[^\w\s]{{1,3}} ?\d{{3}} {{1,2}}[\d#_\\ ]{{2}} ?(?:{DELIMITER})a"
    rf"|\d{{3}} \w{{2}} ?(?:{DELIMITER})[0-9a-z]"
)
_OPAC_HEADING = re.compile(r"(?:Záznam dokumentu|Record number|Record) \d+ (?:z|out of|of) \d+\s*")
_COLLAPSED_008 = re.compile(
    r"(\d{6}[a-z|][\du|]{4})([\du|]{4}| )([a-z]{2}[a-z ])(.*?)([a-z]{3})( ?[a-z|]{0,2})"
)


def parse(text: str, tags: Tags, repairs: list[str]) -> Record:
    found = _unwrapped(text, repairs)
    marked_leader = next((row.value for row in found if row.tag == "LDR"), "").rstrip()
    leader = building.leader_with_blanks(marked_leader)
    if re.match("[a-z]{2}", leader) and len(leader) == 19:
        leader = leader.rjust(24)  # its blank length went with the space after the tag
    if leader:
        authority = bool(re.match(r"[\d ]*[a-z]z", leader))
    else:
        authority = building.is_authority_like(row.tag for row in found) or _is_heading(found)
        leader = building.AUTHORITY_LEADER if authority else building.BOOK_LEADER
    attached = any(row.head[:1].strip() for row in found)
    fields = []
    for row in found:
        if row.tag == "LDR" or (tags is not None and row.tag not in tags):
            continue
        if row.kind == "bare":
            dashes = not marked_leader or "-" in marked_leader
            fields.append(building.control_field(row.tag, _bare_value(row, dashes, repairs)))
        else:
            subfields = building.checked_subfields(row.tag, _subfields(row), repairs)
            indicators = _indicators(row, authority, attached)
            fields.append(building.data_field(row.tag, indicators, subfields))
    record = building.make_record(leader, fields, repairs)
    building.tidy(record, repairs)
    return record


def _is_heading(found: list[Row]) -> bool:
    """An authority record without references still shows in its 008 or its FMT."""
    return any(
        (row.tag == "FMT" and row.value.strip() == "AU")
        or (row.tag == "008" and re.match(r"\s*\d{6}[^\d]{5}[a-z]{4}", row.value))
        for row in found
    ) and all(row.tag != "245" for row in found)


def _unwrapped(text: str, repairs: list[str]) -> list[Row]:
    """The fields, each with the lines that continue it."""
    found: list[tuple[Row, list[str]]] = []
    parted = False
    for row in rows(building.text_lines(text)):
        if row.tag:
            found.append((row, []))
            parted = False
        elif row.kind != "text":
            parted = True
        elif _DAMAGED.match(row.value):
            raise building.not_a_field(row.value)
        elif (
            found
            and found[-1][0].kind != "bare"
            and (not parted or re.search(rf"(?:^|\s)(?:{DELIMITER})[a-z]", row.value))
        ):
            found[-1][1].append(row.value.strip())
        elif not _OPAC_HEADING.fullmatch(row.value):
            shown = writable(row.value.strip()[:60])
            repairs.append(tr(f"přeskočen řádek „{shown}“", f'line "{shown}" skipped'))
    for row, more in found:
        if more:
            row.value = " ".join([row.value.rstrip(), *more])
    return [row for row, _ in found]


def _indicators(row: Row, authority: bool, attached: bool) -> str:
    """`attached`: this record writes indicators against the tag, as in `24510` and `072 7`."""
    marks = "".join(row.head.split())
    if len(marks) != 1:
        return marks
    before, after = row.head.replace("\xa0", " ").split(marks)
    only_second = _SECOND_IN_AUTHORITIES if authority else _SECOND
    if "\t" in before and (before.count("\t") > 1 or after.count("\t") > 1):
        second = before.count("\t") > 1
    elif (before, after) == (" ", "  ") and not attached:
        second = False
    elif (before == "  " and len(after) < 2) or row.tag in only_second:
        second = True
    else:
        second = attached and before == " " and row.tag not in _FIRST and not authority
    return f" {marks}" if second else f"{marks} "


@cache
def _splitter(delimiter: str, spaced: bool) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    if delimiter == "_":
        return re.compile(r"(?:^|(?<=\s))_([0-9a-z])")
    if delimiter not in ("$", "|"):
        return re.compile(rf"{mark}(?!\$)(.?)")
    if spaced:
        # A code stands between spaces, or was typed with one of them missing; `$25` is neither.
        return re.compile(
            rf"(?:^|(?<=\s)){mark}(?=[!-~](?:\s|$)|[a-z]|[0-9][a-z]{{2}})(.)"
            rf"|(?<=\S)(?<!US){mark}([a-z](?=\s)|(?<=[-.,:;/=)]{mark})[0-9](?=\s))"
        )
    price = rf"(?<=\s{mark})\d(?:[\d.,]|\s|$)|(?<=US{mark})\d|(?<={mark}[a-z]{mark})\d[\d.,]"
    return re.compile(rf"{mark}(?!{price})([0-9A-Za-z])")


def _subfields(row: Row) -> Iterator[tuple[str, str]]:
    body = row.value
    if not body.strip():
        return
    if row.kind == "uncoded":
        used = re.search(rf"({DELIMITER})[0-9a-z]( ?)", body)
        body = f"{used[1]}a{used[2]}{body}" if used else f"$a {body}"
    delimiter = "$$" if re.match(r"\$\$\S", body) else body[0]
    spaced = not body[len(delimiter) + 1 :][:1].strip()
    found = list(_splitter(delimiter, spaced).finditer(body))
    if not found or found[0].start():
        yield "", body[: found[0].start()] if found else body
    for this, following in zip(found, [*found[1:], None], strict=False):
        value = body[this.end() : following.start() if following else None]
        yield this[this.lastindex or 1], _unescaped(value.strip())


def _unescaped(value: str) -> str:
    if "{" not in value:
        return value
    value = value.replace("{dollar}", "$").replace("{space}", " ").replace("{nbsp}", "\xa0")
    return value.replace("{lcub}", "{")


def _bare_value(row: Row, dashes: bool, repairs: list[str]) -> str:
    value = row.value.replace("\xa0", " ").lstrip().rstrip("\t")
    if row.tag not in ("006", "007", "008"):
        return _unescaped(building.control_with_blanks(row.tag, value.rstrip(), dashes=dashes))
    blanked = building.control_with_blanks(row.tag, value, dashes=dashes)
    size = {"006": 18, "008": 40}.get(row.tag)
    if blanked != value or not size or "{" in value:
        return _unescaped(blanked if size or blanked != value else value.rstrip())
    if row.tag == "008" and len(value.rstrip()) < 38 and "  " not in value.rstrip():
        return _spread_008(value.rstrip(), repairs)
    # Editors and mail trim the blanks that end the field, or add some.
    return value.rstrip().ljust(size) if len(value) >= size - 7 and " " in value else value


def _spread_008(value: str, repairs: list[str]) -> str:
    """Put dates, place and language back in position after a web page collapsed the blanks."""
    found = _COLLAPSED_008.fullmatch(value)
    if not found:
        return value
    opening, second_date, place, middle, language, ending = found.groups()
    # Nothing shows where the codes between belong, so they become "not coded".
    codes = re.search(r"([01|]{3}) ?([0-9a-z|]) ?([a-d|]?)$", middle.strip())
    tail = f"{codes[1]} {codes[2]}{codes[3]:1}" if codes else "|" * 6
    unplaced = middle.strip()[: codes.start()].strip() if codes else middle.strip()
    repairs.append(
        tr(
            f"008: obnoveny pozice v „{value}“, zkontrolujte 18-34",
            f'008: positions restored in "{value}"; check 18-34',
        )
    )
    start = ("|" if unplaced else " ") * 11
    return f"{opening}{second_date:4}{place}{start}{tail}{language}{ending.strip():>2}"


def find_id(text: str) -> str | None:
    found = re.search(r"(?m)^[ \t]*001\s+(\S+)", text)
    return found[1] if found else None


def encode(record: Record, number: int) -> bytes:
    for field in record.fields:
        if field.control_field and not re.fullmatch("00[1-9]|[A-Z][A-Z0-9]{2}", field.tag):
            label = record_label(record, number)
            raise InputError(
                tr(
                    f"Záznam {label}: pole {field.tag} bez podpolí by v řádkovém textu nešlo "
                    "odlišit od zalomeného řádku. Zapište jej jako MARCXML (--to marcxml).",
                    f"Record {label}: in line text, field {field.tag} with no subfields would "
                    "read as a wrapped line. Write it as MARCXML (--to marcxml).",
                )
            )
    lines = [f"LDR {building.text_leader(record)}"]
    lines += [format_field(_protected(field)) for field in record.fields]
    return "\n".join([*lines, "\n"]).encode()


def _protected(field: Field) -> Field:
    """The field with escapes for what reading would trim, pad or take for a code."""
    if not field.control_field:
        subfields = [building.subfield((code, _escaped(text))) for code, text in field.subfields]
        return building.data_field(field.tag, field.indicator1 + field.indicator2, subfields)
    data = writable(field.data or "")
    if field.tag not in building.CONTROL_TAGS:
        data = _escaped(data).replace("$", "{dollar}").replace(" ", "{space}")
    elif _bare_value(Row("bare", 0, field.tag, value=data), False, []) != data:
        plain = field.tag in ("006", "007", "008") and not re.search(r"[\^#_\\{]", data)
        data = data.replace(" ", "#") if plain else _escaped(data)
    return building.control_field(field.tag, data)


def _escaped(text: str) -> str:
    text = writable(text)
    if "{" in text:
        text = re.sub(r"\{(?=(?:dollar|space|nbsp|lcub)\})", "{lcub}", text)
    if text != text.strip():
        names = {" ": "{space}", "\xa0": "{nbsp}"}
        text = re.sub(r"^\s|\s$", lambda found: names.get(found[0], found[0]), text)
    if "$" in text:
        # The space stands for the one before the next code.
        for found in reversed(list(_splitter("$", True).finditer(f"{text} "))):
            text = f"{text[: found.start()]}{{dollar}}{text[found.start() + 1 :]}"
    return text
