"""The places where the draft or a page says that a title is the original's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from titulka.core.languages import drop_article
from titulka.core.passages import field_evidence, shadow
from titulka.core.reading import Evidence
from titulka.core.text import fold
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.originals.extent import Extent, extents_after
from titulka.patterns.parts.announcements import Announcement, Relation
from titulka.patterns.words.imprints import is_imprint
from titulka.patterns.words.languages import language_named
from titulka.patterns.words.names import is_one_of
from titulka.patterns.words.wordings import wording

_CIP = re.compile(r"(?:\[|(?:Other|Uniform) titles?: )([^\[\]|]{2,200}?)[.?!]\s(\w+)(?=\W*[\]|\n])")


@dataclass(frozen=True, eq=False)
class Mention:
    kind: str
    #: The ways to read the title, each with its chance.
    extents: Sequence[Extent]
    evidence: Evidence
    language: str | None = None
    relation: Relation = "original"
    announcement: Announcement | None = None

    @property
    def text(self) -> str:
        return max(self.extents, key=lambda extent: extent.chance).text

    @property
    def is_labelled(self) -> bool:
        """Whether any words say that the title is the original's."""
        return self.kind not in ("copyright-line", "bare-line", "brackets")


def announced(found: Announcement, book: Book, language: str | None) -> Mention | None:
    """The title that follows an announcement, unless it is no title at all."""
    extents = extents_after(found, found.language or language, book)
    first = extents[0].text if extents else ""
    is_town = wording("places").fullmatch(shadow(first))
    if is_imprint(first) and not is_town and first not in book.statement.title:
        return None  # only the edition's publisher, place and year follow
    extents = [each for each in extents if not is_no_title(each.text, book)]
    if sum(extent.chance for extent in extents) >= 0.3:
        return mention_of(found, extents, found.kind or "")
    if re.search("stejnojmenn|rovnomenn", found.words) and book.title_evidence:
        return Mention("same-title", [Extent(book.statement.title)], book.title_evidence[0])
    return None


def mention_of(found: Announcement, extents: list[Extent], kind: str) -> Mention:
    end = max(extent.end for extent in extents if extent.chance >= 0.05 or extent is extents[0])
    evidence = found.source.passage.evidence(found.start, end)
    return Mention(kind, extents, evidence, found.language, found.relation, found)


def is_no_title(text: str, book: Book) -> bool:
    """Whether the words name an edition or the author."""
    is_edition = wording("editions").search(shadow(text))
    is_author = " " in text and is_one_of(text, book.authors)
    return bool(is_edition or is_author) and fold(text) not in fold(book.statement.title)


def drafted(book: Book, *tags: str) -> Iterator[Mention]:
    """Titles that the cataloguer put in 765, in a 246 so labelled, or in a plain 130/240."""
    for field in book.record.get_fields(*tags):
        label, title = fold(field.get("i") or ""), field.get("t" if field.tag == "765" else "a")
        is_plain = field.tag != "246" and all(code in "al7" for code, _ in field.subfields)
        if title and fold(title) and (field.tag == "765" or "origin" in label or is_plain):
            extent = Extent(bare(drop_article(" ".join(title.split()), None)))
            relation: Relation = "translation" if "preklad" in label else "original"
            yield Mention("draft", [extent], field_evidence(field, "iat"), relation=relation)


def in_cip(book: Book) -> Iterator[Mention]:
    """`[Title. Language]`: the uniform title that a national library gave the book before print."""
    for passage in (source.passage for source in book.page_sources):
        for match in _CIP.finditer(passage.text):
            if language_named(match[2]) in book.languages:
                extent = Extent(" ".join(match[1].split()))
                yield Mention("cip", [extent], passage.evidence(*match.span()))
