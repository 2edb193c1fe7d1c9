"""The server's one Session, opened anew when an index or a setting changes."""

from threading import Lock

from titulka.indexes.folder import index_path
from titulka.pipeline import Session
from titulka.settings import Settings


class Sessions:
    def __init__(self, settings: Settings, *, offline: bool = False) -> None:
        self.settings = settings
        self.offline = offline
        self._lock = Lock()
        self._builds = self._latest_builds()
        self._session = Session.open(settings, offline=offline)

    def current(self) -> Session:
        with self._lock:
            if self._latest_builds() != self._builds:
                self._open(self.settings, same_model=True)
            return self._session

    def reopen(self, settings: Settings | None = None, *, same_model: bool = True) -> None:
        """Work under way ends with the old session; every later request gets the new one."""
        with self._lock:
            self._open(settings or self.settings, same_model=same_model)

    def _open(self, settings: Settings, *, same_model: bool) -> None:
        builds = self._latest_builds()
        old, new = self._session, Session.open(settings, offline=self.offline)
        if same_model and old.model and new.model:
            # The token budget and the rate limit are the server's, whatever else changes.
            new.model.client.close()
            new.model.client = old.model.client
        self.settings, self._session, self._builds = settings, new, builds

    def without_model(self) -> Session:
        """It asks no live source either."""
        session = self.current()
        if session.model is None and session.live is None:
            return session
        return Session(self.settings, session.authorities, session.precedents)

    def _latest_builds(self) -> object:
        home = self.settings.home
        return index_path(home, "authorities"), index_path(home, "precedents")
