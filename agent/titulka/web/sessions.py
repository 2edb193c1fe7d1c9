"""The server's one Session, opened anew when an index is imported or updated."""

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
            if (builds := self._latest_builds()) != self._builds:
                old, new = self._session, Session.open(self.settings, offline=self.offline)
                if old.model and new.model:
                    # The token budget and the rate limit are the server's, whatever the index.
                    new.model.client.close()
                    new.model.client = old.model.client
                self._session, self._builds = new, builds
            return self._session

    def without_model(self) -> Session:
        session = self.current()
        if session.model is None:
            return session
        return Session(self.settings, session.authorities, session.precedents)

    def _latest_builds(self) -> object:
        home = self.settings.home
        return index_path(home, "authorities"), index_path(home, "precedents")
