"""Live sources: NK ČR's authority file and union catalogue over Z39.50, and Wikidata."""

from typing import TYPE_CHECKING

from titulka.core.messages import tr
from titulka.live.isbn import FetchedDraft, draft_by_isbn, isbn13, isbn_in
from titulka.settings import Settings

if TYPE_CHECKING:
    from titulka.live.sources import LiveSources

__all__ = ["FetchedDraft", "draft_by_isbn", "isbn13", "isbn_in", "open_live", "what_is_sent"]


def open_live(settings: Settings, *, batch_started: float | None = None) -> "LiveSources | None":
    """The sources that the settings switch on, or None. Nothing is sent until one is asked.

    A batch gives the `time.time()` of its start in each of its processes. It then waits out rate
    limits, and never again asks a source that has failed since.
    """
    if not settings.live_sources:
        return None
    from titulka.live.sources import LiveSources

    return LiveSources(settings, batch_started)


def what_is_sent(source: str) -> str:
    """What a cataloguer should know before she switches on `nkp` or `wikidata`."""
    if source == "nkp":
        return tr(
            "Národní knihovně se nešifrovaně odesílají slova ze jména autora a z názvu, číslo "
            "autority nebo ISBN (a kontakt na knihovnu, je-li nastaven), a to jen tehdy, když nestačí "
            "místní soubory. Celý záznam ani stránky knihy se neodesílají.",
            "The National Library is sent, unencrypted, words of an author's name and of a title, an "
            "authority id or an ISBN (and the library's contact, if one is set), and only when the "
            "local files do not suffice. It is sent neither the record nor the book's pages.",
        )
    return tr(
        "Wikidatům se odesílá jen číslo autority autora a kontakt na knihovnu, je-li nastaven, a to "
        "jen tehdy, když se originál nenašel jinde.",
        "Wikidata is sent only the author's authority id and the library's contact, if one is set, "
        "and only when the original was found nowhere else.",
    )
