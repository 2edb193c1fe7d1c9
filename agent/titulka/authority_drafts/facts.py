"""What is known about a periodical, whoever said it: flags, a form, a record or a model."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field

from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.periodicals import Form
from titulka.core.resources import code_table
from titulka.core.schema import Schema
from titulka.core.text import fold, plain

Role = Literal["editor-in-chief", "publisher", "issuer", "editor", "founder"]

Text = Annotated[str, AfterValidator(plain)]


class _Facts(Schema):
    model_config = ConfigDict(extra="forbid")


class Agent(_Facts):
    """A person (500) or a body (510) behind the periodical."""

    name: Text = Field(description="`Surname, Forename, dates`, a body's name, or an authority id")
    role: Role
    kind: Literal["person", "corporate"] = "person"
    heading: str | None = Field(None, description="Its 7XX in the serial's record, as a line")

    @classmethod
    def parse(cls, text: str, kind: Literal["person", "corporate"]) -> Self:
        """From `Šéfredaktor: Novák, Jan`; the role may be in Czech or English."""
        role, _, name = text.partition(":")
        roles = code_table("periodicals")["roles"]
        for key, entry in roles.items():
            if fold(role) in (fold(key), fold(entry["label"])) and name.strip():
                return cls(name=name, role=key, kind=kind)
        known = ", ".join(tr(entry["label"].lower(), key) for key, entry in roles.items())
        raise InputError(
            tr(
                f"„{text}“: pište „role: jméno“. Role jsou: {known}.",
                f'"{text}": write "role: name". The roles are: {known}.',
            )
        )


class Link(_Facts):
    """A web page consulted today: it is cited in 670, and its address goes to 856."""

    url: Text
    site: Text | None = Field(None, description="The site's name for 670; default: its host")
    label: Text | None = Field(None, description="856 $y, shown in place of the address")

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `address`, `address site` or `address site | label`."""
        url, _, rest = text.strip().partition(" ")
        site, _, label = rest.partition("|")
        return cls(url=url, site=site or None, label=label or None)


class PeriodicalFacts(_Facts):
    """Facts about a magazine or a newspaper. Give only what is known."""

    title: Text = Field("", description="The title in its original language")
    form: Form | None = Field(None, description="časopis: a magazine; noviny: a newspaper")
    qualifiers: list[Text] = Field([], description="What tells it from a namesake: year, place")
    language: Text | None = Field(None, description="The title's MARC language code, as `ger`")
    part_number: Text | None = Field(None, description="130 $n: the number of a section")
    part_name: Text | None = Field(None, description="130 $p: the name of a section")
    supplement_of: Text | None = Field(None, description="The periodical it is a supplement to")

    started: int | None = Field(None, description="046 $k: the year it began")
    started_by: int | None = Field(None, description="046 $l: the year its founding was complete")
    ended: int | None = Field(None, description="046 $r: the year it ceased")
    places: list[Text] = Field([], description="370: the country of origin, in Czech")
    topics: list[Text] = Field([], description="372: its subjects, as Czech topical terms")
    affiliations: list[Text] = Field([], description="373: loosely connected institutions")
    frequency: Text | None = Field(
        None, description="380: daily, weekly, fortnightly, monthly or quarterly"
    )
    genres: list[Text] = Field([], description="380: further Czech form terms, in the plural")
    characteristics: list[Text] = Field([], description="381: what else sets the title apart")

    variants: list[Text] = Field([], description="430: other forms of the title")
    agents: list[Agent] = Field([], description="500 and 510: editors, publishers, founders")
    related: list[Text] = Field([], description="530: titles of predecessors and successors")

    internal_notes: list[Text] = Field([], description="667")
    sources: list[Text] = Field([], description="670: citations of the sources consulted")
    summary: Text | None = Field(None, description="678: a sentence for the public, in Czech")
    usage_notes: list[Text] = Field([], description="680 $i: how the heading is to be used")
    confusable: list[Text] = Field([], description="680 $a: headings not to confuse it with")
    changes: list[Text] = Field([], description="688: notes on changes to the record")
    links: list[Link] = Field([], description="670 and 856: web pages consulted")

    def with_corrections(self, other: "PeriodicalFacts") -> "PeriodicalFacts":
        """These facts, with `other`'s single values in their place and its lists added."""
        changed: dict[str, Any] = {
            name: getattr(self, name) + value if isinstance(value, list) else value
            for name, value in other
            if value
        }
        return self.model_copy(update=changed)

    def require_usable(self, this_year: int) -> None:
        """Raises InputError for what no record can be made from."""
        if not fold(self.title):
            raise InputError(tr("Chybí název periodika.", "The periodical's title is missing."))
        years = [year for year in (self.started, self.started_by, self.ended) if year is not None]
        for year in years:
            if not 1500 <= year <= this_year + 1:
                raise InputError(
                    tr(
                        f"{year} nemůže být rok vzniku ani zániku periodika.",
                        f"{year} cannot be the year in which a periodical began or ceased.",
                    )
                )
        if years != sorted(years):
            listed = ", ".join(map(str, years))
            raise InputError(
                tr(
                    f"Roky vzniku a zániku nejdou po sobě: {listed}.",
                    f"The years in which it began and ceased are out of order: {listed}.",
                )
            )
        for link in self.links:
            if not re.fullmatch(r"https?://[^\s/]+\S*", link.url):
                raise InputError(
                    tr(
                        f"„{link.url}“ není webová adresa začínající http:// nebo https://.",
                        f'"{link.url}" is not a web address that begins with http:// or https://.',
                    )
                )
