"""The uniform title that follows from the original title which the book states."""

import re
from dataclasses import replace

from titulka.core.languages import (
    drop_article,
    language_of_title,
    without_any_article,
)
from titulka.core.lookup import Authority, AuthorityLookup
from titulka.core.messages import tr
from titulka.core.reading import FoundTitle, Work
from titulka.core.resources import code_table
from titulka.core.text import capitalised, plain
from titulka.core.uniform import UniformTitle, bare, split_alternative
from titulka.identify import authority
from titulka.identify.basis import Basis
from titulka.identify.records import candidate_of


def uniform_wording(title: str, language: str | None) -> str:
    """A title as a uniform title has it: no article, no alternative title, plain characters."""
    main = split_alternative(plain(title))[0]
    return capitalised(bare(drop_article(main, language_of_title(main, language))))


def by_stated_original(original: FoundTitle, work: Work, authorities: AuthorityLookup) -> Basis:
    basis = _whole_work(original, work, authorities)
    parts = (("n", original.numbering),) if original.numbering else ()
    if not (parts or original.selection):
        return basis
    title = bare(basis.main_title)
    part = UniformTitle(title, parts=parts, form="Výběr" if original.selection else None)
    if found := authority.by_uniform_title(part, work, authorities):
        evidence = [*original.evidence, *found.evidence]
        return replace(found, doubt=basis.doubt or found.doubt, evidence=evidence)
    # The whole's record gives the title its form, but its id does not belong to a part.
    return replace(basis, origin="original", title=part.subfields(), record=None, candidates=[])


def _whole_work(original: FoundTitle, work: Work, authorities: AuthorityLookup) -> Basis:
    language = original.language or work.original_language
    title = uniform_wording(original.usual or original.text, language)
    doubt = original.doubt
    if original.certainty not in ("stated", "supplied") and not doubt:
        doubt = tr(
            f"Název „{title}“ kniha nedokládá. Je to její originál?",
            f'The book does not bear out the title "{title}". Is it the original?',
        )
    if found := authority.by_title(title, work, authorities):
        return replace(
            found, doubt=doubt or found.doubt, evidence=[*original.evidence, *found.evidence]
        )
    if original.certainty != "supplied" and (close := _misprinted(title, work, authorities)):
        found = near_miss(close)
        return replace(found, evidence=[*original.evidence, *found.evidence])
    doubt = doubt or _doubt_of_form(title, original, work)
    return Basis("original", [("a", title)], doubt=doubt, evidence=original.evidence)


def _misprinted(title: str, work: Work, authorities: AuthorityLookup) -> list[Authority]:
    """Records with nearly this title, but not other volumes, which differ by their number."""
    numbers = re.findall(r"\d+", title)
    close = authority.near(title, work, authorities)
    return [record for record in close if re.findall(r"\d+", record.title_part[0][1]) == numbers]


def _doubt_of_form(title: str, original: FoundTitle, work: Work) -> str | None:
    """What keeps a title with no authority record from being the uniform title as it stands."""
    language = original.language or work.original_language
    if not language and without_any_article(title) != title:
        return tr(
            f"Jazyk originálu není znám. Je první slovo názvu „{title}“ člen?",
            f'The original\'s language is unknown. Is the first word of "{title}" an article?',
        )
    if work.creators or original.certainty != "stated":
        return None
    if work.original_language in code_table("scripts")["other_scripts"]:
        return tr(
            "Anonymní dílo v jiném písmu má mít vžitý český název. Pod jakým názvem se má zapsat?",
            "An anonymous work in another script takes its usual Czech title. What title should it go under?",
        )
    return None


def near_miss(records: list[Authority]) -> Basis:
    doubt = tr(
        "Autoritní záznam má název podobný, ale ne stejný. Jde o totéž dílo?",
        "The authority record's title is similar, but not the same. Is it the same work?",
    )
    return replace(
        authority.basis_in(records[0]), doubt=doubt, candidates=list(map(candidate_of, records))
    )
