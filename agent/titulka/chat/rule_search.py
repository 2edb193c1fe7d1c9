"""Finds the rules that answer a question, by two rankings of their situations.

SQLite's BM25 weighs the question's terms, and naive Bayes its phrasing. Their weighted sum is read
as a log-probability. The weights were fitted on questions held out of the index.
"""

import re
import sqlite3
import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from math import exp, log

from titulka.chat.question_words import MOST_WORDS, Word, phrasing, terms, words_of
from titulka.checker.rulebook import Rule, Situation, rulebook
from titulka.core.resources import code_table

#: A rule's code and the place of one of its situations.
_Case = tuple[str, int]

#: BM25 ranks each rule whole and each situation.
_TABLES = {"rules": 0.27, "situations": 0.3}
_COLUMNS = {"names": 1.5, "questions": 1.0, "texts": 0.7, "example": 0.3}
_PHRASING = {
    "small words": 0.4,
    "forms": 0.15,
    "word pairs": 0.12,
    "neighbours": 0.12,
    "concept pairs": 0.11,
}
#: The weight of how often a case is asked about, and the cost of a periodical's rule when the
#: question names no periodical.
_PRIOR, _NO_PERIODICAL = 1.7, 1.0
#: How much of any question is not peculiar to its case.
_COMMON = 0.3
#: A rule is presented as the answer only with the first probability, and one beside it with
#: the second.
_SURE, _RELATED = 0.8, 1e-4
#: It also needs this much evidence that the question is within the rulebook, or in a short
#: question this much for each word. Under `_OUTSIDE` no rule is even offered.
_WITHIN, _WITHIN_A_WORD, _OUTSIDE = 12.0, 3.0, 0.0
#: What the best case's score and phrasing add to that evidence, and an unseen word's frequency.
_FIT, _RARE = 0.65, 1e-4
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Answer:
    #: At most three, best first.
    rules: list[Rule]
    #: Whether the first rule may be presented as the answer.
    sure: bool = False
    #: The first rule's case that is nearest to the question; None when asked for by its code.
    situation: Situation | None = None


def search_rules(question: str) -> Answer:
    book = rulebook()
    words = re.findall(r"[\w-]+", question.lower())
    if named := [book[w] for w in words if w in book and ("-" in w or len(words) == 1)]:
        return Answer(named[:3], sure=True)
    with _LOCK:
        return _index().search(question)


class _Index:
    """Both languages go in, since a question may mix them."""

    def __init__(self, book: Mapping[str, Rule], other_subjects: str) -> None:
        self._book = book
        self._terms, self._phrasing = _Terms(), _Phrasing()
        self._within: Counter[str] = Counter()
        self._outside = Counter(terms(other_subjects))
        for rule in book.values():
            self._add_rule(rule)

    def search(self, question: str) -> Answer:
        words = words_of(question)[:MOST_WORDS]
        features = phrasing(question, words)
        matched, chances = self._chances(words, features)
        by_rule: defaultdict[str, float] = defaultdict(float)
        for (code, _), chance in chances.items():
            by_rule[code] += chance
        rules = [self._book[code] for code in sorted(by_rule, key=lambda c: -by_rule[c])[:3]]
        if not rules:
            return Answer([])
        case = max((c for c in chances if c[0] == rules[0].code), key=chances.__getitem__)
        fit = matched[case] + self._phrasing.familiarity(case, features)
        evidence = self._odds_within(words) + _FIT * fit
        if evidence < _OUTSIDE:
            return Answer([])
        enough = min(_WITHIN, _WITHIN_A_WORD * len(set(words)))
        sure = by_rule[case[0]] >= _SURE and evidence >= enough
        if sure:
            rules = [rule for rule in rules if by_rule[rule.code] >= _RELATED]
        return Answer(rules, sure, next(iter(rules[0].situations[case[1] :]), None))

    def _odds_within(self, words: list[Word]) -> float:
        """The log-odds that these words come from the rulebook rather than from other subjects."""
        within, outside = self._within.total(), self._outside.total()
        return sum(
            log((self._within[term] / within + _RARE) / (self._outside[term] / outside + _RARE))
            for term in {word[0] for word in words}
        )

    def _chances(
        self, words: list[Word], features: dict[str, set[str]]
    ) -> tuple[dict[_Case, float], dict[_Case, float]]:
        """The BM25 score and the probability of each case that shares a term with the question."""
        asked = {term for word in words for term in word}
        matched = self._terms.scores(asked)
        scores = self._phrasing.scores(features, matched)
        for case in scores:
            scores[case] += matched[case]
            if case[0].startswith("periodical-"):
                named = {"group0periodikum", *self._book[case[0]].tags} - {"130", "500"}
                scores[case] -= 0 if named & asked else _NO_PERIODICAL
        best = max(scores.values(), default=0)
        total = sum(exp(score - best) for score in scores.values())
        return matched, {case: exp(score - best) / total for case, score in scores.items()}

    def _add_rule(self, rule: Rule) -> None:
        wordings, first = rule.wordings.values(), (rule.code, 0)
        names = terms(" ".join(wording.name for wording in wordings))
        keyed = self._learn(first, (" , ".join([w.name, *w.keywords]) for w in wordings))
        texts = self._learn(first, (wording.text for wording in wordings))
        questions, answers = [], []
        for place, each in enumerate(rule.situations):
            case = (rule.code, place)
            asked, said = (
                self._learn(case, each.questions),
                self._learn(case, each.answers.values()),
            )
            own = names if len(rule.situations) > 1 else keyed
            shown = _values(each.example or rule.good)
            self._terms.add("situations", case, own, asked, said or texts, shown)
            questions += asked
            answers += said
        self._terms.add("rules", first, keyed, questions, texts + answers, _values(rule.good))

    def _learn(self, case: _Case, texts: Iterable[str]) -> list[str]:
        """Counts the phrasing of each text, and returns the terms of them all."""
        found: list[str] = []
        for text in texts:
            words = words_of(text)
            self._phrasing.add(case, phrasing(text, words))
            found += (term for word in words for term in word)
        self._within.update(found)
        return found


class _Terms:
    def __init__(self) -> None:
        self._db = sqlite3.connect(":memory:", check_same_thread=False)
        #: For each term, the most times that one rule uses it.
        self._uses: Counter[str] = Counter()
        self._places: defaultdict[str, set[int]] = defaultdict(set)
        columns = ", ".join([*_COLUMNS, "code UNINDEXED", "place UNINDEXED"])
        for table in _TABLES:
            self._db.execute(f"CREATE VIRTUAL TABLE {table} USING fts5({columns})")

    def add(self, table: str, case: _Case, *row: list[str]) -> None:
        self._places[case[0]].add(case[1])
        values = (*map(" ".join, row), *case)
        self._db.execute(f"INSERT INTO {table} VALUES (?, ?, ?, ?, ?, ?)", values)
        if table == "rules":
            for term, count in Counter([*row[0] * 3, *row[1], *row[2], *row[3]]).items():
                self._uses[term] = max(self._uses[term], count)

    def scores(self, asked: set[str]) -> dict[_Case, float]:
        scores: defaultdict[_Case, float] = defaultdict(float)
        weights = ", ".join(map(str, _COLUMNS.values()))
        for table, weight in _TABLES.items():
            query = f"SELECT code, place, bm25({table}, {weights}) FROM {table}(?)"
            for term in sorted(asked):
                # A word that no rule uses more than once is rare by chance, not telling.
                share = weight * self._uses[term] / (self._uses[term] + 2)
                for code, place, score in self._db.execute(query, (f'"{term}"',)):
                    for each in self._places[code] if table == "rules" else [place]:
                        scores[code, each] -= share * score
        return scores


class _Phrasing:
    """Naive Bayes: how much likelier a case makes each feature than all cases together do."""

    def __init__(self) -> None:
        self._texts: Counter[_Case] = Counter()
        self._counts: defaultdict[tuple[str, _Case], Counter[str]] = defaultdict(Counter)
        self._sizes: Counter[tuple[str, _Case]] = Counter()

    def add(self, case: _Case, features: dict[str, set[str]]) -> None:
        self._texts[case] += 1
        for kind, found in features.items():
            self._counts[kind, case].update(found)
            self._sizes[kind, case] += len(found)

    def familiarity(self, case: _Case, features: dict[str, set[str]]) -> float:
        """How well the case knows the question's terms as neighbours."""
        counts = self._counts["neighbours", case]
        return sum(log(1 + counts[each]) for each in sorted(features["neighbours"]))

    def scores(self, features: dict[str, set[str]], cases: Iterable[_Case]) -> dict[_Case, float]:
        scores = {case: _PRIOR * log(self._texts[case]) for case in cases}
        for kind, found in features.items():
            shared = {case: found & self._counts[kind, case].keys() for case in self._texts}
            overall: Counter[str] = Counter()
            for case, held in shared.items():
                overall.update({feature: self._counts[kind, case][feature] for feature in held})
            size = sum(self._sizes[kind, case] for case in self._texts)
            # Each case is smoothed with two average texts.
            extra = 2 * size / self._texts.total()
            for case in scores:
                counts, own = self._counts[kind, case], self._sizes[kind, case] + extra
                floor = _COMMON + (1 - _COMMON) * extra / own
                gains = (
                    log(floor + (1 - _COMMON) * counts[each] / own * size / (overall[each] + 1))
                    for each in sorted(shared[case])
                )
                missing = (len(overall) - len(shared[case])) * log(floor)
                scores[case] += _PHRASING[kind] * (sum(gains) + missing)
        return scores


@cache
def _index() -> _Index:
    return _Index(rulebook(), " ".join(code_table("rule-search")["other_subjects"].values()))


def _values(fields: Iterable[str]) -> list[str]:
    """The terms of the names and titles in an example, without tags, codes and numbers."""
    return terms(re.sub(r"\$[47] \w+|\$\w|\d+", "", "\n".join(fields)))
