"""The model's tools: works and names in the authority file and among precedents."""

from collections.abc import Sequence
from dataclasses import dataclass

from titulka.core.fields import format_subfields
from titulka.core.lookup import Authority, Creator, PrecedentLookup
from titulka.core.names import same_name, surname
from titulka.core.reading import Work
from titulka.core.schema import Schema
from titulka.core.text import fold
from titulka.identify.creators import creator_of
from titulka.identify.precedents import wording_of
from titulka.patterns.book import Book
from titulka.provider.faults import ModelFault
from titulka.provider.reply import ToolCall
from titulka.provider.request import Tool

_MOST_RECORDS = 6
_MOST_WORKS_OF_AUTHOR = 25
_LONGEST_QUERY = 300


class WorkQuery(Schema):
    title: str
    author: str | None = None


class NameQuery(Schema):
    name: str


TOOLS = (
    Tool(
        "find_work",
        "Look up a work by its original or translated title in the authority file and in "
        "earlier records. The author is null for an anonymous work.",
        WorkQuery,
    ),
    Tool("find_name", "Look up an author, and list the works recorded for them.", NameQuery),
)


@dataclass(frozen=True)
class Lookups:
    book: Book
    precedents: PrecedentLookup | None

    def answer(self, call: ToolCall) -> str:
        """The result of a tool call; a bad call is answered with what is wrong with it."""
        try:
            if call.name == "find_work":
                query = call.parse(WorkQuery)
                creator = self._creator(query.author) if query.author else None
                lines = self._work(query.title[:_LONGEST_QUERY], creator)
            elif call.name == "find_name":
                lines = self._name(self._creator(call.parse(NameQuery).name))
            else:
                return "There is no such tool. The tools are find_work and find_name."
        except ModelFault as fault:
            return f"The arguments are unusable: {fault.detail}"
        sample = self.book.authorities.is_sample
        nothing = "Nothing found" + (
            " in this small sample, which proves nothing." if sample else "."
        )
        return "\n".join(lines) or nothing

    def candidates(self, works: Sequence[Work]) -> list[str]:
        """What is looked up beforehand, which saves a call and serves a model without tools."""
        lines = []
        for work in works:
            creator = creator_of(work.creators[0]) if work.creators else None
            titles = [
                work.search_title or work.title,
                *([work.original.text] if work.original else []),
            ]
            lines += [line for title in titles for line in self._work(title, creator)]
        return list(dict.fromkeys(lines))

    def _creator(self, name: str) -> Creator:
        """The draft's heading where it has one, whose dates and id tell namesakes apart."""
        named = (known for known in (self.book.main_entry, *self.book.names) if known)
        known = next((known for known in named if same_name(name, known.text)), None)
        return creator_of(known) if known else Creator(name[:_LONGEST_QUERY])

    def _work(self, title: str, creator: Creator | None) -> list[str]:
        if not fold(title):
            return []
        authorities = self.book.authorities
        matches = authorities.works(title, creator, near=True)
        if not matches and creator is None:
            matches = authorities.works_titled(title)
        lines = [
            f"{_heading(match.authority)} ({'same' if match.exact else 'similar'} title: {match.matched})"
            for match in matches[:_MOST_RECORDS]
        ]
        for language in self.book.languages[:1]:
            earlier = self.precedents.find(title, creator, language) if self.precedents else []
            originals = list(dict.fromkeys(map(wording_of, earlier)))[:_MOST_RECORDS]
            lines += [f"Earlier record of {title}: original {each}" for each in originals]
        return lines

    def _name(self, creator: Creator) -> list[str]:
        if not fold(creator.name):
            return []
        authorities = self.book.authorities
        names = [_heading(match.authority) for match in authorities.names(creator)[:_MOST_RECORDS]]
        records = authorities.search(surname(creator.name), limit=200)
        titles = [
            record.title_part[0][1].rstrip(".")
            for record in records
            if record.kind == "name-title"
            and same_name(creator.name, Creator.from_heading(record.tag, record.subfields).name)
        ]
        works = list(dict.fromkeys(titles))[:_MOST_WORKS_OF_AUTHOR]
        return names + [f"Recorded work: {title}" for title in works]


def _heading(record: Authority) -> str:
    return f"Authority: {format_subfields(record.subfields)}"
