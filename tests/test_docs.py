"""Runs what the manual shows, and follows its links."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from titulka.settings import Settings, load_settings

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands(page, language):
    lines = (
        line for block in blocks(page, language) for line in block.replace("\\\n", " ").splitlines()
    )
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("titulka ")]


def pages_with(found):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if found(page)], ids=lambda page: page.name
    )


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with(lambda page: commands(page, "sh"))
def test_commands_run(page, run, checkout):
    for arguments in commands(page, "sh"):
        result = run(*(arguments[: arguments.index(">")] if ">" in arguments else arguments))
        assert result.exit_code in ((0, 1) if arguments[0] == "check" else (0,)), (
            arguments,
            result.output,
        )
        assert result.output


@pages_with(lambda page: commands(page, "console"))
def test_commands_that_need_the_outside_use_real_options(page, run):
    for arguments in commands(page, "console"):
        names = [word for word in arguments[:2] if word.isalpha()]
        result = run(*names, "--help")
        assert result.exit_code == 0, arguments
        assert all(word in result.output for word in arguments if word.startswith("--")), arguments


@pages_with(lambda page: blocks(page, "python"))
def test_python_examples_run(page, checkout):
    for code in blocks(page, "python"):
        exec(code, {})


def test_the_first_python_example_confirms_a_title(checkout, capsys):
    (code,) = blocks(ROOT / "docs" / "suggesting.md", "python")
    exec(code, {})
    assert "confirmed 240" in capsys.readouterr().out


def test_the_settings_page_is_true_and_complete(home):
    page = ROOT / "docs" / "settings.md"
    (home / "config.toml").write_text(blocks(page, "toml")[0], encoding="utf-8")
    assert load_settings().sigla == "ABA001"
    text = page.read_text(encoding="utf-8")
    assert [key for key in Settings.model_fields if not re.search(rf"`\[?{key}\]?`", text)] == [
        "home"
    ]


@pages_with(bool)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
