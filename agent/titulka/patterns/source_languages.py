"""Tells the original's language from the one that an indirect translation went through."""

from pymarc import Record

from titulka.core.fields import coded_languages
from titulka.core.languages import UNSPECIFIC, adverb, english_name, same_language
from titulka.core.messages import tr
from titulka.patterns.sources import Relation, Source


def coded_originals(draft: Record) -> list[str]:
    return [code for code in coded_languages(draft, "h") if code not in UNSPECIFIC]


def source_languages(
    sources: list[Source], draft: Record
) -> tuple[str | None, str | None, str | None]:
    """The original's language, the intermediate one, and a question if 041 says otherwise."""
    coded = coded_originals(draft)
    stated, intermediate = _stated(sources, coded, coded_languages(draft, "k"))
    drafted = coded[0] if len(coded) == 1 else None
    if len(stated) != 1 or (drafted and same_language(drafted, stated[0])):
        return drafted, intermediate, None
    return stated[0], intermediate, _conflict(drafted, stated[0]) if drafted else None


def _stated(
    sources: list[Source], coded: list[str], coded_between: list[str]
) -> tuple[list[str], str | None]:
    """The languages that the book gives for its original, and the intermediate one."""
    intermediate = next(iter(coded_between or _named(sources, "translation")), None)
    originals = [code for code in _named(sources, "original") if code != intermediate]
    # A titled edition that is not called the original may be a translation, so it settles nothing.
    titled = [s.language for s in sources if s.relation == "edition" and s.title and s.language]
    untitled = [code for code in _named(sources, "edition") if code not in (intermediate, *titled)]
    stated = originals or untitled
    known = stated or (coded if len(coded) == 1 else [])
    if not intermediate:
        if titled and known and titled[0] not in known:
            intermediate = titled[0]
        elif originals and len(untitled) == 1 and not same_language(untitled[0], originals[0]):
            intermediate = untitled[0]
    return stated, intermediate


def _named(sources: list[Source], relation: Relation) -> list[str]:
    codes = (source.language for source in sources if source.relation == relation)
    return list(dict.fromkeys(filter(None, codes)))


def _conflict(drafted: str, stated: str) -> str:
    return tr(
        f"Pole 041 uvádí jazyk originálu {drafted}, kniha však {stated} "
        f"({(adverb(stated) or '').lower()}). Je chyba v 041, nebo jde o nepřímý překlad?",
        f"041 gives {drafted} as the original language, but the book says "
        f"{english_name(stated)}. Is 041 wrong, or is the translation indirect?",
    )
