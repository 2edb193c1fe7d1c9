"""What the patterns can tell about works that a cataloguer names herself."""

from titulka.core.reading import Name, Treatment, Work
from titulka.core.uniform import title_key
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import Listing, announced_count
from titulka.patterns.contents.pairing import describe_contents
from titulka.patterns.contents.treatment import Signs
from titulka.patterns.credits import credits_in
from titulka.patterns.messages import say
from titulka.patterns.originals.translation import read_translation
from titulka.patterns.words.lettercase import sentence_case


class BookReader(Book):
    @property
    def announced_count(self) -> int | None:
        """How many works the title says that the book holds."""
        return announced_count(self)

    def cased(self, title: str, language: str | None) -> tuple[str, bool]:
        """A title from the pages in sentence case, and whether that changed it."""
        cased = sentence_case(title, language, self.context).text
        return cased, cased != title

    def credits_in(self, responsibility: str) -> list[Name]:
        return credits_in(responsibility, self)

    def describe_translation(self, works: list[Work]) -> None:
        """Give each work the languages and the original that the book states for it."""
        describe_contents(works, read_translation(self), self)

    def likely_treatment(self, works: list[Work]) -> tuple[Treatment, str]:
        """The treatment that suits these works, and the reason for it."""
        is_first = title_key(self.statement.title) == title_key(works[0].title)
        signs = Signs(self, Listing("title-statement" if is_first else "draft-list"), works)
        reason = next(filter(None, map(signs.why_independent, works)), None)
        return "independent" if reason else "searchable", say(reason or "searchable")
