"""The pattern reader: turns a draft and its pages into a Reading, with no model.

Other packages import only these names.
"""

from titulka.patterns.book_reader import BookReader
from titulka.patterns.contents.treatment import is_apparatus
from titulka.patterns.reader import read
from titulka.patterns.starting.draft import start_draft
from titulka.patterns.words.languages import language_named
from titulka.patterns.words.lettercase import sentence_case
from titulka.patterns.words.wordings import is_genre

__all__ = [
    "BookReader",
    "is_apparatus",
    "is_genre",
    "language_named",
    "read",
    "sentence_case",
    "start_draft",
]
