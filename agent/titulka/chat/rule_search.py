"""Finds the rules that answer a question, or that none does."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from titulka.chat.vocabulary import pattern, stem, stems, word_set
from titulka.checker.rulebook import Rule, rulebook
from titulka.core.resources import code_table
from titulka.core.text import fold

# A rule's name and keywords say what it is about; its text also mentions much else.
_NAME, _KEYWORD, _TAG, _TEXT = 3.0, 2.5, 1.0, 1.0
_SATURATION = 2.0
_PHRASE = 0.25
_RARITY = 1.5
#: A word in no rule's name or keywords weighs at most as much as one that this many have.
_UNKNOWN = 10
_WEAK = 0.25
#: Guidance tells how a thing is done, where an enforced rule tells of one way to get it wrong.
_GUIDANCE = 1.25
#: The share of a question's meaning that a rule must speak of to answer it, and to be near it.
_ANSWERS, _NEAR = 0.45, 0.25
_RELATED = 0.7
_QUOTED_ARTICLE = re.compile(r"[\"'„“](?:the|an?|der|die|das|les?|la|el|il)[\"'“”]")
_SUBFIELD = re.compile(r"(?:[$|‡]|\bpodpol\w+ |\bsubfield )([a-z0-9])\b")


@dataclass(frozen=True)
class Answer:
    #: Best first.
    rules: list[Rule]
    #: False when the rules only touch on the question.
    sure: bool = False


@dataclass(frozen=True)
class _Entry:
    rule: Rule
    weights: dict[str, float]
    pairs: frozenset[tuple[str, str]]


def terms(text: str) -> list[str]:
    """The stems that carry meaning; a subfield code is one term."""
    marked = _SUBFIELD.sub(r" subfield0\1 ", text.lower())
    marked = _QUOTED_ARTICLE.sub(" article ", marked)
    return [stem(word) for word in fold(marked).split() if word not in word_set("search", "empty")]


def search_rules(question: str) -> Answer:
    book = rulebook()
    if named := [book[word] for word in re.findall(r"[\w-]+", question.lower()) if _is_code(word)]:
        return Answer(named[:3], sure=True)
    if question.strip().lower() in book:
        return Answer([book[question.strip().lower()]], sure=True)
    asked = terms(question)
    for wording, term in code_table("chat")["search"]["paraphrases"]:
        asked += terms(term) if pattern(wording).search(fold(question)) else []
    if not asked or _is_out_of_scope(question, asked):
        return Answer([])
    weights = _weights(question, asked)
    pairs = set(pairwise(asked))
    periodical = any(_about_periodicals(term) for term in asked)
    scored = []
    for entry in _index():
        found = {term: _strength(term, entry) for term in weights}
        cover = sum(weights[term] for term in weights if found[term]) / sum(weights.values())
        score = sum(weights[term] * found[term] for term in weights)
        score += _PHRASE * sum(weights.get(tag, 0) for tag in entry.rule.tags[:1])
        score += _PHRASE * sum(min(weights[a], weights[b]) for a, b in pairs & entry.pairs)
        score *= (_GUIDANCE if entry.rule.severity is None else 1) * math.sqrt(cover)
        if entry.rule.code.startswith("periodical-") != periodical:
            score *= 0.6
        if cover >= _NEAR:
            scored.append((score, cover, entry.rule))
    if not scored:
        return Answer([])
    scored.sort(key=lambda each: -each[0])
    best, cover, _ = scored[0]
    rules = [rule for score, _, rule in scored[:3] if score >= _RELATED * best]
    return Answer(
        rules, sure=cover >= _ANSWERS and any(_is_subject(t) and t not in _weak() for t in asked)
    )


def _is_code(word: str) -> bool:
    return "-" in word and word in rulebook()


def _is_out_of_scope(question: str, asked: list[str]) -> bool:
    tags = [term for term in asked if re.fullmatch(r"\d{3}", term)]
    if tags and not any(tag in _spread() for tag in tags):
        return True
    subjects = code_table("chat")["search"]["silent"]
    titles = any(term in asked for term in ("130", "240", "730", "765", stem("unifikovany")))
    about_titles = titles or "uniform" in asked or any(map(_about_periodicals, asked))
    return not about_titles and any(pattern(each).search(fold(question)) for each in subjects)


def _about_periodicals(term: str) -> bool:
    return stem("periodikum") in _synonyms().get(term, ())


def _weights(question: str, asked: list[str]) -> dict[str, float]:
    """A rare word weighs most. One that no rule has counts against all, unless it is a name."""
    names = set(stems(" ".join(re.findall(r"(?<=[\w,] )[\"„]?[A-ZÀ-Ž]\w+", question))))
    weights = {}
    for term in asked:
        group = _synonyms().get(term, [term])
        rules = max(_spread().get(each, 0) for each in group)
        is_subject = _is_subject(term)
        # A word that one rule's text happens to use is rare without being telling.
        rules = rules if is_subject else max(rules, _UNKNOWN)
        weights[term] = math.log(1 + len(_index()) / rules) ** _RARITY
        if term in _weak() or (term in names and not is_subject):
            weights[term] *= _WEAK
    return weights


@cache
def _weak() -> frozenset[str]:
    return frozenset(map(stem, word_set("search", "weak")))


def _is_subject(term: str) -> bool:
    """Whether some rule is named or keyed by the term, or by a synonym."""
    group = _synonyms().get(term, [term])
    return any(entry.weights.get(each, 0) >= _KEYWORD for entry in _index() for each in group)


def _strength(term: str, entry: _Entry) -> float:
    others = (0.7 * entry.weights.get(each, 0) for each in _synonyms().get(term, ()))
    weight = max(entry.weights.get(term, 0), *others, 0)
    return weight / (weight + _SATURATION)


@cache
def _synonyms() -> dict[str, list[str]]:
    groups = [stems(group) for group in code_table("chat")["search"]["synonyms"]]
    return {term: group for group in groups for term in group}


@cache
def _spread() -> Counter[str]:
    """How many rules have each term."""
    return Counter(term for entry in _index() for term in entry.weights)


@cache
def _index() -> list[_Entry]:
    return [_entry(rule) for rule in rulebook().values()]


def _entry(rule: Rule) -> _Entry:
    """Both languages go in, since a question mixes them and its own is not always known."""
    names = [terms(wording.name) for wording in rule.wordings.values()]
    keywords = [terms(keyword) for keyword in rule.keywords]
    texts = [terms(wording.text) for wording in rule.wordings.values()]
    weights: dict[str, float] = {}
    fields = ((names, _NAME), (keywords, _KEYWORD), ([list(rule.tags)], _TAG), (texts, _TEXT))
    for phrases, weight in fields:
        for term in {term for phrase in phrases for term in phrase}:
            weights[term] = weights.get(term, 0) + weight
    pairs = (pair for phrase in (*names, *keywords) for pair in pairwise(phrase))
    return _Entry(rule, weights, frozenset(pairs))
