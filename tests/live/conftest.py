"""A made-up national file, union catalogue and Wikidata, each behind a real server on loopback."""

import pytest

from tests.drafts import NAME, authority, draft
from tests.live.servers import NOWHERE, Endpoint, Relay, zebra
from titulka import Settings
from titulka.live.nkp import MOST_RECORDS

AUTHORITIES = [
    authority("xx0000101", f"100 1# {NAME}", "400 1# $a Small, Jack"),
    authority("aun2024000001", f"100 1# {NAME} $t Long river"),
    authority("aun2024000002", f"100 1# {NAME} $t Long river. $l Česky", f"400 1# {NAME} $t Dlouhá řeka"),
    authority("aun2024000003", f"100 1# {NAME} $t Salt and not pepper. $l Česky", f"400 1# {NAME} $t Sůl, či pepř?"),
    authority("aun2024000004", f"100 1# {NAME} $t Old hills", "682 ## $i Záhlaví bylo nahrazeno záhlavím $7 aun2024000005"),
    authority("aun2024000005", f"100 1# {NAME} $t Mountains"),
    authority("aun2024000006", f"100 1# {NAME} $t Night train. $l Česky"),
    authority("aun2024000007", "100 1# $a Stone, Ann, $d 1920-1990. $t Hills. $l Česky", "400 1# $a Stone, Ann, $d 1920-1990. $t Kopce"),
    authority("aun2024000008", "100 1# $a Solov‘jevskij, Petr, $d 1900-1950. $t Zima. $l Česky"),
    authority("local*1", f"100 1# {NAME} $t Local lore"),
    authority("unn2024000001", "130 #0 $a Nordic lay. $l Česky", "430 #0 $a Severská píseň"),
    authority("xx0000200", "100 1# $a Common, Tom"),
    *(
        authority(f"aun20241{n:05}", f"100 1# $a Common, Tom. $t Tale {n}. $l Česky", f"400 1# $a Common, Tom. $t {'Příběh' if n else 'Pohádka'}")
        for n in range(MOST_RECORDS + 2)
    ),
]  # fmt: skip
TRANSLATED = "041 1# $a cze $h eng"
CATALOGUE = [
    draft("Noční vlak", TRANSLATED, "240 10 $a Night train. $l Česky", "020 ## $a 9788000000015", "910 ## $a ABA001", number="skc1"),
    draft("Noční vlak", TRANSLATED, "765 0# $t The night train", "020 ## $a 8000000024 (váz.)", number="skc2"),
    draft("Noční vlak", "020 ## $a 9788000000022", number="skc3"),
    draft("Tichý dům", TRANSLATED, "765 0# $t The quiet house", "020 ## $a 978-80-00-00003-9", number="skc4"),
    draft("Tichý dům", TRANSLATED, "765 0# $t Silence", "020 ## $z 9788000000046", author="100 1# $a Malý, Peter", number="skc5"),
]  # fmt: skip

WIKIDATA = """
@prefix wd: <http://www.wikidata.org/entity/> .
@prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

wd:Q1 wdt:P691 "xx0000101" .
wd:Q2 wdt:P691 "xx0000999" .
wd:Q91 wdt:P219 "eng" ; wdt:P218 "en" .
wd:Q92 wdt:P219 "deu", "ger" ; wdt:P218 "de" .
wd:Q93 wdt:P219 "ukr" ; wdt:P218 "uk" .
wd:Q94 wdt:P219 "ces", "cze" ; wdt:P218 "cs" .

wd:Q10 wdt:P50 wd:Q1 ; wdt:P407 wd:Q91 ; wdt:P1476 "The Winter Garden of Lisbon"@en, "Zimní zahrada"@cs ;
    wdt:P577 "1999-05-01T00:00:00Z"^^xsd:dateTime ;
    rdfs:label "Zimní zahrada (román)"@cs, "Zimná záhrada"@sk, "Ogród zimowy"@pl ; skos:altLabel "Zahrada v zimě"@cs .
wd:Q11 wdt:P50 wd:Q1 ; wdt:P407 wd:Q92 ; wdt:P1476 "Die letzte Reise: ein Roman"@de .
wd:Q111 wdt:P629 wd:Q11 ; wdt:P50 wd:Q1 ; wdt:P407 wd:Q94 ; wdt:P1476 "Poslední cesta"@cs .
wd:Q12 wdt:P50 wd:Q1 ; wdt:P407 wd:Q91 ; rdfs:label "Glass bridge"@en ; wdt:P747 wd:Q121 .
wd:Q121 wdt:P1476 "Skleněný most"@cs .
wd:Q13 wdt:P50 wd:Q1 ; wdt:P407 wd:Q93 ; wdt:P1476 "Гірка вода"@uk ; rdfs:label "Hořká voda"@cs .
wd:Q14 wdt:P50 wd:Q1 ; wdt:P1476 "Homecoming"@en ; rdfs:label "Návrat"@cs .
wd:Q15 wdt:P50 wd:Q1 ; wdt:P1476 "Return"@en ; rdfs:label "Návrat"@cs .
wd:Q16 wdt:P50 wd:Q1 ; wdt:P407 wd:Q94 ; wdt:P1476 "Psáno česky"@cs ; rdfs:label "Psáno česky"@cs .
wd:Q17 wdt:P50 wd:Q1 ; wdt:P31 wd:Q3331189 ; wdt:P1476 "Le jardin"@fr ; rdfs:label "Zimní zahrada"@cs .
wd:Q18 wdt:P50 wd:Q1 ; wdt:P407 wd:Q91 ; wdt:P1476 "The Long River"@en ; rdfs:label "Řeka bez konce"@cs .
wd:Q19 wdt:P50 wd:Q1 ; wdt:P1476 "A Week in Bath"@en ; rdfs:label "Týden v lázních"@cs .
wd:Q21 wdt:P50 wd:Q1 ; wdt:P1476 "House in Baker Street"@en ; rdfs:label "Dům v Pekařské"@cs .
wd:Q20 wdt:P50 wd:Q2 ; wdt:P407 wd:Q91 ; wdt:P1476 "Other bridge"@en ; rdfs:label "Skleněný most"@cs .
"""


@pytest.fixture(scope="session")
def national_server(tmp_path_factory):
    databases = {"AUT-UTF": AUTHORITIES, "SKC-UTF": CATALOGUE}
    with zebra(tmp_path_factory.mktemp("zebra"), databases) as address:
        yield address


@pytest.fixture
def nkp(national_server):
    with Relay(national_server) as relay:
        yield relay


@pytest.fixture
def wikidata():
    with Endpoint(WIKIDATA) as endpoint:
        yield endpoint


@pytest.fixture
def switch_on(home, monkeypatch):
    """Switch on the sources whose address is given, for the command line too; gives the settings."""

    def switch(nkp=None, wikidata=None, **others):
        values = {
            "live": ",".join(name for name, on in (("nkp", nkp), ("wikidata", wikidata)) if on),
            "z3950_url": nkp or NOWHERE,
            "wikidata_url": wikidata or f"http://{NOWHERE}/",
            # Long, so that a busy machine fails no test; the tests of time-outs set their own.
            "live_timeout": 60,
        } | others
        for name, value in values.items():
            monkeypatch.setenv(f"TITULKA_{name.upper()}", str(value))
        return Settings(home=home, **values)

    return switch
