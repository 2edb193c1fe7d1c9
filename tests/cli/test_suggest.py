import json
from pathlib import Path

import pytest

import titulka
from tests.drafts import draft
from titulka.core.fields import format_field
from titulka.core.resources import resource_dir
from titulka.formats import OUTPUT_FORMATS, read_records

EXAMPLES = resource_dir("examples")
ARGUMENTS = ("suggest", EXAMPLES / "draft.txt", "--page", EXAMPLES / "verso.txt")
FIELD = "240 10 $a Old man and the sea. $l Česky"


def test_text_shows_the_field_its_status_and_its_evidence(run):
    result = run(*ARGUMENTS)
    assert all(part in result.stdout for part in (FIELD, "confirmed", "verso.txt, line 4"))
    assert "titulka authority update" in result.stderr


def test_czech_is_spoken_on_request(run):
    assert "potvrzeno" in run(*ARGUMENTS, "--lang", "cs").stdout
    assert "potvrzeno" in run("--lang", "cs", *ARGUMENTS).stdout


def test_json_is_one_suggestion_a_line(run):
    lines = run("suggest", EXAMPLES / "acquisitions.txt", "--to", "json").stdout.splitlines()
    assert [json.loads(line)["record"] for line in lines] == [f"example-{n}" for n in range(1, 7)]


@pytest.mark.parametrize("output", OUTPUT_FORMATS)
def test_every_format_holds_the_merged_record_and_needs_no_second_run(run, output):
    written = run(*ARGUMENTS, "--to", output).stdout_bytes
    (entry,) = read_records(written)
    assert format_field(entry.record["240"]) == FIELD
    assert "Nothing to propose" in run("suggest", "-", *ARGUMENTS[2:], input=written).stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "draft record"),
        (("missing.xml",), "missing.xml"),
        ((EXAMPLES / "acquisitions.txt", *ARGUMENTS[2:]), "batch"),
    ],
)
def test_unusable_input_exits_2_with_its_cause(run, arguments, cause):
    result = run("suggest", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_a_broken_record_costs_no_other(run):
    good = run("suggest", EXAMPLES / "acquisitions.txt", "--to", "iso2709").stdout_bytes.split(
        b"\x1d"
    )
    result = run(
        "suggest", "-", "--to", "json", input=b"\x1d".join([good[0], good[1][:40], *good[2:]])
    )
    assert (result.exit_code, len(result.stdout.splitlines())) == (1, 5)


def test_every_awkward_file_gives_the_clean_result(run, shared_data):
    for path in sorted((shared_data / "awkward").iterdir()):
        lines = run("suggest", path, "--to", "line").stdout.splitlines()
        assert [line for line in lines if line.startswith("240")] == [
            "240 10 $a Pride and prejudice. $l Česky",
            "240 10 $a Drei Kameraden. $l Česky",
            "240 10 $a Peste. $l Česky",
        ], path.name


def test_python_programs_get_models_and_keep_their_record():
    record = draft("Stařec a moře", author="100 1# $a Hemingway, Ernest $4 aut")
    suggestion = titulka.suggest(record, [Path(EXAMPLES / "verso.txt")])
    assert isinstance(suggestion, titulka.Suggestion)
    assert (suggestion.confirmed[-1].field, "240" in record) == (FIELD, False)
    assert titulka.check(suggestion.merged(record)).findings == []


def test_a_130_sets_the_first_indicator_of_245():
    record = draft("Řeka", author=None)
    merged = titulka.suggest(record, "Z anglického originálu The River přeložil Jan Novák").merged(
        record
    )
    assert ("130" in merged, merged["245"].indicator1) == (True, "1")
