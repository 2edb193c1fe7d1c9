"""Holds each claim of a Reading against the book's words, and doubts what they do not bear out."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pymarc import Record

from titulka.core import bible
from titulka.core.fields import text_languages
from titulka.core.messages import tr
from titulka.core.names import surname
from titulka.core.page import Page
from titulka.core.page_text import has_misread_utf8, has_stray_marks
from titulka.core.reading import ConventionalTitle, Evidence, FoundTitle, Reading, Work
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.verify.book_text import BookText
from titulka.verify.quotes import (
    Location,
    locate,
    whole,
    with_printed_accents,
)

Fault = Literal["quote", "outside_quote", "title", "name", "language", "instruction", "form"]


class Objection(NamedTuple):
    """Why a claim failed; `prompts/repair.j2` words each fault for a model."""

    fault: Fault
    subject: str


def verify(reading: Reading, draft: Record, pages: Sequence[Page]) -> list[Objection]:
    """Put a doubt on each claim of `reading` that fails, and drop those that a page dictates."""
    verifier = _Verifier(BookText(draft, pages))
    reading.works = [work for work in reading.works if verifier.check_work(work)]
    return list(dict.fromkeys(verifier.objections))


class _Verifier:
    def __init__(self, book: BookText) -> None:
        self.book = book
        self.objections: list[Objection] = []

    def check_work(self, work: Work) -> bool:
        """False for a work that only an instruction names."""
        if work.treatment == "whole" and not _makes_claims(work):
            return True
        if work.treatment != "whole" and not self._check_listed(work):
            return False
        work.original = work.original and self._checked(work.original)
        work.intermediate = work.intermediate and self._checked(work.intermediate)
        if work.conventional:
            self._check_convention(work.conventional)
        self._check_languages(work)
        if self.book.has_instruction:
            work.doubt = tr(
                "Na stránce je pokyn určený programu nebo katalogizátorovi. Souhlasí údaj s knihou?",
                "A page holds an instruction to a program or a cataloguer. Does the book bear this out?",
            )
        return True

    def _checked(self, title: FoundTitle) -> FoundTitle | None:
        if self._is_dictated(title.text):
            return None
        if title.certainty in ("recalled", "supplied") or not title.evidence:
            return title
        quote = title.evidence[0]
        quoted = self.book.find(quote.quote)
        # A field of the draft is short and the cataloguer's own, so all of it counts as quoted.
        fields = [whole(each.passage) for each in quoted if each.passage.tag]
        found = locate(title.text, quoted + fields)
        if quoted and quote.source == "model":
            shown = [q for q in quoted if locate(title.text, [q])] or quoted
            title.evidence[0] = shown[0].evidence
        if found:
            self._check_wording(title, max(found, key=lambda each: each.is_legible))
        elif title.certainty != "unsure" or quote.source == "model":
            self._object(title, quote, is_quoted=bool(quoted))
        return title

    def _object(self, title: FoundTitle, quote: Evidence, *, is_quoted: bool) -> None:
        if not is_quoted:
            self.objections.append(Objection("quote", quote.quote))
        elif title.certainty == "unsure":
            return  # a transliteration, which the book cannot show
        else:
            self.objections.append(Objection("outside_quote", title.text))
        title.certainty = "recalled" if quote.source == "model" else "unsure"
        title.doubt = tr(
            f"Název „{title.text}“ se v knize nepodařilo ověřit. Je správný?",
            f'The title "{title.text}" could not be verified in the book. Is it right?',
        )

    def _check_wording(self, title: FoundTitle, found: Location) -> None:
        title.text = with_printed_accents(title.text, found)
        if _may_be_misread(title.text, found):
            title.certainty, title.contested, title.doubt = "unsure", True, _misread(title.text)
        others = filter(None, (title.part_of, title.numbering))
        if missing := next((words for words in others if not self.book.find(words)), None):
            title.certainty, title.doubt = "unsure", title.doubt or _not_printed(missing)
        if title.usual and not locate(title.usual, [found]):
            title.certainty = "unsure"
            title.doubt = title.doubt or tr(
                f"Je dílo „{title.text}“ známo pod názvem „{title.usual}“?",
                f'Is "{title.text}" best known as "{title.usual}"?',
            )

    def _check_listed(self, work: Work) -> bool:
        if self._is_dictated(work.title):
            return False
        if found := self.book.find(work.title):
            best = max(found, key=lambda each: each.is_legible)
            work.title = with_printed_accents(work.title, best)
            if not work.evidence or work.evidence[0].source == "model":
                work.evidence[:1] = [best.evidence]
            if _may_be_misread(work.title, best):
                work.doubt = work.doubt or _misread(work.title)
        else:
            self._doubt(work, "title", work.title)
        for words in filter(None, (work.numbering, work.responsibility)):
            if not self.book.find(words):
                self._doubt(work, "title", words)
        stems = {word[:3] for word in fold(work.title).split()}
        if work.search_title and not stems & {word[:3] for word in fold(work.search_title).split()}:
            self._doubt(work, "title", work.search_title)
        for name in (*work.creators, *work.contributors):
            line = self.book.find_word(fold(surname(name.text)).rpartition(" ")[2])
            name.evidence = [line.evidence] if line else []
            if not line and not name.heading:
                self._doubt(work, "name", name.text)
        return True

    def _check_convention(self, convention: ConventionalTitle) -> None:
        """Its words are the book's, or names that the rulebook has for sacred books and reports."""
        uniform = convention.uniform
        words = [uniform.title, uniform.version, *(value for _, value in uniform.parts)]
        own = (each for each in words if each and not _is_in_rulebook(each))
        if missing := next((each for each in own if not self._has_words(each)), None):
            convention.certainty = "recalled"
            convention.doubt = convention.doubt or _not_printed(missing)

    def _has_words(self, words: str) -> bool:
        return all(self.book.find_word(word) for word in fold(words).split())

    def _check_languages(self, work: Work) -> None:
        coded = text_languages(self.book.draft)
        title = self.book.draft.get("245")
        is_parallel = title is not None and "=" in title.value()
        for code in work.languages if coded and not is_parallel else ():
            if code not in coded and not self.book.find_language(code):
                self._doubt(work, "language", code)
        source = work.original_language
        if source and len(work.evidence) == 1 and (line := self.book.find_language(source)):
            work.evidence.append(line.evidence)
        is_shown = work.original or work.conventional or self.book.speaks_of_translation
        if work.translated and not is_shown:
            work.doubt = work.doubt or tr(
                "Kniha nikde neříká, že je překladem. Je to překlad?",
                "The book nowhere says that it is a translation. Is it one?",
            )

    def _is_dictated(self, words: str) -> bool:
        found = self.book.find(words) if self.book.has_instruction else []
        dictated = bool(found) and all(f.passage.is_commanded(f.start, f.end) for f in found)
        if dictated:
            self.objections.append(Objection("instruction", words))
        return dictated

    def _doubt(self, work: Work, fault: Fault, words: str) -> None:
        self.objections.append(Objection(fault, words))
        work.doubt = work.doubt or _not_printed(words)


def _makes_claims(work: Work) -> bool:
    has_title = work.original or work.intermediate or work.conventional
    return bool(has_title or work.translated or len(work.languages) > 1)


def _may_be_misread(words: str, found: Location) -> bool:
    page = found.passage.page
    is_mended = page is not None and page.ocr
    # A reader takes the `©` of `CafÃ©` for the end of the title.
    with_next = found.passage.text[found.start : found.end + 1]
    is_garbled = has_stray_marks(words) or has_misread_utf8(with_next)
    return not found.is_legible or (found.slipped and not is_mended) or is_garbled


def _is_in_rulebook(words: str) -> bool:
    table = code_table("sacred-books")
    names = {entry.get(key) for entry in table["books"] for key in ("title", "part")}
    return words in {"Bible", "Výroční zpráva", *names} or bible.book_name(words) is not None


def _misread(words: str) -> str:
    return tr(
        f"Text nemusí být správně rozpoznán. Zní název opravdu „{words}“?",
        f'The text may be misread. Is the title really "{words}"?',
    )


def _not_printed(words: str) -> str:
    return tr(
        f"Údaj „{words}“ se v knize nenašel. Je správný?",
        f'"{words}" was not found in the book. Is it right?',
    )
