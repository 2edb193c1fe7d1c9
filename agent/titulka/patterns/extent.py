"""Where a title ends: among wrapped lines, imprints, authors' names and subtitles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from titulka.core.names import same_name
from titulka.core.text import fold
from titulka.core.uniform import bare
from titulka.patterns.lettercase import is_capitals
from titulka.patterns.passages import Passage, shadow
from titulka.patterns.wordings import OPENER, YEAR, function_words, loose, wording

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
    if not rest or not (
        rest[0].isupper() or rest[0] in "0123456789¿¡'" or _may_open(rest, announced)
    ):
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
        if len(titles) == count and all(
            fold(title) and not title[0].islower() and not is_imprint(title) for title in titles
        ):
            return titles
    return None


def without_publisher(title: Extent, label: str) -> Extent:
    """`… unter dem Titel X bei Y` names the publisher last, unless the label did."""
    mark = (
        "by"
        if "published" in label
        else "bei|im"
        if "titel" in label
        else "chez|par"
        if "titre" in label
        else None
    )
    if mark:
        title = replace(title, text=re.sub(rf" (?:in|en) {YEAR}(?= |$)", "", title.text))
    cut = re.fullmatch(rf"(.+) (?:{mark}) ({OPENER}.*)", title.text) if mark else None
    place = re.fullmatch(rf"(.+) in ({OPENER}[\w ]*)", cut[1] if cut else title.text)
    if mark == "by" and cut and place and _is_place_or_date(place[2]) and " in " not in label:
        return replace(title, text=place[1], sure=False)  # or the title ends with the place
    if not cut or re.search(rf"\b(?:{mark})\b", label):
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


def _may_open(rest: str, announced: bool) -> bool:
    """Scripts without capitals may open a title; a small letter may only after a colon."""
    return rest[0].isalpha() and (announced or not rest[0].islower())


def is_imprint(text: str) -> bool:
    """Whether text names a publisher, a place with a year, or the rights."""
    shadowed = shadow(text)
    if loose(r"©|\b(?:isbn|copyright|all rights|printed in|www\.)").search(shadowed):
        return True
    dated = re.search(YEAR, shadowed)
    placed = wording("places").search(shadowed)
    rest = re.sub(YEAR, "", wording("places").sub("", shadowed))
    if wording("imprints").fullmatch(fold(rest)):
        return True
    if _is_place_or_date(text):
        return True
    publisher = wording("publishers").search(shadowed)
    # `Book` and `company` are words of titles too, so a publisher's name must end with them.
    closes = publisher and publisher.start() and not fold(rest[publisher.end() :].split(",")[0])
    return bool((dated and (placed or publisher or "," in text)) or closes) or bool(
        loose(r"\b(?:verlag|nakladatel|vydavatel|editions|wydawnictwo|editorial)").search(shadowed)
    )


def _is_place_or_date(text: str) -> bool:
    rest, found = re.subn(f"{YEAR}|{wording('places').pattern}", "", shadow(text))
    return bool(found) and not fold(re.sub(r"\b(?:ve?|in|roku|roce)\b", "", rest))


def _lines_of_title(lines: list[str], authors: Sequence[str], *, flowing: bool) -> tuple[int, bool]:
    """How many of `lines` the title takes, and whether that is beyond doubt."""
    sure = True
    for taken in range(1, min(len(lines), _MOST_LINES)):
        line, following = lines[taken - 1].strip(), lines[taken].strip()
        last, first = fold(line).split()[-1:], fold(following).split()[:1]
        if not first:
            continue
        if line.endswith((",", ":", "-", "–", "'s", "’s")) or set(last) & function_words():
            continue
        if line.endswith(".") and not _NOT_A_FULL_STOP.search(line[:-1]):
            return taken, sure
        if _is_author(following, authors) or _opens_a_statement(following):
            return taken, sure
        if following[0].islower():
            continue
        # In a sentence, `last word, Publisher, Place` runs on; `Publisher, Place` does not.
        opening, *pieces = following.split(", ")
        runs_on = (
            flowing and pieces and not is_imprint(opening) and not _is_place_or_date(pieces[0])
        )
        if not runs_on and (is_imprint(following) or any(map(is_imprint, pieces))):
            return taken, sure
        if wording("genres").fullmatch(fold(following)):
            return taken, sure
        if flowing and not (first[0] in _ARTICLES and not is_capitals(line)):
            continue
        if first[0] in _ARTICLES or is_capitals(line) != is_capitals(following):
            return taken, sure
        if first[0] in function_words() and is_capitals(following):
            continue
        # A short line ends by choice; a long one may have ended with the measure.
        if len(line) < 28:
            return taken, sure and len(following.split()) > 3
        sure = False
    return min(len(lines), _MOST_LINES), sure and len(lines) <= _MOST_LINES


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
    for match in re.finditer(r"(?:[:,.]| [–—/-]) ", text):
        if _is_author(re.split(" (?:&|a|and) ", text[: match.start()])[0], authors) and fold(
            text[match.end() :]
        ):
            return text[match.end() :]
    for match in re.finditer(
        r"(?i),? (?:by|von|par|od|autora|autorky) |(?:[,.]| [–—-]) | \(", text
    ):
        name = re.split(r"[,)]| and | a ", text[match.end() :])[0]
        # Czech names the author in the genitive, whose surname still begins as the heading's does.
        stems = [fold(author.split(",")[0])[:-1] for author in authors]
        declined = match[0].strip(", ").lower() in ("od", "autora", "autorky") and any(
            len(stem) > 2 and stem in fold(name) for stem in stems
        )
        if declined or _is_author(name, authors):
            return text[: match.start()]
    return text


def _without_imprint(text: str) -> tuple[str, bool]:
    """Cut `Title, Publisher, Place 1999` back to the title, and say whether the cut is clean."""
    bracket = re.search(r" \(([^)]*)\)?$", text)
    if bracket and is_imprint(bracket[1]):
        text = text[: bracket.start()]
    breaks = [
        match
        for match in re.finditer(r"(?:[,.;]| [–—-]) ", text)
        if not (match[0] == ". " and _NOT_A_FULL_STOP.search(text[: match.start()]))
    ]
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
        if match[0] == ". " and _NOT_A_FULL_STOP.search(text[: match.start()]):
            continue
        rest = text[match.end() :]
        return text[: match.start()], match[0], rest.removesuffix(")") if "(" in match[0] else rest
    genre = re.search(r", ([^,]+)$", text)
    if genre and wording("genres").fullmatch(fold(genre[1])):
        return text[: genre.start()], ", ", genre[1]
    return text, "", ""


def looks_like_subtitle(text: str) -> bool:
    words = fold(text).split()
    openings = {"a", "an", "how", "why", "what", "ein", "eine", "wie", "warum", "un", "une", "una"}
    return bool(wording("genres").fullmatch(" ".join(words))) or bool(set(words[:1]) & openings)
