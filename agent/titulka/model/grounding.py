"""Turns a model's answer into two Readings: what the book bears out, and what is only offered.

Both start from the pattern reader's. Certainty and doubt are set here, by verification; nothing
that the model says of itself counts.
"""

import re
from dataclasses import dataclass, field

from titulka.core import bible
from titulka.core.languages import UNSPECIFIC, adverb, current_code, same_language
from titulka.core.messages import tr
from titulka.core.reading import ConventionalTitle, Evidence, FoundTitle, Reading, Work
from titulka.core.suggestion import Suggestion
from titulka.core.text import fold, plain
from titulka.core.uniform import UniformTitle, bare, title_key
from titulka.model.answer import Answer, Complaint, WorkAnswer
from titulka.model.listed import Lister, reason_of, untie
from titulka.model.originals import OriginalJudge, Verdict, improves_on, is_same_title
from titulka.model.spots import find_spots, printed_spots
from titulka.patterns.book import Book
from titulka.patterns.pairing import describe_contents
from titulka.patterns.translation import read_translation, take_languages

_HEADINGS = ("130", "240", "700", "710", "711", "730")
_MOST_WORKS = 40
_LONGEST_CLAIM = 400


@dataclass
class Grounded:
    #: The pattern reader's Reading with the verified claims: all that may be confirmed.
    firm: Reading
    #: The same with the unverified claims too, each under a doubt.
    offered: Reading
    complaints: list[Complaint] = field(default_factory=list)
    #: What the cataloguer should hear of, though it changes no field.
    remarks: list[str] = field(default_factory=list)


def ground(answer: Answer, book: Book, first: Suggestion, *, saw_images: bool) -> Grounded:
    claims = [_tidied(claim) for claim in answer.works[:_MOST_WORKS]]
    grounding = _Grounding(book, first, claims, saw_images)
    grounding.run()
    grounded = grounding.result
    if question := _tidy(answer.question or ""):
        grounded.offered.questions.append(
            tr(f"Model se ptá: {question}", f"The model asks: {question}")
        )
    grounded.complaints = list(dict.fromkeys(grounded.complaints))
    return grounded


def _tidy(text: str) -> str:
    """One plain line; models also spell out a null."""
    line = plain(text)[:_LONGEST_CLAIM]
    return "" if line.lower() in ("null", "none", "n/a", "unknown") or not fold(line) else line


def _tidied(claim: WorkAnswer) -> WorkAnswer:
    texts = {name: _tidy(value) for name, value in claim if isinstance(value, str)}
    lists = {
        name: [*filter(None, map(_tidy, value[:8]))]
        for name, value in claim
        if isinstance(value, list)
    }
    return claim.model_copy(update=texts | lists)


class _Grounding:
    def __init__(
        self, book: Book, first: Suggestion, claims: list[WorkAnswer], saw_images: bool
    ) -> None:
        self.book, self.claims, self.saw_images = book, claims, saw_images
        self.translation = read_translation(book)
        # Several times quicker than a deep copy, which was an eighth of a record's work.
        firm, offered = map(Reading.model_validate, [first.reading.model_dump()] * 2)
        firm.reader = offered.reader = "model"
        self.result = Grounded(firm, offered)
        #: The titles of the works that have a confirmed heading, which nothing may change.
        self.settled = {
            first.reading.works[proposal.work].title
            for proposal in first.confirmed
            if proposal.work is not None and proposal.tag in _HEADINGS
        }

    def run(self) -> None:
        offered = self.result.offered
        whole = next((work for work in offered.works if work.treatment == "whole"), None)
        own = self._claim_of_whole()
        pairs = self._list([claim for claim in self.claims if claim is not own], whole, own)
        if own and whole:
            pairs.insert(0, (own, whole))
        elif own and offered.works and all(work.doubt for work in offered.works):
            pairs = [(own, self._whole_instead())]
        titles = [work.title for work in offered.works if work.treatment != "whole"]
        judge = OriginalJudge(self.book, self.translation, titles, self.saw_images)
        for claim, work in pairs:
            if work.treatment in ("whole", "independent"):
                self._describe(claim, work, judge)

    def _claim_of_whole(self) -> WorkAnswer | None:
        """The claim that is about the book itself, whatever treatment a weak model gave it."""
        title = title_key(self.book.statement.title)
        listed = {title_key(w.title) for w in self.result.firm.works if w.treatment != "whole"}
        wholes = [claim for claim in self.claims if claim.treatment == "whole"]
        if len({title_key(claim.title) for claim in self.claims}) == 1:
            return None if title_key(self.claims[0].title) in listed - {title} else self.claims[0]
        return wholes[0] if len(wholes) == 1 and title_key(wholes[0].title) not in listed else None

    def _whole_instead(self) -> Work:
        """The model takes for one work what the pattern reader, in doubt, took for several."""
        work = Work(
            title=self.book.statement.title,
            creators=[self.book.main_entry] if self.book.main_entry else [],
            languages=self.book.languages[:1],
            translated=self.translation.is_translation,
            original_language=self.translation.original_language,
            doubt=tr(
                "Podle modelu je kniha jediné dílo. Je tomu tak?",
                "The model takes the book for a single work. Is it one?",
            ),
            evidence=self.book.title_evidence,
        )
        self.result.offered.works = [work]
        return work

    def _list(
        self, claims: list[WorkAnswer], whole: Work | None, own: WorkAnswer | None
    ) -> list[tuple[WorkAnswer, Work]]:
        """Put the contained works that the model lists into the offered Reading."""
        offered = self.result.offered
        known = [work for work in offered.works if work is not whole]
        is_sure = not offered.collective_title or not all(work.doubt for work in known)
        lister = Lister(self.book, self.saw_images, self.result.complaints)
        pairs: list[tuple[WorkAnswer, Work]] = []
        for claim in claims:
            old = next((work for work in known if _is_titled(work, claim.title)), None)
            work = old or lister.work(claim)
            if work and not any(_is_titled(other, work.title) for _, other in pairs):
                pairs.append((claim, work))
                if old and old.title not in self.settled:
                    _reconsider(old, claim)
        listed = [work for _, work in pairs]
        new = [work for work in listed if not any(work is old for old in known)]
        if is_sure:
            # A list that the pattern reader is sure of keeps its works and their order.
            new = new if offered.collective_title else []
            listed = [*known, *new]
        if len(listed) < 2:
            return [(claim, work) for claim, work in pairs if work not in new]
        for work in new:
            take_languages(work, self.translation)
        # The parts of a book that translates one original stand beside its uniform title.
        one_original = whole is not None and (
            whole.title in self.settled or bool(whole.original and not whole.original.doubt)
        )
        independent = any(work.treatment == "independent" for work in listed)
        stays = [whole] if whole and (one_original or not independent) else []
        offered.works = [*stays, *listed]
        if not (stays or own or known) and lister.bears_out(listed):
            self._accept(listed)
        return pairs

    def _accept(self, works: list[Work]) -> None:
        describe_contents(works, self.translation, self.book)
        for work in works:
            work.doubt = None
            work.reason = tr("Dílo má autoritní záznam.", "The work has an authority record.")
        firm, offered = self.result.firm, self.result.offered
        firm.works = [work.model_copy(deep=True) for work in works]
        # The one question that the pattern reader asks of an announced list is which works it has.
        firm.questions, offered.questions = [], []

    def _describe(self, claim: WorkAnswer, work: Work, judge: OriginalJudge) -> None:
        language = self._code(claim.original_language)
        verdict = judge.judge(claim, work, work.original_language or language)
        twin = self._firm_twin(work)
        stated = work.original is not None and work.original.certainty != "unsure"
        if verdict.is_firm and twin and not stated and work.title not in self.settled:
            for each in (work, twin):
                _take_original(each, verdict)
            return
        if work.title in self.settled or (stated and not work.doubt):
            self._remark(work, verdict)
            return
        if verdict.complaint:
            self.result.complaints.append(verdict.complaint)
        self._offer_intermediate(claim, work)
        self._offer_original(work, verdict)
        self._offer_convention(claim, work)
        self._offer_languages(claim, work, language)

    def _firm_twin(self, work: Work) -> Work | None:
        same = (w for w in self.result.firm.works if w.title == work.title)
        return next((w for w in same if w.treatment == work.treatment), None)

    def _remark(self, work: Work, verdict: Verdict) -> None:
        title = verdict.title
        if (title and not self.book.records_of(title.text, work.creators)) or (
            title and work.original
        ):
            self.result.remarks.append(
                tr(
                    f"Podle modelu je originálem díla „{work.title}“ „{title.text}“; na návrzích to nic nemění.",
                    f'The model reads the original of "{work.title}" as "{title.text}"; this changes no proposal.',
                )
            )

    def _offer_original(self, work: Work, verdict: Verdict) -> None:
        title = verdict.title
        if title is None:
            return
        if not improves_on(verdict, work.original):
            self._remark(work, verdict)
            return
        if not work.translated:
            work.doubt = work.doubt or tr(
                "Že jde o překlad, tvrdí jen model. Je to překlad?",
                "Only the model says that this is a translation. Is it one?",
            )
        if verdict.is_firm and not work.doubt:
            title = title.model_copy(update={"certainty": "unsure"})
        work.original = title

    def _offer_intermediate(self, claim: WorkAnswer, work: Work) -> None:
        text = claim.intermediate_title
        if not text or work.intermediate or not work.translated or _is_titled(work, text):
            return
        if title_key(text) == title_key(claim.original_title or ""):
            return
        spots = printed_spots(text, self.book.passages)
        if not spots:
            self.result.complaints.append(Complaint("title_not_found", text))
            return
        language = work.intermediate_language or self._code(claim.intermediate_language)
        cased, guessed = self.book.cased(spots[0].text, language)
        work.intermediate = FoundTitle(
            text=cased,
            language=language,
            certainty="unsure",
            doubt=tr(
                f"Vznikla kniha z překladu „{cased}“, a ne z originálu?",
                f'Was the book made from the translation "{cased}", and not from the original?',
            ),
            case_guessed=guessed,
            evidence=[spots[0].evidence],
        )
        if is_same_title(text, work.original):
            work.original = None

    def _offer_convention(self, claim: WorkAnswer, work: Work) -> None:
        text = claim.conventional_title
        has_person = any(name.kind == "person" for name in work.creators)
        may_be_greek = work.original_language in (None, "grc", "gre")
        fits = may_be_greek if claim.kind == "classical_greek" else not has_person
        if not text or claim.kind == "ordinary" or not fits:
            return
        spots = find_spots(text, self.book.passages)
        own = work.conventional
        if (own and own.certainty == "stated") or (spots and all(s.is_dictated for s in spots)):
            return
        uniform = _uniform(text, claim.kind)
        if own and own.uniform == uniform:
            return
        work.kind = claim.kind
        work.conventional = ConventionalTitle(
            uniform=uniform,
            certainty="recalled",
            doubt=tr(
                f"Konvenční název „{text}“ navrhl model. Je správný?",
                f'The model suggested the conventional title "{text}". Is it right?',
            ),
            evidence=[Evidence(source="model", quote=text)],
        )

    def _offer_languages(self, claim: WorkAnswer, work: Work, original: str | None) -> None:
        codes = list(dict.fromkeys(filter(None, map(self._code, claim.languages))))
        coded = self.book.languages
        strange = [code for code in codes if coded and code not in coded]
        self.result.complaints += [Complaint("language_not_found", code) for code in strange]
        changed = bool(codes) and not strange and set(codes) != set(work.languages)
        if changed:
            work.languages = codes
            work.translated |= len(codes) > 1
        is_translated = work.translated or work.original is not None
        foreign = original and not all(same_language(original, code) for code in work.languages)
        # It only words a 041 for review, and must not cast doubt on a title that is firm.
        in_review = changed or work.doubt or (work.original and work.original.doubt)
        if foreign and is_translated and in_review and not work.original_language:
            work.original_language, changed = original, True
        if changed:
            work.doubt = work.doubt or tr(
                "Jazyky určil model. Jsou správné?",
                "The model named the languages. Are they right?",
            )

    def _code(self, code: str | None) -> str | None:
        current = current_code((code or "").lower())
        if current and not adverb(current) and current not in UNSPECIFIC:
            self.result.complaints.append(Complaint("language_unknown", current))
        return current if adverb(current) else None


def _is_titled(work: Work, title: str) -> bool:
    return title_key(title) in (title_key(work.title), title_key(work.search_title or work.title))


def _reconsider(work: Work, claim: WorkAnswer) -> None:
    """Offer the model's treatment of a work that the pattern reader found too."""
    treatment = "independent" if claim.treatment == "whole" else claim.treatment
    if untie(work, claim) or treatment != work.treatment:
        work.treatment, work.reason = treatment, reason_of(claim)
        work.doubt = work.doubt or tr(
            f"Způsob zápisu díla „{work.title}“ zvolil model. Je správný?",
            f'The model chose how to enter "{work.title}". Is that right?',
        )


def _take_original(work: Work, verdict: Verdict) -> None:
    work.original, work.translated = verdict.title, True
    work.original_language = work.original_language or verdict.language


def _uniform(text: str, kind: str) -> UniformTitle:
    title, bracket = text, None
    if match := re.fullmatch(r"(.+?) ?\((.+)\)\.?", text):
        title, bracket = match.groups()
    if kind == "treaty":
        return UniformTitle(bare(title), treaty_date=bracket)
    if kind != "sacred":
        return UniformTitle(bare(title), qualifier=bracket)
    name, _, part = bare(title).partition(". ")
    book = bible.book_name(part) if name == "Bible" and part else None
    parts = bible.part_names(book) if book else filter(None, [part])
    return UniformTitle(name, parts=tuple(("p", each) for each in parts))
