"""Review: the one engine behind the chat, the workbench, the queue, the sheet and the report."""

from titulka.review.edits import TITLE_TAGS
from titulka.review.items import Choice, Decided, Decision, Item, Keys, Verdict
from titulka.review.record_review import RecordReview
from titulka.review.revisions import LanguageRole, contained, language_code, treatment_label
from titulka.review.state import ReviewState, Standing
from titulka.review.view import state_name

__all__ = [
    "TITLE_TAGS",
    "Choice",
    "Decided",
    "Decision",
    "Item",
    "Keys",
    "LanguageRole",
    "RecordReview",
    "ReviewState",
    "Standing",
    "Verdict",
    "contained",
    "language_code",
    "state_name",
    "treatment_label",
]
