"""Added entries for contained and related works and their people, and whether 1XX stays."""

from collections.abc import Sequence

from pymarc import Field, Record

from titulka.compose.headings import added_entry, contains_label, grounds
from titulka.compose.proposals import propose, propose_removal
from titulka.core.fields import ADDED_ENTRIES, is_analytic, name_main_entry
from titulka.core.lookup import Creator
from titulka.core.messages import tr
from titulka.core.names import same_creator
from titulka.core.reading import Evidence, Name, Reading
from titulka.core.suggestion import Proposal
from titulka.core.text import fold
from titulka.core.uniform import split_heading, title_key
from titulka.identify.creators import Heading, creator_of
from titulka.identify.works import Identified


def _creator(field: Field) -> Creator:
    return Creator.from_heading(field.tag, field.subfields)


def _same_expression(first: Field, second: Field) -> bool:
    def key(field: Field) -> tuple[str, str]:
        title = split_heading(field.tag, field.subfields)[1]
        wording = " ".join(value for code, value in title if code in "atknp")
        return title_key(wording), fold(field.get("l") or "")

    if first.get("7") and first.get("7") == second.get("7"):
        return True
    anonymous = "730" in (first.tag, second.tag)
    return key(first) == key(second) and (
        anonymous or same_creator(_creator(first), _creator(second))
    )


def _doubt(each: Identified) -> str | None:
    """The first open question about the work, its title or its creator's name."""
    doubts = (part.doubt for part in (each.work, each.basis, each.name) if part)
    return next(filter(None, doubts), None)


def compose_analytics(
    works: Sequence[tuple[int, Identified]], rule: str, draft: Record, *, labels: bool
) -> list[Proposal]:
    """One entry with second indicator 2 for each expression."""
    drafted = [field for field in draft.get_fields(*ADDED_ENTRIES) if is_analytic(field)]
    complete = len(drafted) >= sum(len(each.expressions) or 1 for _, each in works)
    proposals: list[Proposal] = []
    made: list[Field] = []
    for position, each in works:
        for expression in each.expressions:
            label = contains_label(expression) if labels else None
            field = added_entry(each, expression, analytic=True, label=label)
            old = next((other for other in drafted if _same_expression(field, other)), None)
            doubt = _doubt(each)
            is_entered = old is not None or complete
            gains_id = old is not None and "7" in field and "7" not in old and not doubt
            if is_entered and not gains_id:
                continue
            if any(_same_expression(field, other) for other in made):
                continue
            made.append(field)
            reason, rules, evidence = grounds(each, expression)
            proposals.append(
                propose(
                    field,
                    f"{each.work.reason} {reason}".strip(),
                    [rule, "analytic-entries", *rules],
                    [*each.work.evidence[:1], *evidence],
                    doubt=doubt,
                    replaces=old,
                    work=position,
                    candidates=each.basis.candidates if each.basis else (),
                )
            )
    return proposals


def compose_related(relationship: str, related: Identified, draft: Record) -> list[Proposal]:
    if related.basis is None:
        return []
    expression = related.expressions[0]
    field = added_entry(related, expression, analytic=False, label=relationship or None)
    drafted = draft.get_fields(*ADDED_ENTRIES)
    if any(_same_expression(field, other) or (relationship and "i" in other) for other in drafted):
        return []
    reason, rules, evidence = grounds(related, expression)
    why = tr(
        "Související dílo, které zdroj neobsahuje.",
        "A related work, which the resource does not contain.",
    )
    return [
        propose(
            field,
            f"{why} {reason}",
            ["related-work", *rules],
            evidence,
            doubt=_doubt(related),
            candidates=related.basis.candidates,
        )
    ]


def compose_name(
    name: Name, heading: Heading, evidence: Sequence[Evidence], doubt: str | None
) -> Proposal:
    reason = tr(
        "Vyjádření má jediné záhlaví autor/název; spoluautoři, překladatelé a editoři se zapisují zvlášť.",
        "An expression has one name/title heading; co-authors, translators and editors are entered apart.",
    )
    field = heading.as_field("7", name.role)
    return propose(
        field,
        reason,
        ["co-authors-and-contributors"],
        [*evidence, *heading.evidence],
        doubt=doubt or heading.doubt,
    )


def has_plain_entry(heading: Heading, name: Name, draft: Record) -> bool:
    wanted = [_creator(heading.as_field("7", name.role)), creator_of(name)]
    fields = (
        field
        for field in draft.get_fields("100", "110", "111", "700", "710", "711")
        if "t" not in field
    )
    return any(same_creator(_creator(field), creator) for field in fields for creator in wanted)


def compose_main_entry(
    works: Sequence[Identified], reading: Reading, draft: Record
) -> list[Proposal]:
    """1XX stays only when all works share their author, or the title page joins the authors."""
    real = [each for each in works if each.work.treatment == "independent"]
    authors = [creator_of(each.work.creators[0]) if each.work.creators else None for each in real]
    drafted = name_main_entry(draft)
    rule = "main-entry-for-several-works"
    if len(real) < 2 or reading.joint_byline:
        return []
    if drafted is not None:
        if all(author is None or same_creator(author, _creator(drafted)) for author in authors):
            return []
        reason = tr(
            "Díla mají různé autory, proto záznam nemá hlavní záhlaví; první indikátor 245 pak bude 0.",
            "The works have different authors, so the record has no main entry; 245's first indicator then becomes 0.",
        )
        return [propose_removal(drafted, reason, rule)]
    first, name = authors[0], real[0].name
    if not first or not name or draft.get("130"):
        return []
    if not all(author and same_creator(author, first) for author in authors):
        return []
    reason = tr("Všechna díla mají téhož autora.", "All the works have the same author.")
    question = tr("Má být jejich autor hlavním záhlavím?", "Should their author be the main entry?")
    return [
        propose(
            name.as_field("1", "aut"), reason, [rule], real[0].work.evidence[:1], doubt=question
        )
    ]
