"""Rules for added entries that name works: indicators, $i, and one heading an expression."""

import re
from collections.abc import Iterator
from functools import lru_cache

from titulka.checker.facts import ANALYTIC, HEADING, NO_COLLECTIVE_TITLE, ODD_NAME, Facts
from titulka.checker.heading import Heading, name_key, rebuilt, shown, with_indicators
from titulka.checker.registry import Fault, fault, rule
from titulka.checker.words import contains, words
from titulka.core.fields import omits_punctuation
from titulka.core.messages import tr
from titulka.core.text import capitalised, fold
from titulka.core.uniform import title_key

_CONTAINS = re.compile(r"obsahuje|contain(?:s|er of)")
_RELATED_WORK = re.compile(r"navazuje|pokracovani|adaptace|zalozeno|na motivy|dramatizace")
_FIRST_INDICATORS = {"700": "013", "710": "012", "711": "012"}


def _added(facts: Facts) -> Iterator[Heading]:
    return (heading for heading in facts.headings if heading.tag[0] == "7")


def _label(heading: Heading) -> str:
    return fold(heading.field.get("i") or "")


@rule("added-entry-indicators", HEADING, "740", "765")
def added_entry_indicators(facts: Facts) -> Iterator[Fault]:
    for field in [*(heading.field for heading in _added(facts)), *facts.fields("740", "765")]:
        first, second = field.indicator1, field.indicator2
        if field.tag == "765":
            # The display constant gives way to $i.
            expected = (first if first in "01" else "0") + ("8" if second == "8" else " ")
            if "i" in field:
                expected = expected[0] + "8"
            if first + second != expected:
                yield fault(field, with_indicators(field, expected), expected=shown(expected))
        elif field.tag == "740" and first != "0":
            either = second if second in " 2" else "2"
            yield fault(field, with_indicators(field, "0" + second), expected=shown("0" + either))
        elif second not in " 2" or first not in _FIRST_INDICATORS.get(field.tag, first):
            allowed = _FIRST_INDICATORS.get(field.tag, "0")
            firsts = first if first in allowed else allowed
            seconds = second if second in " 2" else "2 "
            choices = (shown(a + b) for a in firsts for b in seconds)
            yield fault(field, expected=tr(" nebo ", " or ").join(choices))


@rule("contained-work-not-analytic", HEADING)
def contained_work_not_analytic(facts: Facts) -> Iterator[Fault]:
    for heading in _added(facts):
        if heading.field.indicator2 == " " and _is_contained(heading, facts):
            yield fault(
                heading.field, with_indicators(heading.field, heading.field.indicator1 + "2")
            )


def _is_contained(heading: Heading, facts: Facts) -> bool:
    if label := _label(heading):
        return bool(_CONTAINS.match(label))
    if (heading.name_key, heading.work_key) in facts.contained_works:
        # Another version of a contained work, unless it is the original of a plain translation.
        return len(facts.languages) > 1
    # A retelling or a study lists in its contents the very titles that it is only related to.
    if facts.main_entry and name_key(facts.main_entry) != heading.name_key and not facts.analytics:
        return False
    keys, works = _listed_and_entered(facts)
    if heading.key and heading.key in keys:
        return True
    # Translated titles cannot be compared, but they can be counted.
    return bool(heading.language) and 1 < facts.listed_works == works


@lru_cache(maxsize=1)
def _listed_and_entered(facts: Facts) -> tuple[set[str], int]:
    """The keys of the titles that the description lists, and how many works may be contained."""
    listed = facts.noted_titles + facts.indexed_titles
    if facts.later_titles:
        listed = [*listed, facts.title, *facts.later_titles]
    works = {(h.name_key, h.work_key) for h in _added(facts) if h.is_analytic or not _label(h)}
    return set(map(title_key, listed)), len(works)


@rule("related-work-as-analytic", ANALYTIC)
def related_work_as_analytic(facts: Facts) -> Iterator[Fault]:
    for heading in facts.analytics:
        if _RELATED_WORK.match(_label(heading)):
            yield fault(
                heading.field, with_indicators(heading.field, heading.field.indicator1 + " ")
            )


@rule("analytic-without-title", ODD_NAME)
def analytic_without_title(facts: Facts) -> Iterator[Fault]:
    for field in facts.names:
        if field.tag[0] == "7" and field.indicator2 == "2":
            # Without a role, it may as well be the $t that is missing.
            has_role = "4" in field or "e" in field
            yield fault(field, with_indicators(field, field.indicator1 + " ") if has_role else None)


@rule("relationship-label-form", HEADING)
def relationship_label_form(facts: Facts) -> Iterator[Fault]:
    for heading in _added(facts):
        field = heading.field
        labels = [value for value in field.get_subfields("i") if value.strip(" .,;:")]
        if len(labels) != 1 or not heading.elements:
            continue
        bare_label = omits_punctuation(facts.record) and not labels[0].endswith(":")
        label = capitalised(labels[0].strip(" .,;:")) + ("" if bare_label else ":")
        start = min(position for position, _, _ in heading.before + heading.elements)
        if label != labels[0] or field.subfields.index(("i", labels[0])) > start:  # type: ignore[arg-type]
            pairs = [(code, value) for code, value in field.subfields if code != "i"]
            # $6 and $8 link fields and stay first.
            lead = next((i for i, (code, _) in enumerate(pairs) if code not in "68"), 0)
            pairs.insert(lead, ("i", label))
            yield fault(field, rebuilt(field, pairs), expected=label)


@rule("relationship-label-disagrees", ANALYTIC)
def relationship_label_disagrees(facts: Facts) -> Iterator[Fault]:
    for heading in facts.analytics:
        if heading.language and _label(heading) == "obsahuje dilo":
            yield fault(heading.field)


@rule("related-work-unlabelled", HEADING)
def related_work_unlabelled(facts: Facts) -> Iterator[Fault]:
    for heading in _added(facts):
        if heading.field.indicator2 != " " or _label(heading) or "k" in heading.codes:
            continue
        if not _is_contained(heading, facts):
            yield fault(heading.field)


@rule("related-work-in-787", "787")
def related_work_in_787(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("787"):
        if _RELATED_WORK.match(fold(field.get("i") or "")):
            yield fault(field)


def _same_expressions(facts: Facts) -> Iterator[tuple[Heading, Heading]]:
    """(an analytic entry, a later one with the same title and language)."""
    seen: dict[tuple[str, str], dict[str, Heading]] = {}
    for heading in facts.analytics:
        earlier = seen.setdefault((heading.work_key, fold(heading.language)), {})
        if earlier and heading.work_key:
            yield earlier.get(heading.name_key) or next(iter(earlier.values())), heading
        earlier.setdefault(heading.name_key, heading)


@rule("heading-duplicated", ANALYTIC)
def heading_duplicated(facts: Facts) -> Iterator[Fault]:
    for first, second in _same_expressions(facts):
        if fold(str(first.name)) == fold(str(second.name)):
            identical = first.field.subfields == second.field.subfields
            yield fault(second.field, [(second.field, None)] if identical else None)


@rule("heading-for-co-author", ANALYTIC)
def heading_for_co_author(facts: Facts) -> Iterator[Fault]:
    for first, second in _same_expressions(facts):
        if first.name_key == second.name_key or not (first.name_key and second.name_key):
            continue
        # Two authors may each have written an Antigona; the description then lists both.
        listed = [*facts.noted_titles, *facts.indexed_titles]
        if (first.ids and second.ids and first.ids != second.ids) or second.is_music:
            continue
        if (
            second.key in words("generic_titles")
            or sum(contains(t, second.key) for t in listed) > 1
        ):
            continue
        if facts.listed_works < len(facts.contained_works):
            yield fault(second.field, title=second.title)


@rule("analytic-entries-missing", NO_COLLECTIVE_TITLE)
def analytic_entries_missing(facts: Facts) -> Iterator[Fault]:
    if facts.is_book and not facts.analytics and not facts.indexed_titles:
        yield fault("700" if facts.names else "730")
