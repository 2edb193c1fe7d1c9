"""The versioned files of the evals: reading them with clear errors, and writing them whole."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from titulka.core.atomic import replacing
from titulka.core.errors import InputError, StorageError
from titulka.core.messages import needs_newer, tr
from titulka.core.schema import Schema

S = TypeVar("S", bound=Schema)


def validated(schema: type[S], values: object, path: Path, newest: int) -> S:
    """`values`, read from `path`, as a `schema`; a version after `newest` is refused."""
    version = values.get("version") if isinstance(values, dict) else None
    if isinstance(version, int) and version > newest:
        raise InputError(needs_newer("Soubor", "file", path, version))
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
    key = ".".join(map(str, first["loc"]))
    if first["type"] == "missing":
        cause = tr(f"chybí „{key}“", f'"{key}" is missing')
    elif first["type"] == "extra_forbidden":
        cause = tr(f"klíč „{key}“ sem nepatří", f'the key "{key}" does not belong here')
    else:
        cause = tr(f"„{key}“ nelze použít", f'"{key}" is unusable') + f" ({first['msg']})"
    raise InputError(f"{path}: {cause}.")


def read_json(schema: type[S], path: Path, newest: int) -> S:
    try:
        values = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(
            tr(f"Soubor {path} nelze přečíst: {cause}", f"Cannot read {path}: {cause}")
        ) from None
    return validated(schema, values, path, newest)


def write_json(value: Schema, path: Path) -> None:
    """Replace `path` in one step, so that an interruption leaves the old file whole."""
    try:
        with replacing(path) as file:
            file.write(value.model_dump_json(indent=1).encode("utf-8") + b"\n")
    except OSError as error:
        raise StorageError(
            tr(
                f"Soubor {path} nelze zapsat: {error.strerror}",
                f"Cannot write {path}: {error.strerror}",
            )
        ) from None
