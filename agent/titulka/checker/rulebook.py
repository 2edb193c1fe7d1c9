"""The rulebook: the files in rules/, each read when it is first asked for."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from titulka.core.errors import SettingsError, StorageError
from titulka.core.finding import Severity
from titulka.core.messages import current_lang, needs_newer, tr
from titulka.core.resources import code_table, resource_dir

#: The version of a rule file that this release reads at most.
FORMAT_VERSION = 1

LEVELS = ("error", "warning", "info", "off")
#: The one rule that is about a file rather than the fields of a record.
UNREADABLE = "unreadable-record"


@dataclass(frozen=True)
class Wording:
    """A rule in one language."""

    name: str
    text: str
    keywords: tuple[str, ...] = ()
    #: What a finding says; the checker fills in `{placeholders}`.
    message: str = ""


@dataclass(frozen=True)
class Situation:
    """One case that a rule settles, with the ways in which cataloguers ask about it."""

    questions: tuple[str, ...]
    #: One or two sentences, by language; none when the rule's own text is that answer.
    answers: Mapping[str, str]
    #: Fields that show this case; none when the rule's good example does.
    example: tuple[str, ...] = ()


@dataclass(frozen=True)
class Rule:
    code: str
    #: None for guidance that nothing enforces.
    severity: Severity | None
    tags: tuple[str, ...]
    #: (key in tables/sources.toml, section)
    sources: tuple[tuple[str, str], ...]
    wordings: Mapping[str, Wording]
    bad: tuple[str, ...] = ()
    good: tuple[str, ...] = ()
    #: Authority records, as lines, that the examples take to be in the index.
    authorities: tuple[tuple[str, ...], ...] = ()
    #: Whether `--fix` mends every finding, or only the plain cases.
    fix: Literal["always", "sometimes"] | None = None
    #: Right before RDA: in a record not marked RDA it is `info`, and mended only by `--upgrade`.
    old_practice: bool = False
    situations: tuple[Situation, ...] = ()

    @property
    def name(self) -> str:
        return self.wordings[current_lang()].name

    @property
    def text(self) -> str:
        return self.wordings[current_lang()].text

    @property
    def message(self) -> str:
        return self.wordings[current_lang()].message or self.name

    @property
    def keywords(self) -> tuple[str, ...]:
        """In both languages, since a question may come in either."""
        return tuple(word for wording in self.wordings.values() for word in wording.keywords)

    @property
    def source(self) -> str:
        sections: dict[str, list[str]] = {}
        for key, section in self.sources:
            sections.setdefault(key, []).extend(filter(None, [section]))
        return "; ".join(
            document_title(key) + (f" ({', '.join(names)})" if names else "")
            for key, names in sections.items()
        )


def document_title(key: str) -> str:
    document = code_table("sources")[key]
    return tr(document.get("title_cs", document["title"]), document["title"])


def read_rule(path: Path) -> Rule:
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        if data["version"] > FORMAT_VERSION:
            raise StorageError(needs_newer("Pravidlo", "rule", path, data["version"]))
        return _rule(path.stem, data)
    except (OSError, ValueError, KeyError, TypeError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise StorageError(
            tr(
                f"Pravidlo {path} nelze přečíst ({cause}).",
                f"Cannot read the rule {path} ({cause}).",
            )
        ) from None


def _rule(code: str, data: dict[str, Any]) -> Rule:
    cited = (source.partition(": ") for source in data["sources"])
    records = data.get("authorities", "").split("\n\n")
    return Rule(
        code=code,
        severity=data.get("severity"),
        tags=tuple(data["tags"]),
        sources=tuple((key, section) for key, _, section in cited),
        wordings={lang: _wording(data[lang]) for lang in ("cs", "en")},
        bad=_lines(data.get("bad", "")),
        good=_lines(data.get("good", "")),
        authorities=tuple(filter(None, map(_lines, records))),
        fix=data.get("fix"),
        old_practice=data.get("old_practice", False),
        situations=tuple(map(_situation, data.get("situations", ()))),
    )


def _situation(data: dict[str, Any]) -> Situation:
    answers = {lang: " ".join(text.split()) for lang, text in data.get("answer", {}).items()}
    return Situation(tuple(data["questions"]), answers, _lines(data.get("example", "")))


def _wording(data: dict[str, Any]) -> Wording:
    return Wording(
        name=data["name"],
        text=" ".join(data["text"].split()),
        keywords=tuple(data.get("keywords", ())),
        message=data.get("message", ""),
    )


def _lines(text: str) -> tuple[str, ...]:
    return tuple(line for line in text.splitlines() if line.strip())


class _Rulebook(Mapping[str, Rule]):
    def __init__(self, folder: Path) -> None:
        self._paths = dict(sorted((path.stem, path) for path in folder.glob("*.toml")))
        self._read: dict[str, Rule] = {}

    def __getitem__(self, code: str) -> Rule:
        if code not in self._read:
            self._read[code] = read_rule(self._paths[code])
        return self._read[code]

    def __contains__(self, code: object) -> bool:
        return code in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


@cache
def rulebook() -> Mapping[str, Rule]:
    """Every rule by its code, in alphabetical order."""
    return _Rulebook(resource_dir("rules"))


def no_such_rule(code: str) -> str:
    """A sentence for a code that the rulebook lacks, with the nearest ones that it has."""
    from difflib import get_close_matches

    near = ", ".join(get_close_matches(code.lower(), list(rulebook())))
    hint = tr(f"Podobné kódy: {near}.", f"Similar codes: {near}.")
    listing = tr("Seznam vypíše `titulka rules`.", "`titulka rules` lists them.")
    missing = tr(f"Pravidlo „{code}“ neexistuje.", f'There is no rule "{code}".')
    return f"{missing} {hint if near else listing}"


def validate_levels(levels: Mapping[str, str]) -> None:
    """Raise SettingsError unless every entry sets the level of an enforced rule."""
    for code, level in levels.items():
        _validate(code, level)


def _validate(code: str, level: str) -> None:
    if code not in rulebook():
        problem = no_such_rule(code)
    elif level not in LEVELS:
        levels = ", ".join(LEVELS)
        problem = tr(
            f"Pravidlo „{code}“ nemůže mít úroveň „{level}“. Úrovně: {levels}.",
            f'The rule "{code}" cannot have the level "{level}". The levels are: {levels}.',
        )
    elif code == UNREADABLE or rulebook()[code].severity is None:
        problem = tr(
            f"Úroveň pravidla „{code}“ nelze nastavit: nekontroluje pole záznamu.",
            f'The rule "{code}" has no level to set: it does not check the fields of a record.',
        )
    else:
        return
    raise SettingsError(tr("Nastavení [rules]: ", "The [rules] settings: ") + problem)
