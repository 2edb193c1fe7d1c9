"""`titulka.suggest` and `titulka.check`, for Python programs."""

from collections.abc import Iterable
from pathlib import Path

from pymarc import Record

from titulka.core.fields import record_label
from titulka.core.finding import CheckResult
from titulka.core.messages import speaking
from titulka.core.page import Page
from titulka.core.suggestion import Suggestion
from titulka.pages import read_pages
from titulka.pipeline import Session
from titulka.settings import load_settings


def suggest(
    record: Record | None = None,
    pages: Iterable[Page | Path | str] | Page | Path | str = (),
    *,
    offline: bool = False,
    session: Session | None = None,
) -> Suggestion:
    """Propose title fields for `record`, which is left unchanged; `.merged(record)` applies them.

    A page is a `Page`, a `Path` to any supported file, or a string that holds the page's text.
    For many records, pass one `Session.open(load_settings())`.
    """
    session = session or Session.open(load_settings(), offline=offline)
    given = [pages] if isinstance(pages, Page | Path | str) else list(pages)
    with speaking(session.settings.lang):
        read = [page for number, each in enumerate(given, 1) for page in _pages(each, number)]
        suggestion = session.suggest(record, read)
        suggestion.notices += session.notices()
    return suggestion


def check(record: Record, *, session: Session | None = None) -> CheckResult:
    """What the rulebook, as the settings adjust it, finds in `record`."""
    session = session or Session.open(load_settings(), offline=True)
    with speaking(session.settings.lang):
        return CheckResult(record=record_label(record), findings=session.checker.check(record))


def _pages(page: Page | Path | str, number: int) -> list[Page]:
    if isinstance(page, Path):
        return read_pages(page)
    return [Page.from_text(page, f"page {number}") if isinstance(page, str) else page]
