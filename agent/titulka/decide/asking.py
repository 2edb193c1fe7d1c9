"""Whether a second witness is worth asking: the model, or the live sources."""

from titulka.decide.readers import Decided
from titulka.identify.resource import Resource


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


def _is_settled_by_records(resource: Resource, decided: Decided) -> bool:
    added = (p for p in decided.proposals if p.action == "add" and p.tag != "041")
    return (
        all(each.basis and each.basis.is_tied and not each.basis.doubt for each in resource.works)
        and all(proposal.status == "confirmed" for proposal in added)
        and not decided.questions
    )
