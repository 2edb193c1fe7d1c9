"""The Bible and other sacred books, which go under their Czech names."""

import re
from dataclasses import replace

from titulka.core import bible
from titulka.core.reading import Work
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.core.uniform import UniformTitle
from titulka.patterns.book import Book
from titulka.patterns.conventions.official import set_convention
from titulka.patterns.messages import say
from titulka.patterns.words.wordings import loose, wording

_ORIGINAL_LANGUAGES = ("heb", "arc", "grc", "gre")
# Words around a book's name that only say that it is a selection, or in which language.
_AROUND = re.compile(r"^(?:vybor|vyber) ze? | (?:graece|hebraice|latine|et latine|pana .*)$")
_AFTER_BIBLE = " (?:aneb|to jest|cili) .*| (?:stareho|starego|ceska).*"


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
    # The whole Bible has no one original language, and a named version is a translation.
    is_source = language in _ORIGINAL_LANGUAGES and bool(uniform.parts) and not uniform.version
    work.translated = not (is_source if uniform.title == "Bible" else language == original)
    sure = sure and not re.search(rf"\b(?:{table['about']})\b", heading)
    set_convention(work, "sacred", uniform, None if sure else say("sacred"))
    return True


def _biblical(
    key: str, part: str, heading: str, book: Book
) -> tuple[UniformTitle, None, bool] | None:
    table = code_table("sacred-books")
    versions = {name: loose(rf"\b(?:{p})\b") for name, p in table["versions"].items()}
    version = next((name for name, pattern in versions.items() if pattern.search(heading)), None)
    name = _name_in(versions[version].sub("", key) if version else key)
    is_bible = re.fullmatch(rf"(?:{table['bible']})(?:{_AFTER_BIBLE})?", name)
    in_title = None if is_bible else _part_named(name)
    if not (is_bible or in_title):
        return None
    found = _part_named(part) or in_title
    has_sign = re.search(rf"\b(?:{table['signs']})\b", book.folded)
    is_sacred = is_bible or has_sign or name.startswith(("kniha ", "list "))
    sure = bool(is_sacred and (found or not book.statement.parts))
    parts = tuple(("p", piece) for piece in bible.part_names(found)) if found else ()
    return UniformTitle("Bible", parts=parts, version=version), None, sure


def _name_in(key: str) -> str:
    name = _AROUND.sub("", key.strip())
    return str(code_table("sacred-books")["genitives"].get(name, name))


def _part_named(key: str) -> str | None:
    shorter = re.sub("^(?:le|l|el|il) | (?:stareho|noveho) zakona$", "", key)
    return (bible.book_name(key) or bible.book_name(shorter)) if key else None


def _other(key: str) -> tuple[UniformTitle, str, bool] | None:
    name = _name_in(key)
    for entry in code_table("sacred-books")["books"]:
        if loose(entry["pattern"]).fullmatch(name):
            parts = (("p", entry["part"]),) if "part" in entry else ()
            return UniformTitle(entry["title"], parts=parts), entry["language"], True
    return None
