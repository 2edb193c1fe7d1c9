"""A book in several languages: the same work in each, or one text that mixes them."""

from titulka.core.languages import same_language
from titulka.core.messages import tr
from titulka.core.reading import FoundTitle, Work
from titulka.core.text import fold
from titulka.patterns.book import Book
from titulka.patterns.wordings import guess_language, wording


def describe_versions(work: Work, book: Book) -> None:
    """Give the work all its languages if the book holds it whole in each."""
    original = work.original_language
    languages = _languages(original, book)
    if len(languages) < 2:
        return
    has_original = original is not None and any(same_language(original, c) for c in languages)
    parallel = bool(book.statement.parallel) or _says_parallel(book)
    in_versions = (parallel or has_original) and not _mixes_languages(book)
    if not in_versions and (not work.translated or original == languages[0]):
        work.translated = False
        return
    if not (in_versions and parallel and has_original):
        work.doubt = tr(
            "Obsahuje kniha totéž dílo celé v každém z jazyků v 041, a který z nich je původní?",
            "Does the book hold the whole work in each language of 041, and which is the original?",
        )
    if in_versions:
        _take_versions(work, languages, book)


def _languages(original: str | None, book: Book) -> list[str]:
    """The text's languages; a draft may code only the translation of a parallel edition."""
    may_lack_original = len(book.languages) == 1 and book.statement.parallel
    if original and may_lack_original and _says_parallel(book):
        return list(dict.fromkeys([*book.languages, original]))
    return book.languages


def _says_parallel(book: Book) -> bool:
    return bool(wording("conventions", "parallel_text").search(book.folded))


def _mixes_languages(book: Book) -> bool:
    notes = fold(" ".join(p.text for p in book.passages if p.tag in ("500", "546")))
    if book.is_serial or wording("conventions", "partly").search(notes):
        return True
    if wording("conventions", "mixed_text").search(fold(book.statement.wording)):
        return True
    coding = book.draft.get("041")
    return coding is not None and coding.indicator1 == "0" and not _says_parallel(book)


def _take_versions(work: Work, languages: list[str], book: Book) -> None:
    original = work.original_language or languages[0]
    work.languages, work.original_language, work.translated = languages, original, True
    work.statement = "versions"
    if work.original or book.statement.parts:
        return
    if title := _title_in(original, languages, book):
        work.original = FoundTitle(
            text=title, language=original, statement="parallel-title", evidence=book.title_evidence
        )


def _title_in(language: str, languages: list[str], book: Book) -> str | None:
    """Parallel titles come in the order of 041, unless their words show otherwise."""
    titles = [book.statement.title, *book.statement.parallel]
    if language not in languages:
        return None
    others = set(languages) - {language}
    in_order = [titles[languages.index(language)]] if len(titles) == len(languages) else []
    guessed = [title for title in titles if guess_language(title) == language]
    # Czech is guessed from letters that transliterations have too, so there the order counts more.
    ranked = in_order + guessed if language == "cze" else guessed + in_order
    return next((title for title in ranked if guess_language(title) not in others), None)
