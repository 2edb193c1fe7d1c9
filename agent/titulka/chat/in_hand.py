"""The review engine under the names that the chat imports."""

from titulka.review import Decided as Decision
from titulka.review import RecordReview as RecordInHand
from titulka.review import language_code

__all__ = ["Decision", "RecordInHand", "language_code"]
