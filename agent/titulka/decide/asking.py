"""Whether a second witness is worth asking: the model, or the live sources."""

from pymarc import Record

from titulka.decide.readers import Decided
from titulka.identify.resource import Resource
from titulka.identify.works import Identified


def needs_model(model_for: str, resource: Resource, decided: Decided, has_pages: bool) -> bool:
    """`decided` is what the pattern reader alone arrived at."""
    if not resource.works:
        return False  # not a book, or one without a title
    if model_for == "open":
        return bool(decided.questions) or any(p.status == "review" for p in decided.proposals)
    if model_for == "all":
        return True
    has_sign = bool(decided.proposals or decided.questions)
    return (has_pages or has_sign) and not _is_settled_by_records(resource, decided)


def needs_live_sources(resource: Resource, decided: Decided) -> bool:
    """Whether the local files left an original open, or a heading without its id."""
    works = [*resource.works, *(each for _, each in resource.related)]
    return (
        bool(decided.open_points)
        or any(map(_lacks_record, works))
        or any(p.action == "add" and p.status == "review" for p in decided.proposals)
    )


def may_hide_translation(draft: Record) -> bool:
    """Whether the draft lacks the parts that would show a translation, so that only a record can."""
    title = draft.get("245")
    return not (title and "c" in title and draft.get_fields("260", "264"))


def _lacks_record(each: Identified) -> bool:
    work = each.work
    has_heading = work.treatment == "independent" or (
        work.treatment == "whole" and bool(each.translated or work.conventional or work.chosen_id)
    )
    has_records = bool(each.expressions) and all(one.record for one in each.expressions)
    return has_heading and not has_records


def _is_settled_by_records(resource: Resource, decided: Decided) -> bool:
    added = (p for p in decided.proposals if p.action == "add" and p.tag != "041")
    return (
        all(each.basis and each.basis.is_tied and not each.basis.doubt for each in resource.works)
        and all(proposal.status == "confirmed" for proposal in added)
        and not decided.questions
    )
