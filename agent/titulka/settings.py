"""Settings: from flags, then the environment, then config.toml in the data folder."""

import os
from pathlib import Path
from typing import Any, Literal

from pydantic import ConfigDict, Field, SecretStr, ValidationError

from titulka.config_file import CONFIG_NAME, FORMAT_VERSION, data_folder, locale_lang, read_config
from titulka.core.errors import SettingsError
from titulka.core.messages import Lang, tr
from titulka.core.schema import Schema

_ENVIRONMENT_NAMES = {
    "base_url": "OPENAI_BASE_URL",
    "api_key": "OPENAI_API_KEY",
    "api_version": "OPENAI_API_VERSION",
}


class Settings(Schema):
    """Every key of config.toml; `TITULKA_<KEY>` sets it from the environment."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    version: int = FORMAT_VERSION
    home: Path
    lang: Lang = "en"

    #: `$i Obsahuje dílo:` and `$i Obsahuje vyjádření:` on analytic entries.
    relationship_labels: bool = False
    #: `$9` and `$i` on 765, as NK ČR's handbook has them.
    original_labels: bool = False
    #: Field 883 on the records that a batch changes.
    provenance: bool = False
    #: The library's code, for 040 and 883.
    sigla: str | None = None
    #: Whose notation fields are copied in.
    library_system: Literal["aleph", "koha", "tritius", "marcedit", "other"] = "other"
    #: Rule code → severity, or `off`.
    rules: dict[str, Literal["error", "warning", "info", "off"]] = Field(default_factory=dict)

    authority_url: str = "https://aleph.nkp.cz/data/aut.xml.gz"
    catalogue_url: str = "https://aleph.nkp.cz/data/cnb.xml.gz"
    oai_url: str = "https://aleph.nkp.cz/OAI"

    #: The live sources to ask, separated by commas: `nkp`, `wikidata`.
    live: str = Field(default="", pattern=r"^\s*((nkp|wikidata)\s*(,\s*|$))*$")
    z3950_url: str = "aleph.nkp.cz:9991"
    wikidata_url: str = "https://query.wikidata.org/sparql"
    #: An e-mail address or a URL at which the live sources' operators can reach the library.
    contact: str | None = None
    live_timeout: float = Field(default=5, gt=0)

    model: str | None = None
    base_url: str | None = None
    api_key: SecretStr | None = None
    #: Set for Azure's versioned API only.
    api_version: str | None = None
    #: Which records the model reads: those where it can matter, those that patterns and lookups
    #: leave open, or all.
    model_for: Literal["needed", "open", "all"] = "needed"
    #: `auto` trusts a model that has passed the exam.
    model_trust: Literal["auto", "trusted", "adviser"] = "auto"
    #: `auto` uses the Responses API with OpenAI, Azure and any server that asks for it.
    model_api: Literal["auto", "responses", "chat"] = "auto"
    vision: bool = True
    cache: bool = True
    timeout: float = Field(default=120, gt=0)
    retries: int = Field(default=3, ge=0, le=10)
    repairs: int = Field(default=2, ge=0, le=5)
    max_output_tokens: int = Field(default=4000, gt=0)
    context_tokens: int = Field(default=16000, ge=2000)
    concurrency: int = Field(default=8, ge=1, le=256)
    requests_per_minute: int | None = Field(default=None, gt=0)
    token_budget: int | None = Field(default=None, gt=0)
    #: The most prompt tokens that one round may queue at the provider's Batch API.
    batch_tokens: int = Field(default=2_000_000, gt=0)

    #: What `serve` asks of clients when it listens beyond loopback.
    token: SecretStr | None = None

    def with_default_style(self) -> "Settings":
        """Without a library's own choices of house style, which must not move a score."""
        style = ("relationship_labels", "original_labels", "provenance", "sigla")
        defaults = {key: Settings.model_fields[key].default for key in style}
        return self.model_copy(update={**defaults, "rules": {}})

    @property
    def live_sources(self) -> list[str]:
        return list(dict.fromkeys(self.live.replace(",", " ").split()))


def environment_name(key: str) -> str:
    return _ENVIRONMENT_NAMES.get(key, f"TITULKA_{key.upper()}")


def load_settings(**flags: Any) -> Settings:
    """Gather the settings; a flag that is None counts as not given."""
    home = data_folder()
    path = home / CONFIG_NAME
    values: dict[str, Any] = {"lang": locale_lang(), **read_config(path), "home": home}
    origins = dict.fromkeys(values, str(path))
    for key in Settings.model_fields.keys() - {"version", "home", "rules"}:
        name = environment_name(key)
        if value := os.environ.get(name, "").strip():
            values[key], origins[key] = value, name
    for key, value in flags.items():
        if value is not None:
            values[key], origins[key] = value, "--" + key.replace("_", "-")
    try:
        return Settings(**values)
    except ValidationError as error:
        raise _explain(error, origins) from None


def _explain(error: ValidationError, origins: dict[str, str]) -> SettingsError:
    first = error.errors()[0]
    key = ".".join(map(str, first["loc"]))
    origin = origins[str(first["loc"][0])]
    if first["type"] == "extra_forbidden":
        known = ", ".join(sorted(Settings.model_fields.keys() - {"home"}))
        return SettingsError(
            tr(
                f"{origin}: nastavení „{key}“ neexistuje. Lze nastavit: {known}.",
                f'{origin}: there is no setting "{key}". The settings are: {known}.',
            )
        )
    return SettingsError(
        tr(
            f"{origin}: nastavení „{key}“ má nepoužitelnou hodnotu ({first['msg']}).",
            f'{origin}: the setting "{key}" has an unusable value ({first["msg"]}).',
        )
    )
