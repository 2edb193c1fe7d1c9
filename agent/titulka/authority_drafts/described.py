"""A periodical's facts from a free description: a model reads it, and its claims are verified."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from titulka.authority_drafts.facts import Agent, PeriodicalFacts, Role
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.core.periodicals import Form
from titulka.core.resources import code_table
from titulka.core.schema import Schema
from titulka.core.text import fold

if TYPE_CHECKING:
    from titulka.provider.client import ModelClient

LONGEST_DESCRIPTION = 10_000


class _Claim(Schema):
    value: str
    quote: str = Field(description="The words of the description that say so, copied exactly")


class _FormClaim(_Claim):
    value: Form


class _FrequencyClaim(_Claim):
    value: Literal["daily", "weekly", "fortnightly", "monthly", "quarterly"]


class _AgentClaim(_Claim):
    kind: Literal["person", "corporate"]
    role: Role


class PeriodicalAnswer(Schema):
    title: _Claim | None = None
    form: _FormClaim | None = None
    supplement_of: _Claim | None = None
    started: _Claim | None = None
    ended: _Claim | None = None
    frequency: _FrequencyClaim | None = None
    places: list[_Claim] = []
    topics: list[_Claim] = []
    variants: list[_Claim] = []
    related: list[_Claim] = []
    agents: list[_AgentClaim] = []


def facts_from_description(
    description: str, client: "ModelClient"
) -> tuple[PeriodicalFacts, list[str]]:
    """The facts that the description bears out, and a question for each claim that it does not.

    Raises ServiceError when the model gives no usable answer.
    """
    from titulka.provider.prompts import render

    if not fold(description) or len(description) > LONGEST_DESCRIPTION:
        raise InputError(
            tr(
                f"Popis periodika nesmí být prázdný ani delší než {LONGEST_DESCRIPTION} znaků.",
                f"A description must be neither empty nor over {LONGEST_DESCRIPTION} characters.",
            )
        )
    messages = [
        {"role": "system", "content": render("periodical.j2")},
        {"role": "user", "content": description},
    ]
    answer = client.structured(messages, PeriodicalAnswer)
    verifier = _Verifier(description)
    frequency = answer.frequency
    facts = PeriodicalFacts(
        title=verifier.title(answer.title) or "",
        form=answer.form.value if answer.form and verifier.quoted(answer.form) else None,
        supplement_of=verifier.title(answer.supplement_of),
        started=verifier.year(answer.started),
        ended=verifier.year(answer.ended),
        frequency=frequency.value if frequency and verifier.frequency(frequency) else None,
        places=verifier.values(answer.places),
        topics=verifier.values(answer.topics),
        variants=list(filter(None, map(verifier.title, answer.variants))),
        related=list(filter(None, map(verifier.title, answer.related))),
        agents=[
            Agent(name=claim.value, role=claim.role, kind=claim.kind)
            for claim in answer.agents
            if verifier.worded(claim)
        ],
    )
    return facts, verifier.questions


class _Verifier:
    def __init__(self, description: str) -> None:
        self._description = description
        self.questions: list[str] = []

    def quoted(self, claim: _Claim) -> bool:
        return self._accept(claim, True)

    def worded(self, claim: _Claim) -> bool:
        """Whether the quote has every word of the value, in some grammatical case."""
        words, quoted = fold(claim.value).split(), fold(claim.quote).split()
        found = all(any(_same_word(word, other) for other in quoted) for word in words)
        return self._accept(claim, bool(words) and found)

    def frequency(self, claim: _FrequencyClaim) -> bool:
        wordings = (claim.value, *code_table("periodicals")["frequencies"][claim.value]["words"])
        stems = (fold(wording).removesuffix("e") for wording in wordings)
        return self._accept(claim, any(f" {stem}" in f" {fold(claim.quote)}" for stem in stems))

    def values(self, claims: Iterable[_Claim]) -> list[str]:
        return [claim.value for claim in claims if self.worded(claim)]

    def year(self, claim: _Claim | None) -> int | None:
        if claim and self._accept(claim, claim.value in re.findall(r"\b\d{4}\b", claim.quote)):
            return int(claim.value)
        return None

    def title(self, claim: _Claim | None) -> str | None:
        """A title is a heading's wording, so one that the model changed at all is queried."""
        if claim is None or not self.worded(claim):
            return None
        if not re.search(rf"(?<!\w){re.escape(claim.value)}(?!\w)", self._description):
            self.questions.append(
                tr(
                    f"Zní název „{claim.value}“? Model jej odvodil ze slov „{claim.quote}“.",
                    f'Is the title "{claim.value}"? The model derived it from "{claim.quote}".',
                )
            )
        return claim.value

    def _accept(self, claim: _Claim, follows_from_quote: bool) -> bool:
        quote = fold(claim.quote)
        if follows_from_quote and quote and f" {quote} " in f" {fold(self._description)} ":
            return True
        self.questions.append(
            tr(
                f"Model uvádí „{claim.value}“, což v popisu nestojí, a proto to v záznamu není. "
                "Platí to?",
                f'The model gives "{claim.value}", which the description does not say, so it was '
                "left out. Is it so?",
            )
        )
        return False


def _same_word(word: str, other: str) -> bool:
    """Czech changes a word's ending, and may drop the vowel before it: Pitter, Pittrem."""
    if any(map(str.isdigit, word)) or len(word) < 3:
        return word == other
    stem = word[: max(3, len(word) - 2)]
    return other.startswith(stem) and len(other) <= len(word) + 3
