"""The live sources that the settings switch on, as the pipeline and the fronts use them."""

from collections.abc import Callable, Iterator

from titulka.core.lookup import AuthorityLookup, PrecedentLookup
from titulka.core.messages import tr
from titulka.live.authorities import LiveAuthorities
from titulka.live.nkp import AUTHORITIES, UNION_CATALOGUE, NationalLibrary
from titulka.live.precedents import LivePrecedents
from titulka.live.trouble import SourceTrouble
from titulka.live.wikidata import PER_MINUTE, Wikidata
from titulka.provider.probe import Probe
from titulka.settings import Settings

# What `doctor` asks for. Whether anything is found does not matter.
_TRIAL_NAME, _TRIAL_TITLE, _TRIAL_ID = "Novák", "Praha", "xx0000001"


class LiveSources:
    """Safe from several threads, and in need of no closing."""

    def __init__(self, settings: Settings, batch_started: float | None) -> None:
        chosen = settings.live_sources
        self._settings = settings
        self.library = NationalLibrary(settings, batch_started) if "nkp" in chosen else None
        self.wikidata = Wikidata(settings, batch_started) if "wikidata" in chosen else None

    def widen(
        self, authorities: AuthorityLookup, precedents: PrecedentLookup | None, own_record: str = ""
    ) -> tuple[AuthorityLookup, PrecedentLookup]:
        """Lookups that ask the live sources for what these lack, and find nothing if one fails.

        `own_record` is the draft's 001: its copy in the union catalogue is no second witness.
        """
        if self.library:
            authorities = LiveAuthorities(authorities, self.library)
        return authorities, LivePrecedents(
            precedents, authorities, self.library, self.wikidata, own_record
        )

    def notices(self) -> list[str]:
        """A sentence for each source that is giving no answers now."""
        return [
            tr(
                f"Online zdroj {name} nedal odpověď ({trouble}). Titulka se obešla bez ní.",
                f"The live source {name} gave no answer ({trouble}). Titulka did without it.",
            )
            for name, source in (("NK ČR", self.library), ("Wikidata", self.wikidata))
            if source and (trouble := source.access.trouble())
        ]

    def probes(self) -> Iterator[Probe]:
        """Ask each source once or twice, past the cache, for nothing of the user's."""
        if library := self.library:

            def search_both() -> None:
                for base in (AUTHORITIES, UNION_CATALOGUE):
                    library.try_out(base, {"name": [(_TRIAL_NAME,)], "title": [(_TRIAL_TITLE,)]})

            yield _probe("nkp", f"NK ČR ({self._settings.z3950_url})", search_both)
        if wikidata := self.wikidata:
            label = f"Wikidata ({self._settings.wikidata_url})"
            probe = _probe("wikidata", label, lambda: wikidata.try_out(_TRIAL_ID))
            if probe.outcome == "ok" and not wikidata.has_contact:
                fewer, more = PER_MINUTE
                advice = tr(
                    f"Bez nastavení contact dovolí {fewer} dotazů za minutu, s ním {more}.",
                    f"It allows {fewer} requests a minute, or {more} once contact is set.",
                )
                probe = Probe("wikidata", "limited", f"{probe.message} {advice}")
            yield probe


def _probe(subject: str, label: str, attempt: Callable[[], None]) -> Probe:
    named = tr(f"Online zdroj {label}", f"The live source {label}")
    try:
        attempt()
    except SourceTrouble as trouble:
        return Probe(subject, "failed", f"{named}: {trouble}.")
    return Probe(subject, "ok", tr(f"{named} odpovídá.", f"{named} answers."))
