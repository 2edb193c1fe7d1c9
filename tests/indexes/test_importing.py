import gzip
import json
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

from tests.indexes.made_up import authority, person, saved, translation
from titulka.core.errors import InputError, StorageError
from titulka.core.lookup import Creator
from titulka.formats import dumps
from titulka.indexes import index_status, open_authorities, open_precedents
from titulka.indexes.folder import index_path, sole_builder
from titulka.indexes.importing import import_records


def held(home):
    return [found.id for found in open_authorities(home).search("jan", 100)]


@pytest.fixture
def imported(run, tmp_path):
    assert (
        run("authority", "import", saved(tmp_path / "first.xml", [person(1), person(2)])).exit_code
        == 0
    )


def test_the_sample_serves_until_an_import_and_says_so(run, home):
    result = run("authority", "search", "kalevala")
    assert result.stdout == "130 #0 $a Kalevala. $l Česky $7 unn2006374988\n"
    assert "titulka authority update" in result.stderr
    assert "catalogue import" in run("catalogue", "status").stdout
    assert open_precedents(home) is None
    assert [status.imported for status in index_status(home)] == [False, False]
    assert not list(home.iterdir())


@pytest.mark.parametrize("format", ["marcxml", "iso2709", "line"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_format_from_standard_input(run, home, format, pack):
    result = run("authority", "import", "-", input=pack(dumps([person(1, "Žák")], format)))
    assert result.exit_code == 0
    assert open_authorities(home).get("xx0001").heading == "$a Žák, Jan $7 xx0001"
    assert run("authority", "search", "zak").stderr == ""


def test_more_files_add_and_replace_by_id(run, home, tmp_path, imported):
    before = open_authorities(home)
    run("authority", "import", saved(tmp_path / "more.xml", [person(2, "Jiný"), person(3)]))
    after = open_authorities(home)
    assert sorted(held(home)) == ["xx0001", "xx0002", "xx0003"]
    assert after.names(Creator("Jan Autor2")) == after.search("Autor2") == []
    assert after.search("jiny")[0].id == "xx0002"
    assert before.search("Autor2")[0].id == "xx0002"
    assert json.loads(run("authority", "status", "--json").stdout)["records"] == 3
    run("authority", "import", "--replace", saved(tmp_path / "new.xml", [person(4)]))
    assert held(home) == ["xx0004"]


def test_a_large_file_goes_through_the_workers(home, tmp_path):
    path = saved(tmp_path / "many.xml", [person(number % 4100) for number in range(4200)])
    outcome = import_records(home, "authorities", [path])
    assert (outcome.read, outcome.total) == (4200, 4100)
    assert [len(open_authorities(home).search(f"autor{n}")) for n in (7, 4099)] == [1, 1]


def test_unusable_records_are_named_and_the_rest_kept(run, home, tmp_path):
    records = [person(1), authority("xx0002", "670 ## $a Zdroj"), translation("b1", "A", "B")]
    result = run("authority", "import", saved(tmp_path / "mixed.xml", records))
    assert result.exit_code == 1
    assert "xx0002 was left out: it has no heading" in result.stderr
    assert "b1 was left out: it is a bibliographic record" in result.stderr
    assert held(home) == ["xx0001"]


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"<html>Not found</html>",
        dumps([translation("b1", "A", "B")], "marcxml"),
        dumps([person(8), person(9)], "marcxml")[:-60],
        gzip.compress(dumps(map(person, range(10, 900)), "marcxml"))[:-900],
    ],
    ids=["empty", "html", "books", "cut", "cut gzip"],
)
def test_a_bad_file_replaces_nothing(run, home, tmp_path, imported, data):
    (tmp_path / "bad").write_bytes(data)
    result = run(
        "authority",
        "import",
        "--replace",
        saved(tmp_path / "good.xml", [person(5)]),
        tmp_path / "bad",
    )
    assert result.exit_code == 2 and "bad" in result.stderr
    assert held(home) == ["xx0001", "xx0002"]


def test_a_killed_import_leaves_the_old_index_and_no_obstacle(run, home, tmp_path, imported):
    path = saved(tmp_path / "more.xml", [person(3)])
    script = (
        "import os, sys, pathlib; from titulka.indexes.importing import import_records; "
        "import_records(pathlib.Path(sys.argv[1]), 'authorities', sys.argv[2:], progress=lambda *_: os._exit(9))"
    )
    assert subprocess.run([sys.executable, "-c", script, home, path], check=False).returncode == 9
    assert held(home) == ["xx0001", "xx0002"]
    assert run("authority", "import", path).exit_code == 0
    assert len(held(home)) == 3
    assert not list(home.rglob("*.building"))


def test_a_full_disk_is_explained(run, home, tmp_path, imported, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr("titulka.indexes.store.Writer.finish", full)
    result = run("authority", "import", saved(tmp_path / "more.xml", [person(3)]))
    assert result.exit_code == 2 and "disk is full). The old index is unchanged" in result.stderr
    assert held(home) == ["xx0001", "xx0002"]


def test_a_second_builder_is_turned_away(run, home, tmp_path):
    with sole_builder(home, "authorities"):
        result = run("authority", "import", saved(tmp_path / "a.xml", [person(1)]))
    assert result.exit_code == 2 and "Another run" in result.stderr


def test_an_index_can_be_opened_at_any_moment_of_its_first_and_later_builds(home):
    data = dumps(map(person, range(1, 6)), "marcxml")

    def build():
        for _ in range(8):
            with suppress(StorageError):  # the other builder's turn
                import_records(home, "authorities", [data])

    with ThreadPoolExecutor(2) as pool:
        builders = [pool.submit(build) for _ in range(2)]
        while not all(builder.done() for builder in builders):
            index = open_authorities(home)
            assert index.is_sample or index.get("xx0005")
    assert [builder.result() for builder in builders] == [None, None]
    assert index_status(home)[0].records == 5


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"001 xx0009\n100 1# $a T\xe9ri\n670 ## $a Zdroj\n", "encoding is uncertain"),
        (dumps([authority("xx0009", "100 ## $a 20020115aczey0103    ba")], "marcxml"), "UNIMARC"),
    ],
)
def test_a_heading_that_may_be_garbled_stays_out(home, data, cause):
    with pytest.raises(InputError, match=cause):
        import_records(home, "authorities", [data])


def test_a_newer_index_is_refused(run, home, tmp_path, imported):
    with closing(sqlite3.connect(index_path(home, "authorities"))) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(StorageError, match="newer Titulka"):
        open_authorities(home)
    assert "newer Titulka" in run("authority", "import", tmp_path / "first.xml").stderr


def test_a_damaged_index_says_how_to_mend_it(run, home, tmp_path, imported):
    index_path(home, "authorities").write_bytes(b"rubbish" * 999)
    result = run("authority", "search", "jan")
    assert result.exit_code == 2 and "--replace" in result.stderr
    assert run("authority", "import", "--replace", tmp_path / "first.xml").exit_code == 0
    assert len(held(home)) == 2


def test_a_data_folder_with_awkward_characters(tmp_path):
    home = tmp_path / "Šťastná #1 100% [x]"
    for number in (1, 2):
        import_records(home, "authorities", [dumps([person(number)], "marcxml")])
    assert held(home) == ["xx0001", "xx0002"]


def test_search_shows_proposals_and_replacements(run, tmp_path):
    records = [
        authority("unn0001", "130 #0 $a Edda", "430 #0 $a Starší Edda", "900 ## $a N-NÁVRH"),
        authority("unn0002", "130 #0 $a Eda", "682 ## $i duplicita $7 unn0001"),
    ]
    run("authority", "import", saved(tmp_path / "a.xml", records))
    assert run("authority", "search", "unn0002").stdout.splitlines() == [
        "130 #0 $a Eda $7 unn0002",
        "    superseded by unn0001",
        "130 #0 $a Edda $7 unn0001",
        "    NÁVRH: a proposal, not yet approved",
        "    see from: $a Starší Edda",
    ]
    assert json.loads(run("authority", "search", "eda", "--json").stdout)["id"] == "unn0001"
    assert "nic nenašlo" in run("authority", "search", "xyz", "--lang", "cs").stderr


def test_a_corrected_record_withdraws_its_precedent(run, home, tmp_path):
    records = [translation("b1", "Řeka", "River"), translation("b2", "Kopce", "Hills")]
    assert run("catalogue", "import", saved(tmp_path / "a.mrc", records, "iso2709")).exit_code == 0
    assert open_precedents(home).find("Řeka", Creator("Ann Stone"), "cze")[0].record_id == "b1"
    records[0].remove_fields("240")
    run("catalogue", "import", saved(tmp_path / "b.xml", records[:1]))
    assert open_precedents(home).find("Řeka", Creator("Ann Stone"), "cze") == []
    assert "Precedents: 1 record," in run("catalogue", "status").stdout


def test_real_files_import_whole(run, shared_data):
    result = run("authority", "import", shared_data / "authorities.xml")
    assert result.exit_code == 0 and "935 records" in result.stdout
    assert run("catalogue", "import", shared_data / "bibliographic.xml").exit_code == 0
    assert run("catalogue", "import", shared_data / "authorities.xml").exit_code == 2
