"""What the decisions make of a record. It is pure, so every front gets the same result."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import format_field, linkage, parse_field, with_links
from titulka.core.messages import tr
from titulka.core.reading import Work
from titulka.core.suggestion import Proposal, Suggestion, Witness, merge
from titulka.core.text import fold
from titulka.review.edits import job, only_one_of, stands_in_for
from titulka.review.items import Decision, Item, Keys, items_of, proposal_item


@dataclass(frozen=True)
class Outcome:
    items: list[Item]
    #: What is merged into the draft, in order.
    changes: list[Proposal]


def outcome_of(
    draft: Record,
    suggestion: Suggestion,
    decisions: Mapping[str, Decision],
    kept: Mapping[str, Proposal],
    keys: Keys,
) -> Outcome:
    """`kept` has, by key, the proposals whose decisions hold even when they are no longer made."""
    items = items_of(suggestion, keys)
    known = {item.key for item in items}
    for key, proposal in kept.items():
        if key in decisions and key not in known:
            items.append(proposal_item(key, proposal).model_copy(update={"is_own": True}))
    for item in items:
        item.decision = decisions.get(item.key)
        if item.decision:
            item.state = item.decision.verdict
        elif item.is_confirmed:
            item.state = "confirmed"
    hers = [item for item in items if item.state == "edit" or item.is_own]
    others = [item for item in items if item.state not in ("edit", "reject") and not item.is_own]
    for item in others if hers else ():
        _give_way(item, hers, suggestion.reading.works)
    for item in others:
        _await_replacements(item, items)
        _mention_alternates(item, draft)
    return Outcome(items, _changes(draft, items))


def target(proposal: Proposal) -> str | None:
    """The draft's field that a proposal would take out."""
    return proposal.field if proposal.action == "remove" else proposal.replaces


def own_proposal(field: str, replaces: str | None = None, *, removal: bool = False) -> Proposal:
    """A change that the cataloguer makes herself."""
    return Proposal(
        action="remove" if removal else "replace" if replaces else "add",
        status="confirmed",
        tag=field[:3],
        field=field,
        replaces=replaces,
        reason=tr("Pole zapsal katalogizátor.", "The cataloguer wrote the field."),
        witnesses=[Witness(kind="cataloguer")],
    )


def typed_lines(item: Item) -> list[str]:
    return item.decision.field.split("\n") if item.decision and item.decision.field else []


def require_no_clash(draft: Record, outcome: Outcome) -> None:
    """Raise InputError if a field would be there twice, or one edit would undo another."""
    typed = [line for item in outcome.items for line in typed_lines(item)]
    for tags, count in Counter(filter(None, map(only_one_of, typed))).items():
        if count > 1:
            raise InputError(
                tr(
                    f"Záznam smí mít jen jedno pole {'/'.join(tags)}, a zapsáno by bylo dvakrát.",
                    f"A record has only one {'/'.join(tags)}, and it would be written twice.",
                )
            )
    written = Counter(map(format_field, merge(draft, outcome.changes).fields))
    for change in outcome.changes:
        if change.action != "remove" and written[change.field] > 1:
            raise InputError(
                tr(
                    f"Pole „{change.field}“ by v záznamu bylo dvakrát.",
                    f'The field "{change.field}" would be in the record twice.',
                )
            )


def _give_way(item: Item, hers: Sequence[Item], works: Sequence[Work]) -> None:
    """Withdraw a proposal or a question that a field of the cataloguer's own has settled."""
    is_whole = item.work is not None and works[item.work].treatment == "whole"
    if any(_settles(own, item, is_whole) for own in hers):
        item.state = "withdrawn"
        item.note = tr(
            "Přednost má pole, které jste zapsali.", "The field that you wrote prevails."
        )


def _settles(own: Item, item: Item, is_whole: bool) -> bool:
    if (proposal := item.proposal) is None:
        return item.asks_for == "original" and gives_heading(own, item.work, is_whole)
    if (old := target(proposal)) and old == _claimed(own):
        return True
    lines, sole = typed_lines(own), only_one_of(proposal.field)
    is_displaced = sole is not None and sole in map(only_one_of, lines)
    if proposal.action == "remove":
        return is_displaced and item.is_open
    if is_displaced or proposal.field in lines:
        return True
    # She edited an earlier proposal for the same work, or the contents note.
    is_same_point = own.work == proposal.work and (own.work is not None or proposal.tag == "505")
    return own.is_own and is_same_point and any(line[:3] == proposal.tag for line in lines)


def gives_heading(item: Item, work: int | None, is_whole: bool) -> bool:
    """Whether an item's edit, or else its proposal, has the uniform title of this work."""
    lines = [line for line in typed_lines(item) or item.proposed if job(line) == "work"]
    return any(item.work == work or (is_whole and line[:3] in ("130", "240")) for line in lines)


def _claimed(item: Item) -> str | None:
    """The draft's field that an item takes out. An edit does so only with a field of its kind."""
    old = item.proposal and target(item.proposal)
    if old and item.state == "edit":
        return old if any(stands_in_for(line, old) for line in typed_lines(item)) else None
    return old or None


def _await_replacements(item: Item, items: Sequence[Item]) -> None:
    """Hold back a removal until every field that replaces what it removes is in the record."""
    if item.proposal is None or item.state == "withdrawn":
        return
    old = (target(item.proposal) or "")[:3]
    for other in items:
        new = other.proposal
        if new is None or new.action == "remove" or new.field not in item.proposal.depends_on:
            continue
        if other.state == "reject" or (other.state == "edit" and not _still_stands(other, items)):
            item.state = "withdrawn"
            item.note = tr(
                f"Pole {old} zůstává, protože navržené pole {new.tag}, které je mělo nahradit, "
                "v záznamu není.",
                f"The {old} stays, as the proposed {new.tag} that was to replace it is not in "
                "the record.",
            )
            return
        if other.state == "edit" and old == "765" and not _repeats(item.proposal.field, other):
            item.note = tr(
                f"Pozor: v upraveném poli {new.tag} je jiný název než v tomto poli 765.",
                f"Mind that the edited {new.tag} has another title than this 765.",
            )
        if other.state == "open" and item.state != "open":
            item.state = "waiting"
            item.note = tr(
                f"Pole {old} zůstane, dokud nepřijmete pole {new.tag}, které je má nahradit.",
                f"The {old} stays until you accept the {new.tag} that is to replace it.",
            )


def _mention_alternates(item: Item, draft: Record) -> None:
    if item.is_open and item.proposal and (lines := _alternates(item.proposal, draft)):
        said = tr("Odstraní se i svázané pole: ", "The linked field goes with it: ")
        item.note = " ".join(filter(None, [item.note, said + "; ".join(lines)]))


def _alternates(change: Proposal, draft: Record) -> list[str]:
    """The 880 fields, in another script, that a removal takes along."""
    if change.action != "remove" or "$6" not in change.field:
        return []
    link = linkage(parse_field(change.field))
    partner = link and (change.field[:3], link[1])
    return [
        format_field(each)
        for each in draft.get_fields("880")
        if partner and linkage(each) == partner
    ]


def _repeats(original: str, edited: Item) -> bool:
    return fold(parse_field(original).get("t") or "") in fold(" ".join(typed_lines(edited)))


def _still_stands(edited: Item, items: Sequence[Item]) -> bool:
    """Whether an edited proposal still gives a field of its kind, or another edit gives it."""
    assert edited.proposal
    field, sole = edited.proposal.field, only_one_of(edited.proposal.field)
    if any(job(line) == job(field) for line in typed_lines(edited)):
        return True
    return any(sole and sole == only_one_of(line) for item in items for line in typed_lines(item))


def _changes(draft: Record, items: Sequence[Item]) -> list[Proposal]:
    """The changes of the items that are in effect; it notes each item's in `lines` and `removes`."""
    taken = [item for item in items if item.state in ("confirmed", "accept", "edit")]
    left = [format_field(field) for field in draft.fields] if any(map(_needs_draft, taken)) else []
    claims: list[str | None] = []
    for old in map(_claimed, taken):
        # The draft may have been corrected since a field of her own replaced one of its fields.
        claims.append(old if old in left else None)
        if old in left:
            left.remove(old)
    changes = []
    for item, old in zip(taken, claims, strict=True):
        own = _edited(item, old, left) if item.state == "edit" else _accepted(item, old)
        item.lines = [change.field for change in own if change.action != "remove"]
        item.removes = list(filter(None, map(target, own)))
        item.removes += [line for change in own for line in _alternates(change, draft)]
        changes += own
    return changes


def _needs_draft(item: Item) -> bool:
    return item.state == "edit" or _claimed(item) is not None


def _accepted(item: Item, old: str | None) -> list[Proposal]:
    proposal = item.proposal
    if proposal is None or target(proposal) != old:
        return []
    if proposal.replaces:
        return [proposal.model_copy(update={"field": _linked(proposal.field, proposal.replaces)})]
    return [proposal]


def _edited(item: Item, old: str | None, left: list[str]) -> list[Proposal]:
    """Each typed field replaces `old`, or the one of its tag that a record has only one of.

    `left` has the fields that stay so far, and is kept up to date.
    """
    lines, changes = typed_lines(item), []
    heirs = [line for line in lines if old and stands_in_for(line, old)]
    heir = min(heirs, key=lambda line: line[:3] != (old or "")[:3], default=None)
    for line in lines:
        rivals = [other for other in left if other[:3] in (only_one_of(line) or ())]
        replaces = None
        if len(rivals) == 1:
            left.remove(replaces := rivals[0])
        elif line == heir:
            replaces, old = old, None
        changes.append(own_proposal(_linked(line, replaces) if replaces else line, replaces))
        left.append(changes[-1].field)
    return [own_proposal(old, removal=True), *changes] if old else changes


def _linked(line: str, old: str) -> str:
    """The line as merging leaves it: with the $6, $9 and $0 of the field that it replaces."""
    return format_field(with_links(parse_field(line), parse_field(old)))
