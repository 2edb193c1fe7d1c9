"""What a draft record says of itself, for any reader."""

from dataclasses import dataclass
from functools import cached_property

from pymarc import Field, Record

from titulka.core.fields import format_field, name_main_entry, text_languages
from titulka.core.lookup import Creator
from titulka.core.names import same_name
from titulka.core.passages import field_evidence, field_text
from titulka.core.reading import Evidence, Name, Work
from titulka.core.title_statement import TitleStatement, read_statement


@dataclass(frozen=True)
class Draft:
    record: Record

    @cached_property
    def statement(self) -> TitleStatement:
        return read_statement(self.record.get("245"))

    @cached_property
    def languages(self) -> list[str]:
        return text_languages(self.record)

    @cached_property
    def main_entry(self) -> Name | None:
        field = name_main_entry(self.record)
        return _name_in(field) if field and "a" in field else None

    @cached_property
    def names(self) -> list[Name]:
        """The persons that the draft has headings for, the main entry first."""
        return [_name_in(field) for field in self.record.get_fields("100", "700") if "a" in field]

    @cached_property
    def title_evidence(self) -> list[Evidence]:
        return [field_evidence(field, "anp") for field in self.record.get_fields("245")[:1]]

    def name_like(self, name: str) -> Name | None:
        """The draft's heading for this name, whose dates and id tell namesakes apart."""
        known = filter(None, (self.main_entry, *self.names))
        return next((each for each in known if same_name(name, each.text)), None)

    def whole_work(self) -> Work:
        """The book as one untranslated work."""
        statement = self.statement
        variants = [
            field_text(f, "a") for f in self.record.get_fields("246") if f.indicator2 == "1"
        ]
        title, others = statement.title, [*statement.parallel, *variants]
        if statement.parts:
            # The title proper alone names the whole, which the book is not.
            title = ". ".join([title, *(value for _, value in statement.parts)])
            others = [statement.part_title] if statement.part_title else []
        return Work(
            title=title,
            creators=[self.main_entry] if self.main_entry else [],
            languages=self.languages[:1],
            other_titles=list(dict.fromkeys(others)),
            evidence=list(self.title_evidence),
        )


def _name_in(field: Field) -> Name:
    creator = Creator.from_heading(field.tag, field.subfields)
    role = field.get("4") or "aut"
    return Name(text=creator.name, kind=creator.kind, role=role, heading=format_field(field))
