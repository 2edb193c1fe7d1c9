"""Turns a model's answer into a Reading, which has yet to be verified."""

import re
from dataclasses import dataclass

from titulka.core.draft import Draft
from titulka.core.fields import coded_languages
from titulka.core.languages import adverb, current_code, same_language
from titulka.core.messages import tr
from titulka.core.names import is_possessive_of, same_name, surname
from titulka.core.reading import Evidence, Name, Reading, Work
from titulka.core.text import fold, plain
from titulka.core.uniform import bare
from titulka.model.answer import Answer, WorkAnswer
from titulka.model.titles import conventional_title, intermediate_title, original_title

_MOST_WORKS = 40
_MOST_IN_A_LIST = 8
_LONGEST_CLAIM = 400


def reading_of(answer: Answer, draft: Draft, *, started: bool = False) -> Reading:
    """`started` marks a draft that was made from the pages, which no cataloguer has checked."""
    claims = [_tidied(claim) for claim in answer.works[:_MOST_WORKS]]
    claims = list({(fold(c.title), c.treatment): c for c in claims if c.title}.values())
    wholes = [claim for claim in claims if claim.treatment == "whole"]
    is_one_work = len(claims) == 1 and not answer.partial_contents
    whole = claims[0] if is_one_work else wholes[0] if len(wholes) == 1 else None
    builder = _WorkBuilder(draft, started)
    works = [builder.whole(c) if c is whole else builder.contained(c) for c in claims]
    question = _tidy(answer.question or "")
    author = draft.main_entry
    return Reading(
        reader="model",
        works=sorted(works, key=lambda work: work.treatment != "whole"),
        collective_title=not draft.statement.works,
        joint_byline=not draft.statement.works
        and author is not None
        and _is_named(author.text, draft.statement.responsibility),
        partial_contents=answer.partial_contents,
        questions=[_asks(question)] if question else [],
    )


@dataclass(frozen=True)
class _WorkBuilder:
    draft: Draft
    started: bool

    def whole(self, claim: WorkAnswer) -> Work:
        work = self.draft.whole_work()
        self._describe(work, claim)
        # Only the cataloguer can take back her own word that the book is a translation.
        work.translated |= bool(coded_languages(self.draft.record, "h")) and not work.conventional
        author = work.creators[0].text if work.creators else ""
        if self.started and claim.authors and not same_name(claim.authors[0], author):
            work.doubt = work.doubt or tr(
                f"Podle modelu je autorem {claim.authors[0]}. Je hlavní záhlaví správné?",
                f"The model takes {claim.authors[0]} for the author. Is the main entry right?",
            )
        return work

    def contained(self, claim: WorkAnswer) -> Work:
        main_entry = self.draft.main_entry
        credited = f"{claim.responsibility or ''} {self.draft.statement.responsibility}"
        helpers = [(name, "trl") for name in claim.translators] + [
            (n, "edt") for n in claim.editors
        ]
        said = claim.reason or tr("bez zdůvodnění.", "no reason given.")
        work = Work(
            title=bare(claim.title),
            numbering=claim.numbering or None,
            responsibility=claim.responsibility or None,
            creators=[self._name(name, "aut") for name in claim.authors]
            or ([main_entry] if main_entry else []),
            # An added entry needs its name in 245 $c or 505 $r.
            contributors=[self._name(n, role) for n, role in helpers if _is_named(n, credited)],
            languages=self.draft.languages[:1],
            treatment="independent" if claim.treatment == "whole" else claim.treatment,
            reason=tr(f"Podle modelu: {said}", f"In the model's view: {said}"),
            evidence=[Evidence(source="model", quote=claim.title)],
        )
        if claim.nominative_title and fold(claim.nominative_title) != fold(work.title):
            words = work.title.split()
            by_author = any(is_possessive_of(w, c.text) for w in words for c in work.creators)
            work.search_title = bare(claim.nominative_title)
            work.tied_to = "author" if by_author else "titles"
        self._describe(work, claim)
        return work

    def _describe(self, work: Work, claim: WorkAnswer) -> None:
        work.reader = "model"
        work.doubt = _asks(claim.doubt) if claim.doubt else None
        codes = list(dict.fromkeys(filter(None, map(self._code, claim.languages))))
        if len(codes) > 1 or not work.languages or set(codes) & set(self.draft.languages):
            work.languages = codes
        if work.treatment not in ("whole", "independent"):
            return
        source = self._code(claim.original_language)
        is_foreign = source is not None and any(
            not same_language(source, c) for c in work.languages
        )
        is_said = claim.translated or (claim.translated is None and bool(claim.original_title))
        work.translated = is_foreign or (source is None and bool(is_said))
        if work.translated:
            work.original_language = source or self._coded("h")
            work.intermediate_language = self._code(claim.intermediate_language) or self._coded("k")
            work.original = original_title(claim, work, self.draft)
            work.intermediate = intermediate_title(claim, work)
        elif len(work.languages) > 1:
            work.languages = self.draft.languages[:1]  # one text that mixes languages
        work.conventional = conventional_title(claim, work)
        if work.conventional or (claim.kind == "classical_greek" and work.translated):
            work.kind = claim.kind

    def _name(self, name: str, role: str) -> Name:
        known = self.draft.name_like(name)
        return known.model_copy(update={"role": role}) if known else Name(text=name, role=role)

    def _code(self, claimed: str | None) -> str | None:
        """A MARC code, the draft's own where two codes name one language."""
        code = current_code((claimed or "").lower())
        drafted = (c for subfield in "ahk" for c in coded_languages(self.draft.record, subfield))
        return next((c for c in drafted if same_language(c, code)), code if adverb(code) else None)

    def _coded(self, subfield: str) -> str | None:
        codes = coded_languages(self.draft.record, subfield)
        return codes[0] if len(codes) == 1 and adverb(codes[0]) else None


def _is_named(name: str, statement: str) -> bool:
    family = fold(surname(name)).rpartition(" ")[2]
    stem = re.escape(family[: max(3, len(family) - 2)])
    return bool(family and re.search(rf"\b{stem}", fold(statement)))


def _asks(question: str) -> str:
    return tr(f"Model se ptá: {question}", f"The model asks: {question}")


def _tidy(text: str) -> str:
    """One plain line; models also spell out a null."""
    line = plain(text)[:_LONGEST_CLAIM]
    return "" if line.lower() in ("null", "none", "n/a", "unknown") or not fold(line) else line


def _tidied(claim: WorkAnswer) -> WorkAnswer:
    texts = {name: _tidy(value) for name, value in claim if isinstance(value, str)}
    lists = {
        name: [*filter(None, map(_tidy, value[:_MOST_IN_A_LIST]))]
        for name, value in claim
        if isinstance(value, list)
    }
    return claim.model_copy(update=texts | lists)
