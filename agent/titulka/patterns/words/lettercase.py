"""Sentence case for titles that are printed in capitals or with a capital on every word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from titulka.core.languages import initial_article
from titulka.core.resources import code_table
from titulka.core.text import capitalised, fold, is_capitals, similarity
from titulka.patterns.words.lexicon import WORD, has_lexicon, kind_of
from titulka.patterns.words.names import given_names, is_given_name
from titulka.patterns.words.wordings import function_words, word_list

_ROMAN = re.compile(r"(?=[IVX]{2})X{0,3}(?:IX|IV|V?I{0,3})")
_GERMAN_ARTICLE = re.compile(r"d(?:er|ie|as|e[mns])|[dkms]?ein\w*|[aiu]m|vom|zu[mr]")
_BARE_PHRASE = re.compile(r"\b(?:of|at|on|in|to|from) (\w+)(?<!ed|ng)(?:['’]s)? (\w\w+[^\Ws])$")
#: How a word is written; with a question mark, how it is more likely written.
_Verdict = Literal["kept", "small", "capital", "small?", "capital?"]


@dataclass(frozen=True)
class Cased:
    text: str
    #: The other form, where a word may or may not be a name and nothing tells.
    rival: str | None = None


def sentence_case(
    title: str, language: str | None, context: Sequence[str] = (), translation: str = ""
) -> Cased:
    """The title as a record writes it; its `translation` and the `context` may show its names."""
    if title == translation or not _needs_recasing(title, language):
        return Cased(title)
    repeated, text = re.compile(rf"(?i)(?<!\w){re.escape(title)}(?!\w)"), " ".join(context)
    written = [each for each in repeated.findall(text) if each[0].isupper() and not each.isupper()]
    if title.isupper() and written:
        return sentence_case(written[0], language, context, translation)
    likely, other = _Casing(title, language, translation, repeated.sub("", text)).forms()
    return Cased(likely, other if other != likely else None)


def _needs_recasing(title: str, language: str | None) -> bool:
    """Whether it is in capitals, or has them as a house style rather than for names."""
    if is_capitals(title):
        return not re.fullmatch(r"(?:\w\. ?)+", title)
    words = re.findall(r"[^\W\d_]{4,}", title.partition(" ")[2])
    is_styled = all(word[0].isupper() or fold(word) in function_words(language) for word in words)
    return is_styled and " " in title and language in word_list("case", "title_case")


@dataclass
class _Casing:
    """Goes through a title, and keeps what one word says of the next."""

    title: str
    language: str | None
    translation: str
    #: What the book prints besides the title.
    elsewhere: str
    before: str = ""
    rest: str = ""
    follows_name: bool = False

    def forms(self) -> tuple[str, str]:
        """The likelier form, and the form with every unclear word the other way."""
        title, words = self.title, WORD.findall(self.title)
        # The translation has a name that the original seems to lack, so any word may be it.
        unseen = [name for name in self._names if not any(_is_cognate(w, name) for w in words)]
        lacks_name = unseen and not any(kind_of(word, "eng") == "name" for word in words[1:])
        likely, other, end = "", "", 0
        for match in WORD.finditer(title):
            word, gap, self.rest = match[0], title[end : match.start()], title[match.end() :]
            self.follows_name &= gap == " " and not self.before.endswith(("ish", "ian", "ese"))
            fixed = self._by_form(word, gap)
            verdict = fixed or self._by_meaning(word)
            self.follows_name = verdict.startswith("capital")
            is_unclear = verdict.endswith("?") or (lacks_name and not fixed and verdict == "small")
            form = word if verdict == "kept" else word.lower()
            opens = not end or re.search("[.?!] $", gap)
            if opens or self.follows_name:
                form = capitalised(form)
            # The word after an article gets a capital when the article goes.
            is_first = opens or match.start() == len(initial_article(title, self.language))
            likely += gap + form
            other += gap + (form[0].swapcase() + form[1:] if is_unclear and not is_first else form)
            end, self.before = match.end(), word.lower()
        return _with_listed_names(likely + title[end:]), _with_listed_names(other + title[end:])

    @property
    def _names(self) -> list[str]:
        """The translation's names: its words with a capital, and a possessive at its start."""
        first, *words = WORD.findall(self.translation) or [""]
        words += [first] * bool(re.search("(?:ův|ov[aoy])$", first))
        return [word for word in words if word.istitle()]

    def _by_form(self, word: str, gap: str) -> _Verdict | None:
        """For what is no matter of names: an ending, a numeral, an initial, an acronym."""
        if word.islower() or (self.before and gap in ("'", "’") and len(word) <= 2):
            return "small"
        is_numeral = _ROMAN.fullmatch(word) or (word == "I" and self.language == "eng")
        has_inner_capital = not is_capitals(self.title) and word[1:] != word[1:].lower()
        is_acronym = word in word_list("case", "acronyms") or word in self.translation.split()
        if is_numeral or has_inner_capital or (is_acronym and is_capitals(word)):
            return "kept"
        is_small = fold(word) in function_words(self.language) or re.match("['’]", self.rest)
        if len(word) == 1:
            return "small" if is_small and self.rest[:1] not in ("", ".") else "kept"
        return "small" if fold(word) in function_words(self.language) else None

    def _by_meaning(self, word: str) -> _Verdict:
        language, kind = self.language, kind_of(word, self.language)
        if language == "ger":
            return self._in_german(word, kind)
        if any(_is_cognate(word, name) for name in self._names):
            return "capital"
        if language == "eng" and (habit := self._by_english_habit(fold(word))):
            return habit
        first = "".join(WORD.findall(self.translation)[:1])
        has_sign = self.follows_name or is_given_name(word) or _is_cognate(word, first)
        if not has_lexicon(language):
            return "capital?" if _is_cognate(word, first) else "small?"
        if kind == "name" or (kind == "unknown" and has_sign):
            return "capital"
        # Outside English, a capital in mixed type is a hint: `Notre-Dame`.
        is_hinted = language != "eng" and not is_capitals(self.title)
        if kind == "unknown":
            is_noun = language in ("cze", "slo") and not re.search("(?i)[ýáéí](?:ch|ho)?$", word)
            return "capital?" if is_hinted or is_noun else "small?"
        is_listed = language == "eng" and fold(word) in given_names()
        if is_listed or (kind == "either" and (has_sign or is_hinted)):
            return "capital?"
        is_repeated = f"{self.before} {word}".title() in self.elsewhere
        if is_repeated and self.before not in function_words():
            return "capital?" if self.follows_name else "small?"
        # `Orient Express` is one name, and `Alice network` is not.
        return "small?" if self.follows_name and language == "eng" else "small"

    def _by_english_habit(self, key: str) -> _Verdict | None:
        if key in word_list("case", "common"):
            return "small"
        if key in word_list("case", "names") or {key, self.before} & word_list("case", "styles"):
            return "capital"
        after = re.match(r"(?i)(?: of)? (\w+)", self.rest)
        if after and key in word_list("case", "ranks"):
            # `King Edward` and `Duke of York` are names; `king of the road` is not.
            return "capital" if kind_of(after[1], "eng") in ("name", "unknown") else "small"
        # With no article after a preposition, `of Hill House` may be one name.
        phrase = _BARE_PHRASE.search(self.title.lower())
        if phrase and key in phrase.groups() and phrase[1] not in function_words("eng"):
            return "capital?" if phrase[2] in word_list("case", "places") else "small?"
        if key in word_list("case", "places") and self.before not in function_words("eng"):
            return "capital?" if self.follows_name else "small?"  # `Baker Street`, `dark street`
        return "small?" if key in word_list("case", "unclear") else None

    def _in_german(self, word: str, kind: str) -> _Verdict:
        """After an article, an adjective stands before its noun, and a noun last."""
        if kind != "either":
            return "small" if kind == "common" else "capital"
        after = "".join(fold(self.rest).split()[:1])
        precedes_noun = after and after not in function_words("ger")
        is_adjective = precedes_noun and re.search(r"(?i)e[nrsm]?$", word)
        if _GERMAN_ARTICLE.fullmatch(self.before):
            return "small" if is_adjective else "capital"
        return "small?" if is_adjective else "capital?"


def _is_cognate(word: str, other: str) -> bool:
    """Czech declines and respells names, so `Rogera` and `Kleopatra` show `Roger` and `Cléopâtre`."""
    first, second = (fold(each).replace("c", "k").replace("ph", "f") for each in (word, other))
    shared = sum(takewhile(bool, map(str.__eq__, first, second)))
    is_declined = shared >= max(3, len(first) - 2, min(len(first), 4)) and len(second) - shared <= 4
    return is_declined or (len(first) > 4 and shared > 1 and similarity(first, second) >= 75)


def _with_listed_names(title: str) -> str:
    """Restore the names that the table lists, whose words are common ones."""
    for name in code_table("wordings")["case"]["phrases"]:
        if name.lower() in title.lower():
            title = re.sub(rf"(?i)\b{name}\b", name, title)
    return title
