"""Everything that is known of one book before it is read: its draft, its pages, the index."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pymarc import Field, Record

from titulka.core.fields import format_field, name_main_entry, text_languages
from titulka.core.lookup import AuthorityLookup, Creator, Match
from titulka.core.page import Page
from titulka.core.passages import Passage, field_evidence, field_text, passages_of, tidy
from titulka.core.reading import Evidence, Name
from titulka.core.text import fold
from titulka.core.title_statement import TitleStatement, read_statement
from titulka.identify.creators import creators_of
from titulka.patterns.lettercase import sentence_case
from titulka.patterns.own_language import miscoded_language, worded_language


def _name_in(field: Field) -> Name:
    creator = Creator.from_heading(field.tag, field.subfields)
    role = field.get("4") or "aut"
    return Name(text=creator.name, kind=creator.kind, role=role, heading=format_field(field))


@dataclass(frozen=True)
class Book:
    draft: Record
    pages: Sequence[Page]
    authorities: AuthorityLookup

    @cached_property
    def statement(self) -> TitleStatement:
        return read_statement(self.draft.get("245"))

    @cached_property
    def passages(self) -> list[Passage]:
        return passages_of(self.draft, self.pages)

    @cached_property
    def languages(self) -> list[str]:
        if coded := text_languages(self.draft):
            return coded
        found = miscoded_language(self.draft) or worded_language(self.statement.title, self.context)
        return [found] if found else []

    @property
    def is_serial(self) -> bool:
        return str(self.draft.leader)[7:8] in ("s", "i")

    @cached_property
    def main_entry(self) -> Name | None:
        field = name_main_entry(self.draft)
        return _name_in(field) if field and "a" in field else None

    @cached_property
    def names(self) -> list[Name]:
        """The persons that the draft has headings for, the main entry first."""
        return [_name_in(field) for field in self.draft.get_fields("100", "700") if "a" in field]

    @property
    def is_jurisdiction(self) -> bool:
        field = self.draft.get("110")
        return field is not None and field.indicator1 == "1"

    @cached_property
    def title_evidence(self) -> list[Evidence]:
        return [field_evidence(field, "anp") for field in self.draft.get_fields("245")[:1]]

    @cached_property
    def context(self) -> list[str]:
        """The draft's titles and notes, and the lines of the pages."""
        fields = self.draft.get_fields("245", "246", "490", "500", "505")
        return [
            *(field_text(field, "abcpt") for field in fields),
            *(tidy(line.text) for page in self.pages for line in page.lines),
        ]

    def cased(self, title: str, language: str | None) -> tuple[str, bool]:
        """A title from the pages in sentence case, and whether that took a guess."""
        prose = [field_text(field, "abp") for field in self.draft.get_fields("245", "520")]
        subjects = (field_text(field, "a") for field in self.draft.get_fields("600", "651"))
        # In a subject heading the first word is a name too, so it gets a word before it.
        prose += [f"o {subject.replace(',', '')}" for subject in subjects]
        if language != "eng":  # English pages capitalise every word of a title or a publisher
            prose += self.context
        return sentence_case(title, language, self.context, prose)

    @cached_property
    def folded(self) -> str:
        """All that the title, the notes and the pages say, folded."""
        texts = [self.statement.title, *(passage.text for passage in self.passages)]
        return " ".join(fold(text) for text in texts)

    def records_of(self, title: str, creators: Sequence[Name]) -> list[Match]:
        """The authority records for this title by one of these creators, or by none."""
        wanted = creators_of(creators)
        return [match for creator in wanted for match in self.authorities.works(title, creator)]

    def possible_authors(self, title: str) -> list[Name]:
        """The draft's persons, then those under whom the authority file has this title."""
        records = (match.authority for match in self.authorities.works_titled(title))
        creators = (Creator.from_heading(r.tag, r.subfields) for r in records if r.tag == "100")
        return [*self.names, *(Name(text=creator.name) for creator in creators)]
