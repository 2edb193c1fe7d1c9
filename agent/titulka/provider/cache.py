"""Replies kept on disk, one file each, so that no request is paid for twice."""

import re
from contextlib import suppress
from pathlib import Path

import orjson

from titulka.core.atomic import replacing
from titulka.core.errors import StorageError
from titulka.core.messages import tr
from titulka.provider.reply import Reply

FORMAT_VERSION = 1


def is_key(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{64}", text) is not None


class ReplyCache:
    """Safe from several threads and processes, and against being killed while it writes."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(folder)

    def __contains__(self, key: str) -> bool:
        return self.get(key) is not None

    def get(self, key: str) -> Reply | None:
        """The stored reply; a damaged file counts as none."""
        path = self._path(key)
        try:
            stored = orjson.loads(path.read_bytes())
            if stored["version"] <= FORMAT_VERSION:
                # Titulka 0.1 also stored a Batch line's rejection, which is no reply.
                if "rejection" in stored["reply"]:
                    return None
                return Reply.model_validate(stored["reply"] | {"cached": True})
        except (OSError, ValueError, LookupError, TypeError):
            return None
        raise StorageError(
            tr(
                f"Odpovědi ve složce {self.folder} uložila novější Titulka; tato je nepřečte.",
                f"The replies in {self.folder} were stored by a newer Titulka than this one.",
            )
        )

    def put(self, key: str, reply: Reply) -> None:
        stored = {"version": FORMAT_VERSION, "reply": reply.model_dump(exclude_defaults=True)}
        try:
            with replacing(self._path(key), sync=False) as file:
                file.write(orjson.dumps(stored))
        except OSError as error:
            # Windows refuses to replace a file that another thread, with the same request, reads.
            if isinstance(error, PermissionError) and key in self:
                return
            raise StorageError(
                tr(
                    f"Odpověď modelu nelze uložit do složky {self.folder}: {error.strerror}",
                    f"Cannot store the model's reply in {self.folder}: {error.strerror}",
                )
            ) from None

    def forget(self, key: str) -> None:
        with suppress(OSError):
            self._path(key).unlink()

    def _path(self, key: str) -> Path:
        return self.folder / key[:2] / f"{key}.json"
