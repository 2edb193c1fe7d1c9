"""Reads the rows of a printed list as titles, with their numbering and their authors."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from titulka.core.text import fold
from titulka.core.uniform import bare, split_alternative
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import NUMBERING, Item, Listing, announced_count
from titulka.patterns.credits import is_byline
from titulka.patterns.originals.lists import split_titles
from titulka.patterns.parts.sources import Row
from titulka.patterns.words.names import is_name_shaped, name_case, role_in
from titulka.patterns.words.wordings import OPENER, YEAR, function_words, is_genre, wording

_BULLET = re.compile(rf"^(?:\d{{1,2}}|[IVX]{{1,4}})[.)] (?={OPENER}[^.])|^[-–•*] ")
# In `O králi a Bílé paní` one preposition governs both, so neither is a title as printed.
_ONE_PREPOSITION = re.compile(r"(?i)(?:o|od|ze?) [^,]* a (?!(?:o|od|ze?) )")
_AUTHOR_MARK = re.compile(r": | [/–—-] | \(|, ")
_AND_OTHERS = re.compile(r"(?:a dalsi|a jine|and other|aj|a dalsie)\b")


def add_items(listing: Listing, rows: list[Row], book: Book) -> None:
    pattern = _author_pattern(rows, book)
    rows = _unstrung(rows, pattern[0] if pattern else None, book)
    bylines = _bylines(rows, book)
    reader = _ListReader(listing, book, pattern, names_lead=any(bylines[:1]))
    for row, is_name in zip(rows, bylines, strict=True):
        reader.take(row, is_name)
    if reader.last and len({row.block for row in rows}) == 1:
        _drop_shared_credit(reader.last, listing)


@dataclass
class _ListReader:
    """Goes down a list, keeping what one row says of the next."""

    listing: Listing
    book: Book
    pattern: tuple[str, bool] | None
    #: Whether authors stand above their titles rather than below.
    names_lead: bool
    #: The name and the numbering that wait for their title.
    byline: str | None = None
    numbering: str | None = None
    last: Item | None = None
    last_block: int = 0

    def take(self, row: Row, is_name: bool) -> None:
        above = self.last if self.last_block == row.block else None
        if not (above or is_name) and self.last and self.last.responsibility == self.byline:
            self.byline = None  # a name holds for one block of titles
        text = row.text
        if number := NUMBERING.match(text):
            self.numbering, text = number[0], text[number.end() :].lstrip(" .,:–—-")
        if not text or wording("contents", "headings").fullmatch(fold(text)):
            return
        if _AND_OTHERS.match(fold(text)):
            self.listing.partial = True
        elif is_name and self.names_lead:
            self.byline = name_case(text)
        elif is_name:
            _add_credit(self.last, text, name_case(text))
        elif _is_credit(text):
            _add_credit(above, text, _credit_case(text))
        elif above and _continues(above.title, text):
            above.title = _title(f"{above.title} {text}", self.book)
            quote = f"{above.evidence.quote} {row.evidence.quote}"
            above.evidence = above.evidence.model_copy(update={"quote": quote})
        elif not text[0].islower() and not is_genre(text):
            self._add(text, row)

    def _add(self, text: str, row: Row) -> None:
        printed, author = _title_and_author(text, self.pattern)
        title = _title(printed, self.book)
        self.last = Item(title, row.evidence, self.numbering, author or self.byline)
        self.listing.items.append(self.last)
        self.last_block, self.numbering = row.block, None


def _is_credit(text: str) -> bool:
    """`Doslov` alone is an entry; with a name after it, it is a credit."""
    return bool(role_in(text)) and not wording("contents", "apparatus").fullmatch(fold(text))


def _add_credit(item: Item | None, printed: str, credit: str) -> None:
    if item and role_in(printed) not in ("ill", "oth"):
        item.responsibility = " ; ".join(filter(None, [item.responsibility, credit]))


def _drop_shared_credit(last: Item, listing: Listing) -> None:
    """A credit under the whole list is not the last work's."""
    credited = [item for item in listing.items if item.responsibility]
    if credited == [last] and role_in(last.responsibility or "") not in (None, "oth"):
        last.responsibility = None


def _is_byline(text: str, book: Book) -> bool:
    """A name in the list of one author's works is a title, unless the draft knows the person."""
    if not is_byline(text, book):
        return False
    return (
        book.main_entry is None
        or any(fold(name.text.split(",")[0]) in fold(text) for name in book.names)
        or fold(text) in fold(book.statement.responsibility)
    )


def _unstrung(rows: list[Row], author_mark: str | None, book: Book) -> list[Row]:
    """Part a row that strings several titles together, and drop bullets and running numbers."""
    count = announced_count(book)
    marks = "[•·*|;]|--" if author_mark == " / " else rf"[•·*|;]|--|/(?= {OPENER})"
    result = []
    for row in rows:
        text = row.text if is_byline(row.text, book) else _BULLET.sub("", row.text)
        is_whole_list = len(rows) == 1 or re.search(f" (?:{marks}) ", text)
        if is_whole_list and re.fullmatch(r"\([^()]+\)", text):
            text = text[1:-1]
        titles = [text] if role_in(text.partition(" / ")[2]) else re.split(f" (?:{marks}) ", text)
        if count and len(rows) == 1 and not _ONE_PREPOSITION.match(text):
            titles = split_titles(re.sub(" [–—-] ", " ; ", text), count) or titles
        result += [replace(row, text=title) for title in titles]
    return result


def _continues(title: str, text: str) -> bool:
    dangling = fold(title).split()[-1] in function_words("cze") | {"and", "of", "the", "und"}
    opens_alternative = fold(text).startswith(("aneb ", "cili ")) or text.startswith("(")
    return dangling or opens_alternative or (text[0].islower() and not is_genre(text))


def _author_pattern(rows: list[Row], book: Book) -> tuple[str, bool] | None:
    """The mark between title and author in this list, and whether the author comes first."""
    for row in rows:
        for match in _AUTHOR_MARK.finditer(row.text):
            if match[0] not in (" (", ", ") and _is_byline(row.text[: match.start()], book):
                return match[0], True
            if match[0] != ": " and _is_byline(row.text[match.end() :].removesuffix(")"), book):
                return match[0], False
    return None


def _title_and_author(text: str, pattern: tuple[str, bool] | None) -> tuple[str, str | None]:
    """One recognised author vouches for the names that stand in the same place in other rows."""
    for match in _AUTHOR_MARK.finditer(text):
        before, after = text[: match.start()], text[match.end() :].removesuffix(")")
        if role_in(after):
            return before, _credit_case(after)
        if pattern == (match[0], True) and is_name_shaped(before):
            return after, name_case(before)
        if pattern == (match[0], False) and is_name_shaped(after):
            return before, name_case(after)
    return text, None


def _bylines(rows: list[Row], book: Book) -> list[bool]:
    """Which rows are names; where blocks pair a name with a title, one name vouches for the rest."""
    found = [_is_byline(row.text, book) for row in rows]
    blocks = [list(group) for _, group in groupby(range(len(rows)), lambda i: rows[i].block)]
    if len(blocks) == 1 and len(rows) % 2 == 0:
        blocks = [[i, i + 1] for i in range(0, len(rows), 2)]
    pairs = [block for block in blocks if len(block) == 2]
    places = {place for pair in pairs for place in (0, 1) if found[pair[place]]}
    for pair in pairs if len(places) == 1 else ():
        position = pair[min(places)]
        found[position] = is_name_shaped(rows[position].text)
    return found


def _credit_case(text: str) -> str:
    text = name_case(text)
    return text[0].lower() + text[1:]


def _title(text: str, book: Book) -> str:
    language = next(iter(book.languages), None)
    text = re.sub(rf" \({YEAR}(?:[-–/]\d+)?\)$", "", text)
    main, alternative = split_alternative(bare(text))
    cased = book.cased(main, language)[0]
    if alternative is None:
        return cased
    conjunction = text[len(main) : text.rindex(alternative)].strip(" ,;:").lower()
    return f"{cased}, {conjunction}, {book.cased(alternative, language)[0]}"
