import pytest

from tests.scripted_model import ScriptedModel


@pytest.fixture
def server():
    with ScriptedModel() as scripted:
        yield scripted


@pytest.fixture
def waits(monkeypatch):
    """The pauses between retries, recorded instead of waited out."""
    seconds = []
    monkeypatch.setattr("tenacity.nap.time", type("Clock", (), {"sleep": seconds.append}))
    monkeypatch.setattr("titulka.provider.limits.Pace.hold", lambda *_: None)
    return seconds
