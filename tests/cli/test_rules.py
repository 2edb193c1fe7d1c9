"""`titulka rules`."""

import json

from titulka.checker.rulebook import rulebook


def test_lists_every_rule(run):
    assert {line.split()[0] for line in run("rules").stdout.splitlines()} == set(rulebook())


def test_shows_one_rule_with_examples_and_source(run):
    output = run("rules", "initial-article", "--lang", "cs").stdout
    assert all(
        part in output
        for part in ("Úvodní člen", "Chybně:", "$a La peste", "Správně:", "Zdroj: NK ČR")
    )


def test_finds_rules_by_tag_or_inflected_word(run):
    assert "contents-separator" in run("rules", "505").stdout
    assert "treaties" in run("rules", "smlouvy").stdout


def test_a_mistyped_code_is_refused_with_the_nearest(run):
    result = run("rules", "inital-article")
    assert result.exit_code == 2
    assert "initial-article" in result.stderr


def test_json_shows_the_librarys_level(run, home):
    (home / "config.toml").write_text('[rules]\nid-length = "off"\n', "utf-8")
    assert json.loads(run("rules", "id-length", "--json").stdout)["severity"] == "off"
