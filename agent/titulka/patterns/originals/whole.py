"""The original of a book that is one work, and why a well-read title may still not be it."""

from itertools import pairwise

from titulka.core.names import surname
from titulka.core.reading import Evidence, FoundTitle, Work
from titulka.core.text import fold
from titulka.patterns.book import Book
from titulka.patterns.contents.listing import announced_count, collection_kind
from titulka.patterns.credits import copyright_holders, is_byline
from titulka.patterns.messages import in_doubt, say
from titulka.patterns.originals.lists import list_after, split_titles
from titulka.patterns.originals.mentions import Mention, drafted
from titulka.patterns.originals.subtitles import likeness
from titulka.patterns.originals.translation import Translation
from titulka.patterns.originals.unlabelled import in_brackets, unlabelled
from titulka.patterns.originals.weighing import weigh
from titulka.patterns.parts.announcements import Announcement, other_subjects
from titulka.patterns.words.languages import guess_language
from titulka.patterns.words.wordings import loose, wording


def describe_whole(work: Work, translation: Translation, book: Book) -> None:
    """Fill in the languages and the titles that the book's one work was translated from."""
    translation.give_languages(work)
    if not translation.is_translation:
        return
    direct = []
    for mention in (each for each in translation.mentions if not _is_list(each, book)):
        is_own = guess_language(mention.text) in book.languages
        if is_own and mention.relation == "earlier" and translation.is_beyond_doubt:
            work.other_titles.append(mention.text)  # what the translation was called before
        elif not translation.is_intermediate(mention):
            direct.append(mention)
        elif not work.intermediate:
            work.intermediate = weigh([mention], work, book, translation.intermediate_language)
    if not translation.mentions and not book.records_of(work.title, work.creators):
        direct = list(drafted(book, "130", "240"))  # no statement to set against a record
    mentions = [*direct, *_unlabelled(translation, book)]
    found = weigh(mentions, work, book, translation.original_language)
    if found and direct:
        mention = next((each for each in direct if each.evidence in found.evidence), direct[0])
        found = _with_doubts(found, mention, translation, book)
    if found and not translation.is_beyond_doubt and found.language in (None, *book.languages):
        found, work.original_language = in_doubt(found, "renamed"), book.language
    if found and (note := _distrust(book)):
        found.certainty, found.evidence = "doubtful", [*found.evidence, note]
    work.original = found
    if wording("conventions", "selection").search(fold(book.statement.subtitle)) and work.creators:
        # An authority record or a precedent with this title may be for the whole work.
        work.doubt = say("selection-of-work")


def _is_list(mention: Mention, book: Book) -> bool:
    found = mention.announcement
    listed = list_after(found, book.authors) if found and found.plural else None
    return bool(listed and any(split_titles(listed.text, count) for count in range(2, 7)))


def _unlabelled(translation: Translation, book: Book) -> list[Mention]:
    """Those that are neither a piece of a statement already read, nor the intermediate title."""
    language = translation.original_language
    read = [each for each in translation.mentions if each.announcement]
    between = " ".join(fold(each.text) for each in read if translation.is_intermediate(each))

    def is_new(mention: Mention) -> bool:
        own = mention.evidence
        lines = (each.evidence.line or 0 for each in read if each.evidence.page == own.page)
        is_piece = any(0 <= (own.line or 0) - line < 3 for line in lines)
        return not is_piece and fold(mention.text) not in between

    found = (*in_brackets(book.statement.title, book, language), *unlabelled(book, language))
    return list(filter(is_new, found))


def _distrust(book: Book) -> Evidence | None:
    """A note in the draft that the stated original title is doubtful."""
    for note in (passage for passage in book.passages if passage.tag == "500"):
        is_on_title = loose(r"naz\w+ .*orig|orig.* naz").search(note.shadow)
        if is_on_title and wording("distrust").search(note.shadow):
            return note.evidence(0, len(note.text))
    return None


def _with_doubts(
    found: FoundTitle, mention: Mention, translation: Translation, book: Book
) -> FoundTitle:
    place = mention.announcement
    after = place.source.shadow[max(each.end for each in mention.extents) :][:160] if place else ""
    if loose(r" ?(?:\[sic|\(\?\)|\[\?)").match(after):
        return found.model_copy(update={"certainty": "doubtful"})
    sentence = f"{place.lead} {loose('[.] ').split(after)[0]}" if place else ""
    about = fold(f"{book.statement.wording} {book.statement.responsibility} {sentence}")
    is_plural = place is not None and place.plural
    is_selection = bool(wording("conventions", "selection").search(about))
    # `Tři hry` from one original may be a collection, of which that is one.
    is_counted = announced_count(book) and not collection_kind(found.text)
    is_collection = is_counted and not likeness(book.statement.title, found.text)
    if is_selection or is_collection or is_plural:
        found.selection = is_selection and not is_plural
        other = found.model_copy(update={"selection": not found.selection, "rivals": []})
        found.rivals.insert(0, other)
        return in_doubt(found, "selection")
    if translation.conflict:
        coded, stated = book.coded_originals[0], translation.original_language
        return in_doubt(found, "other-language", coded=coded, stated=stated)
    if place and (sign := _other_book(place, book)):
        return in_doubt(found, "other-book", sign=sign)
    if _may_be_translated(found, mention, translation, book):
        return in_doubt(found, "translated-title")
    is_alone = not found.doubt and len(found.evidence) < 2
    if place and is_alone and other_subjects(place.lead, book.transcribed):
        return in_doubt(found, "own-subject")
    return found


def _may_be_translated(
    found: FoundTitle, mention: Mention, translation: Translation, book: Book
) -> bool:
    """Whether the title may be that of a translation rather than of the original."""
    original = translation.original_language
    if mention.relation == "edition" and mention.language not in book.coded_originals:
        return True
    is_inferred = translation.intermediate_language and not book.coded_originals
    is_relayed = is_inferred or "english translation" in book.folded
    if found.language == "eng" != book.language and is_relayed:
        return True
    if original and found.language != original:
        return not likeness(book.statement.title, found.text)
    is_renaming = mention.relation == "earlier" and "pod naz" in fold(mention.evidence.quote)
    return is_renaming and guess_language(found.text) != original


def _other_book(place: Announcement, book: Book) -> str | None:
    """Another author or title on the page, where nothing shows that it is this book's."""
    rows, text, title = place.source.rows, place.source.passage.text, fold(book.statement.title)
    if not book.names or not title:
        return None
    # An advertisement has `Author: Title` right above its statement.
    for above in [row.text for row in rows if row.start < place.start][-1:]:
        name, _, other = above.partition(": ")
        if other and " " in name and is_byline(name, book) and title not in fold(other):
            return above
    if f" {title} " in f" {fold(text)} ":
        return None
    holders, lines = copyright_holders(text.split("\n")), {fold(row.text) for row in rows}
    strangers = [name for name in holders if is_byline(name, book) or fold(name) in lines]
    if strangers and not any(fold(surname(author)) in fold(text) for author in book.authors):
        return strangers[0]
    if any(title in fold(page.text) for page in book.pages):
        return None
    under = (b.text for a, b in pairwise(rows) if (a.part, b.part) == ("author", "text"))
    own = (text for text in under if guess_language(text) in book.languages)
    return next((text for text in own if not likeness(book.statement.wording, text)), None)
