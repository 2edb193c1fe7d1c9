"""The results of the exam, kept for each model, server and prompt."""

import hashlib
from datetime import date
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import ValidationError

from titulka.core.atomic import replacing
from titulka.core.errors import StorageError
from titulka.core.messages import tr, written_day
from titulka.core.resources import resource_dir
from titulka.core.schema import Schema
from titulka.model.answer import Answer
from titulka.provider.request import strict_schema, to_json
from titulka.settings import Settings

FORMAT_VERSION = 1


class ExamResult(Schema):
    version: int = FORMAT_VERSION
    model: str
    passed: bool
    #: Books read right, of those asked; a failing exam ends early.
    right: int
    asked: int
    #: Books for which trusting the model would have merged a wrong field.
    wrong_confirmed: int
    day: date

    def describe(self) -> str:
        counts = tr(
            f"({written_day(self.day)}: správně {self.right} z {self.asked}, chybně potvrzeno {self.wrong_confirmed})",
            f"({written_day(self.day)}: {self.right} of {self.asked} right, {self.wrong_confirmed} wrongly confirmed)",
        )
        if self.passed:
            return tr(
                f"Model {self.model} zkoušku složil {counts}.",
                f"The model {self.model} passed the exam {counts}.",
            )
        return tr(
            f"Model {self.model} zkoušku nesložil {counts}.",
            f"The model {self.model} failed the exam {counts}.",
        )


def stored_result(settings: Settings) -> ExamResult | None:
    """None when this model has not sat the exam on this server with today's prompt.

    A damaged file, or one from a newer release, counts as no exam and is left as it is.
    """
    try:
        result = ExamResult.model_validate_json(_path(settings).read_bytes())
    except (OSError, ValidationError):
        return None
    return result if result.version <= FORMAT_VERSION else None


def store_result(result: ExamResult, settings: Settings) -> None:
    path = _path(settings)
    try:
        with replacing(path) as file:
            file.write(result.model_dump_json(indent=1).encode())
    except OSError as error:
        raise StorageError(
            tr(
                f"Výsledek zkoušky nelze uložit do {path}: {error.strerror}",
                f"Cannot store the exam's result in {path}: {error.strerror}",
            )
        ) from None


def _path(settings: Settings) -> Path:
    address = urlsplit(settings.base_url or "")
    server = address.netloc.rpartition("@")[2].lower() + address.path.rstrip("/")
    key = hashlib.sha256(to_json([settings.model, server, _prompt()])).hexdigest()
    return settings.home / "exams" / f"{key[:24]}.json"


@cache
def _prompt() -> tuple[object, ...]:
    folder = resource_dir("prompts")
    names = ("reader.j2", "record.j2", "repair.j2")
    return *((folder / name).read_text(encoding="utf-8") for name in names), strict_schema(Answer)
