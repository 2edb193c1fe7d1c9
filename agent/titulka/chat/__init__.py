"""The assistant, whatever its front: a conversation, and the record in hand."""

from titulka.chat.events import Event
from titulka.chat.in_hand import Decision, RecordInHand

__all__ = ["Decision", "Event", "RecordInHand"]
