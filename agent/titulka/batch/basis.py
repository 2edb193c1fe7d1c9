"""What a batch was made from, so that a later run notices when it is given something else."""

import hashlib
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from titulka.core.messages import Lang, tr
from titulka.core.schema import Schema
from titulka.indexes import index_status
from titulka.settings import Settings

#: The settings that shape results. Those that set only the pace or the cost may change freely.
SHAPING = ("relationship_labels", "original_labels", "rules", "model_for")
_BEFORE_THEY_EXISTED: dict[str, Any] = {"original_labels": False}
_SAMPLE_BYTES = 32_768


class Basis(Schema):
    input_name: str
    input_digest: str
    input_format: str
    encoding: str | None
    output_format: str
    pages_digest: str | None
    settings: dict[str, Any]
    #: Of the reasons and questions, and so of the report and the sheet.
    lang: Lang
    indexes: list[str]
    sample_authorities: bool
    release: str
    begun: date

    def differences(self, new: "Basis", chosen: Collection[str]) -> list[str]:
        """What rules out carrying on with `new`; `chosen` are the settings that the user has set."""
        settings = _BEFORE_THEY_EXISTED | self.settings
        if settings["model_for"] == "open" and "model_for" not in chosen:
            # It was the default when the batch began, and the batch goes on with it.
            settings["model_for"] = new.settings["model_for"]
        parts = [
            (tr("vstupní soubor", "the input file"), self.input_digest, new.input_digest),
            (tr("stránky", "the pages"), self.pages_digest, new.pages_digest),
            ("--encoding", self.encoding, new.encoding),
            *(
                (tr(f"nastavení {key}", f"the setting {key}"), settings.get(key), value)
                for key, value in new.settings.items()
            ),
        ]
        if self.input_format == new.input_format:
            parts.append(("--to", self.output_format, new.output_format))
        return [name for name, before, now in parts if before != now]

    def drift(self, new: "Basis") -> list[str]:
        """What has changed, though not so as to stop a job that takes days."""
        parts = [
            (tr("rejstříky", "the indexes"), self.indexes, new.indexes),
            (tr("verze Titulky", "Titulka's version"), self.release, new.release),
            (tr("jazyk zpráv", "the language of messages"), self.lang, new.lang),
        ]
        return [name for name, before, now in parts if before != now]

    def applied_to(self, settings: Settings) -> Settings:
        return settings.model_copy(
            update={**_BEFORE_THEY_EXISTED, **self.settings, "lang": self.lang}
        )


def describe_indexes(home: Path) -> tuple[list[str], bool]:
    """The state of each index, and whether only the sample of authorities is there."""
    statuses = index_status(home)
    states = [f"{status.name} {status.records} {status.updated}" for status in statuses]
    return states, not statuses[0].imported


def digest_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_pages(folder: Path, names: Iterable[str]) -> str:
    """By names, sizes and both ends: scans are too large to read twice, and copying resets dates."""
    digest = hashlib.sha256()
    for name in names:
        digest.update(os.fsencode(name) + b"\0")
        path = folder / name
        with suppress(OSError):  # the record that it belongs to will report it
            if path.is_file():
                with path.open("rb") as file:
                    digest.update(file.read(_SAMPLE_BYTES))
                    file.seek(max(file.tell(), path.stat().st_size - _SAMPLE_BYTES))
                    digest.update(file.read() + b"%d\0" % file.tell())
    return digest.hexdigest()
