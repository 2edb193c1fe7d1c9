"""What a verso's copyright lines give away: an unannounced original title, or another author."""

import re
from itertools import pairwise

from titulka.core.names import same_name, surname
from titulka.core.text import fold
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.credits import authors_of, is_byline, name_case, role_in
from titulka.patterns.extent import is_imprint, without_author
from titulka.patterns.layout import Row, ends_title_page, rows_of
from titulka.patterns.originals import Stated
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
    rows = [rows_of(page) for page in book.pages]
    claimed = [
        [row] if mark.start() else page[max(0, position - 2) : position][::-1]
        for page in rows
        for position, row in enumerate(page)
        if (mark := _COPYRIGHT.search(row.text))
        and (mark.start() or _names_author(row.text[mark.end() :], book))
    ]
    named = [
        below
        for page in rows
        for above, below in pairwise(page)
        if _names_author(above.text, book) and is_byline(above.text, book)
    ]
    authors = authors_of(book)
    claimed += [
        [row]
        for page in rows
        for row in page
        if not row.text.startswith(without_author(row.text, authors))
    ]
    found = [_first_title(candidates, language, book) for candidates in claimed]
    titles = {fold(stated.text): stated for stated in found if stated}
    under_name = None if titles else _first_title(named, language, book)
    return [under_name] if under_name else list(titles.values())


def _first_title(rows: list[Row], language: str | None, book: Book) -> Stated | None:
    for row in rows:
        words = re.split(r"(?i),? by |copyright|©", row.text)[0]
        title = bare(without_author(words, authors_of(book)))
        if _may_be_title(title, book):
            return Stated(title, language, row.evidence, bounded=False, legible=row.legible)
    return None


def other_author(book: Book, page_name: str | None) -> str | None:
    """The person who holds a page's copyright, if the page shows no sign of being this book's."""
    rows = [row for page in book.pages if page.name == page_name for row in rows_of(page)]
    text = fold(" ".join(row.text for row in rows))
    if not book.names or fold(book.statement.title) in text or _names_author(text, book):
        return None
    lines = {name_case(row.text) for row in rows}
    claims = (re.match(r"(?i)(?:text )?(?:copyright|©)(.*)", row.text) for row in rows)
    holders = (
        re.sub(rf"(?i)©|{YEAR}|\bby\b|,", "", claim[1]).strip(" .") for claim in claims if claim
    )
    return next(
        (
            name
            for name in holders
            if (is_byline(name, book) or name in lines)
            and not is_imprint(name)
            and not any(same_name(name, known.text) for known in book.names)
        ),
        None,
    )


def _names_author(text: str, book: Book) -> bool:
    return any(fold(surname(name.text)) in fold(text) for name in book.names[:1])


def _may_be_title(text: str, book: Book) -> bool:
    key = fold(text)
    return not (
        not key
        or key
        in fold(" ".join([book.statement.title, *book.statement.parallel, book.statement.subtitle]))
        or guess_language(text) in book.languages
        or _NOT_A_TITLE.match(key)
        or ends_title_page(text)
        or role_in(text)
        or is_byline(text, book)
    )
