"""The language of messages: Czech or English, for the process or for one request."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Literal

Lang = Literal["cs", "en"]

_default: Lang = "en"
_override: ContextVar[Lang | None] = ContextVar("lang", default=None)


def current_lang() -> Lang:
    return _override.get() or _default


def set_default_lang(lang: Lang) -> None:
    """Set the language for every thread of this process."""
    global _default
    _default = lang


@contextmanager
def speaking(lang: Lang) -> Iterator[None]:
    """Use `lang` in this thread or task only."""
    token = _override.set(lang)
    try:
        yield
    finally:
        _override.reset(token)


def tr(czech: str, english: str) -> str:
    """Pick the wording for the current language."""
    return czech if current_lang() == "cs" else english


def counted(number: int, czech: tuple[str, str, str], english: tuple[str, str]) -> str:
    """A number with its noun; the Czech forms are those for 1, 2 to 4, and the rest."""
    czech_form = czech[0 if number == 1 else 1 if 2 <= number <= 4 else 2]
    return f"{number} {tr(czech_form, english[number != 1])}"


def count_records(number: int) -> str:
    return counted(number, ("záznam", "záznamy", "záznamů"), ("record", "records"))


def written_day(day: date) -> str:
    return tr(f"{day.day}. {day.month}. {day.year}", f"{day:%Y-%m-%d}")


def needs_newer(czech: str, english: str, place: object, version: object) -> str:
    """The refusal of a stored thing, named by a singular noun, whose format is too new."""
    return tr(
        f"{czech} {place} má verzi {version} a vyžaduje novější Titulku.",
        f"The {english} {place} is of version {version} and needs a newer Titulka.",
    )
