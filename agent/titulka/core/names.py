"""Whether two names, as headings or as printed, can be one person or one body."""

import re
from functools import lru_cache
from typing import NamedTuple

from titulka.core.lookup import NATIONAL_ID, Creator
from titulka.core.text import fold, plain


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PARTICLES = _words(
    "af al ap da das de del dela della den der des di do dos du el la le ten ter van von y z ze zu"
)
_DEGREES = _words(
    "bc csc doc dr drsc ing judr mba mga mgr mudr mvdr paeddr phd phdr prof rndr sir thdr"
)
_GENERATIONS = dict.fromkeys(_words("jr jun junior ml mladsi fils"), "junior") | dict.fromkeys(
    _words("sr sen senior st starsi pere"), "senior"
)
# A name in -ová is not the foreign woman of a heading that is plainly a man's, or may be one.
_MEN = _words(
    "adam alois antonin bohumil david eduard frantisek ivan jakub jan jaromir jaroslav jindrich "
    "jiri josef karel ladislav lukas marek martin michal milan miloslav miroslav oldrich ondrej "
    "pavel petr stanislav tomas vaclav vladimir vojtech zdenek"
)
_EITHER_SEX = _words("alex jindra misa nikola rene sasa slava stana vlasta")
_CZECH_LETTERS = re.compile("[áčďěíňřšťůýž]", re.IGNORECASE)

_BRACKETED = re.compile(r"\s*\((?:[^()]|\([^()]*\))*\)")
_TOKEN = re.compile(r"([^\s.\-‐–]+)(\.?)")
_DOTTED_DEGREE = re.compile(r"\b(?:Ph|Th)\. ?D\b\.?")
_POSSESSIVE = re.compile(r"(..+?)(?:uv|ov(?:a|o|y|e|i|u|ou|ych|ym|ymi))")
_FEMININE_POSSESSIVE = re.compile(r"(..+?)in(?:a|o|y|e|u|ou|ych|ym|ymi)?")
_ADJECTIVAL = re.compile(r"(..+?)e?ho")
_TRANSCRIBED = re.compile(
    r"(?:[sc]k(?:ij|ii|iy|yj|a[ijy]a)|[oe](?:v|va|ff)|o[ijy]|[iy]n|enko|[oe]vi(?:c|ch|tch)|[oe]vna)$"
)
_SPELLINGS = {
    "shch": "sc",
    "tsch": "c",
    "sch": "s",
    "tch": "c",
    "ch": "c",
    "kh": "c",
    "sh": "s",
    "zh": "z",
    "ts": "c",
    "tz": "c",
    "ff": "v",
    "ph": "f",
    "x": "ks",
    "w": "v",
}
_SPELLING = re.compile("|".join(_SPELLINGS))
_GLIDE = re.compile("[ijy]+(?:e|o(?=.))|[ijy]+")

_YEAR = re.compile(r"(?<!\d)(?:\d{3,4}|\d{1,2}(?![\d.]))")
_VAGUE = re.compile(r"asi|ca\b|cca|circa|\?|nebo|okolo|kolem", re.IGNORECASE)
_ACTIVE = re.compile(r"činn|cinn|fl\.|active|stol|cent", re.IGNORECASE)


class Word(NamedTuple):
    text: str
    #: An initial, or a shortening such as `Fr.`
    short: bool = False


class PersonalName(NamedTuple):
    """A name's folded words, without particles and degrees."""

    #: In natural order, the last word is taken for the surname.
    family: tuple[str, ...]
    given: tuple[Word, ...]
    inverted: bool
    generation: str | None
    #: Whether the surname has letters that mark it as Czech.
    czech: bool


@lru_cache(maxsize=8192)
def parse_name(name: str) -> PersonalName:
    if "(" in name or "h." in name:
        name = _DOTTED_DEGREE.sub("", _BRACKETED.sub("", name))
    head, *tail = name.split(",")
    first, second = _part(head, 1), _part(tail[0] if tail else "", 0)
    generation = first.generation or second.generation
    for addition in tail[1:]:
        generation = _part(addition, 0).generation or generation
    if second.words:
        family = tuple([word.text for word in first.proper])
        czech = not head.isascii() and bool(_CZECH_LETTERS.search(head))
        return PersonalName(family, second.proper, True, generation, czech)
    if not first.words:
        return PersonalName((), (), False, None, False)
    *before, last = first.words
    given = tuple(w for i, w in enumerate(before) if not _is_particle(w, leading=i == 0))
    czech = bool(_CZECH_LETTERS.search(head.split()[-1]))
    return PersonalName((last.text,), given, False, generation, czech)


class _Part(NamedTuple):
    """What stands between a name's commas."""

    words: tuple[Word, ...]
    #: The same without particles.
    proper: tuple[Word, ...]
    generation: str | None


@lru_cache(maxsize=32768)
def _part(text: str, least: int) -> _Part:
    """`least` words are taken for a name even if they look like `ml.` or `Senior`."""
    words = []
    for token, dot in _TOKEN.findall(text):
        folded = fold(token).replace(" ", "")
        if folded and folded not in _DEGREES:
            initial = len(folded) == 1 and not token.islower()
            words.append(Word(folded, initial or (bool(dot) and len(folded) <= 4)))
    generation = _GENERATIONS.get(words[-1].text) if len(words) > least else None
    if generation:
        words.pop()
    # The full stop that closes a heading makes no abbreviation of `Jan.`
    if words and words[-1].short and len(words[-1].text) > 2:
        words[-1] = Word(words[-1].text)
    proper = [word for word in words if not _is_particle(word)] or words
    return _Part(tuple(words), tuple(proper), generation)


def _is_particle(word: Word, *, leading: bool = False) -> bool:
    return word.text in _PARTICLES and not word.short and not (leading and word.text == "al")


def surname(name: str) -> str:
    """The surname as the name writes it: `Čapek, Karel` and `Karel Čapek` → `Čapek`."""
    parsed = parse_name(name)
    head = plain(_BRACKETED.sub("", name)).split(",")[0].strip(" .")
    if parsed.inverted or not parsed.family:
        return head
    words = (word for word in reversed(re.split(r"[\s.]+", head)))
    return next((w for w in words if fold(w).replace(" ", "").endswith(parsed.family[0])), head)


@lru_cache(maxsize=16384)
def skeleton(word: str) -> str:
    """A folded word without what transcriptions of Cyrillic disagree on."""
    spelled = _SPELLING.sub(lambda match: _SPELLINGS[match[0]], word)
    return _GLIDE.sub(lambda match: "e" if match[0][-1] in "eo" else "i", spelled)


def possessive_bases(word: str) -> set[str]:
    """The folded surnames that a folded word can be the Czech possessive of."""
    bases: set[str] = set()
    if match := _POSSESSIVE.fullmatch(word):
        stem = match[1]
        bases |= {stem + ending for ending in ("", "a", "e", "o", "us", "os", "es", "as")}
        # Čapek, Havel and Němec lose their e.
        if stem[-1] in "klc" and stem[-2] not in "aeiouy":
            bases.add(f"{stem[:-1]}e{stem[-1]}")
    if match := _FEMININE_POSSESSIVE.fullmatch(word):
        bases.add(match[1] + "a")
    if match := _ADJECTIVAL.fullmatch(word):
        bases |= {match[1] + ending for ending in ("", "y", "ij", "i", "oj", "e")}
    return bases


def is_possessive_of(word: str, name: str) -> bool:
    """Whether `word` says "by this person": Zolův, Čapkovy, Palackého, Němcové."""
    family = parse_name(name).family
    folded = fold(word).replace(" ", "")
    if not family or folded == family[-1]:
        return False
    if folded.endswith("e") and family[-1] == folded[:-1] + "a" and _inflects(family[-1]):
        return True
    return family[-1] in possessive_bases(folded)


def _inflects(word: str) -> bool:
    """Whether a woman's surname declines as an adjective: Němcová, Světlá, Krásnohorská."""
    return word.endswith(("ova", "ska", "cka", "la", "na"))


@lru_cache(maxsize=128)
def same_name(a: str, b: str) -> bool:
    """Whether nothing in two forms of a name tells their bearers apart.

    Initials and a bare surname agree with any fuller form, so ask the dates and the title too.
    """
    return _same_person(parse_name(a), parse_name(b)) or (bool(fold(a)) and fold(a) == fold(b))


def _same_person(a: PersonalName, b: PersonalName) -> bool:
    if not a.family or not b.family:
        return False
    # A heading tells a son from his father by dates, so only like forms must agree on "ml.".
    both_marked = a.generation and b.generation
    if a.generation != b.generation and (both_marked or a.inverted == b.inverted):
        return False
    if a.inverted == b.inverted:
        return _agree(a, b)
    heading, printed = (a, b) if a.inverted else (b, a)
    return any(_agree(heading, reading) for reading in _readings(printed, len(heading.family)))


def _readings(printed: PersonalName, length: int) -> list[PersonalName]:
    """The ways to find a surname of `length` words in a printed name."""
    words = (*printed.given, Word(printed.family[0], len(printed.family[0]) == 1))
    texts = tuple(word.text for word in words)
    readings = [printed._replace(family=texts[-length:], given=words[:-length])]
    if len(words) > length and not any(word.short for word in words[:length]):
        # Hungarian and East Asian names, and lists, put the surname first.
        readings.append(printed._replace(family=texts[:length], given=words[length:]))
    return readings


def _agree(a: PersonalName, b: PersonalName) -> bool:
    if len(a.family) != len(b.family):
        return False
    words = (*a.family, *b.family, *(word.text for word in (*a.given[1:], *b.given[1:])))
    transcribed = any(_TRANSCRIBED.search(word) for word in words)
    if not _given_agree(a.given, b.given, transcribed) or a.family[:-1] != b.family[:-1]:
        return False
    first, second = a.family[-1], b.family[-1]
    if first == second or (transcribed and skeleton(first) == skeleton(second)):
        return True
    return _is_derived(a, b) or _is_derived(b, a)


def _given_agree(a: tuple[Word, ...], b: tuple[Word, ...], transcribed: bool) -> bool:
    """The first names agree, and the shorter list's other names stand in the longer one."""
    shorter, longer = sorted((a, b), key=len)
    if not shorter:
        return True
    rest = iter(longer[1:])
    return _same_word(shorter[0], longer[0], transcribed) and all(
        any(_same_word(word, other, transcribed) for other in rest) for word in shorter[1:]
    )


def _same_word(a: Word, b: Word, transcribed: bool) -> bool:
    return (
        a.text == b.text
        or (a.short and b.text.startswith(a.text))
        or (b.short and a.text.startswith(b.text))
        or (transcribed and skeleton(a.text) == skeleton(b.text))
    )


def _is_derived(name: PersonalName, base: PersonalName) -> bool:
    """Whether `name` is `base` with a Czech feminine or possessive ending."""
    word, root = name.family[-1], base.family[-1]
    if not word.endswith("ova"):
        return not name.inverted and not name.given and root in possessive_bases(word)
    if word[:-3] not in (root, root.rstrip("aeo")):
        return False
    first_names = {n.given[0].text for n in (name, base) if n.given and not n.given[0].short}
    if first_names & (_MEN | _EITHER_SEX):
        return False
    if name.given and base.given and name.given[0] == base.given[0] and first_names:
        return True
    return not name.inverted and not base.czech


class Lifetime(NamedTuple):
    born: int | None
    died: int | None
    vague: bool
    #: The years are those of activity, or a century.
    active: bool
    #: The month and day that tell apart namesakes born in one year.
    birthday: str


@lru_cache(maxsize=8192)
def parse_dates(dates: str) -> Lifetime:
    start, dash, end = plain(dates).partition("-")
    if not dash and re.match(r"zemř|zemr|d\.|†", start):
        start, end = "", start
    born, died = _YEAR.search(start), _YEAR.search(end)
    vague = bool(_VAGUE.search(dates))
    birthday = fold(start[born.end() :]) if born and not vague else ""
    return Lifetime(
        int(born[0]) if born else None,
        int(died[0]) if died else None,
        vague,
        bool(_ACTIVE.search(dates)),
        birthday if re.search(r"\d", birthday) else "",
    )


def same_dates(a: str | None, b: str | None) -> bool:
    """Whether two $d can be one life; True when either is unknown."""
    if not a or not b or a == b:
        return True
    first, second = parse_dates(a), parse_dates(b)
    years = [[year for year in life[:2] if isinstance(year, int)] for life in (first, second)]
    if not all(years):
        centuries = [set(re.findall(r"\d+", dates)) for dates in (a, b)]
        return any(years) or not all(centuries) or bool(centuries[0] & centuries[1])
    if first.active != second.active:
        life, activity = (second, years[0]) if first.active else (first, years[1])
        born = life.born or (life.died or 0) - 100
        return all(born < year <= (life.died or born + 100) for year in activity)
    if first.birthday and second.birthday and first.birthday != second.birthday:
        return False
    slack = 5 if first.vague or second.vague else 0
    ends = ((first.born, second.born), (first.died, second.died))
    if known := [abs(x - y) for x, y in ends if x and y]:
        return max(known) <= slack
    return 0 < (first.died or second.died or 0) - (first.born or second.born or 0) <= 110


def body_key(name: str) -> str:
    """A corporate name, folded and without its bracketed qualifiers."""
    return fold(_BRACKETED.sub("", name) if "(" in name else name) or fold(name)


def same_creator(a: Creator, b: Creator) -> bool:
    """National ids decide where both have one; otherwise the names and dates must agree."""
    if a.id and a.id == b.id:
        return True
    if all(creator.id and NATIONAL_ID.fullmatch(creator.id) for creator in (a, b)):
        return False
    if (a.kind == "person") != (b.kind == "person"):
        return False
    if a.kind == "person":
        return same_dates(a.dates, b.dates) and same_name(a.name, b.name)
    first, second = fold(a.name), fold(b.name)
    return bool(first) and (first in (second, body_key(b.name)) or second == body_key(a.name))
