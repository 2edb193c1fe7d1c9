"""The requests that change the record in hand. Each says what changed, and is one step to undo."""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from typing import get_args

from titulka.chat.desk import Desk
from titulka.chat.events import Checked, Event, Notice, Text
from titulka.chat.pointing import choice_meant, proposals_meant, work_meant, works_meant
from titulka.chat.requests import Request, split_list
from titulka.chat.vocabulary import nominatives
from titulka.core.errors import InputError
from titulka.core.fields import format_field, text_languages
from titulka.core.messages import tr
from titulka.core.names import same_name
from titulka.core.reading import Name, Treatment
from titulka.core.text import fold
from titulka.identify.creators import heading_for
from titulka.patterns import BookReader
from titulka.review import RecordReview, contained
from titulka.review.view import state_name

Slots = dict[str, str]
_ROLES = ("trl", "ill", "edt", "aut")


def change(request: Request, desk: Desk) -> Iterator[Event]:
    return reported(desk, lambda hand: CHANGES[request.kind](request.slots, hand, desk))


def reported(desk: Desk, action: Callable[[RecordReview], str | None]) -> Iterator[Event]:
    """Do all of `action` or none of it. It may return a remark for the cataloguer."""
    hand = desk.need()
    state, lines, findings = hand.state, _lines(hand), hand.check()
    with hand.one_step():
        remark = action(hand)
    if hand.suggestion != state.suggestion:
        yield from desk.shown()
    report = [_difference(lines, hand), *{item.note: None for item in hand.items if item.note}]
    if hand.state is not state:
        report.append(tr("Vrátíte to slovem „zpět“.", 'Say "undo" to take it back.'))
    if remark:
        yield Notice(text=remark)
    yield Text(text="\n".join(report))
    if new := [each for each in hand.check() if each not in findings and each.severity != "info"]:
        yield Checked(findings=new)


def undo(desk: Desk) -> Iterator[Event]:
    hand = desk.need()
    lines = _lines(hand)
    hand.undo()
    yield from desk.shown()
    yield Text(text=tr("Vráceno. ", "Undone. ") + _difference(lines, hand))


def _lines(hand: RecordReview) -> list[str]:
    return [format_field(field) for field in hand.record().fields]


def _difference(before: list[str], hand: RecordReview) -> str:
    after = _lines(hand)
    rows = [f"  - {line}" for line in before if line not in after]
    rows += [f"  + {line}" for line in after if line not in before]
    if rows:
        return "\n".join([tr("V záznamu se změnilo:", "Changed in the record:"), *rows])
    states = {f"{i.proposal.tag}: {state_name(i)}": None for i in hand.items if i.proposal}
    same = tr("Pole záznamu se nezměnila", "The record's fields are unchanged")
    return f"{same} ({', '.join(states)}).".replace(" ()", "")


def _treatment(slots: Slots) -> Treatment | None:
    treatments: Sequence[Treatment] = get_args(Treatment)
    return next((each for each in treatments if each in slots), None)


def _treat(slots: Slots, hand: RecordReview, desk: Desk) -> str | None:
    treatment = _treatment(slots) or "independent"
    words = slots.get("work", "") if treatment != "whole" else ""
    works = works_meant(words, hand.reading) if contained(hand.reading) else None
    hand.set_treatment(treatment, works)
    note = next((p.field for p in hand.suggestion.proposals if p.tag == "505"), None)
    if note and treatment in ("note", "searchable") and ("$t" in note) == (treatment == "note"):
        return tr(
            "Pole 505 má pro všechna díla jednu podobu, a tu zde určují ostatní díla.",
            "A 505 has one form for all its works, and here the other works decide it.",
        )
    return None


def _original(slots: Slots, hand: RecordReview, desk: Desk) -> None:
    if "titles" in slots:
        works = contained(hand.reading)
        titles = split_list(slots["titles"], len(works))
        if len(titles) != len(works):
            raise InputError(
                tr(
                    f"Počet děl je {len(works)}, počet názvů {len(titles)}. Oddělte je středníkem.",
                    f"Works: {len(works)}; titles: {len(titles)}. Part the titles by semicolons.",
                )
            )
        for work, title in zip(works, titles, strict=True):
            hand.supply_original(title, work)
        return
    meant = work_meant(slots.get("work", ""), hand.reading)
    asked = [item.work for item in hand.items if item.is_open and item.asks_for == "original"]
    if meant is None and len(asked) == 1:
        meant = asked[0]
    language, sure = slots.get("language"), "unsure" not in slots
    hand.supply_original(slots["title"], meant, language=language, sure=sure)


def _language(slots: Slots, hand: RecordReview, desk: Desk) -> None:
    works = works_meant(slots.get("work", ""), hand.reading)
    if "language" in slots:
        hand.supply_language(slots["language"], "text" if "text" in slots else "original", works)
    if "untranslated" in slots:
        hand.supply_language(next(iter(text_languages(hand.draft)), "cze"), "original", works)
    if "between" in slots:
        hand.supply_language(slots["between"], "intermediate", works)


def _contents(slots: Slots, hand: RecordReview, desk: Desk) -> None:
    hand.name_contents(split_list(slots["titles"]), _treatment(slots))


def _choose(slots: Slots, hand: RecordReview, desk: Desk) -> None:
    choice, words = slots["choice"], slots.get("work", "")
    if re.fullmatch(r"[A-Za-z]+\d+", choice):
        hand.choose_authority(choice, work_meant(words, hand.reading))
    elif desk.offered:
        found = desk.offered[choice_meant(choice, len(desk.offered))]
        hand.choose_authority(found.id, work_meant(words, hand.reading))
    else:
        points = [item for item in hand.items if item.choices]
        if words:
            points = [points[choice_meant(words, len(points))]]
        points = [item for item in points if item.is_open] or points
        if len(points) > 1:
            raise InputError(tr("U kterého bodu? /vyber 1: 2", "For which point? /choose 1: 2"))
        place = choice_meant(choice, len(points[0].choices) if points else 0)
        hand.choose(points[0].key, place + 1)


def _edit(slots: Slots, hand: RecordReview, desk: Desk) -> None:
    field, which = slots["field"], slots.get("which", "")
    which = which if re.search(r"\d{3}", which) else f"{field[:3]} {which}"
    if any(each.tag in which for each in hand.suggestion.proposals):
        hand.edit(proposals_meant(which, hand)[0], field)
        return
    drafted = [line for line in _lines(hand) if line[:3] in which]
    hand.write(field, *get_close_matches(field, drafted, n=1, cutoff=0))


def _add(slots: Slots, hand: RecordReview, desk: Desk) -> str | None:
    if "field" in slots:
        hand.write(slots["field"])
        return None
    role = next((role for role in _ROLES if role in slots), "")
    return add_names(hand, role, slots.get("person"), nominative="nominative" in slots)


def add_names(hand: RecordReview, role: str, typed: str | None, *, nominative: bool) -> str | None:
    """Give a 700 to the person named, or to those whom the book credits with `role`."""
    book = BookReader(hand.draft, hand.pages, hand.session.authorities)
    texts = [field.value() for field in hand.draft.get_fields("245", "500", "505")]
    texts += [" ".join(part.split()) for page in hand.pages for part in page.text.split("\n\n")]
    names = [name for text in texts for name in book.credits_in(text) if role in ("", name.role)]
    if typed:
        forms = [f" {fold(form)}" for form in nominatives(typed)]
        names = [name for name in names if f" {fold(name.text)}".endswith(tuple(forms))][:1]
        names = names or [Name(text=typed, role=role)] * nominative
    if not names:
        raise InputError(
            tr(
                "To jméno v knize nenacházím. Napište ho v 1. pádě: /přidej překladatel Jana Nová",
                "I do not find the name in the book. Give it so: /add translator Jana Nová",
            )
        )
    doubts, namesake = [], tr("Ověřte, že nejde o jmenovce.", "Check that it is no namesake.")
    for name in names:
        entered = (
            f for f in hand.record().get_fields("100", "700") if name.role in f.get_subfields("4")
        )
        if not any(same_name(name.text, field.get("a", "")) for field in entered):
            heading = heading_for(name, hand.session.authorities)
            hand.write(format_field(heading.as_field("7", name.role)))
            doubts.append(heading.doubt or namesake)
    return " ".join(doubts) or tr("Jméno už v záznamu je.", "The name is there already.")


CHANGES: dict[str, Callable[[Slots, RecordReview, Desk], str | None]] = {
    "treat": _treat,
    "original": _original,
    "language": _language,
    "contents": _contents,
    "choose": _choose,
    "accept": lambda slots, hand, _: hand.accept(*proposals_meant(slots.get("which", ""), hand)),
    "reject": lambda slots, hand, _: hand.reject(*proposals_meant(slots.get("which", ""), hand)),
    "edit": _edit,
    "add": _add,
}
