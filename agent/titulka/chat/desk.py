"""The records of one conversation, and which of them each pasted page belongs to."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from pymarc import Record

from titulka.chat.events import Event, Notice, Suggested, notice
from titulka.chat.pasting import is_printed
from titulka.core.errors import InputError
from titulka.core.fields import control_value, name_main_entry
from titulka.core.messages import current_lang, tr
from titulka.core.names import surname
from titulka.core.page import Page
from titulka.core.suggestion import Candidate, Suggestion
from titulka.core.text import fold, is_capitals
from titulka.core.title_statement import read_statement
from titulka.formats import Entry
from titulka.patterns import start_draft
from titulka.pipeline import Session
from titulka.review import RecordReview

#: More than this is a batch.
MOST_RECORDS = 20


class Desk:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.records: list[RecordReview] = []
        self.hand: RecordReview | None = None
        #: The authority records listed last, which the cataloguer may choose by number.
        self.offered: list[Candidate] = []
        #: Pages that belong to no record yet. Only a draft whose title they have takes them.
        self.waiting_pages: list[Page] = []
        #: What was pasted and attached since the draft in hand, block by block.
        self._fresh: list[Page] = []
        #: The blocks that the record in hand had before those.
        self._settled: list[Page] = []
        self._greeted = False

    def need(self) -> RecordReview:
        """The record in hand, with its reasons in the current language."""
        if self.hand is None:
            raise InputError(
                tr(
                    "Zatím nemám žádný záznam. Vložte ho, nebo text titulní stránky.",
                    "There is no record yet. Paste a draft, or the text of a title page.",
                )
            )
        if self.hand.state.lang != current_lang():
            self.hand.reword()
        return self.hand

    def turn_to(self, hand: RecordReview | None) -> None:
        if hand and hand not in self.records:
            self.records.append(hand)
        self.hand, self.offered = hand, []
        self._fresh, self._settled = [], list(hand.pages) if hand else []

    def move_to(self, session: Session) -> None:
        """Go on with newly imported indexes."""
        self.session = session
        for hand in self.records:
            hand.move_to(session)

    def shown(self) -> Iterator[Event]:
        hand = self.need()
        self.offered = []
        yield Suggested.of(hand)
        notices = [*hand.take_notices(), *([] if self._greeted else self.session.notices())]
        self._greeted = True
        yield from (Notice(text=text) for text in notices)

    def take_records(self, entries: Sequence[Entry], pages: Sequence[Page]) -> Iterator[Event]:
        if len(entries) > MOST_RECORDS:
            raise InputError(
                tr(
                    f"Záznamů je více než {MOST_RECORDS}; takový soubor zpracuje `titulka batch`.",
                    f"There are over {MOST_RECORDS} records; `titulka batch` is for such a file.",
                )
            )
        for entry in entries:
            if entry.record is None:
                yield Notice(text=entry.problem or entry.label, level="error")
                continue
            yield from (Notice(text=f"{entry.label}: {repair}") for repair in entry.repairs)
            own = _about(entry.record, pages) if len(entries) > 1 else list(pages)
            yield from self._take_draft(entry.record, own, alone=len(entries) == 1)
        if len(entries) > 1 and self.hand:
            yield notice(
                f"Dál se pracuje se záznamem {self.hand.suggestion.record}; k jinému přejde "
                "/záznam. Stránku vložte, až bude na řadě její záznam.",
                f"The record in hand is {self.hand.suggestion.record}; /record turns to "
                "another. Paste a page when its record is in hand.",
            )
        elif pages and all(entry.record is None for entry in entries):
            yield from self.take_pages(pages)

    def take_pages(self, pages: Sequence[Page], *, surely: bool = False) -> Iterator[Event]:
        """`surely`: they are of the book in hand, whatever they look like."""
        hand = self.hand
        if hand and not surely and (other := self._other_book(hand.draft, pages)):
            number = self.records.index(hand) + 1
            self.turn_to(hand := None)
            self.waiting_pages = []
            yield notice(
                f"Stránka vypadá na jinou knihu ({other}), začínám tedy nový záznam. Patří-li "
                f"k předchozímu, zadejte /záznam {number} a pak /stránka s jejím textem.",
                f"The page looks like another book's ({other}), so it starts a new record. If "
                f"it belongs to the last one, type /record {number}, then /page and its text.",
            )
        if hand is None:
            yield from self._start([*self.waiting_pages, *pages])
            return
        self._fresh += pages
        before = self.need().suggestion
        after = hand.reread(
            None if hand.is_started else hand.draft, _joined(self._settled + self._fresh)
        )
        if _gist(before) == _gist(after):
            yield notice(
                f"Text přibyl ke stránkám knihy „{after.title}“; návrhy se nemění.",
                f'The text was added to the pages of "{after.title}"; the proposals stand.',
            )
        else:
            yield from self.shown()

    def _start(self, pages: list[Page]) -> Iterator[Event]:
        hand = None
        if sum(bool(line.text.strip()) for page in pages for line in page.lines) > 1:
            with suppress(InputError):
                hand = RecordReview(self.session, None, _joined(pages))
        if hand is None or "245" not in hand.draft:
            pages = list(map(_verso_apart, pages))
        self.waiting_pages = pages
        if hand is None:
            yield notice(
                "Text si nechávám. Vložte ještě titulní stránku nebo záznam.",
                "I am keeping the text. Paste the title page or the draft as well.",
            )
            return
        self.turn_to(hand)
        self.waiting_pages, self._settled, self._fresh = [], [], pages
        yield from self.shown()

    def _take_draft(self, draft: Record, pages: list[Page], *, alone: bool) -> Iterator[Event]:
        hand, blocks = self.hand, [*self._settled, *self._fresh]
        if hand and (
            _has_title(draft, blocks) if hand.is_started else _same_book(hand.draft, draft)
        ):
            hand.reread(draft, _joined(pages := [*blocks, *pages]))
        else:
            if hand and hand.is_started and not _is_whole(hand.draft):
                self.waiting_pages = blocks  # a verso, which may well be this draft's
            elif hand and not hand.is_started and (ahead := self._sent_ahead(draft, hand)):
                hand.reread(hand.draft, _joined(blocks[: -len(ahead)]))
                pages = [*ahead, *pages]
            if _has_title(draft, self.waiting_pages):
                pages, self.waiting_pages = [*self.waiting_pages, *pages], []
            hand = RecordReview(self.session, draft, _joined(pages))
        self.turn_to(hand)
        self._settled = pages
        yield from self.shown()
        if alone and self.waiting_pages:
            opening = " ".join(self.waiting_pages[0].text.split())[:50]
            yield notice(
                f"Dříve vložený text („{opening}…“) název této knihy neuvádí, a proto se "
                "nepoužil. Patří-li k ní, napište /stránka.",
                f'The text given earlier ("{opening}…") does not name this book, so it was '
                "not used. If it is this book's, type /page.",
            )
        elif alone and not (hand.pages or hand.suggestion.proposals or hand.suggestion.questions):
            yield notice(
                "Jde-li o překlad nebo o několik děl, vložte titulní stránku, její rub či obsah.",
                "If it is a translation or holds several works, paste the title page, its verso "
                "or the contents.",
            )

    def _sent_ahead(self, draft: Record, hand: RecordReview) -> list[Page]:
        """The blocks that went to the record in hand, though they were sent ahead of `draft`."""
        for position, block in enumerate(self._fresh):
            if _likeness(draft, block) > _likeness(hand.draft, block):
                return self._fresh[position:]
        return []

    def _other_book(self, draft: Record, pages: Sequence[Page]) -> str | None:
        """The title of a title page by another author, that says nothing of the book in hand."""
        if not _is_whole(draft) or _about(draft, pages):
            return None
        try:
            other = start_draft(pages, self.session.authorities, date.today())
        except InputError:
            return None
        known = fold(" ".join(field.value() for field in draft.fields))
        author, title = _author(other), read_statement(other.get("245")).title
        lines = [line.text for page in pages for line in page.lines if line.text.strip()]
        headed = any(is_capitals(line) and fold(line) in fold(title) for line in lines[:3])
        if (
            author
            and author not in known
            and fold(title) not in known
            and (headed or len(lines) > 2)
        ):
            return title
        return None


def _gist(suggestion: Suggestion) -> object:
    started = [line for line in suggestion.started_draft or () if not line.startswith("008")]
    return suggestion.proposals, suggestion.questions, started


def _author(draft: Record) -> str:
    field = name_main_entry(draft)
    return fold(surname(field.get("a") or "")) if field else ""


def _likeness(draft: Record, page: Page) -> int:
    """2 for the draft's title on the page, and 1 for its author."""
    text = f" {fold(page.text)} "
    title, author = fold(read_statement(draft.get("245")).title), _author(draft)
    return 2 * bool(title and f" {title} " in text) + bool(author and f" {author}" in text)


def _is_whole(draft: Record) -> bool:
    return bool(_author(draft)) and "245" in draft


def _has_title(draft: Record, pages: Sequence[Page]) -> bool:
    return any(_likeness(draft, page) >= 2 for page in pages)


def _about(draft: Record, pages: Sequence[Page]) -> list[Page]:
    return [page for page in pages if _likeness(draft, page)]


def _same_book(first: Record, second: Record) -> bool:
    ids = [control_value(record, "001") for record in (first, second)]
    titles = {fold(read_statement(record.get("245")).title) for record in (first, second)}
    authors = {_author(first), _author(second)} - {""}
    return len(titles) == 1 and len(authors) < 2 and (not all(ids) or ids[0] == ids[1])


def pasted_page(text: str) -> Page:
    return Page.from_text(text, tr(*_PASTED))


_PASTED = ("vložený text", "pasted text")


def _verso_apart(page: Page) -> Page:
    """A pasted verso becomes a page of its own, so that the title page is not joined to its foot."""
    if page.name in _PASTED and is_printed(page.text):
        return Page.from_text(page.text, tr("vložený rub", "pasted verso"))
    return page


def _joined(blocks: Sequence[Page]) -> list[Page]:
    """Pasted blocks are one page, as they would be had they come in one message."""
    texts = [block.text for block in blocks if block.name in _PASTED]
    # A passage that comes again was pasted twice, but a page may well repeat one line.
    pasted = [text for i, text in enumerate(texts) if "\n" not in text or text not in texts[:i]]
    attached = list(dict.fromkeys(block for block in blocks if block.name not in _PASTED))
    if not pasted:
        return attached
    page = pasted_page("\n\n".join(pasted))
    return [page, *attached] if blocks[0].name in _PASTED else [*attached, page]
