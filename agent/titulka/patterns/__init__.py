"""The pattern reader: turns a draft and its pages into a Reading, with no model."""

from titulka.patterns.reader import read
from titulka.patterns.starting import start_draft

__all__ = ["read", "start_draft"]
