"""Carries out a request, whether a pattern, a command or a model's tool call made it."""

import re
from collections.abc import Callable, Iterator

from pymarc import Record

from titulka.authority_drafts import PeriodicalFacts, draft_periodical, draft_works
from titulka.chat.changes import CHANGES, change, undo
from titulka.chat.commands import help_text, introduction
from titulka.chat.desk import Desk, pasted_page
from titulka.chat.events import Checked, Drafted, Event, Exported, Found, Notice, Text, notice
from titulka.chat.explaining import answer_question, explain, list_works
from titulka.chat.requests import Request, unquoted
from titulka.chat.vocabulary import nominatives
from titulka.core.errors import InputError
from titulka.core.fields import copy_record, format_field, insert_field, record_from_lines
from titulka.core.lookup import Creator
from titulka.core.messages import counted, tr
from titulka.core.periodicals import Form
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.formats import export_warnings
from titulka.identify.records import candidate_of

MOST_FOUND = 8


def answer(request: Request, desk: Desk) -> Iterator[Event]:
    """Raises InputError when the request cannot be carried out."""
    return _ANSWERS[request.kind](request, desk)


def check_fields(fields: Record, desk: Desk) -> Iterator[Event]:
    """Check a few pasted fields in the record in hand, without changing it, or by themselves."""
    record = copy_record(desk.hand.record()) if desk.hand else record_from_lines([])
    tags = {field.tag for field in fields.fields}
    tags |= {"130", "240"} if tags & {"130", "240"} else set()
    record.fields = [field for field in record.fields if field.tag not in tags]
    for field in fields.fields:
        insert_field(record, field)
    lines = set(map(format_field, fields.fields))
    needs_record = () if desk.hand else ("240-without-creator", "765-without-translation")
    findings = desk.session.checker.check(record)
    yield Checked(findings=[f for f in findings if f.field in lines and f.code not in needs_record])
    yield notice(
        "Pole jsou jen zkontrolována. Návrhy dostane celý záznam s 245; pole do něj zapíše /přidej.",
        "The fields were only checked. A whole record, with 245, gets proposals; /add writes to it.",
    )


def periodical(facts: PeriodicalFacts, desk: Desk) -> Iterator[Event]:
    session = desk.session
    draft = draft_periodical(
        facts, session.authorities, checker=session.checker, sigla=session.settings.sigla
    )
    yield Drafted(draft=draft)


def _says(text: Callable[[Desk], str]) -> Callable[[Request, Desk], Iterator[Event]]:
    return lambda request, desk: iter([Text(text=text(desk))])


def _new(request: Request, desk: Desk) -> Iterator[Event]:
    desk.turn_to(None)
    desk.waiting_pages = []
    yield Text(text=tr("Vložte další záznam nebo stránku.", "Paste the next record or page."))


def _records(request: Request, desk: Desk) -> Iterator[Event]:
    number = int(request.slots.get("number", 0))
    if 0 < number <= len(desk.records):
        desk.turn_to(desk.records[number - 1])
    if 0 < number <= len(desk.records) or not desk.records:
        yield from desk.shown()
        return
    rows = (
        f"{'*' if hand is desk.hand else ' '} {n}. {hand.suggestion.record}  {hand.suggestion.title}"
        for n, hand in enumerate(desk.records, 1)
    )
    yield Text(text="\n".join(rows))


def _check(request: Request, desk: Desk) -> Iterator[Event]:
    hand = desk.need()
    yield Checked(findings=hand.check())
    if hand.record().as_dict() != hand.draft.as_dict():
        yield notice(
            "Kontroloval se záznam i s potvrzenými a přijatými návrhy.",
            "The record was checked with the confirmed and accepted proposals in it.",
        )


def _export(request: Request, desk: Desk) -> Iterator[Event]:
    said = request.slots.get("format", "")
    formats, hand = code_table("chat")["formats"].items(), desk.need()
    format = next((name for name, words in formats if re.search(words, fold(said))), said)
    yield Exported.of(hand, format)
    if waiting := [hand.suggestion.proposals[i].tag for i in hand.undecided]:
        tags = ", ".join(waiting)
        yield notice(
            f"Nezapsaly se návrhy k posouzení: {tags}. Zapíše je „přijmi {waiting[0]}“.",
            f'Left out, as they are under review: {tags}. "accept {waiting[0]}" takes it in.',
            "warning",
        )
    warnings = [item.question for item in hand.items if item.is_open and not item.proposal]
    warnings += export_warnings([hand.record()], format)
    yield from (Notice(level="warning", text=text) for text in warnings if text)
    if errors := sum(finding.severity == "error" for finding in hand.check()):
        count = counted(errors, ("chybu", "chyby", "chyb"), ("error", "errors"))
        yield notice(
            f"Záznam má {count}; viz /kontrola.", f"The record has {count}; see /check.", "warning"
        )


def _look_up(request: Request, desk: Desk) -> Iterator[Event]:
    query, table = unquoted(request.slots.get("query", "")), code_table("chat")["lookup"]
    if re.fullmatch(table["the_book"], fold(query)):
        query = desk.need().suggestion.title
    query = re.sub(table["kind"], "", query)
    authorities, live, phrases = desk.session.authorities, desk.session.live, nominatives(query)
    # A name in an oblique case also occurs in titles about its bearer, so names come first.
    found = [m.authority for each in phrases for m in authorities.names(Creator(each)) if m.exact]
    found += next(filter(None, (authorities.search(each, MOST_FOUND) for each in phrases)), [])
    if live and not found:
        found += live.widen(authorities, None)[0].search(query, MOST_FOUND)
    desk.offered = list({record.id: candidate_of(record) for record in found}.values())[:MOST_FOUND]
    yield Found(query=query, candidates=desk.offered)
    texts = [*(live.notices() if live else ()), *(() if found else desk.session.notices())]
    yield from (Notice(text=text) for text in texts)


def _page(request: Request, desk: Desk) -> Iterator[Event]:
    if request.text:
        return desk.take_pages([pasted_page(request.text)], surely=True)
    if not desk.waiting_pages:
        raise InputError(tr("Pište: /stránka TEXT", "Write: /page TEXT"))
    pages, desk.waiting_pages = desk.waiting_pages, []
    return desk.take_pages(pages, surely=True)


def _yes_or_no(request: Request, desk: Desk) -> Iterator[Event]:
    hand = desk.need()
    proposals = (hand.suggestion.proposals[position] for position in hand.undecided)
    if request.kind == "yes" and any(len(each.candidates) > 1 for each in proposals):
        raise InputError(
            tr("Kandidátů je více: /vyber 1", "There are several candidates: /choose 1")
        )
    if not hand.undecided:
        raise InputError(tr("Žádný návrh nečeká na rozhodnutí.", "No proposal awaits a decision."))
    return change(Request("accept" if request.kind == "yes" else "reject"), desk)


def _work(request: Request, desk: Desk) -> Iterator[Event]:
    hand, session = desk.need(), desk.session
    drafts = draft_works(
        hand.record(),
        session.authorities,
        printed_titles=hand.suggestion.printed_titles(),
        checker=session.checker,
        sigla=session.settings.sigla,
    )
    yield from (Drafted(draft=draft) for draft in drafts)
    if not drafts:
        yield Text(
            text=tr(
                "Není co zakládat: žádné potvrzené či přijaté záhlaví díla není bez $7.",
                "There is nothing to draft: no confirmed or accepted heading of a work lacks a $7.",
            )
        )


def _periodical(request: Request, desk: Desk) -> Iterator[Event]:
    said, title = fold(request.slots.get("form", "")), request.slots.get("title", "")
    form: Form | None = None
    if said and not said.startswith("periodi"):
        form = "noviny" if said.startswith("n") else "časopis"
    if not form and not re.search(r"\(.+\)", title):
        raise InputError(
            tr(
                "Uveďte formu i název: /periodikum časopis NÁZEV, nebo /periodikum noviny NÁZEV",
                "Give the form and the title: /periodical magazine TITLE, or /periodical newspaper TITLE",
            )
        )
    dated = re.search(code_table("chat")["periodical"]["years"], title)
    facts = PeriodicalFacts(title=unquoted(title[: dated.start()] if dated else title), form=form)
    if dated:
        facts.started, facts.ended = int(dated[1] or dated[2]), int(dated[3] or 0) or None
    return periodical(facts, desk)


_ANSWERS: dict[str, Callable[[Request, Desk], Iterator[Event]]] = {
    "help": _says(lambda desk: help_text()),
    "greeting": _says(lambda desk: introduction()),
    "thanks": _says(lambda desk: tr("Jsem k dispozici.", "At your service.")),
    "new": _new,
    "records": _records,
    "page": _page,
    "undo": lambda request, desk: undo(desk),
    "yes": _yes_or_no,
    "no": _yes_or_no,
    "show": lambda request, desk: desk.shown(),
    "works": _says(lambda desk: list_works(desk.need().reading) or tr("Žádná díla.", "No works.")),
    "check": _check,
    "export": _export,
    "lookup": _look_up,
    "work": _work,
    "periodical": _periodical,
    "why": lambda request, desk: explain(request.text, desk.need() if desk.hand else None),
    "rules": lambda request, desk: answer_question(request.text),
} | dict.fromkeys(CHANGES, change)
