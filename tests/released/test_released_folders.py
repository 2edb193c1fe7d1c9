"""What release 0.1.0 saved opens whole; make_folders.py says how it was made."""

import io
import os
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.batch.drafts import fields_in
from tests.web.books import answered
from tests.web.conftest import serving  # noqa: F401
from titulka.batch import Batch, Decision
from titulka.core.errors import StorageError
from titulka.core.fields import record_from_lines
from titulka.pipeline import Session
from titulka.settings import load_settings

OLD_765 = "765 0# $t Peste"


@pytest.fixture(autouse=True)
def released(tmp_path, monkeypatch, home):
    with zipfile.ZipFile(Path(__file__).with_name("0.1.0.zip")) as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TITULKA_HOME", str(tmp_path / "home"))


@pytest.mark.parametrize(
    ("title", "uniform"),
    [("Vyhnanství", "240 10 $a Exil. $l Česky $7 aun2000000001"), ("Rub", "240 10 $a Envers. $l Česky")],
)  # fmt: skip
def test_settings_and_indexes_are_used(title, uniform):
    settings = load_settings()
    assert (settings.lang, settings.sigla, settings.rules) == (
        "cs",
        "ABA001",
        {"id-missing": "off"},
    )
    lines = ["041 1# $a cze $h fre", "100 1# $a Morel, Albert $4 aut", f"245 10 $a {title}"]
    (proposal,) = Session.open(settings).suggest(record_from_lines(lines)).proposals
    assert proposal.field == uniform


def test_decisions_give_the_same_records_but_for_the_title_that_was_lost(run):
    before = fields_in("batch/records.txt")
    assert run("batch", "apply", "batch").exit_code == 0
    assert fields_in("batch/records.txt") == before | {"damaging": [*before["damaging"], OLD_765]}
    with Batch.open("batch", load_settings()) as batch:
        # The sheet had been filled in for this record, and not applied.
        assert batch.record(5).items[1].decision.verdict == "reject"
        assert [page.text for page in batch.pages(5)] == ["Albert Morel\nMOR"]
        assert [record.label for record in batch.records(None, errors=True)] == ["open", "faulty"]


@pytest.mark.parametrize("more", [[], ["--restart"]])
def test_the_batch_goes_on_under_the_new_default_of_model_for(run, more):
    result = run("batch", "drafts.txt", "--out", "batch", "--pages", "pages", *more)
    assert result.exit_code == 0, result.stderr
    records = fields_in("batch/records.txt")
    assert OLD_765 not in records["accepted"] and "240 10 $a Chute. $l Česky" in records["edited"]


@pytest.mark.parametrize(("name", "value"), [("model_for", "needed"), ("original_labels", "true")])
def test_a_setting_that_she_has_changed_stops_it(run, monkeypatch, name, value):
    monkeypatch.setenv(f"TITULKA_{name.upper()}", value)
    result = run("batch", "drafts.txt", "--out", "batch", "--pages", "pages")
    assert result.exit_code == 2 and name in result.stderr


def test_a_changed_record_gets_its_aleph_system_number_back(run):
    assert "000000001 24010" in Path("aleph-batch/records.txt").read_text("utf-8")
    assert "000777121 24010 L $$aPeste." in run("batch", "export", "aleph-batch").stdout


def test_a_batch_on_a_read_only_disk_is_read_and_left_as_it_is(monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # the tests may run as root
    with Batch.open("batch", load_settings()) as batch:
        batch.export(file := io.BytesIO())
        with pytest.raises(StorageError):
            batch.decide(5, {batch.record(5).items[1].key: Decision(verdict="accept")})
    assert b"$a Chute." in file.getvalue()
    with closing(sqlite3.connect("batch/state/batch.sqlite")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)


def test_an_uploaded_batch_is_reviewed_in_the_web_app(serving):  # noqa: F811
    with serving() as client:
        (batch,) = answered(client.get("/ui/batches"))
        path = f"/ui/batches/{batch['id']}/records"
        for number, action in ((2, {"kind": "accept", "positions": [1]}), (3, {"kind": "original", "text": "La Chute"})):  # fmt: skip
            action["version"] = answered(client.get(f"{path}/{number}"))["version"]
            record = answered(client.post(f"{path}/{number}/actions", json=action))
            assert record["status"] == "decided"
