"""Field 765 in its four cases."""

from pymarc import Field, Record

from titulka.compose.headings import case_note
from titulka.compose.proposals import propose, propose_removal
from titulka.compose.single import is_shortened
from titulka.core.fields import make_field
from titulka.core.languages import adverb, drop_article, language_of_title
from titulka.core.messages import tr
from titulka.core.reading import FoundTitle
from titulka.core.suggestion import Proposal
from titulka.core.text import capitalised, fold, plain
from titulka.core.uniform import bare, split_alternative, title_key
from titulka.identify.basis import Basis
from titulka.identify.works import Identified

_RULE = "original-title-765"


def compose_765(
    identified: Identified, position: int, draft: Record, *, labels: bool
) -> list[Proposal]:
    wanted = _wanted(identified, position, draft, labels)
    drafted = draft.get_fields("765")
    if not drafted:
        return wanted
    return [] if wanted else _repeating(drafted, identified)


def _wanted(identified: Identified, position: int, draft: Record, labels: bool) -> list[Proposal]:
    work, basis = identified.work, identified.basis
    language = adverb(work.languages[0]) if labels and work.languages else None
    proposals = []
    if work.intermediate:
        indirect = tr(
            "Překlad je nepřímý; 765 uvádí název překladu, z něhož vznikl.",
            "The translation is indirect; 765 names the translation that it was made from.",
        )
        label = _translation_label(work.intermediate_language) if labels else None
        field = _field(work.intermediate, label, language)
        proposals.append(_proposal(field, work.intermediate, indirect, work.doubt, position))
    if work.original and (reason := _reason_for(work.original, identified, draft)):
        field, doubt = _field(work.original, None, language), basis.doubt if basis else None
        proposals.append(_proposal(field, work.original, reason, doubt or work.doubt, position))
    return proposals


def _proposal(
    field: Field, title: FoundTitle, reason: str, doubt: str | None, position: int
) -> Proposal:
    reason += case_note(title.case_guessed)
    doubt = _doubt(title) or doubt
    return propose(field, reason, [_RULE], title.evidence, doubt=doubt, work=position)


def _repeating(drafted: list[Field], identified: Identified) -> list[Proposal]:
    """Removals of the 765s that only repeat a direct translation's settled uniform title."""
    basis = identified.basis
    is_direct = identified.translated and not identified.work.intermediate_language
    if not is_direct or basis is None or basis.doubt:
        return []
    reason = tr(
        "Název originálu je v unifikovaném názvu; 765 jej jen opakuje.",
        "The uniform title holds the original title; 765 only repeats it.",
    )
    uniform = title_key(basis.main_title)
    return [
        propose_removal(field, reason, _RULE)
        for field in drafted
        if uniform in (title_key(field.get("t") or ""), fold(field.get("t") or ""))
    ]


def _reason_for(original: FoundTitle, identified: Identified, draft: Record) -> str | None:
    """Why the stated original needs a 765 beside the uniform title, if it does."""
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
    if _holds(basis, original.text) and not original.usual and not is_shortened(identified, draft):
        return None
    return tr(
        "Název originálu se liší od unifikovaného názvu.",
        "The original's title differs from the uniform title.",
    )


def _holds(basis: Basis, original: str) -> bool:
    """Whether the uniform title is the original's, a qualifier or an alternative title aside."""
    if basis.origin == "original":
        return True
    uniform = {title_key(basis.main_title.partition(" (")[0]), title_key(basis.wording)}
    stated = {title_key(original), fold(original), title_key(split_alternative(original)[0])}
    return bool(uniform & stated)


def _doubt(title: FoundTitle) -> str | None:
    if title.certainty in ("stated", "supplied", "doubtful"):
        return None
    return title.doubt or tr(
        f"Zní název opravdu „{title.text}“?", f'Is the title really "{title.text}"?'
    )


def _translation_label(language: str | None) -> str:
    """`Název anglického překladu`"""
    name = (adverb(language) or "").lower() if language else ""
    return f"Název {name[:-1]}ého překladu" if name.endswith("ky") else "Název překladu"


def _field(title: FoundTitle, label: str | None, language: str | None) -> Field:
    """`label` is $i without its colon, and `language` that of the book in hand, for $9."""
    text = f"{bare(title.part_of)}. {title.text}" if title.part_of else title.text
    filed = drop_article(plain(text), language_of_title(text, title.language))
    subfields = [("i", label and f"{label}:"), ("t", capitalised(filed)), ("9", language)]
    return make_field("765", "08" if label else "0 ", [(c, v) for c, v in subfields if v])
