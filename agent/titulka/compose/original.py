"""Field 765 in its four cases, and 041 in agreement with the works."""

from collections.abc import Iterable, Sequence

from pymarc import Field, Record

from titulka.compose.headings import case_note
from titulka.compose.proposals import propose, propose_removal
from titulka.compose.single import is_shortened
from titulka.core.fields import coded_languages, make_field
from titulka.core.languages import drop_article, language_of_title, same_language
from titulka.core.messages import tr
from titulka.core.reading import FoundTitle
from titulka.core.suggestion import Proposal
from titulka.core.text import capitalised, fold, plain
from titulka.core.uniform import bare, split_alternative, title_key
from titulka.identify.works import Identified

_RULE = "original-title-765"


def compose_765(identified: Identified, position: int, draft: Record) -> list[Proposal]:
    work, basis = identified.work, identified.basis
    wanted: list[tuple[FoundTitle, str, str | None]] = []
    if work.intermediate:
        reason = tr(
            "Překlad je nepřímý; 765 uvádí název překladu, z něhož vznikl.",
            "The translation is indirect; 765 names the translation that it was made from.",
        )
        wanted.append((work.intermediate, reason, None))
    if work.original and (
        why := _reason_for(work.original, identified, is_shortened(identified, draft))
    ):
        wanted.append((work.original, why, basis.doubt if basis else None))
    drafted = draft.get_fields("765")
    if not drafted:
        return [
            propose(
                _field(title),
                reason + case_note(title.case_guessed),
                [_RULE],
                title.evidence,
                doubt=_doubt(title) or doubt,
                work=position,
            )
            for title, reason, doubt in wanted
        ]
    if (
        wanted
        or not basis
        or basis.doubt
        or not identified.translated
        or work.intermediate_language
    ):
        return []
    reason = tr(
        "Název originálu je v unifikovaném názvu; 765 jej jen opakuje.",
        "The uniform title holds the original title; 765 only repeats it.",
    )
    uniform = title_key(basis.title[0][1])
    repeated = [
        field
        for field in drafted
        if uniform in (title_key(field.get("t") or ""), fold(field.get("t") or ""))
    ]
    return [propose_removal(field, reason, _RULE) for field in repeated]


def _reason_for(original: FoundTitle, identified: Identified, shortened: bool) -> str | None:
    basis = identified.basis
    if original.certainty == "doubtful":
        return tr(
            "Údaj o názvu originálu není důvěryhodný, proto patří do 765.",
            "The stated original title is not trustworthy, so it belongs in 765.",
        )
    if original.part_of:
        return tr(
            "Unifikovaný název patří části; 765 uvádí název originálu i s názvem celku.",
            "The uniform title is the part's; 765 gives the original's title with the whole's.",
        )
    if any(item.tag in ("130", "240") for item in original.evidence):
        return None
    if basis is None or original.certainty in ("recalled", "unsure") or basis.candidates:
        return None
    full = " ".join(value for _, value in basis.title)
    uniform = {title_key(basis.title[0][1].partition(" (")[0]), title_key(full)}
    stated = {
        title_key(original.text),
        fold(original.text),
        title_key(split_alternative(original.text)[0]),
    }
    if not shortened and (basis.origin == "original" or uniform & stated):
        return None
    return tr(
        "Název originálu se liší od unifikovaného názvu.",
        "The original's title differs from the uniform title.",
    )


def _doubt(title: FoundTitle) -> str | None:
    if title.certainty in ("stated", "supplied", "doubtful"):
        return None
    return title.doubt or tr(
        f"Zní název opravdu „{title.text}“?", f'Is the title really "{title.text}"?'
    )


def _field(title: FoundTitle) -> Field:
    text = f"{bare(title.part_of)}. {title.text}" if title.part_of else title.text
    return make_field(
        "765",
        "0 ",
        [
            (
                "t",
                capitalised(drop_article(plain(text), language_of_title(text, title.language))),
            )
        ],
    )


def compose_041(works: Sequence[Identified], draft: Record) -> list[Proposal]:
    """Complete or correct 041 where the original's language is known."""
    translated = [each for each in works if each.translated]
    originals = _distinct(
        each.work.original_language or (each.basis.original_language if each.basis else None)
        for each in translated
    )
    between = _distinct(each.work.intermediate_language for each in translated)
    texts = _distinct(code for each in works for code in each.work.languages)
    drafted = draft.get_fields("041")
    if not (originals or between) or not texts or texts == originals or len(drafted) > 1:
        return []
    evidence = [item for each in translated for item in each.work.evidence[1:]]
    evidence = evidence or [
        item for each in translated if each.basis for item in each.basis.evidence
    ]
    reason = tr(
        "Pole 041 udává u překladu jazyk textu a jazyk originálu.",
        "For a translation, 041 gives the language of the text and of the original.",
    )
    rules = ["language-codes-041"]
    stated = [*(("h", code) for code in originals), *(("k", code) for code in between)]
    guessed = (
        each.work.doubt
        or (each.basis.doubt if each.basis and not each.work.original_language else None)
        for each in translated
    )
    doubt = next(filter(None, guessed), None)
    if not drafted:
        field = make_field("041", "1 ", [*(("a", code) for code in texts), *stated])
        return [propose(field, reason, rules, evidence, doubt=doubt)]
    old = drafted[0]
    coded = {code: coded_languages(draft, code) for code in "hk"}
    missing = [
        (code, value) for code, value in stated if not _among(value, [*coded["h"], *coded["k"]])
    ]
    if doubt or (not missing and old.indicator1 == "1"):
        return []
    # One work has one original language, so a different $h is wrong rather than incomplete.
    wrong = len(works) == 1 and len(coded["h"]) == 1 and any(code == "h" for code, _ in missing)
    kept = [
        (code, value)
        for code, value in old.subfields
        if not (wrong and code == "h" and not _among(value, between))
    ]
    kept = [("k" if wrong and code == "h" else code, value) for code, value in kept]
    field = make_field("041", "1" + old.indicator2, [*kept, *missing])
    return [propose(field, reason, rules, evidence, replaces=old)]


def _among(code: str, codes: Sequence[str]) -> bool:
    return any(same_language(code, other) for other in codes)


def _distinct(codes: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(code for code in codes if code))
