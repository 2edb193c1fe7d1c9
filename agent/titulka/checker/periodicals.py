"""Rules for the title authority records of periodicals; other authority records are let be."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from pymarc import Field, Record

from titulka.checker.heading import rebuilt
from titulka.checker.registry import Fault, FindInAuthority, authority_rule, fault
from titulka.core.fields import format_subfields, make_field
from titulka.core.periodicals import (
    Form,
    PeriodicalTitle,
    form_of_term,
    frequency_term,
    generic_word,
    in_guideline_order,
    in_plural,
    word_from,
)
from titulka.core.text import fold
from titulka.core.uniform import bare, punctuate

_RECOGNISED_BY = ("130", "380", "678")
_DESCRIBES_PERIODICAL = re.compile(r"\b(?:casopis|noviny|tydenik|mesicnik|periodik|vychaz)")
# A year, perhaps with month and day, in ISO 8601 or with EDTF's marks of doubt.
_DATE = re.compile(r"\d\d(?:[\dXux]{2}(?:-?(?:0\d|1[0-2])(?:-?\d\d)?)?)?[?~%]?|\[[\d.,-]+\]")
_ADDRESS = re.compile(r"https?://")
_VISITED = re.compile(r", cit\. ?\d{1,2}\. ?\d{1,2}\. ?\d{4}")


def _terms(record: Record) -> list[str]:
    return [term for field in record.get_fields("380") for term in field.get_subfields("a")]


def _title(field: Field) -> PeriodicalTitle:
    return PeriodicalTitle.parse(bare(field.get("a") or ""))


def is_periodical(record: Record) -> bool:
    """Whether an authority record is a magazine's or a newspaper's."""
    heading = record.get("130")
    if heading is None or not heading.get("a") or heading.get_subfields(*"lvxyz"):
        return False
    title, terms = _title(heading), _terms(record)
    if title.form:
        return True
    if word_from("other_forms", " ".join(title.qualifiers)):
        return False
    if terms:
        return any(form_of_term(term) or frequency_term(term) for term in terms)
    word = generic_word(title.title)
    if word and word_from("ambiguous_words", word):
        notes = " ".join(field.value() for field in record.get_fields("678"))
        return bool(_DESCRIBES_PERIODICAL.search(fold(notes)))
    return bool(word)


def _periodical_rule(code: str, *tags: str) -> Callable[[FindInAuthority], FindInAuthority]:
    def register(find: FindInAuthority) -> FindInAuthority:
        def for_periodicals(record: Record) -> Iterable[Fault]:
            return find(record) if is_periodical(record) else ()

        return authority_rule(code, *_RECOGNISED_BY, *tags)(for_periodicals)

    return register


# A heading is never fixed: bibliographic records that use it would be left behind.


@_periodical_rule("periodical-qualifier-missing")
def qualifier_missing(record: Record) -> Iterator[Fault]:
    title = _title(record["130"])
    if title.form or generic_word(title.title) or word_from("undecided_words", title.title):
        return
    stated: Form | None = next(filter(None, map(form_of_term, _terms(record))), None)
    forms: tuple[Form, ...] = (stated,) if stated else ("časopis", "noviny")
    headings = (PeriodicalTitle(title.title, form, title.qualifiers).preferred for form in forms)
    yield fault(record["130"], expected=" / ".join(headings))


@_periodical_rule("periodical-qualifier-redundant")
def qualifier_redundant(record: Record) -> Iterator[Fault]:
    title = _title(record["130"])
    if title.form and (word := generic_word(title.title)):
        yield fault(record["130"], word=word, expected=title.preferred)


@_periodical_rule("periodical-qualifier-miswritten", "430")
def qualifier_miswritten(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("130", "430"):
        title, given = _title(field), bare(field.get("a") or "")
        # A variant in another language may carry that language's qualifier.
        is_ours = field.tag == "130" or (title.form and title.form in given)
        if is_ours and title.written != given:
            yield fault(field, expected=title.written)


@_periodical_rule("periodical-part-miswritten")
def part_miswritten(record: Record) -> Iterator[Fault]:
    field = record["130"]
    pairs = [(code, value) for code, value in field.subfields if code in "anp"]
    if len(pairs) == 1:
        return
    ordered = sorted(pairs, key=lambda pair: pair[0] != "a")
    # A second $a is a part under the wrong code.
    parts = [("p" if code == "a" else code, bare(value)) for code, value in ordered[1:]]
    expected = punctuate([("a", bare(ordered[0][1])), *parts])
    if pairs[:-1] != expected[:-1] or pairs[-1][0] != expected[-1][0]:
        yield fault(field, expected=format_subfields(expected))


@_periodical_rule("periodical-dates-invalid", "046")
def dates_invalid(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("046"):
        dates = sorted((code, value.strip()) for code, value in field.subfields if code in "klr")
        years = [value[:4] for _, value in dates if re.match(r"\d{4}", value)]
        repeated = any(count > 1 for count in Counter(code for code, _ in dates).values())
        if repeated or years != sorted(years) or not all(_DATE.fullmatch(v) for _, v in dates):
            yield fault(field)


@_periodical_rule("periodical-place-subfield", "370")
def place_subfield(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("370"):
        # $a and $b are a person's birth and death; $c, $e and $f may mean what they say.
        if field.get_subfields("a", "b"):
            pairs = [("g" if code in "ab" else code, value) for code, value in field.subfields]
            yield fault(field, rebuilt(field, pairs))


@_periodical_rule("periodical-form-terms")
def form_terms(record: Record) -> Iterator[Fault]:
    fields, terms = record.get_fields("380"), _terms(record)
    expected = in_guideline_order(map(in_plural, terms))
    form = _title(record["130"]).form
    if terms and form and not any(map(form_of_term, terms)):
        expected.insert(0, in_plural(form))
    if expected == terms:
        return
    pairs = [("a", term) for term in expected]
    is_plain = len(fields) == 1 and len(fields[0].subfields) == len(terms)
    mended = rebuilt(fields[0], pairs) if is_plain else None
    yield fault(fields[0], mended, expected=format_subfields(pairs))


@_periodical_rule("periodical-reference-unmarked", "430")
def reference_unmarked(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("430"):
        if "o" not in field.get_subfields("0"):
            yield fault(field, rebuilt(field, [*field.subfields, ("0", "o")]))


@_periodical_rule("periodical-relationship-incomplete", "500", "510")
def relationship_incomplete(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("500", "510"):
        if "t" in field:  # a related work has no role
            continue
        missing = [] if (field.get("w") or "").startswith("r") else ["$w r"]
        missing += [f"${code}" for code in "i4" if not field.get(code)]
        if missing:
            only_marker = missing == ["$w r"] and "w" not in field
            mended = rebuilt(field, [("w", "r"), *field.subfields]) if only_marker else None
            yield fault(field, mended, missing=", ".join(missing))


@_periodical_rule("periodical-source-address", "670")
def source_address(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("670"):
        if "u" in field or _ADDRESS.search(field.value()):
            yield fault(field)


@_periodical_rule("periodical-source-undated", "670")
def source_undated(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("670"):
        citation = field.get("a") or ""
        if citation.startswith("www") and not _VISITED.search(citation):
            yield fault(field)


@_periodical_rule("periodical-link-miscoded", "856")
def link_miscoded(record: Record) -> Iterator[Fault]:
    for field in record.get_fields("856"):
        if not _ADDRESS.match(field.get("u") or ""):
            continue
        marked = "N" in field.get_subfields("4")
        if field.indicator1 + field.indicator2 != "42" or not marked:
            pairs = [*field.subfields, *([] if marked else [("4", "N")])]
            yield fault(field, make_field("856", "42", pairs))
