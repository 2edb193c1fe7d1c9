"""Pure functions from identified works to MARC fields, and from those to proposals."""

from titulka.compose.record import compose

__all__ = ["compose"]
