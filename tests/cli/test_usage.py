"""Help and usage errors in the user's language."""

import inspect
import re
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from titulka.cli import cli, usage

CZECH, ENGLISH = "Použití: ", "Usage: "


def commands(command=cli, names=()):
    yield names, command
    if isinstance(command, click.Group):
        ctx = click.Context(command)
        for name in command.list_commands(ctx):
            yield from commands(command.get_command(ctx, name), (*names, name))


every_command = pytest.mark.parametrize(
    ("names", "command"), [pytest.param(*each, id=" ".join(each[0])) for each in commands()]
)


@every_command
def test_every_help_text_has_a_czech_form(run, monkeypatch, names, command):
    translate, seen = usage.czech_help, []
    monkeypatch.setattr(usage, "czech_help", lambda text: seen.append(text) or translate(text))

    shown = run(*names, "--help", "--lang", "cs")

    assert shown.exit_code == 0
    assert shown.stdout.startswith(CZECH)
    declared = inspect.cleandoc(command.help).split("\n\n")
    declared += [getattr(parameter, "help", None) for parameter in command.params]
    assert seen
    assert [text for text in [*declared, *seen] if text and translate(text) == text] == []
    assert not re.search(r"Options|Commands|arguments|default|required", shown.stdout)


@every_command
def test_every_placeholder_has_a_czech_form(run, names, command):
    def capitals(lang):
        return set(re.findall(r"\b[A-Z]{3,}\b", run("--lang", lang, *names, "-h").stdout))

    the_same = {"ALTO", "API", "ISBN", "ISO", "JSON", "MARC", "MARCXML", "OCR", "PDF", "RDA"}
    assert capitals("cs") & capitals("en") <= the_same | {"MCP", "ROLE", "TEXT", "URL"}


@pytest.mark.parametrize(
    "line",
    [
        "--lang cs check --help",
        "check --lang=cs --help",
        "--lang en check --help --lang cs",
        "batch --lang cs --help",
        "authority --lang cs search --help",
        "--lang cs authority",
    ],
)
def test_the_flag_counts_anywhere_and_for_one_run_only(run, line):
    assert run(*line.split()).output.startswith(CZECH)
    assert run("check", "--help").output.startswith(ENGLISH)


@pytest.mark.parametrize(
    ("config", "environment", "opening"),
    [
        ('lang = "cs"', {}, CZECH),
        ("", {"TITULKA_LANG": "cs"}, CZECH),
        ("", {"LC_ALL": "cs_CZ.UTF-8"}, CZECH),
        ('lang = "cs"', {"TITULKA_LANG": "en"}, ENGLISH),
        ('lang = "en"', {"LC_ALL": "cs_CZ.UTF-8"}, ENGLISH),
        ('lang = "cs"\nunknown = 1', {}, CZECH),
        ("lang = ", {}, ENGLISH),
        ("lang = ", {"LC_ALL": "cs_CZ.UTF-8"}, CZECH),
        ("lang = [1]", {"TITULKA_LANG": "de"}, ENGLISH),
    ],
)
def test_the_settings_choose_even_when_broken(run, home, monkeypatch, config, environment, opening):
    (home / "config.toml").write_text(config, encoding="utf-8")
    for name, value in environment.items():
        monkeypatch.setenv(name, value)

    for shown in (run("--help"), run("check", "--help")):
        assert shown.exit_code == 0
        assert shown.stdout.startswith(opening)
    assert run("--help", "--lang", "en").stdout.startswith(ENGLISH)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "Chybí příkaz."),
        ("nic", "Neznámý příkaz 'nic'."),
        ("--nic", "Neznámá volba"),
        ("rules --jsn", "Mysleli jste"),
        ("check", "Chybí argument 'SOUBOR...'."),
        ("batch a.mrc", "Chybí volba '--out'."),
        ("check a --to FILE", "Neplatná hodnota volby '--to': 'FILE' není mezi možnostmi 'line'"),
        ("check a --to", "Volba '--to' vyžaduje hodnotu."),
        ("check a --out .", "'.' je složka, ne soubor."),
        ("authority search a --limit x", "'x' není celé číslo."),
        ("authority search a --limit 0", "0 není v rozsahu"),
        ("doctor a", "Nadbytečný argument (a)"),
    ],
)
def test_usage_errors_are_czech(run, line, message):
    czech, english = (run("--lang", lang, *line.split()) for lang in ("cs", "en"))

    assert (czech.exit_code, czech.stdout) == (2, "")
    assert message in czech.stderr.partition("Chyba: ")[2]
    assert not re.search("Usage|Try|Error", czech.stderr)
    assert "Error: " in english.stderr


def test_summaries_cut_for_a_narrow_window_are_czech():
    shown = CliRunner().invoke(cli, ["--lang", "cs", "batch", "--help"], terminal_width=50)

    assert "Stáhne výsledky" in shown.stdout


def test_help_does_not_wait_for_pydantic():
    code = (
        "import sys; from titulka.cli import cli; cli(['--help'], standalone_mode=False); "
        "sys.exit('pydantic' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
