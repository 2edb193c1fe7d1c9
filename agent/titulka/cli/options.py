"""What every command shares: `--lang`, the settings, and notices on standard error."""

import logging
from typing import Any

import click

from titulka.config_file import locale_lang
from titulka.core.messages import set_default_lang
from titulka.logs import hide
from titulka.settings import Settings, load_settings

_log = logging.getLogger(__name__)


def _remember_lang(ctx: click.Context, _: click.Parameter, lang: str | None) -> None:
    if lang:
        ctx.meta["titulka.lang"] = lang


lang_option = click.option(
    "--lang",
    type=click.Choice(["cs", "en"]),
    expose_value=False,
    callback=_remember_lang,
    help="Language of messages (default: from the settings, else the locale).",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Encoding of the input (default: recognised)."
)
model_for_option = click.option(
    "--model-for",
    type=click.Choice(["needed", "open", "all"]),
    help="Which records the model reads (default: needed).",
)
offline_option = click.option(
    "--offline", is_flag=True, help="Call no model and no live source, even if set."
)


def start(**flags: Any) -> Settings:
    """Load the settings with these flags on top, and set the language of messages."""
    context = click.get_current_context()
    lang = context.meta.get("titulka.lang")
    set_default_lang(lang or locale_lang())
    settings = load_settings(lang=lang, **flags)
    set_default_lang(settings.lang)
    hide(settings.api_key, settings.token)
    _log.info("%s, with the data folder %s", context.command_path, settings.home)
    _log.debug("Settings: %r", settings)
    return settings


def notice(message: str) -> None:
    click.echo(message, err=True)
