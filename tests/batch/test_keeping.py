"""What a batch must carry through unharmed, and the folder on Windows."""

from pathlib import Path

from tests.batch.drafts import book, confirmed, fields_in, sheet_rows, write
from tests.drafts import draft
from tests.live.conftest import AUTHORITIES, CATALOGUE, TRANSLATED
from tests.live.servers import NOWHERE, zebra
from titulka.batch.packing import pack_draft, unpack_draft
from titulka.core.decoding import encoding_doubt, with_encoding_doubt
from titulka.core.fields import record_from_lines
from titulka.formats import dumps


def test_holdings_and_deletion_stubs_pass_through(run, tmp_path, out):
    holdings = record_from_lines(["LDR 00000nx  a22000001n 4500", "001 h1", "852 0# $a ABA001"])
    stub = record_from_lines(["LDR 00000dam a2200000 i 4500", "001 gone"])
    source = write(tmp_path / "in.xml", [holdings, book("b1"), stub])
    result = run("batch", source, "--out", out)
    assert "Unchanged     3" in result.stdout and "finds an error" not in result.stderr
    assert fields_in(out / "records.xml") == fields_in(source)
    assert sheet_rows(out / "review.xlsx") == []


def test_a_changed_record_keeps_its_aleph_system_number(run, tmp_path, out):
    source = tmp_path / "in.txt"
    source.write_bytes(dumps([confirmed("a")], "aleph").replace(b"000000001", b"000777121"))
    assert "overwrite" not in run("batch", source, "--out", out).stderr
    lines = (out / "records.txt").read_text("utf-8").splitlines()
    assert {line[:9] for line in lines if line} == {"000777121"} and any(" 240" in x for x in lines)


def test_made_up_system_numbers_are_warned_of(run, drafts, out):
    assert "overwrite" in run("batch", drafts, "--out", out, "--to", "aleph").stderr
    assert "overwrite" in (out / "report.html").read_text("utf-8")


def test_a_doubt_about_the_encoding_is_stored_with_the_draft():
    assert (
        encoding_doubt(unpack_draft(pack_draft(with_encoding_doubt(book("a"), "Which?"))))
        == "Which?"
    )


def test_the_folder_is_known_without_its_lock_file_and_database(run, drafts, done):
    for name in ("lock", "batch.sqlite"):  # on Windows the lock's file goes when it is released
        (done / "state" / name).unlink(missing_ok=True)
    assert run("batch", drafts, "--out", done).exit_code == 0


def test_an_output_that_is_open_elsewhere_asks_to_be_closed(run, drafts, done, monkeypatch):
    def in_use(*_):
        error = PermissionError(13, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(Path, "replace", in_use)
    result = run("batch", drafts, "--out", done)
    assert result.exit_code == 2 and "Close the file" in result.stderr


def test_live_sources_are_asked_unless_offline_and_a_dead_one_is_named(run, tmp_path, monkeypatch):
    source = write(tmp_path / "in.xml", [draft("Dlouhá řeka", TRANSLATED, number="a")])
    monkeypatch.setenv("TITULKA_LIVE", "nkp")
    monkeypatch.setenv("TITULKA_LIVE_TIMEOUT", "60")
    monkeypatch.setenv("TITULKA_WIKIDATA_URL", f"http://{NOWHERE}/")
    (tmp_path / "zebra").mkdir()
    with zebra(
        tmp_path / "zebra", {"AUT-UTF": AUTHORITIES[:3], "SKC-UTF": CATALOGUE[:1]}
    ) as address:
        monkeypatch.setenv("TITULKA_Z3950_URL", address)
        run("batch", source, "--out", tmp_path / "offline", "--offline")
        run("batch", source, "--out", tmp_path / "live")
    heading = "240 10 $a Long river. $l Česky $7 aun2024000002"
    assert heading in fields_in(tmp_path / "live" / "records.xml")["a"]
    assert heading not in fields_in(tmp_path / "offline" / "records.xml")["a"]
    monkeypatch.setenv("TITULKA_Z3950_URL", NOWHERE)
    assert run("batch", source, "--out", tmp_path / "dead").stderr.count("gave no answer") == 1
