"""The settings that the page shows and saves, and the rule that ties the key to its address."""

import logging
import os
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from pydantic import ValidationError

from titulka.config_file import CONFIG_NAME, edit_config, read_config
from titulka.core.errors import InputError
from titulka.core.messages import tr
from titulka.logs import hide, without_secrets
from titulka.settings import Settings, environment_name

Changes = dict[str, str | bool | None]

#: Those that say which model answers. A change to one calls for a new connection and a new test.
MODEL_KEYS = frozenset({"model", "base_url", "api_key", "vision"})
LIVE_KEYS = frozenset({"live", "contact"})
_LIBRARY_KEYS = {"sigla", "library_system", "original_labels", "relationship_labels", "provenance"}
_KEYS = MODEL_KEYS | LIVE_KEYS | _LIBRARY_KEYS | {"model_trust"}

_log = logging.getLogger(__name__)


def shown_values(settings: Settings) -> dict[str, Any]:
    """Of the key, only whether there is one."""
    return settings.model_dump(include=set(_KEYS)) | {
        "api_key": settings.api_key is not None,
        "base_url": without_secrets(settings.base_url or ""),
        "live": settings.live_sources,
    }


def fixed_by_environment() -> dict[str, str]:
    """The settings that the page cannot change, each with the variable that prevents it."""
    names = {key: environment_name(key) for key in _KEYS}
    fixed = {key: name for key, name in names.items() if os.environ.get(name, "").strip()}
    if "api_key" in fixed:
        # That key cannot be removed from here, so it would go to any address that was entered.
        fixed.setdefault("base_url", fixed["api_key"])
    return fixed


def save(settings: Settings, entered: Mapping[str, str | bool | None]) -> Settings:
    """Write what was entered to config.toml, and give the settings with it. Blank means unset."""
    path, fixed = settings.home / CONFIG_NAME, fixed_by_environment()
    changes = {key: _cleaned(key, value, fixed) for key, value in entered.items()}
    if changes.get("api_key"):
        if "base_url" not in fixed:
            # The file may have been given another address by hand since the server read it.
            changes.setdefault("base_url", settings.base_url)
    elif "base_url" in changes:
        known = (settings.base_url, read_config(path).get("base_url"))
        if any(_address(each) != _address(changes["base_url"]) for each in known):
            changes["api_key"] = None
    changed = _with_changes(settings, changes)
    hide(changed.api_key)
    edit_config(path, changes)
    _log.info("Saved the settings %s", sorted(changes))
    return changed


def _cleaned(key: str, value: str | bool | None, fixed: Mapping[str, str]) -> str | bool | None:
    if key not in _KEYS:
        raise InputError(
            tr(
                f"Nastavení {key!a} zde nelze měnit.",
                f"The setting {key!a} cannot be changed here.",
            )
        )
    if key in fixed:
        raise InputError(
            tr(
                f"Nastavení „{key}“ nelze měnit, dokud je nastavena proměnná {fixed[key]}.",
                f'The setting "{key}" cannot be changed while the variable {fixed[key]} is set.',
            )
        )
    if not isinstance(value, str):
        return value
    text = value.strip()
    if text and (fault := _fault(key, text)):
        raise InputError(fault)
    is_czech_sigla = key == "sigla" and re.fullmatch(r"[A-Za-z]{3}\d{3}", text)
    return text.upper() if is_czech_sigla else text or None


def _fault(key: str, text: str) -> str | None:
    """What is wrong with a typed value, in words that never quote it."""
    if key == "sigla" and not re.fullmatch(r"[A-Za-z0-9:/-]{1,16}", text):
        return tr(
            "Sigla se píše bez mezer a diakritiky, například ABA001.",
            "A sigla has no spaces or accents, as in ABA001.",
        )
    if key == "base_url" and not _is_plain_address(text):
        return tr(
            "Adresa musí začínat https:// nebo http:// a nesmí obsahovat heslo ani klíč.",
            "The address must begin with https:// or http://, and hold no password or key.",
        )
    if key == "contact" and not re.fullmatch(r"[!-~]+@[!-~]+|https?://[!-~]+", text):
        return tr(
            "Kontakt je e-mail nebo webová adresa, bez mezer a diakritiky.",
            "The contact is an e-mail or a web address, with no spaces or accents.",
        )
    if key == "api_key" and not re.fullmatch(r"[!-~]+", text):
        return tr(
            "Klíč obsahuje mezeru nebo nepovolený znak. Zkopírujte jej znovu.",
            "The key holds a space or a stray character. Copy it again.",
        )
    if not text.isprintable():
        return _unusable(key)
    return None


def _is_plain_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
        has_server = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and has_server and not re.search(r"[@?#\s\\]", text)


def _address(base_url: object) -> str:
    return str(base_url or "").strip().rstrip("/")


def _with_changes(settings: Settings, changes: Changes) -> Settings:
    values = {**dict(settings), **changes}
    try:
        return Settings(**{key: value for key, value in values.items() if value is not None})
    except ValidationError as error:
        raise InputError(_unusable(str(error.errors()[0]["loc"][0]))) from None


def _unusable(key: str) -> str:
    return tr(
        f"Nastavení „{key}“ má nepoužitelnou hodnotu.",
        f'The setting "{key}" has an unusable value.',
    )
