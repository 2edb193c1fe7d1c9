"""The table of what is confirmed: each row is one early exit of `ground_for`."""

from dataclasses import dataclass
from typing import Literal, get_args

from titulka.core.messages import tr
from titulka.core.resources import code_table
from titulka.decide.backing import Backing

ModelRole = Literal["trusted", "adviser"]
Confirming = Literal[
    "cataloguer",
    "record",
    "both-readers",
    "trusted-model",
    "patterns-and-record",
    "plain-statement",
]
ForReview = Literal[
    "own-field",
    "doubt",
    "memory",
    "adviser",
    "wikidata-alone",
    "disagreement",
    "patterns-alone",
]
Ground = Confirming | ForReview
CONFIRMING: frozenset[Ground] = frozenset(get_args(Confirming))


@dataclass(frozen=True)
class Votes:
    """How each reader backs one field; None for a reader who did not arrive at it."""

    patterns: Backing | None
    model: Backing | None
    #: None when no model answered.
    role: ModelRole | None


def ground_for(votes: Votes) -> Ground:
    """The first row that fits."""
    patterns, model = votes.patterns, votes.model
    backers = [each for each in (model, patterns) if each]
    sure = [each for each in backers if not each.proposal.question]
    # A trusted model has read the same page, so the pattern reader's misgivings do not bind it.
    heeded = [model] if model and votes.role == "trusted" else backers

    if backers[0].proposal.action != "add":
        return "own-field"
    if any(each.is_by_cataloguer and not each.claims for each in sure):
        return "cataloguer"
    if not sure or any(each.is_contested for each in heeded):
        return "memory" if backers[0].is_recalled else "doubt"
    if not patterns and votes.role == "adviser":
        return "adviser"
    if all(each.is_wikidata_alone for each in sure):
        return "wikidata-alone"
    if any(not each.claims for each in sure):
        return "record"
    if patterns and model:
        return "both-readers"
    if model:
        return "memory" if model.is_recalled else "trusted-model"
    if votes.role:
        return "disagreement"
    if all(claim.is_recorded for claim in sure[0].claims):
        return "patterns-and-record"
    plain = code_table("statements")["plain"]
    if all(claim.is_recorded or claim.statement in plain for claim in sure[0].claims):
        return "plain-statement"
    return "patterns-alone"


def question_for(ground: Ground, tag: str) -> str:
    """What the cataloguer is asked when no reader and no lookup had a question of its own."""
    return {
        "own-field": tr(
            f"Má se pole {tag} v záznamu takto změnit?",
            f"Should the draft's {tag} be changed to this?",
        ),
        "memory": tr(
            "Tento údaj kniha neuvádí; zná ho jen model. Je správný?",
            "The book does not state this; only the model knows it. Is it right?",
        ),
        "adviser": tr(
            "Takto čte knihu jen neprověřený model. Je to správně?",
            "Only the model, an adviser, reads the book so. Is it right?",
        ),
        "wikidata-alone": tr(
            "Tento originál uvádějí jen Wikidata. Je správný?",
            "Only Wikidata gives this original. Is it right?",
        ),
        "disagreement": tr(
            "Model čte knihu jinak než vzory. Je toto pole správné?",
            "The model and the patterns read the book differently. Is this field right?",
        ),
    }.get(
        ground,
        tr(
            "Kniha to neříká jednoznačně a nic dalšího to nedokládá. Je toto pole správné?",
            "The book does not say this plainly, and nothing else bears it out. Is the field right?",
        ),
    )
