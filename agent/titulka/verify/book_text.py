"""The words of one book, in its draft and on its pages, as the verifier searches them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pymarc import Record

from titulka.core.fields import coded_languages
from titulka.core.languages import adverb, english_name
from titulka.core.page import Page
from titulka.core.passages import Passage, field_text, instruction_in, page_passage
from titulka.core.text import fold
from titulka.verify.quotes import Location, locate, whole

_QUOTABLE = ("130", "240", "245", "246", "250", "490", "500", "505", "546", "740", "765")
# A reader may quote a field of the draft with its tag and its subfield codes.
_MARC = re.compile(r"^\d{3} [\d#]{2} (?=\$)|\$[a-z0-9] ")
_TRANSLATED = re.compile(
    r"pre[kl]l?[ao][dz]|\bprel\.|prebasn|transl|tradu|ubers|ubertr|overs[ae]|vertaal|przel|przekl"
    r"|tlumacz|fordit|перев|перек|origin|deutsch von|aus dem|rendered|done into"
)


@dataclass(frozen=True)
class BookText:
    draft: Record
    pages: Sequence[Page]

    @cached_property
    def places(self) -> list[Location]:
        """The pages, then the draft's fields."""
        fields = self.draft.get_fields(*_QUOTABLE)
        drafted = (Passage(field_text(field, "abcginprtv"), field.tag) for field in fields)
        return [whole(passage) for passage in (*map(page_passage, self.pages), *drafted)]

    @cached_property
    def has_instruction(self) -> bool:
        return any(instruction_in(place.passage.shadow) for place in self.places)

    @cached_property
    def speaks_of_translation(self) -> bool:
        coding = self.draft.get("041")
        return (
            bool(coded_languages(self.draft, "h") or (coding and coding.indicator1 == "1"))
            or any("trl" in field.get_subfields("4") for field in self.draft.get_fields("700"))
            or any(_TRANSLATED.search(place.passage.shadow) for place in self.places)
        )

    def find(self, words: str) -> list[Location]:
        return locate(_MARC.sub(" ", words), self.places)

    def find_word(self, word: str) -> Location | None:
        """The line with this word in any grammatical form, as far as its stem shows it."""
        key = fold(word)
        return self._line_with(rf"\b{re.escape(key[: max(3, len(key) - 2)])}") if key else None

    def find_language(self, code: str) -> Location | None:
        """The line that names this language in Czech, Slovak or English."""
        stem = fold(adverb(code) or "").removesuffix("y")
        if not stem:
            return None
        noun = re.sub("ck$", "ctin", re.sub("s?sk$", "stin", stem)).replace("nemectin", "nemcin")
        return self._line_with(rf"\b(?:{stem}|{noun}|{fold(english_name(code) or stem)})")

    def _line_with(self, pattern: str) -> Location | None:
        for place in self.places:
            text = place.passage.shadow
            if match := re.search(pattern, text):
                start = text.rfind("\n", 0, match.start()) + 1
                return Location(place.passage, start, f"{text}\n".index("\n", match.start()))
        return None
