"""The model reader: a model reads the draft, the pages and the lookups, and fills in a form.

Other packages import only these names.
"""

from titulka.model.answer import Answer, WorkAnswer
from titulka.model.briefing import instructions, prompt_tokens
from titulka.model.reader import ModelReader, verified_reading
from titulka.model.trust import ExamResult, store_result, stored_result

__all__ = [
    "Answer",
    "ExamResult",
    "ModelReader",
    "WorkAnswer",
    "instructions",
    "prompt_tokens",
    "store_result",
    "stored_result",
    "verified_reading",
]
