"""What a reader found out about a resource: facts and their evidence, never MARC."""

from typing import Literal

from pydantic import Field

from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.core.uniform import UniformTitle

#: `whole`: the resource is this one work (130/240). The rest are for contained works:
#: `independent` → 7XX, `searchable` → 505 $t, `note` → 505 $a, `extra` → 505 $a and 740.
Treatment = Literal["whole", "independent", "searchable", "note", "extra"]

#: `stated`: found on a page or in the draft. `supplied`: the cataloguer gave it.
#: `unsure`: found, but its wording or extent is uncertain. `recalled`: a model's memory.
#: `doubtful`: stated by the source, but not to be trusted, so it belongs in 765.
Certainty = Literal["stated", "supplied", "unsure", "recalled", "doubtful"]

WorkKind = Literal[
    "ordinary", "sacred", "law", "treaty", "annual_report", "manuscript", "classical_greek"
]
NameKind = Literal["person", "corporate", "meeting"]


class Evidence(Schema):
    source: Literal["page", "draft", "authority", "precedent", "wikidata", "model", "cataloguer"]
    quote: str
    page: str | None = None
    line: int | None = None
    #: The draft's field that holds the quote.
    tag: str | None = None
    #: An authority id, or a precedent's 001.
    id: str | None = None
    url: str | None = None

    def describe(self) -> str:
        """The quote with where it comes from, in one line."""
        where = {
            "page": tr(f"{self.page}, řádek {self.line}", f"{self.page}, line {self.line}"),
            "draft": tr(f"pole {self.tag}", f"field {self.tag}"),
            "authority": tr("soubor autorit", "authority file"),
            "precedent": tr(f"záznam {self.id}, {self.tag}", f"record {self.id}, {self.tag}"),
            "wikidata": f"Wikidata {self.id}",
            "model": "model",
            "cataloguer": tr("katalogizátor", "cataloguer"),
        }[self.source]
        return f"{where}: {self.quote} {self.url or ''}".rstrip()


class Name(Schema):
    #: As printed, or as the draft's heading has it.
    text: str
    kind: NameKind = "person"
    #: A MARC relator code.
    role: str = "aut"
    #: The draft's own 1XX or 7XX for this name, as a line.
    heading: str | None = None
    evidence: list[Evidence] = Field(default_factory=list)


class FoundTitle(Schema):
    """A title other than the printed one, as its source words it, article and all."""

    text: str
    #: The MARC code of the language that the title is in.
    language: str | None = None
    certainty: Certainty = "stated"
    #: Why it is not `stated`, as a question for the cataloguer.
    doubt: str | None = None
    #: Whether the letter case was changed from capitals or English title case.
    case_guessed: bool = False
    #: The whole that this title names a part of, when the source gives both.
    part_of: str | None = None
    #: The title that the work is best known by, where that is not `text`.
    usual: str | None = None
    #: $n: the number of a part with no title of its own, as the original numbers it.
    numbering: str | None = None
    #: Whether the book translates only a selection from this work ($k Výběr).
    selection: bool = False
    #: The kind of statement that the pattern reader took it from; see `rules/tables/statements.toml`.
    statement: str | None = None
    #: Whether the doubt lies in the source (unsure OCR, two originals, another book's page), so
    #: that a second reader who reads the same words cannot lift it.
    contested: bool = False
    #: Other titles that may be the right one, best first.
    rivals: list["FoundTitle"] = Field(default_factory=list)
    evidence: list[Evidence] = Field(default_factory=list)


class ConventionalTitle(Schema):
    """A title that convention sets: of a sacred book, law, treaty, report or manuscript."""

    #: Without $l, which is composed from the work's languages.
    uniform: UniformTitle
    certainty: Certainty = "stated"
    doubt: str | None = None
    evidence: list[Evidence] = Field(default_factory=list)


class Work(Schema):
    #: As printed, in the letter case of a record.
    title: str
    #: Whether that letter case was changed from capitals.
    case_guessed: bool = False
    #: The nominative form, when the printed one is tied to other words.
    search_title: str | None = None
    #: What the printed title is grammatically tied to.
    tied_to: Literal["author", "titles"] | None = None
    #: 505 $g
    numbering: str | None = None
    #: 505 $r: the statement of responsibility for this work alone, as printed.
    responsibility: str | None = None
    creators: list[Name] = Field(default_factory=list)
    contributors: list[Name] = Field(default_factory=list)
    kind: WorkKind = "ordinary"

    #: One MARC code for each language version of the work in the resource.
    languages: list[str] = Field(default_factory=list)
    original_language: str | None = None
    intermediate_language: str | None = None
    #: True for a translation, even from an unknown language.
    translated: bool = False
    original: FoundTitle | None = None
    #: The title of the translation that an indirect translation was made from.
    intermediate: FoundTitle | None = None
    conventional: ConventionalTitle | None = None
    #: Parallel and variant titles, which may lead to an authority record.
    other_titles: list[str] = Field(default_factory=list)
    #: The authority record that the cataloguer chose among the candidates.
    chosen_id: str | None = None

    #: Who read this work.
    reader: Literal["patterns", "model"] = "patterns"
    #: The kind of statement that shows the pattern reader a contained work, a conventional title
    #: or several language versions; see `rules/tables/statements.toml`.
    statement: str | None = None
    treatment: Treatment = "whole"
    reason: str = ""
    #: A question, when the reader is unsure of the title, its author or its treatment.
    doubt: str | None = None
    evidence: list[Evidence] = Field(default_factory=list)


class RelatedWork(Schema):
    """A work that the resource continues or adapts, but does not contain."""

    #: $i without its colon: `Navazuje na`.
    relationship: str
    work: Work


class Reading(Schema):
    reader: Literal["patterns", "model", "cataloguer"] = "patterns"
    works: list[Work] = Field(default_factory=list)
    #: False when 245 only strings the works' own titles together.
    collective_title: bool = True
    #: The title page presents one title with its authors, so 100 stays whoever wrote what.
    joint_byline: bool = False
    #: The source lists only some of the works ("a další").
    partial_contents: bool = False
    #: Editors and translators of the resource as a whole.
    contributors: list[Name] = Field(default_factory=list)
    related: list[RelatedWork] = Field(default_factory=list)
    questions: list[str] = Field(default_factory=list)
    #: What the other reader found, when both read the book.
    peer: "Reading | None" = None
    #: Whether the model that read the book is trusted, rather than an adviser.
    trusted: bool = False

    @property
    def read_by(self) -> Literal["patterns", "model"]:
        """Who found the works; unlike `reader`, it stays when a cataloguer revises them."""
        return "model" if any(work.reader == "model" for work in self.works) else "patterns"
