"""What a verso's copyright lines give away: an unannounced original title, or another book."""

import re
from collections.abc import Iterator
from itertools import pairwise

from titulka.core.names import same_name, surname
from titulka.core.text import fold
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.credits import authors_of, is_byline, name_case, role_in
from titulka.patterns.extent import is_imprint, without_author
from titulka.patterns.originals import Stated, likeness
from titulka.patterns.rows import Row, ends_title_page, rows_of
from titulka.patterns.wordings import YEAR, guess_language

_COPYRIGHT = re.compile(r"(?i)(?:\b(?:text )?copyright\b|©)")
# What else a book credits with a copyright.
_NOT_A_TITLE = re.compile(
    r"(?:translation|preklad|czech|slovak|english|german|\w+ (?:edition|translation)|this|all rights"
    r"|text|editors?|selection|vybor|preface|epilog\w*|(?:after|fore)word|introduction|commentary|notes"
    r"|cover|jacket|illustr\w+|photo\w*|maps?|design|graphic|layout|typo\w*)\b"
)


def titles_beside_copyright(book: Book, language: str | None) -> list[Stated]:
    """The words before a copyright or after an author's name, else those under that name."""
    pages = [rows_of(page) for page in book.pages]
    authors = authors_of(book)
    places = [rows for page in pages for rows in _before_copyrights(page, book)]
    places += [[row] for page in pages for row in page if _opens_with_author(row.text, authors)]
    found = (_first_title(rows, language, book) for rows in places)
    if titles := {fold(stated.text): stated for stated in found if stated}:
        return list(titles.values())
    under_name = [row for page in pages for row in _under_author(page, book)]
    title = _first_title(under_name, language, book)
    return [title] if title else []


def _before_copyrights(page: list[Row], book: Book) -> Iterator[list[Row]]:
    """For each copyright, the rows that may hold its title, the nearest first."""
    for position, row in enumerate(page):
        mark = _COPYRIGHT.search(row.text)
        if mark and mark.start():
            yield [row]
        elif mark and _names_author(row.text[mark.end() :], book):
            yield page[max(0, position - 2) : position][::-1]


def _under_author(rows: list[Row], book: Book) -> Iterator[Row]:
    """The rows that follow a line with the author's name alone."""
    for above, below in pairwise(rows):
        if _names_author(above.text, book) and is_byline(above.text, book):
            yield below


def _rows_on(page_name: str | None, book: Book) -> list[Row]:
    return [row for page in book.pages if page.name == page_name for row in rows_of(page)]


def _opens_with_author(text: str, authors: list[str]) -> bool:
    return not text.startswith(without_author(text, authors))


def _first_title(rows: list[Row], language: str | None, book: Book) -> Stated | None:
    for row in rows:
        words = re.split(r"(?i),? by |copyright|©", row.text)[0]
        title = bare(without_author(words, authors_of(book)))
        if _may_be_title(title, book):
            return Stated(title, language, row.evidence, bounded=False, legible=row.legible)
    return None


def other_author(book: Book, page_name: str | None) -> str | None:
    """The person who holds a page's copyright, if the page shows no sign of being this book's."""
    rows = _rows_on(page_name, book)
    text = fold(" ".join(row.text for row in rows))
    if not book.names or fold(book.statement.title) in text or _names_author(text, book):
        return None
    lines = {name_case(row.text) for row in rows}
    for name in filter(None, (_holder(row.text) for row in rows)):
        is_person = (is_byline(name, book) or name in lines) and not is_imprint(name)
        if is_person and not any(same_name(name, known.text) for known in book.names):
            return name
    return None


def other_title(book: Book, page_name: str | None) -> str | None:
    """A title in the book's language under the author's name, when no page has the draft's."""
    if any(fold(book.statement.title) in fold(page.text) for page in book.pages):
        return None
    for row in _under_author(_rows_on(page_name, book), book):
        text = row.text
        if ends_title_page(text) or role_in(text) or is_byline(text, book):
            continue
        if guess_language(text) in book.languages and not likeness(book.statement.wording, text):
            return text
    return None


def _holder(line: str) -> str | None:
    claim = re.match(r"(?i)(?:text )?(?:copyright|©)(.*)", line)
    return re.sub(rf"(?i)©|{YEAR}|\bby\b|,", "", claim[1]).strip(" .") if claim else None


def _names_author(text: str, book: Book) -> bool:
    return any(fold(surname(name.text)) in fold(text) for name in book.names[:1])


def _may_be_title(text: str, book: Book) -> bool:
    key, statement = fold(text), book.statement
    own_titles = fold(" ".join([statement.title, *statement.parallel, statement.subtitle]))
    if not key or key in own_titles or guess_language(text) in book.languages:
        return False
    if _NOT_A_TITLE.match(key) or ends_title_page(text):
        return False
    return not role_in(text) and not is_byline(text, book)
