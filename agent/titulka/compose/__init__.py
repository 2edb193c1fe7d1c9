"""Pure functions from identified works to MARC fields, and from those to proposals."""

from titulka.compose.record import Composed, compose

__all__ = ["Composed", "compose"]
