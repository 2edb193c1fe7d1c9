"""A list of what a book contains, as its title page or its contents page lays it out."""

import re
from dataclasses import dataclass
from itertools import groupby

from titulka.core.page import Page
from titulka.core.reading import Evidence
from titulka.core.text import fold
from titulka.core.uniform import bare, split_alternative
from titulka.patterns.book import Book
from titulka.patterns.credits import is_byline, is_name_shaped, name_case, role_in
from titulka.patterns.extent import is_imprint, split_titles
from titulka.patterns.listing import NUMBERING, Item, Listing, announced_count
from titulka.patterns.passages import field_text, shadow, tidy
from titulka.patterns.wordings import OPENER, YEAR, function_words, loose, wording

_PAGE_NUMBER = re.compile(r"(?:\s*(?:[.…·_] ?){2,}|\s+/|\s)\s*(?:s\. ?|str\. ?)?\d{1,4}$")
_LEADING_PAGE = re.compile(r"^\d{1,4}(?: [/|])? (?=\D)")
_BULLET = re.compile(rf"^(?:\d{{1,2}}|[IVX]{{1,4}})[.)] (?={OPENER}[^.])|^[-–•*] ")
# In `O králi a Bílé paní` one preposition governs both, so neither is a title as printed.
_ONE_PREPOSITION = re.compile(r"(?i)(?:o|od|ze?) [^,]* a (?!(?:o|od|ze?) )")
_AUTHOR_MARK = re.compile(r": | [/–—-] | \(|, ")
SERIES_NUMBER = re.compile(r"\b(?:svazek|sv\.|zvazok|cislo) \d+$")
_AND_OTHERS = re.compile(r"(?:a dalsi|a jine|and other|aj|a dalsie)\b")
# Where a title page ends, when the verso or colophon follows in the same file.
_VERSO = (
    r"©|\bisbn\b|copyright|original|\bvydal[aoi]?\b|\bvydani\b|prelozeno|\bedice\b|\bedition\b"
    r"|vsechna prava|\bnakladem\b"
)


@dataclass(frozen=True)
class Row:
    text: str
    block: int
    evidence: Evidence
    legible: bool


def rows_of(page: Page) -> list[Row]:
    """The page's lines that hold words, each with the number of its block."""
    rows, block = [], 0
    for number, line in enumerate(page.lines, 1):
        text = tidy(line.text)
        if not fold(text):
            block += 1
            continue
        evidence = Evidence(source="page", quote=text, page=page.name, line=number)
        rows.append(Row(text, block, evidence, line.sure))
    return rows


def ends_title_page(text: str) -> bool:
    if role_in(text) and "orig" not in shadow(text):
        return False
    dated = re.fullmatch(rf"(?:[vV] )?(?:[^\W\d_]+,? ){{0,2}}{YEAR}|M[MDCLXVI]{{3,}}", text)
    return bool(dated or is_imprint(text) or loose(_VERSO).search(shadow(text)))


def listed_on_title_page(book: Book) -> Listing | None:
    """What the title page prints below the title that 245 does not account for."""
    for page in book.pages:
        rows = _below_title(rows_of(page), book)
        if rows is not None:
            listing = _listing(
                Listing("title page"), _without_series(_without_imprint(rows, book)), book
            )
            count = announced_count(book)
            # One line too many, at the foot and without an author, is the publisher's name.
            if (
                count == len(listing.items) - 1
                and len(listing.items[-1].title.split()) < 3
                and not listing.items[-1].responsibility
                and listing.items[-1].evidence.line != rows[-1].evidence.line
            ):
                listing.items.pop()
            return listing if len(listing.items) > 1 else None
    return None


def listed_in_contents(book: Book) -> Listing | None:
    listing = Listing("contents")
    for page in book.pages:
        rows = rows_of(page)
        headings = (wording("contents", "headings").match(shadow(row.text)) for row in rows)
        for position, heading in enumerate(headings):
            rest = rows[position].text[heading.end() :].strip() if heading else "-"
            if rest in ("", ":"):
                _listing(listing, _entries(rows[position + 1 :]), book)
                break
            if rest[0] == ":":
                text = " ".join(r.text for r in rows[position:] if r.block == rows[position].block)
                first = rows[position]
                inline = Row(text.partition(":")[2].strip(), 0, first.evidence, first.legible)
                _listing(listing, [inline], book)
                break
        else:
            if _has_page_numbers(rows):
                _listing(listing, _entries(rows), book)
    return listing if len(listing.items) > 1 else None


def _has_page_numbers(rows: list[Row]) -> bool:
    """Whether nearly every row ends with a rising number, as on a contents page with no heading."""
    endings = (re.search(r"\D \W*(\d{1,3})$", row.text) for row in rows)
    numbers = [int(ending[1]) for ending in endings if ending]
    return len(numbers) >= max(2, 0.8 * len(rows)) and numbers == sorted(set(numbers))


def _below_title(rows: list[Row], book: Book) -> list[Row] | None:
    """The rows after the title, less those that the draft transcribes; None with no title."""
    title = fold(book.statement.title)
    if not title or f" {title} " not in f" {' '.join(fold(row.text) for row in rows)} ":
        return None
    fields = book.draft.get_fields("245", "246", "250", "490")
    known = " ".join(f" {fold(field_text(field, 'abcnpv'))} " for field in fields)
    own = book.main_entry
    found: list[Row] = []
    seen = ""
    for row in rows:
        key = fold(row.text)
        above = f" {title} " not in f" {seen} "
        seen = f"{seen} {key}"
        if f" {key} " in known:
            known = known.replace(f" {key} ", "  ", 1)
        elif not above and not (own and own.kind != "person" and key == fold(own.text)):
            found.append(row)
    return found


def _without_imprint(rows: list[Row], book: Book) -> list[Row]:
    publishers = [fold(field_text(field, "ab")) for field in book.draft.get_fields("260", "264")]
    for position, row in enumerate(rows):
        if wording("contents", "headings").fullmatch(fold(row.text)) and position:
            return rows[:position]
        if ends_title_page(row.text) or any(fold(row.text) in known for known in publishers):
            # A publisher's name heads the block that holds the place and the year.
            own = [other for other in rows[:position] if other.block == row.block]
            return rows[: position - (len(own) == 1 and position > 1)]
    blocks = [len(list(group)) for _, group in groupby(rows, lambda row: row.block)]
    stands_apart = len(blocks) > 1 and blocks[-1] == 1 and max(blocks) > 1
    return rows[:-1] if stands_apart and not role_in(rows[-1].text) else rows


def _without_series(rows: list[Row]) -> list[Row]:
    """A volume number that ends the list, with the name before it, is a series statement."""
    number = SERIES_NUMBER.search(shadow(rows[-1].text)) if rows else None
    return rows[: -1 if number.start() else -2] if number else rows


def _entries(rows: list[Row]) -> list[Row]:
    """Contents rows without their page numbers, down to the colophon."""
    entries = []
    numbers_lead = sum(bool(_LEADING_PAGE.match(row.text)) for row in rows[:3]) >= 2
    for row in rows:
        text = (_LEADING_PAGE if numbers_lead else _PAGE_NUMBER).sub("", row.text)
        if text == row.text and ends_title_page(text):
            break
        if re.search(r"[^\W\d_]", text) and not wording("contents", "divisions").fullmatch(
            fold(text)
        ):
            entries.append(Row(text, row.block, row.evidence, row.legible))
    return entries


def _listing(listing: Listing, rows: list[Row], book: Book) -> Listing:
    pattern = _author_pattern(rows, book)
    rows = _unstrung(rows, pattern[0] if pattern else None, book)
    bylines = _bylines(rows, book)
    names_lead = bool(bylines) and bylines[0]
    byline: str | None = None
    numbering: str | None = None
    last: tuple[Item, Row] | None = None
    for row, is_name in zip(rows, bylines, strict=True):
        text = row.text
        previous = last[0] if last and last[1].block == row.block else None
        if last and last[1].block != row.block and not is_name:
            byline = byline if last[0].responsibility != byline else None
        if number := NUMBERING.match(text):
            numbering, text = number[0], text[number.end() :].lstrip(" .,:–—-")
        if not text or wording("contents", "headings").fullmatch(fold(text)):
            continue
        if _AND_OTHERS.match(fold(text)):
            listing.partial = True
        elif is_name and names_lead:
            byline = name_case(text)
        elif is_name or (
            role_in(text) and not wording("contents", "apparatus").fullmatch(fold(text))
        ):
            item = previous or (last[0] if last and is_name else None)
            if item and role_in(text) not in ("ill", "oth"):
                credit = _credit_case(text) if not is_name else name_case(text)
                item.responsibility = " ; ".join(filter(None, [item.responsibility, credit]))
        elif previous and _continues(previous.title, text):
            previous.title = _title(f"{previous.title} {text}", book)
            previous.legible &= row.legible
        elif not text[0].islower() and not wording("genres").fullmatch(fold(text)):
            title, author = _title_and_author(text, pattern)
            item = Item(_title(title, book), row.evidence, numbering, author or byline, row.legible)
            listing.items.append(item)
            last, numbering = (item, row), None
    credited = [item for item in listing.items if item.responsibility]
    if (
        last
        and credited == [last[0]]
        and role_in(last[0].responsibility or "")
        and len({row.block for row in rows}) == 1
    ):
        last[0].responsibility = None  # a credit under the whole list is not the last work's
    return listing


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
        if re.fullmatch(r"\([^()]+\)", text) and (
            len(rows) == 1 or re.search(f" (?:{marks}) ", text)
        ):
            text = text[1:-1]
        titles = [text] if role_in(text.partition(" / ")[2]) else re.split(f" (?:{marks}) ", text)
        if count and len(rows) == 1 and not _ONE_PREPOSITION.match(text):
            titles = split_titles(re.sub(" [–—-] ", " ; ", text), count) or titles
        result += [Row(title, row.block, row.evidence, row.legible) for title in titles]
    return result


def _continues(title: str, text: str) -> bool:
    dangling = fold(title).split()[-1] in function_words("cze") | {"and", "of", "the", "und"}
    opens_alternative = fold(text).startswith(("aneb ", "cili ")) or text.startswith("(")
    return (
        dangling
        or opens_alternative
        or (text[0].islower() and not wording("genres").fullmatch(fold(text)))
    )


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
