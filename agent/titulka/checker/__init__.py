"""The checker: finds where a record breaks the rulebook, and mends what is safe to mend."""

from titulka.checker.engine import Checker

__all__ = ["Checker"]
