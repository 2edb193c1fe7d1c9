"""Drafting a periodical's record from its facts."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from titulka.authority_drafts import Agent, Link, PeriodicalFacts, draft_periodical
from titulka.core.errors import InputError
from titulka.core.fields import record_from_lines
from titulka.evaluation.periodicals import score
from titulka.indexes import authorities_from

INDEX = authorities_from(
    record_from_lines(record.split("\n"))
    for record in [
        "130 #0 $a Obzor (časopis) $7 unn01\n430 #0 $a Český obzor $0 o",
        "130 #0 $a Stráž (noviny : Brno) $7 unn02",
        "130 #0 $a Jitro (film) $7 unn03",
        "130 #0 $a Večer (noviny) $7 unn04",
        "100 1# $a Malý, Jan, $d 1880-1950 $7 jk01",
        "100 1# $a Malý, Jan, $d 1970- $7 jk02",
        "110 2# $a Tiskárna Lípa $7 ko01",
    ]
)


def draft(title, form="časopis", **facts):
    given = PeriodicalFacts(title=title, form=form, **facts)
    return draft_periodical(given, INDEX, sigla="XYZ001", today=date(2026, 3, 9))


def test_the_guidelines_examples():
    scores = score()
    assert len(scores) > 20
    assert [name for name, passed in scores.items() if not passed] == []


def test_every_field():
    result = draft(
        "Der Bote",
        "noviny",
        language="ger",
        qualifiers=["Praha, Česko", "(1920)"],
        started=1920,
        started_by=1921,
        ended=1938,
        places=["Československo"],
        topics=["politika"],
        affiliations=["Spolek"],
        frequency="týdeník",
        genres=["politické noviny"],
        characteristics=["večerní vydání"],
        variants=["Prager Zeitung"],
        agents=[
            Agent.parse("vydavatel: Tiskárna Lípa", "corporate"),
            Agent(name="Jan Malý (1880-1950)", role="editor-in-chief"),
        ],
        related=["Večer"],
        internal_notes=["Ověřit."],
        sources=["Dějiny tisku – 2001"],
        summary="Německý týdeník.",
        usage_notes=["Používá se pro roky 1920-1938."],
        confusable=["Posel (noviny)"],
        changes=["Doplněn rok."],
        links=[Link.parse("https://example.org/bote Slovník | Heslo")],
    )
    assert result.lines == [
        "LDR 00000nz  a2200000n  4500",
        "008 260309|n|aznnnaabn           n a|a      ",
        "040 ## $a XYZ001 $b cze $e rda",
        "046 ## $k 1920 $l 1921 $r 1938",
        "130 #0 $a Bote (noviny : Praha, Česko : 1920)",
        "370 ## $g Československo",
        "372 ## $a politika",
        "373 ## $a Spolek",
        "380 ## $a noviny $a týdeníky $a politické noviny",
        "381 ## $a večerní vydání",
        "430 #0 $a Prager Zeitung (Praha, Česko : 1920) $0 o",
        "500 1# $w r $i Šéfredaktor: $a Malý, Jan, $d 1880-1950 $7 jk01 $4 pbd",
        "510 2# $w r $i Vydavatel: $a Tiskárna Lípa $7 ko01 $4 pbl",
        "530 #0 $a Večer (noviny) $7 unn04",
        "667 ## $a Ověřit.",
        "667 ## $a Úplný název: Der Bote.",
        "670 ## $a Dějiny tisku - 2001",
        "670 ## $a www(Slovník), cit. 9. 3. 2026",
        "678 ## $a Německý týdeník.",
        "680 ## $i Používá se pro roky 1920-1938.",
        "680 ## $i Nezaměňovat s $a Posel (noviny)",
        "688 ## $a Doplněn rok.",
        "856 42 $u https://example.org/bote $y Heslo $4 N",
    ]
    assert (result.questions, result.findings, result.existing) == ([], [], None)
    assert len(result.record["008"].data) == 40


@pytest.mark.parametrize(
    ("title", "heading"),
    [
        ("Žurnalistika", "Žurnalistika (časopis)"),
        ("Tageszeitungen", "Tageszeitungen (časopis)"),
        ("The Linux MAGAZINE", "Linux MAGAZINE"),
        ("Včela (časopis)", "Včela (časopis)"),
        ("Včela (Brno)", "Včela (časopis : Brno)"),
        ("Co nového?", "Co nového? (časopis)"),
        ("A dál", "A dál (časopis)"),
        ("Jitro", "Jitro (časopis)"),
    ],
)
def test_headings(title, heading):
    result = draft(title)
    assert (result.heading, result.namesakes) == (f"130 #0 $a {heading}", [])


@pytest.mark.parametrize("title", ["Obzor", "obzor", "Český obzor"])
def test_an_existing_record_is_shown_and_not_duplicated(title):
    result = draft(title)
    assert (result.record, result.existing.id) == (None, "unn01")
    assert result.existing_record["130"]["7"] == "unn01"


def test_a_namesake_asks_for_a_qualifier_until_one_sets_it_apart():
    asked = draft("Stráž", "noviny", started=1901)
    assert "unn02" in asked.questions[0] and "1901" in asked.questions[0]
    for apart in (draft("Stráž", "noviny", qualifiers=["Plzeň"]), draft("Stráž", "časopis")):
        assert apart.record and "unn02" not in str(apart.questions)
        assert [other.id for other in apart.namesakes] == ["unn02"]


def test_a_supplement_takes_its_parents_heading():
    assert draft("Neděle", supplement_of="Večer").heading == "130 #0 $a Večer (noviny). $p Neděle"
    section = draft("Rozpravy", part_number="Řada 2", part_name="Fyzika")
    assert section.heading == "130 #0 $a Rozpravy (časopis). $n Řada 2, $p Fyzika"


@pytest.mark.parametrize(
    ("name", "years", "heading", "asks"),
    [
        ("Jan Malý", {}, "$a Malý, Jan", "jk02"),
        ("Jan Malý", {"started": 1999}, "$a Malý, Jan, $d 1970- $7 jk02", "No dates"),
        ("Eva Nová, 1901-1980", {}, "$a Nová, Eva, $d 1901-1980", "not in the authority index"),
        ("jk01", {}, "$a Malý, Jan, $d 1880-1950 $7 jk01", None),
    ],
)
def test_a_person_gets_an_id_only_when_one_record_fits(name, years, heading, asks):
    result = draft("Včela", agents=[Agent(name=name, role="editor")], sources=["x"], **years)
    assert f"500 1# $w r $i Redaktor: {heading} $4 edt" in result.lines
    assert asks in result.questions[0] if asks else not result.questions


def test_a_related_title_gets_no_namesakes_id():
    result = draft("Včela", "noviny", related=["Stráž", "Včela"])
    assert [line for line in result.lines if line[:3] == "530"] == ["530 #0 $a Stráž (noviny)"]
    assert "unn02" in result.questions[0] and "also called" in result.questions[1]


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"title": " ? "}, "title is missing"),
        ({"form": None}, "Give the form"),
        ({"started": 1950, "ended": 1940}, "out of order"),
        ({"started": 19}, "cannot be the year"),
        ({"frequency": "často"}, "no term for 380"),
        ({"language": "de"}, "language code"),
        ({"qualifiers": ["Brno)"]}, "unpaired"),
        ({"links": [Link(url="wikipedia")]}, "not a web address"),
        ({"related": ["unn99"]}, "no periodical with the id"),
        ({"agents": [Agent(name="unn01", role="editor")]}, "no person or body"),
    ],
)
def test_unusable_facts(facts, cause):
    with pytest.raises(InputError, match=cause):
        draft(**{"title": "Včela"} | facts)


WORDS = ["Včela", "revue", "časopis", "(noviny)", "(Brno)", "listy", ":", ",", ".", "$a", "–", "1"]
TEXT = st.lists(st.sampled_from(WORDS), min_size=1, max_size=4).map(" ".join)
TEXTS = st.lists(TEXT, max_size=2)


@given(TEXT, TEXTS, TEXTS, TEXTS, st.none() | TEXT, st.none() | TEXT)
def test_every_draft_passes_the_checker(title, qualifiers, variants, genres, part, parent):
    try:
        result = draft(
            title,
            qualifiers=qualifiers,
            variants=variants,
            genres=genres,
            part_name=part,
            supplement_of=parent,
        )
    except InputError:
        return
    assert result.findings == []
    assert "001" not in result.record and "7" not in result.record["130"]
