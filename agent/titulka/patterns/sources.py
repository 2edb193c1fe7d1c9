"""Statements of what a book was translated from: the language, and the title where given."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from titulka.core.passages import Passage
from titulka.core.reading import Evidence
from titulka.core.text import fold
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.credits import authors_of, is_byline
from titulka.patterns.extent import Extent, list_after, title_after, without_publisher
from titulka.patterns.wordings import language_named, loose, wording

#: `edition` is a source that may be the original or a translation of it.
Relation = Literal["original", "edition", "translation"]

_ADJECTIVES = r"(?P<adjectives>(?:(?:\w+(?:eho|iho|ych|ich|e|ej|i|\.)|a) ){0,4}?)"
_CZECH_SOURCE = (
    rf"(?<!\w)(?:z|ze|zo|podle|podla|dle|preklad) {_ADJECTIVES}"
    r"(?:(?P<original>originalu|originalov|orig\.|predlohy|puvodniho (?:vydani|zneni))"
    r"|(?P<translation>prekladu|prekl\.)|(?P<edition>vydani|vydania|vyd\.|verze|zneni))(?!\w)"
    r"(?: (?:knihy|romanu|dila|diela|publikace|hry|sbirky|novely))?"
    r"(?:,? (?:nazvaneho|s nazvem|s nazvom|(?:vydaneho |vydane )?pod nazvem))?"
)
_OTHER_SOURCES = (
    r"(?:from the|aus dem|nach dem) (?P<adjectives>\w+ )?(?P<original>original(?: edition)?)(?!\w)",
    # `z německého překladu latinského originálu`
    r"(?<!\w)(?P<adjectives>\w+keho )(?P<original>originalu)(?!\w)",
)
_FROM_LANGUAGE = r"(?<!\w)(?:z|ze|zo) (\w+(?:iny|tu))(?!\w)"
# Each names the source language alone, in its last group.
_LANGUAGE_ONLY = (
    _FROM_LANGUAGE,
    r"(?<!\w)(?:z|ze) (\w+\.)\]? (?=prel|prebas)",
    r"(?:prel\w*\.?|preklad) (?:z|ze|zo) (\w+\.?)",
    r"(?:prel\w*\.?|preklad) (?:z|ze|zo) (\w+) jazyka",
    r"translat\w+ (?:[^\n]{0,40}? )?from (?:the )?(?:original )?(\w+)",
    r"aus dem (?:\w+ischen )?(\w+(?:ischen|deutschen)|englisch)",
    r"traduit (?:du |de l')(\w+)",
    r"(?:traduc\w+ del|trad[uo]\w+ dal(?:l')?) ?(\w+)",
    r"(?:z (?:jezyka )?(\w+iego) przel|przel\w+ ze? (?:jezyka )?(\w+))",
    r"(?:перев\w+|пер\.|perevod) [сs] (\w+\.?)",
)
_HINTS = (
    r"ori?y?g|prel|prekl|preb|preved|ubertr|puvodn|povodn|transl|publi|ubers|titel|tradu|trado|titre|titul|titol"
    r"|tytul|przel|пер|назв|загл|aus dem|perevod|z[eo]? \w+iny\b|(?:ho|[a-z]\.) vyd|verze|zneni|predloh|pod nazv"
)
_TRANSLATED = (
    r"(?<!\w)(?:prelozil[aiy]?|prelozeno|prelozene|prel\.|prebasnil[aiy]?|translated (?:by|from)"
    r"|ubersetzt|ubertragen von|traduit|traducido|traduccion|traduzione|tradotto|przelozyl\w*"
    r"|перевод|перевел\w*|(?:czech |english )?translation (?:©|copyright)|preklad (?:©|z |ze )"
    r"|preklad:|prevedl[aiy]? do (?:cestiny|slovenstiny))"
)
# A translated summary or quotation does not make the book a translation.
_ASIDE = (
    r"\b(?:resume|souhrn|shrnuti|summary|abstrakt|citat\w*|citac\w+|motto|verse|ukazk\w+|uryv\w+"
    r"|ilustrac\w+ (?:prevz|z)\w*|obalk\w+ (?:prevz|podle|z)\w*|fotografi\w+ (?:prevz|z)\w*"
    r"|cast\.|castecne|predmluvu|(?:predmluva|doslov|uvod)(?= (?:prel\w+ )?(?:ze? )?$))(?!\w)"
)
_PLURAL = (
    r"(?:ych|ich) orig|originalov|nazvy|titul[oy]s?\b(?<!titulo)|titles|titres|titoli|tytuly"
    r"|ausgaben|der \w* ?originale\b"
)
_OF_ORIGINAL = r"ori?y?g(?!inally)|ориг|transl|перев|oorspr"
# `Original series title`, `Původní název cyklu:`
_OF_ANOTHER_THING = r"\b(?:series?|cyklu|edice|rady|reihe|film|filmu|movie|song|cover|chapter)\b"
_DISTRUST = r"udajn|neover|nepodarilo overit|nelze overit|pochyb|neduveryh|chybn|nejist|\[sic|\(\?\)|fiktivn|fingovan"
_QUERIED = r" ?(?:\[sic|\(\?\)|\[\?)"
_OF_TRANSLATING = "prel|prekl|preb|preved|prevyp"
_KIND_OF_SOURCE = r" (?:prekl|vyd|verz|orig|translation|edition)\w*\b"


@dataclass(frozen=True)
class Source:
    relation: Relation
    language: str | None
    evidence: Evidence
    title: Extent | None = None
    #: Whether several originals are named at once.
    plural: bool = False
    #: False when OCR was unsure of the title's lines.
    legible: bool = True
    #: The cataloguer's note says that the title is not to be trusted.
    distrusted: bool = False
    #: Words such as `původně vyšlo pod názvem` fit a renamed book as well as a translation.
    may_be_earlier_title: bool = False
    #: The sentence up to the statement, folded; it may say which contained work is meant.
    lead: str = ""


@lru_cache(maxsize=32)
def _has_hints(text: str) -> bool:
    """One quick test spares most fields all the patterns."""
    return bool(loose(_HINTS).search(text))


def find_sources(book: Book) -> list[Source]:
    found: list[Source] = []
    for passage in book.passages:
        if _has_hints(passage.shadow):
            found += _titled_sources(passage, book)
            found += _language_sources(passage)
            found += _indirect_sources(passage)
    return found


def translator_statement(passages: Sequence[Passage]) -> Evidence | None:
    """Words that show a translation without naming its source."""
    for passage in (passage for passage in passages if _has_hints(passage.shadow)):
        for match in loose(_TRANSLATED).finditer(passage.shadow):
            if not _is_aside(passage, match):
                end = passage.text.find("\n", match.end())
                return passage.evidence(match.start(), end if end > 0 else len(passage.text))
    return None


def distrusts_title(passages: Sequence[Passage]) -> Evidence | None:
    """A note in the draft that the stated original title is doubtful."""
    for passage in passages:
        if passage.tag != "500" or not loose(r"naz\w+ .*orig|orig.* naz").search(passage.shadow):
            continue
        if loose(_DISTRUST).search(passage.shadow):
            return passage.evidence(0, len(passage.text))
    return None


def _is_aside(passage: Passage, match: re.Match[str]) -> bool:
    """Whether the words are about a summary, a quotation or an advertised book."""
    earlier = passage.shadow[: match.start()]
    before = re.split(r"[;\n]|\. (?=\w{4})", earlier[-80:])[-1]
    after = passage.shadow[match.end() : match.end() + 12]
    if loose(_ASIDE).search(before) or loose(r" (?:resume|souhrn|summary)").match(after):
        return True
    rest_of_label = after.partition(":")[0] if ":" in after else ""
    if loose(_OF_ANOTHER_THING).search(match[0][-30:] + rest_of_label):
        return True
    if passage.is_commanded(match.start(), match.end()):
        return True
    return any(map(wording("advertising").search, (before, *_headings_over(earlier))))


def _headings_over(earlier: str) -> list[str]:
    """An advertisement's heading holds for its own block, and for the next if it stands alone."""
    *blocks, own = earlier[-600:].split("\n\n")
    heading = blocks[-1] if blocks and "\n" not in blocks[-1] else ""
    return [line for line in (heading, *own.split("\n")) if ":" not in line.rstrip(": ")]


@dataclass(frozen=True)
class _Opening:
    """The words that a title may follow: a label, or a phrase such as `z německého vydání`."""

    relation: Relation
    language: str | None
    #: Where the title would start.
    end: int
    #: The shadowed label, which unlike a phrase means nothing without its title.
    label: str | None = None

    @property
    def may_be_earlier_title(self) -> bool:
        return bool(self.label and not self.language and not loose(_OF_ORIGINAL).search(self.label))


def _titled_sources(passage: Passage, book: Book) -> Iterator[Source]:
    reached = 0
    labels = wording("labels")
    patterns = (labels, loose(_CZECH_SOURCE), *map(loose, _OTHER_SOURCES))
    matches = [match for pattern in patterns for match in pattern.finditer(passage.shadow)]
    for match in sorted(matches, key=lambda match: (match.start(), -match.end())):
        if match.end() <= reached or _is_aside(passage, match):
            continue
        opening = _label(passage, match) if match.re is labels else _phrase(match)
        if opening.relation != "original" and not opening.language:
            continue
        earlier = passage.shadow[max(reached, match.start() - 120) : match.start()]
        lead = re.split(r"\.\s|\n\n|;", earlier)[-1]
        plural = _is_plural(passage, match)
        if plural:
            title = list_after(passage, opening.end, authors_of(book))
        else:
            title = _one_title(passage, opening.end, opening.label, lead, book)
        if opening.label and not title:
            continue
        reached = title.end if title else match.end()
        yield Source(
            opening.relation,
            opening.language,
            passage.evidence(match.start(), reached),
            title,
            plural=plural,
            legible=not title or passage.is_sure(title.start, title.end),
            distrusted=bool(loose(_QUERIED).match(passage.shadow, reached)),
            may_be_earlier_title=opening.may_be_earlier_title,
            lead=fold(lead),
        )


def _label(passage: Passage, match: re.Match[str]) -> _Opening:
    start, end = match.span()
    # `Titolo originale inglese:` names the language after the label.
    word = re.match(r" (\w+)( ?:|\n)?", passage.shadow[end : end + 30])
    is_adjective = word and (word[2] or passage.text[end + 1].islower())
    if word and is_adjective and (language := language_named(word[1])):
        return _Opening("original", language, end + word.end(1), match[0])
    # `Die tschechische Originalausgabe` names it before.
    before = "".join(re.findall(r"\w+ische $", passage.shadow[max(0, start - 20) : start]))
    return _Opening("original", _language_among(before + match[0]), end, match[0])


def _phrase(match: re.Match[str]) -> _Opening:
    return _Opening(_relation(match), _language_among(match["adjectives"] or ""), match.end())


def _is_plural(passage: Passage, match: re.Match[str]) -> bool:
    # Only its accent tells `originálů` from the singular, and the shadow has none.
    printed = passage.text[match.start() : match.end()].lower()
    return "originálů" in printed or bool(loose(_PLURAL).search(match[0]))


def _one_title(
    passage: Passage, position: int, label: str | None, lead: str, book: Book
) -> Extent | None:
    in_sentence = not label or bool(
        loose(r"(?:pod \w+|as|the title|dem titel|le titre)$").search(label)
    )
    title = title_after(passage, position, authors_of(book), in_sentence=in_sentence)
    if title is None:
        return None
    if label and in_sentence:
        return without_publisher(title, label)
    # In `přeložil z originálu X Jan Novák` nothing but the translator's name ends the title.
    verb_leads = loose(r"(?:^|\w )prelozil[aiy]? $").search(lead)
    if not verb_leads or passage.text.startswith(",", title.end):
        return title
    words = title.text.split()
    if len(words) > 2 and is_byline(" ".join(words[-2:]), book):
        return replace(title, text=bare(" ".join(words[:-2])))
    return replace(title, sure=False)


def _relation(match: re.Match[str]) -> Relation:
    if match.groupdict().get("translation"):
        return "translation"
    own = match["original"] is not None or loose("puvodn|povodn|originaln").search(match[0])
    return "original" if own else "edition"


def _language_among(words: str) -> str | None:
    # `Published in Great Britain` and `bei Deutscher Verlag` name no language of the text.
    before_publisher = loose(r" (?:by|bei|im verlag|chez|nakladatel\w+) ").split(words)[0]
    named = (language_named(word.rstrip(",")) for word in re.split(r"[\s-]", before_publisher))
    return next(filter(None, named), None)


def _language_sources(passage: Passage) -> Iterator[Source]:
    for pattern in _LANGUAGE_ONLY:
        for match in loose(pattern).finditer(passage.shadow):
            language = language_named(match[match.lastindex or 1])
            if not language or _qualifies_a_source(passage, match):
                continue
            if pattern is _FROM_LANGUAGE and not _is_about_translating(passage, match):
                continue
            if not _is_aside(passage, match):
                yield Source("edition", language, passage.evidence(match.start(), match.end()))


def _qualifies_a_source(passage: Passage, match: re.Match[str]) -> bool:
    """In `z anglického vydání` the language belongs to a phrase that is read with its title."""
    is_noun = match[0].rstrip(".").endswith("iny")
    after = passage.shadow[match.end() : match.end() + 14]
    return not is_noun and bool(loose(_KIND_OF_SOURCE).match(after))


def _is_about_translating(passage: Passage, match: re.Match[str]) -> bool:
    """`Z angličtiny` may as well belong to a textbook's exercises."""
    nearby = passage.shadow[max(0, match.start() - 60) : match.end() + 90]
    return bool(loose(_OF_TRANSLATING).search(nearby))


def _indirect_sources(passage: Passage) -> Iterator[Source]:
    """`English translation from the Japanese` names what an indirect translation went through."""
    for match in loose(r"(\w+) translation from the (\w+)").finditer(passage.shadow):
        between, original = language_named(match[1]), language_named(match[2])
        if between and original:
            evidence = passage.evidence(match.start(), match.end())
            yield Source("translation", between, evidence)
            yield Source("original", original, evidence)
