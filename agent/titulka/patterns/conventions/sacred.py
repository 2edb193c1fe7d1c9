"""The Bible and other sacred books, which go under their Czech names."""

import re
from dataclasses import replace

from titulka.core import bible
from titulka.core.reading import ConventionalTitle, Work
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.core.uniform import UniformTitle
from titulka.patterns.book import Book
from titulka.patterns.messages import say
from titulka.patterns.words.wordings import wording

_ORIGINAL_LANGUAGES = ("heb", "arc", "grc", "gre")
# Words around a book's name that only say that it is a selection, or in which language.
_AROUND = re.compile(r"^(?:vybor|vyber) ze? | (?:graece|hebraice|latine|et latine|pana .*)$")


def describe_sacred(work: Work, book: Book) -> bool:
    """Give an anonymous work its conventional title if it is a sacred book."""
    table = code_table("sacred-books")
    whole = work.treatment == "whole"
    heading = fold(book.statement.wording if whole else work.title)
    key = fold(book.statement.title if whole else work.title)
    part = fold(book.statement.part_title or "") if whole else ""
    found = _biblical(key, part, heading, book) or _other(key)
    if found is None:
        return False
    uniform, original, sure = found
    if wording("conventions", "selection").search(heading):
        uniform = replace(uniform, form="Výběr")
    language = next(iter(work.languages), None)
    is_original = (
        _is_original_bible(uniform, language) if uniform.title == "Bible" else language == original
    )
    sure = sure and not re.search(rf"\b(?:{table['about']})\b", heading)
    doubt = say("sacred")
    work.kind, work.translated = "sacred", not is_original
    work.statement = work.statement or "sacred"
    work.conventional = ConventionalTitle(
        uniform=uniform,
        certainty="stated" if sure else "unsure",
        doubt=None if sure else doubt,
        evidence=work.evidence[:1],
    )
    return True


def _is_original_bible(uniform: UniformTitle, language: str | None) -> bool:
    """The whole Bible has no one original language, and a named version is a translation."""
    return language in _ORIGINAL_LANGUAGES and bool(uniform.parts) and not uniform.version


def _biblical(
    key: str, part: str, heading: str, book: Book
) -> tuple[UniformTitle, None, bool] | None:
    table = code_table("sacred-books")
    versions = {name: re.compile(rf"\b(?:{p})\b") for name, p in table["versions"].items()}
    version = next((name for name, pattern in versions.items() if pattern.search(heading)), None)
    name = _name_in(versions[version].sub("", key) if version else key)
    is_bible = re.fullmatch(
        rf"(?:{table['bible']})(?: (?:aneb|to jest|cili) .*| (?:stareho|starego|ceska).*)?", name
    )
    in_title = None if is_bible else _part_named(name)
    if not (is_bible or in_title):
        return None
    found = _part_named(part) or in_title
    sure = bool(
        is_bible
        or name.startswith(("kniha ", "list "))
        or re.search(rf"\b(?:{table['signs']})\b", book.folded)
    )
    sure = sure and bool(found or not book.statement.parts)
    parts = tuple(("p", piece) for piece in bible.part_names(found)) if found else ()
    return UniformTitle("Bible", parts=parts, version=version), None, sure


def _name_in(key: str) -> str:
    name = _AROUND.sub("", key.strip())
    nominative: str = code_table("sacred-books")["genitives"].get(name, name)
    return nominative


def _part_named(key: str) -> str | None:
    if not key:
        return None
    return bible.book_name(key) or bible.book_name(
        re.sub("^(?:le|l|el|il) | (?:stareho|noveho) zakona$", "", key)
    )


def _other(key: str) -> tuple[UniformTitle, str, bool] | None:
    for entry in code_table("sacred-books")["books"]:
        if re.fullmatch(entry["pattern"], _name_in(key)):
            parts = (("p", entry["part"]),) if "part" in entry else ()
            return UniformTitle(entry["title"], parts=parts), entry["language"], True
    return None
