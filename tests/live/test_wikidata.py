import pytest

from tests.drafts import AUTHOR, NAME, authority
from tests.live.books import MALY, WITH_ID, lookups, work
from titulka.core.reading import FoundTitle
from titulka.identify.precedents import by_precedents
from titulka.live import open_live

PERSON = authority("xx0000101", f"100 1# {NAME}")


@pytest.fixture
def settings(wikidata, switch_on):
    return switch_on(wikidata=wikidata.url)


def original(settings, title, *local, author=WITH_ID, **facts):
    return by_precedents(work(title, author, **facts), *lookups(settings, *local)[1:])


@pytest.mark.parametrize(
    ("title", "language", "expected", "source_language"),
    [
        ("Zimní zahrada", "cze", "Winter garden of Lisbon", "eng"),
        ("Zahrada v zimě", "cze", "Winter garden of Lisbon", "eng"),
        ("Zimná záhrada", "slo", "Winter garden of Lisbon", "eng"),
        ("Ogród zimowy", "pol", "Winter garden of Lisbon", "eng"),
        ("Poslední cesta", "cze", "Letzte Reise", "ger"),
        ("Skleněný most", "cze", "Glass bridge", "eng"),
    ],
)
def test_a_label_or_an_edition_leads_to_the_original(
    settings, title, language, expected, source_language
):
    basis = original(settings, title, language=language)
    assert (basis.origin, basis.wording, basis.doubt) == ("wikidata", expected, None)
    assert basis.original_language == source_language
    assert basis.evidence[0].url.startswith("https://www.wikidata.org/wiki/Q1")


@pytest.mark.parametrize("title", ["Zimní", "Ogród zimowy", "Psáno česky", "Neznámá kniha"])
def test_other_titles_lead_nowhere(settings, title):
    assert original(settings, title) is None


def test_what_is_uncertain_is_asked(settings):
    transliterated = original(settings, "Hořká voda")
    assert transliterated.wording == "Hìrka voda" and "Гірка вода" in transliterated.doubt
    several = original(settings, "Návrat")
    assert "several originals" in several.doubt
    assert [candidate.heading for candidate in several.candidates] == ["Homecoming", "Return"]
    assert "source language" in original(settings, "Zimní zahrada", original_language="fre").doubt


def test_a_reader_who_has_the_same_title_settles_its_letter_case(settings):
    assert "is it written" in original(settings, "Dům v Pekařské").doubt
    read = FoundTitle(text="A week in Bath", certainty="recalled")
    basis = original(settings, "Týden v lázních", original=read)
    assert (basis.wording, basis.doubt) == ("Week in Bath", None)


def test_the_authority_file_gives_the_form_and_the_authors_id(settings, wikidata):
    record = authority("aun2024000001", f"100 1# {NAME} $t Long River")
    basis = original(settings, "Řeka bez konce", PERSON, record, author=AUTHOR)
    assert (basis.origin, basis.wording, basis.record.id) == (
        "wikidata",
        "Long River",
        "aun2024000001",
    )


def test_an_author_without_one_sure_id_is_not_asked_about(settings, wikidata):
    namesake = authority("xx0000999", "100 1# $a Malý, John, $d 1900-1980")
    assert (
        original(settings, "Skleněný most", PERSON, namesake, author="100 1# $a Malý, John") is None
    )
    assert original(settings, "Skleněný most", author=f'{AUTHOR} $7 x1" }} #') is None
    assert original(settings, "Skleněný most", author=None) is None
    assert wikidata.queries == []


def test_only_the_id_is_sent_and_once_for_all_books(wikidata, switch_on):
    settings = switch_on(wikidata=wikidata.url, contact="katalog@knihovna.example\n(Třebíč)")
    assert original(settings, "Zimní zahrada") and original(settings, "Poslední cesta")
    assert original(settings, 'Most" } UNION { ?a ?b ?c') is None
    (query,), (agent,) = wikidata.queries, wikidata.agents
    assert '"xx0000101"' in query and "zahrada" not in query
    assert agent.startswith("Titulka/") and "(katalog@knihovna.example " in agent


def test_the_union_catalogue_comes_first(nkp, wikidata, switch_on):
    settings = switch_on(nkp.address, wikidata.url)
    assert original(settings, "Tichý dům", author=AUTHOR).origin == "precedent"
    assert wikidata.queries == []
    assert original(settings, "Skleněný most", author=AUTHOR).origin == "wikidata"
    known = {each.precedent.uniform.title: each for each in lookups(settings)[2].works_by(MALY)}
    assert known["Winter garden of Lisbon"].year == 1999
    assert known["Quiet house"].precedent.source == "precedent"


def test_doctor_advises_a_contact(settings, wikidata, switch_on):
    (probe,) = open_live(settings).probes()
    assert probe.outcome == "limited" and "contact" in probe.message
    (probe,) = open_live(switch_on(wikidata=wikidata.url, contact="a@b.example")).probes()
    assert probe.outcome == "ok" and len(wikidata.queries) == 2
