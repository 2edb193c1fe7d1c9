"""The turns of a conversation, and as many of them as fit a model's context."""

from collections import deque
from collections.abc import Sequence

from titulka.provider.request import Message, estimate_tokens, text_of, to_json, without_attachments

_MOST_TURNS = 200
_SHORTEST = 40


def tokens_in(messages: Sequence[Message]) -> int:
    """With the names, arguments and punctuation that the server also counts."""
    return estimate_tokens(to_json(list(map(without_attachments, messages))).decode())


def clipped(text: str, tokens: int) -> str:
    size = estimate_tokens(text)
    return text if size <= tokens else text[: max(len(text) * tokens // size - 4, 0)] + " […]"


class History:
    """A turn is a message with all that answered it, so a tool's result stays with its call."""

    def __init__(self) -> None:
        self._turns: deque[list[Message]] = deque(maxlen=_MOST_TURNS)

    def add(self, message: str, reply: str) -> None:
        """Tool calls are not kept: what they gave is in the reply, or in the record in hand."""
        self._turns.append(
            [{"role": "user", "content": message}, {"role": "assistant", "content": reply or "…"}]
        )

    def fitted(self, system: Message, turn: Sequence[Message], tokens: int) -> list[Message]:
        """The system message, the latest earlier turns that fit, and this one, cut if it must."""
        messages = [system, *turn]
        while (excess := tokens_in(messages) - tokens) > 0:
            sizes = [estimate_tokens(text_of(message)) for message in messages]
            # The instructions stand first in the system message, and are the last thing to cut.
            longest = max(range(len(messages)), key=lambda i: sizes[i] if i else sizes[0] // 4)
            if sizes[longest] <= _SHORTEST:
                break
            kept = max(sizes[longest] - excess - 5, sizes[longest] // 2)
            shorter = clipped(text_of(messages[longest]), kept)
            messages[longest] = {**messages[longest], "content": shorter}
        room = tokens - tokens_in(messages)
        for earlier in reversed(self._turns):
            room -= tokens_in(earlier)
            if room < 0:
                break
            messages[1:1] = earlier
        return messages
