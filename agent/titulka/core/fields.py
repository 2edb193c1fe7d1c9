"""Reading a pymarc record's facts, and one field as one line of text."""

import re
from collections.abc import Iterable
from functools import lru_cache

from pymarc import Field, Indicators, Leader, Record, Subfield

from titulka.core.decoding import encoding_doubt, with_encoding_doubt
from titulka.core.errors import InputError
from titulka.core.languages import UNSPECIFIC, current_code
from titulka.core.messages import tr
from titulka.core.text import without_direction_marks
from titulka.core.uniform import CONTROL_CODES, bare

NAME_MAIN_ENTRIES = ("100", "110", "111")
MAIN_ENTRIES = (*NAME_MAIN_ENTRIES, "130")
ADDED_ENTRIES = ("700", "710", "711", "730")

_LINE = re.compile(r"\s*(\w{3}) ?([^$]{0,2}?) *(\$[0-9A-Za-z].*)", re.DOTALL)
_SPACED = re.compile(r"(?:^| )\$([0-9A-Za-z])(?: |$)")
_TIGHT = re.compile(r"\$([0-9A-Za-z])")
_LOOKS_LIKE_CODE = re.compile(r"(?:^|(?<= ))\$(?=[0-9A-Za-z](?: |$))")
_LINKAGE = re.compile(r"\s*(\d{3})-0*(\d+)(.*)", re.DOTALL)
_UNIMARC_100 = re.compile(r"[\d -]{8}[a-z|].{10}")
_BLANKS = str.maketrans(dict.fromkeys("#_\\^-", " "))
# The linking subfields that open a field, and those that end it.
_LINKS_FIRST, _LINKS_LAST = "68", "019"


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
    return with_encoding_doubt(copy, encoding_doubt(record))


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


def linkage(field: Field) -> tuple[str, str] | None:
    """The tag and the occurrence number in $6: `880-02/(N` gives `("880", "2")`.

    None without a $6, and for the number 00, which says that there is no partner.
    """
    found = _LINKAGE.match(without_direction_marks(field.get("6") or ""))
    return (found[1], found[2]) if found and found[2] != "0" else None


def with_links(new: Field, old: Field) -> Field:
    """`new` with the linking subfields of the field that it replaces, unless it has its own.

    $6 ties a field to its 880, $8 to related fields, and $0, $1 and $9 to a record in the library's
    system. None of them fits another kind of field, as a 240 is to a 765.
    """
    if new.tag != old.tag and {new.tag, old.tag} != {"130", "240"}:
        return new
    first, last = (
        [(code, value) for code, value in old.subfields if code in codes and code not in new]
        for codes in (_LINKS_FIRST, _LINKS_LAST)
    )
    if not (first or last):
        return new
    return make_field(new.tag, new.indicator1 + new.indicator2, [*first, *new.subfields, *last])


def without_links(field: Field) -> Field:
    """`field` without the subfields that tie it to its own record."""
    kept = [each for each in field.subfields if each.code not in _LINKS_FIRST + _LINKS_LAST]
    return Field(field.tag, field.indicators, kept)


def replace_field(record: Record, old: Field, new: Field | None) -> None:
    """Put `new` in the place of `old`, or with None remove it. Its 880 fields follow it."""
    link = linkage(old) if old.tag != "880" else None
    fields = []
    for field in record.fields:
        if field is old:
            fields += [new] if new is not None and new.tag == old.tag else []
        elif link and field.tag == "880" and linkage(field) == (old.tag, link[1]):
            fields += [_following(field, old, new)] if new is not None else []
        else:
            fields.append(field)
    record.fields = fields
    if new is not None and new.tag != old.tag:
        insert_field(record, new)


def _following(alternate: Field, old: Field, new: Field) -> Field:
    """The 880 of `old` as that of `new`, or without a partner if `new` has no link to it."""
    found = _LINKAGE.match(without_direction_marks(alternate["6"]))
    assert found
    if linkage(new) != linkage(old):
        link, model = f"{old.tag}-00{found[3]}", alternate
    elif new.tag != old.tag:
        link, model = f"{new.tag}-{found[2]:0>2}{found[3]}", new
    else:
        return alternate
    pairs = ((code, link if code == "6" else value) for code, value in alternate.subfields)
    return make_field("880", model.indicator1 + model.indicator2, pairs)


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
    for field in record.fields:
        if field.tag == "040":
            for code, value in field.subfields:
                if code == "e" and value.strip(" .").lower() == "rda":
                    return True
    return False


def is_authority(record: Record) -> bool:
    return str(record.leader)[6:7] == "z"


def is_passed_through(record: Record) -> bool:
    """Whether a record describes no title: it is for holdings or the like, or reports a deletion."""
    leader = str(record.leader)
    if leader[6:7] in ("u", "v", "x", "y", "q", "w"):
        return True
    return leader[5:6] == "d" and not record.get_fields("245", *MAIN_ENTRIES)


def is_unimarc(record: Record) -> bool:
    """Whether the title is in 200 rather than 245, or 100 holds UNIMARC's coded data."""
    found = False
    for field in record.fields:
        if field.tag == "245":
            return False
        if field.tag == "200" or (field.tag == "100" and is_unimarc_100(field.get("a") or "")):
            found = True
    return found


def is_unimarc_100(value: str) -> bool:
    """UNIMARC's 100 $a opens with the date of entry, where MARC 21's has a name."""
    return bool(_UNIMARC_100.match(value))


def unimarc_refusal() -> str:
    """The cause to give for a record that `is_unimarc`."""
    return tr(
        "je ve formátu UNIMARC, ale Titulka pracuje jen s MARC 21; vyexportujte jej v MARC 21",
        "it is in UNIMARC, and Titulka works only with MARC 21; export it as MARC 21",
    )


def omits_punctuation(record: Record) -> bool:
    """Whether leader/18 says that no punctuation stands at the ends of subfields."""
    return str(record.leader)[18:19] in ("c", "n")


def without_end_punctuation(field: Field) -> Field:
    """The field as a record that `omits_punctuation` writes it."""
    pairs = (
        (code, value if code in CONTROL_CODES else bare(value.removesuffix("--")))
        for code, value in field.subfields
    )
    return make_field(field.tag, field.indicator1 + field.indicator2, pairs)


def coded_languages(record: Record, code: str) -> list[str]:
    """The languages in one subfield of 041; older records run them together (`czeeng`)."""
    found: dict[str, None] = {}
    for field in record.fields:
        if field.tag == "041":
            for each, value in field.subfields:
                if each == code:
                    found.update(_language_codes(value))
    return list(found)


@lru_cache(maxsize=1024)
def _language_codes(value: str) -> dict[str, None]:
    return dict.fromkeys(map(current_code, re.findall("[a-z]{3}", value.lower())))


def fixed_language(record: Record) -> str | None:
    """008/35-37, when it names one language."""
    code = control_value(record, "008")[35:38]
    return (
        next(iter(_language_codes(code)), None)
        if code.islower() and code not in UNSPECIFIC
        else None
    )


def text_languages(record: Record) -> list[str]:
    """The languages of the text: 041 $a, else 008."""
    coded = [code for code in coded_languages(record, "a") if code not in UNSPECIFIC]
    return coded or ([fixed] if (fixed := fixed_language(record)) else [])
