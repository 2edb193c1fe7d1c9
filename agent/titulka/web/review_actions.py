"""What the page does to a record under review, and how it then looks; in a batch or on the workbench."""

import hashlib
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel

from titulka.core.errors import InputError
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.core.page import Line, Page
from titulka.core.reading import Treatment
from titulka.review import RecordReview
from titulka.review.view import record_lines, record_view
from titulka.web.answers import image_name
from titulka.web.refusals import Refusal
from titulka.web.uploads import text_page


class Action(BaseModel):
    kind: Literal[
        "accept", "reject", "reopen", "edit", "pick", "write", "fix",
        "treat", "original", "contents", "choose", "page", "remove_page",
        # The workbench alone has these.
        "undo", "draft", "turn", "clear", "attach_waiting", "drop_waiting",
    ]  # fmt: skip
    #: `version_of` the record as the cataloguer saw it.
    version: str
    #: The items, works, page or record that it is about.
    positions: list[int] = []
    text: str = ""
    language: str = ""
    treatment: Treatment | None = None
    #: For `pick`, that of the choice.
    number: int = 0
    #: For `write`, the line that gives way.
    replaces: str | None = None
    finding: Finding | None = None

    def one_of(self, count: int) -> int:
        if len(self.positions) != 1 or not 0 <= self.positions[0] < count:
            raise InputError(tr("Taková položka tu není.", "There is no such item."))
        return self.positions[0]


def version_of(review: RecordReview | None) -> str:
    """Changes with anything that an action rests on, so that an outdated one is refused."""
    shown = review and (
        record_lines(review.draft),
        [(page.name, page.text) for page in review.pages],
        [work.title for work in review.reading.works],
        [(item.key, item.decision, [each.text for each in item.choices]) for item in review.items],
    )
    return hashlib.blake2b(ascii(shown).encode(), digest_size=8).hexdigest()


def changed_meanwhile() -> Refusal:
    return Refusal(
        "conflict",
        tr(
            "Záznam se mezitím změnil. Prohlédněte si jej a krok zopakujte.",
            "The record has changed meanwhile. Look it over and repeat the step.",
        ),
    )


def perform(action: Action, review: RecordReview) -> None:
    text, work = action.text, next(iter(action.positions), None)
    match action.kind:
        case "accept":
            review.accept(*action.positions)
        case "reject":
            review.reject(*action.positions)
        case "reopen":
            review.reopen(*action.positions)
        case "edit":
            review.edit(action.one_of(len(review.items)), text)
        case "pick":
            review.choose(review.items[action.one_of(len(review.items))].key, action.number)
        case "write":
            review.write(text, action.replaces)
        case "fix" if action.finding:
            review.fix(action.finding)
        case "treat":
            review.set_treatment(action.treatment or "independent", action.positions or None)
        case "original":
            review.supply_original(text, work, language=action.language.strip() or None)
        case "contents":
            review.name_contents(text.splitlines(), action.treatment)
        case "choose":
            review.choose_authority(text, work)
        case "page" | "remove_page":
            pages, position = list(review.pages), action.one_of(len(review.pages))
            corrected = [_corrected(pages[position], text)] if action.kind == "page" else []
            pages[position : position + 1] = corrected
            review.reread(None if review.is_started else review.draft, pages)
        case _:
            raise InputError(tr("Tento krok tu nelze provést.", "This step cannot be taken here."))


def _corrected(page: Page, text: str) -> Page:
    """The cataloguer has read the text, so OCR's doubts about it are settled."""
    lines = tuple(line for each in text_page(text, page.name) for line in each.lines)
    boxes = [line.box for line in page.lines] if len(lines) == len(page.lines) else []
    placed = tuple(Line(line.text, box=box) for line, box in zip(lines, boxes, strict=False))
    return replace(page, lines=placed or lines, ocr=False, doubt=None)


def shown_page(page: Page) -> dict[str, Any]:
    return {"name": page.name, "lines": page.lines, "image": image_name(page)}


def shown_review(review: RecordReview) -> dict[str, Any]:
    suggestion = review.suggestion
    view = record_view(review.record(), review.items, review.check(), review.pages)
    sheet = vars(view) | {
        "label": suggestion.record,
        "title": suggestion.title,
        "pages": list(map(shown_page, review.pages)),
        "notices": list(dict.fromkeys(suggestion.notices)),
    }
    works = [
        {
            "title": work.title,
            "treatment": work.treatment,
            "reason": work.reason,
            "original": work.original and work.original.text,
        }
        for work in review.reading.works
    ]
    return {"version": version_of(review), "sheet": sheet, "works": works}
