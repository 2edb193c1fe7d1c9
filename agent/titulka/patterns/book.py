"""Everything that is known of one book before it is read: its draft, its pages, the index."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from titulka.core.draft import Draft
from titulka.core.fields import coded_languages, text_languages
from titulka.core.languages import UNSPECIFIC
from titulka.core.lookup import AuthorityLookup, Creator, Match
from titulka.core.page import Page
from titulka.core.passages import Passage, field_text, page_passage, shadow
from titulka.core.reading import Name
from titulka.core.text import fold
from titulka.identify.creators import creators_of
from titulka.patterns.parts.sources import Known, Source
from titulka.patterns.words.languages import miscoded_language, worded_language
from titulka.patterns.words.names import split_names
from titulka.patterns.words.wordings import fragment


@dataclass(frozen=True)
class Book(Draft):
    pages: Sequence[Page]
    authorities: AuthorityLookup

    @cached_property
    def languages(self) -> list[str]:
        if coded := text_languages(self.record):
            return coded
        found = miscoded_language(self.record) or worded_language(
            self.statement.title, self.context
        )
        return [found] if found else []

    @property
    def language(self) -> str | None:
        return next(iter(self.languages), None)

    @cached_property
    def coded_originals(self) -> list[str]:
        return [code for code in coded_languages(self.record, "h") if code not in UNSPECIFIC]

    @cached_property
    def sources(self) -> list[Source]:
        """The draft's transcriptions and notes, then the pages with their parts."""
        known = Known()
        if self.pages:
            titles, series = self._folded("abnp", "245", "246"), self._folded("av", "490", "830")
            named = map(fold, fragment("publisher").findall(shadow(";".join(self.context))))
            known = Known(titles, series, [*self._folded("ab", "260", "264"), *named], self.authors)
        fields = self.record.get_fields("245", "250", "500", "546")
        noted = [Passage(field_text(f, "bc" if f.tag == "245" else "ab"), f.tag) for f in fields]
        passages = (*noted, *map(page_passage, self.pages))
        return [Source(passage, known) for passage in passages if passage.text.strip()]

    @property
    def passages(self) -> list[Passage]:
        return [source.passage for source in self.sources]

    @property
    def page_sources(self) -> list[Source]:
        return [source for source in self.sources if source.passage.page]

    def _folded(self, codes: str, *tags: str) -> list[str]:
        return [fold(field_text(field, codes)) for field in self.record.get_fields(*tags)]

    @cached_property
    def transcribed(self) -> str:
        """The draft's titles, series and names, folded."""
        return " ".join(self._folded("abcnpt", "100", "245", "490", "505", "700"))

    @property
    def is_serial(self) -> bool:
        return str(self.record.leader)[7:8] in ("s", "i")

    @cached_property
    def authors(self) -> list[str]:
        """The draft's persons but translators, and those that 245 names for its several works."""
        printed = (name for _, own in self.statement.works for name in split_names(own))
        return [*(name.text for name in self.names if name.role != "trl"), *printed]

    @property
    def is_jurisdiction(self) -> bool:
        return any(field.indicator1 == "1" for field in self.record.get_fields("110"))

    @cached_property
    def context(self) -> list[str]:
        """The draft's titles and notes, and the lines of the pages."""
        fields = self.record.get_fields("245", "246", "490", "500", "505", "520", "651")
        lines = (line.text for page in self.pages for line in page.lines)
        return [*(field_text(field, "abcpt") for field in fields), *lines]

    @cached_property
    def folded(self) -> str:
        """All that the title, the notes and the pages say, folded."""
        texts = [self.statement.title, *(source.passage.text for source in self.sources)]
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
