"""An original's title that a verso prints beside its copyright, with no word to announce it."""

import re

from titulka.core.text import fold
from titulka.core.uniform import bare
from titulka.patterns.book import Book
from titulka.patterns.credits import is_byline, role_in
from titulka.patterns.layout import Row, ends_title_page, rows_of
from titulka.patterns.originals import Stated
from titulka.patterns.wordings import guess_language

_COPYRIGHT = re.compile(r"(?i)(?:\b(?:text )?copyright\b|©)")
_NOT_A_TITLE = re.compile(
    r"(?:translation|czech|cover|illustr|text|photo|epilog|afterword|foreword|design|typo|preklad|map)"
)


def title_beside_copyright(book: Book, language: str | None) -> Stated | None:
    """The words before the author's own copyright, on its line or the one above."""
    surnames = [fold(name.text.split(",")[0]) for name in book.names[:1]]
    for page in book.pages:
        rows = rows_of(page)
        for position, row in enumerate(rows):
            mark = _COPYRIGHT.search(row.text)
            if not mark or not any(surname in fold(row.text[mark.end() :]) for surname in surnames):
                continue
            above = [
                other
                for other in rows[max(0, position - 2) : position]
                if not is_byline(other.text, book)
            ]
            source: Row | None = row if mark.start() else next(reversed(above), None)
            text = source.text[: mark.start() or None] if source else ""
            title = bare(re.split(r"(?i),? by ", text)[0])
            if source and _may_be_title(title, book):
                return Stated(
                    title, language, source.evidence, bounded=False, legible=source.legible
                )
    return None


def _may_be_title(text: str, book: Book) -> bool:
    key = fold(text)
    return not (
        not key
        or key in fold(book.statement.wording)
        or guess_language(text) in book.languages
        or _NOT_A_TITLE.match(key)
        or ends_title_page(text)
        or role_in(text)
        or is_byline(text, book)
    )
