"""The contents note 505, and the uncontrolled titles 740."""

from collections.abc import Sequence

from pymarc import Field, Record

from titulka.compose.headings import case_note
from titulka.compose.proposals import propose
from titulka.core.fields import make_field
from titulka.core.languages import drop_article, language_of_title
from titulka.core.messages import tr
from titulka.core.reading import Reading, Work
from titulka.core.suggestion import Proposal
from titulka.core.text import fold, plain
from titulka.core.uniform import Pair, split_alternative, title_key
from titulka.identify.works import Identified


def _without_article(title: str, work: Work) -> str:
    text = plain(title)
    return drop_article(text, language_of_title(text, next(iter(work.languages), None)))


def _in_heading(title: str, each: Identified) -> bool:
    """Whether the work's analytic entry already makes this title searchable."""
    if each.work.treatment != "independent" or each.basis is None:
        return False
    return title_key(each.basis.main_title) == title_key(title)


def _needs_searchable_note(each: Identified) -> bool:
    work = each.work
    if work.treatment == "independent":
        return not _in_heading(split_alternative(work.title)[0], each)
    return work.treatment == "searchable"


def is_searchable(works: Sequence[Identified]) -> bool:
    """505 $t, unless every title is in a heading, unimportant, or unfit for an index."""
    unfit = any(each.work.tied_to == "titles" or each.work.treatment == "extra" for each in works)
    return not unfit and any(map(_needs_searchable_note, works))


def compose_505(works: Sequence[Identified], reading: Reading, draft: Record) -> list[Proposal]:
    if not works or not reading.collective_title:
        return []
    searchable = is_searchable(works)
    drafted = draft.get_fields("505")
    if drafted and _keeps_drafted_note(drafted, searchable, works, reading):
        return []
    first = "2" if reading.partial_contents else "0"
    listed = [each.work for each in works]
    field = (
        make_field("505", first + "0", _enhanced(listed))
        if searchable
        else make_field("505", first + " ", [("a", _basic(listed))])
    )
    return [
        propose(
            field,
            _reason_for_note(listed, searchable)
            + case_note(any(work.case_guessed for work in listed)),
            ["contents-note-form", "independent-work-or-part"],
            [item for work in listed for item in work.evidence[:1]],
            doubt=next((work.doubt for work in listed if work.doubt), None),
            replaces=drafted[0] if drafted else None,
        )
    ]


def _keeps_drafted_note(
    drafted: list[Field], searchable: bool, works: Sequence[Identified], reading: Reading
) -> bool:
    if len(drafted) > 1 or ("t" in drafted[0]) == searchable:
        return True
    if reading.reader == "cataloguer":
        return False
    # The cataloguer's $t does no harm, and an unidentified translation gains nothing by it.
    identified = all(each.basis or each.work.treatment == "note" for each in works)
    return not (searchable and identified)


def _reason_for_note(works: Sequence[Work], searchable: bool) -> str:
    if searchable and any(work.treatment == "independent" for work in works):
        return tr(
            "Názvy na prameni popisu se liší od záhlaví, proto mají být vyhledatelné v $t.",
            "The printed titles differ from the headings, so they are made searchable in $t.",
        )
    if not searchable and any(work.treatment in ("independent", "extra") for work in works):
        return tr(
            "Vyhledatelné podoby názvů jsou ve vedlejších záhlavích, proto stačí $a.",
            "The added entries hold the searchable forms of the titles, so $a is enough.",
        )
    return works[0].reason


def _basic(works: Sequence[Work]) -> str:
    entries = []
    for work in works:
        entry = f"{work.numbering}, {work.title}" if work.numbering else work.title
        entries.append(f"{entry} / {work.responsibility}" if work.responsibility else entry)
    return plain(" -- ".join(entries))


def _enhanced(works: Sequence[Work]) -> list[Pair]:
    subfields: list[Pair] = []
    for work in works:
        if subfields:
            subfields[-1] = (subfields[-1][0], subfields[-1][1] + " --")
        if work.numbering:
            subfields.append(("g", plain(work.numbering) + ","))
        title = _without_article(work.title, work)
        if work.responsibility:
            subfields += [("t", title + " /"), ("r", plain(work.responsibility))]
        else:
            subfields.append(("t", title))
    return subfields


def compose_740(
    works: Sequence[tuple[int, Identified]], reading: Reading, draft: Record
) -> list[Proposal]:
    """Titles that should be searchable and that neither 245 $a, 505 $t nor a heading holds."""
    in_note = reading.collective_title and is_searchable([each for _, each in works])
    present = {title_key(field.get("a") or "") for field in draft.get_fields("740", "246")}
    present |= {fold(field.get("a") or "") for field in draft.get_fields("740")}
    proposals = []
    for order, (position, each) in enumerate(works):
        work = each.work
        if work.treatment == "note":
            continue
        main, alternative = split_alternative(work.search_title or work.title)
        is_title_proper = order == 0 and not reading.collective_title
        indexed = is_title_proper or (in_note and not work.search_title) or _in_heading(main, each)
        titles = [] if indexed else [main]
        if alternative and not is_title_proper:
            titles.append(alternative)
        for title in titles:
            if title_key(title) not in present:
                present.add(title_key(title))
                proposals.append(_uncontrolled(title, title is alternative, work, position))
    return proposals


def _uncontrolled(title: str, is_alternative: bool, work: Work, position: int) -> Proposal:
    field = make_field("740", "02", [("a", _without_article(title, work))])
    if is_alternative:
        reason = tr(
            "Alternativní název obsaženého díla.", "The alternative title of a contained work."
        )
    else:
        reason = tr(
            "V této podobě by název jinak nebyl vyhledatelný.",
            "The title could not otherwise be searched in this form.",
        )
    return propose(
        field,
        reason,
        ["uncontrolled-title-740"],
        work.evidence[:1],
        doubt=work.doubt,
        work=position,
    )
