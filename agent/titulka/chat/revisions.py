"""The review engine's revisions under the names that the chat imports."""

from titulka.review import LanguageRole, contained, treatment_label

__all__ = ["LanguageRole", "contained", "treatment_label"]
