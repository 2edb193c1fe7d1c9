"""A periodical's facts from the bibliographic record of the serial."""

import re
from collections.abc import Iterator

from pymarc import Field, Record

from titulka.authority_drafts.draft import citation, tidy
from titulka.authority_drafts.facts import Agent, PeriodicalFacts, Role
from titulka.core.errors import InputError
from titulka.core.fields import control_value, fixed_language, format_field, record_label
from titulka.core.languages import adverb
from titulka.core.messages import tr
from titulka.core.periodicals import Form, form_of_term, frequency_term
from titulka.core.resources import code_table
from titulka.core.text import capitalised
from titulka.core.uniform import split_heading

_ROLES: dict[str, Role] = {
    "pbd": "editor-in-chief",
    "pbl": "publisher",
    "isb": "issuer",
    "edt": "editor",
    "fon": "founder",
}
_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)")
_FIXED_LENGTH = 40
_CODED_FORMS: dict[str, Form] = {"n": "noviny", "p": "časopis", "g": "časopis", "j": "časopis"}


def facts_from_serial(record: Record) -> tuple[PeriodicalFacts, list[str]]:
    """The facts, and questions about what the record leaves in doubt."""
    field = record.get("245")
    label = record_label(record)
    if field is None or not _title(field.get("a")):
        raise InputError(
            tr(f"Záznam {label} nemá název (245 $a).", f"Record {label} has no title (245 $a).")
        )
    if not _is_serial(record):
        raise InputError(
            tr(
                f"Záznam {label} nepopisuje seriál: nemá LDR/07 „s“ ani pole 310 či 362.",
                f'Record {label} is not of a serial: it has no "s" in LDR/07, and no 310 or 362.',
            )
        )
    fixed = control_value(record, "008")
    # Pasted text collapses the blanks of 008, and nothing after the dates is then in its place.
    coded = fixed if len(fixed) >= _FIXED_LENGTH - 2 else fixed[:17].ljust(_FIXED_LENGTH)
    genres = [term for term in _czech_terms(record, "655") if form_of_term(term)]
    started, ended, questions = _years(record, fixed)
    language = fixed_language(record)
    parents = [_linked_title(link) for link in record.get_fields("772")]
    facts = PeriodicalFacts(
        title=_title(field.get("a")),
        form=next(map(form_of_term, genres), None) or _CODED_FORMS.get(coded[21]),
        language=language if language and adverb(language) else None,
        part_number=tidy(field.get("n")) or None,
        part_name=". ".join(map(_title, field.get_subfields("p"))) or None,
        supplement_of=next(filter(None, parents), None),
        started=started,
        ended=ended,
        places=_country(coded[15:18]),
        topics=_czech_terms(record, "650"),
        frequency=_frequency(record, coded[18]),
        genres=genres,
        variants=[_variant(variant) for variant in record.get_fields("246")],
        agents=list(_agents(record)),
        related=list(filter(None, map(_linked_title, record.get_fields("780", "785")))),
        sources=[citation(record)],
    )
    return facts, [*questions, *_doubts(record)]


def _is_serial(record: Record) -> bool:
    return str(record.leader)[7:8] in ("s", "i") or bool(record.get_fields("310", "362"))


def _title(value: str | None) -> str:
    """Without the dots that stand for a year or a number, and without a subtitle."""
    return tidy(re.sub(r" ?\.\.\.", "", tidy(value)).split(" : ")[0])


def _variant(field: Field) -> str:
    return capitalised(". ".join(filter(None, map(_title, field.get_subfields("a", "n", "p")))))


def _linked_title(field: Field) -> str:
    # Some catalogues run the ISSN into the title.
    return _title(re.sub(r",? *(?:ISSN )?\d{4}-\d{3}[\dX].*", "", field.get("t") or ""))


def _czech_terms(record: Record, tag: str) -> list[str]:
    fields = [f for f in record.get_fields(tag) if f.get("2", "czenas") == "czenas"]
    terms = (tidy(field.get("a")) for field in fields if field.indicator2 in "47 ")
    return list(dict.fromkeys(filter(None, terms)))


def _country(code: str) -> list[str]:
    code = code.strip(" -#^")
    # A state or a province stands for its country: `nyu`, `enk`, `onc`.
    country = code_table("periodicals")["countries"].get("xx" + code[2] if code[2:] else code)
    return [country] if country else []


def _frequency(record: Record, code: str) -> str | None:
    """310 outranks the code, even when 380 has no term for what it says."""
    if stated := record.get("310"):
        return frequency_term(stated.get("a") or "")
    frequencies = code_table("periodicals")["frequencies"].values()
    return next((each["term"] for each in frequencies if code in each["codes"]), None)


def _years(record: Record, fixed: str) -> tuple[int | None, int | None, list[str]]:
    """From 008; failing that from the imprint or the numbering."""
    first, last = fixed[7:11], fixed[11:15]
    if fixed[6:7] in ("c", "d", "u") and first.strip(" -|"):
        ceased = fixed[6] == "d"
        years = [int(year) if _YEAR.fullmatch(year) else None for year in (first, last)]
        started, ended = years[0], years[1] if ceased else None
        doubtful = started is None or (ceased and ended is None)
    else:
        imprints = record.get_fields("260", "264")
        spans = [value for field in imprints for value in field.get_subfields("c")]
        spans += [field.get("a") or "" for field in record.get_fields("362")]
        span = next((span for span in spans if _YEAR.search(span) and "-" in span), "")
        opening, _, closing = span.partition("-")
        started = next(map(int, _YEAR.findall(opening)), None)
        ended = next(map(int, reversed(_YEAR.findall(closing))), None)
        doubtful = started is None
    guessed = any("?" in (field.get("c") or "") for field in record.get_fields("260", "264"))
    if started and ended and started > ended:
        started, ended, doubtful = None, None, True
    question = tr(
        "Záznam neuvádí roky vydávání s jistotou. Kdy periodikum vzniklo a zaniklo?",
        "The record is not certain of the years. When did the periodical begin and cease?",
    )
    return started, ended, [question] if doubtful or guessed else []


def _agents(record: Record) -> Iterator[Agent]:
    """Names with a role. The imprint's publisher is as printed, so it is no heading."""
    for field in record.get_fields("700", "710"):
        name, title = split_heading(field.tag, field.subfields)
        roles = [_ROLES[code] for code in field.get_subfields("4") if code in _ROLES]
        for role in roles if name and not title else ():
            yield Agent(
                name=" ".join(value for _, value in name),
                role=role,
                kind="person" if field.tag == "700" else "corporate",
                heading=format_field(field),
            )


def _doubts(record: Record) -> Iterator[str]:
    if uniform := record.get("130"):
        title = tidy(uniform.get("a"))
        yield tr(
            f"Seriál má unifikovaný název „{title}“, takže má asi jmenovce. Potřebuje doplněk?",
            f'The serial has the uniform title "{title}", so it probably has a namesake. '
            "Does it need a qualifier?",
        )
    imprint = next(iter(record.get_fields("264", "260")), None)
    publisher = tidy(imprint.get("b")) if imprint else ""
    has_publisher = any(agent.role in ("publisher", "issuer") for agent in _agents(record))
    if publisher and not publisher.startswith("[") and not has_publisher:
        yield tr(
            f"Má být nakladatel „{publisher}“ v poli 500 nebo 510?",
            f'Should the publisher "{publisher}" get a 500 or 510?',
        )
