"""The heading for a name: the draft's own, the authority file's, or one made from the page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pymarc import Field

from titulka.core.fields import make_field, parse_field
from titulka.core.lookup import Authority, AuthorityLookup, Creator
from titulka.core.messages import tr
from titulka.core.reading import Evidence, Name
from titulka.core.resources import code_table
from titulka.core.text import fold, plain
from titulka.core.uniform import Pair, bare, split_heading
from titulka.identify.records import evidence_of

_PARTICLES = re.compile(r"(.*?) ((?:von|van|de|da|di|du)(?: der| den| la)?) (\S+)")
# A Spanish patronymic in third place follows another surname, unless that is a given name.
_TWO_SURNAMES = re.compile(r"\w{2,} (\w{3,}) \w+ez")
_ABBREVIATED_GIVEN_NAME = r"^\w{1,3}\.|, \w{1,3}\.$"


@dataclass(frozen=True)
class Heading:
    #: The tag without its first digit: `00`, `10` or `11`.
    kind: str
    indicator: str
    subfields: list[Pair]
    id: str | None = None
    doubt: str | None = None
    evidence: list[Evidence] = field(default_factory=list)

    def as_field(self, block: str, role: str) -> Field:
        """A plain 1XX or 7XX."""
        identifier = [("7", self.id)] if self.id else []
        return make_field(
            block + self.kind, self.indicator + " ", [*self.subfields, *identifier, ("4", role)]
        )


creator_of = Creator.from_name


def creators_of(names: Sequence[Name]) -> list[Creator | None]:
    """Whom to look a work up under; None stands for no one."""
    return [creator_of(name) for name in names] if names else [None]


def heading_in(record: Authority) -> Heading:
    """The name of a name record, or the name part of a name/title record."""
    named = record.kind != "name-title"
    kind = "10" if record.tag == "151" else record.tag[1:]
    indicator = "1" if record.tag == "151" else record.indicators[0]
    subfields = _unclosed(record.name_part)
    return Heading(
        kind, indicator, subfields, record.id if named else None, None, [evidence_of(record)]
    )


def heading_for(name: Name, authorities: AuthorityLookup) -> Heading:
    if name.heading:
        own = parse_field(name.heading)
        subfields = _unclosed(split_heading(own.tag, own.subfields)[0])
        return Heading(own.tag[1:], own.indicator1, subfields, None if "t" in own else own.get("7"))
    matches = [match.authority for match in authorities.names(creator_of(name)) if match.exact]
    abbreviated = name.kind == "person" and re.search(_ABBREVIATED_GIVEN_NAME, name.text)
    if len(matches) == 1 and not abbreviated:
        return heading_in(matches[0])
    if matches:
        listed = "; ".join(" ".join(value for _, value in match.name_part) for match in matches[:5])
        doubt = tr(
            f"Kdo je {name.text}? Soubor autorit nabízí: {listed}",
            f"Who is {name.text}? The authority file offers: {listed}",
        )
        base = heading_in(matches[0]) if len(matches) == 1 else _from_page(name)
        return replace(base, doubt=doubt)
    doubt = tr(
        f"Pro jméno {name.text} se nenašel autoritní záznam. Jak zní jeho záhlaví?",
        f"No authority record was found for {name.text}. What is the heading for this name?",
    )
    return replace(_from_page(name), doubt=doubt)


def _from_page(name: Name) -> Heading:
    text = plain(name.text)
    if name.kind != "person":
        return Heading("10" if name.kind == "corporate" else "11", "2", [("a", text)])
    if "," not in text and " " in text:
        particle = _PARTICLES.fullmatch(text)
        given, _, surname = text.rpartition(" ")
        spanish = _TWO_SURNAMES.fullmatch(fold(text))
        if spanish and spanish[1] not in code_table("given-names")["names"].split():
            given, _, surname = text.partition(" ")
        text = f"{particle[3]}, {particle[1]} {particle[2]}" if particle else f"{surname}, {given}"
    return Heading("00", "1" if "," in text else "0", [("a", text)])


def _unclosed(name: list[Pair]) -> list[Pair]:
    return [(code, plain(value)) for code, value in name[:-1]] + [
        (code, plain(bare(value))) for code, value in name[-1:]
    ]
