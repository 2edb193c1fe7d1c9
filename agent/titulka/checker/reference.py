"""The rulebook as text: for `titulka rules`, and as the generated pages in docs/.

Run `python -m titulka.checker.reference docs` after changing a rule.
"""

import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from titulka.checker.report import severity_name
from titulka.checker.rulebook import Rule, document_title, rulebook
from titulka.core.messages import speaking, tr
from titulka.core.resources import code_table
from titulka.core.text import fold

_GENERATED = "<!-- Generated from rules/ by `python -m titulka.checker.reference docs`. -->"


def matching(text: str) -> list[Rule]:
    """The rules for a tag, or those whose code, name or keywords have all of these words."""
    rules = rulebook().values()
    if by_tag := [rule for rule in rules if text in rule.tags]:
        return by_tag
    # A Czech word's last letter or two change with its case.
    stems = [f" {word[: max(4, len(word) - 2)]}" for word in fold(text).split()]
    return [rule for rule in rules if stems and all(stem in _search_text(rule) for stem in stems)]


def _search_text(rule: Rule) -> str:
    names = (wording.name for wording in rule.wordings.values())
    return " " + fold(" ".join([rule.code, *names, *rule.keywords]))


def listing(rules: Iterable[Rule], levels: dict[str, str]) -> str:
    listed = sorted(rules, key=lambda rule: rule.severity is None)
    width = max(len(rule.code) for rule in listed)
    return "\n".join(
        f"{rule.code:<{width}}  {_level(rule, levels):<8}  {rule.name}" for rule in listed
    )


def _level(rule: Rule, levels: dict[str, str]) -> str:
    level = levels.get(rule.code, rule.severity)
    return tr("vypnuto", "off") if level == "off" else severity_name(level)


def _traits(rule: Rule, levels: dict[str, str]) -> str:
    traits = [_level(rule, levels)]
    if rule.code in levels:
        traits[0] += tr(" (podle nastavení)", " (by the settings)")
    elif rule.old_practice:
        traits[0] += tr(" (mimo RDA doporučení)", " (info outside RDA)")
    if rule.fix == "always":
        traits.append(tr("opraví --fix", "--fix mends it"))
    elif rule.fix:
        traits.append(tr("jasné případy opraví --fix", "--fix mends plain cases"))
    return "; ".join([*traits, tr("pole ", "fields ") + ", ".join(rule.tags)])


def _examples(rule: Rule) -> list[tuple[str, tuple[str, ...]]]:
    index = tuple(line for record in rule.authorities for line in record)
    examples = [
        (tr("V souboru autorit", "In the authority file"), index),
        (tr("Chybně", "Bad"), rule.bad),
        (tr("Správně", "Good") if rule.bad else tr("Příklad", "Example"), rule.good),
    ]
    return [(label, lines) for label, lines in examples if lines]


def description(rule: Rule, levels: dict[str, str], width: int = 88) -> str:
    parts = [f"{rule.code}: {rule.name}\n{_traits(rule, levels)}", textwrap.fill(rule.text, width)]
    parts += ["\n  ".join([f"{label}:", *lines]) for label, lines in _examples(rule)]
    parts.append(textwrap.fill(tr("Zdroj: ", "Source: ") + rule.source, width))
    return "\n\n".join(parts)


def as_dict(rule: Rule, levels: dict[str, str]) -> dict[str, Any]:
    shown = ("name", "text", "source", "tags", "keywords", "bad", "good", "fix", "old_practice")
    severity = levels.get(rule.code, rule.severity)
    return {"code": rule.code, "severity": severity} | {key: getattr(rule, key) for key in shown}


def _link(rule: Rule, page: str = "") -> str:
    return f"[{rule.code}]({page}#{rule.code})"


def reference_page() -> str:
    enforced = [rule for rule in rulebook().values() if rule.severity]
    guidance = [rule for rule in rulebook().values() if not rule.severity]
    parts = [
        f"# Rule reference\n\n{_GENERATED}",
        f"{len(enforced)} rules that [`titulka check`](checking.md) enforces, and {len(guidance)} "
        "entries of [guidance](#guidance) that only a cataloguer can apply. "
        "`titulka rules CODE --lang cs` shows each in Czech. Examples leave out `040 $e rda`.",
        "\n".join(
            ["| rule | severity | finds |", "| --- | --- | --- |"]
            + [f"| {_link(rule)} | {rule.severity} | {_escaped(rule.name)} |" for rule in enforced]
        ),
    ]
    for title, rules in (("Enforced rules", enforced), ("Guidance", guidance)):
        parts.append(f"## {title}")
        for rule in rules:
            parts += [f"### {rule.code}", _escaped(f"**{rule.name}** ({_traits(rule, {})})")]
            parts.append(_escaped(rule.text))
            parts += [
                "\n".join([f"{label}:\n\n```text", *lines, "```"])
                for label, lines in _examples(rule)
            ]
            parts.append(_escaped(f"Source: {rule.source}"))
    return "\n\n".join(parts) + "\n"


def _escaped(text: str) -> str:
    """GitHub reads what stands between two dollar signs as mathematics."""
    return text.replace("$", "\\$").replace("<", "&lt;").replace("|", "\\|")


def guideline_map() -> str:
    parts = [
        f"# Guideline map\n\n{_GENERATED}",
        "Each section of NK ČR's guidelines, with the rules that enforce it and the guidance for "
        "what it leaves to judgement. A section with no rule cannot be checked from a record.",
    ]
    for key, document in code_table("sources").items():
        cited: dict[str, list[Rule]] = {section: [] for section in document.get("sections", ())}
        for rule in rulebook().values():
            for section in (section for source, section in rule.sources if source == key):
                cited.setdefault(section, []).append(rule)
        rows = ["| section | enforced by | judgement |", "| --- | --- | --- |"]
        for section, rules in cited.items():
            enforced = ", ".join(_link(rule, "rules.md") for rule in rules if rule.severity)
            guidance = ", ".join(_link(rule, "rules.md") for rule in rules if not rule.severity)
            rows.append(f"| {_escaped(section) or 'all'} | {enforced or '–'} | {guidance or '–'} |")
        parts += [f"## {document_title(key)}", "\n".join(rows)]
    return "\n\n".join(parts) + "\n"


def pages() -> dict[str, str]:
    """The generated pages, by file name."""
    with speaking("en"):
        return {"rules.md": reference_page(), "guideline-map.md": guideline_map()}


if __name__ == "__main__":
    for name, text in pages().items():
        Path(*sys.argv[1:2], name).write_text(text, encoding="utf-8", newline="\n")
