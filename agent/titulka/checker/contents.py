"""Rules for the contents note (505), and for the titles that it and 740 make searchable."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pymarc import Field

from titulka.checker.facts import ANALYTIC, NO_COLLECTIVE_TITLE, Facts
from titulka.checker.heading import Heading, rebuilt, shown, with_indicators, with_values
from titulka.checker.registry import Fault, fault, rule
from titulka.checker.words import Titles, mentions, names_contributor
from titulka.core.names import is_possessive_of, parse_name, possessive_bases
from titulka.core.text import fold
from titulka.core.uniform import bare, split_alternative, title_key

_WRONG_DASH = re.compile(r"(?:\s+-|\s*[–—]+)\s*$")
_DASH_BETWEEN = re.compile(r" [-–—] ")
_NUMBERING = re.compile(
    r"(?:část|díl|svazek|kniha|sv\.|part|vol\.|volume|band|teil) (?:\d+|[IVX]+)[.,:] (?=\S)",
    re.IGNORECASE,
)


@rule("contents-indicators", "505")
def contents_indicators(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("505"):
        first, second = field.indicator1, field.indicator2
        coded = any(code in field for code in "tgr")
        if coded != ("a" in field):
            second = "0" if coded else " "
        # Whether the contents are complete is the cataloguer's knowledge, so it is not guessed.
        known = first if first in "0128" else "0"
        if (known, second) != (field.indicator1, field.indicator2):
            mended = with_indicators(field, first + second) if second != field.indicator2 else None
            yield fault(field, mended, expected=shown(known + second))


@rule("contents-subfields", "505")
def contents_subfields(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("505"):
        codes = [code for code, _ in field.subfields if code in "atgr"]
        if "a" in codes and len(codes) > 1:
            yield fault(field)


@rule("contents-separator", "505", is_punctuation=True)
def contents_separator(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("505"):
        titles = [i for i, (code, _) in enumerate(field.subfields) if code == "t"]
        closed, missing = {}, []
        for start, end in pairwise(titles):
            between = field.subfields[start:end]
            if any("--" in value for _, value in between) or between[-1].code == "a":
                continue
            if field.subfields[end].value.startswith("--"):
                continue
            # A $g opens the next item in a note that begins with one, else it closes this item.
            while field.subfields[0].code == "g" and between[-1].code == "g":
                between.pop()
            last = between[-1].value.rstrip()
            # ISBD's own marks join a subtitle, a parallel title, a part or the same author's work.
            if not last.endswith((";", "=", ":", ".", ",")):
                missing.append(field.subfields[end].value)
                closed[start + len(between) - 1] = _WRONG_DASH.sub("", last) + " --"
        if missing:
            yield fault(field, with_values(field, closed), title=bare(missing[0].rstrip(" -")))


@rule("contents-other-separator", "505", is_punctuation=True)
def contents_other_separator(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("505"):
        if any("--" in value for _, value in field.subfields):
            continue
        # Spans of years aside, and a semicolon between statements of responsibility.
        note = re.sub(r"\d . \d", "", " ".join(field.get_subfields("a")))
        leading = field.get_subfields("t")[:-1]
        if (
            _DASH_BETWEEN.search(note)
            or " ; " in note.partition(" / ")[0]
            or (
                "r" not in field
                and any(title.rstrip().endswith((";", ".", ",")) for title in leading)
            )
        ):
            yield fault(field)


@rule("contents-titles-joined", "505")
def contents_titles_joined(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("505"):
        joined = [text for text in field.get_subfields("t", "r") if " -- " in text.strip(" -")]
        if not joined or "a" in field:
            continue
        pairs = []
        for code, value in field.subfields:
            first, *titles = re.split(r"(?<= --) (?=\S)", value) if code in "tr" else [value]
            pairs += [(code, first), *(("t", title) for title in titles)]
        simple = not any(" / " in title for title in joined)
        yield fault(field, rebuilt(field, pairs) if simple else None)


@rule("contents-responsibility-mark", "505", is_punctuation=True)
def contents_responsibility_mark(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("505"):
        closed = {}
        for i, (before, following) in enumerate(pairwise(field.subfields)):
            if (before.code, following.code) != ("t", "r") or following.value.startswith(
                ("/", "(")
            ):
                continue
            if not before.value.rstrip().endswith(("/", "--")):
                closed[i] = before.value.rstrip(" ,;:") + " /"
        if closed:
            yield fault(field, with_values(field, closed))


@rule("contents-title-not-alone", "505")
def contents_title_not_alone(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("505"):
        for title in field.get_subfields("t"):
            if numbering := _NUMBERING.match(title):
                yield fault(field, text=numbering[0].strip(), code="g")
            if statement := title.partition(" / ")[2].strip(" -"):
                yield fault(field, text=statement, code="r")


@rule("contents-authors-without-headings", "505")
def contents_authors_without_headings(facts: Facts) -> Iterator[Fault]:
    statements = [value.split(" ; ")[0] for value in facts.values("505", "r")]
    authors = {fold(text): text for text in statements if not names_contributor(text)}
    if len(authors) < 2 or len(facts.analytics) >= len(authors) or not facts.is_book:
        return
    creator = facts.main_entry.get("a") or "" if facts.main_entry else ""
    if not all(mentions(text, creator) for text in authors.values()):
        yield fault(next(field for field in facts.fields("505") if "r" in field))


def _searchable(facts: Facts) -> list[str]:
    """Every title that the record indexes, apart from 245 and 505 $t."""
    titles = facts.values("740", "a") + facts.values("246", "a")
    for heading in facts.headings:
        titles += [heading.key, *(value for code, value in heading.pairs if code == "p")]
    return [title_key(title) for title in titles]


def _are_listed(headings: Sequence[Heading], titles: list[str]) -> bool:
    keys = {heading.key for heading in headings}
    return keys <= set().union(*map(Titles(keys).within, titles))


@rule("contents-titles-needed", ANALYTIC)
def contents_titles_needed(facts: Facts) -> Iterator[Fault]:
    noted = facts.noted_titles
    if not noted or not facts.is_book or _are_listed(facts.analytics, noted):
        return
    known = Titles([*_searchable(facts), title_key(facts.title)])
    hidden = [title for title in noted if not known.within(title)]
    # A longer note also lists prefaces and indexes, and which item is which work cannot be told.
    if hidden and len(noted) <= len(facts.analytics):
        yield fault(next(f for f in facts.fields("505") if "a" in f), title=hidden[0])


@rule("contents-titles-redundant", ANALYTIC)
def contents_titles_redundant(facts: Facts) -> Iterator[Fault]:
    headed = {title_key(heading.title) for heading in facts.analytics}
    if facts.indexed_titles and all(title_key(title) in headed for title in facts.indexed_titles):
        yield fault(next(field for field in facts.fields("505") if "t" in field))


@rule("contents-note-missing", ANALYTIC)
def contents_note_missing(facts: Facts) -> Iterator[Fault]:
    if facts.fields("505") or facts.later_titles or facts.uniform_titles or not facts.is_book:
        return
    if len({heading.work_key for heading in facts.analytics}) > 1:
        yield fault("505")


@rule("title-unsearchable", ANALYTIC, NO_COLLECTIVE_TITLE)
def title_unsearchable(facts: Facts) -> Iterator[Fault]:
    searchable = _searchable(facts)
    known = Titles(searchable)
    indexed = Titles([*searchable, *map(title_key, facts.indexed_titles)])
    authors = (h.name_field.get("a") or "" for h in facts.analytics if h.name_field)
    names = {surname: name for name in authors for surname in parse_name(name).family[-1:]}
    for title in facts.later_titles if facts.is_book else ():
        if not indexed.within(title):
            yield fault("740", title=title)
    for title in facts.noted_titles + facts.indexed_titles if facts.analytics else ():
        hidden = split_alternative(title)[1] or _after_possessive(title, names)
        if hidden and not known.within(hidden):
            yield fault("740", title=hidden)


def _after_possessive(title: str, names: dict[str, str]) -> str | None:
    """`Zolův Zabiják` → `Zabiják`, when Zola is among the `names`, which are filed by surname."""
    word, _, rest = title.partition(" ")
    key = fold(word).replace(" ", "")
    surnames = names.keys() & {*possessive_bases(key), key[:-1] + "a"}
    return rest if rest and any(is_possessive_of(word, names[each]) for each in surnames) else None


@rule("740-redundant", "740")
def redundant_740(facts: Facts) -> Iterator[Fault]:
    places = {fold(heading.title): heading.tag for heading in facts.analytics}
    places |= {fold(title): "505" for title in facts.indexed_titles}
    places[fold(facts.title)] = "245"
    for field in facts.fields("740"):
        if (title := _whole_title(field)) and title in places:
            yield fault(field, tag=places[title])


def _whole_title(field: Field) -> str:
    return fold(" ".join(field.get_subfields("a", "n", "p")))
