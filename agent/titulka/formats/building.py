"""What every dialect's parser needs: pymarc objects made cheaply, and the common repairs."""

import re
import unicodedata
from collections.abc import Iterable
from functools import partial

from pymarc import Field, Indicators, Leader, Record, Subfield

from titulka.core.marc8 import resolve_references
from titulka.core.messages import tr

# Where a record starts in its file (a line, or a byte in ISO 2709), and its bytes.
Piece = tuple[int, bytes]
Tags = frozenset[str] | None

BOOK_LEADER = "00000nam a2200000 i 4500"
AUTHORITY_LEADER = "00000nz  a2200000n  4500"
TAG = re.compile("[0-9A-Za-z]{3}")
CONTROL_TAGS = frozenset(f"00{digit}" for digit in range(1, 10))
LEADER_TAGS = ("LDR", "000")

_UNWRITABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufeff\ufffe\uffff]")
#: What `grep` and its kin put round a match.
COLOUR_CODE = rb"\x1b\[[\d;]*[mK]"
_COLOUR = re.compile(COLOUR_CODE.decode())
_BREAK = re.compile("(?<! ) *[\t\n\v\f\r][ \t\n\v\f\r]*")
_INDICATOR_CHARACTERS = " 0123456789"
INDICATORS = {a + b: Indicators(a, b) for a in _INDICATOR_CHARACTERS for b in _INDICATOR_CHARACTERS}
_BLANK_INDICATORS = str.maketrans(dict.fromkeys("#_^-\\□\xa0", " "))

# The constructors of pymarc and of named tuples cost more than all the rest of reading a record.
subfield = partial(tuple.__new__, Subfield)
_new = object.__new__


class BrokenRecordError(Exception):
    """One record cannot be read; the message is the cause."""


def control_field(tag: str, data: str, kind: type[Field] = Field) -> Field:
    """A field with a bare value, which unlike in pymarc may have a letter tag such as FMT."""
    field = kind("001", data=data)
    field.tag = tag
    return field


def data_field(
    tag: str, indicators: str, subfields: list[Subfield], kind: type[Field] = Field
) -> Field:
    field = _new(kind)
    field.tag = tag
    field.data = None
    field.control_field = False
    field.subfields = subfields
    field.indicators = INDICATORS.get(indicators) or _odd_indicators(indicators)
    return field


def _odd_indicators(indicators: str) -> Indicators:
    marks = indicators.translate(_BLANK_INDICATORS).ljust(2)[:2]
    return Indicators(*(mark if " " <= mark <= "~" else " " for mark in marks))


def make_record(leader: str | None, fields: list[Field], repairs: list[str]) -> Record:
    """A record whose leader is whole and says Unicode, as the text now is."""
    if not leader or not leader.strip():
        leader = AUTHORITY_LEADER if is_authority_like(f.tag for f in fields) else BOOK_LEADER
    elif len(leader) != 24 or not (leader.isascii() and leader.isprintable()):
        repairs.append(tr(f"opraveno návěští „{leader[:40]}“", f'leader "{leader[:40]}" mended'))
        leader = _mended_leader(leader)
    record = _new(Record)
    record.leader = Leader(leader if leader[9] == "a" else f"{leader[:9]}a{leader[10:]}")
    record.fields = fields
    record.pos = 0
    record.force_utf8 = record.to_unicode = True
    if leader[9] != "a":
        _resolve_references(record, repairs)
    return record


def _resolve_references(record: Record, repairs: list[str]) -> None:
    """A record that does not claim Unicode spells the characters that it lacks as `&#x2019;`."""
    for field in record.fields:
        for position, (code, value) in enumerate(field.subfields):
            if "&#" in value and (resolved := resolve_references(value)) != value:
                text = unicodedata.normalize("NFC", writable(resolved))
                field.subfields[position] = Subfield(code, text)
                repairs.append(
                    tr("znaky zapsané jako &#x…; převedeny", "characters written as &#x…; resolved")
                )


def _mended_leader(leader: str) -> str:
    leader = re.sub("[^ -~]", " ", leader)
    # Trimming takes the blank length off the front; a web page also collapses the other blanks.
    parts = re.fullmatch(
        r" *(\d{0,5}) *([a-z]{2}[a-z ]??) *[a ]? *22(\d{5})? *(.{0,3}?) ?4500 *", leader[:60]
    )
    if not parts:
        start = "     " if re.match("[a-z]{2}", leader) else ""
        leader = (start + leader)[:24]
        return leader + BOOK_LEADER[len(leader) :]
    length, kind, base, level = parts.groups("")
    level = level.strip()
    if level in ("a", "c", "i") and kind[1] != "z":
        level = " " + level  # leader/18, the cataloguing form, after a blank encoding level
    return f"{length:0>5}{kind:<4}a22{base:0>5}{level:<3}4500"


def is_authority_like(tags: Iterable[str]) -> bool:
    """Whether fields that came without a leader are a heading with references or sources."""
    present = set(tags)
    telling = {"400", "410", "411", "430", "450", "451", "667", "670", "675", "678"}
    return "245" not in present and not present.isdisjoint(telling)


def checked_tag(tag: object) -> str:
    if isinstance(tag, str):
        padded = tag.strip().zfill(3) if tag.strip().isdigit() else tag
        if TAG.fullmatch(padded):
            return padded
    shown = str(tag or "")[:20]
    raise BrokenRecordError(tr(f"„{shown}“ není tag pole", f'"{shown}" is not a field tag'))


def checked_subfields(
    tag: str, pairs: Iterable[tuple[str, str]], repairs: list[str]
) -> list[Subfield]:
    """Subfields whose codes every format can write. Text that has no code becomes $a."""
    subfields = []
    for code, value in pairs:
        if len(code) > 1:
            shown = writable(code[:20])
            raise BrokenRecordError(
                tr(
                    f"„{shown}“ v poli {tag} není kód podpole",
                    f'"{shown}" in field {tag} is not a subfield code',
                )
            )
        if code and "!" <= code <= "~":
            subfields.append(subfield((code, value)))
        elif text := (code + value).strip():
            subfields.append(subfield(("a", text)))
            repairs.append(
                tr(f"{tag}: text bez kódu podpole je v $a", f"{tag}: text with no code put in $a")
            )
        else:
            repairs.append(
                tr(f"{tag}: vynecháno prázdné podpole", f"{tag}: empty subfield dropped")
            )
    return subfields


def writable(text: str) -> str:
    """Text without control characters; a tab or a line break becomes a space."""
    if text.isprintable() or not _UNWRITABLE.search(text):
        return text
    *inner, last = _BREAK.split(_COLOUR.sub("", text))
    return _UNWRITABLE.sub("", " ".join(filter(None, [*inner, last])))


def tidy(record: Record, repairs: list[str]) -> None:
    """Compose accents and take out control characters, in a record that was just parsed."""
    values = [value for field in record.fields for _, value in field.subfields]
    values += [field.data for field in record.fields if field.data]
    text = " ".join(values)
    if text.isprintable() and unicodedata.is_normalized("NFC", text):
        return

    def tidied(tag: str, value: str) -> str:
        visible = writable(value)
        composed = unicodedata.normalize("NFC", visible)
        if visible != value:
            repairs.append(
                tr(f"{tag}: odstraněny řídicí znaky", f"{tag}: control characters removed")
            )
        if composed != visible:
            repairs.append(tr("rozložená diakritika složena", "decomposed accents composed"))
        return composed

    for field in record.fields:
        if field.data:
            field.data = tidied(field.tag, field.data)
        field.subfields = [Subfield(code, tidied(field.tag, v)) for code, v in field.subfields]


def leader_with_blanks(leader: str) -> str:
    return leader.translate(_BLANK_INDICATORS)


def control_with_blanks(tag: str, value: str, *, dashes: bool) -> str:
    """Turn the mark that stands for a blank in a control field back into a space.

    A hyphen is also data (`19--`), so it counts only with `dashes`, when the leader shows that
    this system writes blanks so, and only when the field has no other kind of blank.
    """
    if tag == "003":
        return re.sub(r"^CZ[-^]" if dashes else r"^CZ\^", "CZ ", value)
    if tag not in ("006", "007", "008") or " " in value.strip():
        return value
    mark = max("^#_\\□", key=value.count)
    if mark in value:
        return value.strip().replace(mark, " ")
    return value.strip().replace("-", " ") if dashes and "-" in value else value


def text_lines(text: str) -> list[str]:
    """Unlike `splitlines`, this does not break at the separators that MARC data may hold."""
    lines = re.split(r"\r\n|\r|\n", _COLOUR.sub("", text).rstrip("\x1a"))
    return [line.lstrip("\ufeff") for line in lines]


def unpadded_lines(text: str) -> list[str]:
    """The lines, without the spaces that end them if the leader shows that they are padding."""
    lines = text_lines(text)
    padded = re.search(r"LDR [^\r\n]{20,30}4500[ \t]", text)
    return [line.rstrip(" \t") for line in lines] if padded else lines


def whole_008(tag: str, value: str) -> str:
    """An 008 written with real spaces, with those that an editor trimmed off its end."""
    return value.ljust(40) if tag == "008" and len(value) >= 33 and "  " in value else value


def not_a_field(line: str) -> BrokenRecordError:
    shown = writable(line.strip()[:60])
    return BrokenRecordError(
        tr(f"řádek „{shown}“ není pole MARC", f'the line "{shown}" is not a MARC field')
    )


def text_leader(record: Record) -> str:
    """The leader for a text format, where its hyphens would make those of 008 read as blanks."""
    return leader_with_blanks(unicode_leader(record))


def unicode_leader(record: Record) -> str:
    leader = str(record.leader).ljust(24)
    return f"{leader[:9]}a{leader[10:24]}"
