"""The assistant, whatever its front: a conversation, and the record in hand."""

from titulka.chat.conversation import Conversation
from titulka.chat.events import Event
from titulka.chat.transcript import as_text
from titulka.review import Decided as Decision
from titulka.review import RecordReview as RecordInHand

__all__ = ["Conversation", "Decision", "Event", "RecordInHand", "as_text"]
