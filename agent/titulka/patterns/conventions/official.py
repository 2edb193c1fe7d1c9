"""Annual reports, laws and treaties, whose uniform titles convention words."""

import re

from titulka.core.fields import parse_field
from titulka.core.reading import ConventionalTitle, Work, WorkKind
from titulka.core.resources import code_table
from titulka.core.text import capitalised, fold
from titulka.core.uniform import UniformTitle, bare, split_heading
from titulka.patterns.book import Book
from titulka.patterns.messages import say
from titulka.patterns.words.wordings import loose, wording

_LAW_NUMBER = re.compile(r"(?i),? ?(?:č\. ?)?\d+/(\d{4}) ?(?:Sb|Z\. ?z)\.,?")
_SIGNED = (
    r"(?:podeps\w+|sjednan\w+|uzavren\w+|prijat\w+|ze dne|signed|done|adopted|unterzeichnet|signe\w*)"
    r"[^\d]{0,50}?(\d{1,2})\.? (\w+|\d{1,2}\.) (\d{4})"
)


def describe_official(work: Work, book: Book) -> None:
    creator = next(iter(work.creators), None)
    if creator and creator.kind == "person":
        return
    whole = work.treatment == "whole"
    heading = fold(book.statement.wording if whole else work.title)
    if creator and creator.heading and whole and _annual_report(work, heading, creator.heading):
        return
    if wording("conventions", "treaty").search(" ".join(heading.split()[:3])):
        _treaty(work, book)
    elif book.is_jurisdiction and wording("conventions", "law").search(heading):
        _law(work, book.statement.wording if whole else work.title, book)


def set_convention(work: Work, kind: WorkKind, uniform: UniformTitle, doubt: str | None) -> None:
    work.kind = kind
    work.statement = work.statement or kind.replace("_", "-")
    work.conventional = ConventionalTitle(
        uniform=uniform,
        certainty="unsure" if doubt else "stated",
        doubt=doubt,
        evidence=[*work.evidence[:1], *(work.original.evidence if work.original else ())],
    )


def _annual_report(work: Work, heading: str, body: str) -> bool:
    sure = wording("conventions", "annual_report").search(heading)
    if not (sure or wording("conventions", "activity_report").search(heading)):
        return False
    field = parse_field(body)
    name = bare(" ".join(value for _, value in split_heading(field.tag, field.subfields)[0]))
    doubt = None if sure else say("annual-report")
    set_convention(work, "annual_report", UniformTitle("Výroční zpráva", qualifier=name), doubt)
    # The authority file words the title in Czech, and gives $l to a report in any other language.
    work.languages = work.languages[:1]
    work.translated, work.original_language = work.languages not in ([], ["cze"]), None
    return True


def _law(work: Work, wording_of_title: str, book: Book) -> None:
    title = work.original.text if work.original else work.title
    title = " ".join(_LAW_NUMBER.sub(" ", title).split())
    title = re.sub(r"(?i),? (?:s komentářem|ve znění|v platném znění|v úplném znění).*", "", title)
    title = re.sub(r"(?i)^(?:nový |úplné znění (?:zákona )?)", "", title)
    # Without a number in the title, the pages may cite one before the law's name.
    cited = (line for line in book.context if fold(title) in fold(line))
    years = _LAW_NUMBER.findall(wording_of_title) or _LAW_NUMBER.findall(" ".join(cited))[:1]
    # `Zákon č. 13/1993 Sb., celní zákon` is known by its second half.
    title = capitalised(re.sub(r"^Zákon (?=.* (?:zákon|zákoník|řád)$|zákoník)", "", title))
    if short := re.search(r"\(([^()]*\b(?:zákon|zákoník|řád)\b[^()]*)\)", title):
        title = capitalised(short[1])  # the law names its own short title in brackets
    uniform = UniformTitle(bare(title), qualifier=_years_of_law(years))
    set_convention(work, "law", uniform, say("law-title"))


def _years_of_law(years: list[str]) -> str | None:
    """The qualifier: the year of the first number cited, then those of the amendments."""
    if not years:
        return None
    later = sorted(set(years) - {years[0]})
    if len(later) > 1:
        return f"{years[0]}, novely {later[0]}-{later[-1]}"
    return f"{years[0]}, novela {later[0]}" if later else years[0]


def _treaty(work: Work, book: Book) -> None:
    date = _date_of_signing(book) if work.treatment == "whole" else None
    stated = work.original if work.original and work.original.certainty == "stated" else None
    if not date and not (stated or re.search(r"\b(?:mezi|o|between|on)\b", fold(work.title))):
        return
    doubt = None if date and stated else say("treaty")
    title = work.original.text if work.original else work.title
    set_convention(work, "treaty", UniformTitle(title, treaty_date=date), doubt)


def _date_of_signing(book: Book) -> str | None:
    """As $d has it: `1950 listopad 4.`"""
    months: dict[str, str] = code_table("wordings")["months"]
    dates = set()
    for passage in book.passages:
        for day, word, year in loose(_SIGNED).findall(passage.shadow):
            for number, (month, forms) in enumerate(months.items(), 1):
                if word in forms.split() or word == f"{number}.":
                    dates.add(f"{year} {month} {int(day)}.")
    return dates.pop() if len(dates) == 1 else None
