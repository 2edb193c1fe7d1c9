"""Rules for a translation's original title: in 130/240 by preference, in 765 by exception."""

import re
from collections.abc import Iterator

from pymarc import Field

from titulka.checker.facts import FROM_ORIGINAL, NOT_GIVEN, Facts
from titulka.checker.heading import main_key, with_indicators
from titulka.checker.registry import Change, Fault, fault, rule
from titulka.checker.words import has_only_roles, words
from titulka.core.fields import make_field
from titulka.core.languages import adverb, without_any_article
from titulka.core.page_text import has_stray_marks
from titulka.core.text import fold, plain
from titulka.core.uniform import UniformTitle, bare, split_alternative, title_key

_RETIRED_NOTE = re.compile(r"naz\w* orig\w* (?:v \w+ |na \w+ )?(?:neuveden|neni uveden)")
# A subtitle, a part or a volume number, or words that run on: a person must pick the title out.
_MORE_THAN_A_TITLE = re.compile(r"[:;=/(\[<]|[.,?!] | - |\s\d{1,2}$")
_VOLUME = re.compile(r"\s\d{1,2}$")
_MOST_WORDS = 10


@rule("retired-original-note", NOT_GIVEN)
def retired_original_note(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("500"):
        for _, note in field.subfields:
            if "uveden" in note and _RETIRED_NOTE.match(fold(note)):
                yield fault(field)


def _names_its_works(facts: Facts) -> bool:
    return bool(facts.uniform_titles or facts.analytics)


@rule("uniform-title-missing", "041", FROM_ORIGINAL)
def uniform_title_missing(facts: Facts) -> Iterator[Fault]:
    if _names_its_works(facts) or facts.fields("765") or not facts.is_book:
        return
    if facts.is_translation or facts.names_an_original:
        yield fault("240" if facts.main_entry else "130")


@rule("original-title-only-in-765", "765")
def original_title_only_in_765(facts: Facts) -> Iterator[Fault]:
    if _names_its_works(facts) or not facts.is_book or facts.intermediate_languages:
        return
    fields = [field for field in facts.fields("765") if "i" not in field and "t" in field]
    if fields:
        tag = "240" if facts.main_entry else "130"
        fix = _as_uniform_title(fields[0], tag, facts) if facts.rewrites_old_practice else None
        yield fault(fields[0], fix, tag=tag)


def _as_uniform_title(field: Field, tag: str, facts: Facts) -> list[Change]:
    """The move to 130/240, where the 765 is plainly the whole title of the one original."""
    title_field, title = facts.title_field, bare(field.get("t") or "")
    if len(facts.fields("765")) > 1 or not _holds_only_title(field):
        return []
    if len(facts.original_languages) != 1 or len(facts.languages) != 1 or not facts.is_translation:
        return []
    language = adverb(facts.languages[0])
    if language is None or fold(field.get("9") or language) != fold(language):
        return []
    if title_field is None or "n" in title_field or "p" in title_field:
        return []
    if (
        facts.later_titles
        or facts.fields("505", "740")
        or title_key(title) in words("generic_titles")
    ):
        return []
    if not fold(title) or _MORE_THAN_A_TITLE.search(title) or split_alternative(title)[1]:
        return []
    if has_stray_marks(title):
        return []
    # A sure article has been dropped by now; a doubtful one is for the cataloguer.
    if without_any_article(title) != title or _is_from_another_language(facts):
        return []
    if len(title.split()) > _MOST_WORDS or _VOLUME.search(bare(facts.title)):
        return []
    if not _has_right_main_entry(facts):
        return []
    subfields = UniformTitle(plain(title), language=language).subfields()
    changes: list[Change] = [(field, make_field(tag, "10" if tag == "240" else "0 ", subfields))]
    if tag == "130" and title_field.indicator1 != "1":
        changes.append((title_field, with_indicators(title_field, "1" + title_field.indicator2)))
    return changes


def _has_right_main_entry(facts: Facts) -> bool:
    """Under the rule of three, a work of four authors had none; it is not anonymous for that."""
    if facts.main_entry:
        return not has_only_roles(facts.main_entry, "contributors")
    return "aut" not in facts.values("700", "4") and "et al" not in facts.responsibility


def _is_from_another_language(facts: Facts) -> bool:
    """Whether the description speaks of a translation or version that this one was made from."""
    text = fold(" ".join([facts.responsibility, *facts.values("500", "a")]))
    return bool(re.search(r"\b(?:ze?|podle) \w+ (?:prekladu|prekl|verze)\b", text))


def _holds_only_title(field: Field) -> bool:
    return [code for code, _ in field.subfields if code != "9"] == ["t"]


def _has_reason(field: Field, facts: Facts) -> bool:
    """An indirect translation, or a part described under the title of its whole."""
    in_parts = facts.title_field is not None and "p" in facts.title_field
    return "i" in field or in_parts or bool(facts.intermediate_languages)


@rule("765-redundant", "765")
def redundant_765(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("765") if facts.uniform_titles else ():
        title, heading = field.get("t") or "", facts.uniform_titles[0]
        if _has_reason(field, facts) or not facts.is_book or set(heading.codes) & set("np"):
            continue
        if heading.key and main_key(title) == heading.key:
            # A subtitle or an ISBN would be lost with the field.
            lossless = _holds_only_title(field) and title_key(title) == title_key(heading.title)
            yield fault(field, [(field, None)] if lossless else None, tag=heading.tag)


@rule("765-beside-analytic", "765")
def original_beside_analytic(facts: Facts) -> Iterator[Fault]:
    works = {heading.key: heading for heading in reversed(facts.analytics) if heading.key}
    for field in facts.fields("765") if works else ():
        title = field.get("t") or ""
        if same := works.get(main_key(title)):
            lossless = _holds_only_title(field) and title_key(title) == title_key(same.title)
            yield fault(field, [(field, None)] if lossless else None, tag=same.tag)


@rule("765-without-translation", "765")
def original_without_translation(facts: Facts) -> Iterator[Fault]:
    if any(field.indicator1 == "0" for field in facts.fields("041")) and not facts.is_translation:
        yield from map(fault, facts.fields("765"))
