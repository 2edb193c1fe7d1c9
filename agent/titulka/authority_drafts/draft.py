"""What drafting an authority record gives, and the fields that every draft shares."""

from collections.abc import Iterable
from datetime import date

from pymarc import Field, Record

from titulka.core.fields import format_field, make_field, record_from_lines
from titulka.core.finding import Finding
from titulka.core.lookup import Authority
from titulka.core.schema import Schema
from titulka.core.suggestion import Candidate
from titulka.core.text import plain, without_nonfiling_marks
from titulka.core.uniform import Pair, bare
from titulka.identify.records import candidate_of

LEADER = "LDR 00000nz  a2200000n  4500"
# 008 from position 6 on, as the national file codes an RDA heading for a title or a work.
_FIXED = "|n|aznnnaabn           n a|a      "


class AuthorityDraft(Schema):
    """A new record, or the existing one, or neither and the reason among the questions."""

    #: The 1XX as a line.
    heading: str
    #: The new record as lines, leader first; it has no id. Empty when none was drafted.
    lines: list[str] = []
    existing: Candidate | None = None
    #: What the index keeps of the existing record: its heading and references.
    existing_lines: list[str] = []
    #: Records that are not this one, but could be taken for it.
    namesakes: list[Candidate] = []
    #: What the cataloguer must settle before submitting the record.
    questions: list[str] = []
    notices: list[str] = []
    #: What the checker says of the new record.
    findings: list[Finding] = []

    @property
    def record(self) -> Record | None:
        return record_from_lines(self.lines) if self.lines else None

    @property
    def existing_record(self) -> Record | None:
        return record_from_lines(self.existing_lines) if self.existing_lines else None


def new_record(fields: Iterable[Field], sigla: str | None, today: date) -> list[str]:
    """The lines of a new record with these fields, in tag order and each once."""
    origin = make_field(
        "040", "  ", [*([("a", sigla)] if sigla else []), ("b", "cze"), ("e", "rda")]
    )
    ordered = sorted([origin, *fields], key=lambda field: field.tag)
    return [LEADER, f"008 {today:%y%m%d}{_FIXED}", *dict.fromkeys(map(format_field, ordered))]


def note(tag: str, text: str) -> Field:
    return make_field(tag, "  ", [("a", text)])


def full_title_note(title: str, label: str = "Úplný název") -> Field:
    """Where the national file keeps the initial article that a heading drops."""
    return note("667", f"{label}: {title}" + ("" if title.endswith((".", "?", "!")) else "."))


def see_reference(tag: str, indicators: str, pairs: Iterable[Pair]) -> Field:
    """The 4XX for a heading with this tag."""
    return make_field("4" + tag[1:], indicators, [*pairs, ("0", "o")])


def wording(pairs: Iterable[Pair]) -> str:
    return " ".join(value for _, value in pairs)


def named(authorities: Iterable[Authority]) -> str:
    return "; ".join(f"{wording(each.subfields)} [{each.id}]" for each in authorities)


def already_there(authority: Authority) -> AuthorityDraft:
    heading = make_field(
        authority.tag, authority.indicators, [*authority.subfields, ("7", authority.id)]
    )
    # The index does not keep a reference's tag, so only those built like the heading are shown.
    references = [
        see_reference(authority.tag, authority.indicators, pairs)
        for pairs in authority.references
        if ("t" in dict(pairs)) == ("t" in heading)
    ]
    fields = [heading, *references, *(note("667", text) for text in authority.notes)]
    return AuthorityDraft(
        heading=format_field(heading),
        existing=candidate_of(authority),
        existing_lines=[LEADER, f"001 {authority.id}", *map(format_field, fields)],
    )


def tidy(value: str | None) -> str:
    """A subfield of a bibliographic record, fit to stand alone in an authority record."""
    return bare(plain(without_nonfiling_marks(value or "")))


def citation(record: Record) -> str:
    """A bibliographic record as a source for 670: `Title / author. Place : publisher, date`."""
    title = record.get("245")
    if title is None:
        return ""
    text = ". ".join(filter(None, map(tidy, title.get_subfields("a", "n", "p"))))
    if by := tidy(title.get("c")).split(" ; ")[0]:
        text += f" / {by}"
    imprints = record.get_fields("264", "260")
    imprint = next((f for f in imprints if f.tag == "260" or f.indicator2 == "1"), None)
    if imprint is None:
        return text
    place, publisher, year = (tidy(imprint.get(code)) for code in "abc")
    published = ", ".join(filter(None, (" : ".join(filter(None, (place, publisher))), year)))
    return f"{text}{'' if text.endswith('.') else '.'} {published}" if published else text
