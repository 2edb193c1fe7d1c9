"""Drafts name/title and title authority records from a bibliographic record's uniform titles."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from pymarc import Field, Record

from titulka.authority_drafts.draft import (
    AuthorityDraft,
    already_there,
    citation,
    full_title_note,
    named,
    new_record,
    note,
    see_reference,
    tidy,
    wording,
)
from titulka.checker import Checker
from titulka.checker.facts import Facts
from titulka.checker.heading import Heading
from titulka.core.fields import format_field, make_field, record_from_lines
from titulka.core.languages import code_for, drop_article, same_language
from titulka.core.lookup import Authority, AuthorityLookup, Creator
from titulka.core.messages import tr
from titulka.core.names import same_creator
from titulka.core.text import fold, plain
from titulka.core.uniform import Pair, bare, name_before_title, title_key
from titulka.identify.records import candidate_of


@dataclass(frozen=True)
class _AccessPoint:
    tag: str
    indicators: str
    creator: Creator | None
    #: Closed for the title that follows; empty for an anonymous work.
    name: list[Pair]
    title: list[Pair]

    @property
    def field(self) -> Field:
        return make_field(self.tag, self.indicators, self.name + self.title)

    @property
    def base(self) -> "_AccessPoint | None":
        """The work itself, when this is one of its expressions."""
        codes = [code for code, _ in self.title]
        if "l" not in codes[1:]:
            return None
        *rest, (code, value) = self.title[: codes.index("l")]
        title = [*rest, (code, bare(value))]
        return _AccessPoint(self.tag, self.indicators, self.creator, self.name, title)


def draft_works(
    record: Record,
    authorities: AuthorityLookup,
    *,
    printed_titles: Mapping[str, str] | None = None,
    checker: Checker | None = None,
    sigla: str | None = None,
    today: date | None = None,
) -> list[AuthorityDraft]:
    """For each 130, 240 and analytic entry without $7: the work, then its translation.

    `printed_titles` maps an analytic entry, as a line, to that work's title in the book.
    """
    facts = Facts(record, authorities)
    headings = [h for h in (*facts.uniform_titles, *facts.analytics) if not h.ids]
    if not headings:
        return []
    checker = checker or Checker(authorities)
    findings = checker.check(record)
    errors = {each.field: each.message for each in findings if each.severity == "error"}
    sources = [note("670", text)] if (text := citation(record)) else []

    def drafted(point: _AccessPoint, fields: list[Field], questions: list[str]) -> AuthorityDraft:
        same, similar = _look_up(point, authorities)
        if same:
            return already_there(same)
        lines = new_record([point.field, *fields, *sources], sigla, today or date.today())
        return AuthorityDraft(
            heading=format_field(point.field),
            lines=lines,
            namesakes=[candidate_of(other) for other in similar],
            questions=[*_similar_question(similar), *questions],
            findings=checker.check(record_from_lines(lines)),
        )

    drafts = []
    for heading in headings:
        line = format_field(heading.field)
        if obstacle := errors.get(line) or _obstacle(heading):
            mend = tr("Nejprve pole opravte.", "Mend the field first.")
            drafts.append(AuthorityDraft(heading=line, questions=[f"{obstacle} {mend}"]))
            continue
        point = _access_point(heading, authorities)
        printed, questions = (printed_titles or {}).get(line), list[str]()
        if printed is None:
            printed, questions = _printed_title(heading, facts)
        elif heading.language and len({each.work_key for each in facts.analytics}) > 1:
            questions = [_pairing_question(printed)]
        questions += [each.message for each in findings if each.field == line]
        own = drafted(point, list(_references(point, heading, facts, printed)), questions)
        # Where the translation has its record, nothing is missing for this book.
        if point.base and not own.existing and not heading.is_bible:
            drafts.append(drafted(point.base, [], []))
        drafts.append(own)
    return without_repeats(drafts)


def without_repeats(drafts: Iterable[AuthorityDraft]) -> list[AuthorityDraft]:
    """One draft for each heading, with the references and sources of all."""
    merged: dict[str, AuthorityDraft] = {}
    for draft in drafts:
        first = merged.setdefault(fold(draft.heading), draft.model_copy(deep=True))
        if first.lines:
            added = [line for line in draft.lines if line[0] in "46" and line not in first.lines]
            first.lines[1:] = sorted(first.lines[1:] + added, key=lambda line: line[:3])
        first.questions += [each for each in draft.questions if each not in first.questions]
    return list(merged.values())


def _obstacle(heading: Heading) -> str | None:
    """What an old record may get away with, but a new authority record may not."""
    if heading.tag[1:] != "30" and not heading.name:
        return tr("Název nemá tvůrce v poli 1XX.", "The title has no creator in a 1XX.")
    if not fold(wording(heading.pairs)):
        return tr("Pole neobsahuje název.", "The field holds no title.")
    if heading.language and code_for(heading.language) is None:
        return tr(
            f"„{heading.language}“ v $l není název jednoho jazyka.",
            f'"{heading.language}" in $l is not the name of one language.',
        )
    return None


def _access_point(heading: Heading, authorities: AuthorityLookup) -> _AccessPoint:
    *rest, (code, value) = [(code, plain(value)) for code, value in heading.pairs]
    title = [*rest, (code, bare(value))]
    source = heading.name_field
    if source is None:
        return _AccessPoint("130", " 0", None, [], _without_article(title, heading))
    title = [
        ("t" if code == "a" else code, value) for code, value in _without_article(title, heading)
    ]
    creator = Creator.from_heading(source.tag, source.subfields)
    name = [(code, plain(value)) for code, value in heading.name]
    known = authorities.get(creator.id) if creator.id else None
    # The name's own record may have gained a year of death since the book was catalogued.
    if known and known.status != "superseded" and known.tag[1:] == source.tag[1:]:
        established = Creator.from_heading(known.tag, known.subfields)
        name = known.name_part if same_creator(creator, established) else name
    indicators = source.indicator1 + " "
    return _AccessPoint("1" + source.tag[1:], indicators, creator, name_before_title(name), title)


def _without_article(title: list[Pair], heading: Heading) -> list[Pair]:
    """An older record keeps the article, marked or counted in an indicator."""
    (code, value), *rest = title
    count = heading.field.indicator2 if heading.tag == "240" else heading.field.indicator1
    if heading.title_code == "a" and count in tuple("123456789") and not value.startswith("<<"):
        value = f"<<{value[: int(count)]}>>{value[int(count) :]}"
    return [(code, drop_article(value, None)), *rest]


def _look_up(
    point: _AccessPoint, authorities: AuthorityLookup
) -> tuple[Authority | None, list[Authority]]:
    """The record with this heading, and those that may be the same work under another title."""
    sought = wording(pair for pair in point.title if pair[0] != "l")
    matches = authorities.works(bare(sought), point.creator, near=True)
    same = (
        match.authority
        for match in matches
        if match.exact and _key(match.authority.title_part) == _key(point.title)
    )
    work = _key(pair for pair in point.title if pair[0] != "l")
    similar = [
        match.authority
        for match in matches
        if not match.exact
        or _key(pair for pair in match.authority.title_part if pair[0] != "l") != work
    ]
    return next(same, None), similar


def _key(title: Iterable[Pair]) -> str:
    return title_key(wording(title))


def _similar_question(similar: Sequence[Authority]) -> Iterator[str]:
    if similar:
        yield tr(
            f"Není to totéž dílo jako {named(similar)}?",
            f"Is it not the same work as {named(similar)}?",
        )


def _printed_title(heading: Heading, facts: Facts) -> tuple[str | None, list[str]]:
    """The work's title in this book, and the question that finding it leaves."""
    field = facts.title_field
    if heading.is_main and field:
        # When 245 names a series and then a part, the uniform title is the part's.
        titles = field.get_subfields("p")[-1:] or field.get_subfields("a")[:1]
        has_parts = any(code in heading.codes for code in "np") and not heading.is_bible
        if has_parts or ("n" in field and "p" not in field) or "k" in heading.codes:
            return None, _ask_for_title(heading)
        return tidy(titles[0]) if titles else None, []
    listed = facts.indexed_titles or facts.noted_titles or [facts.title, *facts.later_titles]
    works = list(dict.fromkeys((each.name_key, each.work_key) for each in facts.analytics))
    keys = [title_key(tidy(title)) for title in listed]
    if heading.work_key in keys:
        return None, []
    # The guideline enters works in the order of the contents; a title that did not change in
    # translation shows whether this record does.
    in_order = all(key not in keys or keys.index(key) == n for n, (_, key) in enumerate(works))
    versions = {each.language for each in facts.analytics if each.work_key == heading.work_key}
    if not heading.language or len(works) != len(listed) or not in_order or len(versions) > 1:
        return None, _ask_for_title(heading)
    title = tidy(listed[works.index((heading.name_key, heading.work_key))])
    return title, [_pairing_question(title)]


def _pairing_question(title: str) -> str:
    return tr(
        f"Je „{title}“ název tohoto překladu? Je přiřazen jen podle pořadí v obsahu.",
        f'Is "{title}" this translation\'s title? Only its place in the contents says so.',
    )


def _ask_for_title(heading: Heading) -> list[str]:
    question = tr(
        "Pod jakým názvem překlad vyšel? Ten patří do odkazu (4XX).",
        "Under what title was the translation published? It belongs in a reference (4XX).",
    )
    return [question] if heading.language else []


def _references(
    point: _AccessPoint, heading: Heading, facts: Facts, printed: str | None
) -> Iterator[Field]:
    # A translation's title never belongs on the record of the work itself.
    if not printed or (facts.is_translation and not heading.language):
        return
    first = next(iter(facts.languages), None)
    language = code_for(heading.language) or first
    # In a book of several languages the title proper is in the first, and may not be this one's.
    if language and first and not same_language(language, first):
        return
    title = drop_article(printed, language)
    if fold(title) and fold(title) != fold(point.title[0][1]):
        code = "t" if point.name else "a"
        yield see_reference(point.tag, point.indicators, [*point.name, (code, title)])
        if title != printed:
            yield full_title_note(
                printed, "Úplný název překladu" if heading.language else "Úplný název"
            )
