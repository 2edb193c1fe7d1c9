import pytest

from tests.drafts import NAME, authority, draft
from tests.live.books import MALY, ids, lookups, work
from tests.live.conftest import AUTHORITIES, CATALOGUE, TRANSLATED
from tests.live.servers import NOWHERE, Relay, zebra
from titulka.core.errors import InputError, ServiceError, SettingsError
from titulka.core.lookup import Creator
from titulka.identify.precedents import by_precedents
from titulka.indexes import authorities_from, precedents_from
from titulka.live import draft_by_isbn, isbn_in, open_live


@pytest.fixture
def settings(nkp, switch_on):
    return switch_on(nkp.address)


@pytest.mark.parametrize(
    ("title", "creator", "expected"),
    [
        ("Dlouhá řeka", MALY, ["aun2024000002"]),
        ("Dlouhá řeka : román", Creator("John Malý"), ["aun2024000002"]),
        ("The long river", Creator("J. Malý"), ["aun2024000001", "aun2024000002"]),
        ("Dlouha reka", MALY, ["aun2024000002"]),
        ("Dlouhá řeka", Creator("Small, Jack"), ["aun2024000002"]),
        ("Dlouhá řeka", Creator("Malý, John", "1801-1870"), []),
        ("Dlouhá řeka", Creator("Stone, Ann"), []),
        ("Řeka", MALY, []),
        ("Kopce", Creator("Ann Stoneová"), ["aun2024000007"]),
        ("Zima", Creator("Solov'jevskij, Petr"), ["aun2024000008"]),
        ("Zima", Creator("Petr Solovyevsky"), ["aun2024000008"]),
        ("Old hills", MALY, ["aun2024000005"]),
        ("Severská píseň", None, ["unn2024000001"]),
        ("Sůl, či pepř?", MALY, ["aun2024000003"]),
        ("Salt and not pepper", MALY, ["aun2024000003"]),
        ("Pohádka", Creator("Common, Tom"), ["aun2024100000"]),
        ("???", MALY, []),
    ],
)
def test_the_server_matches_as_the_local_index_does(settings, title, creator, expected):
    live, authorities, _ = lookups(settings)
    assert ids(authorities.works(title, creator)) == expected
    assert ids(authorities_from(AUTHORITIES).works(title, creator)) == expected
    assert live.notices() == []


def test_names_ids_near_misses_and_free_search(settings):
    _, authorities, _ = lookups(settings)
    assert ids(authorities.names(Creator("Jack Small"))) == ["xx0000101"]
    assert authorities.get("aun2024000007").language == "Česky"
    assert authorities.get("aun2024999999") is None
    (near,) = authorities.works("Dlouhá řekka", MALY, near=True)
    assert (near.authority.id, near.exact) == ("aun2024000002", False)
    assert ids(authorities.works_titled("Kopce")) == ["aun2024000007"]
    assert [record.id for record in authorities.search("Stone Kopce")] == ["aun2024000007"]
    assert len(authorities.works_by(MALY)) == 5


def test_a_record_without_a_national_id_is_not_used(settings):
    assert lookups(settings)[1].works("Local lore", MALY) == []


def test_nothing_is_sure_that_an_unfetched_record_could_contradict(settings):
    _, authorities, _ = lookups(settings)
    common = Creator("Common, Tom")
    matches = authorities.works("Příběh", common) + authorities.names(common)
    assert matches and ids(matches) == []
    assert authorities.works_titled("Příběh") == []


def test_a_translation_made_since_the_import_is_found(settings):
    base = authority("aun2024000001", f"100 1# {NAME} $t Long river")
    _, authorities, _ = lookups(settings, base)
    (match,) = authorities.works("Long river", MALY)
    assert [record.language for record in authorities.expressions(match.authority)] == [
        None,
        "Česky",
    ]


def test_what_the_local_files_answer_is_not_asked(settings, nkp):
    earlier = precedents_from([draft("Noční vlak", TRANSLATED, "765 0# $t Sleeper")])
    _, authorities, precedents = lookups(settings, *AUTHORITIES, precedents=earlier)
    assert authorities.works("Dlouhá řeka", MALY) and authorities.names(MALY)
    assert authorities.get("xx0000101")
    assert [p.uniform.title for p in precedents.find("Noční vlak", MALY, "cze")] == ["Sleeper"]
    assert nkp.connections == 0


def test_the_union_catalogue_gives_the_original_and_the_authority_file_its_id(settings):
    _, authorities, precedents = lookups(settings)
    basis = by_precedents(work("Noční vlak"), authorities, precedents)
    assert (basis.origin, basis.record.id, basis.doubt) == ("precedent", "aun2024000006", None)
    assert [evidence.id for evidence in basis.evidence] == ["skc1", "skc2", "aun2024000006"]
    assert by_precedents(work("Tichý dům"), authorities, precedents).wording == "Quiet house"
    assert by_precedents(work("Noční vlak", language="slo"), authorities, precedents) is None


def test_a_few_precedents_among_records_not_all_read_are_asked_about(settings, monkeypatch):
    monkeypatch.setattr("titulka.live.z3950._RECORDS_AT_ONCE", 1)
    monkeypatch.setattr("titulka.live.z3950.monotonic", lambda: float("inf"))
    basis = by_precedents(work("Noční vlak"), *lookups(settings)[1:])
    assert basis.wording == "Night train" and "Only some of the records" in basis.doubt


def test_the_drafts_own_copy_is_no_precedent(settings):
    precedents = open_live(settings).widen(authorities_from([]), None, "skc1")[1]
    assert [p.record_id for p in precedents.find("Noční vlak", MALY, "cze")] == ["skc2"]


def test_a_title_is_sent_as_plain_words(settings, nkp):
    _, authorities, _ = lookups(settings)
    assert authorities.works('river" or @attr 1=4 wau=(Malý*?#) not \\ud800', MALY) == []
    sent = b"".join(nkp.searches)
    assert b"river" in sent
    assert not any(command in sent for command in (b"@attr", b"wau=", b'r"', b"*?", b"not"))


@pytest.mark.parametrize(
    "indexes",
    [
        "melm 100$t Title\nmelm 400$t Title\nmelm 100 Author\n",
        "melm 100$t Title-uniform\nmelm 400$t Title-uniform\nmelm 100 Personal-name\n",
        "melm 100 any\nmelm 400 any\n",
        "melm 100$t Title-uniform,any\nmelm 100 Author,any\nmelm 400 any\n",
    ],
)
def test_other_attributes_serve_when_some_are_refused(tmp_path, switch_on, indexes):
    databases = {"AUT-UTF": AUTHORITIES, "NKC-UTF": CATALOGUE}
    with zebra(tmp_path, databases, authority_indexes=indexes) as address, Relay(address) as relay:
        live, authorities, precedents = lookups(switch_on(relay.address))
        assert ids(authorities.works("Dlouhá řeka", MALY)) == ["aun2024000002"]
        assert precedents.find("Tichý dům", MALY, "cze")
        before = len(relay.searches)
        assert ids(authorities.works("Mountains", MALY)) and precedents.find(
            "Noční vlak", MALY, "cze"
        )
        assert len(relay.searches) == before + 2
        assert live.notices() == []


def test_a_missing_catalogue_leaves_the_authority_file_in_use(tmp_path, switch_on):
    with zebra(tmp_path, {"AUT-UTF": AUTHORITIES}) as address, Relay(address) as relay:
        live, authorities, precedents = lookups(switch_on(relay.address))
        assert precedents.find("Tichý dům", MALY, "cze") == []
        before = len(relay.requests)
        assert precedents.find("Noční vlak", MALY, "cze") == [] and len(relay.requests) == before
        assert ids(authorities.works("Dlouhá řeka", MALY)) == ["aun2024000002"]
        assert "the union catalogue cannot be searched" in live.notices()[0]
        assert [probe.outcome for probe in live.probes()] == ["failed"]


@pytest.mark.parametrize(
    ("text", "isbn"),
    [
        ("9788000000015", "9788000000015"),
        (" ISBN: 978–80–00–00003–9\n", "978-80-00-00003-9"),
        ("isbn 80 00 00002 4", "80-00-00002-4"),
        ("80-11-01711-x", "80-11-01711-X"),
        ("9788000000016", "9788000000016"),
        ("1234567890128", None),
        ("Kniha 9788000000015", None),
        ("", None),
    ],
)
def test_an_isbn_is_told_from_other_text(text, isbn):
    assert isbn_in(text) == isbn


def test_an_isbn_fetches_the_draft(settings):
    live = open_live(settings)
    record, notice = draft_by_isbn("978-80-00-00001-5", live)
    assert record["001"].data == "skc1" and "910" not in record and "skc1" in notice
    assert draft_by_isbn("978-80-00-00003-9", live).record["001"].data == "skc4"
    record, notice = draft_by_isbn("9788000000022", live)
    assert record["001"].data == "skc2" and "2 records" in notice


def test_an_isbn_that_fetches_nothing_says_why(settings, switch_on):
    with pytest.raises(InputError, match="no record with ISBN 9788000000046"):
        draft_by_isbn("9788000000046", open_live(settings))
    with pytest.raises(InputError, match="no valid ISBN"):
        draft_by_isbn("9788000000047", open_live(settings))
    with pytest.raises(SettingsError, match='live = "nkp"'):
        draft_by_isbn("9788000000015", open_live(switch_on()))
    with pytest.raises(ServiceError, match="connection failed"):
        draft_by_isbn("9788000000015", open_live(switch_on(NOWHERE)))


def test_authority_search_asks_the_server_unless_offline(settings, run):
    assert "aun2024000007" in run("authority", "search", "Kopce").stdout
    offline = run("authority", "search", "Kopce", "--offline")
    assert offline.stdout == "" and "local_base=aut&find_code=WRD&request=Kopce" in offline.stderr
