"""The model reader: an agent that reads the pages, looks up, is checked and repairs."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from titulka.model.reader import ModelReader

__all__ = ["ModelReader"]


def __getattr__(name: str) -> object:
    # Those who need only the client, the cache or a prompt do not pay for importing the agent.
    if name == "ModelReader":
        from titulka.model.reader import ModelReader

        return ModelReader
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
