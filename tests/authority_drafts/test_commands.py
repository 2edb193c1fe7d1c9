"""`titulka periodical` and `titulka work`, as a user runs them."""

import pytest

from tests.scripted_model import ScriptedModel, bad_key, prompt_of, says
from titulka.core.resources import resource_dir
from titulka.formats import OUTPUT_FORMATS, read_records

DESCRIPTION = (
    "Měsíčník Včela byl časopis o včelařství, vycházel v letech 1928-1940 pod vedením "
    "šéfredaktora Jaroslava Durycha a navázal na Akord."
)


def claim(value, quote, **more):
    return {"value": value, "quote": quote, **more}


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_a_draft_reads_back_and_passes_check_in_every_format(run, format):
    result = run("periodical", "Včela", "--form", "casopis", "--qualifier", "Brno", "--to", format)
    assert result.exit_code == 0
    [entry] = read_records(result.stdout_bytes)
    assert (entry.record.leader[6], entry.record["130"]["a"]) == ("z", "Včela (časopis : Brno)")
    assert run("check", "-", input=result.stdout_bytes).exit_code == 0


def test_an_existing_record_is_printed_with_its_id(run):
    result = run("periodical", "Akord", "--form", "časopis", "--lang", "cs")
    assert "130 #0 $a Akord (časopis) $7 unn2017973249" in result.stdout
    assert "už existuje" in result.stderr


def test_flags_correct_a_serials_record(run):
    path = resource_dir("examples") / "serial.txt"
    result = run("periodical", "--from", path, "--ended", 1939, "--editor", "Oskar Butter")
    assert "046 ## $k 1924 $r 1939" in result.stdout
    assert "130 #0 $a Včelař z Podhoří (časopis)" in result.stdout
    assert "$7 jk01020462 $4 pbd" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "title is missing"),
        (("Včela",), "Give the form"),
        (("Včela", "--form", "kniha"), "--form is"),
        (("Včela", "--person", "Novák"), "role: name"),
        (("--describe", "Včela"), "TITULKA_MODEL"),
        (("--from", resource_dir("examples") / "acquisitions.txt"), "exactly one record"),
    ],
)
def test_unusable_input(run, arguments, cause):
    result = run("periodical", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_only_what_the_description_bears_out_is_drafted(run, monkeypatch):
    editor = {"kind": "person", "role": "editor-in-chief"}
    answer = {
        "title": claim("Včela", "Měsíčník Včela"),
        "form": claim("časopis", "byl časopis"),
        "started": claim("1928", "1928-1940"),
        "ended": claim("1948", "1928-1940"),
        "frequency": claim("monthly", "Měsíčník"),
        "places": [claim("Morava", "vycházel na Moravě")],
        "topics": [claim("včelařství", "o včelařství")],
        "related": [claim("Akord", "navázal na Akord")],
        "agents": [
            claim("Durych, Jaroslav", "šéfredaktora Jaroslava Durycha", **editor),
            claim("Zahradníček, Jan", "pod vedením šéfredaktora", **editor),
        ],
    }
    with ScriptedModel(says(answer)) as server:
        server.configure(monkeypatch)
        result = run("periodical", "--describe", DESCRIPTION)
    assert DESCRIPTION in prompt_of(server.requests[0])
    assert result.stdout.strip().splitlines()[3:] == [
        "046 ## $k 1928",
        "130 #0 $a Včela (časopis)",
        "372 ## $a včelařství",
        "380 ## $a časopisy $a měsíčníky",
        "500 1# $w r $i Šéfredaktor: $a Durych, Jaroslav, $d 1886-1962 $7 jk01023358 $4 pbd",
        "530 #0 $a Akord (časopis) $7 unn2017973249",
    ]
    assert all(word in result.stderr for word in ("1948", "Morava", "Zahradníček"))


@pytest.mark.parametrize(
    ("step", "cause"),
    [(bad_key(), "key"), (says({"title": claim("Úl", "Včela")}), 'gives "Úl"')],
)
def test_a_model_that_fails_or_invents_the_title_gives_no_record(run, monkeypatch, step, cause):
    with ScriptedModel(step) as server:
        server.configure(monkeypatch)
        result = run("periodical", "--describe", DESCRIPTION)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


BOOK = """041 1# $a cze $h fre
100 1# $a Roux, Anne $4 aut
245 10 $a Zimní zahrada / $c Anne Roux ; z francouzského originálu {} přeložil Jan Malý
"""


def test_work_drafts_from_what_suggest_confirms(run):
    result = run("work", "-", "--to", "marcxml", input=BOOK.format("Le jardin d'hiver"))
    work, expression = (entry.record for entry in read_records(result.stdout_bytes))
    assert (result.exit_code, work["100"]["t"]) == (0, "Jardin d'hiver")
    assert (expression["100"]["l"], expression["400"]["t"]) == ("Česky", "Zimní zahrada")


def test_work_says_when_there_is_nothing_to_draft(run):
    result = run("work", "-", input=BOOK.format("..."))
    assert (result.exit_code, result.stdout) == (0, "")
    assert "No confirmed 130, 240" in result.stderr
