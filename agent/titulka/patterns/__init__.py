"""The pattern reader: turns a draft and its pages into a Reading, with no model.

Other packages import only these names.
"""

from titulka.patterns.book_reader import BookReader
from titulka.patterns.reader import read
from titulka.patterns.starting import start_draft
from titulka.patterns.treatment import is_apparatus
from titulka.patterns.wordings import is_genre, language_named

__all__ = ["BookReader", "is_apparatus", "is_genre", "language_named", "read", "start_draft"]
