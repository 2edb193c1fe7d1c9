"""Every file in rules/: it is complete, its examples hold, and the generated pages are current."""

import re
from pathlib import Path
from string import Formatter

import pytest

from tests.checker.samples import codes, lines_of, rda
from titulka.checker import Checker, reference
from titulka.checker.registry import CHECKS
from titulka.checker.rulebook import UNREADABLE, read_rule, rulebook
from titulka.core.errors import StorageError
from titulka.core.fields import record_from_lines
from titulka.core.messages import speaking
from titulka.core.resources import code_table, resource_dir
from titulka.indexes import authorities_from, sample_authorities

ENFORCED = [code for code, rule in rulebook().items() if rule.severity and code != UNREADABLE]
AUTHORITY_LEADER = "LDR 00000nz  a2200000n  4500"


def checker_for(rule):
    if not rule.authorities:
        return Checker(sample_authorities())
    return Checker(
        authorities_from(
            record_from_lines([AUTHORITY_LEADER, *lines]) for lines in rule.authorities
        )
    )


def test_files_with_a_severity_and_registered_functions_pair_up():
    assert sorted(check.code for check in CHECKS) == ENFORCED


@pytest.mark.parametrize("code", rulebook())
def test_rule_is_complete_in_both_languages(code):
    rule = rulebook()[code]
    assert rule.severity in ("error", "warning", "info", None)
    assert rule.tags
    assert rule.sources
    for key, section in rule.sources:
        assert section in code_table("sources")[key].get("sections", [section])
    czech, english = rule.wordings["cs"], rule.wordings["en"]
    assert czech.text != english.text
    assert all(w.name and w.text and w.keywords for w in (czech, english))
    placeholders = [
        {part[1] for part in Formatter().parse(w.message)} - {None} for w in (czech, english)
    ]
    assert placeholders[0] == placeholders[1]


@pytest.mark.parametrize("code", rulebook())
def test_a_situation_has_questions_a_short_answer_and_a_sound_example(code):
    rule = rulebook()[code]
    for situation in rule.situations:
        assert situation.questions
        for lang, wording in rule.wordings.items():
            answer = situation.answers[lang] if situation.answers else wording.text
            assert (
                len(re.findall(r"(?<![ .][A-Z])(?<!Celek)(?<!Whole)(?<!např)\. [A-ZČŘŠŽÚ]", answer))
                < 2
            ), answer
        if situation.example:
            assert not codes(rda(*situation.example), "error", checker=checker_for(rule))


@pytest.mark.parametrize("lang", ["cs", "en"])
@pytest.mark.parametrize("code", ENFORCED)
def test_bad_example_is_found(code, lang):
    rule = rulebook()[code]
    with speaking(lang):
        found = [f for f in checker_for(rule).check(rda(*rule.bad)) if f.code == code]
    assert found
    for finding in found:
        assert finding.severity == rule.severity
        assert finding.field is None or (
            finding.field in rule.bad and finding.field[:3] == finding.tag
        )


@pytest.mark.parametrize("code", sorted(set(rulebook()) - {UNREADABLE}))
def test_good_example_passes(code):
    rule = rulebook()[code]
    record, checker = rda(*rule.good), checker_for(rule)
    assert rule.good or rule.severity is None
    assert code not in codes(record, checker=checker)
    assert not codes(record, "error", checker=checker)


@pytest.mark.parametrize("code", ENFORCED)
def test_a_rule_declares_its_fix_and_the_fix_gives_the_good_example(code):
    rule = rulebook()[code]
    checker, bad = checker_for(rule), rda(*rule.bad)
    fixable = [finding.fixable for finding in checker.check(bad) if finding.code == code]
    assert all(fixable) if rule.fix else not any(fixable)
    if rule.fix:
        assert lines_of(checker.fix(bad)) == lines_of(rda(*rule.good))


@pytest.mark.parametrize("code", [code for code in ENFORCED if rulebook()[code].old_practice])
def test_old_practice_is_info_and_left_alone_outside_rda(code):
    rule = rulebook()[code]
    record = record_from_lines(rule.bad)
    assert code in codes(record, "info")
    assert lines_of(Checker().fix(record)) == list(rule.bad)
    if rule.fix:
        assert lines_of(Checker().fix(record, upgrade=True)) == list(rule.good)


def test_every_section_of_the_guidelines_is_covered():
    cited = {source for rule in rulebook().values() for source in rule.sources}
    sections = {
        (key, name)
        for key, table in code_table("sources").items()
        for name in table.get("sections", [])
    }
    assert sections <= cited


@pytest.mark.parametrize("name", ["rules.md", "guideline-map.md"])
def test_generated_page_is_current(name):
    page = Path(__file__).parents[2] / "docs" / name
    assert page.read_text("utf-8") == reference.pages()[name], (
        "run: python -m titulka.checker.reference docs"
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2", "newer Titulka"),
        ("[en]", "[de]", "Cannot read"),
        ("tags =", "tags", "Cannot read"),
    ],
)
def test_unusable_rule_file_is_refused_by_name(tmp_path, old, new, cause):
    path = tmp_path / "laws.toml"
    path.write_text(
        (resource_dir("rules") / "laws.toml").read_text("utf-8").replace(old, new), "utf-8"
    )
    with pytest.raises(StorageError, match=cause) as error:
        read_rule(path)
    assert "laws.toml" in str(error.value)
