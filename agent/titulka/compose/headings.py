"""The fields that name a work: 130, 240, and the added entries 700, 710, 711 and 730."""

from pymarc import Field

from titulka.core.fields import make_field
from titulka.core.messages import tr
from titulka.core.reading import Evidence
from titulka.core.text import plain
from titulka.core.uniform import Pair, name_before_title
from titulka.identify.records import evidence_of
from titulka.identify.works import Expression, Identified

_RULES = {
    "sacred": "sacred-books",
    "law": "laws",
    "treaty": "treaties",
    "annual_report": "annual-reports",
    "manuscript": "manuscripts",
    "classical_greek": "classical-greek-works",
}


def _title(expression: Expression, code: str) -> list[Pair]:
    (first, value), *rest = expression.title
    pairs = [(first if first == "k" else code, value), *rest]
    identifier = [("7", expression.record.id)] if expression.record else []
    return [(code, plain(value)) for code, value in pairs] + identifier


def uniform_title(expression: Expression, *, has_creator: bool) -> Field:
    tag, indicators = ("240", "10") if has_creator else ("130", "0 ")
    return make_field(tag, indicators, _title(expression, "a"))


def added_entry(
    identified: Identified, expression: Expression, *, analytic: bool, label: str | None
) -> Field:
    """A name/title or title entry; `label` is $i without its colon."""
    second = "2" if analytic else " "
    opening = [("i", f"{label}:")] if label else []
    name = identified.name
    if name is None:
        return make_field("730", "0" + second, opening + _title(expression, "a"))
    if expression.record:
        closed = [(code, plain(value)) for code, value in expression.record.name_part]
    else:
        closed = name_before_title(name.subfields)
    return make_field(
        "7" + name.kind, name.indicator + second, opening + closed + _title(expression, "t")
    )


def contains_label(expression: Expression) -> str:
    translated = any(code == "l" for code, _ in expression.title)
    return "Obsahuje vyjádření" if translated else "Obsahuje dílo"


def case_note(guessed: bool) -> str:
    return tr(" Velká písmena jsou upravena.", " Letter case was adjusted.") if guessed else ""


def grounds(
    identified: Identified, expression: Expression
) -> tuple[str, list[str], list[Evidence]]:
    """Why the heading has this form: a reason, rule codes and evidence."""
    return _reason(identified, expression), _rules(identified), _evidence(identified, expression)


def _reason(identified: Identified, expression: Expression) -> str:
    work, basis = identified.work, identified.basis
    origin = basis.origin if basis else "printed"
    if origin == "decision":
        return tr(
            "Tento název byl určen u jiného vydání téže knihy.",
            "This title was decided for another edition of the same book.",
        )
    if origin == "wikidata":
        return tr("Název originálu uvádějí Wikidata.", "Wikidata gives the original title.")
    if basis and basis.record:
        return _authority_reason(expression)
    if origin == "precedent":
        return tr(
            "Název originálu uvádějí dřívější záznamy tohoto překladu.",
            "Earlier records of this translation give the original title.",
        )
    if origin == "original":
        return tr(
            "Unifikovaným názvem překladu je název originálu.",
            "A translation's uniform title is the original's title.",
        ) + case_note(work.original is not None and work.original.case_guessed)
    if origin == "convention":
        return tr(
            "Dílo tohoto druhu se zapisuje pod konvenčním názvem.",
            "A work of this kind goes under a conventional title.",
        )
    return tr(
        "Dílo se zapisuje pod názvem, který nese.", "The work goes under the title that it bears."
    ) + case_note(work.case_guessed)


def _authority_reason(expression: Expression) -> str:
    if expression.record is None:
        return tr(
            "Název je ze souboru autorit; tato jazyková verze vlastní záznam nemá, proto chybí $7.",
            "The title is the authority file's; this language version has no record, hence no $7.",
        )
    reason = tr("Záhlaví je převzato ze souboru autorit.", "The heading is the authority file's.")
    if expression.record.status == "proposal":
        reason += tr(
            " Jeho záznam je zatím návrh (NÁVRH).", " Its record is still a proposal (NÁVRH)."
        )
    return reason


def _rules(identified: Identified) -> list[str]:
    work, basis = identified.work, identified.basis
    rules = [_RULES[work.kind]] if work.kind in _RULES else []
    if basis and basis.record:
        rules.append("authority-form-first")
    elif basis and basis.origin == "original":
        rules.append("preferred-title-after-1500")
    if work.original and work.original.part_of:
        rules.append("part-with-own-title")
    return rules


def _evidence(identified: Identified, expression: Expression) -> list[Evidence]:
    basis, name = identified.basis, identified.name
    evidence = basis.evidence if basis else []
    if basis is None or basis.record is None:
        return [*evidence, *(name.evidence if name else ())]
    if expression.record:
        others = (item for item in evidence if item.source != "authority")
        evidence = [*others, evidence_of(expression.record)]
    # A record alone does not show what ties it to this book.
    quotes_book = any(item.source in ("page", "draft") for item in evidence)
    return evidence if quotes_book else [*identified.work.evidence[:1], *evidence]
