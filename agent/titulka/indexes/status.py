"""What the indexes hold, in figures and in a sentence."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from titulka.core.messages import count_records, tr, written_day
from titulka.indexes.folder import IndexName, index_path, open_store


@dataclass(frozen=True)
class IndexStatus:
    name: IndexName
    imported: bool
    records: int = 0
    #: When the index was last built or changed.
    updated: datetime | None = None
    #: The moment up to which NK ČR's changes are in it; None unless `update` has run.
    current_to: datetime | None = None
    path: Path | None = None

    @property
    def summary(self) -> str:
        if not self.imported:
            return sample_notice() if self.name == "authorities" else _no_precedents()
        label = (
            tr("Autority", "Authorities")
            if self.name == "authorities"
            else tr("Precedenty", "Precedents")
        )
        facts = [count_records(self.records)]
        if self.updated:
            facts.append(tr("aktualizováno ", "updated ") + written_day(self.updated.astimezone()))
        if self.current_to:
            facts.append(
                tr("změny NK ČR do ", "NK ČR's changes up to ")
                + written_day(self.current_to.astimezone())
            )
        return f"{label}: {', '.join(facts)}."


def status_of(home: Path, name: IndexName) -> IndexStatus:
    store = open_store(home, name)
    if store is None:
        return IndexStatus(name, imported=False)
    facts = store.facts()
    store.close()
    updated, current_to = (
        datetime.fromisoformat(facts[key]) if facts.get(key) else None
        for key in ("updated", "current_to")
    )
    return IndexStatus(name, True, facts["records"], updated, current_to, index_path(home, name))


def index_status(home: Path) -> list[IndexStatus]:
    return [status_of(home, "authorities"), status_of(home, "precedents")]


def sample_notice() -> str:
    return tr(
        "Používá se jen malý vestavěný vzorek autorit, takže většina čísel autorit ($7) chybí. "
        "Soubor národních autorit stáhne příkaz: titulka authority update",
        "Only the small built-in sample of authorities is in use, so most authority ids ($7) are "
        "missing. To get the national authority file, run: titulka authority update",
    )


def _no_precedents() -> str:
    return tr(
        "Nejsou načteny žádné precedenty. Vlastní katalog načte titulka catalogue import SOUBOR, "
        "národní bibliografii titulka catalogue update",
        "No precedents are indexed. Index your own catalogue with titulka catalogue import FILE, "
        "or the national bibliography with titulka catalogue update",
    )
