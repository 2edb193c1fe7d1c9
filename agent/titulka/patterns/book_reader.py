"""What the patterns can tell about works that a cataloguer names herself."""

from titulka.core.reading import Name, Treatment, Work
from titulka.core.uniform import title_key
from titulka.identify.records import is_text
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import announced_count, collection_kind
from titulka.patterns.contents.pairing import describe_contents
from titulka.patterns.credits import credits_in
from titulka.patterns.messages import say
from titulka.patterns.originals.translation import read_translation


class BookReader(Book):
    @property
    def announced_count(self) -> int | None:
        """How many works the title says that the book holds."""
        return announced_count(self)

    def credits_in(self, responsibility: str) -> list[Name]:
        return credits_in(responsibility, self)

    def describe_translation(self, works: list[Work]) -> None:
        """Give each work the languages and the original that the book states for it."""
        describe_contents(works, read_translation(self), self)

    def likely_treatment(self, works: list[Work]) -> tuple[Treatment, str]:
        """The treatment that suits these works, and the reason for it."""
        matches = (match for work in works for match in self.records_of(work.title, work.creators))
        if title_key(self.statement.title) == title_key(works[0].title):
            reason = say("no-collective-title")
        elif collection_kind(self.statement.wording) == "works":
            reason = say("whole-works")
        elif len({tuple(name.text for name in work.creators[:1]) for work in works}) > 1:
            reason = say("several-authors")
        elif any(is_text(match.authority) for match in matches):
            reason = say("has-record")
        else:
            return "searchable", say("searchable")
        return "independent", reason
