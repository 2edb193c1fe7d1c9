"""The uniform titles that convention sets, checked against the authority file."""

from dataclasses import replace

from titulka.core import bible
from titulka.core.lookup import AuthorityLookup
from titulka.core.messages import tr
from titulka.core.reading import ConventionalTitle, Work
from titulka.core.text import fold, plain
from titulka.core.uniform import Pair, UniformTitle
from titulka.identify import authority
from titulka.identify.basis import Basis
from titulka.identify.stated import uniform_wording


def by_convention(convention: ConventionalTitle, work: Work, authorities: AuthorityLookup) -> Basis:
    uniform = convention.uniform
    if work.kind == "treaty" and work.original:
        uniform = replace(uniform, title=uniform_wording(uniform.title, work.original.language))
    doubt = convention.doubt
    if convention.certainty not in ("stated", "supplied") and not doubt:
        doubt = tr("Je to správný unifikovaný název?", "Is this the right uniform title?")
    # A record settles what a law or a report is called, but not whether a book is the Bible.
    official = work.kind in ("law", "treaty", "annual_report")
    tied = authority.by_printed_title(work, authorities) if official else None
    if tied and not tied.doubt:
        return tied
    if named := _by_name_of_bible_part(uniform, work, authorities):
        return replace(named, doubt=doubt, evidence=[*convention.evidence, *named.evidence])
    found = authority.by_uniform_title(uniform, work, authorities)
    if found is None and work.kind in ("law", "treaty"):
        found = authority.by_uniform_title(UniformTitle(uniform.title), work, authorities) or tied
    if found is None:
        doubt = doubt or _doubt_of_bible_part(uniform)
        return Basis(
            "convention", _composed(uniform, work), doubt=doubt, evidence=convention.evidence
        )
    settled = work.kind in ("law", "treaty", "manuscript") and convention.certainty != "recalled"
    return replace(
        found,
        doubt=found.doubt or (None if settled else doubt),
        shows_translation=bool(tied and tied.shows_translation),
        evidence=[*convention.evidence, *found.evidence],
    )


def _composed(uniform: UniformTitle, work: Work) -> list[Pair]:
    title = [(code, plain(value)) for code, value in uniform.subfields()]
    if work.kind == "manuscript" and uniform.title == "Rukopis":
        title[0] = ("k", title[0][1])  # `Rukopis` is a form subheading, not a title
    return title


def _bible_part(uniform: UniformTitle) -> str | None:
    return dict(uniform.parts).get("p") if uniform.title == "Bible" else None


def _by_name_of_bible_part(
    uniform: UniformTitle, work: Work, authorities: AuthorityLookup
) -> Basis | None:
    """The record that has the part's printed name; it would lose a version or a selection."""
    if not _bible_part(uniform) or uniform.version or uniform.form:
        return None
    named = authority.by_printed_title(work, authorities)
    return named if named and not named.doubt and named.main_title == "Bible." else None


def _doubt_of_bible_part(uniform: UniformTitle) -> str | None:
    book = _bible_part(uniform)
    if not book or bible.is_confirmed(book):
        return None
    return tr(
        f"Má tato část Bible v souboru autorit název „{book}“?",
        f'Does the authority file call this part of the Bible "{book}"?',
    )


def by_czech_title(work: Work) -> Basis | None:
    """For Greek classics, and anonymous works in other scripts."""
    if work.languages[:1] != ["cze"] or not fold(work.title):
        return None
    doubt = tr(
        "Toto dílo se zapisuje pod vžitým českým názvem, nikoli pod názvem originálu. Je to tento?",
        "This work goes under its usual Czech title rather than the original one. Is it this?",
    )
    title = uniform_wording(work.search_title or work.title, "cze")
    return Basis("printed", [("a", title)], doubt=doubt, evidence=work.evidence)
