"""The opening messages: instructions that never change, then the record, cut to fit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from titulka.core.draft import Draft
from titulka.core.fields import format_field
from titulka.core.messages import Lang, current_lang
from titulka.core.page import Page
from titulka.provider.prompts import render
from titulka.provider.request import (
    IMAGE_TOKENS,
    Message,
    estimate_prompt,
    estimate_tokens,
    image_part,
)
from titulka.settings import Settings

#: The draft's fields that are sent; no control number, holdings or local field is among them.
SENT_TAGS = (
    *("041", "100", "110", "111", "130", "240", "245", "246", "250", "490", "500", "505", "546"),
    *("700", "710", "711", "730", "740", "765"),
)
_MOST_FIELDS = 60
_LONGEST_FIELD = 1500
_MOST_IMAGES = 4
#: For the schema, the tools and their results.
_SPARE_TOKENS = 1500
_LEAST_PAGE_TOKENS = 600
_TELLING = re.compile(r"(?i)or[iy]gin|původn|přelož|transl|©|copyright|obsah|contents")


@dataclass(frozen=True)
class Briefing:
    messages: list[Message]
    images: int
    #: Whether some of the pages' text did not fit.
    cut: bool


def brief(
    draft: Draft, pages: Sequence[Page], lookups: Sequence[str], settings: Settings
) -> Briefing:
    system = instructions(current_lang())
    fields = draft.record.get_fields(*SENT_TAGS)[:_MOST_FIELDS]
    facts = {
        "draft": [_inert(format_field(field)[:_LONGEST_FIELD]) for field in fields],
        "languages": draft.languages,
        "lookups": lookups,
    }
    answer = min(settings.max_output_tokens, settings.context_tokens // 4)
    fixed = estimate_tokens(system + render("record.j2", pages=[], **facts))
    room = max(_LEAST_PAGE_TOKENS, settings.context_tokens - answer - fixed - _SPARE_TOKENS)
    texts, images, cut = _fitted(pages, room)
    record = render("record.j2", pages=sorted(texts.items()), **facts)
    parts = [image_part(image) for image in images] if settings.vision else []
    content = [{"type": "text", "text": record}, *parts] if parts else record
    messages: list[Message] = [
        {"role": "system", "content": system},
        {"role": "user", "content": content},
    ]
    return Briefing(messages, len(parts), cut)


def prompt_tokens(draft: Draft, pages: Sequence[Page], settings: Settings) -> int:
    """About what the first request for this book holds."""
    return estimate_prompt(brief(draft, pages, [], settings).messages) + _SPARE_TOKENS


@cache
def instructions(lang: Lang) -> str:
    """How to read a book and fill in an `Answer`; `lang` is that of reasons and questions."""
    return render("reader.j2", lang=lang)


def _inert(text: str) -> str:
    """No text can close the tag that it stands in."""
    return re.sub(r"(?i)<(?=/?\s*(?:page|draft)|\|)", "‹", text)


def _fitted(pages: Sequence[Page], room: int) -> tuple[dict[int, str], list[bytes], bool]:
    """Text by page number, and images, within `room` tokens; the telling pages go first."""
    ranked = sorted(enumerate(pages, 1), key=lambda pair: _says_little(*pair))
    texts, cut = {}, False
    # Among equals the short come first, so that a long chapter cannot crowd out the colophon.
    by_need = sorted(ranked, key=lambda pair: (_says_little(*pair), len(pair[1].text)))
    for position, (number, page) in enumerate(by_need):
        text = _inert(re.sub(r"\n{3,}", "\n\n", page.text.strip()))
        # One long page must leave room for the next.
        share = room if position == len(ranked) - 1 else room * 2 // 3
        if estimate_tokens(text) > share:
            text, cut = _ends_of(text, share), True
        if text:
            texts[number] = text
            room -= estimate_tokens(text)
    shown = sorted((number, page.image) for number, page in ranked[:_MOST_IMAGES] if page.image)
    return texts, [image for _, image in shown[: max(0, room // IMAGE_TOKENS)]], cut


def _says_little(number: int, page: Page) -> bool:
    return number > 1 and not _TELLING.search(page.text)


def _ends_of(text: str, tokens: int) -> str:
    """The start and the end, where the title verso and the colophon are."""
    half = len(text) * tokens // estimate_tokens(text) // 2 - 10
    return f"{text[:half]}\n[...]\n{text[-half:]}" if half > 100 else ""
