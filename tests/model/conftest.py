from tests.provider.conftest import server, waits

__all__ = ["server", "waits"]
