"""Finds the data that ships with the package, in a checkout or in an install."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Literal

_PACKAGE = Path(__file__).resolve().parents[1]


def resource_dir(name: Literal["docs", "evals", "examples", "prompts", "rules"]) -> Path:
    installed = _PACKAGE / "data" / name
    return installed if installed.is_dir() else _PACKAGE.parents[1] / name


@cache
def code_table(name: str) -> dict[str, Any]:
    """The table `rules/tables/<name>.toml`."""
    path = resource_dir("rules") / "tables" / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))
