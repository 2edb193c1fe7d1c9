"""Rules for persons and bodies: their role codes, and who makes the main entry."""

from collections.abc import Iterator
from functools import cache

from titulka.checker.facts import ODD_NAME, RDA, Facts
from titulka.checker.heading import with_value
from titulka.checker.registry import Fault, fault, rule
from titulka.checker.words import has_only_roles, mentions, names_contributor, opens_with
from titulka.core.resources import code_table


@cache
def _role_codes() -> frozenset[str]:
    return frozenset(code_table("relators")["codes"].split())


@rule("role-code-unknown", ODD_NAME)
def role_code_unknown(facts: Facts) -> Iterator[Fault]:
    known = _role_codes()
    for field in facts.names:
        for position, (code, value) in enumerate(field.subfields):
            if code == "4" and value not in known and not value.startswith("http"):
                tidy = value.strip(" .,;").lower()
                yield fault(
                    field, with_value(field, position, tidy) if tidy in known else None, found=value
                )


@rule("role-code-missing", RDA)
def role_code_missing(facts: Facts) -> Iterator[Fault]:
    for field in facts.names:
        # A meeting's $e is a subordinate unit; its role is in $j.
        if "4" not in field and ("j" if field.tag[1:] == "11" else "e") not in field:
            yield fault(field)


@rule("contributor-as-main-entry", ODD_NAME)
def contributor_as_main_entry(facts: Facts) -> Iterator[Fault]:
    return (fault(field) for field in facts.fields("100") if has_only_roles(field, "contributors"))


@rule("author-without-main-entry", RDA)
def author_without_main_entry(facts: Facts) -> Iterator[Fault]:
    if facts.main_entry or facts.headings or facts.later_titles or facts.fields("505"):
        return
    byline = facts.responsibility.split(" ; ")[0]
    if not facts.is_book or names_contributor(byline) or "edt" in facts.values("700", "4"):
        return
    for field in facts.fields("700"):
        if "aut" in field.get_subfields("4") and mentions(byline, field.get("a") or ""):
            yield fault("100", name=(field.get("a") or "").strip(" ,."))
            return


@rule("publisher-as-main-entry", "110")
def publisher_as_main_entry(facts: Facts) -> Iterator[Fault]:
    for field in facts.fields("110"):
        if has_only_roles(field, "publishers") and not opens_with(facts.title, "annual_reports"):
            yield fault(field)


@rule("corporate-main-entry-missing", "710")
def corporate_main_entry_missing(facts: Facts) -> Iterator[Fault]:
    if not facts.main_entry and opens_with(facts.title, "annual_reports"):
        yield fault("110")
