"""Rules for authority ids in $7: their shape, their kind, and what the index says of them."""

import re
from collections.abc import Iterator
from typing import Literal

from pymarc import Field

from titulka.checker.facts import HEADING, INDEXED, ODD_NAME, Facts
from titulka.checker.heading import Heading, main_key, rebuilt
from titulka.checker.registry import Fault, fault, rule
from titulka.checker.title_language import spelt
from titulka.core.fields import format_subfields
from titulka.core.lookup import NATIONAL_ID, Authority, Creator
from titulka.core.text import fold, similarity
from titulka.core.uniform import Pair, bare, split_heading, title_key

_WORK = re.compile(r"(aun|kon|unn)(\d+)")
# A library's own id (`kl_us_auth*0344216`), or MARC 21's own use of $7 (`(dpeaa)…`).
_NOT_NATIONAL = re.compile(r"[*_(]")
_PREFIXES = {"00": ("aun",), "10": ("kon",), "11": ("kon", "aun")}
_TESTAMENT = re.compile(r"\b(?:[sn] z|stary zakon|novy zakon) ")


def _national_ids(field: Field) -> list[str]:
    return [
        value for code, value in field.subfields if code == "7" and NATIONAL_ID.fullmatch(value)
    ]


@rule("id-malformed", HEADING, ODD_NAME)
def id_malformed(facts: Facts) -> Iterator[Fault]:
    for field in facts.names + [heading.field for heading in facts.headings]:
        for code, value in field.subfields:
            if code != "7" or NATIONAL_ID.fullmatch(value) or _NOT_NATIONAL.search(value):
                continue
            tidy = value.strip(" .,;")
            pairs = ((c, tidy if (c, v) == (code, value) else v) for c, v in field.subfields)
            yield fault(
                field, rebuilt(field, pairs) if NATIONAL_ID.fullmatch(tidy) else None, id=value
            )


@rule("id-length", HEADING)
def id_length(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        for work in filter(None, map(_WORK.fullmatch, heading.ids)):
            if len(work[2]) not in (10, 11) and not facts.authority(heading.field):
                yield fault(heading.field, id=work[0])


@rule("name-id-in-title-heading", HEADING)
def name_id_in_title_heading(facts: Facts) -> Iterator[Fault]:
    for heading in facts.headings:
        # The national file keeps some manuscripts (`$k Rukopis`) among the corporate names.
        if heading.name_field is None or not heading.title or facts.is_verbatim(heading):
            continue
        ids = _national_ids(heading.field)
        for name_id in (value for value in ids if not _WORK.fullmatch(value)):
            # Beside the work's id it is plainly surplus; alone it may be a mistyped work's id.
            kept = (pair for pair in heading.field.subfields if pair != ("7", name_id))
            mended = rebuilt(heading.field, kept) if any(map(_WORK.fullmatch, ids)) else None
            yield fault(heading.field, mended, id=name_id)


@rule("id-wrong-kind", HEADING, ODD_NAME)
def id_wrong_kind(facts: Facts) -> Iterator[Fault]:
    for field in facts.names:
        for code, value in field.subfields:
            if code == "7" and _WORK.fullmatch(value):
                yield fault(field, id=value, expected="jk…, xx…, ko…, ge…")
    for heading in facts.headings:
        name = heading.name_field
        if name is None and heading.tag == "240":
            continue
        expected = _PREFIXES[name.tag[1:]] if name else ("unn",)
        for value in _national_ids(heading.field):
            if not value.startswith(expected) and (name is None or _WORK.fullmatch(value)):
                yield fault(heading.field, id=value, expected=f"{expected[0]}…")


def _unknown_ids(facts: Facts, fields: list[Field]) -> Iterator[Fault]:
    index = facts.authorities
    if index is not None and not index.is_sample:
        for field in fields:
            yield from (fault(field, id=i) for i in _national_ids(field) if facts.lookup(i) is None)


@rule("id-unknown", INDEXED)
def id_unknown(facts: Facts) -> Iterator[Fault]:
    return _unknown_ids(facts, [heading.field for heading in facts.headings])


@rule("name-id-unknown", INDEXED)
def name_id_unknown(facts: Facts) -> Iterator[Fault]:
    return _unknown_ids(facts, facts.names)


@rule("id-superseded", INDEXED)
def id_superseded(facts: Facts) -> Iterator[Fault]:
    for field in facts.indexed_names + [heading.field for heading in facts.headings]:
        authority = facts.authority(field)
        if authority and authority.status == "superseded":
            yield fault(field, id=authority.id, replacement=authority.replaced_by or "?")


@rule("id-of-another-heading", INDEXED)
def id_of_another_heading(facts: Facts) -> Iterator[Fault]:
    for field in facts.indexed_names:
        authority = facts.authority(field)
        if authority and not authority.title_part and not _may_be_name(field, authority):
            yield fault(field, id=authority.id, heading=format_subfields(authority.subfields))
    for heading, authority in _linked(facts):
        if _agreement(heading, authority) == "other":
            yield fault(
                heading.field, id=authority.id, heading=format_subfields(authority.subfields)
            )


@rule("heading-differs-from-authority", INDEXED)
def heading_differs_from_authority(facts: Facts) -> Iterator[Fault]:
    for heading, authority in _linked(facts):
        if _agreement(heading, authority) == "variant":
            yield fault(
                heading.field, id=authority.id, heading=format_subfields(authority.subfields)
            )


def _linked(facts: Facts) -> Iterator[tuple[Heading, Authority]]:
    """Headings with the record that their id points to; a name's id is another rule's fault."""
    for heading in facts.headings:
        authority = facts.authority(heading.field)
        if (
            authority
            and authority.title_part
            and heading.elements
            and not heading.combines_languages
        ):
            yield heading, authority


def _may_be_name(field: Field, authority: Authority) -> bool:
    """Whether the name is, or is a variant of, the authority's heading or a see-reference."""
    from titulka.core.names import same_name

    name = field.get("a") or ""
    forms = [dict(pairs).get("a", "") for pairs in (authority.subfields, *authority.references)]
    surname = fold(name.split(",")[0])
    if not surname or any(surname == fold(form.split(",")[0]) for form in forms):
        return True
    if field.tag[1:] != "00":
        # Bodies are renamed and requalified often; only a wholly different name is suspect.
        return bool(set(fold(name).split()) & set(fold(" ".join(forms)).split()))
    return any(same_name(name, form) for form in forms)


def _agreement(heading: Heading, authority: Authority) -> Literal["same", "variant", "other"]:
    ours, theirs = heading.pairs, authority.title_part
    if (
        heading.name_field
        and authority.name_part
        and not _may_be_name(heading.name_field, authority)
    ):
        return "other"
    if fold(spelt(heading.language) or heading.language) != fold(authority.language or ""):
        return "other"
    if _wording(ours) == _wording(theirs):
        return "same"
    references = (split_heading(authority.tag, pairs)[1] or pairs for pairs in authority.references)
    forms = [form for form in (theirs, *references) if form]
    return "variant" if any(_may_be_work(ours, list(form)) for form in forms) else "other"


def _wording(pairs: list[Pair]) -> list[str]:
    return [bare(value).rstrip(".") for code, value in pairs if code != "l"]


def _may_be_work(ours: list[Pair], theirs: list[Pair]) -> bool:
    """Whether two titles differ by no more than a qualifier, an ending or a slip of the pen."""

    def parts(pairs: list[Pair]) -> str:
        return _TESTAMENT.sub("", fold(" ".join(v for code, v in pairs[1:] if code in "np")))

    first, second = main_key(ours[0][1]) + " ", main_key(theirs[0][1]) + " "
    alike = first.startswith(second) or second.startswith(first) or similarity(first, second) >= 85
    return alike and similarity(parts(ours), parts(theirs)) >= 85


@rule("id-missing", INDEXED)
def id_missing(facts: Facts) -> Iterator[Fault]:
    index = facts.authorities
    if index is None:
        return
    for heading in facts.headings:
        if heading.ids or not heading.title:
            continue
        name = heading.name_field
        creator = Creator.from_heading(name.tag, name.subfields) if name else None
        matches = index.works(heading.title, creator)
        candidates = [other for m in matches if m.exact for other in index.expressions(m.authority)]
        wording = title_key(" ".join(value for _, value in heading.pairs))
        found = {
            c.id for c in candidates if title_key(" ".join(v for _, v in c.title_part)) == wording
        }
        if len(found) == 1:
            yield fault(heading.field, id=found.pop())
    for field in facts.indexed_names:
        # Without dates, the one namesake in the index may well be somebody else.
        if "7" in field or "d" not in field or field.tag[1:] != "00":
            continue
        creator = Creator.from_heading(field.tag, field.subfields)
        found = {
            match.authority.id
            for match in index.names(creator)
            if match.exact and Creator.from_heading("100", match.authority.subfields) == creator
        }
        if len(found) == 1:
            yield fault(field, id=found.pop())
