"""Why a live source gave no answer."""

from titulka.core.messages import tr


class SourceTrouble(Exception):
    """The cause, in both languages, because another process or user may be the one to be told."""

    def __init__(self, czech: str, english: str, *, wait: float = 0.0) -> None:
        super().__init__(czech, english)
        self.czech = czech
        self.english = english
        #: Seconds for which the server asked to be left alone.
        self.wait = wait

    def __str__(self) -> str:
        return tr(self.czech, self.english)


class Refusal(SourceTrouble):
    """The source works, but not for this kind of question; so it is still asked the others."""


def nonsense(detail: str) -> SourceTrouble:
    return SourceTrouble(
        f"odpovědi nelze porozumět: {detail}", f"its answer makes no sense: {detail}"
    )


def unreachable(error: Exception) -> SourceTrouble:
    detail = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return SourceTrouble(f"spojení selhalo: {detail}", f"the connection failed: {detail}")


def unusable_address(setting: str, form: str) -> SourceTrouble:
    return SourceTrouble(
        f"nastavení {setting} není adresa ve tvaru {form}",
        f"the setting {setting} is no address of the form {form}",
    )
