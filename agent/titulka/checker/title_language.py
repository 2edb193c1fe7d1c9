"""Rules for $l, and for its agreement with 041 and 008."""

from collections.abc import Iterator
from functools import cache

from titulka.checker.facts import ANALYTIC, HEADING, Facts
from titulka.checker.heading import Heading, with_value
from titulka.checker.registry import Fault, fault, rule
from titulka.core.fields import coded_languages, fixed_language
from titulka.core.languages import adverb, code_for, same_language
from titulka.core.resources import code_table
from titulka.core.text import capitalised, fold


@cache
def _spellings() -> dict[str, str]:
    """What $l should read, by the key of each way of naming a language."""
    table = code_table("languages")
    spellings: dict[str, str] = {}
    for code, (czech, english) in table["names"].items():
        spellings |= {code: czech, fold(english): czech}
        if (key := fold(czech)).endswith(("sky", "cky")):
            # The noun and the adjective: Česky → čeština, český; Německy → němčina.
            spellings[key[:-3] + ("stina" if key.endswith("sky") else "ctina")] = czech
    spellings |= {"nemcina": "Německy", "latina": "Latinsky"}
    adverbs = [names[0] for names in table["names"].values()] + list(table["variants"])
    return spellings | {fold(name): name for name in adverbs}


def spelt(name: str) -> str | None:
    """A language as $l spells it; an adverb that the table lacks is taken on trust."""
    if known := _spellings().get(fold(name)):
        return known
    return capitalised(name.lower()) if name.lower().endswith(("sky", "cky")) else None


def _single_languages(facts: Facts) -> Iterator[Heading]:
    return (h for h in facts.headings if h.language and not h.combines_languages)


@rule("language-spelling", HEADING)
def language_spelling(facts: Facts) -> Iterator[Fault]:
    for heading in _single_languages(facts):
        expected = spelt(heading.language)
        if expected and expected != heading.language:
            position, _, value = heading.elements[heading.codes.index("l")]
            mended = with_value(heading.field, position, value.replace(heading.language, expected))
            yield fault(heading.field, mended, found=heading.language, expected=expected)


@rule("language-unknown", HEADING)
def language_unknown(facts: Facts) -> Iterator[Fault]:
    for heading in _single_languages(facts):
        if not spelt(heading.language):
            yield fault(heading.field, found=heading.language)


@rule("language-missing", "130", "240")
def language_missing(facts: Facts) -> Iterator[Fault]:
    for heading in facts.uniform_titles:
        if "l" in heading.codes or facts.is_music or heading.is_music:
            continue
        said = not facts.fields("041") and facts.names_an_original
        if (facts.is_translation or said) and len(facts.languages) == 1:
            yield fault(heading.field, expected=adverb(facts.languages[0]) or "…")


@rule("analytic-language-missing", ANALYTIC)
def analytic_language_missing(facts: Facts) -> Iterator[Fault]:
    # Some of the works may be originals, so only a record with no $l at all is suspect.
    if any("l" in heading.codes or heading.is_music for heading in facts.headings):
        return
    if facts.is_book and facts.is_translation and not facts.uniform_titles:
        yield fault(facts.analytics[0].field)


@rule("language-disagrees", HEADING)
def language_disagrees(facts: Facts) -> Iterator[Fault]:
    headings = [each for each in _single_languages(facts) if each.is_main or each.is_analytic]
    if not headings or not facts.languages or "mul" in coded_languages(facts.record, "a"):
        return
    # Sung text, summaries, librettos and supplements may each have a heading.
    others = {sub: coded_languages(facts.record, sub) for sub in "bdegj"}
    for heading in headings:
        if (code := code_for(spelt(heading.language) or "")) is None:
            continue
        subs = "dj" if heading.is_main else "bdegj"
        coded = facts.languages + [other for sub in subs for other in others[sub]]
        # The table cannot tell what an unlisted code, such as Middle High German's, is called.
        if all(adverb(other) and not same_language(code, other) for other in coded):
            yield fault(heading.field, found=heading.language, coded=", ".join(facts.languages))


@rule("language-on-original", HEADING)
def language_on_original(facts: Facts) -> Iterator[Fault]:
    for heading in _single_languages(facts):
        code = code_for(heading.language)
        if code is None or heading.is_bible or not (heading.is_main or heading.is_analytic):
            continue
        untranslated = any(field.indicator1 == "0" for field in facts.fields("041"))
        if facts.original_languages == [code] or (untranslated and not facts.is_translation):
            yield fault(heading.field, found=heading.language)


@rule("041-disagrees-with-008", "041")
def codes_disagree(facts: Facts) -> Iterator[Fault]:
    fixed = fixed_language(facts.record)
    if fixed is None or fixed in facts.values("041", "a"):
        return
    coded = coded_languages(facts.record, "a")
    if coded and fixed not in coded + coded_languages(facts.record, "d"):
        yield fault(facts.fields("041")[0], coded=", ".join(coded), fixed=fixed)
