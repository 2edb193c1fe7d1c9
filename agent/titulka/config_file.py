"""Finds, reads and edits config.toml, without pydantic, which `--help` must not wait for."""

import locale
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from titulka.core.errors import SettingsError, StorageError
from titulka.core.messages import Lang, tr

CONFIG_NAME = "config.toml"
#: The version of config.toml that this release writes, and reads at most.
FORMAT_VERSION = 1


def data_folder() -> Path:
    if home := os.environ.get("TITULKA_HOME"):
        return Path(home).expanduser()
    import platformdirs

    return platformdirs.user_data_path("titulka", appauthor=False)


def is_first_start(home: Path) -> bool:
    """Whether nothing has been set up yet: no settings, and no index."""
    return not (home / CONFIG_NAME).exists() and not any(home.glob("indexes/*.sqlite"))


def locale_lang() -> Lang:
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return "cs" if name.lower().startswith(("cs", "czech", "sk", "slovak")) else "en"


def configured_lang() -> Lang:
    """The language that the settings give, passing over any of them that is broken."""
    name = os.environ.get("TITULKA_LANG", "").strip()
    if name not in ("cs", "en"):
        try:
            name = read_config(data_folder() / CONFIG_NAME).get("lang", "")
        except SettingsError:
            name = ""
    return "cs" if name == "cs" else "en" if name == "en" else locale_lang()


def read_config(path: Path) -> dict[str, Any]:
    try:
        text = _read_text(path)
        import tomllib

        values = tomllib.loads(text)
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, ValueError) as error:
        raise SettingsError(
            tr(
                f"Nastavení {path} nelze přečíst: {error}",
                f"Cannot read the settings in {path}: {error}",
            )
        ) from None
    version = values.get("version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise SettingsError(
            tr(
                f"Nastavení {path} má verzi {version}; k jeho čtení potřebujete novější Titulku.",
                f"The settings in {path} are of version {version}, which needs a newer Titulka.",
            )
        )
    return values


def edit_config(path: Path, changes: Mapping[str, str | bool | None]) -> None:
    """Set these keys and remove those that are None. Other keys and comments stay."""
    import tomlkit

    from titulka.core.atomic import replacing

    read_config(path)  # Refuses a broken or a newer file, which must not be overwritten.
    try:
        document = tomlkit.parse(_read_text(path) if path.exists() else "")
        document.setdefault("version", FORMAT_VERSION)
        for key, value in changes.items():
            if value is None:
                document.pop(key, None)
            else:
                document[key] = value
        with replacing(path.resolve()) as file:
            Path(file.name).chmod(0o600)  # It may hold a key.
            file.write(document.as_string().encode())
    except OSError as error:
        raise StorageError(
            tr(
                f"Nastavení {path} nelze uložit ({error.strerror}).",
                f"Cannot save the settings in {path} ({error.strerror}).",
            )
        ) from None


def _read_text(path: Path) -> str:
    return _decode(path.read_bytes()).replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    """TOML is UTF-8, but Notepad and PowerShell also save UTF-16 and the Windows code page."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1250")
