"""Keeps the titles that a cataloguer settled in step with her decisions, for the next edition."""

import logging
from contextlib import AbstractContextManager
from pathlib import Path

from titulka.core.errors import StorageError
from titulka.core.fields import format_field, parse_field, without_links
from titulka.core.lookup import printed_as
from titulka.core.reading import Work
from titulka.indexes import Decisions
from titulka.indexes.decisions import setting_aside
from titulka.review.items import Item
from titulka.review.state import Standing

log = logging.getLogger(__name__)

_Settled = dict[object, tuple[Work, list[str]]]


def remember_changes(home: Path, before: Standing, after: Standing) -> None:
    """Remember the titles that `after` settles, and forget those that only `before` did."""
    old, new = _settled(before), _settled(after)
    changed = {key: (work, list[str]()) for key, (work, _) in old.items() if key not in new}
    changed |= {key: now for key, now in new.items() if key not in old or old[key][1] != now[1]}
    label = after.state.first.record
    try:
        for work, lines in changed.values():
            Decisions(home).remember(work, lines, label)
    except StorageError as error:
        # The decision on the record itself holds all the same.
        log.warning("%s: the title was not remembered: %s", label, error)


def own_titles_set_aside(home: Path, standing: Standing) -> AbstractContextManager[None]:
    """While a record is read again, its own decisions must not come back as precedents."""
    found = (Decisions(home).decided(*printed_as(work)) for work, _ in _settled(standing).values())
    label = standing.state.first.record
    return setting_aside([each.number for each in found if each and each.record == label])


def _settled(standing: Standing) -> _Settled:
    """Each work with the fields that she accepted, edited, or brought about by naming its title."""
    state = standing.state
    if not (state.decisions or state.revisions):
        return {}
    works = state.suggestion.reading.works
    as_read = {work.title: work.original for work in state.first.reading.works}
    named = {
        position
        for revision in state.revisions
        if revision.kind in ("original", "authority") and revision.sure and not revision.by_model
        for position in revision.works or ()
    }
    settled: _Settled = {}
    for item in standing.items:
        for line in item.lines:
            position = _work_of(item, line, works)
            if position is not None and (item.decision or position in named):
                work = works[position]
                work = work.model_copy(update={"original": as_read.get(work.title)})
                unlinked = format_field(without_links(parse_field(line)))
                settled.setdefault(printed_as(work), (work, []))[1].append(unlinked)
    return settled


def _work_of(item: Item, line: str, works: list[Work]) -> int | None:
    """A 130 or 240 names the whole resource, whichever item it was written for."""
    if line[:3] in ("130", "240"):
        return next((n for n, work in enumerate(works) if work.treatment == "whole"), None)
    # The works may have been listed anew since an item of her own was made.
    return None if item.is_own else item.work
