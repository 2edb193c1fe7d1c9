"""The few words of a name or a title that a server is asked for.

They only gather candidates. Whether one of those matches is decided here, on the record itself.
"""

from titulka.core.languages import without_any_article
from titulka.core.lookup import Creator, search_words
from titulka.core.names import parse_name, surname
from titulka.core.text import fold, plain, without_nonfiling_marks
from titulka.indexes.keys import shorter_titles
from titulka.live.nkp import Word

_MOST_WORDS = 3
_LONGEST_WORD = 60


def title_words(title: str) -> list[Word]:
    """From the title's shortest form, since a record may lack its subtitle or its article."""
    shortest = [title, *shorter_titles(title)][-1]
    words = _telling(without_any_article(without_nonfiling_marks(shortest)), _MOST_WORDS)
    return [_spellings(word) for word in words]


def family_name_words(creator: Creator) -> list[Word]:
    if creator.kind != "person":
        return [_spellings(word) for word in _telling(creator.name.partition(" (")[0], 2)]
    family = surname(creator.name)
    words = _telling(family, 1)
    if not words:
        return []
    (word,) = words
    forms = [word]
    if plain(family).endswith(word + "'"):
        forms.append(word + "'")
    if fold(word).endswith("ova") and len(word) > 5:
        # Austenová is Austen, and Christieová Christie, but Ferranteová may be printed Ferrantová.
        forms += [word[:-3] + ending for ending in ("", "e", "a")]
    return [tuple(spelling for form in forms for spelling in _spellings(form))]


def full_name_words(creator: Creator) -> list[Word]:
    """With the first given name, if that is written out."""
    given = parse_name(creator.name).given[:1] if creator.kind == "person" else ()
    wanted = [word.text for word in given if not word.short]
    written = [(word,) for word in search_words(creator.name) if fold(word) in wanted]
    return family_name_words(creator) + written[:1]


def _telling(text: str, most: int) -> list[str]:
    """The longest words; last those with a hyphen or an apostrophe, at which servers differ."""
    words = [word for word in dict.fromkeys(search_words(text)) if len(word) <= _LONGEST_WORD]
    simple = [word for word in words if word.isalnum()]
    return sorted(simple or words, key=len, reverse=True)[:most]


def _spellings(word: str) -> Word:
    """The national file writes a soft sign as either of two marks."""
    return (word, word.replace("'", "‘")) if "'" in word else (word,)
