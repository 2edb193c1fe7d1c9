"""Finds the author and the title on a title page, with no draft to go by."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product, takewhile

from titulka.core.text import fold, is_capitals
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import NUMBERING, collection_kind
from titulka.patterns.credits import copyright_holders, is_byline
from titulka.patterns.parts.announcements import find_announcements
from titulka.patterns.parts.sources import Row, Source
from titulka.patterns.words.languages import guess_language, worded_language
from titulka.patterns.words.lexicon import WORD, kind_of, share_of_words
from titulka.patterns.words.names import is_given_name, is_name_shaped, name_case, split_names
from titulka.patterns.words.wordings import CAPITAL, fragment, function_words, is_genre

_BY = re.compile(rf"(?i)^(?:{fragment('before_authors').pattern})(?::? |$)")
_AFTER_NAMES = re.compile(rf"(?i),? (?:{fragment('after_authors').pattern})$")
_SLIP = re.compile(rf"(?<={CAPITAL}{{2}})l|l(?={CAPITAL}{{2}})")
_VOLUME = re.compile(rf"{NUMBERING.pattern}|[IVX]+\.?")
# No more rows than these stand above the foot of a title page.
_MOST_ROWS = 14


@dataclass(frozen=True)
class TitlePage:
    source: Source
    language: str | None
    authors: list[str]
    title: str
    subtitle: str
    numbering: str


def read_title_page(book: Book) -> TitlePage | None:
    """The likeliest reading of the first page that has a title; a verso has none."""
    for source in book.page_sources:
        rows = _head_rows(source)[:_MOST_ROWS]
        language = worded_language(" ".join(row.text for row in rows), book.context)
        head = _Head(rows, source, language or "cze", book)
        readings = [(a + b, by, title) for a, by in head.bylines() for b, title in head.titles(by)]
        if not readings:
            continue
        _, byline, title = max(readings, key=lambda reading: reading[0])
        text = _text(title)
        below = next((row for row in source.rows if row.start > title[-1].start), None)
        # Foreign words right above a copyright are the original's title, and a sentence is none.
        is_foreign = language in ("cze", "slo") and share_of_words(text, language) < 0.5
        if below and below.part == "rights" and (is_foreign or len(text.split()) > 10):
            continue
        after = below.text if below else ""
        is_subtitle = after[:1].islower() or is_genre(after) or collection_kind(after)
        is_free = below in rows and below not in byline
        subtitle = bare(after) if is_free and (is_subtitle or text.endswith(":")) else ""
        numbering = after if _VOLUME.fullmatch(after) else ""
        known = (code for code in ("cze", "eng") if share_of_words(text, code) > 0.6)
        language = language or next(known, None)
        return TitlePage(source, language, _names_in(byline), bare(text), subtitle, numbering)
    return None


def _head_rows(source: Source) -> list[Row]:
    """The rows above the credits and the imprint that no series or page number explains."""
    statements = [source.row_at(each.start) for each in find_announcements([source]) if each.kind]
    rows: list[Row] = []
    for index, row in enumerate(source.rows[: 2 * _MOST_ROWS]):
        text = _SLIP.sub("I", _AFTER_NAMES.sub("", row.text))
        later = sum(other.part == "text" for other in source.rows[index + 1 :])
        has_series = source.rows[0].part == "series"
        may_go_on = has_series or fold(text).endswith((" of", " from"))
        if row in statements or row.part in ("rights", "cip", "contents", "advertisement"):
            break
        if index and re.match(r"(?i)(?:translated .*|the \w+) of$", source.rows[index - 1].text):
            return [*rows, replace(row, text=f"by {text}")]
        if row.part == "series" and NUMBERING.match(text) and later > (not has_series):
            rows.clear()  # the name of the series stands above its number
        elif row.part == "text" or _BY.match(text):
            rows += [] if re.fullmatch(r"[IVX]+\.?|.{120,}|", text) else [replace(row, text=text)]
        elif row.part == "imprint" and len(rows) < 2 and text.count(" ") < 2 and index < 2:
            rows.append(row)  # a year or a place may be a title
        elif row.part in ("imprint", "credit") and rows[1:] and not may_go_on:
            break
    return rows


def _text(rows: list[Row]) -> str:
    """The rows as one title; where only some are in capitals, all are."""
    text = " ".join(row.text for row in rows)
    return text.upper() if any(is_capitals(row.text) for row in rows) else text


def _names_in(byline: list[Row]) -> list[str]:
    printed = (_BY.sub("", row.text) for row in byline)
    lines = [name_case(line.upper() if line.islower() else line) for line in printed if line]
    joint = " " if any(" " not in line for line in lines) else ", "
    return split_names(joint.join(lines)) if all(map(is_name_shaped, lines)) else []


def _weight(*signs: tuple[float, object]) -> float:
    return sum(weight for weight, holds in signs if holds)


@dataclass(frozen=True)
class _Head:
    """The head of a title page, and the weight of each way to read it."""

    rows: list[Row]
    source: Source
    language: str
    book: Book

    def bylines(self) -> Iterator[tuple[float, list[Row]]]:
        """Each run of rows that could name the authors; last, no author at all."""
        marked = next((row for row in self.rows if _BY.match(row.text)), None)
        for start, length in product(range(len(self.rows)), (1, 2, 3)):
            run = self.rows[start : start + length]
            *others, best = sorted(map(self._as_name, _names_in(run))) or [-99]
            is_wrapped = len(run) > 1 and not others and run[0] is not marked
            is_apart = is_wrapped and (" " in run[-1].text or run[0].block != run[-1].block)
            # A volume's number stands under the title.
            below = [row.text for row in self.source.rows if row.start > run[-1].start]
            is_numbered = any(map(_VOLUME.fullmatch, below[:1])) and " " not in run[-1].text
            weight = _weight((6, run[0] is marked), (-3, is_apart), (-3, is_numbered))
            yield weight + best + sum(min(score - 3 * (length > 1), 1) for score in others), run
        yield 0, []

    def _as_name(self, name: str) -> float:
        words = [word for word in WORD.findall(name) if len(word) > 2]
        own = [kind_of(word, self.language) for word in words]
        is_given = is_given_name(name.split()[0]) or own[:1] == ["name"]
        stem = fold(name).removesuffix("ova").rpartition(" ")[2][:6]
        holders = copyright_holders(self.book.context)
        has_rights = any(fold(holder).rpartition(" ")[2].startswith(stem) for holder in holders)
        weight = _weight(
            (2, is_given),
            (1, " " in name and is_byline(name, self.book)),
            (4, has_rights),
            (0.5 * len(words), not {"common", "either"} & set(own)),
            (-3, " " not in name),
            (-2, not is_given and {"common", "either"} >= set(own)),
            (-3, is_genre(name) or function_words(self.language) & set(name.lower().split())),
        )
        return 1 + weight - 1.5 * own.count("common") - 2 * len(words[3:])

    def titles(self, byline: list[Row]) -> Iterator[tuple[float, list[Row]]]:
        """Each run of the other rows that could be the title."""
        free = [row for row in self.rows if row not in byline and not _BY.match(row.text)]
        others = (each.passage.text for each in self.book.page_sources if each is not self.source)
        pieces = (each for text in others for each in re.split(r"\n| / |: ", text))
        repeated = {fold(each) for each in pieces if not is_given_name(each.partition(" ")[0])}
        for skipped, first in enumerate(free[:4]):
            position = self.rows.index(first)
            run = list(takewhile(lambda row: row in free, self.rows[position:]))
            joins = [*(self._joins(above, below) for above, below in pairwise(run)), 0]
            weight = -2 * skipped + _weight(
                # Above the author stands the series, where a title stands below.
                (2.5, skipped == 1 and self.rows[position - 1] in byline and " " in first.text),
                (-2, is_genre(first.text) or first.text[0].islower() > self.rows[0].text.islower()),
                (-2, first.part == "imprint" or (skipped and first == self.source.rows[-1])),
            )
            if first.size:
                weight += 8 * (first.size / max(row.size or 0 for row in self.rows) - 1)
            for last, left_out in enumerate(joins[: min(len(run), 5)]):
                # A title pays for the unlikely joins in it, and for a likely one that it leaves out.
                cost = max(left_out, 0) - sum(min(join, 0) for join in joins[:last])
                title = run[: last + 1]
                yield weight - cost + 2 * (fold(_text(title)) in repeated), title

    def _joins(self, above: Row, below: Row) -> float:
        """Above 0 where the lower row is likely to go on with the title of the upper."""
        upper, lower, small = above.text, below.text, function_words(self.language)
        last, first = upper.split()[-1], lower.split()[0]
        if fold(last) in small or upper.endswith(","):
            return 4
        if is_genre(lower) or NUMBERING.match(lower) or lower[0] in "([" or upper[-1] in ":.":
            return -4
        if above.size and below.size:
            return 2 if abs(above.size - below.size) < 0.2 * above.size else -2
        is_small, is_spaced = lower[0].islower(), self.rows[0].block != self.source.rows[-1].block
        return -0.5 + _weight(
            (1.5 if above.block == below.block else -1.5 - (" " not in lower), is_spaced),
            (2, is_small and not is_capitals(upper)),
            (3, fold(first) in small and (is_small or is_capitals(lower)) and lower.count(" ") < 4),
            (-2, {guess_language(upper), guess_language(lower)} - {None, self.language}),
            (0.7, " " not in upper or " " not in lower),
            (-3, is_capitals(upper) != is_capitals(lower) and not is_small),
            (-1, not (is_small or is_capitals(lower)) and " " in upper),
            (-2, is_byline(lower, self.book)),
            (-3, collection_kind(upper) and not is_small and fold(first) not in small),
        )
