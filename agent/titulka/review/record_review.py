"""One record under review: its draft, pages and proposals, and what the cataloguer made of them."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Literal

from pymarc import Record

from titulka.core.errors import InputError
from titulka.core.fields import record_from_lines
from titulka.core.finding import Finding
from titulka.core.lookup import Authority
from titulka.core.messages import Lang, current_lang, speaking, tr
from titulka.core.page import Page
from titulka.core.page_text import normalised
from titulka.core.reading import Reading, Treatment
from titulka.core.suggestion import Suggestion
from titulka.core.text import fold
from titulka.formats import dumps
from titulka.identify.authority import by_id
from titulka.patterns import BookReader
from titulka.pipeline import Session
from titulka.review.fixes import fixed_by
from titulka.review.items import Decided, Decision, Item, Keys
from titulka.review.remembering import own_titles_set_aside, remember_changes
from titulka.review.revisions import (
    LanguageRole,
    Revision,
    RevisionKind,
    language_code,
    language_words,
    treatment_label,
    work_position,
    work_titles,
)
from titulka.review.state import ReviewState, Standing

log = logging.getLogger(__name__)

MOST_UNDO_STEPS = 100
_PAST_TENSE: dict[str, Literal["accepted", "rejected", "edited"]] = {
    "accept": "accepted",
    "reject": "rejected",
    "edit": "edited",
}


class RecordReview:
    """One book being catalogued, by one thread at a time.

    A `work` is a position in `reading.works`, and a `proposal` one in `items`, which begin with
    `suggestion.proposals`. What cannot be done raises InputError and changes nothing. A revision
    marked `by_model` is a model's own idea, so the fields that follow from it go to review.
    """

    def __init__(
        self,
        session: Session,
        draft: Record | None,
        pages: Sequence[Page] = (),
        *,
        label: str | None = None,
        suggestion: Suggestion | None = None,
        state: ReviewState | None = None,
        batch_keys: Keys | None = None,
    ) -> None:
        """Go on from a stored `state`, or from a `suggestion` made earlier; else make one now.

        A record of a batch comes with `batch_keys`. Its draft and its language stay as they are.
        """
        self.session = session
        self._batch_keys = batch_keys
        self._told: set[str] = set()
        #: The states before this one, oldest first.
        self.history: list[ReviewState] = []
        state = state or ReviewState.of(suggestion or session.suggest(draft, pages, label=label))
        self.draft = record_from_lines(state.first.started_draft or ()) if draft is None else draft
        self.pages = list(pages)
        self._standing = Standing(self.draft, state, batch_keys or Keys())

    @property
    def state(self) -> ReviewState:
        return self._standing.state

    @property
    def suggestion(self) -> Suggestion:
        return self.state.suggestion

    @property
    def reading(self) -> Reading:
        return self.suggestion.reading

    @property
    def items(self) -> list[Item]:
        """The proposals, then the questions, then the fields that are the cataloguer's own."""
        return self._standing.items

    @property
    def is_started(self) -> bool:
        """Whether the draft was started from the pages, rather than given."""
        return self.state.first.started_draft is not None

    @property
    def decisions(self) -> dict[int, Decided]:
        """By position in `suggestion.proposals`."""
        proposed = self.items[: len(self.suggestion.proposals)]
        findings = self.check() if any(item.state == "edit" for item in proposed) else []
        return {
            position: Decided(
                verdict=_PAST_TENSE[item.decision.verdict],
                field=item.decision.field,
                findings=[f for f in findings if item.state == "edit" and f.field in item.lines],
            )
            for position, item in enumerate(proposed)
            if item.decision
        }

    @property
    def undecided(self) -> list[int]:
        """The proposals that await a decision."""
        return [n for n, item in enumerate(self.items) if item.proposal and item.is_open]

    @property
    def can_undo(self) -> bool:
        return bool(self.history)

    def item(self, key: str) -> Item:
        return self._standing.item(key)

    def record(self) -> Record:
        """The draft with what is confirmed and not rejected, accepted or edited."""
        return self._standing.record()

    def check(self) -> list[Finding]:
        return self.session.checker.check(self.record())

    def export(self, format: str = "line") -> bytes:
        """`record()` as a file in one of `titulka.formats.OUTPUT_FORMATS`."""
        return dumps([self.record()], format)

    def take_notices(self) -> list[str]:
        """The suggestion's notices that this has not given before."""
        notices = [text for text in self.suggestion.notices if text not in self._told]
        self._told.update(notices)
        return notices

    def decide(
        self, decisions: Mapping[str, Decision | None], *, allow_errors: bool = True
    ) -> None:
        """Take decisions by `Item.key`, all or none; None withdraws one.

        Where nobody will see the checker's findings, turn `allow_errors` off.
        """
        after = self._standing.with_decisions(decisions)
        if not allow_errors:
            after.require_no_new_errors(self._standing, self.session.checker)
        self._step(after.state)

    def accept(self, *proposals: int) -> None:
        """An edited field stays as it was edited."""
        self.decide(dict.fromkeys(self._keys(proposals), Decision(verdict="accept")))

    def reject(self, *proposals: int) -> None:
        self.decide(dict.fromkeys(self._keys(proposals), Decision(verdict="reject")))

    def reopen(self, *proposals: int) -> None:
        """Take back the decisions on these proposals."""
        self.decide(dict.fromkeys(self._keys(proposals)))

    def edit(self, proposal: int, line: str) -> list[Finding]:
        """Use one or more lines in the proposal's place. Gives what the checker has against them."""
        (key,), before = self._keys([proposal]), self.check()
        self.decide({key: Decision(verdict="edit", field=line)})
        return self._findings_since(before)

    def write(self, lines: str, replaces: str | None = None) -> list[Finding]:
        """Add fields that no proposal gave, or put them in the place of a line of `record()`."""
        before = self.check()
        self._step(self._standing.with_own_fields(lines, replaces).state)
        return self._findings_since(before)

    def fix(self, finding: Finding) -> None:
        """Make the checker's safe fix for one of the findings of `check()` or of a proposal."""
        with self.one_step():
            # A fault in a field that is still under review is mended by taking the field, mended.
            self.accept(*(n for n in self.undecided if finding.field in self.items[n].proposed))
            changes = fixed_by(finding, self.record(), self.session)
            self._step(self._standing.with_fixes(changes, finding).state)

    def choose(self, key: str, number: int) -> None:
        """Take one of the item's `choices`."""
        item = self.item(key)
        if not 1 <= number <= len(item.choices):
            raise InputError(tr(f"Možnost {number} tu není.", f"There is no choice {number}."))
        choice = item.choices[number - 1]
        if choice.authority_id and self._authority(choice.authority_id):
            self.choose_authority(choice.authority_id, item.work)
        elif choice.kind == "title":
            self.supply_original(choice.text, item.work, language=choice.language)
        elif choice.kind == "field":
            self.decide({key: Decision(verdict="edit", field=choice.text)})
        else:
            raise _no_such_authority(choice.authority_id or "")

    def undo(self) -> Suggestion:
        """Take back the last revision or decision."""
        if not self.history:
            raise InputError(tr("Není co vrátit.", "There is nothing to undo."))
        self.restore(self.history.pop())
        return self.suggestion if self.state.lang == current_lang() else self.reword()

    def restore(self, state: ReviewState) -> None:
        """Go to another state of the same draft, which is no step to undo."""
        before, self._standing = self._standing, Standing(self.draft, state, self._standing.keys)
        remember_changes(self.session.settings.home, before, self._standing)

    @contextmanager
    def one_step(self) -> Iterator[None]:
        """What the block does is undone at once, and not done at all if the block fails."""
        before, history = self.state, list(self.history)
        try:
            yield
        except BaseException:
            self.restore(before)
            self.history = history
            raise
        self.history = history if self.state is before else [*history, before][-MOST_UNDO_STEPS:]

    def reread(self, draft: Record | None, pages: Sequence[Page]) -> Suggestion:
        """Read another draft or other pages of the same book, keeping her edits and revisions."""
        if self._batch_keys and draft is not self.draft:
            raise InputError(
                tr(
                    "Záznam v dávce nelze vyměnit za jiný. Jiný záznam vložte na pracovní stůl.",
                    "A batch's record cannot be exchanged for another. Use the workbench for that.",
                )
            )
        label = self.suggestion.record if draft is self.draft else None
        with self._reading_again():
            first = self.session.suggest(draft, pages, label=label)
        self.draft = record_from_lines(first.started_draft or ()) if draft is None else draft
        self.pages = list(pages)
        self.history, self._told = [], set()
        return self._replay(first)

    def reword(self) -> Suggestion:
        """Give reasons and questions in the current language of messages; calls no model."""
        if self._batch_keys:
            return self.suggestion
        reading = self.state.first.reading
        if reading.read_by == "patterns" and reading.works:
            beside = {"peer": reading.peer, "trusted": reading.trusted}
            reading = self.session.read_by_patterns(self.draft, self.pages, started=self.is_started)
            reading = reading.model_copy(update=beside)
        with self._reading_again():
            first = self._concluded(reading)
        return self._replay(first)

    def move_to(self, session: Session) -> None:
        """Look the works up again, in another session's indexes; calls no model."""
        self.session = session
        self.reword()

    def set_treatment(
        self, treatment: Treatment, works: Sequence[int] | None = None, *, by_model: bool = False
    ) -> Suggestion:
        """With no `works`, of all the contained ones. `whole` makes the resource one work."""
        positions = None if works is None else [work_position(self.reading, work) for work in works]
        quote = treatment_label(treatment)
        return self._revise("treatment", quote, by_model, works=positions, treatment=treatment)

    def supply_original(
        self,
        title: str,
        work: int | None = None,
        *,
        language: str | None = None,
        sure: bool = True,
        by_model: bool = False,
    ) -> Suggestion:
        """`language` is the original's, as `supply_language` takes it. Unless `sure`: review."""
        if not fold(title):
            raise InputError(tr("Chybí název originálu.", "The original title is missing."))
        works, code = (
            [work_position(self.reading, work)],
            language_code(language) if language else None,
        )
        quote = " ".join(title.split())
        return self._revise("original", quote, by_model, works=works, language=code, sure=sure)

    def supply_intermediate(
        self, title: str, work: int | None = None, *, by_model: bool = False
    ) -> Suggestion:
        """The title of the translation that an indirect translation was made from."""
        if not fold(title):
            raise InputError(tr("Chybí název překladu.", "The translation's title is missing."))
        quote = " ".join(title.split())
        return self._revise(
            "intermediate", quote, by_model, works=[work_position(self.reading, work)]
        )

    def supply_language(
        self,
        language: str,
        role: LanguageRole = "original",
        works: Sequence[int] | None = None,
        *,
        by_model: bool = False,
    ) -> Suggestion:
        """`language` is a MARC code or a name. With no `works`, it holds for all."""
        code = language_code(language)
        every = range(len(self.reading.works) or 1)
        positions = [
            work_position(self.reading, work) for work in (every if works is None else works)
        ]
        quote = language_words(code, role)
        return self._revise("language", quote, by_model, works=positions, language=code, role=role)

    def choose_authority(
        self, authority_id: str, work: int | None = None, *, by_model: bool = False
    ) -> Suggestion:
        """With no `work`, it is for the one that has this candidate, or for the only one."""
        record = self._authority(authority_id)
        if record is None:
            raise _no_such_authority(authority_id)
        if work is None:
            proposals = self.suggestion.proposals
            offered = (p.work for p in proposals if any(c.id == record.id for c in p.candidates))
            work = next(offered, None)
        works = [work_position(self.reading, work)]
        return self._revise(
            "authority", record.heading, by_model, works=works, authority_id=record.id
        )

    def name_contents(
        self, entries: Sequence[str], treatment: Treatment | None = None, *, by_model: bool = False
    ) -> Suggestion:
        """Each entry is `Title` or `Title / Author`.

        Without `treatment`, it is chosen as for any contained work.
        """
        listed = [entry.strip() for entry in entries if fold(entry.partition(" / ")[0])]
        if len(listed) < 2 or treatment == "whole":
            raise InputError(
                tr(
                    "Uveďte alespoň dvě obsažená díla, oddělená středníkem.",
                    "Name at least two contained works, with semicolons between them.",
                )
            )
        quote = "; ".join(listed)
        return self._revise("contents", quote, by_model, entries=listed, treatment=treatment)

    @property
    def _lang(self) -> Lang:
        return self.state.lang if self._batch_keys else current_lang()

    @cached_property
    def _book(self) -> BookReader:
        return BookReader(self.draft, list(map(normalised, self.pages)), self.session.authorities)

    @contextmanager
    def _reading_again(self) -> Iterator[None]:
        with speaking(self._lang), own_titles_set_aside(self.session.settings.home, self._standing):
            yield

    def _step(self, state: ReviewState) -> None:
        if state != self.state:
            self.history = [*self.history, self.state][-MOST_UNDO_STEPS:]
            self.restore(state)

    def _revise(self, kind: RevisionKind, quote: str, by_model: bool, **details: Any) -> Suggestion:
        titles = None if kind == "contents" else work_titles(self.reading)
        revision = Revision(kind=kind, quote=quote, by_model=by_model, titles=titles, **details)
        log.debug("%s: revising the %s", self.suggestion.record, kind)
        with self._reading_again():
            suggestion = self._concluded(revision.applied_to(self.reading, self._book))
        suggestion.notices[:0] = self.state.first.notices
        self._step(self._standing.with_revision(revision, suggestion))
        return suggestion

    def _replay(self, first: Suggestion) -> Suggestion:
        """Make the revisions that still fit on another first reading."""
        self.__dict__.pop("_book", None)
        reading, kept, notices = first.reading, [], list(first.notices)
        with self._reading_again():
            for revision in self.state.revisions:
                if revision.fits(reading):
                    reading = revision.applied_to(reading, self._book)
                    kept.append(revision)
                else:
                    notices.append(
                        tr(
                            f"Seznam děl se změnil, takže už neplatí: {revision.quote}",
                            f"The list of works has changed, so this no longer holds: {revision.quote}",
                        )
                    )
            now = self._concluded(reading) if kept else first
        suggestion = now.model_copy(
            update={"notices": notices, "started_draft": first.started_draft}
        )
        changed = {"first": first, "suggestion": suggestion, "revisions": kept, "lang": self._lang}
        self.restore(self.state.model_copy(update=changed))
        return suggestion

    def _concluded(self, reading: Reading) -> Suggestion:
        first = self.state.first
        suggestion = self.session.conclude(self.draft, self.pages, reading, label=first.record)
        suggestion.started_draft = first.started_draft
        return suggestion

    def _findings_since(self, before: list[Finding]) -> list[Finding]:
        typed = {line for item in self.items if item.state == "edit" for line in item.lines}
        return [each for each in self.check() if each.field in typed or each not in before]

    def _authority(self, authority_id: str) -> Authority | None:
        """The record of a work, from the index or else from the live source."""
        authorities, live = self.session.authorities, self.session.live
        widened = live.widen(authorities, None)[0] if live else authorities
        return by_id(authority_id.strip().lower(), widened)

    def _keys(self, positions: Sequence[int]) -> list[str]:
        if not all(0 <= position < len(self.items) for position in positions):
            raise InputError(tr("Takový návrh tu není.", "There is no such proposal."))
        return [self.items[position].key for position in positions]


def _no_such_authority(authority_id: str) -> InputError:
    return InputError(
        tr(
            f"„{authority_id}“ není v indexu číslem autority díla (název, autor/název).",
            f'"{authority_id}" is not the id of a title or name/title record in the index.',
        )
    )
