"""The model's tools: works and names in the authority file and among precedents."""

from dataclasses import dataclass

from titulka.core.draft import Draft
from titulka.core.fields import format_subfields
from titulka.core.lookup import Authority, AuthorityLookup, Creator, PrecedentLookup
from titulka.core.schema import Schema
from titulka.core.text import fold
from titulka.identify.creators import creator_of
from titulka.identify.precedents import wording_of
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
    draft: Draft
    authorities: AuthorityLookup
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
        sample = self.authorities.is_sample
        nothing = "Nothing found" + (
            " in this small sample, which proves nothing." if sample else "."
        )
        return "\n".join(lines) or nothing

    def beforehand(self) -> list[str]:
        """The draft's own title and author, which saves a call and serves a model without tools."""
        author, statement = self.draft.main_entry, self.draft.statement
        creator = creator_of(author) if author else None
        titles = [title for title, _ in statement.works] or [
            statement.part_title or statement.title
        ]
        lines = [line for title in titles for line in self._work(title, creator)]
        return list(dict.fromkeys(lines + (self._name(creator) if creator else [])))

    def _creator(self, name: str) -> Creator:
        known = self.draft.name_like(name)
        return creator_of(known) if known else Creator(name[:_LONGEST_QUERY])

    def _work(self, title: str, creator: Creator | None) -> list[str]:
        if not fold(title):
            return []
        matches = self.authorities.works(title, creator, near=True)
        if not matches and creator is None:
            matches = self.authorities.works_titled(title)
        lines = [
            f"{_heading(match.authority)} ({'same' if match.exact else 'similar'} title: {match.matched})"
            for match in matches[:_MOST_RECORDS]
        ]
        for language in self.draft.languages[:1]:
            earlier = self.precedents.find(title, creator, language) if self.precedents else []
            originals = list(dict.fromkeys(map(wording_of, earlier)))[:_MOST_RECORDS]
            lines += [f"Earlier record of {title}: original {each}" for each in originals]
        return lines

    def _name(self, creator: Creator) -> list[str]:
        if not fold(creator.name):
            return []
        names = [
            _heading(match.authority) for match in self.authorities.names(creator)[:_MOST_RECORDS]
        ]
        titles = (
            record.title_part[0][1].rstrip(".") for record in self.authorities.works_by(creator)
        )
        works = list(dict.fromkeys(titles))[:_MOST_WORKS_OF_AUTHOR]
        return names + [f"Recorded work: {title}" for title in works]


def _heading(record: Authority) -> str:
    return f"Authority: {format_subfields(record.subfields)}"
