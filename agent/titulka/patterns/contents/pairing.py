"""Pairs the originals that a collection states with the works that it contains."""

import re
from itertools import islice, permutations

from titulka.core.reading import Work
from titulka.core.text import fold
from titulka.core.uniform import title_key
from titulka.patterns.book import Book
from titulka.patterns.credits import is_byline
from titulka.patterns.messages import in_doubt
from titulka.patterns.originals.extent import Extent
from titulka.patterns.originals.lists import list_after, split_titles
from titulka.patterns.originals.mentions import Mention, mention_of
from titulka.patterns.originals.subtitles import likeness
from titulka.patterns.originals.translation import Translation
from titulka.patterns.originals.unlabelled import in_brackets, unlabelled
from titulka.patterns.originals.weighing import weigh
from titulka.patterns.words.languages import guess_language
from titulka.patterns.words.wordings import OPENER

_BRACKETED = re.compile(rf"(.+) \((orig\w*\.?:? )?({OPENER}[^()]*?)(?:, \d{{4}})?\)")
# The most works whose originals are tried in every order.
_REORDERED = 5


def describe_contents(works: list[Work], translation: Translation, book: Book) -> None:
    """Give each work its languages, and its original where the book states one for each."""
    own_translators = [any(name.role == "trl" for name in work.contributors) for work in works]
    is_stated = bool(translation.announcements or translation.mentions)
    for work, has_translator in zip(works, own_translators, strict=True):
        # Where only some works name a translator, the others need not be translations.
        if is_stated or has_translator or not any(own_translators):
            translation.give_languages(work)
            work.translated |= has_translator
    language = translation.original_language
    # Each work's half-title page may have its original in brackets.
    mentions = _in_rows(works, translation, book) or [
        each for work in works for each in islice(in_brackets(work.title, book, language), 1)
    ]
    if len(mentions) < len(works):
        listed = stated_originals(translation, len(works), book)
        mentions = _in_order(works, listed) if listed and translation.is_translation else []
    for work, mention in zip(works, mentions, strict=False):
        work.translated, work.original_language = True, mention.language or work.original_language
        work.original = weigh([mention], work, book, work.original_language)
        own = likeness(work.title, mention.text)
        if work.original and any(likeness(work.title, other.text) > own + 1 for other in mentions):
            work.original = in_doubt(work.original, "pairing", work=work.title)


def stated_originals(translation: Translation, count: int, book: Book) -> list[Mention]:
    """This many originals, if the book has them: one by one, in one list, or unlabelled."""
    direct = [each for each in translation.mentions if not translation.is_intermediate(each)]
    singular = (each for each in direct if not (each.announcement and each.announcement.plural))
    single = {title_key(each.text): each for each in singular}
    if len(single) == count:
        return list(single.values())
    for found in (e for e in translation.announcements if e.kind and e.relation != "translation"):
        listed = list_after(found, book.authors)
        # After words in the singular, a comma or an `and` is the one title's own.
        if listed and (found.plural or re.search(r"\n|;| / | a [A-Z]", listed.text)):
            kind = "original-list" if found.plural else "original-lines"
            if titles := split_titles(listed.text, count):
                return [mention_of(found, [Extent(title, listed.end)], kind) for title in titles]
    is_silent = translation.is_translation and not direct
    lines = unlabelled(book, translation.original_language) if is_silent else []
    return lines if len(lines) == count else []


def _in_rows(works: list[Work], translation: Translation, book: Book) -> list[Mention]:
    """`Title (Original)` in every row of the contents; the brackets leave the titles."""
    matches = [match for work in works if (match := _BRACKETED.fullmatch(work.title))]
    if not translation.is_translation or len(matches) < len(works):
        return []
    guessed = {guess_language(match[3]) for match in matches} - {None}
    if guessed & set(book.languages) or all(is_byline(match[3], book) for match in matches):
        return []
    is_plain = all(match[2] for match in matches) or translation.original_language in guessed
    kind, mentions = "original-list" if is_plain else "brackets", []
    for work, match in zip(works, matches, strict=True):
        work.title = match[1]
        mentions.append(Mention(kind, [Extent(match[3])], work.evidence[0]))
    return mentions


def _in_order(works: list[Work], mentions: list[Mention]) -> list[Mention]:
    """In the order given, unless the statements name their works or echo their titles."""

    def fit(work: Work, mention: Mention) -> int:
        is_named = mention.announcement and fold(work.title) in mention.announcement.lead
        is_same = fold(work.title) == fold(mention.text)
        return 20 * is_same + 10 * bool(is_named) + likeness(work.title, mention.text)

    orders = permutations(mentions) if len(works) <= _REORDERED else [tuple(mentions)]
    return list(max(orders, key=lambda order: sum(map(fit, works, order))))
