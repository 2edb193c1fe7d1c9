"""A seeded model that claims any stretch of the book."""

import re

from titulka.model import Answer, WorkAnswer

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
            translated=chance.choice([None, True, False]),
            original_language=chance.choice(LANGUAGES),
            quote=seldom(),
            original_title=chance.choice([stretch(), stretch(), "The night circus", None]),
            original_source=chance.choice(
                ["text", "text", "romanised", "image", "lookup", "memory"]
            ),
            original_number=seldom(),
            usual_title=seldom(),
            intermediate_title=seldom(),
            conventional_title=seldom(),
            treatment=chance.choice(TREATMENTS),
        )

    return Answer(works=[claim() for _ in range(chance.choice([1, 1, 1, 2, 3]))])
