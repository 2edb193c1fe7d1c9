"""A book in several languages: the same work in each, or one text that mixes them."""

from titulka.core.languages import same_language
from titulka.core.reading import FoundTitle, Work
from titulka.core.text import fold
from titulka.patterns.book import Book
from titulka.patterns.messages import in_doubt, say
from titulka.patterns.words.languages import guess_language, language_named
from titulka.patterns.words.lexicon import share_of_words
from titulka.patterns.words.wordings import loose, wording

_PAIR = r"(\w+k)o (\w+ke) (?:\w+ )?vydani|soubezny (\w+)(?: a (\w+))? text"


def describe_versions(work: Work, book: Book) -> None:
    """Give the work all its languages if the book holds it whole in each."""
    original, languages = work.original_language, book.languages
    says_parallel = bool(wording("conventions", "parallel_text").search(book.folded))
    parallel = says_parallel or bool(book.statement.parallel)
    if len(languages) == 1 and parallel:
        # A draft may code only one language; `česko-francouzské vydání` names both.
        words = [word for pair in loose(_PAIR).findall(book.folded) for word in pair if word]
        named = [*map(language_named, words)] or [original] * says_parallel
        languages = list(dict.fromkeys(filter(None, [*languages, *named])))
    if len(languages) < 2:
        return
    # `Do francouzštiny přeložil` leaves the other of two languages for the original.
    into = {language_named(word) for word in loose(r"\bdo (\w+iny) pre").findall(book.folded)}
    into = into or ({book.language} if work.translated and languages != book.languages else set())
    if original is None and len(rest := [code for code in languages if code not in into]) == 1:
        original = work.original_language = rest[0]
    has_original = original is not None and any(same_language(original, c) for c in languages)
    in_versions = (parallel or has_original) and not _mixes_languages(book, says_parallel)
    if not in_versions and (not work.translated or original == languages[0]):
        work.translated = False
        return
    is_inferred = languages != book.languages and not book.statement.parallel
    if is_inferred or not (in_versions and parallel and has_original):
        work.doubt = say("versions")
    if in_versions:
        _take_versions(work, languages, book)


def _mixes_languages(book: Book, says_parallel: bool) -> bool:
    notes = fold(" ".join(p.text for p in book.passages if p.tag in ("500", "546")))
    if book.is_serial or wording("conventions", "partly").search(notes):
        return True
    if wording("conventions", "mixed_text").search(fold(book.statement.wording)):
        return True
    coding = book.record.get("041")
    return coding is not None and coding.indicator1 == "0" and not says_parallel


def _take_versions(work: Work, languages: list[str], book: Book) -> None:
    original = work.original_language or languages[0]
    work.languages, work.original_language, work.translated = languages, original, True
    work.statement = "versions"
    is_open = not work.original or (work.original.doubt and book.statement.parallel)
    if is_open and original in languages and not book.statement.parts:
        work.original = _title_in(original, languages, book) or work.original


def _title_in(language: str, languages: list[str], book: Book) -> FoundTitle | None:
    """The title with most words of the language; among equals, the one in its place in 041."""
    titles, others = [book.statement.title, *book.statement.parallel], set(languages) - {language}

    def lead(title: str) -> float:
        rival = max(share_of_words(title, code) for code in others)
        is_in_place = languages.index(language) == titles.index(title)
        is_marked = (guess_language(title) == language) - (guess_language(title) in others)
        return share_of_words(title, language) - rival + 0.3 * is_marked + 0.2 * is_in_place

    best = max(titles, key=lead)
    found = FoundTitle(text=best, language=language, statement="parallel-title")
    found.evidence = book.title_evidence
    if lead(best) > 0.5:
        return found
    return in_doubt(found, "parallel-title") if titles[1:] and lead(best) > 0 else None
