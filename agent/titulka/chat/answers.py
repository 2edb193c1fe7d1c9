"""Carries out a request, whether a pattern, a command or a model's tool call made it."""

import re
from collections.abc import Callable, Iterator

from pymarc import Record

from titulka.authority_drafts import PeriodicalFacts, draft_periodical, draft_works
from titulka.chat.changes import CHANGES, change, undo
from titulka.chat.commands import help_text, introduction
from titulka.chat.desk import Desk, pasted_page
from titulka.chat.events import Checked, Drafted, Event, Exported, Found, Notice, Text
from titulka.chat.explaining import answer_question, explain, list_works
from titulka.chat.requests import Request, unquoted
from titulka.chat.vocabulary import nominatives
from titulka.core.errors import InputError
from titulka.core.fields import copy_record, format_field, insert_field, record_from_lines
from titulka.core.lookup import Authority, Creator
from titulka.core.messages import counted, tr
from titulka.core.periodicals import Form
from titulka.core.text import fold
from titulka.formats import export_warnings
from titulka.identify.records import candidate_of
from titulka.review import RecordReview

MOST_FOUND = 8
_FORMATS = {
    "aleph|alef": "aleph",
    "xml": "marcxml",
    "iso|mrc": "iso2709",
    "mrk|edit": "mrk",
    "radk|line|text|^marc ?(?:21)?$|^$": "line",
}


def answer(request: Request, desk: Desk) -> Iterator[Event]:
    """Raises InputError when the request cannot be carried out."""
    return _ANSWERS[request.kind](request, desk)


def look_up(query: str, desk: Desk) -> Iterator[Event]:
    authorities = desk.session.authorities
    phrases = nominatives(query)
    found: dict[str, Authority] = {}
    # A name in an oblique case also occurs in titles about its bearer, so names come first.
    for phrase in phrases:
        found |= {
            m.authority.id: m.authority for m in authorities.names(Creator(phrase)) if m.exact
        }
    for phrase in phrases:
        if records := authorities.search(phrase, MOST_FOUND):
            found |= {record.id: record for record in records}
            break
    desk.offered = [candidate_of(record) for record in found.values()][:MOST_FOUND]
    yield Found(query=query, candidates=desk.offered)
    if not found:
        yield from (Notice(text=text) for text in desk.session.notices())


def export(format: str, hand: RecordReview) -> Iterator[Event]:
    yield Exported.of(hand, format)
    if waiting := [hand.suggestion.proposals[i].tag for i in hand.undecided]:
        tags = ", ".join(waiting)
        yield Notice(
            level="warning",
            text=tr(
                f"Nezapsaly se návrhy k posouzení: {tags}. Zapíše je „přijmi {waiting[0]}“.",
                f'Left out, as they are under review: {tags}. "accept {waiting[0]}" takes it in.',
            ),
        )
    warnings = [item.question for item in hand.items if item.is_open and not item.proposal]
    warnings += export_warnings([hand.record()], format)
    yield from (Notice(level="warning", text=text) for text in warnings if text)
    if errors := sum(finding.severity == "error" for finding in hand.check()):
        count = counted(errors, ("chybu", "chyby", "chyb"), ("error", "errors"))
        yield Notice(
            level="warning",
            text=tr(f"Záznam má {count}; viz /kontrola.", f"The record has {count}; see /check."),
        )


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
    if desk.hand:
        text = tr(
            "Pole jsou jen zkontrolována, záznam se nezměnil. Zapíše je /přidej nebo /uprav.",
            "The fields were only checked; the record is unchanged. /add or /edit writes them.",
        )
    else:
        text = tr(
            "Bez pole 245 lze pole jen zkontrolovat. Pro návrhy vložte celý záznam.",
            "Without a 245 the fields can only be checked. Paste the whole record for proposals.",
        )
    yield Notice(text=text)


def periodical(facts: PeriodicalFacts, desk: Desk) -> Iterator[Event]:
    session = desk.session
    draft = draft_periodical(
        facts, session.authorities, checker=session.checker, sigla=session.settings.sigla
    )
    yield Drafted(draft=draft)


def _says(text: Callable[[], str]) -> Callable[[Request, Desk], Iterator[Event]]:
    return lambda request, desk: iter([Text(text=text())])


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


def _works(request: Request, desk: Desk) -> Iterator[Event]:
    yield Text(text=list_works(desk.need().reading) or tr("Žádná díla.", "No works."))


def _check(request: Request, desk: Desk) -> Iterator[Event]:
    hand = desk.need()
    yield Checked(findings=hand.check())
    if hand.record().as_dict() != hand.draft.as_dict():
        yield Notice(
            text=tr(
                "Kontroloval se záznam i s potvrzenými a přijatými návrhy.",
                "The record was checked with the confirmed and accepted proposals in it.",
            )
        )


def _export(request: Request, desk: Desk) -> Iterator[Event]:
    said = request.slots.get("format", "")
    format = next((name for words, name in _FORMATS.items() if re.search(words, fold(said))), said)
    return export(format, desk.need())


def _look_up(request: Request, desk: Desk) -> Iterator[Event]:
    query = unquoted(request.slots.get("query", ""))
    kinds = r"(?i)^(?:the )?(?:autor\w*|díl[oa]|dil[oa]|knihu|román|roman|author|work|book) (?=\S)"
    if not re.fullmatch(
        r"|to|ni|nej|ne|(?:to\w* |this |the )?(?:dilo|knihu|work|book)|it|this", fold(query)
    ):
        return look_up(re.sub(kinds, "", query), desk)
    return look_up(desk.need().suggestion.title, desk)


def _page(request: Request, desk: Desk) -> Iterator[Event]:
    if request.text:
        return desk.take_pages([pasted_page(request.text)], surely=True)
    if not desk.waiting_pages:
        raise InputError(tr("Pište: /stránka TEXT", "Write: /page TEXT"))
    pages, desk.waiting_pages = desk.waiting_pages, []
    return desk.take_pages(pages, surely=True)


def _yes_or_no(request: Request, desk: Desk) -> Iterator[Event]:
    if not desk.need().undecided:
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
    dated = re.search(
        r",? \(?(?:(?:vych[aá]z\w+|published) )?(?:(?:od(?: roku)?|v letech|since|from) (\d{4})|(\d{4})(?= ?[-–]))"
        r"(?: ?(?:[-–]|do(?: roku)?|to) ?(\d{4})?)?\)?$",
        title,
    )
    facts = PeriodicalFacts(title=unquoted(title[: dated.start()] if dated else title), form=form)
    if dated:
        facts.started, facts.ended = int(dated[1] or dated[2]), int(dated[3] or 0) or None
    return periodical(facts, desk)


_ANSWERS: dict[str, Callable[[Request, Desk], Iterator[Event]]] = {
    "help": _says(help_text),
    "greeting": _says(introduction),
    "thanks": _says(lambda: tr("Jsem k dispozici.", "At your service.")),
    "new": _new,
    "records": _records,
    "page": _page,
    "undo": lambda request, desk: undo(desk),
    "yes": _yes_or_no,
    "no": _yes_or_no,
    "show": lambda request, desk: desk.shown(),
    "works": _works,
    "check": _check,
    "export": _export,
    "lookup": _look_up,
    "work": _work,
    "periodical": _periodical,
    "why": lambda request, desk: explain(request.text, desk.need() if desk.hand else None),
    "rules": lambda request, desk: answer_question(request.text),
} | dict.fromkeys(CHANGES, change)
