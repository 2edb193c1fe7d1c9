"""The reader's questions and reasons, in the cataloguer's language."""

from titulka.core.messages import tr
from titulka.core.reading import FoundTitle
from titulka.core.resources import code_table


def say(name: str, /, **values: object) -> str:
    message = code_table("reader-messages")[name]
    return tr(message["cs"], message["en"]).format(**values)


def in_doubt(found: FoundTitle, name: str, **values: object) -> FoundTitle:
    """The title, made unsure with this question; the table says whether that contests it."""
    contested = found.contested or code_table("reader-messages")[name].get("contested", False)
    doubt = say(name, title=found.text, **values)
    return found.model_copy(update={"certainty": "unsure", "doubt": doubt, "contested": contested})
