"""The record in hand: its draft, pages and proposals, and what the cataloguer made of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from pymarc import Record

from titulka.chat import revisions
from titulka.chat.revisions import LanguageRole, Word, treatment_label
from titulka.core.errors import InputError
from titulka.core.fields import format_field, parse_field, record_from_lines
from titulka.core.finding import Finding
from titulka.core.languages import adverb, code_for, current_code, english_name
from titulka.core.messages import tr
from titulka.core.page import Page
from titulka.core.reading import Reading, Treatment
from titulka.core.schema import Schema
from titulka.core.suggestion import Proposal, Suggestion, merge
from titulka.core.text import fold
from titulka.formats import dumps
from titulka.identify.authority import by_id
from titulka.patterns import BookReader, language_named, read
from titulka.pipeline import Session


class Decision(Schema):
    verdict: Literal["accepted", "rejected", "edited"]
    #: For `edited`: the cataloguer's field as a line, and what the checker says of it.
    field: str | None = None
    findings: list[Finding] = []


@dataclass(frozen=True)
class _Revision:
    apply: Callable[[Reading], Reading]
    word: Word
    #: The works that it was made for; None when it holds whatever a reader finds.
    titles: list[str] | None


_Key = tuple[str, str, str | None]


def _key(proposal: Proposal) -> _Key:
    return proposal.action, proposal.field, proposal.replaces


def _titles(reading: Reading) -> list[str]:
    return [fold(work.title) for work in reading.works]


def language_code(name: str) -> str:
    """The MARC code for a code, or for a language's Czech or English name in any case."""
    word = name.strip(" .").lower()
    code = current_code(word) if adverb(word) else code_for(word) or language_named(word)
    if code is None:
        raise InputError(
            tr(
                f"Jazyk „{name}“ neznám. Zadejte jeho kód MARC, např. eng.",
                f'I do not know the language "{name}". Give its MARC code, such as eng.',
            )
        )
    return code


class RecordInHand:
    """One book being catalogued, by one thread at a time.

    A `work` is a position in `reading.works`, and a `proposal` one in `suggestion.proposals`.
    What cannot be done raises InputError and changes nothing. A revision marked `by_model` is
    a model's own idea: it settles no doubt, and the fields that follow from it go to review.
    """

    def __init__(
        self,
        session: Session,
        draft: Record | None,
        pages: Sequence[Page] = (),
        *,
        label: str | None = None,
        suggestion: Suggestion | None = None,
    ) -> None:
        """`suggestion` is one made earlier for this draft, as in a batch; else it is made now."""
        self.session = session
        self._first: Suggestion
        self._revisions: list[_Revision] = []
        self._decisions: dict[_Key, Decision] = {}
        self._earlier: list[tuple[list[_Revision], dict[_Key, Decision]]] = []
        self._take(draft, pages, suggestion or session.suggest(draft, pages, label=label))

    @property
    def reading(self) -> Reading:
        return self.suggestion.reading

    @property
    def is_started(self) -> bool:
        """Whether the draft was started from the pages, rather than given."""
        return self._first.started_draft is not None

    @property
    def decisions(self) -> dict[int, Decision]:
        """By proposal. A decision lasts for as long as the same field is proposed."""
        keys = enumerate(map(_key, self.suggestion.proposals))
        return {i: self._decisions[key] for i, key in keys if key in self._decisions}

    @property
    def undecided(self) -> list[int]:
        """The proposals for review that are neither accepted, rejected nor edited."""
        decided = self.decisions
        proposals = enumerate(self.suggestion.proposals)
        return [i for i, each in proposals if each.status == "review" and i not in decided]

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def reread(self, draft: Record | None, pages: Sequence[Page]) -> Suggestion:
        """Read another draft or other pages of the same book, keeping the revisions that fit."""
        label = self.suggestion.record if draft is self.draft else None
        first = self.session.suggest(draft, pages, label=label)
        self._earlier.clear()
        self._take(draft, pages, first)
        return self.suggestion

    def reword(self) -> Suggestion:
        """Give reasons and questions in the current language of messages; calls no model."""
        reading = self._first.reading
        if reading.reader == "patterns" and reading.works:
            reading = read(self.draft, self.pages, self.session.authorities)
        self._first = self._concluded(reading)
        self._replay()
        return self.suggestion

    def move_to(self, session: Session) -> None:
        """Look the works up again, in another session's indexes; calls no model."""
        self.session = session
        self._book = BookReader(self.draft, self.pages, session.authorities)
        self.reword()

    def set_treatment(
        self, treatment: Treatment, works: Sequence[int] | None = None, *, by_model: bool = False
    ) -> Suggestion:
        """With no `works`, of all the contained ones. `whole` makes the resource one work."""
        positions = None if works is None else [self._position(work) for work in works]
        word = Word(treatment_label(treatment), by_model)
        return self._revise(
            lambda old: revisions.with_treatment(old, self._book, word, treatment, positions), word
        )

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
        position, word = self._position(work), Word(" ".join(title.split()), by_model)
        code = language_code(language) if language else None

        def apply(old: Reading) -> Reading:
            if code:
                said = Word(_language_words(code, "original"), by_model)
                old = revisions.with_language(old, said, [position], code, "original")
            return revisions.with_original(old, self._book, word, position, sure)

        return self._revise(apply, word)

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
        positions = [self._position(work) for work in (every if works is None else works)]
        word = Word(_language_words(code, role), by_model)
        return self._revise(
            lambda old: revisions.with_language(old, word, positions, code, role), word
        )

    def choose_authority(
        self, authority_id: str, work: int | None = None, *, by_model: bool = False
    ) -> Suggestion:
        """With no `work`, it is for the one that has this candidate, or for the only one."""
        record = by_id(authority_id.strip().lower(), self.session.authorities)
        if record is None:
            raise InputError(
                tr(
                    f"„{authority_id}“ není v indexu číslem autority díla (název, autor/název).",
                    f'"{authority_id}" is not the id of a title or name/title record in the index.',
                )
            )
        if work is None:
            proposals = self.suggestion.proposals
            offered = (p.work for p in proposals if any(c.id == record.id for c in p.candidates))
            work = next(offered, None)
        position, word = self._position(work), Word(record.heading, by_model)
        return self._revise(
            lambda old: revisions.with_authority(old, self._book, word, position, record), word
        )

    def name_contents(
        self, entries: Sequence[str], treatment: Treatment | None = None, *, by_model: bool = False
    ) -> Suggestion:
        """Each entry is `Title` or `Title / Author`. With no `treatment`, the signs decide."""
        listed = [entry.strip() for entry in entries if fold(entry.partition(" / ")[0])]
        if len(listed) < 2 or treatment == "whole":
            raise InputError(
                tr(
                    "Uveďte alespoň dvě obsažená díla, oddělená středníkem.",
                    "Name at least two contained works, with semicolons between them.",
                )
            )
        word = Word("; ".join(listed), by_model)
        return self._revise(
            lambda old: revisions.with_contents(old, self._book, word, listed, treatment),
            word,
            always=True,
        )

    def accept(self, *proposals: int) -> None:
        self._decide(proposals, Decision(verdict="accepted"))

    def reject(self, *proposals: int) -> None:
        self._decide(proposals, Decision(verdict="rejected"))

    def reopen(self, *proposals: int) -> None:
        """Take back the decisions on these proposals."""
        self._decide(proposals, None)

    def edit(self, proposal: int, line: str) -> list[Finding]:
        """Use `line` in the proposal's place. Gives what the checker has against it."""
        field = format_field(parse_field(" ".join(line.split())))
        before = self.check()
        decision = Decision(verdict="edited", field=field)
        self._decide([proposal], decision)
        decision.findings = [f for f in self.check() if f.field == field or f not in before]
        return decision.findings

    def undo(self) -> Suggestion:
        """Take back the last revision or decision."""
        if not self._earlier:
            raise InputError(tr("Není co vrátit.", "There is nothing to undo."))
        self._revisions, self._decisions = self._earlier.pop()
        self._replay()
        return self.suggestion

    def record(self) -> Record:
        """The draft with what is confirmed and not rejected, accepted or edited."""
        decisions, applied = self.decisions, []
        for position, proposal in enumerate(self.suggestion.proposals):
            decision = decisions.get(position)
            if decision and decision.field:
                applied.append(_edited(proposal, decision.field))
            elif decision.verdict == "accepted" if decision else proposal.status == "confirmed":
                applied.append(proposal)
        return merge(self.draft, applied)

    def check(self) -> list[Finding]:
        return self.session.checker.check(self.record())

    def export(self, format: str = "line") -> bytes:
        """`record()` as a file in one of `titulka.formats.OUTPUT_FORMATS`."""
        return dumps([self.record()], format)

    def _take(self, draft: Record | None, pages: Sequence[Page], first: Suggestion) -> None:
        self.draft = record_from_lines(first.started_draft or ()) if draft is None else draft
        self.pages = list(pages)
        self._book = BookReader(self.draft, self.pages, self.session.authorities)
        self._first = first
        self._replay()

    def _replay(self) -> None:
        reading, kept, notices = self._first.reading, [], list(self._first.notices)
        for revision in self._revisions:
            if revision.titles in (None, _titles(reading)):
                reading = revision.apply(reading)
                kept.append(revision)
            else:
                notices.append(
                    tr(
                        f"Seznam děl se změnil, takže už neplatí: {revision.word.quote}",
                        f"The list of works has changed, so this no longer holds: {revision.word.quote}",
                    )
                )
        self._revisions = kept
        self.suggestion: Suggestion = (
            self._concluded(reading) if kept else self._first
        ).model_copy(update={"notices": notices})

    def _concluded(self, reading: Reading) -> Suggestion:
        label = self._first.record
        suggestion = self.session.conclude(self.draft, self.pages, reading, label=label)
        suggestion.started_draft = self._first.started_draft
        return suggestion

    def _revise(
        self, apply: Callable[[Reading], Reading], word: Word, *, always: bool = False
    ) -> Suggestion:
        suggestion = self._concluded(apply(self.reading))
        revision = _Revision(apply, word, None if always else _titles(self.reading))
        self._earlier.append((self._revisions, self._decisions))
        self._revisions, self.suggestion = [*self._revisions, revision], suggestion
        return suggestion

    def _decide(self, positions: Sequence[int], decision: Decision | None) -> None:
        proposals = self.suggestion.proposals
        if not all(0 <= position < len(proposals) for position in positions):
            raise InputError(tr("Takový návrh tu není.", "There is no such proposal."))
        keys = [_key(proposals[position]) for position in positions]
        others = {key: old for key, old in self._decisions.items() if key not in keys}
        self._earlier.append((self._revisions, self._decisions))
        self._decisions = others | (dict.fromkeys(keys, decision) if decision else {})

    def _position(self, work: int | None) -> int:
        works = self.reading.works
        wholes = [i for i, each in enumerate(works) if each.treatment == "whole"]
        if work is None and (wholes or len(works) == 1):
            return wholes[0] if wholes else 0
        if work is not None and 0 <= work < len(works):
            return work
        if not works:
            raise InputError(
                tr("V záznamu se nenašlo žádné dílo.", "I found no work in the record.")
            )
        listed = "; ".join(f"{number}. {each.title}" for number, each in enumerate(works, 1))
        raise InputError(tr(f"Kterého díla se to týká? {listed}", f"Which work is meant? {listed}"))


def _edited(proposal: Proposal, field: str) -> Proposal:
    replaces = proposal.field if proposal.action == "remove" else proposal.replaces
    action = "replace" if replaces else "add"
    return proposal.model_copy(
        update={"action": action, "tag": field[:3], "field": field, "replaces": replaces}
    )


def _language_words(code: str, role: LanguageRole) -> str:
    name = tr((adverb(code) or code).lower(), english_name(code) or code)
    return {
        "text": tr(f"jazyk textu: {name}", f"language of the text: {name}"),
        "original": tr(f"jazyk originálu: {name}", f"original language: {name}"),
        "intermediate": tr(f"zprostředkující jazyk: {name}", f"intermediate language: {name}"),
    }[role]
