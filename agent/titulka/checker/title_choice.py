"""Rules for which field names a work: 130, 240 or analytic entries, and whether 100 stays."""

from collections.abc import Iterator

from pymarc import Field

from titulka.checker.facts import ANALYTIC, HEADING, Facts
from titulka.checker.heading import Heading, languages_named, name_key, with_indicators
from titulka.checker.registry import Change, Fault, fault, rule
from titulka.checker.title_form import closed_for
from titulka.checker.title_language import spelt
from titulka.checker.words import has_only_roles, mentions, names_contributor, words
from titulka.core.fields import NAME_MAIN_ENTRIES, coded_languages, make_field
from titulka.core.languages import UNSPECIFIC, adverb, code_for
from titulka.core.text import fold
from titulka.core.uniform import Pair, name_before_title


@rule("130-with-creator", "130")
def uniform_130_with_creator(facts: Facts) -> Iterator[Fault]:
    if facts.main_entry:
        yield from (fault(field, tag=facts.main_entry.tag) for field in facts.fields("130"))


@rule("240-without-creator", "240")
def uniform_240_without_creator(facts: Facts) -> Iterator[Fault]:
    if not facts.main_entry:
        yield from map(fault, facts.fields("240"))


@rule("uniform-title-repeated", "130", "240")
def uniform_title_repeated(facts: Facts) -> Iterator[Fault]:
    return (fault(heading.field) for heading in facts.uniform_titles[1:])


@rule("245-indicator", "130")
def title_indicator(facts: Facts) -> Iterator[Fault]:
    field = facts.title_field
    if field and field.indicator1 != "1":
        yield fault(field)


@rule("uniform-title-redundant", "240")
def uniform_title_redundant(facts: Facts) -> Iterator[Fault]:
    for heading in facts.uniform_titles:
        if heading.codes != "a" or heading.ids or facts.is_translation or not facts.is_book:
            continue
        if fold(heading.title) == fold(facts.title):
            yield fault(heading.field)


@rule("languages-combined", HEADING)
def languages_combined(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        if heading.combines_languages:
            yield fault(
                heading.field, _one_entry_a_language(heading, facts), found=heading.language
            )


def _one_entry_a_language(heading: Heading, facts: Facts) -> list[Change]:
    if not _can_move(heading, facts) or heading.codes.count("l") > 1:
        return []
    if heading.is_polyglot:
        coded = coded_languages(facts.record, "a")
        if len(coded) < 2 or UNSPECIFIC & set(coded) or len(facts.headings) > 1:
            return []
        names = [adverb(code) for code in coded]
    else:
        names = [spelt(name) for name in languages_named(heading.language)]
    # The original's entry has no $l, so 041 must say which language that is. A Bible has $l always.
    if None in names or not (len(facts.original_languages) == 1 or heading.is_bible):
        return []
    versions = [
        "" if not heading.is_bible and facts.is_original_language(code_for(name) or "") else name
        for name in filter(None, names)
    ]
    # The id was the combined heading's, and fits none of the new ones.
    entries = [
        _analytic_entry(heading, _in_language(heading, language), [], facts)
        for language in sorted(dict.fromkeys(versions), key=bool)
    ]
    return _replace(heading, entries, facts, keep_creator=True)


def _in_language(heading: Heading, language: str) -> list[Pair]:
    pairs = [(code, language if code == "l" else value) for code, value in heading.pairs]
    pairs = [pair for pair in pairs if pair[1]]
    following = [*(code for code, _ in pairs[1:]), None]
    return [(c, closed_for(c, v, after)) for (c, v), after in zip(pairs, following, strict=True)]


def _can_move(heading: Heading, facts: Facts) -> bool:
    """Whether a fix knows whose work it is, and would lose no link or local subfield."""
    if not heading.title or not heading.codes.startswith(heading.title_code):
        return False
    if any(code in heading.field for code in "012689") or not (
        heading.is_main or heading.is_analytic
    ):
        return False
    if not heading.is_main:
        return True
    creator = facts.main_entry
    if creator and (not heading.name or "6" in creator or has_only_roles(creator, "contributors")):
        return False
    return len(facts.uniform_titles) == 1 and (heading.tag == "240") == bool(facts.main_entry)


def _analytic_entry(heading: Heading, title: list[Pair], ids: list[str], facts: Facts) -> Field:
    pairs = [*title, *(("7", value) for value in ids)]
    tag, indicators = "730", "02"
    if heading.name_field:
        tag, indicators = "7" + heading.name_field.tag[1:], heading.name_field.indicator1 + "2"
        name = name_before_title(heading.name) if heading.name else []
        pairs = [*name, ("t", pairs[0][1]), *pairs[1:]]
    if facts.labels or any("i" in other.field for other in facts.analytics):
        translated = any(code == "l" for code, _ in title)
        pairs.insert(0, ("i", "Obsahuje vyjádření:" if translated else "Obsahuje dílo:"))
    return make_field(tag, indicators, pairs)


def _replace(
    heading: Heading, entries: list[Field], facts: Facts, keep_creator: bool
) -> list[Change]:
    """Put `entries` in the heading's place, except those that the record has already."""
    known = {_identity(other) for other in facts.analytics}
    new = [entry for entry in entries if _identity(Heading(entry, None)) not in known]
    changes: list[Change] = [(heading.field, None)]
    # The work that had the uniform title is the resource's first, so its entries lead.
    later = [other.field for other in facts.analytics if heading.is_main and new]
    later = [field for field in later if field.tag == new[0].tag]
    changes += [(None, entry) for entry in new]
    changes += [change for field in later for change in ((field, None), (None, field))]
    if heading.tag == "130" or not keep_creator:
        changes += _without_main_entry(facts)
    return changes


def _identity(heading: Heading) -> tuple[str, str, str]:
    return heading.name_key, heading.work_key, fold(heading.language)


def _without_main_entry(facts: Facts) -> list[Change]:
    changes: list[Change] = [(facts.main_entry, None)] if facts.main_entry else []
    if (title := facts.title_field) and title.indicator1 != "0":
        changes.append((title, with_indicators(title, "0" + title.indicator2)))
    return changes


def _names_the_whole(heading: Heading, facts: Facts) -> bool:
    """Whether a 130/240 beside analytic entries may be the title of the collection itself."""
    if any(other.work_key == heading.work_key for other in facts.analytics):
        return False
    if facts.later_titles and "k" not in heading.codes:
        return False
    if "k" in heading.codes or heading.key in words("generic_titles") or heading.is_bible:
        return True
    if heading.name_field and heading.name_field.tag != "100":
        return True  # a group title of laws
    return 1 < facts.listed_works <= len(facts.contained_works)


@rule("uniform-title-for-several-works", ANALYTIC)
def uniform_title_for_several_works(facts: Facts) -> Iterator[Fault]:
    if facts.is_music:
        return
    for heading in facts.uniform_titles:
        if heading.combines_languages or _names_the_whole(heading, facts):
            continue
        changes: list[Change] = []
        if _can_move(heading, facts):
            entry = _analytic_entry(heading, heading.pairs, heading.ids, facts)
            has_byline = bool(facts.responsibility) and not facts.later_titles
            keep = has_byline or not _has_other_authors(facts)
            changes = _replace(heading, [entry], facts, keep_creator=keep)
        yield fault(heading.field, changes)


@rule("uniform-title-of-collection", ANALYTIC)
def uniform_title_of_collection(facts: Facts) -> Iterator[Fault]:
    for heading in facts.uniform_titles:
        if _names_the_whole(heading, facts) and facts.is_book:
            yield fault(heading.field)


@rule("uniform-title-for-language-versions", "130", "240")
def uniform_title_for_language_versions(facts: Facts) -> Iterator[Fault]:
    if facts.analytics or not facts.is_book or len(facts.languages) < 2 or not facts.is_translation:
        return
    for heading in facts.uniform_titles:
        if not heading.combines_languages:
            yield fault(heading.field, coded=", ".join(facts.languages))


def _has_other_authors(facts: Facts) -> bool:
    creator = name_key(facts.main_entry) if facts.main_entry else ""
    return any(heading.name_key != creator for heading in facts.analytics)


@rule("main-entry-not-common", ANALYTIC)
def main_entry_not_common(facts: Facts) -> Iterator[Fault]:
    field = facts.main_entry
    if field is None or field.tag != "100" or facts.uniform_titles or not facts.is_book:
        return
    persons = {heading.name_key for heading in facts.analytics if heading.tag == "700"}
    has_own_entry = name_key(field) in persons
    several = len(persons) > 1 and len({heading.work_key for heading in facts.analytics}) > 1
    # A commentary keeps its author, whatever text it reprints.
    if not _has_other_authors(facts) or not (has_own_entry or several):
        return
    if facts.later_titles:
        yield fault(
            field, _without_main_entry(facts) if has_own_entry and "6" not in field else None
        )
        return
    # The footnote: a title page that presents one title with its authors keeps the first in 100.
    byline = facts.responsibility.split(" ; ")[0]
    if not byline or (names_contributor(byline) and not mentions(byline, field.get("a") or "")):
        yield fault(field)


@rule("main-entry-missing", ANALYTIC)
def main_entry_missing(facts: Facts) -> Iterator[Fault]:
    if facts.fields(*NAME_MAIN_ENTRIES, "130") or not facts.is_book:
        return
    first, *others = facts.analytics
    one_author = first.tag == "700" and all(other.name_key == first.name_key for other in others)
    if others and one_author and facts.listed_works <= len(facts.analytics):
        yield fault("100", name=(first.field.get("a") or "").strip(" ,."))
