from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.test_names import ONE_PERSON, TWO_PERSONS
from tests.indexes.made_up import authority
from titulka.core.errors import InputError
from titulka.core.fields import record_from_lines
from titulka.core.lookup import NATIONAL_ID, Creator
from titulka.core.uniform import bare
from titulka.formats import read_records
from titulka.indexes import authorities_from, sample_authorities, sample_records

STONE = "$a Stone, Ann, $d 1920-1990."
INDEX = authorities_from(
    [
        authority("xx01", f"100 1# {STONE}", "400 1# $w r $i Pseudonym: $a Pebble, Mary $0 o"),
        authority("aun01", f"100 1# {STONE} $t Long\ufeff river $7 aun01", "667 ## $a The long river."),
        authority("aun02", f"100 1# {STONE} $t Long river. $l Česky", f"400 1# {STONE} $t Dlouhá řeka $0 o"),
        authority("aun03", f"100 1# {STONE} $t Long river. $l Německy", f"410 2# {STONE} $t Lange Fluss"),
        authority("aun04", f"100 1# {STONE} $t Long river. $n 2, $p Delta"),
        authority("aun05", f"100 1# {STONE} $t Hills", "400 1# $a Other, Tom, $d 1950- $t Valleys", "900 ## $a N-NÁVRH-VP"),
        authority("aun06", f"100 1# {STONE} $t Old hills", "682 ## $i Záhlaví bylo nahrazeno záhlavím $a Stone $7 aun05"),
        authority("aun07", f"100 1# {STONE} $t Older hills", "682 ## $i Záhlaví bylo nahrazeno záhlavím $a Stone, Ann, 1920-1990. Old hills"),
        authority("aun08", f"100 1# {STONE} $t Lost", "682 ## $i duplicita aun0009"),
        authority("aun0009", f"100 1# {STONE} $t Lost", "682 ## $i duplicita $0 aun08"),
        authority("aun10", f"100 1# {STONE} $t Withdrawn", status="d"),
        authority("xx02", "100 1# $a Rey, Paul, $d 1802-1870"),
        authority("xx03", "100 1# $a Rey, Paul, $d 1824-1895"),
        authority("aun11", "100 1# $a Rey, Paul, $d 1802-1870. $t Mémoires"),
        authority("kon01", "110 1# $a Česko. $t Lesní zákon (1995)"),
        authority("kon02", "110 1# $a Česko. $t Lesní zákon (1995, novela 2019)"),
        authority("ge01", "151 ## $a Česko", "451 ## $a Česká republika"),
        authority("unn01", "130 #0 $a Long river (film)", "430 #0 $i Česká varianta názvu: $a Řeka (film)"),
        authority("ph01", "150 ## $a řeky"),
    ]
)  # fmt: skip
ANN = Creator("Stone, Ann", "1920-")


def ids(matches):
    return [match.authority.id for match in matches]


@pytest.mark.parametrize(
    ("title", "creator", "expected"),
    [
        ("The LONG river.", ANN, ["aun01", "aun02", "aun03"]),
        ("dlouha reka", Creator("A. Stoneová"), ["aun02"]),
        ("Der lange Fluss", ANN, ["aun03"]),
        ("Dlouhá řeka, aneb, Cesta", ANN, ["aun02"]),
        ("Dlouhá řeka : román", ANN, ["aun02"]),
        ("Dlouhá řeka", Creator("Mary Pebble"), ["aun02"]),
        ("Dlouhá řeka", Creator("Stounová, Anna", id="xx01"), ["aun02"]),
        ("Dlouhá řeka", Creator("Stone, Ann", id="xx9999"), ["aun02"]),
        ("Dlouhá řeka", Creator("Stone, Bob"), []),
        ("Dlouhá řeka", Creator("Stone, Ann", "1955-"), []),
        ("Dlouhá řeka", None, []),
        ("Long river. 2, Delta", ANN, ["aun04"]),
        ("Valleys", ANN, []),
        ("Valleys", Creator("Other, Tom"), []),
        ("Mémoires", Creator("Rey, Paul", id="xx02"), ["aun11"]),
        ("Mémoires", Creator("Rey, Paul", id="xx03"), []),
        ("Lesní zákon", Creator("Česká republika", kind="corporate"), ["kon01", "kon02"]),
        ("Lesní zákon (1995)", Creator("Česko.", kind="corporate"), ["kon01"]),
        ("Lesní zákon (1977)", Creator("Česko", kind="corporate"), []),
        ("Řeka", None, ["unn01"]),
        ("Old hills", ANN, ["aun05"]),
        ("Older hills", ANN, ["aun05"]),
        ("Lost", ANN, []),
        ("Withdrawn", ANN, []),
        ("...", ANN, []),
    ],
)
def test_works(title, creator, expected):
    matches = INDEX.works(title, creator)
    assert sorted(ids(matches)) == expected
    assert all(match.exact for match in matches)


def test_a_match_says_how_it_was_found():
    [match] = INDEX.works("dlouha reka", ANN)
    assert (match.via, match.matched) == ("reference", "Dlouhá řeka")
    assert match.authority.language == "Česky"


def test_headings_are_verbatim_but_for_stray_characters():
    base = INDEX.get("aun01")
    assert base.heading == f"{STONE} $t Long river $7 aun01"
    assert (base.kind, base.notes) == ("name-title", ("The long river.",))


def test_statuses():
    assert INDEX.get("aun05").status == "proposal"
    assert (INDEX.get("aun06").status, INDEX.get("aun06").replaced_by) == ("superseded", "aun05")
    assert INDEX.get("aun07").replaced_by == "aun06"
    assert INDEX.get("nothing") is None


@pytest.mark.parametrize(
    ("title", "creator"),
    [("Dlouhá řeky", ANN), ("Dlouhá řeka a její břehy", ANN), ("Dlouhá řeka", Creator("Stone, Mary Ann"))],
)  # fmt: skip
def test_near_misses_come_only_on_request_and_are_marked(title, creator):
    assert INDEX.works(title, creator) == []
    assert [(m.authority.id, m.exact) for m in INDEX.works(title, creator, near=True)] == [
        ("aun02", False)
    ]


def test_another_author_is_not_even_a_near_miss():
    assert INDEX.works("Dlouhá řeka", Creator("Stone, Bob"), near=True) == []
    assert INDEX.works("Mémoires", Creator("Rey, Paul", "1824-1895"), near=True) == []


def test_a_pseudonym_that_is_another_persons_heading_is_doubtful():
    index = authorities_from(
        [
            authority("xx01", f"100 1# {STONE}", "400 1# $a Pebble, Mary"),
            authority("xx02", "100 1# $a Pebble, Mary"),
            authority("aun01", f"100 1# {STONE} $t Poems"),
        ]
    )
    assert [m.exact for m in index.works("Poems", Creator("Mary Pebble"), near=True)] == [False]


def test_names():
    assert ids(INDEX.names(Creator("Paul Rey"))) == ["xx02", "xx03"]
    assert ids(INDEX.names(Creator("Rey, P.", "1824-"))) == ["xx03"]
    assert [(m.via, m.exact) for m in INDEX.names(Creator("Pebble, Mary"))] == [("reference", True)]
    assert [m.exact for m in INDEX.names(Creator("Stone"))] == [False]
    assert ids(INDEX.names(Creator("Česko", kind="corporate"))) == ["ge01"]


def test_one_among_many_namesakes_is_found_by_his_dates():
    index = authorities_from(
        authority(f"xx{year}", f"100 1# $a Novák, Jan, $d {year}-") for year in range(1700, 2000)
    )
    assert ids(index.names(Creator("J. Novák", "1987-2020"))) == ["xx1987"]
    assert len(index.names(Creator("Jan Novák"))) > 1


@pytest.mark.parametrize(
    ("heading", "form", "same"),
    [(*pair, True) for pair in ONE_PERSON] + [(*pair, False) for pair in TWO_PERSONS[:-1]],
)
def test_the_keys_lose_no_form_of_a_name_and_add_none(heading, form, same):
    index = authorities_from(
        [
            authority("xx01", f"100 1# $a {heading}"),
            authority("aun01", f"100 1# $a {heading} $t Dílo"),
        ]
    )
    assert bool(index.names(Creator(form))) is same
    assert bool(index.works("Dílo", Creator(form))) is same


def test_titles_whoever_wrote_them_and_expressions():
    assert ids(INDEX.works_titled("Long river")) == ["unn01", "aun01", "aun02", "aun03"]
    assert [a.id for a in INDEX.expressions(INDEX.get("aun03"))] == ["aun01", "aun02", "aun03"]
    assert [a.id for a in INDEX.expressions(INDEX.get("kon01"))] == ["kon01"]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (" AUN02 ", ["aun02"]),
        ("aun06", ["aun06", "aun05"]),
        ("stone dlouha reka", ["aun02"]),
        ("Ann Stone", ["xx01", "aun05"]),
        ("stone dlouh", ["aun02"]),
        ("řeky", ["ph01"]),
    ],
)
def test_search(text, first):
    assert [found.id for found in INDEX.search(text)][: len(first)] == first


@given(st.text(max_size=20) | st.text('*?["\t|: ()-AND', max_size=8))
def test_no_text_upsets_a_lookup(text):
    assert not any(match.exact for match in INDEX.works("Valleys", Creator(text), near=True))
    assert INDEX.works(text, Creator("Nobody"), near=True) == []
    assert len(INDEX.search(text, 3)) <= 3


def test_lookups_from_many_threads():
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: ids(INDEX.works("Dlouhá řeka", ANN)), range(200)))
    assert answers == [["aun02"]] * 200


def test_no_records_are_no_authorities_and_a_book_is_refused():
    empty = authorities_from([])
    assert not empty.is_sample and empty.search("Bible") == []
    with pytest.raises(InputError, match=r"b1.*bibliographic"):
        authorities_from([record_from_lines(["001 b1", "100 1# $a A", "245 10 $a B"])])


@pytest.mark.parametrize(
    ("title", "heading"),
    [
        ("Bible", "$a Bible. $l Česky"),
        ("Bible Latinsky Vulgata", "$a Bible. $l Latinsky. $s Vulgata"),
        ("Bible Vulgata", "$a Bible. $l Latinsky. $s Vulgata"),
        ("Bible. Evangelia. Výběr", "$a Bible. $p Evangelia. $l Česky. $k Výběr"),
        ("Treaty on European Union", "$a Treaty on European Union $d (1992 únor 7.). $l Česky"),
        ("Právo. Salon", "$a Právo (noviny). $p Salon"),
    ],
)
def test_versions_and_parts_are_in_the_key(title, heading):
    [match] = sample_authorities().works(title, None)
    assert match.authority.heading.partition(" $7")[0] == heading


def test_a_manuscript_is_a_name_title_record():
    library = Creator("Bibliothèque nationale de France", kind="corporate")
    [match] = sample_authorities().works("Rukopis. Fr. 2810", library)
    assert match.authority.kind == "name-title"


def test_every_sample_record_has_its_own_national_id():
    numbers = [record.fields[0]["7"] for record in sample_records()]
    assert len(set(numbers)) == len(numbers) > 100
    assert all(NATIONAL_ID.fullmatch(n) and sample_authorities().get(n) for n in numbers)
    assert sample_authorities().is_sample


def test_every_real_record_is_found_by_its_own_forms(shared_data):
    records = [entry.record for entry in read_records(shared_data / "authorities.xml")]
    index = authorities_from(records)
    translations = 0
    for record in records:
        found = index.get(record["001"].data)
        creator = None if found.tag == "130" else Creator.from_heading(found.tag, found.subfields)
        if found.kind in ("person", "corporate", "meeting", "place"):
            assert found.id in ids(index.names(creator)), found.heading
        elif found.title_part:
            assert found in index.expressions(found)
            title = " ".join(value for code, value in found.title_part if code != "l")
            assert found.id in ids(index.works(title, creator)), found.heading
        for reference in found.references if found.language else ():
            title = ". ".join(
                bare(v) for code, v in reference if code in ("tnp" if creator else "anp")
            )
            same_language = [
                m for m in index.works(title, creator) if m.authority.language == found.language
            ]
            assert ids(same_language) == [found.id], title
            translations += 1
    assert translations > 80


def test_a_near_miss_among_very_many_titles():
    titles = [f"Kronika {number}" for number in range(400)] + ["Píseň o Rolandovi"]
    index = authorities_from(authority(f"unn{i}0", f"130 #0 $a {t}") for i, t in enumerate(titles))
    assert [m.matched for m in index.works("Píseň o Rollandovi", None, near=True)] == titles[-1:]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Dostojevsky", {"aun1", "aun2"}),
        ("Dostojevský", {"aun1", "aun2"}),
        ("Fyodor Dostoevsky", {"aun1", "aun2"}),
        ("Dostoyevsky Idiot", {"aun1"}),
        ("Běsi Dostojevského", {"aun2"}),
        ("Dostojevsky Hordubal", set()),
    ],
)
def test_search_finds_works_under_another_form_of_the_surname(text, expected):
    name = "$a Dostojevskij, Fedor Michajlovič, $d 1821-1881."
    index = authorities_from(
        [
            authority("aun1", f"100 1# {name} $t Idiot"),
            authority("aun2", f"100 1# {name} $t Besy. $l Česky", f"400 1# {name} $t Běsi"),
        ]
    )
    assert {found.id for found in index.search(text)} == expected
