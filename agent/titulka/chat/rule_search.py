"""Finds the rules that answer a question, by SQLite's BM25 over their situations and texts."""

import re
import sqlite3
import threading
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from titulka.chat.vocabulary import is_language, stem, stems
from titulka.checker.rulebook import Rule, Situation, rulebook
from titulka.core.resources import code_table
from titulka.core.text import fold

#: Each rule is ranked whole and by its nearest situation, and the two scores are added.
_TABLES = ("rules", "situations")
_COLUMNS = {"names": 1.5, "questions": 1.0, "texts": 0.7, "example": 0.3}
#: A rule is presented as the answer only with this score, this much of it for each word asked,
#: and this lead over the next rule and over the nearest subject that no rule covers.
_SCORE, _SCORE_A_WORD, _LEAD, _LEAD_OVER_OTHERS = 10.0, 2.0, 1.1, 2.2
_MOST_WORDS = 200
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
    asked = list(dict.fromkeys(terms(question)))[:_MOST_WORDS]
    with _LOCK:
        scores, places = _index().scores(asked)
    other = max((score for code, score in scores.items() if code not in book), default=0)
    scores = {c: score * _likelihood(book[c], asked) for c, score in scores.items() if c in book}
    codes = sorted(scores, key=scores.__getitem__, reverse=True)[:3]
    best, second, *_ = [*(scores[code] for code in codes), 0, 0]
    if best <= 0.7 * other:
        return Answer([])
    count = sum(not term.startswith("group0") for term in asked)
    least = max(_SCORE, _SCORE_A_WORD * count, _LEAD * second, _LEAD_OVER_OTHERS * other)
    rules = [book[code] for code in codes]
    situation = next(iter(rules[0].situations[places.get(codes[0], 0) :]), None)
    return Answer(rules, best >= least, situation)


def terms(text: str) -> list[str]:
    """The stems that carry meaning, each followed by the name of its group of synonyms."""
    for sign, meaning in code_table("rule-search")["signs"]:
        text = re.sub(sign, meaning, text)
    empty, slang, groups = _vocabulary()
    found = []
    for word in fold(text).split():
        if word not in empty:
            term = slang.get(re.sub("(?:k[ayu]|ce|kou|ek|kach|kam|kami)$", "", word)) or stem(word)
            if term not in groups and len(word) > 4 and is_language(word):
                # Which foreign language it is seldom matters: `finský román`, `z němčiny`.
                term = "language0noun" if re.search("in(?:.|ou)$", word) else "language0"
            found += [term, groups[term]] if term in groups else [term]
    return found


def _likelihood(rule: Rule, asked: list[str]) -> float:
    """A rule with many questions is often asked about; a periodical's only if one is named."""
    often: float = (1 + sum(len(each.questions) for each in rule.situations)) ** 0.1
    named = {"group0periodikum", *rule.tags} - {"130", "500"}
    return often * 0.6 if rule.code.startswith("periodical-") and not named & {*asked} else often


class _Index:
    """Both languages go in, since a question may mix them."""

    def __init__(self) -> None:
        self._db = sqlite3.connect(":memory:", check_same_thread=False)
        #: For each term, the most times that one rule uses it.
        self._uses: Counter[str] = Counter()
        columns = ", ".join([*_COLUMNS, "code UNINDEXED", "place UNINDEXED"])
        for table in _TABLES:
            self._db.execute(f"CREATE VIRTUAL TABLE {table} USING fts5({columns})")
        for rule in rulebook().values():
            self._add_rule(rule)
        for subject, words in code_table("rule-search")["other_subjects"].items():
            for table in _TABLES:
                self._add(table, f"other: {subject}", 0, [words], [], [], [])

    def scores(self, asked: list[str]) -> tuple[dict[str, float], dict[str, int]]:
        """By code: its score, and the place of its nearest situation."""
        scores: defaultdict[str, float] = defaultdict(float)
        weights = ", ".join(map(str, _COLUMNS.values()))
        for table in _TABLES:
            rows: defaultdict[tuple[str, int], float] = defaultdict(float)
            query = f"SELECT code, place, bm25({table}, {weights}) FROM {table}(?)"
            for term in asked:
                # A word that no rule uses more than once is rare by chance, not telling.
                share = self._uses[term] / (self._uses[term] + 2)
                for code, place, score in self._db.execute(query, (f'"{term}"',)):
                    rows[code, place] -= share * score
            places = dict(sorted(rows, key=rows.__getitem__))  # a rule's best row comes last
            for code, place in places.items():
                scores[code] += rows[code, place]
        return scores, places

    def _add_rule(self, rule: Rule) -> None:
        names = [wording.name for wording in rule.wordings.values()]
        texts = [wording.text for wording in rule.wordings.values()]
        keyed = [*names, *rule.keywords]
        questions = [question for each in rule.situations for question in each.questions]
        answers = [answer for each in rule.situations for answer in each.answers.values()]
        self._add("rules", rule.code, 0, keyed, questions, [*texts, *answers], _values(rule.good))
        for place, each in enumerate(rule.situations):
            own = names if len(rule.situations) > 1 else keyed
            said, shown = each.answers.values() or texts, _values(each.example or rule.good)
            self._add("situations", rule.code, place, own, each.questions, said, shown)

    def _add(self, table: str, code: str, place: int, *columns: Iterable[str]) -> None:
        row = [terms("\n".join(texts)) for texts in columns]
        values = (*map(" ".join, row), code, place)
        self._db.execute(f"INSERT INTO {table} VALUES (?, ?, ?, ?, ?, ?)", values)
        if table == "rules":
            self._uses |= Counter([*row[0] * 3, *row[1], *row[2], *row[3]])


_index = cache(_Index)


def _values(fields: Iterable[str]) -> list[str]:
    """The names and titles in an example, without tags, codes and numbers."""
    return [re.sub(r"\$[47] \w+|\$\w|\d+", "", field) for field in fields]


@cache
def _vocabulary() -> tuple[frozenset[str], dict[str, str], dict[str, str]]:
    table = code_table("rule-search")
    slang = {
        word.removesuffix("ka"): tag
        for tag, words in table["slang"].items()
        for word in fold(words).split()
    }
    groups = {t: f"group0{name}" for name, words in table["synonyms"].items() for t in stems(words)}
    return frozenset(table["empty"].split()), slang, groups
