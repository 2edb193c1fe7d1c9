"""Where a title ends: among wrapped lines, imprints, authors' names and subtitles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal

from titulka.core.names import same_name
from titulka.core.passages import Passage, shadow
from titulka.core.text import fold, is_capitals
from titulka.core.uniform import bare
from titulka.patterns.wordings import (
    OPENER,
    YEAR,
    function_words,
    is_genre,
    language_named,
    loose,
    wording,
)

_QUOTED = re.compile(
    r"„([^“”\"]{1,300})[“”\"]|[“\"]([^”\"]{1,300})[”\"]|»([^«]{1,300})«|«([^»]{1,300})»"
    r"|‚([^‘]{1,300})‘"
)
# What no title runs on past: an omission, a copyright, or the punctuation of ISBD.
_STOP = re.compile(
    rf"\s\.\.\.|\s…|(?:\.\.\.|…)(?=\s*\S)|©|\(c\)|\s[;/|]\s|[\[\]]|\n\n|\((?=[^)]*{YEAR})"
    r"|,\s(?:kter[yae]|ktor[yae]|jenz|jez)\s(?=[^.]{0,90}?(?:vyd|vys|nazv|publik|prelo))"
)
_NOT_A_FULL_STOP = re.compile(r"(?:\b\w|\b(?i:mr|mrs|ms|dr|st|sv|no|nr|vol|vs|jr|bd|mt|prof))$")
_ARTICLES = frozenset({"a", "an", "the", "ein", "eine", "der", "die", "das", "un", "une", "le"})
_MOST_LINES = 4
# A shorter line ends by choice; a longer one may have ended with the measure.
_FULL_LINE = 28
# A word of the label, and the prepositions that bring in a publisher in its language.
_BEFORE_PUBLISHER = {"published": "by", "titel": "bei|im", "titre": "chez|par"}
_RIGHTS = r"©|\b(?:isbn|copyright|all rights|printed in|www\.)"
_PUBLISHING_HOUSE = r"\b(?:verlag|nakladatel|vydavatel|editions|wydawnictwo|editorial)"
_AUTHOR_BEFORE = r"(?:[:,.]| [–—/-]) "
_AUTHOR_AFTER = r"(?i),? (?:by|von|par|od|autora|autorky) |(?:[,.]| [–—-]) | \("

#: What becomes of a title at a line break; None when the signs do not tell.
_Verdict = Literal["ends", "runs on"] | None


@dataclass(frozen=True)
class Extent:
    text: str
    start: int
    end: int
    #: False when the title may run on, or may have taken in more than itself.
    sure: bool = True


def title_after(
    passage: Passage, position: int, authors: Sequence[str], *, in_sentence: bool
) -> Extent | None:
    """The title, with any subtitle, that starts at `position`; None when it was left out."""
    gap = re.match(r"[ :–—-]*\n{0,2}[ :]*", passage.text[position:])
    start = position + (gap.end() if gap else 0)
    rest = passage.text[start : start + 600]
    if quoted := _QUOTED.match(rest):
        text = " ".join(quoted[quoted.lastindex or 1].split())
        return Extent(bare(text), start, start + quoted.end())
    announced = ":" in passage.text[position:start]
    if not rest or not _may_open(rest[0], announced):
        return None

    stop = _stop_in(rest)
    closed = stop < len(rest) and not rest[stop:].startswith("\n\n")
    lines = rest[:stop].rstrip().split("\n")
    if len(lines) > 1 and _is_author(lines[0], authors):
        start += len(lines.pop(0)) + 1
    taken, sure = _lines_of_title(lines, authors, flowing=in_sentence and closed)
    raw = "\n".join(lines[:taken])
    text, clean_cut = _without_imprint(without_author(" ".join(raw.split()), authors))
    text = _trimmed(without_author(text, authors))
    if not fold(text) or (text.count("(") > text.count(")")):
        text, clean_cut = text.partition("(")[0].strip(), False
    return Extent(text, start, start + len(raw), sure and clean_cut) if fold(text) else None


def list_after(passage: Passage, position: int, authors: Sequence[str]) -> Extent | None:
    """Several titles that start at `position`, line breaks kept, for `split_titles` to part."""
    rest = passage.text[position : position + 900]
    start = position + len(rest) - len(rest.lstrip(" :\n"))
    # Each title may have its own imprint in brackets; blank them, so that offsets hold.
    rest = re.sub(rf"\([^)]*{YEAR}[^)]*\)", lambda m: " " * len(m[0]), rest.lstrip(" :\n"))
    rest = re.sub(rf",? vydan\w+\s[^;]*?(?=,\sa\s{OPENER})", lambda m: " " * len(m[0]), rest)
    # Between titles, a semicolon or a slash does not end the statement.
    masked = re.sub(rf"(?<=\s)[;/](?=\s{OPENER})", ",", rest)
    first, *others = rest[: _stop_in(masked)].rstrip().split("\n")
    lines = [
        first,
        *takewhile(lambda line: not _opens_a_statement(without_author(line, authors)), others),
    ]
    pieces = re.split(rf"(\n|\sa\s(?={OPENER}))", "\n".join(lines))
    text = "".join(without_author(piece, authors) for piece in pieces)
    if not fold(text) or text[0].islower():
        return None
    return Extent(text, start, start + len("\n".join(lines)))


def split_titles(text: str, count: int) -> list[str] | None:
    """Part a list into exactly `count` titles by the plainest separator that gives that many."""
    quoted = [match[match.lastindex or 1] for match in _QUOTED.finditer(text)]
    # The sentence has one conjunction; the titles may hold another language's.
    conjunctions = [rf",?\s+{word}\s+(?={OPENER})" for word in ("a", "and", "und", "et", "[yei]")]
    separators = (
        r"\s*[;•·]\s*|\s/\s",
        r",\s+",
        rf"{conjunctions[0]}|,\s+",
        conjunctions[0],
        r"\n",
        *(rf"{conjunction}|,\s+" for conjunction in conjunctions[1:]),
        *conjunctions[1:],
    )
    ways = (
        re.split(separator, form)
        for form in (text, _without_imprint(text)[0])
        for separator in separators
    )
    one_a_line = [_without_imprint(line)[0] for line in text.split("\n")]
    with_imprints = one_a_line if one_a_line != text.split("\n") else []
    for pieces in (quoted, with_imprints, *ways):
        titles = [_trimmed(" ".join(piece.split())) for piece in pieces]
        titles = [re.sub(rf"^(?:a|and|und) (?={OPENER})", "", title) for title in titles]
        if len(titles) == count and all(map(_may_be_title, titles)):
            return titles
    return None


def _may_be_title(text: str) -> bool:
    return bool(fold(text)) and not text[0].islower() and not is_imprint(text)


def without_publisher(title: Extent, label: str) -> Extent:
    """`… unter dem Titel X bei Y` names the publisher last, unless the label did."""
    mark = next((mark for word, mark in _BEFORE_PUBLISHER.items() if word in label), None)
    if mark is None:
        return title
    title = replace(title, text=re.sub(rf" (?:in|en) {YEAR}(?= |$)", "", title.text))
    cut = re.fullmatch(rf"(.+) (?:{mark}) ({OPENER}.*)", title.text)
    if cut is None:
        return title
    where = re.fullmatch(rf"(.+) in ((?:the )?{OPENER}[\w ]*)", cut[1])
    if where and mark == "by" and (_is_place_or_date(where[2]) or language_named(where[2])):
        return replace(title, text=where[1], sure=False)  # or the title ends with those words
    if re.search(rf"\b(?:{mark})\b", label):
        return title
    is_publisher = is_imprint(cut[2]) or wording("places").search(shadow(cut[2]))
    return replace(title, text=cut[1], sure=title.sure and bool(is_publisher))


def _trimmed(text: str) -> str:
    return bare(re.sub(r"(?:,? a)?[ ,;:(–—-]*$", "", text))


def _stop_in(rest: str) -> int:
    unopened = re.match(r"(?:[^()]|\([^()]*\))*(?=\))", rest)
    if unopened:
        rest = rest[: unopened.end()]
    stops = (_STOP.search(shadow(rest)), wording("endings").search(shadow(rest)))
    return min((match.start() for match in stops if match), default=len(rest))


def _may_open(character: str, announced: bool) -> bool:
    """Scripts without capitals may open a title; a small letter may only after a colon."""
    if character.isupper() or character in "0123456789¿¡'":
        return True
    return character.isalpha() and (announced or not character.islower())


def is_imprint(text: str) -> bool:
    """Whether text names a publisher, a place with a year, or the rights."""
    shadowed = shadow(text)
    if loose(_RIGHTS).search(shadowed) or loose(_PUBLISHING_HOUSE).search(shadowed):
        return True
    rest = re.sub(YEAR, "", wording("places").sub("", shadowed))
    if wording("imprints").fullmatch(fold(rest)) or _is_place_or_date(text):
        return True
    publisher = wording("publishers").search(shadowed)
    if re.search(YEAR, shadowed) and (
        publisher or "," in text or wording("places").search(shadowed)
    ):
        return True
    if not publisher or publisher.start() == 0:
        return False
    # `Book` and `company` are words of titles too, so a publisher's name must end with them.
    return not fold(rest[publisher.end() :].split(",")[0])


def _is_place_or_date(text: str) -> bool:
    rest, found = re.subn(f"{YEAR}|{wording('places').pattern}", "", shadow(text))
    return bool(found) and not fold(re.sub(r"\b(?:ve?|in|roku|roce)\b", "", rest))


def _lines_of_title(lines: list[str], authors: Sequence[str], *, flowing: bool) -> tuple[int, bool]:
    """How many of `lines` the title takes, and whether that is beyond doubt."""
    sure = True
    for taken in range(1, min(len(lines), _MOST_LINES)):
        line, following = lines[taken - 1].strip(), lines[taken].strip()
        verdict = _by_words(line, following, authors, flowing) or _by_type(line, following, flowing)
        if verdict == "ends":
            return taken, sure
        if verdict == "runs on":
            continue
        if len(line) < _FULL_LINE:
            return taken, sure and len(following.split()) > 3
        sure = False
    return min(len(lines), _MOST_LINES), sure and len(lines) <= _MOST_LINES


def _by_words(line: str, following: str, authors: Sequence[str], flowing: bool) -> _Verdict:
    dangles = set(fold(line).split()[-1:]) & function_words()
    if not fold(following) or dangles or line.endswith((",", ":", "-", "–", "'s", "’s")):
        return "runs on"
    if line.endswith(".") and not _NOT_A_FULL_STOP.search(line[:-1]):
        return "ends"
    if _is_author(following, authors) or _opens_a_statement(following):
        return "ends"
    if following[0].islower():
        return "runs on"
    return "ends" if _opens_with_imprint(following, flowing) or is_genre(following) else None


def _by_type(line: str, following: str, flowing: bool) -> _Verdict:
    """What the capitals of the two lines say."""
    first = fold(following).split()[0]
    if flowing and (first not in _ARTICLES or is_capitals(line)):
        return "runs on"
    if first in _ARTICLES or is_capitals(line) != is_capitals(following):
        return "ends"
    return "runs on" if first in function_words() and is_capitals(following) else None


def _opens_with_imprint(line: str, flowing: bool) -> bool:
    """In a sentence, `last word, Publisher, Place` runs on; `Publisher, Place` does not."""
    opening, *pieces = line.split(", ")
    if flowing and pieces and not is_imprint(opening) and not _is_place_or_date(pieces[0]):
        return False
    return is_imprint(line) or any(map(is_imprint, pieces))


def _opens_a_statement(line: str) -> bool:
    """Whether a line starts something else on the verso: a label, a credit, the rights."""
    shadowed = shadow(line)
    return bool(
        loose(r"(?:\w+ ){0,3}?\w+:").match(shadowed)
        or wording("openings").match(shadowed)
        or any(wording("roles", role).match(shadowed) for role in ("trl", "ill", "oth"))
    )


def _is_author(text: str, authors: Sequence[str]) -> bool:
    name = text.strip(" ,:.")
    return 0 < len(name.split()) <= 5 and any(same_name(name, author) for author in authors)


def without_author(text: str, authors: Sequence[str]) -> str:
    """`Author: Title`, `Title by Author` and `Title, Author` → `Title`."""
    for match in re.finditer(_AUTHOR_BEFORE, text):
        name, title = re.split(" (?:&|a|and) ", text[: match.start()])[0], text[match.end() :]
        if _is_author(name, authors) and fold(title):
            return title
    for match in re.finditer(_AUTHOR_AFTER, text):
        name = re.split(r"[,)]| and | a ", text[match.end() :])[0]
        in_genitive = match[0].strip(", ").lower() in ("od", "autora", "autorky")
        if (in_genitive and _is_declined_author(name, authors)) or _is_author(name, authors):
            return text[: match.start()]
    return text


def _is_declined_author(name: str, authors: Sequence[str]) -> bool:
    """A surname in the Czech genitive still begins as the heading's does."""
    stems = (fold(author.split(",")[0])[:-1] for author in authors)
    return any(len(stem) > 2 and stem in fold(name) for stem in stems)


def _ends_abbreviation(mark: re.Match[str]) -> bool:
    return mark[0] == ". " and bool(_NOT_A_FULL_STOP.search(mark.string[: mark.start()]))


def _without_imprint(text: str) -> tuple[str, bool]:
    """Cut `Title, Publisher, Place 1999` back to the title, and say whether the cut is clean."""
    bracket = re.search(r" \(([^)]*)\)?$", text)
    if bracket and is_imprint(bracket[1]):
        text = text[: bracket.start()]
    marks = re.finditer(r"(?:[,.;]| [–—-]) ", text)
    breaks = [mark for mark in marks if not _ends_abbreviation(mark)]
    ends = [match.start() for match in breaks] + [len(text)]
    pieces = [text[match.end() : end] for match, end in zip(breaks, ends[1:], strict=True)]
    first = next((i for i, piece in enumerate(pieces) if is_imprint(piece)), None)
    if first is None:
        return text, not is_imprint(text) or not re.search(YEAR, text)
    if last_words := re.match(rf"([a-zà-ÿ][^,]*?) (?:by|bei|chez|par) {OPENER}", pieces[first]):
        return text[: breaks[first].end()] + last_words[1], False
    names_publisher = not _is_place_or_date(pieces[first])
    if len(pieces) == 1 and not names_publisher and not re.search(YEAR, pieces[0]):
        return text, False  # a title may end with a town's name too
    later = any(not is_imprint(piece) for piece in pieces[first + 1 :])
    if names_publisher or later or first == 0 or not pieces[first - 1][:1].isupper():
        return text[: ends[first]], True
    # A bare place or year follows the publisher's name, so that goes too.
    kept = text[: ends[first - 1]]
    return kept, len(pieces[first - 1].split()) <= 4 and "," not in kept


def split_subtitle(text: str) -> tuple[str, str, str]:
    """(title, separator, rest) at the first mark that may open a subtitle or a part's title."""
    for match in re.finditer(rf" ?: | [–—-] |\. |(?<=[?!]) (?={OPENER})| \(", text):
        if _ends_abbreviation(match):
            continue
        rest = text[match.end() :]
        return text[: match.start()], match[0], rest.removesuffix(")") if "(" in match[0] else rest
    genre = re.search(r", ([^,]+)$", text)
    if genre and is_genre(genre[1]):
        return text[: genre.start()], ", ", genre[1]
    return text, "", ""


def looks_like_subtitle(text: str) -> bool:
    words = fold(text).split()
    openings = {"a", "an", "how", "why", "what", "ein", "eine", "wie", "warum", "un", "une", "una"}
    return is_genre(text) or bool(set(words[:1]) & openings)
