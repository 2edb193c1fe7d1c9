"""Finds the author and the title on a title page, with no draft to go by."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product, takewhile

from titulka.core.page import Page
from titulka.core.text import fold, is_capitals
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import NUMBERING, collection_kind
from titulka.patterns.credits import copyright_holders, is_byline
from titulka.patterns.parts.announcements import find_announcements
from titulka.patterns.parts.sources import Row, Source
from titulka.patterns.words.languages import guess_language, worded_language
from titulka.patterns.words.lexicon import WORD, kind_of, lemma_of, share_of_words
from titulka.patterns.words.names import (
    INITIAL,
    given_names,
    is_name_shaped,
    name_case,
    split_names,
)
from titulka.patterns.words.wordings import CAPITAL, function_words, is_genre, loose

_BY = re.compile(
    r"(?i)^(?:(?:a novel |written )?by|napsal[aiy]?(?: a \w+l[aiy]?)?|von|par|por|text|scénář)(?::? |$)"
)
_AFTER_NAMES = re.compile(
    r"(?i),? (?:a kol(?:ektiv|\.).*|scénář|\(eds?\.\)|uvád[ěí]\w*|kresb[ay] .*)$"
)
_SLIP = re.compile(rf"(?<={CAPITAL}{{2}})l|l(?={CAPITAL}{{2}})")
# No more rows than these stand above the foot of a title page.
_MOST_ROWS = 14


@dataclass(frozen=True)
class TitlePage:
    page: Page
    language: str | None
    authors: list[str]
    title: str
    subtitle: str
    numbering: str


def read_title_page(book: Book) -> TitlePage | None:
    """The likeliest reading of the first page that has a title; a verso has none."""
    for source in book.page_sources:
        rows = _head_rows(source)
        language = worded_language(" ".join(row.text for row in rows), book.context)
        head = _Head(rows, source, language or "cze", book)
        readings = [(a + b, by, title) for a, by in head.bylines() for b, title in head.titles(by)]
        if not readings or source.passage.page is None:
            continue
        _, byline, title = max(readings, key=lambda reading: reading[0])
        text, below = _text(title), [row for row in source.rows if row.start > title[-1].start][:1]
        # Foreign words right above a copyright are the original's title, and a sentence is none.
        is_foreign = language in ("cze", "slo") and share_of_words(text, language) < 0.5
        if below and below[0].part == "rights" and (is_foreign or len(text.split()) > 10):
            continue
        after = below[0].text if below and not head.is_foot(below[0]) else ""
        is_subtitle = (
            after[:1].islower() or is_genre(after) or collection_kind(after) or text.endswith(":")
        )
        known = (code for code in ("cze", "eng") if share_of_words(text, code) > 0.6)
        return TitlePage(
            source.passage.page,
            language or next(known, None),
            _names_in(byline),
            bare(text),
            bare(after)
            if is_subtitle and after and below[0].part == "text" and after not in _text(byline)
            else "",
            after if NUMBERING.fullmatch(after) or re.fullmatch(r"[IVX]+\.?", after) else "",
        )
    return None


def _head_rows(source: Source) -> list[Row]:
    """The rows above the credits and the imprint that no series or page number explains."""
    statements = [source.row_at(each.start) for each in find_announcements([source]) if each.kind]
    rows: list[Row] = []
    for index, row in enumerate(source.rows[: 2 * _MOST_ROWS]):
        text = _SLIP.sub("I", _AFTER_NAMES.sub("", row.text))
        later = sum(other.part == "text" for other in source.rows[index + 1 :])
        if row in statements or row.part in ("rights", "cip", "contents", "advertisement"):
            break
        if (
            row.part == "series"
            and NUMBERING.match(text)
            and later > (source.rows[0].part != "series")
        ):
            rows.clear()  # the name of the series stands above its number
        elif index and loose(r"translated .* of$|the \w+ of$").match(
            fold(source.rows[index - 1].text)
        ):
            return [*rows, replace(row, text=f"by {text}")]
        elif row.part == "text" or _BY.match(text):
            rows += [] if re.fullmatch(r"[IVX]+\.?|.{120,}|", text) else [replace(row, text=text)]
        elif row.part == "imprint" and len(rows) == 1 and len(text.split()) < 3 and not later:
            rows.append(row)  # a year or a place may be a title, where nothing else is
        elif (
            row.part in ("imprint", "credit")
            and len(rows) > 1
            and source.rows[0].part != "series"
            and "translated" not in fold(text)
        ):
            break
    return rows[:_MOST_ROWS]


def _text(rows: list[Row]) -> str:
    """The rows as one title; where only some are in capitals, all are."""
    text = " ".join(row.text for row in rows)
    return text.upper() if any(is_capitals(row.text) for row in rows) else text


def _names_in(byline: list[Row]) -> list[str]:
    lines = [_BY.sub("", row.text) for row in byline]
    lines = [name_case(line.upper() if line.islower() else line) for line in lines if line]
    is_wrapped = any(" " not in line for line in lines)
    is_names = all(map(is_name_shaped, lines))
    return split_names((" " if is_wrapped else ", ").join(lines)) if is_names else []


def _weight(*signs: tuple[float, object]) -> float:
    return sum(weight for weight, holds in signs if holds)


@dataclass(frozen=True)
class _Head:
    """The head of a title page, and the weight of each way to read it."""

    rows: list[Row]
    source: Source
    language: str
    book: Book

    def is_foot(self, row: Row) -> bool:
        """Whether it is the publisher: a short last line, or a firm's name above the place."""
        is_firm = row.start == self.rows[-1].start and re.search(" [&/] ", row.text)
        is_last = row.start == self.source.rows[-1].start and len(row.text.split()) < 3
        goes_on = " " in row.text and (
            row.text[0].islower() or fold(row.text).split()[0] in function_words(self.language)
        )
        return len(self.rows) > 2 and bool(is_firm or is_last) and not goes_on

    def bylines(self) -> Iterator[tuple[float, list[Row]]]:
        """Each run of rows that could name the authors; last, no author at all."""
        marked = next((row for row in self.rows if _BY.match(row.text)), None)
        for start, length in product(range(len(self.rows)), (1, 2, 3)):
            run = self.rows[start : start + length]
            *others, best = sorted(min(self._as_name(name), 5) for name in _names_in(run)) or [-99]
            yield (
                best
                + sum(min(score - 3.5 * (length > 1) + 0.5, 1) for score in others)
                + _weight(
                    (6, run[0] is marked),
                    (1.5, start == 0),
                    (-0.6, len(run) > 1),
                    (-2, start and len(run) == 1 and " " not in run[0].text),
                    (
                        -3,
                        len(run) > 1
                        and not others
                        and any(" " in row.text for row in run[1:])
                        and run[0] is not marked,
                    ),
                    (-2, run[0].text.islower() and run[0] is not marked),
                    (-3, len(others) and len({is_capitals(row.text) for row in run}) > 1),
                ),
                run,
            )
        yield 0, []

    def _as_name(self, name: str) -> float:
        words = name.split()
        long = [word for word in WORD.findall(name) if len(word) > 2]
        own, english = ([kind_of(word, code) for word in long] for code in (self.language, "eng"))
        is_given = (
            fold(words[0]) in given_names()
            or INITIAL.match(name)
            or "name" in own[:1] + english[:1]
            or (lemma_of(words[0], "eng") or "").istitle()
        )
        stem = fold(words[-1]).removesuffix("ova")[:6]
        return (
            1.5
            - 1.5 * own.count("common")
            - 2 * max(0, len(long) - 3)
            + _weight(
                (2, is_given),
                (1.5, len(words) > 1 and is_byline(name, self.book)),
                (0.7, name.endswith("ová")),
                (3, any(stem in fold(holder) for holder in copyright_holders(self.book.context))),
                (0.5 * len(long) - 0.5, not {"common", "either"} & set(own)),
                (-2, len(words) == 1),
                (-3, is_genre(name) or not long),
                (-2, not is_given and {"common", "either"} & set(own[:1])),
                (-1, not is_given and english and {"common", "either"} >= set(english)),
                (-1, not is_given and "common" in english),
                (-3, any(word.lower() in function_words(self.language) for word in words)),
            )
        )

    def titles(self, byline: list[Row]) -> Iterator[tuple[float, list[Row]]]:
        """Each run of the other rows that could be the title."""
        free = [row for row in self.rows if row not in byline and not _BY.match(row.text)]
        others = (
            row.text
            for each in self.book.page_sources
            if each is not self.source
            for row in each.rows
        )
        repeated = {
            fold(piece) for line in others for piece in (line, *re.split(r" / |: |, ", line))
        }
        for skipped, first in enumerate(free[:4]):
            position = self.rows.index(first)
            run = list(takewhile(lambda row: row in free, self.rows[position:]))
            joins = [*(self._joins(above, below) for above, below in pairwise(run)), 0]
            # Above the author stands the series, where a title stands below.
            is_under = skipped == 1 and self.rows[position - 1] in byline and " " in first.text
            weight = -2 * skipped + _weight(
                (
                    2.5,
                    is_under
                    and byline[0] is not self.rows[0]
                    and not is_byline(free[0].text, self.book),
                ),
                (-3, first.text[0].islower() and not self.rows[0].text.islower()),
                (-1.5, is_genre(first.text)),
                (-2, self.is_foot(first)),
                (-1.5, is_byline(first.text, self.book) and len(free) > 1),
            )
            if first.size:
                weight += 8 * (first.size / max(row.size or 0 for row in self.rows) - 1)
            for length in range(1, min(len(run), 5) + 1):
                # A title pays for the unlikely joins in it, and for a likely one that it leaves out.
                cost = sum(max(-join, 0) for join in joins[: length - 1]) + max(
                    joins[length - 1], 0
                )
                yield weight - cost + 2.5 * (fold(_text(run[:length])) in repeated), run[:length]

    def _joins(self, above: Row, below: Row) -> float:
        """Above 0 where the lower row is likely to go on with the title of the upper."""
        upper, lower, small = above.text, below.text, function_words(self.language)
        last, first = (WORD.findall(upper) or [""])[-1], (WORD.findall(lower) or [""])[0]
        if fold(last) in small or upper.endswith(","):
            return 4
        is_parted = any(above.start < row.start < below.start for row in self.source.rows)
        if (
            is_parted
            or is_genre(lower)
            or NUMBERING.match(lower)
            or re.search(r"(?:[:.]| [IVX]+)$", upper)
            or lower[0] in "(["
        ):
            return -4
        if above.size and below.size:
            return 2 if abs(above.size - below.size) < 0.2 * above.size else -2
        # Czech shows by its endings that a phrase is unfinished, or that it finishes another.
        is_verb = (lemma_of(last, self.language) or last).endswith(
            "t"
        ) and not last.lower().endswith("t")
        is_adjective = (lemma_of(last, self.language) or "").endswith("ý") or fold(last).endswith(
            "uv"
        )
        is_declined = lemma_of(first, self.language) not in (None, first.lower())
        is_small, is_short = lower[0].islower(), len(lower.split()) < 5
        return -0.5 + _weight(
            (2, is_small and not is_capitals(upper)),
            (2.5, fold(first) in small and (is_small or is_capitals(lower)) and is_short),
            (1.5, is_verb or is_adjective),
            (1, is_declined and is_capitals(lower) and first[-1] not in "ÁÉÍ"),
            (0.7, " " not in upper or " " not in lower),
            (0.7, is_name_shaped(lower) and share_of_words(lower, self.language) < 0.3),
            (-3, is_capitals(upper) != is_capitals(lower) and not (is_small or upper.islower())),
            (-3, (collection_kind(upper) and not is_small) or collection_kind(lower)),
            (-1.5, not (is_small or is_capitals(lower)) and len(lower.split()) > 2),
            (-3, self.is_foot(below) and (" " in upper + lower or len(self.rows) == 3)),
            (-1.5, {guess_language(upper), guess_language(lower)} - {None, self.language}),
        )
