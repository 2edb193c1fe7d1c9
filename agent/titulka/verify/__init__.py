"""Checks that a reader's claims stand in the book, the same way for any reader."""

from titulka.verify.claims import Objection, verify

__all__ = ["Objection", "verify"]
