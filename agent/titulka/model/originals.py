"""Judges a model's claim of an original title: borne out by the book, worth offering, or neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rapidfuzz import fuzz

from titulka.core.languages import same_language
from titulka.core.messages import tr
from titulka.core.names import same_name
from titulka.core.passages import field_text
from titulka.core.reading import Evidence, FoundTitle, Work
from titulka.core.text import fold, has_other_script
from titulka.core.uniform import bare, title_key
from titulka.model.answer import Complaint, WorkAnswer
from titulka.model.marks import Mark, mark_before, precedes_copyright
from titulka.model.spots import Spot, find_spots
from titulka.patterns.book import Book
from titulka.patterns.extent import Extent, is_imprint, title_after
from titulka.patterns.originals import Stated, found_title
from titulka.patterns.sources import Source
from titulka.patterns.translation import Translation, describe_whole
from titulka.patterns.wordings import function_words, guess_language


@dataclass(frozen=True)
class Verdict:
    #: None when the claim is not even worth a question.
    title: FoundTitle | None = None
    #: The original's language, if the words that announce the title name it.
    language: str | None = None
    #: Whether the page marks it as an original title, though something else may be in doubt.
    marked: bool = False
    complaint: Complaint | None = None

    @property
    def is_firm(self) -> bool:
        return self.title is not None and self.title.certainty == "stated"


@dataclass(frozen=True)
class OriginalJudge:
    book: Book
    translation: Translation
    #: The printed titles of all contained works.
    titles: Sequence[str]
    saw_images: bool

    def judge(self, claim: WorkAnswer, work: Work, language: str | None) -> Verdict:
        """`language` is the model's word for the original's, used only in what goes to review."""
        text = bare(claim.original_title or "")
        if not fold(text) or is_same_title(text, work.original):
            return self._agreed(text, work)
        quoted = fold(" ".join(e.quote for e in work.original.evidence)) if work.original else ""
        if has_other_script(text) and fold(text) in quoted:
            return Verdict()  # the pattern reader has it, transliterated
        found = [spot.with_article() for spot in find_spots(text, self.book.passages)]
        spots = [spot for spot in found if not spot.is_dictated]
        for spot in spots:
            if mark := mark_before(spot, work.title):
                return self._marked(spot, mark, work)
        is_own = title_key(text) == title_key(work.title)
        if is_own and not work.translated:
            return Verdict()
        # A translation may keep the original's title, but its own title page does not show that.
        quoted_own = is_own and (
            claim.original_source in ("text", "image") or guess_language(text) in work.languages
        )
        if quoted_own or (found and not spots) or (not is_own and self._is_something_else(text)):
            return Verdict(complaint=Complaint("not_an_original", text))
        if spots and not is_own:
            if f" {fold(text)} " in f" {fold(work.title)} ":
                return Verdict(complaint=Complaint("not_an_original", text))
            doubt = tr(
                f"„{spots[0].text}“ v knize stojí, ale jako název originálu to určil jen model. Je to on?",
                f'The book has "{spots[0].text}", but only the model calls it the original title. Is it?',
            )
            return Verdict(self._unsure(spots[0], language, doubt))
        return self._unseen(text, claim, work, language)

    def _agreed(self, text: str, work: Work) -> Verdict:
        """A model's agreement settles none of the pattern reader's doubts, except this one: that
        nothing but a copyright announces the title."""
        own = work.original
        announced = any(source.title for source in self.translation.sources)
        if not fold(text) or own is None or own.certainty != "unsure" or announced:
            return Verdict()
        spots = [spot.with_article() for spot in find_spots(text, self.book.passages)]
        spot = next((s for s in spots if precedes_copyright(s) and not s.is_dictated), None)
        if spot is None or self._is_something_else(text) or self._has_rival(spot):
            return Verdict()
        line_end = spot.passage.text.find("\n", spot.end)
        evidence = spot.passage.evidence(spot.start, line_end)
        extent = Extent(bare(spot.text), spot.start, spot.end)
        source = Source("original", None, evidence, extent, legible=spot.legible)
        verdict = Verdict(self._read_for_whole(source, work), marked=True)
        return verdict if verdict.is_firm and work.treatment == "whole" else Verdict()

    def _has_rival(self, spot: Spot) -> bool:
        """An omnibus has a copyright line for each of its works."""
        surnames = [fold(name.text.partition(",")[0]) for name in self.book.names[:1]]
        lines = re.findall(r"(?:copyright|©)[^\n]*", spot.passage.shadow)
        return sum(any(surname in fold(line) for surname in surnames) for line in lines) > 1

    def _marked(self, spot: Spot, mark: Mark, work: Work) -> Verdict:
        """The model only points: the title is read again from there, and the two must agree."""
        authors = [name.text for name in (*self.book.names, *work.creators)]
        opening = spot.start - (spot.passage.text[spot.start - 1] in '„“"»«‚')
        extent = title_after(spot.passage, opening, authors, in_sentence=mark.in_sentence)
        if extent and spot.passage.text[mark.start - 1] == "(" and ")" in extent.text:
            inside = extent.text[: extent.text.rindex(")")]
            extent = replace(extent, text=bare(inside), sure=extent.sure and "(" not in inside)
        language = mark.language or work.original_language
        evidence = spot.passage.evidence(mark.start, max(spot.end, extent.end if extent else 0))
        read = None
        if extent:
            legible = spot.passage.is_sure(extent.start, extent.end)
            if work.treatment == "whole":
                source = Source("original", mark.language, evidence, extent, legible=legible)
                read = self._read_for_whole(source, work)
            else:
                stated = Stated(extent.text, language, evidence, extent.sure, legible)
                read = found_title(stated, work.title, work.creators, self.book, whole=False)
        forms = [extent.text, read.text] if extent and read else []
        if read is None or title_key(spot.text) not in map(title_key, forms):
            doubt = tr(
                f"Není jisté, kde název originálu začíná a končí. Zní celý „{spot.text}“?",
                f'It is unclear where the original title starts and ends. Is all of it "{spot.text}"?',
            )
            unsure = self._unsure(spot, language, doubt).model_copy(update={"evidence": [evidence]})
            same_place = extent and fold(spot.text).split()[0] in fold(extent.text)
            complaint = Complaint("title_extent", extent.text) if extent and same_place else None
            return Verdict(unsure, marked=True, complaint=complaint)
        if read.certainty == "stated" and (question := self._doubt(read, spot, mark, work)):
            read = read.model_copy(update={"certainty": "unsure", "doubt": question})
        return Verdict(read, mark.language, marked=True)

    def _read_for_whole(self, source: Source, work: Work) -> FoundTitle | None:
        """As the pattern reader would, with all its doubts, had it known this wording."""
        sources = [*self.translation.sources, source]
        trial = work.model_copy(update={"original": None, "intermediate": None})
        describe_whole(trial, replace(self.translation, sources=sources), self.book)
        return trial.original

    def _doubt(self, title: FoundTitle, spot: Spot, mark: Mark, work: Work) -> str | None:
        known = work.original_language
        looks = mark.language or guess_language(title.text)
        if (
            (mark.language and known and not same_language(mark.language, known))
            or (looks in work.languages and looks != known)
            # `Původně vyšlo pod názvem` is also said of a reissue.
            or (mark.in_sentence and not mark.language and not _reads_as(title.text, known))
            or self._is_something_else(title.text)
            or self._has_other_mark(spot, mark, work)
        ):
            return tr(
                f"Je „{title.text}“ název originálu, a ne jiného vydání či díla?",
                f'Is "{title.text}" the title of the original, and not of another edition or work?',
            )
        if work.treatment != "whole" and not self._is_paired(spot, mark, work):
            return tr(
                f"Patří název originálu „{title.text}“ k dílu „{work.title}“?",
                f'Does the original title "{title.text}" belong to the work "{work.title}"?',
            )
        return None

    def _has_other_mark(self, spot: Spot, mark: Mark, work: Work) -> bool:
        """Whether the same words announce another title too, as in an omnibus."""
        words = spot.passage.text[mark.start : spot.start]
        others = find_spots(words, self.book.passages) if work.treatment == "whole" else []
        key = fold(spot.text)
        return not all(fold(o.passage.text[o.end :][:500]).startswith(key) for o in others)

    def _is_paired(self, spot: Spot, mark: Mark, work: Work) -> bool:
        """Whether this work, and no other, is named in the announcement or just before it."""
        text = spot.passage.text
        line_start = text.rfind("\n", 0, max(0, mark.start - 1)) + 1
        around = f" {fold(text[line_start : spot.start])} "
        named = {fold(title) for title in self.titles if f" {fold(title)} " in around}
        # Under a list of works, the first of their originals stands just after the last title.
        earlier = fold(text[:line_start].rstrip("\n").rpartition("\n")[2])
        return named == {fold(work.title)} and earlier not in map(fold, self.titles)

    def _is_something_else(self, text: str) -> bool:
        series = (field_text(f, "a") for f in self.book.draft.get_fields("490", "830"))
        publishers = (field_text(f, "b") for f in self.book.draft.get_fields("260", "264"))
        # A lone surname or a one-word imprint may well be a title.
        return fold(text) in map(fold, (*series, *publishers)) or (
            " " in text
            and (is_imprint(text) or any(same_name(text, name.text) for name in self.book.names))
        )

    def _unsure(self, spot: Spot, language: str | None, doubt: str) -> FoundTitle:
        language = language or guess_language(spot.text)
        text, guessed = self.book.cased(spot.text, language)
        return FoundTitle(
            text=text,
            language=language,
            certainty="unsure",
            doubt=doubt,
            case_guessed=guessed,
            evidence=[spot.evidence],
        )

    def _unseen(self, text: str, claim: WorkAnswer, work: Work, language: str | None) -> Verdict:
        complaint = None
        if claim.original_source == "text":
            quoted = find_spots(claim.quote or "", self.book.passages)
            if claim.quote and not quoted:
                complaint = Complaint("quote_not_found", claim.quote)
            elif not has_other_script(claim.quote or ""):  # else it is a transliteration
                complaint = Complaint("title_not_found", text)
        elif claim.original_source == "lookup" and not self.book.records_of(text, work.creators):
            complaint = Complaint("lookup_failed", text)
        cased, guessed = self.book.cased(text, language)
        if claim.original_source == "image" and self.saw_images:
            doubt = tr(
                f"Název „{cased}“ viděl na obrázku jen model. Stojí tak v knize?",
                f'Only the model saw the title "{cased}" in the image. Does the book print it so?',
            )
        else:
            doubt = tr(
                f"Název „{cased}“ navrhl model a kniha ho nedokládá. Je to její originál?",
                f'The model suggested "{cased}", which the book does not bear out. Is it the original?',
            )
        title = FoundTitle(
            text=cased,
            language=language,
            certainty="recalled",
            doubt=doubt,
            case_guessed=guessed,
            evidence=[Evidence(source="model", quote=text)],
        )
        return Verdict(title, complaint=complaint)


def _reads_as(title: str, language: str | None) -> bool:
    """`La` does not tell French from Spanish, but it agrees with either."""
    guess = guess_language(title)
    if guess or not language:
        return bool(guess) and guess == language
    return any(len(word) > 1 and word in function_words(language) for word in fold(title).split())


def improves_on(verdict: Verdict, own: FoundTitle | None) -> bool:
    """Whether the model's title, rather than the pattern reader's, should be the one offered."""
    if verdict.title is None or own is None:
        return verdict.title is not None
    if own.certainty != "unsure":
        return False
    rereads = fuzz.partial_ratio(fold(own.text), fold(verdict.title.text)) >= 75
    return verdict.marked or rereads or has_other_script(own.text)


def is_same_title(text: str, title: FoundTitle | None) -> bool:
    return title is not None and title_key(title.text) == title_key(text)
