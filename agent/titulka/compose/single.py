"""The uniform title of a resource that is one work in one language."""

from pymarc import Field, Record

from titulka.compose.headings import grounds, uniform_title
from titulka.compose.proposals import propose
from titulka.core.fields import name_main_entry
from titulka.core.suggestion import Proposal
from titulka.core.text import fold
from titulka.core.uniform import split_alternative, title_key
from titulka.identify.works import Identified


def _needs_uniform_title(identified: Identified) -> bool:
    """An ordinary untranslated book under its own title needs none."""
    basis, work = identified.basis, identified.work
    if basis is None:
        return False
    if identified.translated or work.conventional or work.chosen_id:
        return True
    if basis.record is None:
        return False
    if basis.record.tag == "110":
        return True
    if basis.doubt and not work.creators:
        return False  # a title record that only shares an edited volume's title says nothing of it
    printed = (title_key(work.title), title_key(split_alternative(work.title)[0]))
    return title_key(basis.wording) not in printed


def compose_uniform_title(identified: Identified, position: int, draft: Record) -> list[Proposal]:
    basis = identified.basis
    if basis is None or not _needs_uniform_title(identified):
        return []
    expression = identified.expressions[0]
    field = uniform_title(expression, has_creator=name_main_entry(draft) is not None)
    doubt = basis.doubt or identified.work.doubt
    drafted = next(iter(draft.get_fields("130", "240")), None)
    if drafted is not None and (
        doubt or is_shortened(identified, draft) or not _improves(field, drafted)
    ):
        return []
    reason, rules, evidence = grounds(identified, expression)
    return [
        propose(
            field,
            reason,
            ["uniform-title-choice", *rules],
            evidence,
            doubt=doubt,
            replaces=drafted,
            work=position,
            candidates=basis.candidates,
        )
    ]


def is_shortened(identified: Identified, draft: Record) -> bool:
    """Whether the cataloguer's uniform title is the familiar core of a longer stated original."""
    basis = identified.basis
    if basis is None or basis.origin != "original":
        return False
    stated = title_key(basis.main_title)
    drafted = (title_key(field.get("a") or "") for field in draft.get_fields("130", "240"))
    return any(key and key != stated and f" {key} " in f" {stated} " for key in drafted)


def _improves(field: Field, drafted: Field) -> bool:
    """Whether the composed field says something that the cataloguer's does not."""
    if field.tag != drafted.tag or (field.get("7") and field.get("7") != drafted.get("7")):
        return True
    if drafted.get("7"):
        return False  # taken from an authority record that this index lacks
    title, language = (fold(field.get(code) or "") for code in "al")
    # The cataloguer may have added a qualifier to the same title.
    same_title = f"{fold(drafted.get('a') or '')} ".startswith(f"{title} ")
    return not same_title or language not in ("", fold(drafted.get("l") or ""))
