"""A book in several languages: the same work in each, or one text that mixes them."""

from titulka.core.languages import same_language
from titulka.core.reading import FoundTitle, Work
from titulka.core.text import fold
from titulka.patterns.book import Book
from titulka.patterns.messages import say
from titulka.patterns.words.languages import guess_language, language_named
from titulka.patterns.words.lexicon import share_of_words
from titulka.patterns.words.wordings import loose, wording


def describe_versions(work: Work, book: Book) -> None:
    """Give the work all its languages if the book holds it whole in each."""
    original = work.original_language
    languages = _languages(original, book)
    if len(languages) < 2:
        return
    # `Do francouzštiny přeložil` leaves the other of two languages for the original.
    into = {language_named(word) for word in loose(r"\bdo (\w+iny) pre").findall(book.folded)}
    into = into or ({book.language} if work.translated and languages != book.languages else set())
    if original is None and len(rest := [code for code in languages if code not in into]) == 1:
        original = work.original_language = rest[0]
    has_original = original is not None and any(same_language(original, c) for c in languages)
    parallel = bool(book.statement.parallel) or _says_parallel(book)
    in_versions = (parallel or has_original) and not _mixes_languages(book)
    if not in_versions and (not work.translated or original == languages[0]):
        work.translated = False
        return
    is_inferred = languages != book.languages and not book.statement.parallel
    if is_inferred or not (in_versions and parallel and has_original):
        work.doubt = say("versions")
    if in_versions:
        _take_versions(work, languages, book)


def _languages(original: str | None, book: Book) -> list[str]:
    """The text's languages; a draft may code only one of a parallel edition's."""
    if len(book.languages) != 1 or not (book.statement.parallel or _says_parallel(book)):
        return book.languages
    # `Česko-francouzské vydání` names both, and `Souběžný německý text` the other.
    phrase = loose(r"(\w+k)o (\w+ke) (?:\w+ )?vydani|soubezny (\w+)(?: a (\w+))? text").search(
        book.folded
    )
    named = [
        code for word in (phrase.groups("") if phrase else ()) if (code := language_named(word))
    ]
    others = named or ([original] if original and _says_parallel(book) else [])
    return list(dict.fromkeys([*book.languages, *others]))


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
    if book.statement.parts or (work.original and not work.original.doubt):
        return
    if (title := _title_in(original, languages, book)) and (
        book.statement.parallel or not work.original
    ):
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
    if len(titles) == 1 and all(share_of_words(titles[0], code) < 0.5 for code in others):
        guessed = guessed or titles * (share_of_words(titles[0], language) > 0.8)
    # Czech is guessed from letters that transliterations have too, so there the order counts more.
    ranked = in_order + guessed if language == "cze" else guessed + in_order
    return next((title for title in ranked if guess_language(title) not in others), None)
