"""Titulka: title fields of MARC 21 records under the NK ČR RDA guidelines."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from titulka.api import check, suggest
    from titulka.core.errors import TitulkaError
    from titulka.core.finding import CheckResult, Finding
    from titulka.core.page import Page
    from titulka.core.reading import Reading
    from titulka.core.suggestion import Proposal, Suggestion
    from titulka.pipeline import Session
    from titulka.settings import Settings, load_settings

__all__ = [
    "CheckResult",
    "Finding",
    "Page",
    "Proposal",
    "Reading",
    "Session",
    "Settings",
    "Suggestion",
    "TitulkaError",
    "check",
    "load_settings",
    "suggest",
]

# Imported on first use, so that a command loads only what it needs.
_MODULES = ("core.errors", "core.suggestion", "settings", "api")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for module in map(import_module, (f"titulka.{module}" for module in _MODULES)):
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'titulka' has no attribute {name!r}")
