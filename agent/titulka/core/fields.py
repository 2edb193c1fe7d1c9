"""Reading a pymarc record's facts, and one field as one line of text."""

import re
from collections.abc import Iterable

from pymarc import Field, Indicators, Leader, Record, Subfield

from titulka.core.errors import InputError
from titulka.core.languages import UNSPECIFIC, current_code
from titulka.core.messages import tr

NAME_MAIN_ENTRIES = ("100", "110", "111")
MAIN_ENTRIES = (*NAME_MAIN_ENTRIES, "130")
ADDED_ENTRIES = ("700", "710", "711", "730")

_LINE = re.compile(r"\s*(\w{3}) ?([^$]{0,2}?) *(\$[0-9A-Za-z].*)", re.DOTALL)
_SPACED = re.compile(r"(?:^| )\$([0-9A-Za-z])(?: |$)")
_TIGHT = re.compile(r"\$([0-9A-Za-z])")
_LOOKS_LIKE_CODE = re.compile(r"(?:^|(?<= ))\$(?=[0-9A-Za-z](?: |$))")
_BLANKS = str.maketrans(dict.fromkeys("#_\\^-", " "))


def make_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    return Field(tag, Indicators(*indicators), [Subfield(*pair) for pair in subfields])


def format_subfields(subfields: Iterable[tuple[str, str]]) -> str:
    return " ".join(
        f"${code} {_LOOKS_LIKE_CODE.sub('{dollar}', value) if '$' in value else value}"
        for code, value in subfields
    )


def format_field(field: Field) -> str:
    """`240 10 $a Peste. $l Česky`, with `#` for a blank indicator."""
    if field.control_field:
        return f"{field.tag} {field.data or ''}"
    indicators = (field.indicator1 + field.indicator2).replace(" ", "#")
    return f"{field.tag} {indicators} {format_subfields(field.subfields)}"


def parse_field(line: str) -> Field:
    """Read what `format_field` writes, or the same typed without spaces."""
    if re.match(r"00\d ", line):
        return Field(line[:3], data=line[4:])
    match = _LINE.fullmatch(line)
    if not match:
        raise InputError(
            tr(
                f"„{line}“ není pole MARC. Pište je takto: 240 10 $a Název. $l Česky",
                f'"{line}" is not a MARC field. Write it like this: 240 10 $a Title. $l Česky',
            )
        )
    tag, indicators, body = match.groups()
    pieces = (_SPACED if _SPACED.match(body) else _TIGHT).split(body)
    values = (value.strip().replace("{dollar}", "$") for value in pieces[2::2])
    pairs = zip(pieces[1::2], values, strict=True)
    return make_field(tag, indicators.translate(_BLANKS).ljust(2), pairs)


def record_from_lines(lines: Iterable[str]) -> Record:
    """A record from `format_field` lines; a line `LDR …` replaces the leader of an RDA book."""
    record = Record(force_utf8=True)
    record.leader = Leader("00000nam a2200000 i 4500")
    for line in lines:
        if line.startswith("LDR "):
            record.leader = Leader(line[4:28].ljust(24))
        elif line.strip():
            record.add_field(parse_field(line))
    return record


def copy_record(record: Record) -> Record:
    """A record with its own list of the same Field objects: replace fields, never edit them."""
    copy = Record(force_utf8=True)
    copy.leader = Leader(str(record.leader))
    copy.fields = list(record.fields)
    return copy


def insert_field(record: Record, field: Field) -> None:
    """Put `field` in tag order, after those with its tag, moving no other field."""
    numbered = [(i, other.tag) for i, other in enumerate(record.fields) if other.tag.isdigit()]
    # Catalogues misplace a local field here and there, so take the gap that fits most neighbours.
    best, best_fit, fit = (numbered[0][0] if numbered else len(record.fields)), 0, 0
    for position, tag in numbered:
        fit += 1 if tag <= field.tag else -1
        if fit >= best_fit and tag <= field.tag:
            best, best_fit = position + 1, fit
    record.fields.insert(best, field)


def control_value(record: Record, tag: str) -> str:
    field = record.get(tag)
    return (field.data or "") if field else ""


def record_label(record: Record, number: int = 1) -> str:
    """What names a record to the user: its 001, else its position."""
    return control_value(record, "001").strip() or f"#{number}"


def name_main_entry(record: Record) -> Field | None:
    return next(iter(record.get_fields(*NAME_MAIN_ENTRIES)), None)


def is_analytic(field: Field) -> bool:
    """Whether an added entry names a work that the resource contains."""
    return field.indicator2 == "2" and (field.tag == "730" or "t" in field)


def is_rda(record: Record) -> bool:
    return any(
        value.strip(" .").lower() == "rda"
        for field in record.get_fields("040")
        for value in field.get_subfields("e")
    )


def is_authority(record: Record) -> bool:
    return str(record.leader)[6:7] == "z"


def coded_languages(record: Record, code: str) -> list[str]:
    """The languages in one subfield of 041; older records run them together (`czeeng`)."""
    found = [
        current_code(language)
        for field in record.get_fields("041")
        for value in field.get_subfields(code)
        for language in re.findall("[a-z]{3}", value.lower())
    ]
    return list(dict.fromkeys(found))


def fixed_language(record: Record) -> str | None:
    """008/35-37, when it names one language."""
    code = control_value(record, "008")[35:38]
    return current_code(code) if re.fullmatch("[a-z]{3}", code) and code not in UNSPECIFIC else None


def text_languages(record: Record) -> list[str]:
    """The languages of the text: 041 $a, else 008."""
    coded = [code for code in coded_languages(record, "a") if code not in UNSPECIFIC]
    fixed = fixed_language(record)
    return coded or ([fixed] if fixed else [])
