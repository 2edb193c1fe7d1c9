"""`titulka check`."""

import json
import subprocess
import sys

import pytest

from titulka.core.fields import format_field, record_from_lines
from titulka.formats import OUTPUT_FORMATS, dumps, read_records

AUTHOR = "100 1# $a Camus, Albert, $d 1913-1960 $4 aut"
TITLE = "245 10 $a Mor / $c Albert Camus"
RIGHT = "240 10 $a Peste. $l Česky"
CLEAN = ["001 clean", "041 1# $a cze $h fre", AUTHOR, RIGHT, TITLE]
FAULTY = [
    "001 faulty",
    "041 1# $a cze $h fre",
    AUTHOR,
    "240 10 $a La peste $l Česky",
    TITLE,
    "910 ## $a ABA001",
]
OLD = ["041 1# $a cze $h fre", AUTHOR, TITLE, "765 0# $t Peste $9 Česky"]


def encoded(*records, format="iso2709"):
    return dumps(map(record_from_lines, records), format)


def fields_in(data):
    records = (entry.record for entry in read_records(data))
    return [[format_field(f) for f in record.fields if f.tag != "FMT"] for record in records]


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "records.mrc"
    path.write_bytes(encoded(CLEAN, FAULTY, OLD))
    return path


@pytest.fixture
def damaged(tmp_path):
    path = tmp_path / "damaged.mrc"
    path.write_bytes(
        encoded(CLEAN) + b"00050nam a2200037 i 4500junk\x1ejunk\x1e\x1d" + encoded(OLD)
    )
    return path


def test_json_has_a_line_for_every_record(run, file):
    result = run("check", file, "--json")
    clean, faulty, old = json_lines(result.stdout)
    assert result.exit_code == 1
    assert clean == {"record": "clean", "findings": []}
    assert [(f["code"], f["severity"], f["tag"]) for f in faulty["findings"]] == [
        ("initial-article", "error", "240"),
        ("title-punctuation", "error", "240"),
    ]
    assert (old["record"], old["findings"][0]["severity"]) == ("#3", "info")


def test_text_shows_the_field_the_fault_and_the_counts(run, file):
    result = run("check", file, "--lang", "cs")
    assert (
        "faulty  Mor\n  240 10 $a La peste $l Česky\n    chyba: Název začíná členem „La“"
        in result.stdout
    )
    assert "      1  chyba     initial-article" in result.stdout
    assert "3 záznamy: 2 chyby, 0 varování, 1 doporučení" in result.stderr


def test_no_errors_on_standard_input_is_status_0(run):
    assert run("check", "-", input=encoded(CLEAN, OLD, format="line")).exit_code == 0


def test_summary_and_severity(run, file):
    assert json.loads(run("check", file, "--summary", "--json", "--severity", "error").stdout) == {
        "records": 3,
        "rules": [
            {"code": code, "severity": "error", "count": 1}
            for code in ("initial-article", "title-punctuation")
        ],
    }


def test_a_broken_record_is_an_error_in_its_place(run, damaged):
    result = run("check", damaged, "--json")
    lines = json_lines(result.stdout)
    assert result.exit_code == 1
    assert [line["record"] for line in lines] == ["clean", "#2", "#3"]
    assert lines[1]["findings"][0]["code"] == "unreadable-record"
    assert "record 2" in run("check", damaged).stdout


def test_an_unusable_file_does_not_stop_the_others(run, file, tmp_path):
    result = run("check", tmp_path / "absent.mrc", file, "--json")
    assert result.exit_code == 2
    assert "absent.mrc" in result.stderr
    assert [line["file"] for line in json_lines(result.stdout)] == [str(file)] * 3


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_fix_prints_every_record(run, file, format):
    result = run("check", file, "--fix", "--to", format)
    assert result.exit_code == 0
    assert fields_in(result.stdout_bytes) == [CLEAN, [*FAULTY[:3], RIGHT, *FAULTY[4:]], OLD]
    assert run("check", "-", "--fix", input=result.stdout_bytes).stdout_bytes == result.stdout_bytes


def test_upgrade_rewrites_old_practice(run, file):
    assert fields_in(run("check", file, "--fix", "--upgrade").stdout_bytes)[2] == CLEAN[1:]


def test_diff_is_a_preview_unless_a_format_is_named(run, file):
    diff = f"faulty  Mor\n- {FAULTY[3]}\n+ {RIGHT}\n\n"
    assert (
        run("check", file, "--diff").stdout == run("check", file, "--fix", "--diff").stdout == diff
    )
    both = run("check", file, "--fix", "--diff", "--to", "marcxml")
    assert len(fields_in(both.stdout_bytes)) == 3
    assert diff in both.stderr


def test_fix_sets_a_broken_record_aside(run, damaged, tmp_path):
    result = run("check", damaged, "--fix", "--out", tmp_path / "out.mrc")
    assert result.exit_code == 1
    assert fields_in(tmp_path / "out.mrc") == [CLEAN, OLD]
    assert b"junk" in (tmp_path / "out.mrc.set-aside").read_bytes()


def test_a_record_too_long_for_the_format_is_named(run):
    long = ["001 long", "500 ## $a " + "x" * 10_000]
    result = run(
        "check", "-", "--fix", "--to", "iso2709", input=encoded(long, CLEAN, format="line")
    )
    assert result.exit_code == 1
    assert "Record long" in result.stderr
    assert fields_in(result.stdout_bytes) == [CLEAN]


def test_never_writes_to_its_input(run, file):
    before = file.read_bytes()
    assert run("check", file, "--fix", "--out", file.parent / "." / file.name).exit_code == 2
    with file.open("ab") as appended:
        command = [sys.executable, "-m", "titulka", "check", str(file), "--fix"]
        assert subprocess.run(command, stdout=appended, stderr=subprocess.PIPE).returncode == 2
    assert file.read_bytes() == before


@pytest.mark.parametrize("options", [["--upgrade"], ["--to", "line"], ["--fix", "--json"]])
def test_options_that_do_not_fit_are_refused(run, file, options):
    result = run("check", file, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert options[-1 if options[0] == "--fix" else 0] in result.stderr


def test_settings_set_levels(run, file, home):
    config = home / "config.toml"
    config.write_text('[rules]\ninitial-article = "off"\ntitle-punctuation = "warning"\n', "utf-8")
    assert run("check", file).exit_code == 0
    config.write_text('[rules]\nno-such-rule = "off"\n', "utf-8")
    result = run("check", file)
    assert result.exit_code == 2
    assert "no-such-rule" in result.stderr


def test_a_large_file_keeps_its_order_and_language_across_processes(tmp_path):
    path = tmp_path / "large.mrc"
    path.write_bytes(encoded(OLD) * 2500)
    command = [sys.executable, "-m", "titulka", "check", str(path), "--json", "--lang", "cs"]
    lines = json_lines(subprocess.run(command, capture_output=True, check=True).stdout.decode())
    assert [line["record"] for line in lines] == [f"#{n}" for n in range(1, 2501)]
    assert lines[-1]["findings"][0]["message"].startswith("Název originálu")
