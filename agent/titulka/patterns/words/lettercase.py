"""Sentence case for titles that are printed in capitals or with a capital on every word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rapidfuzz.distance import Prefix
from rapidfuzz.fuzz import ratio

from titulka.core.languages import initial_article
from titulka.core.resources import code_table
from titulka.core.text import capitalised, fold, is_capitals
from titulka.patterns.words.lexicon import WORD, has_lexicon, kind_of
from titulka.patterns.words.names import given_names
from titulka.patterns.words.wordings import function_words, word_list

_ROMAN = re.compile(r"(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3})")
#: How a word is written; with a question mark, how it is more likely written.
_Verdict = Literal["kept", "small", "capital", "small?", "capital?"]


@dataclass(frozen=True)
class Cased:
    text: str
    #: Whether the case differs from the printed one.
    changed: bool = False
    #: The other form, where a word may or may not be a name and nothing tells.
    rival: str | None = None


def sentence_case(
    title: str, language: str | None, context: Sequence[str] = (), translation: str = ""
) -> Cased:
    """The title as a record writes it.

    `context` may repeat the title, or a name in it, in mixed case. `translation` is the same title
    in a record's letter case, whose capitals show the names in it.
    """
    if title == translation or not _needs_recasing(title, language):
        return Cased(title)
    if fold(title) == fold(translation) and len(title) == len(translation):
        pairs = zip(title, translation, strict=True)
        return Cased("".join(a.upper() if b.isupper() else a.lower() for a, b in pairs), True)
    pattern, text = (
        re.compile(rf"(?<!\w){re.escape(title)}(?!\w)", re.IGNORECASE),
        " ".join(context),
    )
    written = (
        form for form in pattern.findall(text) if form[0].isupper() and not is_capitals(form)
    )
    if is_capitals(title) and (form := next(written, None)):
        return sentence_case(form, language, context, translation)
    likely, other = _Casing(title, language, translation, pattern.sub("", text)).forms()
    return Cased(likely, likely != title, other if other != likely else None)


def _needs_recasing(title: str, language: str | None) -> bool:
    """Whether it is in capitals, or has them as a house style rather than for names."""
    if is_capitals(title):
        return not re.fullmatch(r"(?:\w\. ?)+", title)
    words = re.findall(r"[^\W\d_]{4,}", title.partition(" ")[2])
    weighty = (word for word in words if fold(word) not in function_words(language))
    return (
        language in word_list("case", "title_case")
        and " " in title
        and all(word[0].isupper() for word in weighty)
    )


@dataclass
class _Casing:
    """Goes through a title, and keeps what one word says of the next."""

    title: str
    language: str | None
    translation: str
    #: What the book prints besides the title.
    elsewhere: str
    before: str = ""
    gap: str = ""
    rest: str = ""
    follows_name: bool = False

    def forms(self) -> tuple[str, str]:
        """The likelier form, and the form with every unclear word the other way."""
        title, opening = self.title, len(initial_article(self.title, self.language))
        # The translation has a name that the original seems to lack, so any word may be it.
        lacks_name = any(not self._shows(name, WORD.findall(title)) for name in self._names)
        has_name = self.language == "eng" and any(
            kind_of(word, "eng") == "name" for word in WORD.findall(title)[1:]
        )
        likely, other, end = "", "", 0
        for match in WORD.finditer(title):
            word, self.gap, self.rest = match[0], title[end : match.start()], title[match.end() :]
            self.follows_name &= self.gap == " " and not self.before.endswith(
                ("ish", "ian", "ese", "can")
            )
            verdict = self._by_form(word) or self._by_meaning(word)
            self.follows_name = verdict.startswith("capital")
            is_free = (
                verdict == "small"
                and not word.islower()
                and len(word) > 2
                and fold(word) not in function_words(self.language)
            )
            unclear = verdict.endswith("?") or (lacks_name and is_free and not has_name)
            form = (
                word
                if verdict == "kept"
                else word.capitalize()
                if self.follows_name
                else word.lower()
            )
            if re.search(r"(?:^\W*|[.?!] )$", title[: match.start()]):
                form, unclear = capitalised(form), False
            # The word after an article gets a capital when the article goes.
            unclear = unclear and (not opening or match.start() != opening)
            likely += self.gap + form
            other += self.gap + (form[0].swapcase() + form[1:] if unclear else form)
            end, self.before = match.end(), word.lower()
        return _with_listed_names(likely + title[end:]), _with_listed_names(other + title[end:])

    @property
    def _names(self) -> list[str]:
        """The translation's names: its words with a capital, and a possessive at its start."""
        first, *words = WORD.findall(self.translation) or [""]
        words += [first] * bool(re.search("(?:ův|ov[aoy])$", first))
        return [word for word in words if word.istitle() and len(word) > 2]

    @staticmethod
    def _shows(word: str, others: Sequence[str]) -> bool:
        return any(_is_cognate(word, other) or _is_cognate(other, word) for other in others)

    def _by_form(self, word: str) -> _Verdict | None:
        """For what is no matter of names: an ending, a numeral, an initial, an acronym."""
        if word.islower() or (self.before and self.gap in ("'", "’") and len(word) <= 2):
            return "small"
        if _ROMAN.fullmatch(word) and (len(word) > 1 or not self.rest.strip(". ")):
            return "kept"
        if len(word) == 1:
            is_small = fold(word) in function_words(self.language) and self.rest[:1] != "."
            is_elided = self.rest[:1] in ("'", "’")
            return (
                "small"
                if (is_small or is_elided) and (word, self.language) != ("I", "eng")
                else "kept"
            )
        if word in word_list("case", "acronyms") or (word.isupper() and word in self.translation):
            return "kept"
        if not is_capitals(self.title) and word[1:] != word[1:].lower():
            return "kept"
        return "small" if fold(word) in function_words(self.language) else None

    def _by_meaning(self, word: str) -> _Verdict:
        language, kind = self.language, kind_of(word, self.language)
        if language == "ger":
            return self._in_german(word, kind)
        if any(_is_cognate(word, name) for name in self._names):
            return "capital"
        if language == "eng" and (habit := self._by_english_habit(fold(word))):
            return habit
        is_foreign_name = (
            kind != "common" and has_lexicon(language) and kind_of(word, "eng") == "name"
        )
        if kind == "name" or (is_foreign_name and kind == "unknown"):
            return "capital"
        # Outside English, a capital in mixed type is a hint: `Notre-Dame`.
        is_hinted = language != "eng" and not is_capitals(self.title)
        first, *others = WORD.findall(self.translation) or [""]
        if kind == "unknown" and self._shows(word, others):
            return "small"  # the translation has the same word, and writes it small
        if (
            kind == "unknown"
            and has_lexicon(language)
            and (self.follows_name or _is_cognate(word, first))
        ):
            return "capital"
        if kind == "unknown" and not has_lexicon(language):
            return "small" if self.translation and not self._names else "small?"
        if kind == "unknown":
            is_adjective = word.lower().endswith(("ý", "á", "é", "í", "ých", "ého"))
            return (
                "capital?"
                if is_hinted or (language in ("cze", "slo") and not is_adjective)
                else "small?"
            )
        is_given = fold(word) in given_names() or _is_cognate(word, first) or is_foreign_name
        if (kind == "either" and (self.follows_name or is_hinted or is_given)) or (
            is_hinted and self.gap == "-"
        ):
            return "capital?"
        return (
            "small?"
            if f"{self.before} {word}".title() in self.elsewhere
            and self.before not in ("", *function_words(language))
            else "small"
        )

    def _by_english_habit(self, key: str) -> _Verdict | None:
        if key in word_list("case", "common"):
            return "small"
        if key in word_list("case", "names") or {key, self.before} & word_list("case", "styles"):
            return "capital"
        if key in word_list("case", "ranks") and (
            after := re.match(r"(?i) (?:of )?(\w+)", self.rest)
        ):
            # `King Edward` and `Duke of York` are names; `king of the road` is not.
            return "capital" if kind_of(after[1], "eng") in ("name", "unknown") else "small"
        if key in word_list("case", "places") and self.before not in function_words("eng"):
            return "capital?" if self.follows_name else "small?"  # `Baker Street`, `dark street`
        return "small?" if key in word_list("case", "unclear") else None

    def _in_german(self, word: str, kind: str) -> _Verdict:
        if kind != "either":
            return "small" if kind == "common" else "capital"
        after = "".join(fold(self.rest).split()[:1])
        follows_article = re.fullmatch(
            r"d(?:er|ie|as|e[mns])|[dkms]?ein\w*|[aiu]m|vom|zu[mr]", self.before
        )
        if not follows_article and not re.search(r"e[nrsm]?$", self.before):
            return "small?" if after else "capital?"
        # After an article, an adjective stands before its noun, and a noun last.
        is_adjective = re.search(r"(?i)e[nrsm]?$", word) and after not in (
            "",
            *function_words("ger"),
        )
        if follows_article or not after:
            return "small" if is_adjective else "capital"
        return "small?" if is_adjective else "capital?"


def _is_cognate(word: str, other: str) -> bool:
    """Czech declines and respells names, so `Rogera` and `Kleopatra` show `Roger` and `Cléopâtre`."""
    first, second = (fold(each).replace("c", "k").replace("ph", "f") for each in (word, other))
    shared = Prefix.similarity(first, second)
    is_declined = shared >= max(3, len(first) - 2, min(len(first), 4)) and len(second) - shared <= 4
    return is_declined or (len(first) > 4 and shared > 1 and ratio(first, second) >= 75)


def _with_listed_names(title: str) -> str:
    """Restore the names that the table lists, whose words are common ones."""
    for name in code_table("wordings")["case"]["phrases"]:
        if name.lower() in title.lower():
            title = re.sub(rf"(?i)\b{name}\b", name, title)
    return title
