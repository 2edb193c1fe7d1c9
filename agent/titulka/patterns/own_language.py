"""The language of a book's own text, where the draft does not code it."""

import re
from collections.abc import Iterable

from pymarc import Record

from titulka.core.fields import control_value
from titulka.core.languages import adverb, code_for
from titulka.core.passages import shadow
from titulka.core.resources import code_table
from titulka.patterns.wordings import guess_language, wording


def miscoded_language(draft: Record) -> str | None:
    """From an 008 that lost its blanks in copying, or from the $9 of an older 765."""
    fixed = control_value(draft, "008")
    ending = re.search(r"([a-z]{3})[ a-z|#-]{0,2}$", fixed) if len(fixed) != 40 else None
    if ending and adverb(ending[1]):
        return ending[1]
    named = (code_for(field.get("9") or "") for field in draft.get_fields("765"))
    return next(filter(None, named), None)


def worded_language(title: str, texts: Iterable[str]) -> str | None:
    """A translation says "translated" in its own language, whatever its verso quotes in others."""
    text = shadow("\n".join(texts))
    own = (
        code
        for code in code_table("wordings")["own_words"]
        if wording("own_words", code).search(text)
    )
    return next(own, None) or guess_language(title)
