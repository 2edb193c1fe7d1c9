"""Field 041, in agreement with the works."""

from collections.abc import Iterable, Sequence

from pymarc import Field, Record

from titulka.compose.proposals import propose
from titulka.core.fields import coded_languages, make_field
from titulka.core.languages import same_language
from titulka.core.messages import tr
from titulka.core.reading import Evidence
from titulka.core.suggestion import Proposal
from titulka.core.uniform import Pair
from titulka.identify.works import Identified


def compose_041(works: Sequence[Identified], draft: Record) -> list[Proposal]:
    """Complete or correct 041 where the original's language is known."""
    translated = [each for each in works if each.translated]
    originals = _distinct(map(_original_language, translated))
    between = _distinct(each.work.intermediate_language for each in translated)
    texts = _distinct(code for each in works for code in each.work.languages)
    sources = [*(("h", code) for code in originals), *(("k", code) for code in between)]
    drafted = draft.get_fields("041")
    if not sources or not texts or texts == originals or len(drafted) > 1:
        return []
    doubt = next(filter(None, map(_doubt, translated)), None)
    if not drafted:
        field = make_field("041", "1 ", [*(("a", code) for code in texts), *sources])
        return [_proposal(field, translated, doubt=doubt)]
    if doubt:
        return []  # a guess does not overrule the cataloguer
    amended = _amended(draft, sources, one_work=len(works) == 1)
    return [_proposal(amended, translated, replaces=drafted[0])] if amended else []


def _amended(draft: Record, sources: list[Pair], *, one_work: bool) -> Field | None:
    """The draft's 041 as a translation's, with these $h and $k; None when it is so already."""
    old = draft["041"]
    originals = coded_languages(draft, "h")
    coded = [*originals, *coded_languages(draft, "k")]
    missing = [(code, language) for code, language in sources if not _among(language, coded)]
    if not missing and old.indicator1 == "1":
        return None
    kept = [(code, value) for code, value in old.subfields]
    # One work has one original language, so a different $h is wrong rather than incomplete.
    if one_work and len(originals) == 1 and any(code == "h" for code, _ in missing):
        kept = _without_original(kept, [language for code, language in sources if code == "k"])
    return make_field("041", "1" + old.indicator2, [*kept, *missing])


def _without_original(subfields: list[Pair], between: list[str]) -> list[Pair]:
    """Drop $h, or make it $k where it is the language that the translation went through."""
    kept = []
    for code, value in subfields:
        if code != "h":
            kept.append((code, value))
        elif _among(value, between):
            kept.append(("k", value))
    return kept


def _original_language(each: Identified) -> str | None:
    return each.work.original_language or (each.basis.original_language if each.basis else None)


def _doubt(each: Identified) -> str | None:
    """Doubt of the uniform title matters only where the language came with that title."""
    if each.work.original_language or each.basis is None:
        return each.work.doubt
    return each.work.doubt or each.basis.doubt


def _proposal(
    field: Field,
    translated: list[Identified],
    *,
    doubt: str | None = None,
    replaces: Field | None = None,
) -> Proposal:
    reason = tr(
        "Pole 041 udává u překladu jazyk textu a jazyk originálu.",
        "For a translation, 041 gives the language of the text and of the original.",
    )
    evidence = _evidence(translated)
    return propose(field, reason, ["language-codes-041"], evidence, doubt=doubt, replaces=replaces)


def _evidence(translated: list[Identified]) -> list[Evidence]:
    # A work's first evidence is its printed title; what follows says that it is translated.
    stated = [item for each in translated for item in each.work.evidence[1:]]
    return stated or [item for each in translated if each.basis for item in each.basis.evidence]


def _among(code: str, codes: Sequence[str]) -> bool:
    return any(same_language(code, other) for other in codes)


def _distinct(codes: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(code for code in codes if code))
