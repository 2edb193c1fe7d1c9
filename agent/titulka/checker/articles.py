"""Rules for initial articles, wherever a title is indexed."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from pymarc import Field

from titulka.checker.facts import HEADING, Facts
from titulka.checker.heading import Heading, with_values
from titulka.checker.registry import Fault, fault, rule
from titulka.checker.words import words
from titulka.core import languages
from titulka.core.resources import code_table
from titulka.core.text import NONFILING, capitalised, fold, without_nonfiling_marks

_MARKED = re.compile(rf"{NONFILING.pattern}\s*(?=\w)")
_CZECH_LETTERS = re.compile("[ěřůčžšťďň]", re.IGNORECASE)


class Article(NamedTuple):
    field: Field
    position: int
    #: As it stands in the title, with the space or marks around it.
    text: str
    certainty: Literal["sure", "possible", "marked"]

    def without(self) -> str:
        """The title without the article."""
        return capitalised(self.field.subfields[self.position].value[len(self.text) :])


@rule("initial-article", HEADING, "505", "740", "765")
def initial_article(facts: Facts) -> Iterator[Fault]:
    return _dropping(article for article in _articles(facts) if article.certainty == "sure")


@rule("possible-article", HEADING, "505", "740", "765")
def possible_article(facts: Facts) -> Iterator[Fault]:
    for article in _articles(facts):
        if article.certainty == "possible":
            yield fault(article.field, article=article.text.strip())


@rule("marked-article", HEADING, "505", "740", "765")
def marked_article(facts: Facts) -> Iterator[Fault]:
    return _dropping(article for article in _articles(facts) if article.certainty == "marked")


def _dropping(articles: Iterable[Article]) -> Iterator[Fault]:
    """A fault for each article. Those of one field share the fix that drops them all."""
    for field, group in groupby(articles, key=lambda article: article.field):
        found = list(group)
        mended = with_values(field, {article.position: article.without() for article in found})
        for article in found:
            yield fault(field, mended, article=without_nonfiling_marks(article.text).strip())


# Three rules ask in a row about the same record.
@lru_cache(maxsize=1)
def _articles(facts: Facts) -> list[Article]:
    return list(_find_articles(facts))


def _find_articles(facts: Facts) -> Iterator[Article]:
    for heading, field, position in _indexed_titles(facts):
        title = field.subfields[position].value
        if marked := _MARKED.match(title):
            if languages.without_any_article(f"{marked[1]} x") == "x":
                yield Article(field, position, marked[0], "marked")
        elif text := title.removesuffix(languages.without_any_article(title)):
            certainty = _certainty(title, text, field, _languages_of(field, facts))
            if certainty and not (heading and facts.is_verbatim(heading)):
                yield Article(field, position, text, certainty)


def _indexed_titles(facts: Facts) -> Iterator[tuple[Heading | None, Field, int]]:
    for heading in facts.headings:
        if heading.codes.startswith(heading.title_code):
            yield heading, heading.field, heading.elements[0][0]
    for field in facts.fields("505", "740", "765"):
        wanted = "a" if field.tag == "740" else "t"
        yield from (
            (None, field, i) for i, (code, _) in enumerate(field.subfields) if code == wanted
        )


def _languages_of(field: Field, facts: Facts) -> list[str]:
    """The languages that the record allows this field's title to be in; none when unknown."""
    if field.tag in ("505", "740"):
        return facts.languages or facts.analytic_languages
    if field.tag == "765":
        return facts.original_languages + facts.intermediate_languages
    if field.tag[0] == "7" and field.indicator2 != "2":
        return []
    if "l" in field or (field.tag[0] != "7" and facts.is_translation):
        return facts.original_languages
    return facts.original_languages + facts.languages


def _certainty(
    title: str, text: str, field: Field, candidates: list[str]
) -> Literal["sure", "possible"] | None:
    word, rest = fold(text), fold(title[len(text) :])
    if not any(languages.initial_article(title, code) for code in languages.article_languages()):
        return None
    if field.tag != "505" and field.tag != "765":
        skipped = field.indicator2 if field.tag == "240" else field.indicator1
        if field.tag[1:] in ("30", "40") and skipped == str(len(text)):
            return "sure"  # the cataloguer counted it as non-filing
    if word in words("czech_words") and _CZECH_LETTERS.search(title):
        return None
    if rest.partition(" ")[0] in words("after_pronouns") and word not in ("the", "a", "an"):
        return None
    votes = [bool(languages.initial_article(title, code)) for code in candidates]
    if votes and all(votes):
        return "sure"
    if word in map(fold, code_table("articles")["unmistakable"]):
        return "possible" if _CZECH_LETTERS.search(title) else "sure"
    if not votes:
        # The original of a Czech translation does not begin with the Czech conjunction.
        foreign_a = word == "a" and fold(field.get("l") or "") == "cesky"
        return "possible" if foreign_a or word in words("likely_articles") else None
    may_be_czech = word in words("czech_words") and "cze" in candidates
    return "possible" if any(votes) and not may_be_czech else None
