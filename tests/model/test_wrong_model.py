"""A seeded model that claims any stretch of the page, on every eval case, must do no harm."""

import random
import re
from functools import partial

from titulka.evaluation.cases import load_cases
from titulka.indexes import sample_authorities
from titulka.model.answer import Answer, WorkAnswer
from titulka.model.grounding import ground
from titulka.model.settling import settle
from titulka.patterns.book import Book
from titulka.pipeline import Session
from titulka.settings import load_settings

ANSWERS_A_CASE = 6
TREATMENTS = ("whole", "whole", "independent", "searchable", "note", "extra")
KINDS = ("ordinary",) * 6 + ("sacred", "law", "treaty", "manuscript", "classical_greek")
LANGUAGES = (None, "cze", "eng", "ger", "fre", "Czech")


def any_answer(chance, text, titles):
    def stretch():
        words = chance.choice([text, *text.splitlines(), *re.split(r"[,.:()]", text)]).split()
        start = chance.randrange(len(words) or 1) if chance.random() < 0.5 else 0
        return " ".join(words[start : start + chance.randint(1, 8)])

    def seldom():
        return stretch() if chance.random() < 0.15 else None

    def claim():
        return WorkAnswer(
            title=chance.choice([stretch(), *titles]),
            nominative_title=seldom(),
            responsibility=seldom(),
            authors=[*filter(None, [seldom()])],
            translators=[*filter(None, [seldom()])],
            kind=chance.choice(KINDS),
            languages=[*filter(None, chance.sample(LANGUAGES, chance.randint(0, 2)))],
            original_language=chance.choice(LANGUAGES),
            original_title=chance.choice([stretch(), stretch(), "The night circus", None]),
            original_source=chance.choice(["text", "image", "lookup", "memory"]),
            intermediate_title=seldom(),
            conventional_title=seldom(),
            treatment=chance.choice(TREATMENTS),
        )

    return Answer(works=[claim() for _ in range(chance.choice([1, 1, 1, 2, 3]))])


def confirmed(suggestion):
    return {proposal.field for proposal in suggestion.confirmed}


def test_nothing_wrong_is_confirmed_and_nothing_is_lost():
    session = Session(load_settings(), sample_authorities())
    for case in (case for case in load_cases() if case.draft):
        draft, chance = case.draft, random.Random(case.id)
        first = session.suggest(draft, case.pages)
        book = Book(draft, case.pages, session.authorities)
        conclude = partial(session.conclude, draft, case.pages)
        text = "\n".join([*book.context, ""])
        right = {form for field in case.expected for form in field.forms} | confirmed(first)
        for _ in range(ANSWERS_A_CASE if first.reading.works else 0):
            answer = any_answer(chance, text, [work.title for work in first.reading.works])
            result = settle(first, ground(answer, book, first, saw_images=False), conclude)
            about = (case.id, answer.model_dump(exclude_defaults=True))
            assert confirmed(first) <= confirmed(result), about
            # Chat and the web page conclude the Reading again after each of the cataloguer's edits.
            gained = (confirmed(result) | confirmed(conclude(result.reading))) - right
            assert not {field for field in gained if field[:3] in case.scored_tags}, about
            if confirmed(result) == confirmed(first):
                assert set(first.questions) <= set(result.questions), about
                assert result.is_open or not first.is_open, about
