import csv
import io
import re
import shutil
import zipfile
from threading import Event
from xml.sax.saxutils import escape

import pytest
from openpyxl import load_workbook

from tests.batch.drafts import (
    MERGED_240,
    VERSO,
    asking,
    book,
    fields_in,
    mark,
    proposing,
    sheet_rows,
    write,
)
from tests.web.books import RIVER, import_two_rivers
from titulka.batch import Batch, Decision, Job, refresh_outputs, run_batch, sheet
from titulka.core.errors import InputError
from titulka.formats import read_records
from titulka.settings import load_settings

OLD_765 = "765 0# $t Peste"


def records(out):
    return fields_in(out / "records.xml")


@pytest.mark.parametrize(
    ("accept", "edit"), [("accept", "Edit "), ("Přijmout", "upravit"), ("prijmout", "EDIT")]
)
def test_decisions_are_merged_and_outlive_a_rerun(run, drafts, done, accept, edit):
    mark(done / "review.xlsx", redundant=accept, asks=(edit, "240 10 $aPeste.\u00a0$lČesky"))
    marked = (done / "review.xlsx").read_bytes()
    result = run("batch", "apply", done)
    assert result.exit_code == 0 and "accepted 1, edited 1, rejected 0" in result.stdout
    merged = records(done)
    assert MERGED_240 in merged["asks"] and OLD_765 not in merged["redundant"]
    for command in (["apply", done], [drafts, "--out", done], [drafts, "--out", done, "--restart"]):
        assert "Reviewed      2" in run("batch", *command).stdout
        assert records(done) == merged
    assert [path.read_bytes() for path in done.glob("*.xlsx")] == [marked]


def test_an_edit_replaces_a_field_that_a_record_has_only_one_of(run, done):
    title = "245 10 $a Jiný název"
    mark(done / "review.xlsx", asks=("edit", f"{MERGED_240}\n{title}"))
    assert run("batch", "apply", done).exit_code == 0
    assert [line for line in records(done)["asks"] if line.startswith("245")] == [title]


def test_a_decision_can_be_changed_and_withdrawn(run, done):
    for said, kept, status in (
        ("accept", False, "Reviewed"),
        ("zamítnout", True, "Reviewed"),
        (None, True, "To review     2"),
    ):
        mark(done / "review.xlsx", redundant=said)
        assert status in run("batch", "apply", done).stdout
        assert (OLD_765 in records(done)["redundant"]) == kept


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        ("maybe", "is not a decision"),
        ("accept", "No field is proposed"),
        ("edit", "needs an edited field"),
        ((None, MERGED_240), "the decision is missing"),
        (("accept", MERGED_240), 'the decision is "accept"'),
        (("edit", "Peste"), "is not a MARC field"),
        (("edit", "204 10 $a Peste"), "204 cannot be written"),
        (("edit", "240 1x $a Peste"), "invalid indicator"),
        (("edit", "240 10 $a La Peste. $l Česky"), "The checker reports an error"),
        (("edit", "740 02 $a Déšť\n740 02 $a Déšť"), "twice"),
    ],
)
def test_a_bad_row_is_named_and_the_good_ones_are_merged(run, done, said, cause):
    before = records(done)
    mark(done / "review.xlsx", asks=said, redundant="accept")
    result = run("batch", "apply", done)
    assert result.exit_code == 1
    assert "review.xlsx, row 2, record asks: " in result.stderr and cause in result.stderr
    assert records(done)["asks"] == before["asks"] and OLD_765 not in records(done)["redundant"]


@pytest.mark.parametrize("columns", [10, 7])
def test_rows_may_be_sorted_but_not_torn_from_their_keys(run, tmp_path, out, columns):
    run("batch", write(tmp_path / "in.xml", [proposing("a"), proposing("b")]), "--out", out)
    mark(out / "review.xlsx", a="accept")
    workbook = load_workbook(out / "review.xlsx")
    for upper, lower in list(zip(workbook.active[2], workbook.active[3], strict=True))[:columns]:
        upper.value, lower.value = lower.value, upper.value
    workbook.active.insert_cols(1)
    workbook.save(out / "review.xlsx")
    result = run("batch", "apply", out)
    assert OLD_765 in records(out)["b"]
    assert (
        (OLD_765 in records(out)["a"]) == ("only some columns" in result.stderr) == (columns == 7)
    )


def test_record_text_is_never_a_formula(run, tmp_path, out):
    source = write(
        tmp_path / "in.xml", [asking("=1+1", title="=SUM(A1)"), asking("#N/A"), asking("007")]
    )
    run("batch", source, "--out", out)
    rows = list(load_workbook(out / "review.xlsx").active.iter_rows(min_row=2))
    assert [row[0].value for row in rows] == ["=1+1", "#N/A", "007"]
    assert {cell.data_type for row in rows for cell in row if cell.value} == {"s"}


def test_new_points_go_on_a_new_sheet_and_outdated_marks_are_refused(run, drafts, done):
    mark(done / "review.xlsx", redundant="accept")
    write(
        drafts, [book("plain"), asking("new"), asking("asks"), proposing("redundant", title="Pád")]
    )
    assert "stays as it is" in run("batch", drafts, "--out", done, "--restart").stderr
    assert [row["Record"] for row in sheet_rows(done / "review-2.xlsx")] == ["new", "redundant"]
    mark(done / "review-2.xlsx", new=("edit", MERGED_240))
    assert "no such proposal" in run("batch", "apply", done).stderr
    assert MERGED_240 in records(done)["new"] and OLD_765 in records(done)["redundant"]


def test_a_sheet_that_is_open_is_left_alone(run, drafts, done):
    (done / "~$review.xlsx").touch()
    assert "stays as it is" in run("batch", drafts, "--out", done).stderr


def test_a_long_sheet_is_split(run, drafts, out, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_ROWS", 1)
    run("batch", drafts, "--out", out)
    assert [len(sheet_rows(path)) for path in sheet.sheet_paths(out)] == [1, 1]


def test_a_copy_of_the_sheet_is_not_undone_by_the_blank_original(run, done, tmp_path):
    copy = shutil.copy(done / "review.xlsx", tmp_path)
    mark(copy, redundant="accept")
    run("batch", "apply", done, "--sheet", copy)
    run("batch", "apply", done)
    assert OLD_765 not in records(done)["redundant"]


def test_a_newer_or_damaged_sheet_is_refused(run, done):
    workbook = load_workbook(done / "review.xlsx")
    workbook.properties.identifier = "titulka-review/2"
    workbook.save(done / "review.xlsx")
    assert "needs a newer Titulka" in run("batch", "apply", done).stderr
    (done / "review.xlsx").write_bytes(b"PK")
    result = run("batch", "apply", done)
    assert result.exit_code == 2 and "Cannot read the sheet" in result.stderr


def test_the_queue_and_the_sheet_share_one_store(run, done):
    mark(done / "review.xlsx", redundant="reject")
    run("batch", "apply", done)
    with Batch.open(done, load_settings()) as batch:
        assert [record.label for record in batch.records()] == ["asks"]
        (record,) = batch.records("decided")
        added, removal = record.items
        assert removal.decision.verdict == "reject"
        batch.decide(record.number, {added.key: Decision(verdict="reject")})
        batch.decide(record.number, {added.key: None, removal.key: Decision(verdict="accept")})
        with pytest.raises(InputError, match="no such proposal"):
            batch.decide(3, {removal.key: Decision(verdict="accept")})
        refresh_outputs(batch)
    assert OLD_765 not in records(done)["redundant"]
    run("batch", "apply", done)
    assert OLD_765 not in records(done)["redundant"] and MERGED_240 in records(done)["redundant"]


def test_a_program_runs_stops_resumes_pages_and_exports(tmp_path, out):
    source = write(tmp_path / "in.mrc", [*map(proposing, "abc"), *map(book, range(300))], "iso2709")
    (tmp_path / "pages").mkdir()
    (tmp_path / "pages" / "b.txt").write_text(VERSO, "utf-8")
    job, settings, stop, seen = Job(source, out, tmp_path / "pages"), load_settings(), Event(), []

    stopped = run_batch(
        job, settings, progress=lambda p: p.stage == "records" and stop.set(), stop=stop
    )
    assert not stopped.complete and 0 < stopped.records < 303
    with Batch.open(out, settings) as batch, pytest.raises(InputError, match="unfinished"):
        batch.export(io.BytesIO())
    assert run_batch(job, settings, progress=seen.append).records == 303
    assert [(p.done, p.total) for p in seen if p.stage == "records"][-1] == (303, 303)

    with Batch.open(out, settings) as batch:
        assert [record.label for record in batch.records(after=1, limit=1)] == ["b"]
        assert [record.label for record in batch.records(offset=2)] == ["c"]
        assert (
            batch.record(2).draft["765"]["t"] == "Peste"
            and batch.record(4).draft["001"].data == "0"
        )
        assert [page.text for page in batch.pages(2)] == [VERSO.strip()]
        assert batch.export(file := io.BytesIO(), "aleph", changed_only=True) == []
    assert [entry.label for entry in read_records(file.getvalue())] == ["a", "b", "c"]


def test_a_confirmed_field_can_be_rejected(run, done):
    with Batch.open(done, load_settings()) as batch:
        (record,) = batch.records("merged")
        key = record.items[0].key
        assert batch.decide(record.number, {key: Decision(verdict="reject")}).status == "decided"
        run("batch", "--lang", "cs", "apply", done)
        assert MERGED_240 not in records(done)["sure"]
        assert batch.decide(record.number, {key: None}).status == "merged"


def test_a_removal_whose_replacement_is_rejected_is_reported_and_not_made(run, done):
    with Batch.open(done, load_settings()) as batch:
        batch.decide(4, {batch.record(4).items[0].key: Decision(verdict="reject")})
    mark(done / "review.xlsx", redundant="accept")
    assert "redundant: The 765 stays" in run("batch", "apply", done).stderr
    assert OLD_765 in records(done)["redundant"]


def test_a_choice_is_marked_by_its_number_and_changed_like_any_mark(run, tmp_path, out):
    import_two_rivers(run, tmp_path)
    (tmp_path / "in.txt").write_text(RIVER, "utf-8")
    run("batch", tmp_path / "in.txt", "--out", out, "--to", "marcxml")
    (row,) = sheet_rows(out / "review.xlsx")
    offered = re.findall(r"(?m)^(\d)\. .*(aun\d+)", row["Question"])
    assert len(offered) == 2 and "rests on: " in row["Reason and evidence"]
    for number, authority_id in (*reversed(offered), (None, "")):
        mark(out / "review.xlsx", r1=number and int(number))
        assert run("batch", "apply", out).exit_code == 0
        assert (
            "".join(line[-13:] for line in records(out)["r1"] if line[:3] == "240") == authority_id
        )
    assert '"choices":[["1. 240' in (out / "report.html").read_text("utf-8")


def as_ods(rows):
    def cell(text):
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in text.split("\n"))
        return f"<table:table-cell>{lines}</table:table-cell>"

    blanks = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}{blanks}</table:table-row>" for row in rows)  # fmt: skip
    body += f'<table:table-row table:number-rows-repeated="1048000">{blanks}</table:table-row>'
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("table", "text"))  # fmt: skip
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<table:table {spaces}>{body}</table:table>")
    return file.getvalue()


def as_csv(rows, delimiter, encoding):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("review.ods", as_ods),
        ("review.csv", lambda rows: as_csv(rows, ";", "cp1250")),
        ("review.csv", lambda rows: as_csv(rows, ",", "utf-8-sig")),
        ("review.txt", lambda rows: as_csv(rows, "\t", "utf-16")),
    ],
)
def test_a_sheet_saved_in_another_form_is_read(run, done, name, saved):
    mark(copy := shutil.copy(done / "review.xlsx", done / "review - kopie.xlsx"), redundant="přijmout", asks=("upravit", MERGED_240))  # fmt: skip
    rows = load_workbook(copy).active.iter_rows(values_only=True)
    (done / name).write_bytes(saved([[cell or "" for cell in row] for row in rows]))
    result = run("batch", "apply", done)
    assert result.exit_code == 0 and "review - kopie.xlsx was not read" in result.stderr
    assert MERGED_240 in records(done)["asks"] and OLD_765 not in records(done)["redundant"]


def test_a_sheet_in_a_form_that_cannot_be_read_says_how_to_save_it(run, done):
    (done / "review.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    result = run("batch", "apply", done)
    assert result.exit_code == 2 and "Save it as .xlsx" in result.stderr


def test_errors_are_counted_wherever_records_are_handed_over(run, done):
    assert "finds an error: 1." in run("batch", "export", done).stderr
    assert "finds an error: 1." in (done / "report.html").read_text("utf-8")
    mark(done / "review.xlsx", redundant="accept")
    assert "finds an error" not in run("batch", "apply", done).stderr
