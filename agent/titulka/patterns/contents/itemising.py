"""Reads the rows of a printed list as titles, with their numbering and their authors."""

import re
from dataclasses import replace

from titulka.core.names import surname
from titulka.core.reading import Work
from titulka.core.text import fold
from titulka.core.uniform import bare, split_alternative
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import NUMBERING, Listing, announced_count
from titulka.patterns.credits import is_byline
from titulka.patterns.originals.lists import split_titles
from titulka.patterns.parts.sources import Row
from titulka.patterns.words.lettercase import sentence_case
from titulka.patterns.words.names import is_name_shaped, name_case, role_in
from titulka.patterns.words.wordings import OPENER, YEAR, function_words, is_genre, wording

_BULLET = re.compile(rf"^(?:\d{{1,2}}|[IVX]{{1,4}})[.)] (?={OPENER}[^.])|^[-–•*] ")
# In `O králi a Bílé paní` one preposition governs both, so neither is a title as printed.
_ONE_PREPOSITION = re.compile(r"(?i)(?:o|od|ze?) [^,]* a (?!(?:o|od|ze?) )")
_AUTHOR_MARK = re.compile(r": | [/–—-] | \(|, ")
_AND_OTHERS = re.compile(r"(?:a dalsi|a jine|and other|aj|a dalsie)\b")


def add_works(listing: Listing, rows: list[Row], book: Book) -> None:
    pattern = _author_pattern(rows, book)
    rows = _unstrung(rows, pattern[0] if pattern else None, book)
    bylines, block = _bylines(rows, book), 0
    last: Work | None = None
    byline = numbering = None  # these wait for their title
    for row, is_name in zip(rows, bylines, strict=True):
        text, above = row.text, last if block == row.block else None
        if not (above or is_name) and last and last.responsibility == byline:
            byline = None  # a name holds for one block of titles
        if number := NUMBERING.match(text):
            numbering, text = number[0], text[number.end() :].lstrip(" .,:–—-")
        if not text or wording("contents", "headings").fullmatch(fold(text)):
            continue
        if _AND_OTHERS.match(fold(text)):
            listing.partial = True
        elif is_name and bylines[0]:
            byline = name_case(text)
        elif is_name:
            _add_credit(last, name_case(text))
        elif role_in(text) and not wording("contents", "apparatus").fullmatch(fold(text)):
            _add_credit(above, _credit_case(text))  # `Doslov` with no name after it is an entry
        elif above and _continues(above.title, text):
            above.title = _title(f"{above.title} {text}", book)
            above.evidence[0].quote += f" {row.evidence.quote}"
        elif not text[0].islower() and not is_genre(text):
            printed, author = _title_and_author(text, pattern)
            last = Work(title=_title(printed, book), evidence=[row.evidence.model_copy()])
            last.numbering, last.responsibility = numbering, author or byline
            listing.works.append(last)
            block, numbering = row.block, None
    # A credit under the whole list is not the last work's.
    is_shared = not any(work.responsibility for work in listing.works[:-1])
    role = role_in(last.responsibility or "") if last and is_shared else None
    if last and role not in (None, "oth") and rows[0].block == rows[-1].block:
        last.responsibility = None


def _add_credit(work: Work | None, credit: str) -> None:
    if work and role_in(credit) not in ("ill", "oth"):
        work.responsibility = " ; ".join(filter(None, [work.responsibility, credit]))


def _is_byline(text: str, book: Book) -> bool:
    """A name in the list of one author's works is a title, unless the draft knows the person."""
    is_known = fold(text) in fold(book.statement.responsibility)
    is_drafted = is_known or any(fold(surname(name.text)) in fold(text) for name in book.names)
    return (book.main_entry is None or is_drafted) and is_byline(text, book)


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
    """Which rows are names; where names and titles alternate, one name vouches for the rest."""
    found = [_is_byline(row.text, book) for row in rows]
    places = {index % 2 for index, is_name in enumerate(found) if is_name}
    shaped = [index % 2 in places and is_name_shaped(row.text) for index, row in enumerate(rows)]
    return shaped if len(places) == 1 and 2 * sum(shaped) == len(rows) else found


def _credit_case(text: str) -> str:
    text = name_case(text)
    return text[0].lower() + text[1:]


def _title(text: str, book: Book) -> str:
    text = re.sub(rf" \({YEAR}(?:[-–/]\d+)?\)$", "", text)
    main, alternative = split_alternative(bare(text))
    conjunction = text[len(main) : text.rindex(alternative or "")].strip(" ,;:").lower()
    cased = (sentence_case(each, book.language, book.context) for each in (main, alternative or ""))
    return f", {conjunction}, ".join(each.text for each in cased if each.text)
