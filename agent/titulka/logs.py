"""Shows what Titulka logs, with keys, tokens and passwords blanked out."""

import logging
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pydantic import SecretStr

_BLANK = "***"
_PASSWORD_IN_URL = re.compile(r"(?<=://)[^/\s@]+(?=@)")
_SECRET_IN_QUERY = re.compile(r"(?i)([?&][\w-]*(?:key|token|secret|sig|password)=)[^&\s]+")
#: A shorter one is a local server's placeholder, and blanking it would garble ordinary words.
_SHORTEST_SECRET = 8

_secrets: list[str] = []


def hide(*secrets: "SecretStr | None") -> None:
    """Blank these out from now on, even where a server's error message quotes one."""
    texts = (secret.get_secret_value().strip() for secret in secrets if secret)
    _secrets.extend(
        text for text in texts if len(text) >= _SHORTEST_SECRET and text not in _secrets
    )


def without_secrets(text: str) -> str:
    for secret in sorted(_secrets, key=len, reverse=True):
        text = text.replace(secret, _BLANK)
    return _SECRET_IN_QUERY.sub(rf"\1{_BLANK}", _PASSWORD_IN_URL.sub(_BLANK, text))


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


def log_to(handler: logging.Handler, level: int) -> None:
    """Only Titulka's own loggers are turned on, as the HTTP libraries log whole requests."""
    handler.setFormatter(_Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logger = logging.getLogger("titulka")
    logger.addHandler(handler)
    logger.setLevel(min(level, logger.level or level))
