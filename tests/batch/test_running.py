import gzip
import json
import sqlite3
from contextlib import closing
from datetime import date
from itertools import islice

import pymarc
import pytest
from filelock import FileLock

from benchmarks.books import generated
from tests.batch.drafts import (
    MERGED_240,
    VERSO,
    asking,
    book,
    confirmed,
    fields_in,
    labels_in,
    suggestions_in,
    write,
)
from titulka.batch import files, outputs
from titulka.formats import OUTPUT_FORMATS, dumps, writer_for
from titulka.pipeline import Session

LABELS = ["plain", "sure", "asks", "redundant"]


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_records_come_out_as_suggest_gives_them_in_the_format_of_the_input(
    run, tmp_path, out, format
):
    source = write(tmp_path / "in", islice(generated(), 40), format)
    assert run("batch", source, "--out", out).exit_code == 0
    written = (out / f"records{writer_for(format).suffix}").read_bytes()
    assert written == run("suggest", source, "--to", format).stdout_bytes != source.read_bytes()
    assert (out / "suggestions.jsonl").read_text("utf-8") == run(
        "suggest", source, "--to", "json"
    ).stdout
    for other in ("iso2709", "line"):
        exported = run("batch", "export", out, "--to", other).stdout_bytes
        assert exported == run("suggest", source, "--to", other).stdout_bytes


def test_real_records_all_come_through(run, shared_data, out):
    source = shared_data / "bibliographic.xml"
    assert run("batch", source, "--out", out).exit_code == 0
    assert labels_in(out / "records.xml") == labels_in(source)


def test_the_summary_counts_and_names_the_files(run, drafts, out):
    result = run("batch", drafts, "--out", out, "--lang", "cs")
    assert "drafts.xml: 4 záznamy" in result.stdout
    assert str(out / "review.xlsx") in result.stdout
    status = json.loads(run("batch", "status", out, "--json").stdout)
    assert {k: v for k, v in status["statuses"].items() if v} == {
        "review": 2,
        "merged": 1,
        "unchanged": 1,
    }


def test_outputs_are_the_same_when_workers_write_them(run, drafts, done, tmp_path, monkeypatch):
    monkeypatch.setattr(outputs, "_MANY_RECORDS", 1)
    run("batch", drafts, "--out", tmp_path / "other")
    for name in ("records.xml", "suggestions.jsonl", "report.html"):
        assert (tmp_path / "other" / name).read_bytes() == (done / name).read_bytes()


def test_standard_input(run, drafts, out):
    assert run("batch", "-", "--out", out, input=drafts.read_bytes()).exit_code == 0
    assert labels_in(out / "records.xml") == LABELS


def test_unreadable_input_is_set_aside_as_it_came(run, tmp_path, out):
    first, second, third = (dumps([confirmed(label)], "iso2709") for label in "abc")
    broken = second[:30] + b"??" + second[32:]
    (source := tmp_path / "in.mrc").write_bytes(first + broken + third)
    result = run("batch", source, "--out", out)
    assert result.exit_code == 1
    assert labels_in(out / "records.mrc") == ["a", "c"]
    assert (out / "unreadable.mrc").read_bytes() == broken
    assert "record 2" in result.stderr and "record 2" in (out / "problems.txt").read_text("utf-8")


def test_a_file_that_breaks_off_gives_what_was_before(run, tmp_path, out):
    packed = gzip.compress(dumps(islice(generated(), 60), "iso2709"))
    (source := tmp_path / "in.gz").write_bytes(packed[: len(packed) // 2])
    result = run("batch", source, "--out", out)
    assert result.exit_code == 1 and "cut short or damaged" in result.stderr
    assert 10 < len(labels_in(out / "records.mrc")) < 60


def test_a_record_on_which_the_pipeline_fails_is_passed_on(run, drafts, out, monkeypatch):
    suggest = Session.suggest

    def fragile(self, draft, pages=(), *, label=None):
        return 1 / 0 if label == "sure" else suggest(self, draft, pages, label=label)

    monkeypatch.setattr(Session, "suggest", fragile)
    result = run("batch", drafts, "--out", out)
    assert result.exit_code == 1 and "sure: The record could not be processed" in result.stderr
    assert labels_in(out / "records.xml") == [s["record"] for s in suggestions_in(out)] == LABELS
    assert fields_in(out / "records.xml")["sure"] == fields_in(drafts)["sure"]


def test_records_too_long_for_iso_2709_are_kept_in_xml(run, tmp_path, out):
    notes = ["520 ## $a " + "x" * 9000] * 11
    room = 99_999 - len(dumps([confirmed("full", *notes)], "iso2709")) - 20
    full = confirmed("full", *notes, "520 ## $a " + "y" * room)
    source = write(
        tmp_path / "in.xml", [book("huge", "520 ## $a " + "x" * 10_000), full, book("last")]
    )
    assert run("batch", source, "--out", out, "--to", "iso2709").exit_code == 1
    read = list(pymarc.MARCReader((out / "records.mrc").read_bytes()))
    assert [record["001"].data for record in read] == ["full", "last"] and "240" not in read[0]
    kept = fields_in(out / "too-long.xml")
    assert list(kept) == ["huge", "full"] and MERGED_240 in kept["full"]
    assert "It is in too-long.xml, not in records.mrc" in (out / "report.html").read_text("utf-8")


def test_883_goes_on_changed_records_only_and_once(run, drafts, out, tmp_path, monkeypatch):
    monkeypatch.setenv("TITULKA_SIGLA", "BOA001")
    run("batch", drafts, "--out", out, "--provenance")
    run("batch", out / "records.xml", "--out", tmp_path / "again", "--provenance")
    written = fields_in(tmp_path / "again" / "records.xml")
    stamps = {label: [f for f in lines if f.startswith("883")] for label, lines in written.items()}
    assert not stamps["plain"] and not stamps["asks"]
    (stamp,) = stamps["sure"]
    assert stamp.startswith("883 0# $a Titulka ")
    assert stamp.endswith(f"(240) $d {date.today():%Y%m%d} $q BOA001")


def test_a_finished_batch_is_not_worked_on_again(run, drafts, done, monkeypatch):
    before = (done / "records.xml").read_bytes()
    (done / "records.xml").unlink()
    monkeypatch.delattr(Session, "suggest")
    assert run("batch", drafts, "--out", done).exit_code == 0
    assert (done / "records.xml").read_bytes() == before


@pytest.mark.parametrize("change", ["the input file", "the pages", "relationship_labels", "--to"])
def test_a_change_is_noticed_and_restart_takes_it(run, drafts, out, tmp_path, monkeypatch, change):
    (pages := tmp_path / "pages").mkdir()
    (pages / "asks.txt").write_text(VERSO, "utf-8")
    command = ["batch", drafts, "--out", out, "--pages", pages]
    run(*command)
    before = (out / "records.xml").read_bytes()
    if change == "the input file":
        write(drafts, [asking("asks")])
    elif change == "the pages":
        (pages / "asks.txt").write_text(VERSO.replace("Peste", "Chute"), "utf-8")
    elif change == "--to":
        command += ["--to", "mrk"]
    else:
        monkeypatch.setenv("TITULKA_RELATIONSHIP_LABELS", "1")
    refused = run(*command)
    assert refused.exit_code == 2 and change in refused.stderr
    assert (out / "records.xml").read_bytes() == before
    assert run(*command, "--restart").exit_code == 0
    (written,) = out.glob("records.*")
    assert labels_in(written) == labels_in(drafts)


def test_a_second_run_on_the_folder_is_refused(run, drafts, done, monkeypatch):
    monkeypatch.setattr(files, "_LOCK_SECONDS", 0)
    with FileLock(done / "state" / "lock"):
        for result in (run("batch", drafts, "--out", done), run("batch", "apply", done)):
            assert result.exit_code == 2 and "Another run" in result.stderr


def test_a_newer_or_damaged_folder_is_refused(run, drafts, done):
    with closing(sqlite3.connect(done / files.DATABASE)) as database:
        database.execute("PRAGMA user_version = 99")
    assert "needs a newer Titulka" in run("batch", drafts, "--out", done, "--restart").stderr
    (done / files.DATABASE).write_bytes(b"x" * 5000)
    assert "is damaged" in run("batch", "apply", done).stderr
    (done / files.DATABASE).unlink()
    assert run("batch", drafts, "--out", done).exit_code == 0


def test_the_users_own_files_are_not_overwritten(run, drafts, done, tmp_path):
    assert (
        "would overwrite" in run("batch", done / "records.xml", "--out", done, "--restart").stderr
    )
    (tmp_path / "report.html").write_text("mine", "utf-8")
    assert "would overwrite" in run("batch", drafts, "--out", tmp_path).stderr


def test_unusable_arguments_leave_no_folder(run, drafts, out, tmp_path):
    (empty := tmp_path / "empty").touch()
    for arguments in (
        [tmp_path / "none"],
        [empty],
        [drafts, "--pages", empty],
        [drafts, "--requests"],
    ):
        assert run("batch", *arguments, "--out", out).exit_code == 2
    assert "not a batch folder" in run("batch", "apply", out).stderr
    assert not out.exists()
