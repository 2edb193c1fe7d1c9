import json

import pytest

from tests.scripted_model import ScriptedModel, bad_key, reads
from titulka.evaluation import selection
from titulka.pipeline import Session

BOOK = """version = 1
source = "test"
draft = '''
008 240115s1963    xr            000 f cze d
040 ## $a ABA001 $b cze $e rda
041 1# $a cze $h fre
100 1# $a Camus, Albert $4 aut
245 10 $a {title}
'''
expected = '''
100 1# $a Camus, Albert $4 aut
240 10 $a {original}. $l Česky
'''
[[pages]]
text = "{page}"
"""


@pytest.fixture
def folder(tmp_path):
    """One case that patterns settle, and two that they leave open."""
    path = tmp_path / "own"
    path.mkdir()
    for name, title, original, page in (
        ("stated", "Mor", "Peste", "Název originálu: La Peste"),
        ("silent", "Pád", "Chute", "Odeon"),
        ("mute", "Cizinec", "Étranger", "Odeon"),
    ):
        text = BOOK.format(title=title, original=original, page=page)
        (path / f"{name}.toml").write_text(text, encoding="utf-8")
    return path


@pytest.fixture
def evaluate(run, folder):
    return lambda *arguments: run("eval", "--cases", folder, "--authorities", "none", *arguments)


def spoil(folder):
    path = folder / "stated.toml"
    path.write_bytes(path.read_bytes().replace(b"$a Peste", b"$a Pest"))


def total(result):
    return json.loads(result.stdout)["authorities"]["none"]["total"]


def test_the_report_and_its_misses(evaluate):
    result = evaluate("--misses")
    assert result.exit_code == 0
    assert "1/3  33%" in result.stdout
    assert "own/silent@none\n  - 240 10 $a Chute. $l Česky" in result.stdout
    assert "--accept" in result.stderr
    assert "Bez autorit" in evaluate("--lang", "cs").stdout


def test_a_shipped_case_runs_with_the_sample_and_without(run):
    report = json.loads(run("eval", "--suite", "guidelines", "--case", "larsson", "--json").stdout)
    assert list(report["authorities"]) == ["sample", "none"]
    assert report["authorities"]["sample"]["suites"]["guidelines"]["exact"]["count"] == 2
    assert report["authorities"]["none"]["total"]["invented_ids"] == 0


def test_the_users_settings_do_not_move_the_figures(run, home):
    arguments = ("eval", "--suite", "guidelines", "--case", "three-novels", "--json")
    before = run(*arguments).stdout
    (home / "config.toml").write_text("relationship_labels = true", encoding="utf-8")
    assert run(*arguments).stdout == before


def test_a_regression_exits_1_with_its_diff_until_accepted(evaluate, folder):
    assert evaluate("--accept").exit_code == 0
    assert evaluate().exit_code == 0
    spoil(folder)
    result = evaluate()
    assert result.exit_code == 1
    assert "+ 240 10 $a Peste. $l Česky" in result.stdout
    assert json.loads(evaluate("--json").stdout)["baseline"]["regressions"] == ["own/stated@none"]
    assert evaluate("--accept").exit_code == 0
    assert evaluate().exit_code == 0


def test_accepting_some_cases_keeps_the_others(evaluate, folder):
    evaluate("--accept")
    evaluate("--accept", "--case", "silent")
    assert json.loads((folder / "baseline.json").read_bytes())["passed"] == ["own/stated@none"]


def test_a_crash_is_one_miss(evaluate, monkeypatch):
    suggest = Session.suggest

    def crashing(self, draft, pages, *, label):
        return 1 / 0 if label == "mute" else suggest(self, draft, pages, label=label)

    monkeypatch.setattr(Session, "suggest", crashing)
    assert "error: ZeroDivisionError" in evaluate().stdout
    figures = total(evaluate("--json"))
    assert (figures["errors"], figures["passed"]["count"], figures["passed"]["of"]) == (1, 1, 3)


def test_a_self_scoring_suite_joins_the_baseline(run, tmp_path, monkeypatch):
    verdicts = {"first": True, "second": False}
    monkeypatch.setattr(selection, "SELF_SCORING", {"extra": selection.__name__})
    monkeypatch.setattr(selection, "score", lambda: verdicts, raising=False)
    arguments = ("eval", "--suite", "extra", "--baseline", tmp_path / "baseline.json")
    assert "1/2" in run(*arguments, "--accept").stdout
    verdicts["first"] = False
    result = run(*arguments)
    assert result.exit_code == 1 and "extra/first" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--suite", "typo"], "The suites are: own"),
        (["--case", "typo"], "No case fits"),
        (["--baseline", "absent.json"], "Cannot read absent.json"),
        (["--replay", "absent"], "Cannot read"),
    ],
)
def test_unusable_arguments(evaluate, arguments, cause):
    result = evaluate(*arguments)
    assert result.exit_code == 2 and cause in result.stderr


def test_a_newer_baseline_is_refused(evaluate, folder):
    (folder / "baseline.json").write_text('{"version": 2}', encoding="utf-8")
    assert "newer Titulka" in evaluate("--accept").stderr


def test_two_runs_are_compared_case_by_case(run, evaluate, folder, tmp_path):
    evaluate("--out", tmp_path / "a")
    spoil(folder)
    evaluate("--out", tmp_path / "b", "--case", "/s")
    arguments = ("eval", "--compare", tmp_path / "a", tmp_path / "b")
    assert "Pass only in the first: 1\n  own/stated@none" in run(*arguments).stdout
    comparison = json.loads(run(*arguments, "--json").stdout)
    assert comparison["both_fail"] == ["own/silent@none"]
    assert comparison["not_compared"] == ["own/mute@none"]


def test_a_model_run_is_concurrent_and_replays_without_the_server(evaluate, tmp_path, monkeypatch):
    with ScriptedModel(default=reads(), latency=0.3) as server, monkeypatch.context() as patch:
        server.configure(patch)
        live = evaluate("--out", tmp_path / "run", "--json")
    usage = json.loads(live.stdout)["usage"]
    assert usage["calls"] == len(server.requests) >= 2
    assert usage["prompt_tokens"] == 100 * usage["calls"]
    assert server.most_at_once == 3

    replayed = evaluate("--replay", tmp_path / "run", "--out", tmp_path / "copy", "--json")
    assert total(replayed) == total(live)
    assert json.loads(replayed.stdout)["usage"]["calls"] == 0
    assert total(evaluate("--replay", tmp_path / "copy", "--lang", "cs", "--json")) == total(live)
    assert "another reader's run" in evaluate("--out", tmp_path / "run").stderr


def test_service_failures_are_counted_apart(evaluate, monkeypatch, home):
    with ScriptedModel(default=bad_key()) as server:
        server.configure(monkeypatch)
        result = evaluate("--json")
        assert "Service failures (in none of the figures above): 3" in evaluate().stdout
        assert total(evaluate("--offline", "--json"))["service_failures"] == 0
    assert result.exit_code == 1
    assert (total(result)["service_failures"], total(result)["passed"]["of"]) == (3, 0)
    assert list(home.glob("evals/*/run.json"))


def test_a_model_run_leaves_the_pattern_baseline_alone(evaluate, folder, tmp_path, monkeypatch):
    evaluate("--accept")
    baseline = folder / "baseline.json"
    before = baseline.read_bytes()
    spoil(folder)
    with ScriptedModel(default=reads()) as server:
        server.configure(monkeypatch)
        assert evaluate().exit_code == 0
        assert evaluate("--baseline", baseline).exit_code == 1
        assert evaluate("--accept").exit_code == 2
        assert evaluate("--accept", "--baseline", baseline).exit_code == 2
        assert evaluate("--accept", "--baseline", tmp_path / "model.json").exit_code == 0
    assert baseline.read_bytes() == before
