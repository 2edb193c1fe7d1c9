"""The assistant, whatever its front: a conversation, and the record in hand."""

from titulka.chat.conversation import Conversation
from titulka.chat.events import Event
from titulka.chat.in_hand import Decision, RecordInHand
from titulka.chat.transcript import as_text

__all__ = ["Conversation", "Decision", "Event", "RecordInHand", "as_text"]
